"""Reading lines off a spectrum, and taking a known source's lines out of it."""

from dataclasses import replace

import numpy as np

from vibgui.analysis.diagnosis import limits
from vibgui.analysis.diagnosis.combs import Comb
from vibgui.dsp.cyclic import Spectra

# The harmonics whose sidebands are removed with them.
_FLANKED = 16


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


def line_reach_hz(spectra: Spectra, row: int, frequency_hz: float) -> np.ndarray:
    """How far each harmonic spreads before it sinks into the floor, through slip, wander or leakage."""
    harmonics_hz = frequency_hz * np.arange(1, max(1, int(spectra.top_hz / frequency_hz)) + 1)
    steps_hz = 1.25 * spectra.resolution_hz * 1.6 ** np.arange(14)
    sums = np.concatenate([[0], np.cumsum(spectra.height[row], dtype=np.float64)])
    first, stop = bounds(spectra, harmonics_hz[:, None], steps_hz)
    below = (sums[first[:, :-1]] - sums[first[:, 1:]]) / np.maximum(first[:, :-1] - first[:, 1:], 1)
    above = (sums[stop[:, 1:]] - sums[stop[:, :-1]]) / np.maximum(stop[:, 1:] - stop[:, :-1], 1)
    # A stranger's line lies on one side only, and a skirt on both.
    sunk = (np.minimum(below, above) < 1.6) | (below + above < 5)
    reach_hz = steps_hz[np.where(sunk.any(axis=1), sunk.argmax(axis=1), -1)] + 0.0005 * harmonics_hz
    widest_hz = np.minimum(0.25 * frequency_hz, 30 * spectra.resolution_hz + 0.02 * harmonics_hz)
    return np.minimum(reach_hz, np.maximum(widest_hz, spectra.resolution_hz))


def slip_percent(spectra: Spectra, comb: Comb, reach_hz: np.ndarray) -> float | None:
    """The random part of each period, from the width of the lines; 0 if they are sharp, None if that says nothing.

    Periods that err independently by σ give harmonic k a Lorentzian line of width 2π k² σ² f.
    """
    resolution_hz = spectra.resolution_hz
    reach = np.maximum(np.maximum(reach_hz[: comb.surprise.size], comb.reach_hz), 4 * resolution_hz)
    total = excess(spectra.height[comb.spectrum] - 1, spectra, comb.lines_hz, reach)
    # The noise of a sum must be small against what it would have to show.
    clear = np.flatnonzero(comb.present & (total > 8 * np.sqrt(2 * reach / resolution_hz)))[-3:]
    if not clear.size:
        return None
    places_hz = tops(spectra, comb.spectrum, comb.lines_hz[clear], reach[clear])[1]
    core = excess(spectra.height[comb.spectrum] - 1, spectra, places_hz, resolution_hz)
    outside = float(np.median(1 - core / total[clear]))
    per_cell = resolution_hz / (2 * np.pi * float(np.median(clear + 1)) ** 2 * comb.frequency_hz)
    if outside < 0.25:
        return 0.0 if 100 * np.sqrt(2 * per_cell) < 0.6 else None
    return 100 * float(np.sqrt(per_cell * 2.5 * np.tan(np.pi / 2 * min(outside, 0.9))))


class Residue:
    """A copy of the spectra from which the lines of measured sources are removed, so that none counts twice."""

    def __init__(self, spectra: Spectra) -> None:
        self._whole = spectra
        self.spectra = replace(spectra, height=spectra.height.copy())
        self._touched = np.zeros(len(spectra.height), bool)

    def remove(self, frequency_hz: float, reach_hz: np.ndarray, spacings_hz: tuple[float, ...] = ()) -> None:
        """Remove the harmonics, which spread by `reach_hz` (harmonics,), and their sidebands at each spacing."""
        harmonics_hz = frequency_hz * np.arange(1, reach_hz.size + 1)
        heights = peaks(self._whole, harmonics_hz, reach_hz)
        heights[heights < limits.CLEAR_LINE] = 0
        # A harmonic that towers over those beside it belongs to something faster, and keeps its excess.
        beside = np.pad(heights, ((0, 0), (3, 3)))
        most = limits.UNEVEN * np.max(
            [beside[:, shift : shift + reach_hz.size] for shift in (0, 1, 2, 4, 5, 6)], axis=0
        )
        most[:, :2] = np.where(heights[:, :2] > 0, np.inf, most[:, :2])
        self._lower(harmonics_hz, reach_hz, most)
        # The second tallest: in another band one harmonic may be a stranger's.
        tallest = np.sort(heights[:, :8], axis=1)[:, -2:][:, :1]
        for spacing_hz in spacings_hz:
            sides = np.arange(1, min(12, int(2 * frequency_hz / spacing_hz)) + 1)[:, None]
            lines_hz = np.abs(harmonics_hz[:_FLANKED] + np.stack([-sides, sides]) * spacing_hz).ravel()
            reach = np.minimum(reach_hz[:_FLANKED] + sides * self._whole.step_hz / 2, 0.4 * spacing_hz)
            # Sidebands come in pairs; and the load zone's Fourier series falls at least as 1/n.
            falling, reach = np.tile(np.repeat(16 / sides**2, reach.shape[1]), 2).astype("f"), np.tile(reach.ravel(), 2)
            mirrored = np.roll(peaks(self._whole, lines_hz, reach), lines_hz.size // 2, axis=1)
            self._lower(lines_hz, reach, np.minimum(limits.UNEVEN * mirrored + tallest / 50, tallest * falling))

    def touched(self) -> np.ndarray:
        """The spectra that have changed since this was last asked."""
        rows, self._touched[:] = np.flatnonzero(self._touched), False
        return rows

    def _lower(self, lines_hz: np.ndarray, reach_hz: np.ndarray, most: np.ndarray) -> None:
        """Lower each line by up to `most` (spectra, lines), but not under the floor."""
        bins, owners = bins_of(self.spectra, lines_hz, reach_hz)
        # Where lines overlap, the last assignment holds, so the largest amounts go last.
        order = np.argsort(most.max(axis=0)[owners], kind="stable")
        bins, owners = bins[order], owners[order]
        for row in np.flatnonzero(most.any(axis=1)):
            heights = self.spectra.height[row].take(bins)
            self.spectra.height[row, bins] = np.maximum(heights - most[row].take(owners), np.minimum(heights, 1))
            self._touched[row] = True
