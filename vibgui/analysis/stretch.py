"""The part of a recording that is analysed, checked and scaled."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import psutil

from vibgui.analysis.diagnosis.machine import SHAFT_ORDERS
from vibgui.dsp.cyclic import Spectra
from vibgui.dsp.spectrogram import standardised
from vibgui.dsp.speed import LowBand
from vibgui.errors import InputError
from vibgui.parameters import Parameters
from vibgui.recording import Recording

LEAST_SAMPLES = 1024
# Without a stated speed, shaft lines are sought below this.
FASTEST_SHAFT_HZ = 120.0


@dataclass(frozen=True, eq=False)
class Stretch:
    """`x` (n,) is float32 with mean 0; times `scale` it is in the recording's unit."""

    x: np.ndarray
    scale: float
    rate_hz: float
    first: int  # its first sample's place in the recording
    shaft_hz: float | None  # as stated

    @classmethod
    def of(cls, recording: Recording, parameters: Parameters) -> "Stretch":
        rate_hz, size = recording.require_rate(), recording.samples.size
        first = round((parameters.start_s or 0) * rate_hz)
        stop = size if parameters.stop_s is None else min(size, round(parameters.stop_s * rate_hz))
        if first >= size > 0:
            raise InputError(f"The stretch starts after the recording's end at {size / rate_hz:.4g} s.", "start_s")
        if stop - first < LEAST_SAMPLES:
            whole = stop - first == size
            raise InputError(
                f"The {'recording' if whole else 'stretch'} is too short: {stop - first} samples, where at least "
                f"{LEAST_SAMPLES} are needed. {'Record' if whole else 'Select'} a second or more.",
                None if whole else "stop_s",
            )
        samples = recording.samples[first:stop]
        low, high = samples.min(), samples.max()
        if not np.isfinite([low, high]).all():
            raise InputError("The recording holds values that are not numbers (NaN or infinite). Remove them first.")
        if low == high:
            raise InputError(f"The signal is silent: every sample is {low:g}. Choose another channel or stretch.")
        require_memory(16 * samples.size, "The analysis", "Analyse a shorter stretch.", "stop_s")
        shaft_hz = None if parameters.shaft_rpm is None else parameters.shaft_rpm / 60
        return cls(*standardised(samples), rate_hz, first, shaft_hz)

    @property
    def start_s(self) -> float:
        return self.first / self.rate_hz

    @property
    def duration_s(self) -> float:
        return self.x.size / self.rate_hz

    @cached_property
    def low_band(self) -> LowBand:
        top_hz = FASTEST_SHAFT_HZ * 2 if self.shaft_hz is None else self.shaft_hz * (SHAFT_ORDERS + 1)
        # One huge spike would throw the phase of every low line.
        limit = 8 * float(np.quantile(np.abs(self.x[:: max(1, self.x.size // 50_000)]), 0.7)) or 1.0
        return LowBand.of(np.clip(self.x, -limit, limit), self.rate_hz, top_hz)

    @cached_property
    def shaft_spectra(self) -> Spectra | None:
        """What a stated speed is refined by."""
        return None if self.shaft_hz is None else self.low_band.spectra()


def require_memory(needed_bytes: float, what: str, advice: str, parameter: str | None = None) -> None:
    """Refuse work beforehand that would drive the machine into swapping."""
    free = psutil.virtual_memory().available
    if needed_bytes > 0.8 * free:
        raise InputError(
            f"{what} would need {needed_bytes / 1e9:,.1f} GB of memory, and {free / 1e9:,.1f} GB is free. {advice}",
            parameter,
        )
