"""One sensor's samples on their way through the checks."""

from dataclasses import dataclass, replace

import numpy as np

from vibgui.analysis.check.trouble import Trouble
from vibgui.dsp.levels import motion_of

# The checks of the low frequencies look at means of blocks, which come at about this rate.
_LOW_RATE_HZ = 600.0
# A velocity under this many mm/s is far inside zone A of any machine, so what adds less is no trouble.
_MATTERS_MM_S = 0.7


@dataclass(frozen=True, eq=False)
class Signal:
    """`x` (n,) is float32; times `scale` and plus `mean`, it is in `unit`."""

    x: np.ndarray
    scale: float
    mean: float
    rate_hz: float
    unit: str | None
    channel: str
    holes: np.ndarray  # (holes, 2) the ranges of `x` that hold no signal
    troubles: tuple[Trouble, ...] = ()  # their times count from the start of `x`
    is_clipped: bool = False  # anywhere in the recording, as its reader found

    def with_trouble(self, trouble: Trouble, mended: np.ndarray | None = None) -> "Signal":
        x = self.x if mended is None else mended.astype(np.float32, copy=False)
        return replace(self, x=x, troubles=(*self.troubles, trouble))

    @property
    def block(self) -> int:
        """The samples in each of the `block_means`."""
        return max(1, int(self.rate_hz / _LOW_RATE_HZ))

    def block_means(self) -> np.ndarray:
        return means_of(self.x, self.block)

    def clear_of_holes(self, places: np.ndarray, reach: int) -> np.ndarray:
        """Those of `places` that are over `reach` samples from every hole, whose edges are steps."""
        following = np.searchsorted(self.holes[:, 1], places - reach)
        return places[np.append(self.holes[:, 0], np.inf)[following] > places + reach]

    def mm_s(self, rms: float, frequency_hz: float) -> float | None:
        """The velocity of a sine with that RMS in `x`; None without a unit of motion."""
        motion = motion_of(self.unit)
        if motion is None:
            return None
        is_velocity, millimetres = motion
        return rms * self.scale * millimetres / (1 if is_velocity else 2 * np.pi * frequency_hz)

    def is_negligible(self, rms: float, frequency_hz: float) -> bool:
        """Whether so much at that frequency would hardly move the velocity or, without a unit, the signal's RMS."""
        mm_s = self.mm_s(rms, frequency_hz)
        return 2 * rms**2 < float(self.x @ self.x) / self.x.size if mm_s is None else mm_s < _MATTERS_MM_S


def means_of(x: np.ndarray, block: int) -> np.ndarray:
    return x[: x.size // block * block].reshape(-1, block) @ np.full(block, 1 / block, x.dtype)


def usual(values: np.ndarray) -> float:
    """The median of some hundreds of them, which is near enough and costs next to nothing."""
    some = values[:: values.size // 400 | 1]
    return float(np.partition(some, some.size // 2)[some.size // 2])
