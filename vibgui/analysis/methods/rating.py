"""Each class's SBI."""

import numpy as np

from vibgui.analysis.methods.decomposition import Decomposition
from vibgui.dsp.indicators import mean_fold_power, profile_power, sbi

# The share of its frequency by which a real line may miss a multiple of the given fault frequency.
SLIP = 0.005


def _rating_power(parts: Decomposition, index: int) -> tuple[np.ndarray, float]:
    """The spectrum that SBI is taken from: H's, or in `auto` the mean of the time profile's over the folds."""
    if not parts.axes.cyclic:
        return profile_power(parts.fit.factors.h[:, index], parts.envelopes.rate_hz)
    return mean_fold_power(parts.envelopes.profiles[index], parts.envelopes.rate_hz, len(parts.axes.fold_start_s))


def rate_classes(parts: Decomposition, fault_hz: float | None) -> list[float | None]:
    slip = SLIP if parts.axes.cyclic else 0.0
    return [
        None if fault_hz is None else sbi(*_rating_power(parts, index), fault_hz, parts.used.sbi_harmonics, slip)
        for index in range(len(parts.envelopes.profiles))
    ]


def estimate_fault_hz(parts: Decomposition, index: int) -> float | None:
    """For the paper's methods, which always rate a class: the repetition that best explains its H."""
    if parts.axes.cyclic:
        return None
    power, step_hz = _rating_power(parts, index)
    spacings = np.arange(5, (power.size - 1) / 3, 1 / 6)
    if not spacings.size or not power.any():
        return None
    bins = np.rint(spacings[:, None] * np.arange(1, 7)).astype(int)
    # With equal weights, half the true frequency would score as well on a slowly falling comb.
    lines = np.append(np.sqrt(power), 0)[np.minimum(bins, power.size)]
    return float(spacings[(lines @ 0.9 ** np.arange(6)).argmax()] * step_hz)
