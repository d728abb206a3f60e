"""The answer as a card: the condition, the three questions behind it, and what to do next."""

from dataclasses import dataclass

from vibgui.analysis.assessment.model import Assessment, Subject
from vibgui.analysis.assessment.rules import assess, highest_velocity, ranked
from vibgui.analysis.check.trouble import Question
from vibgui.analysis.history.model import History
from vibgui.analysis.remarks.troubles import by_kind, trouble_name, what_happened
from vibgui.analysis.results.result import Result
from vibgui.dsp.velocity import TOP_HZ
from vibgui.wording import changes, recording, run
from vibgui.wording.assessment import advice_text, headline_text
from vibgui.wording.findings import finding_name
from vibgui.wording.quantities import band_text, velocity_text

CONDITION_NAMES = {"alarm": "Alarm", "watch": "Watch", "good": "Good", "unknown": "Unknown"}
_ZONES = {
    "A": "as when new",
    "B": "fit for long running",
    "C": "unfit for long running",
    "D": "enough to cause damage",
}


@dataclass(frozen=True)
class Answer:
    question: str
    condition: str
    text: str


@dataclass(frozen=True)
class Card:
    condition: str
    headline: str
    answers: tuple[Answer, Answer, Answer]
    advice: str

    @property
    def lines(self) -> list[str]:
        """As plain text, without the headline."""
        answers = (f"{each.question} ({each.condition}): {each.text}" for each in self.answers)
        return [*answers, f"Next: {self.advice}"]


def card_of(outcome: Result | History, beside_classes: bool = True) -> Card:
    """A report's reader sees no classes, and so is not told of them."""
    assessment = assess(outcome)
    answers = (
        _answer("bearings", _bearings(assessment, outcome, beside_classes), assessment, outcome),
        _answer("level", _level(outcome), assessment, outcome),
        _answer("change", _change(outcome), assessment, outcome),
    )
    return Card(assessment.condition, headline_text(assessment, outcome), answers, advice_text(assessment))


def _answer(question: Question, text: str, assessment: Assessment, outcome: Result | History) -> Answer:
    """An answer that a trouble leaves unknown says so, in place of what the spoiled signal would say."""
    condition = getattr(assessment.answers, question)
    spoiling = [each for each in assessment.troubles if question not in each.leaves]
    if spoiling and condition == "unknown" and (question != "change" or outcome.difference or outcome.not_compared):
        trouble, channels = next(by_kind(spoiling, len(outcome.channels)))
        if question == "bearings":
            text = what_happened(trouble, channels)
        elif question == "level" and trouble.leaves:
            text = f"{text} {trouble_name(trouble, channels)}, so that is no promise."
        else:
            text = f"{trouble_name(trouble, channels)}, so this cannot be judged."
    return Answer(question.capitalize(), condition, text)


def _bearings(assessment: Assessment, outcome: Result | History, beside_classes: bool) -> str:
    if outcome.findings and assessment.answers.bearings == "good":
        return f"{finding_name(outcome.findings[0])}, but no larger than when the machine was sound."
    meaning = run.meaning(outcome) if isinstance(outcome, History) else recording.meaning(outcome, beside_classes)
    if outcome.findings and assessment.subject is not Subject.BEARINGS:  # the headline has not named it
        return f"{finding_name(outcome.findings[0])}. {meaning}"
    return meaning


def _level(outcome: Result | History) -> str:
    velocity, channel = highest_velocity(outcome)
    if velocity is None:
        return "The release that made this result did not judge the velocity."
    if velocity.mm_s is None:
        return velocity.remark
    top_hz = min(TOP_HZ, outcome.sample_rate_hz / 2) if isinstance(outcome, Result) else TOP_HZ
    where = f" at {channel}" if len(outcome.channels) > 1 else ""
    text = f"Velocity {velocity_text(velocity.mm_s)} RMS{where}, {band_text((velocity.low_hz, top_hz))}"
    zone, parameters = outcome.zone, outcome.parameters
    if zone is None:
        return f"{text}. There is no zone without an ISO group or the machine's own limits."
    if parameters.velocity_limits is None:
        least = "C or worse" if zone == "C" else zone
        return f"{text}: zone {least} in every ISO 20816-3 group, {_ZONES[zone]}."
    if parameters.zone_ab or parameters.zone_bc or parameters.zone_cd:
        return f"{text}: zone {zone} by the limits set for it, {_ZONES[zone]}."
    return f"{text}: zone {zone} by ISO 20816-3, group {parameters.iso_group}, {_ZONES[zone]}."


def _change(outcome: Result | History) -> str:
    difference = outcome.difference
    if difference is None:
        return _why_not_compared(outcome)
    than = "its baseline" if isinstance(outcome, History) else "the reference"
    if not difference.changes:
        return f"Nothing has risen to {changes.times_text(10 ** (difference.nearest.watch_db / 20))} {than}."
    first, *others = ranked(difference.changes)
    text = f"{changes.name(first)}: {changes.size_text(first, than, with_channel=len(difference.channels) > 1)}"
    if isinstance(outcome, History):
        text += f", over its limit since {run.when(outcome, run.over_limit_from(first))}"
    sentences = [f"{text}."]
    if others:
        sentences.append(f"Also: {'; '.join(dict.fromkeys(map(changes.listed_name, others)))}.")
    if difference.may_be_load:
        sentences.append("It may be only a higher load.")
    if isinstance(outcome, History) and outcome.stage:
        sentences.append(run.stage_text(outcome))
    return " ".join(sentences)


def _why_not_compared(outcome: Result | History) -> str:
    if outcome.not_compared:
        return outcome.not_compared
    if isinstance(outcome, History):
        return "The release that made this result did not compare a run with its baseline."
    return "Needs a reference: a recording from when the machine was sound."
