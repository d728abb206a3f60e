"""The one comparison of a series with its baselines: one for each speed and each life. Start at `compare`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from vibgui.analysis.baseline.exceedances import PERSISTENCE, Exceedances, of_folds, of_records
from vibgui.analysis.baseline.learning import LEAST_BASELINE, learn_and_compare, rows_to_learn_from
from vibgui.analysis.baseline.model import BaselineInUse, Measurement, Series
from vibgui.analysis.change.baseline import Baseline
from vibgui.analysis.change.bins import Bins, PowerTable, median_of
from vibgui.analysis.change.changes import difference
from vibgui.analysis.change.model import Difference
from vibgui.analysis.change.naming import ChangeEvidence
from vibgui.analysis.results.condition import RAISED
from vibgui.analysis.results.result import Remedy
from vibgui.analysis.state.speeds import is_same_speed
from vibgui.analysis.state.standstill import MIDDLE_HZ, stands
from vibgui.inputs.parameters import Parameters
from vibgui.support.progress import Progress

# A machine that runs is never this much quieter all over than it was.
_SILENT_DB = -15.0
_MAY_BE_LOAD = (
    "The rise may be only a higher load, which raises the noise and the lines of teeth and blades. References or "
    "baseline records at that load would settle it."
)


@dataclass(frozen=True, eq=False)
class State:
    """The rows of one life at one speed, beside their baseline."""

    shaft_hz: float
    rows: np.ndarray  # their indices in the series
    table: PowerTable
    exceedances: Exceedances | None  # None where there is nothing to compare with
    baseline: BaselineInUse | None  # None while it has none of its own; its `records` index the series

    @property
    def is_compared(self) -> bool:
        """At its newest row."""
        return self.exceedances is not None and bool(self.exceedances.known[-1])

    @property
    def is_raised(self) -> bool:
        return self.is_compared and self.exceedances is not None and bool(self.exceedances.watch[-1])


@dataclass(frozen=True, eq=False)
class Comparison:
    conditions: np.ndarray  # (rows,) the change's "good", "watch" or "alarm"; None without a baseline
    baselines: tuple[BaselineInUse, ...]  # since the last repair
    deciding: State | None  # that which gives the answer now
    not_compared: str = ""  # why there is none
    remedies: tuple[Remedy, ...] = ()


def compare(
    series: Series, references: Sequence[Measurement], parameters: Parameters, progress: Progress
) -> Comparison:
    """`references` come from `usable_references`. A speed without references or marked rows learns its baseline."""
    spectra = [each for row in (*series.rows, *(reference.spectra for reference in references)) for each in row if each]
    bins, conditions = Bins.shared_by(spectra, series.lines), np.full(len(series.rows), None)
    if bins.bands_hz.size < 3:
        return Comparison(conditions, (), None, "There is too little of the spectrum to compare.")
    table = bins.table(series.rows).without(series.spoiled)
    comparer = _Comparer(series, references, parameters, bins, table, conditions)
    for life in series.lives:
        progress.check()
        states = comparer.states_in(life)
    baselines = tuple(state.baseline for state in states if state.baseline)
    deciding, reason, remedies = _deciding(states, series, references)
    return Comparison(conditions, baselines, deciding, reason, remedies)


def changes_in(
    state: State, series: Series, evidence: ChangeEvidence, channels: Sequence[str], progress: Progress
) -> tuple[Difference, tuple[Remedy, ...]]:
    """What has risen now, with a row for each of the state's; and what the user should know of it."""
    found = state.exceedances
    assert found is not None
    now = np.arange(state.rows.size)
    if not series.are_folds:  # the last few records together; or the newest alone, if it has suddenly reached the alarm
        sudden = found.alarm[-1] and not found.alarm[-PERSISTENCE:].all()
        now = now[-1 if sudden else -PERSISTENCE :]
    changes = difference(state.table, now, found.rise_db, found.baseline, evidence, tuple(channels), progress)
    changes = replace(changes, references=state.baseline.references if state.baseline else ())
    return changes, (Remedy(_MAY_BE_LOAD, blocks=False),) if changes.may_be_load else ()


@dataclass(frozen=True, eq=False)
class _Comparer:
    series: Series
    references: Sequence[Measurement]
    parameters: Parameters
    bins: Bins
    table: PowerTable  # of the whole series
    conditions: np.ndarray  # filled in as the states are compared

    def states_in(self, life: slice) -> list[State]:
        """Those with a given baseline come first, so that the others can be held against it while they learn."""
        speeds_hz = self.series.speeds_hz[life]
        states: list[State] = []
        for shaft_hz in sorted(dict.fromkeys(speeds_hz.tolist()), key=lambda hz: self._given(hz) is None):
            rows = life.start + np.flatnonzero(speeds_hz == shaft_hz)
            state = self._beside_given(shaft_hz, rows) or self._beside_learned(shaft_hz, rows, states, life)
            if state.exceedances is not None:
                self.conditions[rows] = state.exceedances.conditions
            states.append(state)
        if len(states) > 1:  # what was raised stays so while another speed has nothing to compare with
            own, last = self.conditions[life], _last_known(self.conditions[life])
            own[np.isin(last, RAISED)] = last[np.isin(last, RAISED)]
        return states

    def _given(self, shaft_hz: float) -> BaselineInUse | None:
        names = tuple(each.name for each in self.references if is_same_speed(each.shaft_hz, shaft_hz))
        marked = np.flatnonzero(self.series.marked & (self.series.speeds_hz == shaft_hz))
        if not names and marked.size < PERSISTENCE:
            return None
        return BaselineInUse(shaft_hz or None, "marked" if marked.size else "references", tuple(marked.tolist()), names)

    def _beside_given(self, shaft_hz: float, rows: np.ndarray) -> State | None:
        given = self._given(shaft_hz)
        if given is None:
            return None
        table, bins = self._table_and_bins(rows)
        marked = np.array(given.records, int)
        sound = [self.table[marked].without(self.series.troubled[marked])]
        sound += [bins.table([each.spectra]) for each in self.references if is_same_speed(each.shaft_hz, shaft_hz)]
        seconds = table.seconds.sum() if self.series.are_folds else np.median(table.seconds)
        baseline = Baseline.of(PowerTable.joined(sound), bins, float(seconds), self.parameters)
        if self.references and not bins.shaft_hz:
            baseline = baseline.for_moving_tones(self.references[0].spectra)
        return State(shaft_hz, rows, table, (of_folds if self.series.are_folds else of_records)(table, baseline), given)

    def _beside_learned(self, shaft_hz: float, rows: np.ndarray, others: list[State], life: slice) -> State:
        """It learns from no row that a fault, a change at another speed, or that speed's baseline, puts in doubt."""
        table, bins = self._table_and_bins(rows)
        doubtful, meanwhile = (self.series.troubled | self.series.spoiled)[rows].all(axis=1), None
        if lent := _nearest_baseline(shaft_hz, rows[0], others):
            meanwhile = of_records(table, lent.at_speed(bins))
            meanwhile = replace(meanwhile, known=meanwhile.watch)  # its limits are too wide to call anything good
            doubtful |= meanwhile.watch | np.isin(_last_known(self.conditions[life])[rows - life.start], RAISED)
        among = rows_to_learn_from(doubtful, self.series.faulty[rows])
        learned = learn_and_compare(table, self.series.troubled[rows], among, bins, self.parameters)
        if learned is None:
            return State(shaft_hz, rows, table, meanwhile, None)
        found, own_rows = learned
        baseline = BaselineInUse(shaft_hz or None, "learned", tuple(rows[own_rows].tolist()))
        return State(shaft_hz, rows, table, found.preceded_by(meanwhile) if meanwhile else found, baseline)

    def _table_and_bins(self, rows: np.ndarray) -> tuple[PowerTable, Bins]:
        in_a_row = rows[-1] - rows[0] + 1 == rows.size  # a slice is no copy
        table = self.table[slice(rows[0], rows[-1] + 1) if in_a_row else rows]
        return table, replace(self.bins, shaft_hz=float(np.median(table.shaft_hz)))


def _last_known(conditions: np.ndarray) -> np.ndarray:
    """Each row's condition, or else that of the last row before it that has one."""
    known = np.array([each is not None for each in conditions])
    return conditions[np.maximum.accumulate(np.where(known, np.arange(known.size), 0))]


def _nearest_baseline(shaft_hz: float, row: int, states: list[State]) -> Baseline | None:
    """That of the nearest speed among those that were given, or were begun before that row."""
    lenders = {
        abs(np.log(state.shaft_hz / shaft_hz)): state.exceedances.baseline
        for state in states
        if state.baseline and state.exceedances and shaft_hz and state.exceedances.baseline.shaft_hz and state.shaft_hz
        if state.baseline.origin != "learned" or state.baseline.records[0] < row
    }
    return lenders[min(lenders)] if lenders else None


def _deciding(
    states: list[State], series: Series, references: Sequence[Measurement]
) -> tuple[State | None, str, tuple[Remedy, ...]]:
    """The state that gives the answer now, or why there is none; and what the user must know of either."""
    *earlier, newest = sorted(states, key=lambda state: state.rows[-1])
    if newest.is_compared and _is_silent(newest, series, references):
        reason = (
            f"The {'recording is' if series.are_folds else 'newest records are'} far quieter all over than the "
            "baseline. The machine may stand, the sensor be unpowered or loose, or the calibration have changed."
        )
        return None, reason, (Remedy(reason),)
    if newest.is_compared and newest.baseline:
        return newest, "", ()
    if newest.baseline or series.spoiled[-1].all():
        return None, "A trouble of the measurement, now or in the baseline, leaves no sensor to compare.", ()
    last = newest if newest.is_compared else next((each for each in reversed(earlier) if each.is_compared), None)
    is_raised = last is not None and last.is_raised
    if series.faulty[-1] and not is_raised:
        reason = "There is no baseline at this speed, and none is learned while a fault lasts. It takes a reference."
        return None, reason, (Remedy(reason, blocks=False),)
    if not earlier:
        return None, f"A baseline needs more than {LEAST_BASELINE} records of the running machine, or references.", ()
    lacks = f"The speed of {60 * newest.shaft_hz:.0f} rpm has no baseline of its own yet"
    if last is None or not is_raised:
        reason = f"{lacks}, so a small change goes unseen. It is learned from {LEAST_BASELINE} records at that speed."
        return None, reason, (Remedy(reason, blocks=False),)
    basis = "another speed's, with wider limits" if last is newest else f"the records at {60 * last.shaft_hz:.0f} rpm"
    text = (
        f"{lacks}, and learns none while a change lasts. The change is taken from {basis}. If the machine is sound, "
        "records at this speed can serve as its baseline."
    )
    return last, "", (Remedy(text, blocks=False),)


def _is_silent(state: State, series: Series, references: Sequence[Measurement]) -> bool:
    """Whether the machine stands beside its references, or is far quieter at every sensor with nothing risen."""
    found = state.exceedances
    assert found is not None
    own = [each.spectra for each in references if is_same_speed(each.shaft_hz, state.shaft_hz)]
    if own and all(stands(series.rows[state.rows[-1]], each, series.lines) for each in own):
        return True
    bands_hz = found.baseline.bins.bands_hz
    bands_db = found.rise_db[:, : bands_hz.size]
    # A recorder's own noise may fill the lowest and the highest bands, whether the machine runs or not.
    middle = (bands_hz >= MIDDLE_HZ[0]) & (bands_hz <= MIDDLE_HZ[1])
    typical_db = np.fmin(median_of(bands_db.T), median_of(np.where(middle, bands_db, np.nan).T))
    known_db = typical_db[~np.isnan(typical_db)]
    return bool(known_db.size and known_db.max() < _SILENT_DB and not found.watch[-1])
