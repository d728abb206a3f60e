"""The shaft's angle over time, from its own line in the signal or from a tachometer."""

from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage

from vibgui.dsp.cyclic import Spectra, over_floor, transform
from vibgui.dsp.filtering import decimated
from vibgui.errors import InputError

# How far the true speed may lie from the stated one, wander included.
_REACH = 0.05
_ORDERS = range(1, 9)
# Below this ratio of line to noise, a phase jumps by whole cycles.
_LEAST_SNR = 20.0


@dataclass(frozen=True, eq=False)
class Track:
    """`turns` of the shaft at `time_s`, both rising."""

    time_s: np.ndarray
    turns: np.ndarray

    @property
    def mean_hz(self) -> float:
        return float((self.turns[-1] - self.turns[0]) / (self.time_s[-1] - self.time_s[0]))

    @property
    def wander(self) -> float:
        """Half the range of the speed, as a share of its mean."""
        low, high = np.quantile(np.diff(self.turns) / np.diff(self.time_s), [0.02, 0.98])
        return float((high - low) / 2 / self.mean_hz)

    @property
    def lag_turns(self) -> float:
        """The RMS angle between the shaft and one that turns steadily."""
        return float(np.std(self.turns - np.polyval(np.polyfit(self.time_s, self.turns, 1), self.time_s)))

    def even_in_angle(self, starts: np.ndarray, rate_hz: float) -> np.ndarray:
        """As many frame starts, over the same stretch, but equal angles apart."""
        first, last = np.interp(starts[[0, -1]] / rate_hz, self.time_s, self.turns)
        moved = np.interp(np.linspace(first, last, starts.size), self.turns, self.time_s) * rate_hz
        return np.clip(np.rint(moved), starts[0], starts[-1]).astype(np.int64)


@dataclass(frozen=True, eq=False)
class LowBand:
    """The part of a signal that holds the first shaft orders."""

    samples: np.ndarray
    rate_hz: float

    @classmethod
    def of(cls, x: np.ndarray, rate_hz: float, top_hz: float) -> "LowBand":
        factor = max(1, min(int(0.3 * rate_hz / top_hz), x.size // 256))
        return cls(decimated(x, factor), rate_hz / factor)

    def spectra(self) -> Spectra:
        return over_floor(*transform(self.samples[None], self.rate_hz))

    def strongest_line_hz(self, low_hz: float, high_hz: float) -> float | None:
        """The line that stands highest over its floor in that range."""
        spectra = self.spectra()
        first = int(max(low_hz, 10 * spectra.resolution_hz) / spectra.step_hz)
        heights = spectra.height[0, first : int(high_hz / spectra.step_hz)]
        return (first + int(heights.argmax())) * spectra.step_hz if heights.size else None

    def follow(self, shaft_hz: float) -> Track | None:
        """The angle from the phase of the clearest shaft harmonic; None if none is clear enough."""
        time_s = np.arange(self.samples.size) / self.rate_hz
        power = np.abs(fft.rfft(self.samples * np.hanning(self.samples.size))) ** 2
        frequency_hz = fft.rfftfreq(self.samples.size, 1 / self.rate_hz)
        lines = []
        for order in _ORDERS:
            offset = np.abs(frequency_hz - order * shaft_hz)
            near, around = offset <= _REACH * order * shaft_hz, offset <= max(0.5, 2 * _REACH * order) * shaft_hz
            if near.sum() < 5 or (order + 1) * shaft_hz > self.rate_hz / 2:
                continue
            snr = power[near].mean() / (np.median(power[around]) / np.log(2) + 1e-30)
            if snr >= _LEAST_SNR:
                lines.append((snr, order, np.average(frequency_hz[near], weights=power[near])))
        if not lines:
            return None
        _, order, line_hz = max(lines)

        phase = 2 * np.pi * line_hz * time_s
        # A wide pass catches the line wherever it wanders; narrow ones then trim the noise and mend the ends.
        for width_hz in (min(0.03 * order, 0.2) * shaft_hz, 0.04 * shaft_hz, 0.04 * shaft_hz):
            phase += np.unwrap(np.angle(self._smoothed(self.samples * np.exp(-1j * phase), width_hz)))
        turns = phase / (2 * np.pi * order)
        return Track(time_s, turns) if np.all(np.diff(turns) > 0) else None

    def _smoothed(self, values: np.ndarray, width_hz: float) -> np.ndarray:
        size = fft.next_fast_len(values.size + int(self.rate_hz / width_hz))
        gain = np.exp(-0.5 * (fft.fftfreq(size, 1 / self.rate_hz) / width_hz) ** 2)
        return fft.ifft(fft.fft(values, size) * gain)[: values.size]


def tachometer_track(pulses: np.ndarray, rate_hz: float, per_turn: int) -> Track:
    """The angle from the rising edges of a pulse train."""
    low, high = float(pulses.min()), float(pulses.max())
    # Two thresholds, so that noise on an edge does not count twice.
    upper, lower = low + 0.6 * (high - low), low + 0.4 * (high - low)
    rises = np.flatnonzero((pulses[:-1] < upper) & (pulses[1:] >= upper))
    falls = np.flatnonzero((pulses[:-1] > lower) & (pulses[1:] <= lower))
    rises = rises[np.diff(np.searchsorted(falls, rises), prepend=-1) > 0]
    edges_s = (rises + (upper - pulses[rises]) / (pulses[rises + 1] - pulses[rises])) / rate_hz
    if edges_s.size < 4 * per_turn:
        raise InputError(
            f"The tachometer channel has {edges_s.size} pulses, fewer than four turns. Check the channel.",
            "tacho_channel",
        )

    gaps = np.diff(edges_s)
    ratio = gaps / ndimage.median_filter(gaps, 9, mode="mirror")
    steps = np.rint(ratio)  # 2 where a pulse is missing
    if np.mean(np.abs(ratio - 1) > 0.3) > 0.05:
        raise InputError("The tachometer channel has no regular pulses. Check the channel.", "tacho_channel")
    counts = np.concatenate([[0], np.cumsum(steps)])
    # One edge a turn: the marks on a shaft are never evenly spaced. A stray edge repeats its count and drops out.
    keep = (counts % per_turn == 0) & (np.diff(counts, prepend=-1) > 0)
    time_s, turns = edges_s[keep], counts[keep] / per_turn
    before, after = time_s[0] + 1 / rate_hz, pulses.size / rate_hz - time_s[-1]
    speeds = np.diff(turns) / np.diff(time_s)
    return Track(
        np.concatenate([[time_s[0] - before], time_s, [time_s[-1] + after]]),
        np.concatenate([[turns[0] - before * speeds[0]], turns, [turns[-1] + after * speeds[-1]]]),
    )
