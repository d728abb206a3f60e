"""The user's edits, to be taken back and made again."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from vibgui.gui.model.entry import Entry

_PAUSE_S = 1.5  # keys that follow each other faster are one edit


@dataclass(frozen=True, eq=False)
class FieldChange:
    """New values for fields of a channel's `Work`; without a channel, of the entry; without either, of the document."""

    entry: Entry | None
    channel: str | None
    values: dict[str, Any]

    @property
    def moves_marks(self) -> bool:
        """Those of a run."""
        return "baseline" in self.values or "events" in self.values


@dataclass(frozen=True, eq=False)
class Edit:
    """One step of Undo. Its first change is the one that the user made, and the others follow from that."""

    what: str
    changes: tuple[FieldChange, ...]
    reversal: tuple[FieldChange, ...]

    @property
    def first(self) -> FieldChange:
        return self.changes[0]

    @property
    def subject(self) -> tuple[str, Entry | None, str | None]:
        return self.what, self.first.entry, self.first.channel

    def without(self, void: Callable[[FieldChange], bool]) -> "Edit":
        changes, reversal = (tuple(each for each in half if not void(each)) for half in (self.changes, self.reversal))
        return Edit(self.what, changes, reversal)


class Edits:
    def __init__(self) -> None:
        self.done: list[Edit] = []
        self.undone: list[Edit] = []
        self._typed_at = -_PAUSE_S

    def add(self, edit: Edit, typed: bool) -> None:
        now = time.monotonic()
        if typed and self.done and self.done[-1].subject == edit.subject and now - self._typed_at < _PAUSE_S:
            last = self.done.pop()
            edit = replace(edit, changes=(*last.changes, *edit.changes), reversal=(*edit.reversal, *last.reversal))
        self.done.append(edit)
        self.undone.clear()
        self._typed_at = now if typed else -_PAUSE_S

    def step(self, back: bool) -> Edit:
        source, target = (self.done, self.undone) if back else (self.undone, self.done)
        target.append(source.pop())
        self._typed_at = -_PAUSE_S
        return target[-1]

    def forget(self, void: Callable[[FieldChange], bool]) -> None:
        """Take these changes out of every edit, and drop the edits that held nothing else."""
        for edits in (self.done, self.undone):
            rests = (edit.without(void) for edit in edits)
            edits[:] = [edit for edit in rests if edit.changes]
