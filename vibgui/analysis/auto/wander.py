"""Whether to space the frames by shaft angle instead of time."""

import numpy as np

from vibgui.analysis.auto.choices import impact_range_hz
from vibgui.analysis.diagnosis.explain import CLEAR_LINE
from vibgui.analysis.diagnosis.machine import Machine, near_mains
from vibgui.analysis.stretch import FASTEST_SHAFT_HZ, Stretch
from vibgui.dsp.cyclic import over_floor, transform
from vibgui.dsp.speed import Track


def track_from_signal(stretch: Stretch, machine: Machine) -> Track | None:
    """The shaft's angle, if the signal shows it and it strays enough to smear a fault's third harmonic."""
    # Blind, any low line that belongs to the machine moves with its shaft.
    reference_hz = machine.shaft_hz or stretch.low_band.strongest_line_hz(3.0, FASTEST_SHAFT_HZ)
    track = stretch.low_band.follow(reference_hz) if reference_hz else None
    if track is None:
        return None
    lag_rad = 2 * np.pi * track.lag_turns * 3 * impact_range_hz(machine)[1] / track.mean_hz
    return track if lag_rad > 1 else None


def blurs(followed: np.ndarray, steady: np.ndarray, rate_hz: float) -> bool:
    """Whether following the speed made the lines less sharp, by more than a few chance peaks would."""
    return _sharpness(followed, rate_hz) + 5 * CLEAR_LINE**2 < _sharpness(steady, rate_hz)


def _sharpness(envelopes: np.ndarray, rate_hz: float) -> float:
    """Rises as the lines of `envelopes` (bands, frames) gather into fewer bins. The mains has no say."""
    total = 0.0
    for group in np.array_split(envelopes, min(len(envelopes), 12)):
        spectra = over_floor(*transform(group.sum(axis=0, keepdims=True), rate_hz))
        bins = np.flatnonzero(spectra.height[0] > CLEAR_LINE)
        bins = bins[~near_mains(bins * spectra.step_hz, spectra.resolution_hz)]
        total += float(np.sum(np.square(spectra.height[0, bins], dtype=np.float64)))
    return total
