"""Doing the window's own work late, once, or in small steps."""

from collections.abc import Callable, Iterator
from typing import Any

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QWidget,
)


class Soon(QTimer):
    """Calls a function once, however often it was asked for meanwhile."""

    def __init__(self, parent: QObject, action: Callable[[], None], delay_ms: int = 0) -> None:
        super().__init__(parent, singleShot=True, interval=delay_ms)
        self.timeout.connect(action)

    def ask(self, *_: object) -> None:
        if not self.isActive():
            self.start()


class Turns(QTimer):
    """Runs a generator one step for each turn of the event loop, so that building many plots holds nothing up."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, interval=8)
        self._steps: Iterator[object] = iter(())
        self.timeout.connect(self._step)

    def run(self, steps: Iterator[object]) -> None:
        """In place of what was running."""
        self._steps = steps
        self.start()

    def _step(self) -> None:
        if next(self._steps, self) is self:
            self.stop()


class View(QWidget):
    """A tab that redraws only while it can be seen, and catches up when it is shown."""

    def __init__(self) -> None:
        super().__init__()
        self._stale: dict[Callable[[], None], None] = {}
        self._soon = Soon(self, self.catch_up)

    def follow(self, redraw: Callable[[], None], *signals: Any) -> None:
        self._stale[redraw] = None
        for signal in signals:
            signal.connect(lambda *_: self.outdate(redraw))

    def outdate(self, redraw: Callable[[], None]) -> None:
        self._stale[redraw] = None
        self._soon.ask()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._soon.ask()

    def catch_up(self) -> None:
        for redraw in list(self._stale) if self.isVisible() else ():
            self._stale.pop(redraw, None)
            redraw()
