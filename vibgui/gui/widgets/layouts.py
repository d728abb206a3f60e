"""Box layouts in one expression."""

from typing import Any

from PySide6.QtWidgets import (
    QBoxLayout,
    QHBoxLayout,
    QLayout,
    QVBoxLayout,
    QWidget,
)

from vibgui.gui.widgets.controls import Text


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
