"""The analyst's own conclusion. It leads for as long as the evidence is no worse than what the analyst saw."""

from dataclasses import dataclass
from datetime import datetime

from vibgui.analysis.assessment.rules import assess, highest_velocity
from vibgui.analysis.history.model import History
from vibgui.analysis.history.records.marks import last_repair_of
from vibgui.analysis.results.condition import CONDITIONS, RAISED
from vibgui.analysis.results.result import Result
from vibgui.support.errors import InputError

# Each with the condition whose colour it takes.
SEVERITIES = {
    "Good": "good",
    "Watch": "watch",
    "Plan a repair": "alarm",
    "Act now": "alarm",
    "Undecided": "unknown",
}
_GRAVEST = "Act now"
# Twice the size is 6 dB, which is more than a steady fault varies from one measurement to the next.
_GROWN = 2.0
_VELOCITY = "velocity"


def is_worse(condition: str, than: str) -> bool:
    return CONDITIONS.index(condition) < CONDITIONS.index(than)


@dataclass(frozen=True)
class Seen:
    """What the program showed when the conclusion was drawn."""

    condition: str
    sizes: tuple[tuple[str, float], ...] = ()  # of each kind of finding and change, and of the velocity
    last_record: str = ""  # the name of a run's

    def __post_init__(self) -> None:
        if self.condition not in CONDITIONS:
            raise InputError(f"The condition must be one of: {', '.join(CONDITIONS)}.")

    @classmethod
    def of(cls, outcome: Result | History) -> "Seen":
        velocity = highest_velocity(outcome)[0]
        sizes = [(_VELOCITY, velocity.mm_s)] if velocity and velocity.mm_s else []
        sizes += [(f"finding {each.fault}", each.amplitude or 0.0) for each in outcome.findings]
        sizes += [(f"change {each.kind}", each.factor) for each in outcome.changes or ()]
        last_record = outcome.records[-1].file.name if isinstance(outcome, History) else ""
        return cls(outcome.condition, tuple((kind, float(size)) for kind, size in sizes), last_record)

    def size_of(self, kind: str) -> float | None:
        return max((size for its, size in self.sizes if its == kind), default=None)

    def is_milder_than(self, outcome: Result | History) -> bool:
        """Whether the condition is worse now, can no longer be told, or is raised with a cause that is new or grown."""
        if outcome.condition not in RAISED:
            return outcome.condition not in ("good", self.condition)
        if is_worse(outcome.condition, self.condition):
            return True
        only_level = assess(outcome).cause is None
        causes = [(kind, size) for kind, size in Seen.of(outcome).sizes if only_level or kind != _VELOCITY]
        return any((then := self.size_of(kind)) is None or size > _GROWN * then for kind, size in causes)

    def precedes_a_repair(self, outcome: Result | History) -> bool:
        if not isinstance(outcome, History):
            return False
        names = [record.file.name for record in outcome.records]
        if self.last_record not in names:
            return False
        return last_repair_of(outcome.events) > names.index(self.last_record)


@dataclass(frozen=True)
class Conclusion:
    text: str
    severity: str
    recommendation: str = ""
    analyst: str = ""
    date: datetime | None = None  # None as releases up to 1.3 stored it
    seen: Seen | None = None  # None if nothing was analysed, or it is not known what

    def __post_init__(self) -> None:
        if not self.text.strip():
            raise InputError("Write the conclusion first.")
        if self.severity not in SEVERITIES:
            raise InputError(f"The severity must be one of: {', '.join(SEVERITIES)}.")

    @property
    def condition(self) -> str:
        return SEVERITIES[self.severity]

    @property
    def headline(self) -> str:
        return f"{self.severity}: {self.text}"

    @property
    def byline(self) -> str:
        when = f" on {self.date:%Y-%m-%d}" if self.date else ", undated"
        return f"Concluded by {self.analyst or 'the analyst'}{when}"

    def holds_for(self, outcome: Result | History | None) -> bool:
        """Whether it still leads. If not, it is outdated: the program's verdict leads, and it stands beside that."""
        if outcome is None:
            return True
        if self.seen is None:
            return not is_worse(outcome.condition, self.condition)
        if self.seen.precedes_a_repair(outcome):
            return False
        is_graver = self.severity == _GRAVEST or is_worse(self.condition, outcome.condition)
        return is_graver or not self.seen.is_milder_than(outcome)
