"""Why the answer is what it is, in two or three plain sentences, each with the place where it can be seen."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from vibgui.analysis.assessment.model import Action, Assessment, Quantity, Subject
from vibgui.analysis.assessment.rules import assess, highest_velocity
from vibgui.analysis.diagnosis.finding import ONE_RACE, Finding
from vibgui.analysis.diagnosis.source import BEARING_FAULTS
from vibgui.analysis.history.model import History
from vibgui.analysis.results.condition import RAISED
from vibgui.analysis.results.result import Result
from vibgui.wording import changes, run
from vibgui.wording.classes import class_label
from vibgui.wording.findings import CAUSE_NAMES, alternatives_text
from vibgui.wording.quantities import band_text, frequency_text, rounded_text, share_text, velocity_text
from vibgui.wording.sources import observation_name

_MOST = 3
_RATES = {
    "outer": "the rolling elements pass a flaw in the outer race (BPFO)",
    "inner": "the rolling elements pass a flaw in the inner race (BPFI)",
    "ball": "a flaw in a rolling element strikes the races (2×BSF)",
    "cage": "the bearing's cage turns (FTF)",
}
_ONE_RACE_RATE = "a flaw in a rolling element strikes one race (BSF)"
_LOOK_ALIKE_RATES = {
    "belt": "more slowly than the shaft turns, as a belt's seam does",
    "looseness": "in step with the shaft, as when unbalance makes a loose part knock",
}
_CHANGE_MEANS = {
    "unbalance": "A rise at the shaft's own speed is the mark of unbalance or a bent shaft.",
    "harmonics": "Misalignment, looseness and rubbing all raise the shaft's harmonics or make it knock, "
    "and the spectrum does not tell them apart.",
}
_ZONE_MEANS = {"C": "too much for long running", "D": "enough to damage the machine"}


@dataclass(frozen=True)
class Reason:
    text: str  # one sentence
    view: str  # the tab that shows it
    source: int | None = None  # the class of a recording, or the source of a run
    change: int | None = None
    record: int | None = None


def reasons_of(outcome: Result | History) -> list[Reason]:
    """First what the headline names, then what decided the condition or is raised too, then the other answers."""
    assessment = assess(outcome)
    if assessment.subject is Subject.MEASUREMENT:
        view = _view(outcome, "Signal")
        text = "The measurement itself is faulty, so the signal does not show the machine as it is."
        if all(each.kind == "no signal" for each in assessment.troubles):
            silent = list(dict.fromkeys(each.channel for each in assessment.troubles))
            text = "Too little vibration was recorded: the machine stood, or a sensor gave no signal."
            if len(silent) < len(outcome.channels):
                text = f"There is no signal at {', '.join(silent)}, so a fault there would go unseen."
        return [
            Reason(text, view),
            Reason("Nothing can be said for or against the machine until it is measured again.", view),
        ]
    by_quantity = {
        Quantity.IMPACTS: _of_bearings(assessment, outcome),
        Quantity.BAND_LEVEL: _of_change(assessment, outcome),
        Quantity.VELOCITY: _of_level(outcome),
    }
    named = {Subject.CHANGE: Quantity.BAND_LEVEL, Subject.LEVEL: Quantity.VELOCITY}
    first = by_quantity.pop(named.get(assessment.subject, Quantity.IMPACTS))
    answers, decided_by = assessment.answers, assessment.decided_by
    conditions = {
        Quantity.IMPACTS: answers.bearings,
        Quantity.BAND_LEVEL: answers.change,
        Quantity.VELOCITY: answers.level,
    }

    def urgency(quantity: Quantity) -> tuple[bool, bool]:
        return not (decided_by and decided_by.quantity is quantity), conditions[quantity] not in RAISED

    others = [reason for each in sorted(by_quantity, key=urgency) for reason in islice(by_quantity[each], 1)]
    return list(islice(chain(_of_unjudged(assessment), islice(first, 2), others, first), _MOST))


def shows_recording(result: Result, index: int) -> bool:
    """Whether `measured` of that class is the recording's own envelope, and so can be evidence."""
    return not result.separated or result.classes[index].evidence is not None


def measured_text(result: Result, index: int, names: Sequence[str] = ()) -> str:
    """What the envelope of a class's `measured` was taken of."""
    label = class_label(index, names)
    if result.separation is not None and not shows_recording(result, index):
        return f"{label} alone, as it was separated. The diagnosis did not use it."
    band = band_text(result.classes[index].measured.band_hz)
    where = f"; strongest at {result.channel_of(index)}" if len(result.channels) > 1 else ""
    return f"The whole recording through the band of {label[0].lower()}{label[1:]}, {band}{where}."


def _view(outcome: Result | History, of_recording: str) -> str:
    return "History" if isinstance(outcome, History) else of_recording


def _of_unjudged(assessment: Assessment) -> Iterator[Reason]:
    if assessment.next_step.action is Action.MEASURE_RUNNING:
        yield Reason("The machine stands in the newest record, so what follows holds for when it last ran.", "History")
    elif assessment.subject is Subject.UNJUDGED_RECORDS:
        text = "The newest records could not be judged, so what follows holds only for those before them."
        yield Reason(text, "History")


def _of_bearings(assessment: Assessment, outcome: Result | History) -> Iterator[Reason]:
    view = _view(outcome, "Envelope")
    if not outcome.findings:
        if isinstance(outcome, History) and (gone := [each for each in outcome.sources if each.finding]):
            past = f"The impacts that {gone[0].channel} showed earlier ({run.name(gone[0]).lower()})"
            yield Reason(f"{past} are {run.since(outcome, gone[0])}, and no new ones were found.", view)
        elif assessment.answers.bearings == "good":
            yield Reason("No impacts from a damaged bearing were found, although they could have shown.", view)
        else:
            yield Reason("No impacts from a damaged bearing were found, but they could have gone unseen here.", view)
        if outcome.observations and assessment.condition == "good":
            first = outcome.observations[0]
            seen = f"{observation_name(first)} at {frequency_text(first.frequency_hz)}"
            yield Reason(f"There is {seen}, which is no bearing damage.", view)
    elif assessment.answers.bearings == "good":
        yield Reason("There are weak impacts, but they were as large when the machine was sound.", view)
    elif isinstance(outcome, History):
        yield from _of_trend(outcome)
    else:
        finding = outcome.findings[0]
        yield Reason(_rate_text(finding), view if finding.harmonics else "Signal", finding.class_index)
        yield Reason(_weight_text(finding), "Classes", finding.class_index)


def _rate_text(finding: Finding) -> str:
    if finding.pattern == "irregular":
        return f"There are about {rounded_text(finding.frequency_hz, 2)} sharp impacts a second, with no steady rhythm."
    repeat = f"Impacts repeat at {frequency_text(finding.frequency_hz)}"
    if finding.estimate is not None:
        return f"{repeat}, out of step with the shaft, as they do in a damaged bearing of any type."
    if finding.pattern in _LOOK_ALIKE_RATES:
        return f"{repeat}, {_LOOK_ALIKE_RATES[finding.pattern]}."
    if finding.fault in BEARING_FAULTS:
        rate = _ONE_RACE_RATE if ONE_RACE in finding.cautions else _RATES[finding.fault]
        return f"{repeat}, {'near ' if finding.alternatives else ''}the rate at which {rate}."
    if finding.part or finding.pattern == "knocks":
        return f"{repeat}, once in each turn of {finding.part or 'the shaft'}."
    if finding.order is None:
        return f"{repeat}, and their source cannot be named without the shaft's speed."
    return f"{repeat}, which is not known as the rate of any part of this machine."


def _weight_text(finding: Finding) -> str:
    """How far the impacts can be trusted."""
    if finding.trace:
        return "They are so weak that a sound bearing can show as much, so what counts is whether they grow."
    if finding.estimate is not None:
        guess = CAUSE_NAMES[finding.estimate.fault].lower()
        return f"The bearing's type is not confirmed, so it is only an estimate that the flaw is in the {guess}."
    if finding.alternatives:
        return f"The name is not certain, since they could also be: {alternatives_text(finding)}."
    text = "They stand clear of the noise"
    if finding.sidebands and finding.fault in ("inner", "ball"):
        text = "They swell and fade as the flaw passes through the load zone"
    return f"{text}, and make {share_text(finding.share)}." if finding.share else f"{text}."


def _of_trend(history: History) -> Iterator[Reason]:
    index = next(index for index, trend in enumerate(history.sources) if trend.finding is history.findings[0])
    trend = history.sources[index]
    yield Reason(_rate_text(history.findings[0]), "History", source=index, record=trend.onset)
    since = "from the first record on" if trend.onset is None else f"since {run.when(history, trend.onset)}"
    text = f"They show at {trend.channel} {since}, and are {trend.course}"
    raised = run.condition_from(history) if history.condition in RAISED else None
    if raised is not None and raised != trend.onset:
        text += f"; judged record by record, the run has been on {history.condition} since {run.when(history, raised)}"
    yield Reason(f"{text}.", "History", source=index, record=trend.onset)


def _of_change(assessment: Assessment, outcome: Result | History) -> Iterator[Reason]:
    view, is_run = _view(outcome, "Change"), isinstance(outcome, History)
    sound = "the baseline" if is_run else "the reference"
    if outcome.difference is None and assessment.condition in RAISED:
        return
    if outcome.difference is None:
        yield Reason("The spectrum was not compared with the sound machine's, so a small change would not show.", view)
    elif assessment.rise is None:
        if assessment.answers.change == "good":
            yield Reason(f"No part of the spectrum has risen over {sound} by enough to matter.", view)
        else:
            yield Reason(f"The comparison with {sound} promises nothing for the newest measurement.", view)
    else:
        change, index = assessment.rise, outcome.difference.changes.index(assessment.rise)
        where = f" at {change.channel}" if len(outcome.difference.channels) > 1 else ""
        text = f"At {changes.place_text(change)} the vibration{where} is {changes.times_text(change.factor)} {sound}"
        since = run.over_limit_from(change) if is_run else None
        if isinstance(outcome, History) and since is not None:
            text += f", and has been over its limit since {run.when(outcome, since)}"
        yield Reason(f"{text}.", view, change=index, record=since)
        meaning = _CHANGE_MEANS.get(change.kind) or changes.cause(change)
        if named := assessment.named_rise:
            size = changes.size_text(named, sound, with_channel=named.channel != change.channel)
            meaning = f"A lesser rise points to {changes.listed_name(named)}: {size}."
            index = outcome.difference.changes.index(named)
        yield Reason(meaning, _view(outcome, "Spectrum"), change=index if is_run else None)


def _of_level(outcome: Result | History) -> Iterator[Reason]:
    velocity, _ = highest_velocity(outcome)
    if velocity is None or velocity.mm_s is None or outcome.zone is None or outcome.answers.level == "unknown":
        return
    means = _ZONE_MEANS.get(outcome.zone, "fit for long running")
    text = f"The overall velocity of {velocity_text(velocity.mm_s)} lies in zone {outcome.zone}, which is {means}."
    yield Reason(text, _view(outcome, "Spectrum"))
