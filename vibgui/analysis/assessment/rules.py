"""From the three answers to one assessment: what it is about, its cause, what decided it, and what to do."""

from vibgui.analysis.assessment.framing import better_framing
from vibgui.analysis.assessment.model import (
    Action,
    Assessment,
    Cause,
    Criterion,
    Deadline,
    Interval,
    NextStep,
    Quantity,
    Subject,
)
from vibgui.analysis.change.model import Change
from vibgui.analysis.diagnosis.finding import Finding
from vibgui.analysis.history.model import History
from vibgui.analysis.results.condition import RAISED
from vibgui.analysis.results.result import Result
from vibgui.dsp.velocity import Velocity

# By a change's kind, or the pattern of a finding.
_ACTIONS = {
    "unbalance": Action.BALANCE,
    "harmonics": Action.CHECK_ALIGNMENT,
    "looseness": Action.BALANCE,
    "belt": Action.INSPECT_BELT,
    "knocks": Action.CHECK_ALIGNMENT,
    "gear": Action.INSPECT_GEAR,
}


def assess(outcome: Result | History) -> Assessment:
    subject = _subject(outcome)
    cause = _cause(outcome, subject)
    framing = better_framing(outcome)
    changes = ranked(outcome.changes)
    rise = cause.evidence if cause and isinstance(cause.evidence, Change) else next(iter(outcome.changes or ()), None)
    lacks_a_name = cause is not None and cause.evidence is rise and not _names_a_fault(changes[0])
    return Assessment(
        condition=outcome.condition,
        subject=subject,
        cause=cause,
        next_step=_next_step(outcome, subject, cause, badly_framed=framing is not None),
        decided_by=_criterion(outcome, subject),
        answers=outcome.answers,
        rise=rise,
        better_framing=framing,
        troubles=tuple(sorted(outcome.troubles, key=lambda each: len(each.leaves))),
        named_rise=next(filter(_names_a_fault, changes), None) if lacks_a_name else None,
    )


def highest_velocity(outcome: Result | History) -> tuple[Velocity | None, str]:
    """That of the worst sensor, and its name."""
    if isinstance(outcome, History):
        return outcome.velocity, outcome.velocity_channel
    velocities = outcome.velocities
    if not velocities and outcome.velocity_rms_mm_s:  # release 1.2 stored only the number
        velocities = (Velocity(outcome.velocity_rms_mm_s),)
    pairs = zip(velocities, outcome.channels or ("",), strict=False)
    return max(pairs, key=lambda pair: pair[0].mm_s or 0, default=(None, ""))


def _subject(outcome: Result | History) -> Subject:
    """The first that applies. A named fault says most, and a change more than a level."""
    answers, condition = outcome.answers, outcome.condition
    if condition not in RAISED:
        return _subject_without_a_fault(outcome)
    named = answers.bearings in RAISED and outcome.findings[0].of_a_bearing
    has_risen = any(change.kind == outcome.verdict for change in outcome.changes or ())
    if named and (answers.bearings == condition or has_risen):
        return Subject.BEARINGS
    if answers.change == condition or (outcome.changes and answers.level == condition):
        return Subject.CHANGE
    if answers.level == condition:
        return Subject.LEVEL
    return Subject.BEARINGS


def _subject_without_a_fault(outcome: Result | History) -> Subject:
    if isinstance(outcome, History) and outcome.unjudged:
        return Subject.UNJUDGED_RECORDS
    if any(not each.leaves for each in outcome.troubles):
        return Subject.MEASUREMENT
    if outcome.status == "clear":
        return Subject.NO_FAULT
    return Subject.INCONCLUSIVE if outcome.condition == "unknown" else Subject.NO_CHANGE


def _cause(outcome: Result | History, subject: Subject) -> Cause | None:
    if subject is Subject.BEARINGS:
        finding, channel = outcome.findings[0], _by_impacts(outcome).channel
        return Cause(finding.fault, finding.part, channel, finding.frequency_hz, finding.amplitude or 0.0, finding)
    if subject is Subject.CHANGE and outcome.changes:
        change = ranked(outcome.changes)[0]
        return Cause(change.kind, change.part, change.channel, change.frequency_hz, change.factor, change)
    return None


def ranked(changes: tuple[Change, ...] | None) -> list[Change]:
    """Each has limits of its own, so the largest need not alarm. Of those that count alike, a fault's name leads."""
    return sorted(changes or (), key=lambda change: (change.condition != "alarm", not _names_a_fault(change)))


def _names_a_fault(change: Change) -> bool:
    return change.kind not in ("noise", "tone") and not change.may_be_load


def place_of_worst(changes: tuple[Change, ...]) -> int:
    return changes.index(ranked(changes)[0]) if changes else 0


def _criterion(outcome: Result | History, subject: Subject) -> Criterion | None:
    """Not always the subject's own: a trace of a fault can name the cause while its rise makes the alarm."""
    answers, condition = outcome.answers, outcome.condition
    if condition not in RAISED:
        return None
    if subject is Subject.BEARINGS and answers.bearings == condition:
        return _by_impacts(outcome)
    if outcome.changes and answers.change == condition:
        index = place_of_worst(outcome.changes)
        return Criterion(Quantity.BAND_LEVEL, outcome.changes[index].channel, index)
    return Criterion(Quantity.VELOCITY, highest_velocity(outcome)[1] or None)


def _by_impacts(outcome: Result | History) -> Criterion:
    """Those of the first finding."""
    first = outcome.findings[0]
    if isinstance(outcome, Result):
        return Criterion(Quantity.IMPACTS, first.channel, 0)
    index = next(index for index, trend in enumerate(outcome.sources) if trend.finding is first)
    return Criterion(Quantity.IMPACTS, outcome.sources[index].channel, index)


def _next_step(outcome: Result | History, subject: Subject, cause: Cause | None, badly_framed: bool) -> NextStep:
    condition = outcome.condition
    growing = isinstance(outcome, History) and outcome.course == "growing"
    if subject is Subject.MEASUREMENT:
        return NextStep(Action.MEND_MEASUREMENT)
    if isinstance(outcome, History) and condition not in RAISED:
        if outcome.records[-1].left_out:
            return NextStep(Action.MEASURE_RUNNING)
        if outcome.suspected_repair is not None:
            return NextStep(Action.CONFIRM_REPAIR)
    if condition == "good":
        return NextStep(measure_again=Interval.USUAL)
    if badly_framed and condition != "alarm":
        return NextStep(Action.USE_BETTER_FRAMING)
    if condition == "unknown":
        return NextStep(Action.MEND_ANSWERS)
    if subject is Subject.BEARINGS and outcome.status == "damage":
        if outcome.zone == "D" or (growing and outcome.answers.change == "alarm"):
            return NextStep(Action.REPLACE_BEARING, Deadline.FIRST_CHANCE)
        is_known = outcome.findings[0].estimate is None
        return NextStep(
            Action.PLAN_REPLACEMENT if is_known else Action.CONFIRM_BEARING, measure_again=Interval.FEW_DAYS
        )
    action = _action_against(cause) if cause else Action.FIND_CAUSE
    if condition == "alarm":
        return NextStep(action or Action.FIND_CAUSE, Deadline.SOON)
    interval = Interval.DAY if growing else Interval.WEEK
    if action is None and subject is Subject.CHANGE and outcome.difference and outcome.difference.may_be_load:
        return NextStep(Action.CHECK_LOAD, measure_again=interval)
    return NextStep(action, Deadline.NEXT_STOP if action else None, interval)


def _action_against(cause: Cause) -> Action | None:
    return _ACTIONS.get(cause.evidence.pattern if isinstance(cause.evidence, Finding) else cause.kind)
