"""The user's edits, to be taken back and made again."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from vibgui.gui.model.entry import Entry

_PAUSE_S = 1.5  # keys that follow each other faster are one edit


@dataclass(frozen=True, eq=False)
class Edit:
    """Fields of one channel's `Work`, before and after."""

    what: str
    entry: Entry
    channel: str
    before: dict[str, Any]
    after: dict[str, Any]


class Edits:
    def __init__(self) -> None:
        self.done: list[Edit] = []
        self.undone: list[Edit] = []
        self._typed_at = -_PAUSE_S

    def add(self, edit: Edit, typed: bool) -> None:
        last, now = self.done[-1] if self.done else None, time.monotonic()
        same = last is not None and (last.what, last.entry, last.channel) == (edit.what, edit.entry, edit.channel)
        if same and typed and now - self._typed_at < _PAUSE_S:
            edit = replace(edit, before=self.done.pop().before)
        self.done.append(edit)
        self.undone.clear()
        self._typed_at = now if typed else -_PAUSE_S

    def step(self, back: bool) -> Edit:
        source, target = (self.done, self.undone) if back else (self.undone, self.done)
        target.append(source.pop())
        self._typed_at = -_PAUSE_S
        return target[-1]

    def forget(self, void: Callable[[Edit], bool]) -> None:
        self.done, self.undone = ([each for each in edits if not void(each)] for edits in (self.done, self.undone))
