"""A machine's points as its report sees them: the worst first, and each fault once."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import isclose

from vibgui.analysis.assessment.model import Cause
from vibgui.analysis.assessment.rules import assess
from vibgui.analysis.history.model import History
from vibgui.analysis.results.condition import CONDITIONS, RAISED
from vibgui.analysis.results.result import Result
from vibgui.export.conclusion import SEVERITIES, Conclusion
from vibgui.export.reports.measured import MeasuredWhen
from vibgui.export.standing import Standing
from vibgui.export.work import Work
from vibgui.inputs.parameters import Parameters
from vibgui.wording import changes, run
from vibgui.wording.assessment import places_in_headline
from vibgui.wording.card import CONDITION_NAMES, Card, card_of

_SAME_FREQUENCY = 0.03  # slip and load move a fault's frequency this much between two measurements


@dataclass(frozen=True, eq=False)
class Reading:
    """A channel or a run, with a result or a conclusion."""

    point: str  # what it is called among the others
    recording: str
    work: Work
    standing: Standing
    outdated: bool = False
    origin: object = None  # equal for the channels of one recording
    earlier: "Reading | None" = None  # the measurement of this point before this one

    @property
    def outcome(self) -> Result | History | None:
        return self.work.result or self.work.history

    @property
    def card(self) -> Card | None:
        """Worded anew each time, since the units may have changed."""
        return card_of(self.outcome, beside_classes=False) if self.outcome else None

    @property
    def parameters(self) -> Parameters:
        """Those that the outcome was made with."""
        return self.outcome.parameters if self.outcome else self.work.parameters

    @property
    def condition(self) -> str:
        return self.standing.condition or "unknown"

    @property
    def conclusion(self) -> Conclusion | None:
        """The analyst's, if it leads."""
        return self.standing.conclusion

    @property
    def machine(self) -> str:
        return self.standing.machine

    @property
    def measured(self) -> MeasuredWhen | None:
        return self.standing.measured

    @property
    def mark(self) -> str:
        return "Outdated: " if self.outdated else ""

    @property
    def grade(self) -> str:
        return self.conclusion.severity if self.conclusion else CONDITION_NAMES[self.condition]

    @property
    def finding(self) -> str:
        """The analyst's words, else the program's."""
        if self.conclusion is not None:
            return self.conclusion.text
        return self.mark + self.card.headline if self.card else ""

    @property
    def finding_names_point(self) -> bool:
        """Whether `finding` says by itself where the fault is."""
        own, outcome = self.conclusion, self.outcome
        if own and not (self.card and own.text == self.card.headline):
            return f" at {self.point} " in f"{own.text} "  # the analyst's words, not ours
        return outcome is not None and self.point in places_in_headline(assess(outcome), outcome)

    @property
    def is_overruled(self) -> bool:
        """Whether the analyst has put other words or another condition in the place of the program's."""
        own, card = self.conclusion, self.card
        return bool(own and card and (own.condition, own.text) != (card.condition, card.headline))

    @property
    def is_raised(self) -> bool:
        return self.condition in RAISED

    @property
    def trend(self) -> str:
        history, result = self.work.history, self.work.result
        if history is not None:
            return run.pace(history).capitalize()
        if result is not None and result.changes is not None:
            rise = assess(result).rise
            return f"{changes.times_text(rise.factor)} the reference" if rise else "No change"
        if self.earlier is not None and self.earlier.measured is not None:
            return f"{self.earlier.grade} on {self.earlier.measured.last:%Y-%m-%d}"
        return "Measured once"

    @cached_property
    def cause(self) -> Cause | None:
        return assess(self.outcome).cause if self.outcome and not self.is_overruled else None

    def shares_fault_with(self, other: "Reading") -> bool:
        """One fault is heard at many points, but only at those of one machine."""
        together = self.origin is other.origin or bool(self.machine and self.machine == other.machine)
        return bool(together and self.cause and other.cause and _are_one_cause(self.cause, other.cause))


def _are_one_cause(one: Cause, other: Cause) -> bool:
    if (one.kind, one.part) != (other.kind, other.part):
        return False
    if one.frequency_hz is None or other.frequency_hz is None:
        return True
    return isclose(one.frequency_hz, other.frequency_hz, rel_tol=_SAME_FREQUENCY)


def worst_first(readings: Iterable[Reading]) -> list[Reading]:
    def urgency(reading: Reading) -> tuple[int, int, float]:
        own = reading.conclusion
        # Within one condition the analyst's word leads, and of two such words the later in the list is the graver.
        gravity = 1 + list(SEVERITIES).index(own.severity) if own and reading.is_raised else 0
        return CONDITIONS.index(reading.condition), -gravity, -(reading.cause.size if reading.cause else 0.0)

    return sorted(readings, key=urgency)


def faults_of(readings: Iterable[Reading]) -> list[list[Reading]]:
    """The readings that need attention, gathered by their fault. Each list begins with the worst."""
    faults: list[list[Reading]] = []
    for reading in (each for each in worst_first(readings) if each.is_raised):
        if known := next((fault for fault in faults if fault[0].shares_fault_with(reading)), None):
            known.append(reading)
        else:
            faults.append([reading])
    return faults
