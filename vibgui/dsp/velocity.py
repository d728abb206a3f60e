"""The overall velocity by ISO 20816-3."""

from dataclasses import dataclass

import numpy as np

from vibgui.dsp.levels import levels, motion_of
from vibgui.support.progress import NO_PROGRESS, Progress

TOP_HZ = 1000.0
# The band starts at the first frequency, and below that shaft speed at the second.
_LOW_HZ, _SLOW_LOW_HZ, _SLOW_SHAFT_HZ = 10.0, 2.0, 10.0
# A record must hold so many periods of the band's lower edge. Windows of that many resolve the edge well.
_LEAST_PERIODS, _WINDOW_PERIODS = 4, 20
# A decay is a sensor's settling if it makes this share of the slow part of the signal, and it matters if it raises the
# velocity by this factor. It is over after so many time constants.
_SETTLING_SHARE, _SETTLING_MATTERS, _SETTLED = 0.8, 1.2, 5
_BLOCKS = 400
# The shaft may turn this much slower than it is taken to, and the window spreads its line so far to each side.
_SPEED_ERROR, _LINE_BINS = 0.03, 1.5


@dataclass(frozen=True)
class Velocity:
    """One sensor's velocity RMS from `low_hz` up; or None, and then `remark` says why."""

    mm_s: float | None
    low_hz: float = _LOW_HZ
    remark: str = ""
    settling: bool = False


def velocity_of(
    x: np.ndarray, rate_hz: float, unit: str | None, shaft_hz: float | None = None, progress: Progress = NO_PROGRESS
) -> Velocity:
    if motion_of(unit) is None:
        lacks = f"{unit} is no unit of motion" if unit else "the recording has no unit"
        return Velocity(None, remark=f"There is no velocity and no zone, since {lacks}, such as g or m/s².")
    slow = shaft_hz is not None and shaft_hz < _SLOW_SHAFT_HZ
    low_hz = _SLOW_LOW_HZ if slow else _LOW_HZ
    least_s = _LEAST_PERIODS / low_hz
    if x.size < least_s * rate_hz or rate_hz <= 2 * low_hz:
        return Velocity(None, low_hz, f"The velocity needs {least_s:g} s of signal, sampled at over {2 * low_hz:g} Hz.")

    window_s = min(_WINDOW_PERIODS / low_hz, x.size / rate_hz)
    low_hz = _edge_below_shaft_hz(low_hz, shaft_hz, window_s)

    def rms(part: np.ndarray) -> float:
        spectrum = levels(part, rate_hz, unit, window_s, progress).converted(velocity=True)
        return spectrum.within(low_hz, TOP_HZ) if spectrum else 0.0

    whole = rms(x)
    if (decay := _decay(x)) is None or whole <= _SETTLING_MATTERS * rms(x - decay[0]):
        return Velocity(whole, low_hz)
    # No real decay is exactly exponential, so its steep part is dropped as well.
    first = round(_SETTLED * decay[1])
    if x.size - first < least_s * rate_hz:
        remark = "The sensor is still settling, so there is no velocity. Wait a few seconds after switching it on."
        return Velocity(None, low_hz, remark, settling=True)
    remark = f"The sensor is still settling; the velocity leaves out the first {first / rate_hz:.2g} s."
    return Velocity(rms((x - decay[0])[first:]), low_hz, remark, settling=True)


def _edge_below_shaft_hz(low_hz: float, shaft_hz: float | None, window_s: float) -> float:
    """The band starts a little lower where its slope would cut into the shaft's line, which is what it is there for."""
    if shaft_hz is None or shaft_hz < low_hz:
        return low_hz
    foot_hz = (1 - _SPEED_ERROR) * shaft_hz - _LINE_BINS / window_s
    return min(low_hz, round(max(foot_hz, low_hz / 2), 1))


def _decay(x: np.ndarray) -> tuple[np.ndarray, float] | None:
    """The exponential (samples,) that the signal starts with and its time constant in samples, if it has one."""
    block = max(1, x.size // _BLOCKS)
    means = x[: x.size // block * block].reshape(-1, block).mean(axis=1, dtype=np.float64)
    means -= means.mean()
    middles, (shortest, longest) = block * np.arange(means.size) + (block - 1) / 2, (float(block), float(x.size))
    for _ in range(4):  # each round looks closer around the best time constant
        constants = np.geomspace(shortest, longest, 15)
        shapes = np.exp(-middles / constants[:, None])
        shapes -= shapes.mean(axis=1, keepdims=True)
        heights = shapes @ means / np.sum(shapes**2, axis=1)
        explained = heights * (shapes @ means)
        best = int(explained.argmax())
        if explained[best] <= _SETTLING_SHARE * (means @ means):
            return None
        shortest, longest = constants[max(best - 1, 0)], constants[min(best + 1, constants.size - 1)]
    return (heights[best] * np.exp(-np.arange(x.size) / constants[best])).astype(x.dtype), float(constants[best])
