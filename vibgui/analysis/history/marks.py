"""The user's baseline and events, which belong to records and not to their places in the run."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from vibgui.analysis.history import onset
from vibgui.analysis.history.model import Event
from vibgui.analysis.history.records import Run
from vibgui.errors import InputError


def moved_marks(
    then: Sequence[Path], now: Sequence[Path], baseline: tuple[int, int] | None, events: Sequence[Event]
) -> tuple[tuple[int, int] | None, tuple[Event, ...]]:
    """Marks that count the records `then`, on the same records `now`. One whose record is gone takes the next."""
    by_path = {path: place for place, path in enumerate(now)}
    # The run's folder may have moved since, or be reached through a link.
    by_name = {path.name: place for place, path in enumerate(now)}
    by_name = by_name if len(by_name) == len(now) else {}
    places = [by_path.get(path, by_name.get(path.name)) for path in then]
    if baseline is not None and (kept := [place for place in places[slice(*baseline)] if place is not None]):
        baseline = (min(kept), max(kept) + 1)

    def moved(event: Event) -> Event:
        if not 0 <= event.record < len(then):
            return event
        following = (place for place in places[event.record :] if place is not None)
        return replace(event, record=next(following, min(event.record, len(now) - 1)))

    return baseline, tuple(map(moved, events))


def checked_marks(run: Run, baseline: tuple[int, int] | None, events: Sequence[Event]) -> int:
    """Refuses marks that do not fit the run. Returns the record from which the machine is judged."""
    count = len(run.digests)
    if any(not 0 <= event.record < count for event in events):
        raise InputError(f"An event lies outside the run, which has {count} records.")
    if baseline and (min(baseline) < 0 or np.count_nonzero(run.running[slice(*baseline)]) < onset.LEAST_BASELINE):
        raise InputError(
            f"The baseline must hold {onset.LEAST_BASELINE} or more of the {count} records, with the machine running."
        )
    since = max((event.record for event in events if event.resets), default=0)
    if not run.running[since:].any():
        raise InputError("The machine does not run in any record" + " after the last repair" * bool(since) + ".")
    return since
