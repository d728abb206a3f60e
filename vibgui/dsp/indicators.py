"""Single numbers that rate a signal or a profile."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from vibgui.dsp.spectrogram import chunks

# The standard deviation of normal values over their median absolute deviation.
MAD_TO_SIGMA = 1.4826


@dataclass(frozen=True)
class Statistics:
    """`rms` includes the mean; `kurtosis` is 3 for Gaussian noise; `peak` and `crest` are taken from the mean."""

    mean: float
    rms: float
    peak: float
    crest: float
    kurtosis: float


def statistics(samples: np.ndarray) -> Statistics:
    mean = float(samples.mean(dtype=np.float64))
    peak = max(float(samples.max()) - mean, mean - float(samples.min()))
    if peak <= 0:
        return Statistics(mean, abs(mean), 0.0, 0.0, 0.0)
    second = fourth = 0.0
    for part in chunks(samples.size):
        squares = np.square((samples[part].astype(np.float64) - mean) / peak)
        second += float(squares.sum()) / samples.size
        fourth += float(np.square(squares).sum()) / samples.size
    return Statistics(mean, float(np.hypot(mean, peak * second**0.5)), peak, second**-0.5, fourth / second**2)


def mean_fold_power(profile: np.ndarray, rate_hz: float, folds: int) -> tuple[np.ndarray, float]:
    """`profile_power` averaged over equal folds, whose phases need not agree."""
    power, step_hz = profile_power(profile[: profile.size // folds * folds].reshape(folds, -1), rate_hz)
    return power.mean(axis=0), step_hz


def skewness(values: np.ndarray) -> float:
    """The third standardised moment; 0 for a constant."""
    centred = values.astype(np.float64) - values.mean(dtype=np.float64)
    spread = float(np.sqrt(np.mean(centred**2)))
    return float(np.mean((centred / spread) ** 3)) if spread > 1e-7 * float(np.abs(values).max()) else 0.0


def profile_power(profile: np.ndarray, rate_hz: float) -> tuple[np.ndarray, float]:
    """The power spectrum of `profile` (..., frames) without its mean, and the width of its bins in Hz."""
    centred = profile.astype(np.float64) - profile.mean(axis=-1, keepdims=True, dtype=np.float64)
    return np.abs(fft.rfft(centred)) ** 2, rate_hz / profile.shape[-1]


def sbi(power: np.ndarray, step_hz: float, fault_hz: float, harmonics: int = 6, slip: float = 0.0) -> float | None:
    """The share of a power spectrum, up to half a harmonic past the last, that lies at the fault's harmonics.

    Each harmonic is the largest bin within one bin of it, or within the share `slip` of its frequency. None where
    the spectrum is too coarse to part the harmonics, or ends below the first.
    """
    spacing = fault_hz / step_hz
    if spacing < 2 or spacing > power.size - 1:
        return None
    total = float(power[1 : int((harmonics + 0.5) * spacing) + 1].sum(dtype=np.float64))
    lines = set()
    for centre in spacing * np.arange(1, harmonics + 1):
        reach = max(1, round(slip * centre))
        low = max(1, round(centre) - reach)
        if round(centre) < power.size:
            lines.add(low + int(np.argmax(power[low : round(centre) + reach + 1])))
    return min(1.0, float(power[list(lines)].sum(dtype=np.float64)) / total) if total > 0 else 0.0
