"""The envelope spectrum of a record's whole vibration, in which the sizes of its sources are measured."""

from collections.abc import Callable

import numpy as np

from vibgui.dsp.cyclic import Spectra

# Every defect of a bearing strikes within a turn of its cage, which takes under so many turns of the shaft.
_TURNS = 3
# What passes by this factor the peak that nine in ten such stretches reach is a stray knock.
_STRAY, _USUAL = 2.0, 0.1
# Knocks that make less than this share of the power's variance raise the spectrum's floor too little to matter.
_DROWNING = 0.75
# Noise passes this height over its floor in one of 160,000 bins.
_LINE = 12.0


def broadband_spectrum(power: np.ndarray, frames_a_turn: float, spectra_of: Callable[[np.ndarray], Spectra]) -> Spectra:
    """Of `power` (frames,), which has a mean of 1, with stray knocks cut down unless that costs it lines.

    It does where the rare impacts are themselves a source, as a slow shaft's are.
    """
    frames = int(np.clip(_TURNS * frames_a_turn, 1, power.size))
    peaks = power[: power.size // frames * frames].reshape(-1, frames).max(axis=1)
    cut = np.minimum(power, _STRAY * float(np.quantile(peaks, _USUAL)))
    if cut.var() > (1 - _DROWNING) * power.var():
        return spectra_of(power[None])
    return max(spectra_of(cut[None]), spectra_of(power[None]), key=_power_in_lines)


def _power_in_lines(spectra: Spectra) -> float:
    return float(np.sum((spectra.height - 1) * spectra.floor, where=spectra.height > _LINE))
