"""The user's baseline and events, which belong to records and not to their indices in the run."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from vibgui.analysis.baseline.learning import LEAST_BASELINE
from vibgui.analysis.history.model import Event
from vibgui.analysis.history.records.assembly import Run
from vibgui.support.errors import InputError


class UserMarks(NamedTuple):
    """The marks as indices of the run's records."""

    baseline: tuple[int, int] | None  # its first record and the one after its last
    events: tuple[Event, ...]  # in order
    last_repair: int  # the first record after it, from which the machine is assessed; 0 if there was none


def moved_marks(
    then: Sequence[Path], now: Sequence[Path], baseline: tuple[int, int] | None, events: Sequence[Event]
) -> tuple[tuple[int, int] | None, tuple[Event, ...]]:
    """Marks that index the records `then`, as indices of `now`. One whose record is gone takes the next."""
    indices = _new_indices(then, now)
    if all(index is None for index in indices):  # all were renamed
        return baseline, tuple(events)
    if baseline is not None and 0 <= baseline[0] < baseline[1] <= len(then):
        kept = [index for index in indices[slice(*baseline)] if index is not None]
        if not kept:
            raise InputError("The records of the baseline are gone or cannot be read. Put them back, or mark others.")
        baseline = (min(kept), max(kept) + 1)

    def moved(event: Event) -> Event:
        if not 0 <= event.record < len(then):
            return event
        following = next((index for index in indices[event.record :] if index is not None), None)
        if following is None:
            following = 1 + max(index for index in indices if index is not None)
        if following == len(now) and event.resets:  # on an earlier record, it would excuse that record's fault
            raise InputError(
                f"The records since “{event.label}” are gone or cannot be read, from {then[event.record].name} on. "
                "Put them back, or delete that event."
            )
        return replace(event, record=min(following, len(now) - 1))

    return baseline, tuple(map(moved, events))


def _new_indices(then: Sequence[Path], now: Sequence[Path]) -> list[int | None]:
    """Each earlier record's index now. Only the ends of the paths count, since the run's folder may have moved."""
    for depth in range(1, max(len(path.parts) for path in now) + 1):
        by_end = {path.parts[-depth:]: index for index, path in enumerate(now)}
        if len(by_end) == len(now) and len({path.parts[-depth:] for path in then}) == len(then):
            break
    return [by_end.get(path.parts[-depth:]) for path in then]


def checked_marks(run: Run, baseline: tuple[int, int] | None, events: Sequence[Event]) -> UserMarks:
    """Refuses marks that do not fit the run."""
    count = len(run.features)
    if any(not 0 <= event.record < count for event in events):
        raise InputError(f"An event lies outside the run, which has {count} records.")
    if baseline and (min(baseline) < 0 or len(run.features[slice(*baseline)]) < LEAST_BASELINE):
        raise InputError(f"The baseline must hold {LEAST_BASELINE} or more of the {count} records.")
    since = last_repair_of(events)
    if not run.running[since:].any():
        when = " after the last repair" if since else ""
        raise InputError(f"The machine does not run in any record{when}.")
    return UserMarks(baseline, tuple(sorted(events, key=lambda event: event.record)), since)


def last_repair_of(events: Iterable[Event]) -> int:
    """The first record of the present life."""
    return max((event.record for event in events if event.resets), default=0)
