"""What a run's sources mean for its condition, now and at each earlier record."""

from bisect import bisect_right
from dataclasses import replace

import numpy as np

from vibgui.analysis.baseline.exceedances import PERSISTENCE, persistent
from vibgui.analysis.change.bins import median_of
from vibgui.analysis.change.missing import MISSING, pack_missing, unpack_missing
from vibgui.analysis.diagnosis import limits
from vibgui.analysis.diagnosis.finding import status_of
from vibgui.analysis.diagnosis.source import BEARING_FAULTS
from vibgui.analysis.history.condition.velocity import persistent_velocity
from vibgui.analysis.history.model import History, ImpactLimits, Trend
from vibgui.analysis.history.records.assembly import Run
from vibgui.analysis.history.records.marks import last_repair_of
from vibgui.analysis.results.condition import CONDITIONS, answers_of, zone_of
from vibgui.analysis.results.result import Remedy

# A new source is confirmed once its level is this many times what it was.
_CONFIRMING_FACTOR = 1.5


def was_in_baseline(trend: Trend, history: History) -> bool:
    """Whether the source is nothing new. Strong impulses always count, unless the user vouches for the baseline."""
    vouched = history.baseline is not None or bool(history.references)
    return trend.course == "gone" or (trend.onset is None and (vouched or trend.source.singles is None))


def _is_damage(trend: Trend) -> bool:
    return trend.finding is not None and status_of((trend.finding,), True) == "damage"


def never_healthy_remedies(history: History) -> list[Remedy]:
    from_start = [t for t in history.sources if t.finding and t.onset is None and t.course != "gone"]
    if history.references or not any(_is_damage(trend) or not was_in_baseline(trend, history) for trend in from_start):
        return []
    text = "This run was never sound: its impacts were there from the first record. A rise is counted from that state."
    return [Remedy(f"{text} Only a reference from the sound machine would show all of it.", blocks=False)]


def condition_timeline(history: History, run: Run, changes: np.ndarray, could_see: bool) -> np.ndarray:
    """Each record's condition as it was then, as an index of `CONDITIONS`. `changes` are the answers on the change."""
    records, statuses = np.flatnonzero(run.running), _bearing_statuses(history, run, could_see)
    velocities = persistent_velocity(history.by_channel(history.velocities)[records], history)
    timeline = np.full(len(statuses), MISSING, np.int8)
    for record, mm_s in zip(records.tolist(), np.nan_to_num(velocities).max(axis=1).tolist(), strict=True):
        zone = zone_of(mm_s or None, history.parameters)
        answers = answers_of(statuses[record], False, zone, changes[record]).within(run.troubles[record])
        timeline[record] = CONDITIONS.index(answers.condition)
    as_it_ran = (
        history if run.running[-1] else replace(history, unjudged="", records=history.records[: records[-1] + 1])
    )
    timeline[records[-1]] = CONDITIONS.index(as_it_ran.condition)
    return timeline


def _bearing_statuses(history: History, run: Run, could_see: bool = True) -> np.ndarray:
    """Each record's status. Sources are named from the whole run, but count only from when they were sure and large."""
    statuses = np.full(len(run.features), "clear" if could_see else "inconclusive", object)
    for trend in sorted((each for each in history.sources if each.finding), key=_is_damage):
        start, stop = _life_of(trend, history)
        if trend.onset is not None:
            start = _confirmed_at(trend.level, trend.onset, start)
        if _is_damage(trend):
            statuses[start:stop] = np.where(statuses[start:stop] == "damage", "damage", "watch")
            over = persistent(unpack_missing(trend.level) / _damage_level(trend, run)) >= 1
            large = start + np.flatnonzero(over[start:stop])
            if large.size:
                statuses[large[0] : stop] = "damage"
        elif trend.onset is not None or not was_in_baseline(trend, history):
            statuses[start:stop] = "watch"
    return statuses


def since_onsets(history: History) -> np.ndarray:
    """A mask (records,) of those that hold the impacts of a new finding."""
    mask = np.zeros(len(history.records), bool)
    for trend in history.sources:
        if trend.finding and trend.onset is not None:
            mask[trend.onset : _life_of(trend, history)[1]] = True
    return mask


def _life_of(trend: Trend, history: History) -> tuple[int, int]:
    """The first record in which a source can count, and the one after the last."""
    ends = [0, *(event.record for event in history.events if event.resets), len(history.records)]
    if trend.course != "gone" or trend.vanished_at:
        return ends[-2], trend.vanished_at or ends[-1]
    if trend.onset is None:
        return 0, ends[-2]
    life = bisect_right(ends, trend.onset)
    return ends[life - 1], ends[life]


def with_impact_limits(history: History, run: Run) -> History:
    """Each finding with the limits that its level was held against, so that they can be drawn."""
    sources = (replace(t, limits=_impact_limits(t, history, run)) if t.finding else t for t in history.sources)
    return replace(history, sources=tuple(sources))


def _impact_limits(trend: Trend, history: History, run: Run) -> ImpactLimits:
    statuses = _bearing_statuses(replace(history, sources=(trend,)), run)
    if _is_damage(trend) and trend.course != "gone":  # as the run is judged now, lasting or not
        statuses[np.flatnonzero(run.running)[-1] :] = "damage"
    raised, damaged = np.flatnonzero(np.isin(statuses, ("watch", "damage"))), np.flatnonzero(statuses == "damage")
    since = 0 if trend.course == "gone" else last_repair_of(history.events)
    before = trend.level[since : trend.onset or 0]
    baseline = float(np.median(before[before > 0])) if (before > 0).any() else None
    return ImpactLimits(
        baseline=baseline,
        watch=baseline and _CONFIRMING_FACTOR * baseline,
        alarm=pack_missing(_damage_level(trend, run)) if trend.fault in BEARING_FAULTS else None,
        watch_from=int(raised[0]) if raised.size else None,
        alarm_from=int(damaged[0]) if damaged.size else None,
        stop=int(raised[-1]) + 1 if raised.size else len(statuses),
    )


def _damage_level(trend: Trend, run: Run) -> np.ndarray:
    """The RMS in each record from which the source's share of its sensor's power is more than a trace."""
    sensors = [row[run.channels.index(trend.channel)] for row in run.sensors]
    power = np.array([sensor.power if sensor and sensor.power else np.nan for sensor in sensors])
    return np.sqrt(power * (trend.finding.least_damage_share if trend.finding else limits.TRACE_SHARE))


def _confirmed_at(level: np.ndarray, onset: int, since: int) -> int:
    """The first record by which a new source had lastingly stood well over its level between `since` and `onset`."""
    level = unpack_missing(level)
    before = median_of(level[since:onset, None])[0] if onset > since else np.nan
    first = onset + PERSISTENCE - 1
    confirmed = first + np.flatnonzero(~(persistent(level)[first:] < _CONFIRMING_FACTOR * before))
    return int(confirmed[0]) if confirmed.size else level.size - 1
