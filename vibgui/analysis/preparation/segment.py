"""The part of a recording that is analysed: checked, scaled, and without its pauses."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import psutil
from scipy import ndimage

from vibgui.analysis.check.frozen import frozen_from
from vibgui.analysis.check.signal import Signal
from vibgui.analysis.check.steps import checked
from vibgui.analysis.check.trouble import Trouble
from vibgui.analysis.diagnosis.envelopes import BroadbandPower
from vibgui.analysis.diagnosis.kinematics import Kinematics
from vibgui.analysis.results.result import LeftOut
from vibgui.dsp.pauses import pauses, runs
from vibgui.dsp.spectrogram import median, standardised
from vibgui.dsp.speed import LowBand
from vibgui.dsp.velocity import Velocity, velocity_of
from vibgui.inputs.parameters import Parameters
from vibgui.inputs.recording import Recording
from vibgui.readers.quality import tells_of_clipping
from vibgui.support.errors import InputError
from vibgui.support.progress import NO_PROGRESS, Progress

LEAST_SAMPLES = 1024
# Without a stated speed, shaft lines are sought below this.
FASTEST_SHAFT_HZ = 120.0
# Unbalance, misalignment and hum lie below this, and the resonances that impacts ring lie above.
_RINGING_HZ = 500.0
# Impacts keep their phase through a shorter gap, so it stays in place and is blanked. Longer ones are cut out.
_BRIDGED_S = 1.0
# Less memory than this is not checked: asking the system takes longer than a short record's transform.
_UNCHECKED_BYTES = 1 << 20


@dataclass(frozen=True, eq=False)
class Segment:
    """`x` (n,) is float32 with mean 0; times `scale` it is in the recording's unit."""

    x: np.ndarray
    scale: float
    rate_hz: float
    shaft_hz: float | None  # as stated
    pieces: np.ndarray  # (pieces, 2) the ranges of the recording's timeline that `x` joins
    holes: np.ndarray  # (holes, 2) the ranges of `x` that hold no signal; a joint is an empty one
    left_out: tuple[LeftOut, ...]
    companions: tuple["Segment", ...] = ()  # the same part of other sensors
    unit: str | None = None
    channel: str = ""
    mean: float = 0.0  # that was taken off, in the recording's unit
    troubles: tuple[Trouble, ...] = ()
    is_clipped: bool = False  # anywhere in the recording

    @classmethod
    def of(cls, recording: Recording, parameters: Parameters, progress: Progress = NO_PROGRESS) -> "Segment":
        """Checked, and without what its troubles have added."""
        main, *companions = checked_sensors(cls.as_recorded(recording, parameters).sensors, parameters, progress)
        return replace(main, companions=tuple(companions))

    @classmethod
    def as_recorded(cls, recording: Recording, parameters: Parameters) -> "Segment":
        """Only its pauses are cut out."""
        samples, first = selection(recording, parameters)
        rate_hz, (x, scale) = recording.require_rate(), standardised(samples)
        standing, flat = pauses(x, rate_hz)
        lost = np.clip(recording.lost - first, 0, x.size)
        repeats, frozen = _repeats(recording, samples, first)
        ranges = {"standstill": standing, "no signal": flat, "lost samples": lost, "repeated samples": repeats}
        cut = _cut_pauses(samples, ranges, first, rate_hz)
        if cut.left_out:
            x, scale = _joined(samples, cut.kept)
        shaft_hz = None if parameters.shaft_rpm is None else parameters.shaft_rpm / 60

        def sensor(own: Recording, x: np.ndarray, scale: float, troubles: tuple[Trouble, ...]) -> "Segment":
            mean = float(own.timeline[first + cut.kept[0, 0]]) - float(x[0]) * scale
            shared = (rate_hz, shaft_hz, cut.kept + first, cut.holes, cut.left_out)
            whole = cls(x, scale, *shared, unit=own.unit, channel=own.channel, mean=mean)
            return replace(whole, troubles=troubles, is_clipped=tells_of_clipping(own.warnings))

        def same_part(other: Recording) -> "Segment":
            own = selection(other, parameters)[0]
            return sensor(other, *_joined(own, cut.kept), _repeats(other, own, first)[1])

        others = (each for each in recording.companions if each.channel != parameters.tacho_channel)
        return replace(sensor(recording, x, scale, frozen), companions=tuple(map(same_part, others)))

    @property
    def sensors(self) -> tuple["Segment", ...]:
        return (self, *self.companions)

    @property
    def all_troubles(self) -> tuple[Trouble, ...]:
        return tuple(each for sensor in self.sensors for each in sensor.troubles)

    @property
    def duration_s(self) -> float:
        return self.x.size / self.rate_hz

    def time_s(self, places: np.ndarray) -> np.ndarray:
        """The time in the recording of sample positions in `x`."""
        lengths = np.diff(self.pieces)[:, 0]
        firsts = np.cumsum(lengths) - lengths
        piece = np.maximum(np.searchsorted(firsts, places, "right") - 1, 0)
        return (places + (self.pieces[:, 0] - firsts)[piece]) / self.rate_hz

    def blanked(self, envelopes: np.ndarray, starts: np.ndarray, window: int) -> np.ndarray:
        """`envelopes` (..., frames), with the mean of the others in the frames that touch a hole."""
        if len(self.holes):
            following = np.searchsorted(self.holes[:, 1], starts - window // 4)
            touched = np.append(self.holes[:, 0], np.inf)[following] <= starts + window + window // 4
            if not touched.all():
                envelopes[..., touched] = envelopes[..., ~touched].mean(axis=-1, keepdims=True)
        return envelopes

    def broadband_power(self, starts: np.ndarray, window: int, frame_hz: float, progress: Progress) -> BroadbandPower:
        """The power above the shaft's lines in each frame."""
        cut_hz = min(max(_RINGING_HZ, 8 * (self.shaft_hz or 0)), self.rate_hz / 8)
        length = min(round(self.rate_hz / cut_hz / 2) * 2 + 1, self.x.size // 8 * 2 + 1)
        # Less its twice-smoothed self, the signal keeps what lies above the cut to within 5 %.
        squares = ndimage.uniform_filter1d(self.x, length)
        progress.check()
        ndimage.uniform_filter1d(squares, length, output=squares)
        np.square(np.subtract(self.x, squares, out=squares), out=squares)
        squares[:length] = squares[-length:] = median(squares[:: self.x.size // 2000 + 1])
        middles = np.minimum(starts + window // 2, self.x.size - 1)
        sums = np.add.reduceat(squares, middles)
        sums[-1] = sums[-2]
        power = sums / np.maximum(np.diff(middles, append=2 * middles[-1] - middles[-2]), 1)
        kurtosis = squares.size * float(squares @ squares) / (float(squares.sum()) ** 2 or 1)
        power = self.blanked(power, starts, window)
        return BroadbandPower(power, frame_hz, self.scale, self.unit, self.x, starts, kurtosis)

    def velocity(self, shaft_hz: float | None, progress: Progress) -> Velocity:
        if any(each.kind == "no signal" for each in self.troubles):
            return Velocity(None, remark="There is no velocity, since the sensor has no signal.")
        found = velocity_of(self.x, self.rate_hz, self.unit, shaft_hz, progress)
        return found if found.mm_s is None else replace(found, mm_s=found.mm_s * self.scale)

    @property
    def lowest_orders_hz(self) -> float:
        """Below this lies the first line of a family that belongs to the shaft."""
        return 4 * self.shaft_hz if self.shaft_hz else FASTEST_SHAFT_HZ

    @cached_property
    def low_band(self) -> LowBand:
        """The low end of the signal, in which the shaft's lines are sought."""
        top_hz = max(2 * FASTEST_SHAFT_HZ if self.shaft_hz is None else 13 * self.shaft_hz, 1e-3)
        # One huge spike would throw the phase of every low line.
        limit = 8 * float(np.quantile(np.abs(self.x[:: max(1, self.x.size // 50_000)]), 0.7)) or 1.0
        return LowBand.of(np.clip(self.x, -limit, limit), self.rate_hz, top_hz)


def checked_sensors(sensors: Sequence[Segment], parameters: Parameters, progress: Progress) -> list[Segment]:
    """The sensors of one record after the step "check"."""
    machine = Kinematics.of(parameters)
    ratios = {1.0, *(shaft.ratio for shaft in machine.shafts)}
    shafts_hz = [ratio * machine.shaft_hz for ratio in ratios] if machine.shaft_hz else []
    signals = [Signal(s.x, s.scale, s.mean, s.rate_hz, s.unit, s.channel, s.holes, (), s.is_clipped) for s in sensors]
    found = []
    for sensor, signal in zip(sensors, checked(signals, shafts_hz, progress), strict=True):
        troubles = sensor.troubles or tuple(_in_recording_time(each, sensor) for each in signal.troubles)
        found.append(replace(sensor, x=signal.x, unit=signal.unit, holes=signal.holes, troubles=troubles))
    return found


def _in_recording_time(trouble: Trouble, sensor: Segment) -> Trouble:
    if trouble.time_s is None:
        return trouble
    return replace(trouble, time_s=float(sensor.time_s(np.array(trouble.time_s * sensor.rate_hz))))


def _repeats(recording: Recording, samples: np.ndarray, first: int) -> tuple[np.ndarray, tuple[Trouble, ...]]:
    """The range (0 or 1, 2) of `samples` that a frozen logger has repeated, and that trouble."""
    rate_hz = recording.require_rate()
    found = frozen_from(samples, rate_hz)
    if found is None:
        return np.empty((0, 2), int), ()
    start, buffer = found
    trouble = Trouble("frozen", recording.channel, (), (first + start) / rate_hz, frequency_hz=rate_hz / buffer)
    return np.array([[max(start, LEAST_SAMPLES), samples.size]]), (trouble,)


class _Cut(NamedTuple):
    kept: np.ndarray  # (pieces, 2) ranges of the samples
    holes: np.ndarray  # (holes, 2) as in `Segment`
    left_out: tuple[LeftOut, ...]


def _cut_pauses(samples: np.ndarray, ranges_by_reason: dict[str, np.ndarray], first: int, rate_hz: float) -> _Cut:
    """Which samples stay, given the ranges (n, 2) of each kind of pause. They begin at `first` in the recording."""
    uncut = _Cut(np.array([[0, samples.size]]), np.empty((0, 2), int), ())
    if not any(len(ranges) for ranges in ranges_by_reason.values()):
        return uncut
    reasons = ["", *ranges_by_reason]
    reason_at = np.zeros(samples.size, np.uint8)  # an index into `reasons`; 0 where there is a signal
    for reason, ranges in ranges_by_reason.items():
        for low, high in ranges:
            reason_at[low:high] = reasons.index(reason)
    paused = reason_at > 0
    if np.count_nonzero(~paused) < LEAST_SAMPLES or np.ptp(samples[~paused]) == 0:
        return uncut  # too little would be left to judge, so these are no pauses of a signal

    stays, left_out = np.ones(samples.size, bool), []
    for low, high in runs(paused).tolist():
        short_and_inside = low > 0 and high < samples.size and high - low < _BRIDGED_S * rate_hz
        stays[low:high] = short_and_inside and reasons[reason_at[low]] != "standstill"
        main_reason = reasons[np.bincount(reason_at[low:high]).argmax()]
        left_out.append(LeftOut((first + low) / rate_hz, (first + high) / rate_hz, main_reason))
    kept = runs(stays)
    joints = np.cumsum(np.diff(kept)[:-1, 0])
    holes = np.concatenate([runs(paused[stays]), np.stack([joints, joints], axis=1)])
    return _Cut(kept, holes[np.argsort(holes[:, 0])], tuple(left_out))


def _joined(samples: np.ndarray, kept: np.ndarray) -> tuple[np.ndarray, float]:
    return standardised(np.concatenate([samples[low:high] for low, high in kept]))


def selection(recording: Recording, parameters: Parameters) -> tuple[np.ndarray, int]:
    """The samples between the chosen start and stop, and the place of the first in the recording's timeline."""
    rate_hz, size = recording.require_rate(), recording.timeline.size
    first = round((parameters.start_s or 0) * rate_hz)
    stop = size if parameters.stop_s is None else min(size, round(parameters.stop_s * rate_hz))
    if first >= size > 0:
        raise InputError(f"The stretch starts after the recording's end at {size / rate_hz:.4g} s.", "start_s")
    if stop - first < LEAST_SAMPLES:
        whole = stop - first == size
        raise InputError(
            f"The {'recording' if whole else 'stretch'} is too short: {stop - first} samples, where at least "
            f"{LEAST_SAMPLES} are needed.",
            None if whole else "stop_s",
            remedy=f"{'Record' if whole else 'Select'} a second or more.",
        )
    samples = recording.timeline[first:stop]
    low, high = samples.min(), samples.max()
    if not np.isfinite([low, high]).all():
        raise InputError(
            "The recording holds values that are not numbers (NaN or infinite).", remedy="Remove them first."
        )
    if low == high:
        raise InputError(f"The signal is silent: every sample is {low:g}.", remedy="Choose another channel or stretch.")
    require_memory(20 * samples.size, "The analysis", "Analyse a shorter stretch.", "stop_s")
    return samples, first


def require_memory(needed_bytes: float, what: str, advice: str, parameter: str | None = None) -> None:
    """Refuse work beforehand that would drive the machine into swapping."""
    if needed_bytes < _UNCHECKED_BYTES:
        return
    free = psutil.virtual_memory().available
    if needed_bytes > 0.8 * free:
        raise InputError(
            f"{what} would need {needed_bytes / 1e9:,.1f} GB of memory, and {free / 1e9:,.1f} GB is free.",
            parameter,
            remedy=f"{advice}",
        )
