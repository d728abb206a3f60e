"""How `auto` picks its settings from the rates at which impacts can repeat."""

import numpy as np
from scipy import fft

from vibgui.analysis.diagnosis import limits
from vibgui.analysis.diagnosis.machine import Machine
from vibgui.analysis.methods.decomposition import Framing, fold_count, fold_length_s
from vibgui.analysis.stretch import Stretch
from vibgui.dsp.cyclic import PADDING, over_floor, transform
from vibgui.parameters import Parameters

# The squared Hann window passes envelope lines up to 1.3 bins; five harmonics should fit under that.
_WINDOW_PERIODS = 1.3 / 5
_FOLD_PERIODS = 150
_WHITENING_PERIODS = 8
_SCOUTED_HZ, _PLAIN_LINE = 5000.0, 100.0


def fastest_hz(flat: np.ndarray, rate_hz: float, machine: Machine) -> float:
    """The fastest impacts to expect. A wrong machine must not hide it if the whitened signal plainly pulses faster."""
    expected_hz = machine.impact_range_hz[1]
    block = max(1, int(rate_hz / max(_SCOUTED_HZ, 30 * expected_hz)))
    part = flat[: min(flat.size // block, 1 << 14) * block].reshape(-1, block)
    spectra = over_floor(*transform(np.einsum("ij,ij->i", part, part)[None], rate_hz / block))
    height = spectra.height[0, limits.LEAST_PERIODS * PADDING :]
    if height.max(initial=0) < _PLAIN_LINE:
        return expected_hz
    # The slowest of the tallest lines is the fundamental, or a sideband of it.
    line_hz = (int(np.argmax(height > height.max() / 3)) + limits.LEAST_PERIODS * PADDING) * spectra.step_hz
    return max(expected_hz, line_hz / 1.5)


def framing(stretch: Stretch, parameters: Parameters, fastest_hz: float) -> Framing:
    ideal = _WINDOW_PERIODS * stretch.rate_hz / fastest_hz
    # An impact rings for milliseconds however slowly the shaft turns; a longer window only adds noise to it.
    ideal = min(ideal, 0.01 * stretch.rate_hz, stretch.x.size / 64, parameters.dft or np.inf)
    fitting = 6 if ideal < 4.2 else 4 * fft.prev_fast_len(max(2, round(ideal / 4)), real=True)
    window = parameters.window or min(fitting, parameters.dft or 65_536)
    return Framing(window, parameters.hop or max(1, window // 4), parameters.dft or window, parameters.taper or "hann")


def folding(stretch: Stretch, parameters: Parameters, machine: Machine) -> tuple[float, int]:
    """The fold length in seconds, and the number of folds. Unless a length is given, they fill the stretch."""
    if fold_s := fold_length_s(parameters):
        return fold_s, fold_count(stretch, fold_s, parameters.folds)
    periods = stretch.duration_s * machine.impact_range_hz[0]
    folds = parameters.folds or max(round(periods / _FOLD_PERIODS), 2 if periods >= 60 else 1)
    folds = folds if parameters.folds else max(folds, int(stretch.duration_s / 3600) + 1)
    return stretch.duration_s / folds, folds


def whitening_segment(stretch: Stretch, machine: Machine) -> int:
    samples = _WHITENING_PERIODS * stretch.rate_hz / machine.impact_range_hz[0]
    return 2 * fft.prev_fast_len(int(np.clip(samples, 128, min(stretch.x.size / 8, 65_536)) / 2), real=True)
