"""What the diagnosis is given."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vibgui.dsp.cyclic import Spectra, over_floor, transform


@dataclass(frozen=True, eq=False)
class Envelopes:
    """One envelope for each class, as arrays (classes, frames) with a mean of 1."""

    profiles: np.ndarray  # weighted for the clearest lines
    cores: np.ndarray  # from each class's strongest bands alone, where its modulation is deepest
    rate_hz: float
    bands_hz: list[tuple[float, float]]
    trace_without_tones: Callable[[], np.ndarray]  # the profiles again, from the signal less its discrete lines

    @cached_property
    def spectra(self) -> Spectra:
        return over_floor(*transform(self.profiles, self.rate_hz))

    @cached_property
    def core_spectra(self) -> Spectra:
        return over_floor(*transform(self.cores, self.rate_hz))

    @cached_property
    def toneless_spectra(self) -> Spectra:
        return over_floor(*transform(self.trace_without_tones(), self.rate_hz))
