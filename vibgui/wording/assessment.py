"""An assessment in words: its headline, and what to do next. Nothing is decided here."""

from vibgui.analysis.assessment.model import Action, Assessment, BetterFraming, Deadline, Interval, Subject
from vibgui.analysis.assessment.rules import assess, highest_velocity
from vibgui.analysis.change.model import Change
from vibgui.analysis.diagnosis.source import BEARING_FAULTS
from vibgui.analysis.history.model import History
from vibgui.analysis.remarks.troubles import WORDS, by_kind, trouble_name
from vibgui.analysis.results.result import Result
from vibgui.wording import changes, run
from vibgui.wording.findings import finding_summary
from vibgui.wording.quantities import frequency_text, velocity_text

_ACTIONS = {
    Action.REPLACE_BEARING: "Replace the bearing",
    Action.PLAN_REPLACEMENT: "Plan a replacement of the bearing",
    Action.BALANCE: "Clean and balance the rotor, and check the shaft's run-out",
    Action.CHECK_ALIGNMENT: "Check the alignment, the coupling and the bolts",
    Action.INSPECT_GEAR: "Inspect the teeth and the oil",
    Action.INSPECT_BELT: "Inspect the belt and its pulleys",
    Action.CONFIRM_BEARING: "Confirm this by the bearing's type, and plan a replacement",
    Action.FIND_CAUSE: "Find the cause",
    Action.USE_BETTER_FRAMING: "Repeat the analysis with {framing}",
    Action.CHECK_LOAD: "Check whether the load was higher",
    Action.CONFIRM_REPAIR: "Confirm that the bearing was replaced. If it was not, inspect it",
    Action.MEASURE_RUNNING: "Measure again while the machine runs",
    Action.MEND_ANSWERS: "Supply what the unknown answers lack, so that the machine can be judged",
    Action.MEND_MEASUREMENT: "Then measure again",
}
_DEADLINES = {
    Deadline.FIRST_CHANCE: "as soon as the machine can be stopped",
    Deadline.SOON: "before the machine runs on for long",
    Deadline.NEXT_STOP: "at the next stop",
}
_INTERVALS = {
    Interval.DAY: "tomorrow",
    Interval.FEW_DAYS: "every few days",
    Interval.WEEK: "in a week",
    Interval.USUAL: "at the usual interval",
}


def headline(outcome: Result | History) -> str:
    return headline_text(assess(outcome), outcome)


def headline_text(assessment: Assessment, outcome: Result | History) -> str:
    """What is worst, and how bad. The zone is there unless a trouble puts it in doubt."""
    unjudged = run.unjudged(outcome) if isinstance(outcome, History) else []
    if assessment.subject is Subject.UNJUDGED_RECORDS:
        return ". ".join(unjudged) + "."
    troubles = [trouble_name(*each) for each in by_kind(assessment.troubles, len(outcome.channels))]
    if assessment.subject is Subject.MEASUREMENT:
        return ". ".join(troubles)
    velocity, _ = highest_velocity(outcome)
    mm_s = velocity_text(velocity.mm_s) if velocity and velocity.mm_s else ""
    if assessment.subject is Subject.LEVEL:
        sentences = [f"High vibration, {mm_s}: zone {outcome.zone}"]
    else:
        sentences = _of_run(assessment, outcome) if isinstance(outcome, History) else _of_recording(assessment)
        if assessment.named_rise:
            sentences.append(f"Signs of {changes.listed_name(assessment.named_rise)}")
        if outcome.zone and not (troubles and assessment.answers.level == "unknown"):
            sentences.append(f"Zone {outcome.zone}, {mm_s}")
        sentences += unjudged[:1]
    sentences += troubles
    if framing := assessment.better_framing:
        problem = "The window is too long" if framing.window_is_too_long else "The hop is too coarse"
        sentences.append(
            f"{problem} for impacts at {frequency_text(framing.impacts_hz)}: it takes {_framing_text(framing)}"
        )
    return ". ".join(sentences) + "." if len(sentences) > 1 else sentences[0]


def places_in_headline(assessment: Assessment, outcome: Result | History) -> list[str]:
    """The bearing and the sensor at which it says that the cause is."""
    cause, places = assessment.cause, []
    if cause and cause.part and cause.kind in BEARING_FAULTS:
        places.append(cause.part)
    if cause and cause.channel and isinstance(outcome, History):
        places.append(cause.channel)
    return places


def advice_text(assessment: Assessment) -> str:
    step, framing = assessment.next_step, assessment.better_framing
    sentences = []
    if step.action:
        action = _ACTIONS[step.action].format(framing=_framing_text(framing) if framing else "")
        if step.action is Action.PLAN_REPLACEMENT and step.measure_again:
            action += f", and measure {_INTERVALS[step.measure_again]} until then"
        sentences.append(f"{action} {_DEADLINES[step.deadline]}." if step.deadline else f"{action}.")
    if step.measure_again and step.action is not Action.PLAN_REPLACEMENT:
        sentences.append(f"Measure again {_INTERVALS[step.measure_again]}.")
    remedies = [f"{WORDS[kind].remedy}." for kind in dict.fromkeys(each.kind for each in assessment.troubles)]
    return " ".join([*remedies, *sentences] if step.action is Action.MEND_MEASUREMENT else [*sentences, *remedies])


def _of_recording(assessment: Assessment) -> list[str]:
    if assessment.cause is None:
        return [_without_a_cause(assessment.subject, "reference")]
    evidence = assessment.cause.evidence
    sentences = [changes.name(evidence) if isinstance(evidence, Change) else finding_summary(evidence)]
    if assessment.rise:
        sentences.append(f"Vibration {changes.size_text(assessment.rise, 'the reference', with_channel=False)}")
    return sentences


def _of_run(assessment: Assessment, history: History) -> list[str]:
    """What it is, where and since when; and then how large and how fast."""
    cause, rise = assessment.cause, assessment.rise
    if cause is None:
        return [_without_a_cause(assessment.subject, "baseline")]
    onset: int | None
    if isinstance(cause.evidence, Change):
        name, onset = changes.name(cause.evidence), cause.evidence.onset or 0
    else:
        trend = next(each for each in history.sources if each.finding is cause.evidence)
        name, onset = run.name(trend), trend.onset
    since = "from the start" if onset is None else f"since {run.when(history, onset)}"
    what = f"{name} at {cause.channel} {since}"
    if rise is None:
        return [f"{what}, {run.pace(history)}"]
    size = changes.size_text(rise, "its baseline", with_channel=rise.channel != cause.channel)
    pace = f", {run.pace(history)}" if rise in (history.changes or ())[:1] else ""  # it is the largest change's
    return [what, f"Vibration {size}{pace}"]


def _without_a_cause(subject: Subject, compared_with: str) -> str:
    return {
        Subject.NO_FAULT: "No fault found",
        Subject.NO_CHANGE: f"No change from the {compared_with}",
        Subject.INCONCLUSIVE: "Inconclusive",
    }[subject]


def _framing_text(framing: BetterFraming) -> str:
    return f"window {framing.window}, hop {framing.hop}"
