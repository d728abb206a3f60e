"""Reading lines off a spectrum."""

import numpy as np

from vibgui.dsp.cyclic import Spectra


def bounds(spectra: Spectra, frequency_hz: np.ndarray, reach_hz: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
    """The first bin within `reach_hz` of each frequency, and the bin after the last."""
    bins = spectra.height.shape[1]
    first = np.minimum(np.maximum(np.rint((frequency_hz - reach_hz) / spectra.step_hz), 1), bins - 1).astype(int)
    stop = np.minimum(np.maximum(np.rint((frequency_hz + reach_hz) / spectra.step_hz) + 1, first), bins).astype(int)
    return first, stop


def bins_of(spectra: Spectra, frequency_hz: np.ndarray, reach_hz: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
    """All bins of these lines, one line after another, and the line that each belongs to."""
    first, stop = bounds(spectra, frequency_hz, reach_hz)
    lengths = stop - first
    owners = np.repeat(np.arange(first.size), lengths)
    return np.arange(owners.size) + (stop - np.cumsum(lengths))[owners], owners


def peaks(spectra: Spectra, frequency_hz: np.ndarray, reach_hz: np.ndarray | float) -> np.ndarray:
    """The height (spectra, lines) of the highest bin within `reach_hz` of each frequency."""
    bins, owners = bins_of(spectra, frequency_hz, reach_hz)
    heights = np.zeros((len(spectra.height), len(frequency_hz)), np.float32)
    if bins.size:
        firsts = np.flatnonzero(np.diff(owners, prepend=-1))
        heights[:, owners[firsts]] = np.maximum.reduceat(spectra.height.take(bins, axis=1), firsts, axis=1)
    return heights


def tops(
    spectra: Spectra, row: int, frequency_hz: np.ndarray, reach_hz: np.ndarray | float
) -> tuple[np.ndarray, np.ndarray]:
    """The height and the frequency (lines,) of each line's highest bin in one spectrum."""
    height = spectra.height[row]
    places = [
        first + int(height[first : max(stop, first + 1)].argmax())
        for first, stop in zip(*bounds(spectra, frequency_hz, reach_hz), strict=True)
    ]
    return height[places], np.array(places) * spectra.step_hz


def excess(values: np.ndarray, spectra: Spectra, frequency_hz: np.ndarray, reach_hz: np.ndarray | float) -> np.ndarray:
    """The sum (lines,) of `values` (bins,) over each line, by resolution cell."""
    bins, owners = bins_of(spectra, frequency_hz, reach_hz)
    return np.bincount(owners, values[bins], len(frequency_hz)) * spectra.step_hz / spectra.resolution_hz
