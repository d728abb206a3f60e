"""Small widgets that the panels and views share."""

import re
from collections.abc import Callable, Iterator
from html import escape
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QPalette, QShowEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from vibgui.errors import InputError
from vibgui.gui import theme


class Text(QLabel):
    """A label that never takes its text for markup."""

    def __init__(self, text: str = "", *, dim: bool = False, wrap: bool = True, scale: float = 1, bold: bool = False):
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setWordWrap(wrap)
        if dim:
            self.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * scale)
        font.setBold(bold)
        self.setFont(font)

    def say(self, text: str | None) -> None:
        """Show the text, or take no room if there is none."""
        self.setText(text or "")
        self.setVisible(bool(text))

    def tint(self, colour: str) -> None:
        palette = QPalette()
        for role in (QPalette.ColorRole.WindowText, QPalette.ColorRole.Text):
            palette.setColor(role, QColor(colour))
        self.setPalette(palette)


class Problem(Text):
    """What is wrong with the field above it; hidden while nothing is."""

    def __init__(self, colour: str = theme.FAULT) -> None:
        super().__init__()
        self.tint(colour)
        self.hide()


def tip(text: str) -> str:
    """Text for a tooltip, which wraps only markup."""
    return f"<qt>{escape(text)}</qt>"


def parse_number(text: str, label: str, name: str | None = None) -> float | None:
    """None for an empty field. A decimal comma is understood, unless it could be a thousands separator."""
    text = text.strip().replace(" ", "")
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        raise InputError(
            f"{text} could be {text.replace(',', '')} or {text.replace(',', '.')}. Type one of these.", name
        )
    try:
        number = float(text.replace(",", ".")) if text else None
    except ValueError:
        raise InputError(f"{label} must be a number, not “{text}”.", name) from None
    return number


def number_text(value: float | None) -> str:
    return "" if value is None else f"{value:.10g}"


def line_edit(placeholder: str = "", help_text: str = "") -> QLineEdit:
    edit = QLineEdit(placeholderText=placeholder)
    edit.setMinimumWidth(50)
    edit.setToolTip(tip(help_text) if help_text else "")
    return edit


class Choice(QComboBox):
    """A drop-down of labels for values. `picked` comes only from the user."""

    picked = Signal(object)

    def __init__(self, options: dict[str, Any] | None = None, help_text: str = "", narrow: bool = False) -> None:
        super().__init__()
        self._values: list[Any] = []
        # A wheel that is scrolling the dock must not change settings on its way.
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        if narrow:
            self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            self.setMinimumContentsLength(5)
        if help_text:
            self.setToolTip(tip(help_text))
        self.offer(options or {})
        self.activated.connect(lambda index: self.picked.emit(self._values[index]))

    @property
    def value(self) -> Any:
        return self._values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def offer(self, options: dict[str, Any]) -> None:
        self.clear()
        self._values = list(options.values())
        self.addItems(list(options))
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)

    def show_value(self, value: Any) -> None:
        self.setCurrentIndex(self._values.index(value) if value in self._values else 0)

    def wheelEvent(self, event: Any) -> None:
        super().wheelEvent(event) if self.hasFocus() else event.ignore()


def button(text: str, action: Callable[[], object], help_text: str = "") -> QPushButton:
    result = QPushButton(text, autoDefault=False)
    result.clicked.connect(lambda: action())
    if help_text:
        result.setToolTip(tip(help_text))
    return result


def _fill(box: QBoxLayout, items: tuple, margin: int, spacing: int) -> QBoxLayout:
    box.setContentsMargins(margin, margin, margin, margin)
    box.setSpacing(spacing)
    for item in items:
        part, stretch = item if isinstance(item, tuple) else (item, 0)
        if part is None:
            box.addStretch(1)
        elif isinstance(part, QLayout):
            box.addLayout(part, stretch)
        else:
            box.addWidget(Text(part, wrap=False) if isinstance(part, str) else part, stretch)
    return box


def row(*items: Any, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    """A layout of widgets, layouts, texts, `(item, stretch)` pairs, and None for spare room."""
    return _fill(QHBoxLayout(), items, margin, spacing)


def column(*items: Any, margin: int = 0, spacing: int = 6) -> QBoxLayout:
    return _fill(QVBoxLayout(), items, margin, spacing)


def holder(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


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
        self._soon = Soon(self, self._catch_up)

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

    def _catch_up(self) -> None:
        for redraw in list(self._stale) if self.isVisible() else ():
            self._stale.pop(redraw, None)
            redraw()


def menu_text(text: str) -> str:
    """Text for a menu, which takes an ampersand for a shortcut."""
    return text.replace("&", "&&")


def without_flags(message: str) -> str:
    """A message less its hints for the command line."""
    return re.sub(r" \((?:on the command line: )?--[^)]*\)", "", message)
