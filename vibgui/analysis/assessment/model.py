"""What an assessment is made of. It holds no sentence, and is never stored: it follows from the result."""

from dataclasses import dataclass
from enum import Enum, auto

from vibgui.analysis.change.model import Change
from vibgui.analysis.check.trouble import Trouble
from vibgui.analysis.diagnosis.finding import Finding
from vibgui.analysis.results.condition import Answers


class Subject(Enum):
    """What the assessment is about, and so its headline."""

    BEARINGS = auto()
    LEVEL = auto()
    CHANGE = auto()
    NO_FAULT = auto()  # a fault of the bearings would have shown
    NO_CHANGE = auto()  # only the comparison with the baseline speaks for the machine
    INCONCLUSIVE = auto()
    UNJUDGED_RECORDS = auto()  # a run's newest
    MEASUREMENT = auto()  # a trouble leaves nothing to promise


@dataclass(frozen=True)
class Cause:
    """What is wrong with the machine."""

    kind: str  # a finding's `fault`, or a change's `kind`
    part: str  # of a whole machine, or empty
    channel: str | None  # where it is strongest
    frequency_hz: float | None
    size: float  # a finding's RMS or a change's factor, to rank the points that show one cause
    evidence: Finding | Change


class Quantity(Enum):
    IMPACTS = auto()
    BAND_LEVEL = auto()
    VELOCITY = auto()


@dataclass(frozen=True)
class Criterion:
    """The quantity and the sensor that raised the condition: what a plot of it must show."""

    quantity: Quantity
    channel: str | None  # None in a result of release 1.0
    # For IMPACTS its place in a run's `sources` or a recording's `findings`; for BAND_LEVEL, in `changes`.
    index: int | None = None


class Action(Enum):
    REPLACE_BEARING = auto()
    PLAN_REPLACEMENT = auto()
    BALANCE = auto()
    CHECK_ALIGNMENT = auto()
    INSPECT_GEAR = auto()
    FIND_CAUSE = auto()
    USE_BETTER_FRAMING = auto()
    CHECK_LOAD = auto()  # a higher one may explain the rise
    CONFIRM_REPAIR = auto()  # a fault has gone, and no repair is marked
    MEASURE_RUNNING = auto()  # the machine stands
    MEND_ANSWERS = auto()  # those that are unknown
    INSPECT_BELT = auto()
    CONFIRM_BEARING = auto()
    MEND_MEASUREMENT = auto()


class Deadline(Enum):
    FIRST_CHANCE = auto()
    SOON = auto()
    NEXT_STOP = auto()


class Interval(Enum):
    DAY = auto()
    FEW_DAYS = auto()
    WEEK = auto()
    USUAL = auto()


@dataclass(frozen=True)
class NextStep:
    action: Action | None = None
    deadline: Deadline | None = None
    measure_again: Interval | None = None


@dataclass(frozen=True)
class BetterFraming:
    """The window and the hop, in samples, that impacts at `impacts_hz` need."""

    window: int
    hop: int
    impacts_hz: float
    window_is_too_long: bool  # else only the hop is too coarse


@dataclass(frozen=True)
class Assessment:
    condition: str  # one of CONDITIONS
    subject: Subject
    cause: Cause | None  # None where nothing is wrong, or only the level is high
    next_step: NextStep
    decided_by: Criterion | None  # None unless the condition is watch or alarm
    answers: Answers
    rise: Change | None  # the change that tells how large it is
    better_framing: BetterFraming | None  # where the present one may have hidden or misnamed a fault
    troubles: tuple[Trouble, ...] = ()  # of the measurement as it is now; those that leave least come first
    named_rise: Change | None = None  # a lesser one that points to a fault, where the cause is only noise or a tone
