"""How `auto` picks its settings from the rates at which impacts can repeat."""

import numpy as np
from scipy import fft

from vibgui.analysis.decomposition import Framing, fold_count, fold_length_s
from vibgui.analysis.diagnosis.machine import Machine
from vibgui.analysis.stretch import Stretch
from vibgui.parameters import Parameters

# Common bearings have their fault orders in this range.
_ORDERS = (3.0, 8.0)
_BLIND_HZ = (40.0, 200.0)
# The squared Hann window passes envelope lines up to 1.3 bins; five harmonics should fit under that.
_WINDOW_PERIODS = 1.3 / 5
_FOLD_PERIODS = 150
_WHITENING_PERIODS = 8


def impact_range_hz(machine: Machine) -> tuple[float, float]:
    if machine.impact_range_hz is not None:
        return machine.impact_range_hz
    return _BLIND_HZ if machine.shaft_hz is None else (_ORDERS[0] * machine.shaft_hz, _ORDERS[1] * machine.shaft_hz)


def framing(stretch: Stretch, parameters: Parameters, machine: Machine) -> Framing:
    ideal = _WINDOW_PERIODS * stretch.rate_hz / impact_range_hz(machine)[1]
    # An impact rings for milliseconds however slowly the shaft turns; a longer window only adds noise to it.
    ideal = min(ideal, 0.01 * stretch.rate_hz, stretch.x.size / 64, parameters.dft or np.inf)
    window = parameters.window or min(
        4 * fft.prev_fast_len(max(2, round(ideal / 4)), real=True), parameters.dft or 65_536
    )
    return Framing(window, parameters.hop or max(1, window // 4), parameters.dft or window, parameters.taper or "hann")


def folding(stretch: Stretch, parameters: Parameters, machine: Machine) -> tuple[float, int]:
    """The fold length in seconds, and the number of folds. Unless a length is given, they fill the stretch."""
    if fold_s := fold_length_s(parameters):
        return fold_s, fold_count(stretch, fold_s, parameters.folds)
    periods = stretch.duration_s * impact_range_hz(machine)[0]
    folds = parameters.folds or max(round(periods / _FOLD_PERIODS), 2 if periods >= 60 else 1)
    folds = folds if parameters.folds else max(folds, int(stretch.duration_s / 3600) + 1)
    return stretch.duration_s / folds, folds


def whitening_segment(stretch: Stretch, machine: Machine) -> int:
    samples = _WHITENING_PERIODS * stretch.rate_hz / impact_range_hz(machine)[0]
    return 2 * fft.prev_fast_len(int(np.clip(samples, 128, min(stretch.x.size / 8, 65_536)) / 2), real=True)
