"""How unlikely a row of harmonics is in noise. "Surprise" is -ln of such a chance."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from vibgui.dsp.cyclic import PADDING, Spectra, floor_cells

HARMONICS = 8
# A blind search goes as high as three harmonics fit.
BLIND_HARMONICS = 3.1
# Wander widens the k-th harmonic as k and slip as k², so windows grow as k^1.5. Each of these widths, as a share of
# the third harmonic's frequency, is tried.
WIDTHS = (0.0002, 0.001, 0.003, 0.01)
# Inside a wide window no bin counts for more than this, so that one stray line cannot pass for a wide one.
_WIDE_CELLS, _WIDE_LIMIT = 6, 8.0
# A line this surprising (a chance of 1 in 150) is listed as found.
PRESENT = 5.0
# Impacts leave more than two harmonics: the rest must together be this surprising (a chance of 1 in 22,000).
BEYOND_TWO = 10.0
_SHORTLIST = 200
_MOST_DIVISOR = 12
# Neighbouring harmonics of a short pulse do not differ by this factor in power, up and down again.
_TOWERING = 10.0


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
        """The merit of the first harmonics alone: otherwise a slow comb wins just because more of its lines fit."""
        return float(_merit(self.surprise[:3]))

    @property
    def lines_hz(self) -> np.ndarray:
        return self.frequency_hz * np.arange(1, self.surprise.size + 1)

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
    return total - special.logsumexp(terms * np.log(total[..., None]) - special.gammaln(terms + 1), axis=-1)


class CombSearch:
    """Finds combs in a set of spectra."""

    def __init__(self, spectra: Spectra) -> None:
        self.spectra = spectra
        self._sums = np.zeros((len(spectra.height), 2, spectra.height.shape[1] + 1))
        for sums, height in zip(self._sums, spectra.height, strict=True):
            sums[0, 1:], sums[1, 1:] = height, np.minimum(height, _WIDE_LIMIT)
            np.cumsum(sums, axis=1, out=sums)

    def _windows(self, frequency_hz: np.ndarray, width: np.ndarray | float, rows: slice) -> tuple[np.ndarray, ...]:
        """The mean height (spectra, ...) of lines at `frequency_hz` (...), their cells, and their floors' cells."""
        position = frequency_hz / self.spectra.step_hz
        bins = np.maximum(1, np.rint(width * position)).astype(np.int64)
        first = np.clip(np.rint(position - (bins - 1) / 2).astype(np.int64), 0, self._sums.shape[-1] - 1 - bins)
        cells = np.maximum(1.0, bins / PADDING)
        wide = (cells >= _WIDE_CELLS).astype(np.int64)
        mean = (self._sums[rows, wide, first + bins] - self._sums[rows, wide, first]) / bins
        return mean.astype(np.float32), cells, floor_cells(position / PADDING)

    def best(self, low_hz: float, high_hz: float, harmonics: int = HARMONICS, row: int | None = None) -> Comb | None:
        """The most convincing comb with its fundamental in that range; None if two harmonics don't fit."""
        orders = np.arange(1, min(harmonics, int(self.spectra.top_hz / (high_hz * (1 + WIDTHS[-1])))) + 1)
        if orders.size < 2:
            return None
        rows = slice(None) if row is None else slice(row, row + 1)
        combs: list[Comb] = []
        trials = 0.0
        for width in WIDTHS:
            if combs and width * low_hz * orders[-1] < 1.5 * self.spectra.step_hz:
                continue  # no wider than one bin, so already tried
            pitch_hz = max(self.spectra.step_hz / orders[-1], width * low_hz / 2)
            grid = np.linspace(low_hz, high_hz, int((high_hz - low_hz) / pitch_hz) + 2)
            means, cells, reference = self._windows(grid[:, None] * orders, width * np.sqrt(orders / 3), rows)
            trials += means.shape[0] * grid.size / 2
            # The exact tail is dear, so it is taken only of the combs that a rough measure puts in front.
            rough = np.sqrt(np.maximum(means - 1, 0) * np.sqrt(cells).astype(np.float32) + 3).sum(axis=-1).ravel()
            front = np.argpartition(-rough, min(_SHORTLIST, rough.size - 1))[:_SHORTLIST]
            spectrum, index = np.unravel_index(front, means.shape[:2])
            found = surprise(means[spectrum, index], cells[index], reference[index])
            top = int(_merit(found).argmax())
            at = int(spectrum[top]) if row is None else row
            combs.append(Comb(at, float(grid[index[top]]), width, found[top], 0.0))
        return replace(max(combs, key=lambda comb: (comb.beyond_two >= BEYOND_TWO, comb.merit)), trials=trials)

    def best_anywhere(self, low_hz: float, row: int) -> Comb | None:
        """The most convincing comb through any of the highest peaks, taken back to its fundamental."""
        spectra = self.spectra
        heights = np.convolve(spectra.height[row], [0.25, 0.5, 0.25], "same")
        heights[: int(low_hz / spectra.step_hz)] = 0
        heights[int(spectra.top_hz / BLIND_HARMONICS / spectra.step_hz) :] = 0
        combs = []
        for _ in range(6):
            peak = int(heights.argmax())
            if heights[peak] < 6:
                break
            reach = max(PADDING, int(0.004 * peak))
            heights[max(0, peak - 2 * reach) : peak + 2 * reach + 1] = 0
            combs.append(self.best((peak - reach) * spectra.step_hz, (peak + reach) * spectra.step_hz, row=row))
        found = [comb for comb in combs if comb is not None]
        if not found:
            return None
        comb = max(found, key=lambda comb: (comb.beyond_two >= BEYOND_TWO, comb.lead))
        base_hz = comb.frequency_hz / self.divisor(comb, 2, int(comb.frequency_hz / low_hz))
        if base_hz < comb.frequency_hz:
            comb = self.best(base_hz * 0.9995, base_hz * 1.0005, row=row) or comb
        # Any frequency could have come first, in any of the spectra.
        return replace(comb, trials=spectra.height.size / PADDING * HARMONICS / 3)

    def divisor(self, comb: Comb, lowest: int, highest: int = _MOST_DIVISOR) -> int:
        """The largest n for which the comb is only every n-th line of a slower one; 1 if there is none.

        Slower impacts would make the lines between about as high, or the first higher. Lower ones
        are sidebands, or unequal impacts.
        """
        row = slice(comb.spectrum, comb.spectrum + 1)
        own = np.median(self._windows(comb.lines_hz[:2], comb.width, row)[0]) - 1
        for divisor in range(min(highest, _MOST_DIVISOR), lowest - 1, -1):
            between = np.array([order for order in range(1, 2 * divisor) if math.gcd(order, divisor) == 1])
            means, *sizes = self._windows(between * comb.frequency_hz / divisor, comb.width, row)
            high = (means[0] - 1 > own / 4) | (means[0, 0] - 1 > own)
            if np.mean(high & (surprise(means, *sizes)[0] >= PRESENT)) > 0.7:
                return divisor
        return 1

    def is_undertone(self, comb: Comb) -> bool:
        """Whether every n-th line towers over those beside it: then the impacts repeat n times as fast."""
        means = self._windows(comb.lines_hz, comb.width, slice(comb.spectrum, comb.spectrum + 1))[0][0]
        for step in range(2, means.size // 2 + 1):
            first, second = means[step - 1], means[2 * step - 1]
            below, above = means[: step - 1].max(), means[step : 2 * step - 1].max()
            if first > _TOWERING * max(below, above) and second > _TOWERING * above:
                return True
        return False
