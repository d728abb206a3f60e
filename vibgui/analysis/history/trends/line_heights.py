"""The height of a source's lines in each record, and since when it has risen."""

from typing import NamedTuple

import numpy as np

from vibgui.analysis.history.model import BANDS
from vibgui.analysis.history.trends import onset as onsets
from vibgui.analysis.history.trends.candidates import SourceCandidate
from vibgui.analysis.history.trends.spectra import RunSpectra
from vibgui.dsp.lines import bins_of
from vibgui.support.progress import Progress

# A line this high in some band of the baseline says little about what is new.
_BASELINE_LINE = 3.0
# Under this `presence` a source is gone.
GONE = 0.1
# A source's main lines have this share of its strongest line's power.
_MAIN_LINE = 0.1


class LineRise(NamedTuple):
    onset: int | None  # the record's index in the run
    basis: str  # the test behind the onset, in numbers
    factor: float | None  # of the rise
    heights: np.ndarray  # of the lines in each record since the onset; in all, if there is none


def find_rise(
    spectra: RunSpectra, group: list[SourceCandidate], among: np.ndarray, marked: np.ndarray, progress: Progress
) -> LineRise:
    """`among` and `marked` are masks of `spectra.records`: those to search, and the user's baseline."""
    records = spectra.records[among]
    baseline = np.flatnonzero(marked[among]) if marked.any() else None
    series = [_weighted_heights(spectra, member, records, baseline, progress) for member in group[:4]]
    power = spectra.powers[records, group[0].shares.argmax()]
    power = np.where(power > 0, power, np.median(power) or 1.0)
    tested = (onsets.find_onset_with_level(heights, power, noise, baseline) for heights, noise in series)
    rises = [rise for rise in tested if rise]
    heights = series[0][0]
    if not rises:
        return LineRise(None, "", None, heights)
    factor = max(rise.factor for rise in rises)
    # The earliest class gives the onset, unless it has merely drifted while another has really risen.
    first = min((rise for rise in rises if rise.factor >= min(factor, factor**0.5)), key=lambda rise: rise.index)
    return LineRise(int(records[first.index]), first.basis, factor, heights[first.index :])


def _line_bins(candidate: SourceCandidate) -> tuple[np.ndarray, np.ndarray]:
    """The bins of its harmonics and first sidebands in which its class stands over the floor, and the line of each."""
    family = candidate.family
    shifts_hz = [0.0, *(side * each.spacing_hz for each in family.sidebands[:1] for side in (-1, 1))]
    lines_hz = (family.comb.lines_hz[family.own_share > 0.5, None] + shifts_hz).ravel()
    reach_hz = np.repeat(family.gathered_hz[family.own_share > 0.5], len(shifts_hz))
    if not lines_hz.size:
        lines_hz, reach_hz = family.comb.lines_hz, family.gathered_hz
    bins, owners = bins_of(candidate.mean, lines_hz, reach_hz)
    order = np.argsort(bins, kind="stable")
    return bins[order], owners[order]


def _weighted_heights(
    spectra: RunSpectra,
    candidate: SourceCandidate,
    records: np.ndarray,
    baseline: np.ndarray | None,
    progress: Progress,
) -> tuple[np.ndarray, float]:
    """The height of a class's lines in each record, weighted as the class is, and the spread that noise gives it."""
    bins, owners = _line_bins(candidate)
    early = records[: max(onsets.LEAST_BASELINE, len(records) // 10)] if baseline is None else records[baseline]
    before = np.mean([spectra.heights(record, bins)[:, :BANDS] for record in early[:: len(early) // 40 + 1]], axis=0)
    by_bin = np.maximum(candidate.mean.height[0, bins] - 1, 1e-3)
    # Each line counts about alike, so that a fault shows in its higher harmonics even if the baseline has its first.
    by_bin /= np.sqrt(np.bincount(owners, by_bin))[owners]
    tallest = before[candidate.w.max(axis=1) > 0.3].max(axis=(0, 1))
    new = ~np.isin(owners, owners[tallest > _BASELINE_LINE + 6 / np.sqrt(len(early))])
    if np.unique(owners[new]).size >= 2 and by_bin[new].sum() > 0.2 * by_bin.sum():
        by_bin *= new
    weights = candidate.w[:, :, None] ** 2 * by_bin / np.maximum(before, 1)
    weights /= weights.sum()
    values = np.empty(len(records))
    for index, record in enumerate(records):
        progress.check()
        values[index] = np.vdot(weights, spectra.heights(record, bins)[:, :BANDS])
    return values, float(np.sqrt(np.sum(weights**2)))


def is_gone(spectra: RunSpectra, candidate: SourceCandidate, records: np.ndarray) -> bool:
    """Whether its lines in these `records` have sunk to a tenth of what they were."""
    return bool(np.median(presence(spectra, candidate, records[:: len(records) // 40 + 1])) < GONE)


def presence(spectra: RunSpectra, candidate: SourceCandidate, records: np.ndarray) -> np.ndarray:
    """How far most of its lines stand over the floor in each of `records`, as a share of that in its clearest ones."""
    clearest = np.median(_main_lines(spectra, candidate, candidate.clearest) - 1, axis=0)
    return _most_lines((_main_lines(spectra, candidate, records) - 1) / np.maximum(clearest, 1e-30))


def lasting_height(spectra: RunSpectra, candidate: SourceCandidate, records: np.ndarray) -> float:
    """How many times the floor most of its lines reach, for a few of these `records` in a row."""
    return float(onsets.running_median(_most_lines(_main_lines(spectra, candidate, records))).max())


def _most_lines(values: np.ndarray) -> np.ndarray:
    """What most of `values` (records, lines) reach. One line alone may be another source's harmonic or sideband."""
    return np.quantile(values, 0.5, axis=1, method="lower")


def _main_lines(spectra: RunSpectra, candidate: SourceCandidate, records: np.ndarray) -> np.ndarray:
    """The heights (records, lines) over the floor, in its class's bands, of the lines that hold most of its power."""
    bins, owners = _line_bins(candidate)
    by_bin = np.maximum(candidate.mean.height[0, bins] - 1, 1e-3)
    powers = np.bincount(owners, by_bin**2)
    in_line = by_bin[:, None] * (owners[:, None] == np.flatnonzero(powers >= _MAIN_LINE * powers.max()))
    by_band = candidate.w / candidate.w.sum()
    heights = [np.tensordot(by_band, spectra.heights(record, bins)[:, :BANDS], 2) for record in records]
    return np.array(heights) @ (in_line / in_line.sum(axis=0))
