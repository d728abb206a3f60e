"""A trouble of the measurement, as data."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any, Literal

Kind = Literal["no signal", "frozen", "bias jumps", "ski slope", "hum", "wrong unit", "click", "glitches", "clipping"]
# The questions of a machine's condition, named as the fields of `Answers`.
Question = Literal["bearings", "level", "change"]
QUESTIONS: tuple[Question, ...] = ("bearings", "level", "change")


@dataclass(frozen=True)
class Trouble:
    """What is wrong with one sensor's signal in one record. A sensor with any trouble enters no baseline.

    What can be taken out of the signal is taken out. Whatever is then still too high counts, but only the questions
    that the trouble `leaves` can be answered with good.
    """

    kind: Kind
    channel: str
    leaves: tuple[Question, ...] = ()
    time_s: float | None = None  # of its first event, from the start of the recording
    count: int = 0  # of its events
    frequency_hz: float | None = None  # of hum, or at which glitches or a frozen buffer repeat
    # In the signal's unit, the RMS of hum, the height of a jump, or gravity. Of no signal, the decibels that it lacks.
    # Of clipping, the share of the samples.
    size: float | None = None

    @property
    def is_taken_out(self) -> bool:
        """Whether the signal that is judged lacks something that the recorded one has."""
        return self.kind in ("bias jumps", "ski slope", "hum", "click", "glitches")

    def to_dict(self) -> dict[str, Any]:
        return {**asdict(self), "leaves": list(self.leaves)}


def can_judge(question: Question, troubles: Iterable[Trouble]) -> bool:
    """Whether a sensor with these troubles answers that question."""
    return all(question in each.leaves for each in troubles)


def can_compare(troubles: Iterable[Trouble]) -> bool:
    """Whether a rise at a sensor with these troubles is the machine's. Clipping can hide one, but adds no power."""
    return all("change" in each.leaves or each.kind == "clipping" for each in troubles)


def is_void(troubles: Iterable[Trouble]) -> bool:
    """Whether a sensor with these troubles says nothing of the machine as it is now."""
    return any(each.kind in ("no signal", "frozen") for each in troubles)
