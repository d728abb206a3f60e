"""A run and its references as the comparison takes them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from vibgui.analysis.baseline.comparability import refusal, usable_references
from vibgui.analysis.baseline.comparison import Comparison, compare
from vibgui.analysis.baseline.model import Measurement, Series
from vibgui.analysis.change.bins import SensorSpectra
from vibgui.analysis.check.trouble import can_compare
from vibgui.analysis.history.condition.timeline import since_onsets
from vibgui.analysis.history.model import Event, History, RecordFeatures
from vibgui.analysis.history.records.alignment import shared_top_hz
from vibgui.analysis.history.records.assembly import Run
from vibgui.analysis.results.result import Remedy
from vibgui.support.progress import Progress


class RunComparison(NamedTuple):
    records: np.ndarray  # the index in the run of each row of `series`
    series: Series
    found: Comparison

    def conditions(self, count: int) -> np.ndarray:
        """The change's answer for each of all `count` records; None where there is none."""
        conditions = np.full(count, None)
        conditions[self.records] = self.found.conditions
        return conditions


def compare_run(history: History, run: Run, progress: Progress) -> RunComparison:
    """Compares each record in which the machine runs."""
    records = np.flatnonzero(run.running)
    first, stop = history.baseline or (0, 0)
    series = Series(
        rows=[_spectra_of(record, run) for record in records.tolist()],
        lines=run.lines,
        speeds_hz=run.states_hz[records],
        spoiled=run.table(lambda sensor: not can_compare(sensor.troubles))[records] == 1,
        troubled=_passing_troubles(run.table(lambda sensor: bool(sensor.troubles))[records] == 1),
        marked=(records >= first) & (records < stop),
        faulty=since_onsets(history)[records],
        lives=split_at_repairs(records, history.events),
    )
    newest_rows = {hz: row for row, hz in enumerate(series.speeds_hz.tolist())}
    states = [Measurement("the run", run.channels, run.units, series.rows[row], hz) for hz, row in newest_rows.items()]
    readable = [_measurement_of(each) for each in history.reference_features if not each.problem]
    references, warnings = usable_references(readable, states, run.lines)
    warnings += [refusal(each.path.name, each.problem) for each in history.reference_features if each.problem]
    found = compare(series, references, history.parameters, progress)
    remedies = (*(Remedy(text, blocks=False) for text in warnings), *found.remedies)
    return RunComparison(records, series, replace(found, remedies=remedies))


def split_at_repairs(records: np.ndarray, events: Sequence[Event]) -> list[slice]:
    """The machine's lives between its repairs, as slices of `records`, which are indices in the run."""
    starts = records.searchsorted([0, *(event.record for event in events if event.resets)]).tolist()
    return [slice(start, stop) for start, stop in pairwise(sorted({*starts, records.size}))]


def _passing_troubles(troubled: np.ndarray) -> np.ndarray:
    """Without the sensors that have one in most records: what is always there, such as hum, cannot be waited out."""
    return troubled & (troubled.mean(axis=0) <= 0.5)


def _spectra_of(record: int, run: Run) -> SensorSpectra:
    """At another sample rate, the levels above what both have are unknown."""
    spectra = [each.band_spectrum if each else None for each in run.sensors[record]]
    top_hz = shared_top_hz(run.features[record].rate_hz, run.rate_hz)
    if top_hz == np.inf:
        return spectra
    return [each and each.scaled(lambda hz: np.where(hz < top_hz, 1, np.nan), run.lines) for each in spectra]


def _measurement_of(record: RecordFeatures) -> Measurement:
    sensors = list(filter(None, record.sensors))
    return Measurement(
        name=record.path.name,
        channels=[each.name for each in sensors],
        units=[each.unit for each in sensors],
        spectra=[each.band_spectrum for each in sensors],
        shaft_hz=record.shaft_hz or next((each.band_spectrum.shaft_hz for each in sensors if each.band_spectrum), None),
        troubled=[bool(each.troubles) for each in sensors],
    )
