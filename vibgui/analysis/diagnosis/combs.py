"""How unlikely a row of harmonics is in noise. "Surprise" is -ln of such a chance."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from vibgui.analysis.diagnosis import limits
from vibgui.dsp.cyclic import PADDING, Spectra, floor_cells

HARMONICS = 8
# Wander widens the k-th harmonic as k and slip as k², so windows grow as k^1.5. Each of these widths, as a share of
# the third harmonic's frequency, is tried.
WIDTHS = (0.0002, 0.001, 0.003, 0.01)
# Inside a wide window no bin counts for more than this, so that one stray line cannot pass for a wide one.
_WIDE_CELLS, _WIDE_LIMIT = 6, 8.0
_SHORTLIST = 100


@dataclass(frozen=True, eq=False)
class Comb:
    """The harmonics of one frequency in one spectrum."""

    spectrum: int
    frequency_hz: float
    width: float
    surprise: np.ndarray  # (harmonics,)
    trials: float  # independent combs that were tried to find this one

    @property
    def total(self) -> float:
        """The surprise of all harmonics together."""
        return float(joint(self.surprise))

    @property
    def merit(self) -> float:
        return float(_merit(self.surprise))

    @property
    def lead(self) -> float:
        """A merit in which the first harmonics count double: a slow comb must not win just because more lines fit."""
        return float(_merit(self.surprise[:3])) + self.merit

    @property
    def lines_hz(self) -> np.ndarray:
        return self.frequency_hz * np.arange(1, self.surprise.size + 1)

    @property
    def reach_hz(self) -> np.ndarray:
        """The width of the window in which each harmonic was rated."""
        return self.width * np.sqrt(np.arange(1, self.surprise.size + 1) / 3) * self.lines_hz

    @property
    def present(self) -> np.ndarray:
        """Which harmonics show; the clearest always does."""
        return self.surprise >= min(limits.PRESENT, self.surprise.max())

    @property
    def beyond_two(self) -> float:
        """The surprise of what is left without the two strongest lines (without one, where only two fit)."""
        return float(joint(np.sort(self.surprise)[: max(1, self.surprise.size - 2)]))


def surprise(mean: np.ndarray, cells: np.ndarray, reference_cells: np.ndarray) -> np.ndarray:
    """Of a mean height over `cells` exponential cells, whose floor is the median of `reference_cells` others.

    The ratio has an F distribution; this is the signed-root form of its tail, which does not underflow.
    """
    reference = reference_cells * np.log(2) ** 2  # a median is worth this many averaged cells
    mean = np.maximum(mean, 1e-6, dtype=np.float64)
    deviance = (cells + reference) * np.log((cells * mean + reference) / (cells + reference)) - cells * np.log(mean)
    z = np.sign(mean - 1) * np.sqrt(2 * np.maximum(deviance, 0)) + 0.25 / np.sqrt(cells)
    return -special.log_ndtr(-z)


def _merit(surprises: np.ndarray) -> np.ndarray:
    """Ranks combs. The root prefers many good lines to one huge one, which may be a stranger's; noise scores 0."""
    return (np.sqrt(surprises + 10) - np.sqrt(11)).sum(axis=-1)


def joint(surprises: np.ndarray) -> np.ndarray:
    """Fisher's combination over the last axis: the sum of n surprises has a gamma distribution."""
    count = surprises.shape[-1]
    total = np.maximum(surprises.sum(axis=-1, dtype=np.float64), 1e-9)
    terms = np.arange(count)
    return total - np.logaddexp.reduce(terms * np.log(total[..., None]) - special.gammaln(terms + 1), axis=-1)


class CombSearch:
    """Finds combs in a set of spectra, which must not change meanwhile."""

    def __init__(self, spectra: Spectra) -> None:
        self.spectra = spectra
        self._sums = np.empty((len(spectra.height), 2, spectra.height.shape[1] + 1))
        self._summed: set[int] = set()

    def windows(self, frequency_hz: np.ndarray, width: np.ndarray | float, row: int | None) -> tuple[np.ndarray, ...]:
        """The mean height (spectra, ...) of lines at `frequency_hz` (...), their cells, and their floors' cells."""
        for each in {*range(len(self._sums))} - self._summed if row is None else {row} - self._summed:
            sums, height = self._sums[each], self.spectra.height[each]
            sums[:, 0], sums[0, 1:], sums[1, 1:] = 0, height, np.minimum(height, _WIDE_LIMIT)
            np.cumsum(sums, axis=1, out=sums)
            self._summed.add(each)
        rows = slice(None) if row is None else slice(row, row + 1)
        position = frequency_hz / self.spectra.step_hz
        bins = np.maximum(1, np.rint(width * position)).astype(np.int64)
        first = np.clip(np.rint(position - (bins - 1) / 2).astype(np.int64), 0, self._sums.shape[-1] - 1 - bins)
        cells = np.maximum(1.0, bins / PADDING)
        wide = (cells >= _WIDE_CELLS).astype(np.int64)
        mean = (self._sums[rows, wide, first + bins] - self._sums[rows, wide, first]) / bins
        return mean.astype(np.float32), cells, floor_cells(position / PADDING)

    def best(self, low_hz: float, high_hz: float, row: int | None = None) -> Comb | None:
        """The most convincing comb with its fundamental in that range; None if two harmonics don't fit."""
        orders = np.arange(1, min(HARMONICS, int(self.spectra.top_hz / (high_hz * (1 + WIDTHS[-1])))) + 1)
        if orders.size < 2:
            return None
        places, parts, trials = list[np.ndarray](), [], 0.0
        for width in WIDTHS:
            if places and width * low_hz * orders[-1] < 1.5 * self.spectra.step_hz:
                continue  # no wider than one bin, so already tried
            pitch_hz = max(self.spectra.step_hz / orders[-1], width * low_hz / 2)
            grid = np.linspace(low_hz, high_hz, int((high_hz - low_hz) / pitch_hz) + 2)
            means, cells, reference = self.windows(grid[:, None] * orders, width * np.sqrt(orders / 3), row)
            trials += means.shape[0] * grid.size / 2
            # The exact tail is dear, so it is taken only of the combs that a rough measure puts in front.
            rough = np.sqrt(np.maximum(means - 1, 0) * np.sqrt(cells).astype(np.float32) + 3).sum(axis=-1).ravel()
            front = np.argpartition(-rough, min(_SHORTLIST, rough.size - 1))[:_SHORTLIST]
            spectrum, index = np.unravel_index(front, means.shape[:2])
            places.append(np.stack([spectrum, grid[index], np.full(index.size, width)], axis=1))
            parts.append((means[spectrum, index], cells[index], reference[index]))
        found = surprise(*(np.concatenate(each) for each in zip(*parts, strict=True)))
        top = int(_merit(found).argmax())
        at, frequency_hz, width = np.concatenate(places)[top].tolist()
        return Comb(int(at) if row is None else row, frequency_hz, width, found[top], trials)

    def near(self, frequency_hz: float, share: float, row: int) -> Comb | None:
        """The best comb within that share, or one bin, of a frequency."""
        reach_hz = min(max(share * frequency_hz, self.spectra.step_hz), 0.1 * frequency_hz)
        return self.best(frequency_hz - reach_hz, frequency_hz + reach_hz, row)
