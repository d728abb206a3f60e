"""A run's quantities with their limits, for whatever draws them beside each record's condition."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from itertools import groupby
from typing import NamedTuple, TypeVar

import numpy as np

from vibgui.analysis.assessment.model import Criterion, Quantity
from vibgui.analysis.assessment.rules import assess
from vibgui.analysis.baseline.exceedances import persistent
from vibgui.analysis.change.missing import unpack_missing
from vibgui.analysis.change.model import Change, Difference
from vibgui.analysis.check.trouble import QUESTIONS, Kind, is_void
from vibgui.analysis.history.model import History
from vibgui.analysis.history.records.marks import last_repair_of
from vibgui.analysis.results.condition import RAISED
from vibgui.analysis.state.speeds import is_same_speed
from vibgui.inputs.parameters import ISO_LIMITS_MM_S

_T = TypeVar("_T")


@dataclass(frozen=True, eq=False)
class JudgedTrend:
    """One quantity at one sensor. The arrays are (records,), with NaN where there is no value, or no limit held."""

    criterion: Criterion
    values: np.ndarray
    baseline: np.ndarray
    watch: np.ndarray
    alarm: np.ndarray
    conditions: np.ndarray  # "watch" or "alarm" where this quantity alone makes it so, and else "good"
    # A fault's lines fade as it spreads, so all that its sensor has gained may count. These are then its lines alone.
    lines_alone: np.ndarray | None = None


class Spell(NamedTuple):
    """Records in a row that have one condition for one reason."""

    first: int
    stop: int
    condition: str | None  # None where they were left out
    by_another: bool  # the quantity that is drawn does not account for it
    raised_by: Criterion | None  # that other; None if it is a rise that is no longer among the changes
    troubles: frozenset[tuple[Kind, str]]  # those that keep it from being good, each with its channel


class Absence(Enum):
    """Why a quantity has no value in a record."""

    LEFT_OUT = auto()
    TROUBLE = auto()
    EARLIER_LIFE = auto()
    OTHER_SPEED = auto()


class Gap(NamedTuple):
    first: int
    stop: int
    why: Absence


def opening_criterion(history: History) -> Criterion | None:
    """What decided the condition. If nothing has, the level that is nearest to its limit, or whatever there is."""
    if (decided_by := assess(history).decided_by) is not None:
        return decided_by
    if history.difference is not None:
        return nearest_level(history, history.difference)
    return next(iter(criteria_of(history)), None)


def nearest_level(history: History, found: Difference) -> Criterion:
    """The band that is nearest to its limit. A sensor that the headline calls useless goes before that band's own."""
    void = [each.channel for each in history.troubles if is_void([each]) and each.channel in history.channels]
    return Criterion(Quantity.BAND_LEVEL, void[0] if void else found.nearest.channel)


def criteria_of(history: History) -> list[Criterion]:
    """All that can have raised a record's condition."""
    criteria = [Criterion(Quantity.IMPACTS, t.channel, index) for index, t in enumerate(history.sources) if t.finding]
    criteria += [
        Criterion(Quantity.BAND_LEVEL, each.channel, index) for index, each in enumerate(history.changes or ())
    ]
    measured = ~np.isnan(history.by_channel(history.velocities)).all(axis=0)
    return criteria + [Criterion(Quantity.VELOCITY, history.channels[sensor]) for sensor in np.flatnonzero(measured)]


def change_of(history: History, criterion: Criterion) -> Change:
    """That of a band level; without an index, the level that is nearest to its limit."""
    assert history.difference is not None
    return history.difference.nearest if criterion.index is None else history.difference.changes[criterion.index]


def sensor_of(history: History, criterion: Criterion) -> int:
    return history.channels.index(criterion.channel) if criterion.channel else 0


def class_of(history: History, criterion: Criterion) -> int | None:
    """Its place in the palette. A source shares that of the change it names; the others take what is left."""
    if criterion.quantity is not Quantity.IMPACTS or criterion.index is None:
        return criterion.index
    fault, kinds = history.sources[criterion.index].fault, [change.kind for change in history.changes or ()]
    return kinds.index(fault) if fault in kinds else len(kinds) + criterion.index


def judged_trend(history: History, criterion: Criterion) -> JudgedTrend:
    trend_of = {Quantity.IMPACTS: _impacts, Quantity.BAND_LEVEL: _band_level, Quantity.VELOCITY: _velocity}
    return trend_of[criterion.quantity](history, criterion)


def velocity_limits(history: History) -> tuple[float, float]:
    """Where zones C and D begin. Without limits of the user's, where they do in every ISO group."""
    _, zone_c, zone_d = history.parameters.velocity_limits or max(ISO_LIMITS_MM_S.values())
    return zone_c, zone_d


def _velocity(history: History, criterion: Criterion) -> JudgedTrend:
    values = history.by_channel(history.velocities)[:, sensor_of(history, criterion)]
    baseline, watch, alarm = (np.full(values.size, level) for level in (np.nan, *velocity_limits(history)))
    return JudgedTrend(criterion, values, baseline, watch, alarm, _conditions(values, watch, alarm))


def _band_level(history: History, criterion: Criterion) -> JudgedTrend:
    level = change_of(history, criterion).levels[sensor_of(history, criterion)]
    values = level.known_rms
    # Records before a baseline that was learned were held against an earlier one.
    learned = history.baseline_records if history.baseline is None else None
    first = max(learned[0] if learned else 0, int(np.isfinite(values).argmax()))
    baseline = np.where(np.arange(values.size) >= first, level.baseline or np.nan, np.nan)
    if has_several_speeds(history):  # the others have limits of their own
        baseline[np.isnan(values)] = np.nan
    watch, alarm = (baseline * 10 ** (limit_db / 20) for limit_db in (level.watch_db, level.alarm_db))
    return JudgedTrend(criterion, values, baseline, watch, alarm, _conditions(values, watch, alarm))


def _conditions(values: np.ndarray, watch: np.ndarray, alarm: np.ndarray) -> np.ndarray:
    """A rise counts once it has lasted, and at once at the alarm limit."""
    known, lasting = np.isfinite(values), np.full(values.size, np.nan)
    if known.any():
        lasting[known] = persistent(values[known])
    return np.select([np.fmax(values, lasting) >= alarm, lasting >= watch], ["alarm", "watch"], "good")


def _impacts(history: History, criterion: Criterion) -> JudgedTrend:
    """They are judged only at their own sensor, and from their onset."""
    trend, count = history.sources[criterion.index or 0], len(history.records)
    values, limits = unpack_missing(trend.level), trend.limits
    baseline, watch, alarm = np.full((3, count), np.nan)
    conditions = np.full(count, "good", object)
    by_channel = trend.level_by_channel  # None as release 1.2 stored it
    lines = values if by_channel is None else unpack_missing(by_channel[sensor_of(history, criterion)])
    if criterion.channel != trend.channel:
        values = lines if by_channel is not None else np.full(count, np.nan)
    elif limits is not None:
        repairs = (event.record for event in history.events if event.resets and event.record < limits.stop)
        born = max(repairs, default=0) if trend.course != "gone" else 0
        held = slice(born if trend.onset is None else trend.onset, limits.stop)
        baseline[born : limits.stop], watch[held] = limits.baseline or np.nan, limits.watch or np.nan
        if limits.alarm is not None:  # it must be a new source before it can be damage
            alarm[held] = np.where(np.isfinite(values), np.fmax(limits.alarm, watch), np.nan)[held]
        for condition, first in (("watch", limits.watch_from), ("alarm", limits.alarm_from)):
            if first is not None:
                conditions[first : limits.stop] = condition
        # Its size is not all that makes damage: a doubtful name holds it back, and very strong impulses bring it on.
        over = _conditions(values, alarm, np.full(count, np.inf)) == "watch"
        over[-1] |= values[-1] >= alarm[-1]
        if over.any() != (limits.alarm_from is not None):
            alarm[:] = np.nan
    return JudgedTrend(criterion, values, baseline, watch, alarm, conditions, lines if (values > lines).any() else None)


def spells_of(history: History, drawn: JudgedTrend | None) -> list[Spell]:
    """Each record's condition, and what raised it where the quantity that is `drawn` did not."""
    others = [judged_trend(history, criterion) for criterion in criteria_of(history)]
    # Release 1.3 did not keep what its impacts had raised.
    can_tell = drawn is not None and all(trend.limits for trend in history.sources if trend.finding)

    def reason(record: int, condition: str | None) -> tuple[str | None, bool, Criterion | None, frozenset]:
        if condition not in RAISED:
            return condition, False, None, frozenset() if condition == "good" else _troubles(history, record)
        if not can_tell or (drawn and drawn.conditions[record] == condition):
            return condition, False, None, frozenset()
        raised_by = next((each.criterion for each in others if each.conditions[record] == condition), None)
        return condition, True, raised_by, frozenset()

    reasons = (reason(*each) for each in enumerate(history.conditions))
    return [Spell(first, stop, *shared) for first, stop, shared in _in_a_row(reasons)]


def _troubles(history: History, record: int) -> frozenset[tuple[Kind, str]]:
    own = history.records[record].troubles
    return frozenset((each.kind, each.channel) for each in own if len(each.leaves) < len(QUESTIONS))


def first_shown(history: History, criterion: Criterion | None) -> int:
    """The record at which its plot begins. Nothing from before a repair sizes a fault or a rise after it."""
    if criterion is None or criterion.quantity is Quantity.VELOCITY:
        return 0
    has_gone = criterion.quantity is Quantity.IMPACTS and history.sources[criterion.index or 0].course == "gone"
    return 0 if has_gone else min(last_repair_of(history.events), len(history.records) - 1)


def gaps_of(history: History, trend: JudgedTrend) -> list[Gap]:
    """Where it has no value for a known reason. A band's level is that of one life at one speed."""
    criterion, repaired = trend.criterion, last_repair_of(history.events)

    def why(index: int) -> Absence | None:
        record, in_a_band = history.records[index], criterion.quantity is Quantity.BAND_LEVEL
        if np.isfinite(trend.values[index]):
            return None
        if in_a_band and index < repaired:
            return Absence.EARLIER_LIFE
        if any(each.channel == criterion.channel for each in record.troubles):
            return Absence.TROUBLE
        if record.left_out:
            return Absence.LEFT_OUT
        return Absence.OTHER_SPEED if in_a_band and has_several_speeds(history) else None

    reasons = _in_a_row(map(why, range(len(history.records))))
    return [Gap(first, stop, absence) for first, stop, absence in reasons if absence is not None]


def has_several_speeds(history: History) -> bool:
    speeds_hz = [record.shaft_hz for record in history.records if record.shaft_hz and not record.left_out]
    return len(history.baselines) > 1 or (bool(speeds_hz) and not is_same_speed(min(speeds_hz), max(speeds_hz)))


def _in_a_row(values: Iterable[_T]) -> Iterator[tuple[int, int, _T]]:
    """Each stretch of equal values: its first index, the one after its last, and the value."""
    first = 0
    for value, equal in groupby(values):
        stop = first + len(list(equal))
        yield first, stop, value
        first = stop
