"""Single impacts in a whitened signal, whether or not they repeat."""

from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage

from vibgui.dsp.spectrogram import median, taper

# An impact's first swing is over in about this time. Fewer samples than that would let noise pass for one.
_SMOOTHING_S, _LEAST_SAMPLES = 0.0005, 6
# Power over this many times its median is not noise's, and a peak over this many is an impact: noise gets there about
# once in 50,000 times.
_RAISED, _STRUCK = 4.0, 6.0
# The quantile that stands for the quiet moments, and the factor within which their power counts as unchanged.
_QUIET, _SAME_LEVEL = 0.1, 1.3
# A structure rings and a recorder filters, so a real impact never has this share of its energy in one sample.
_SPIKE, _SPIKE_REACH = 0.6, 5
_BAND_SAMPLES, _BAND_IMPACTS = 64, 200


@dataclass(frozen=True, eq=False)
class Impacts:
    """The impacts of one sensor."""

    places: np.ndarray  # (impacts,) in samples, rising
    heights: np.ndarray  # (impacts,) their power over the usual one
    prominence: float  # the share of the whitened signal's power that stands over the noise
    band_hz: tuple[float, float]
    spikes: int  # single samples that jump, as interference makes them; they are not among the impacts


def impact_power(flat: np.ndarray, rate_hz: float, steady_s: float) -> tuple[np.ndarray, int]:
    """The smoothed power (steps,) over its median, and the samples in a step.

    Where the whole signal is louder for `steady_s` or more, that is its level and no impact.
    """
    step = max(_LEAST_SAMPLES, round(_SMOOTHING_S * rate_hz)) // 2
    parts = flat[: flat.size // step * step].reshape(-1, step)
    power = np.einsum("ij,ij->i", parts, parts)
    power[:-1] += power[1:]
    length = min(power.size, max(64, round(steady_s * rate_hz / step)))
    blocks = power[: power.size // length * length].reshape(-1, length)
    sample = blocks[:, :: length // 300 + 1]
    # The quiet moments tell the level, since a burst of impacts lifts the median too.
    quiet = np.sort(sample)[:, round(_QUIET * (sample.shape[1] - 1))] + 1e-30
    usual = max(float(median(sample.ravel())), 1e-3 * float(power.mean()), 1e-30)
    levels = usual * np.maximum(1, quiet / median(quiet) / _SAME_LEVEL)
    power[blocks.size :] /= levels[-1]
    blocks /= levels[:, None]
    return power, step


def find_impacts(
    power: np.ndarray, step: int, flat: np.ndarray, raw: np.ndarray, rate_hz: float, apart_s: float
) -> Impacts:
    """The peaks of `impact_power` that lie at least `apart_s` from a higher one. `raw` is the signal unwhitened."""
    reach = max(1, round(apart_s * rate_hz / step))
    tops = np.flatnonzero(power > _STRUCK)
    tops = tops[power[tops] >= _around(power, tops, reach).max(axis=1)]
    places = tops * step + step
    nearby = np.abs(_around(flat, places, step))
    places = np.clip(places + nearby.argmax(axis=1) - step, 0, flat.size - 1)

    swing = _around(raw, places, _SPIKE_REACH)
    energy = np.square(swing - median(swing)[:, None])
    is_spike = energy.max(axis=1) > _SPIKE * energy.sum(axis=1)
    counted = power.copy()
    counted[np.clip(tops[is_spike, None] + np.arange(-reach, reach + 1), 0, power.size - 1)] = 1
    prominence = float(np.sum(counted[counted > _RAISED] - _RAISED, dtype=np.float64) / counted.sum(dtype=np.float64))
    places, heights = places[~is_spike], power[tops[~is_spike]]
    strongest = places[np.argsort(-heights)[:_BAND_IMPACTS]]
    return Impacts(places, heights, prominence, _band_hz(flat, strongest, rate_hz), int(is_spike.sum()))


def _around(values: np.ndarray, places: np.ndarray, reach: int) -> np.ndarray:
    """The values (places, 2 × reach + 1) on both sides of each place."""
    return values.take(places[:, None] + np.arange(-reach, reach + 1), mode="clip")


def _band_hz(flat: np.ndarray, places: np.ndarray, rate_hz: float) -> tuple[float, float]:
    """Where the middle 80 % of the impacts' power over the noise lies."""
    if not places.size:
        return 0.0, rate_hz / 2
    window = taper("hann", _BAND_SAMPLES)
    pieces = _around(flat, places, _BAND_SAMPLES // 2)[:, :-1] * window
    spectrum = np.sum(np.abs(fft.rfft(pieces)) ** 2, axis=0) / float(window @ window)
    over = np.cumsum(ndimage.uniform_filter1d(np.maximum(spectrum - places.size, 0), 3) + 1e-9)
    low, high = np.interp([0.1, 0.9], over / over[-1], fft.rfftfreq(_BAND_SAMPLES, 1 / rate_hz))
    return float(low), float(high)
