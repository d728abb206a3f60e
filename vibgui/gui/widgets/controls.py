"""Small widgets that the panels and views share."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from PySide6.QtCore import QEvent, QPoint, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QIcon, QPainter, QPaintEvent, QPalette, QPen, QPixmap
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QLabel,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionComboBox,
)

from vibgui.gui.widgets import theme
from vibgui.gui.widgets.texts import tip
from vibgui.wording.quantities import kept_together


class Text(QLabel):
    """A label that never takes its text for markup, and never wraps between a number and its unit."""

    _tint: str | None = None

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

    def setText(self, text: str) -> None:
        super().setText(kept_together(text))

    def text(self) -> str:
        """With plain spaces."""
        return super().text().replace("\u00a0", " ")

    def say(self, text: str | None) -> None:
        """Show the text, or take no room if there is none."""
        self.setText(text or "")
        self.setVisible(bool(text))

    def tint(self, colour: str) -> None:
        self._tint, palette = colour, QPalette()
        for role in (QPalette.ColorRole.WindowText, QPalette.ColorRole.Text):
            palette.setColor(role, theme.readable(colour))
        self.setPalette(palette)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() != QEvent.Type.PaletteChange or not self._tint:
            return
        if self.palette().text().color() != theme.readable(self._tint):  # `tint` sends this event too
            self.tint(self._tint)


class Elided(Text):
    """One line, cut at its end if there is no room. The tooltip has it whole."""

    def __init__(self, *, dim: bool = False) -> None:
        super().__init__(dim=dim, wrap=False)
        self.setMinimumWidth(50)

    def say(self, text: str | None) -> None:
        super().say(text)
        self.setToolTip(tip(text or ""))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
            painter.drawText(self.rect(), self.alignment(), text)


class Problem(Text):
    """What is wrong with the field above it; hidden while nothing is."""

    def __init__(self, colour: str = theme.FAULT) -> None:
        super().__init__()
        self.tint(colour)
        self.hide()

    def say(self, text: str | None) -> None:
        super().say(text)
        if text and isinstance(self.window(), QDialog):
            QTimer.singleShot(0, self, self._make_room)

    def _make_room(self) -> None:
        """Qt does not grow a window for text that wraps."""
        dialog = self.window()
        dialog.resize(dialog.width(), max(dialog.height(), dialog.heightForWidth(dialog.width())))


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

    @property
    def drawn_text(self) -> str:
        """Shortened in the middle where it has no room. Qt would cut off its end, which tells sensors apart."""
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        field = QStyle.SubControl.SC_ComboBoxEditField
        room = self.style().subControlRect(QStyle.ComplexControl.CC_ComboBox, option, field, self).width()
        return self.fontMetrics().elidedText(self.currentText(), Qt.TextElideMode.ElideMiddle, room)

    def paintEvent(self, event: QPaintEvent) -> None:
        option: Any = QStyleOptionComboBox()
        self.initStyleOption(option)
        option.currentText = self.drawn_text
        with QPainter(self) as painter:
            painter.setPen(self.palette().text().color())
            self.style().drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option, painter, self)
            self.style().drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option, painter, self)


def button(text: str, action: Callable[[], object], help_text: str = "") -> QPushButton:
    result = QPushButton(text, autoDefault=False)
    result.clicked.connect(lambda: action())
    if help_text:
        result.setToolTip(tip(help_text))
    return result


@cache
def dot(colour: str, filled: bool, half: bool = False) -> QIcon:
    pixmap = QPixmap(32, 32)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(colour), 3))
        painter.drawEllipse(8, 8, 16, 16)
        if filled:
            painter.setBrush(QColor(colour))
            painter.drawChord(8, 8, 16, 16, 90 * 16, (180 if half else 360) * 16)
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)
    return icon


@cache
def no_dot() -> QIcon:
    """It keeps the row's text in line with those that have one."""
    pixmap = QPixmap(32, 32)
    pixmap.fill(Qt.GlobalColor.transparent)
    return QIcon(pixmap)


@cache
def play_icon(colour: str) -> QIcon:
    pixmap = QPixmap(32, 32)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawPolygon([QPoint(5, 2), QPoint(29, 16), QPoint(5, 30)])
    return QIcon(pixmap)


class Listed(NamedTuple):
    text: str
    condition: str | None = None  # None if it is not judged
    colour: str | None = None  # of its curves


@cache
def _marks(condition: str | None, colour: str | None) -> QIcon:
    """A dot always tells a condition, so a class's colour is a piece of its line."""
    pixmap = QPixmap(60, 32)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        if condition:
            dot(theme.condition_colour(condition), True).paint(painter, -2, 0, 32, 32)
        if colour:
            painter.fillRect(30, 13, 28, 6, QColor(colour))
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)
    return icon


class _PaleSelection(QStyledItemDelegate):
    """The usual blue would swallow a blue line."""

    def initStyleOption(self, option: Any, index: Any) -> None:
        super().initStyleOption(option, index)
        option.palette.setColor(QPalette.ColorRole.Highlight, theme.translucent(theme.SIGNAL, 70))
        option.palette.setColor(QPalette.ColorRole.HighlightedText, option.palette.text().color())


class LegendList(QListWidget):
    """Lines of plain text, each with the dot of its condition and the line of its curves."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[Listed] = []
        self.setWordWrap(True)
        self.setIconSize(QSize(30, 16))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setItemDelegate(_PaleSelection(self))

    def show_rows(self, rows: list[Listed], current: int | None = None) -> None:
        """Without a signal, since it is not the user who chooses."""
        self.blockSignals(True)
        self.clear()
        self.rows = rows
        for each in rows:
            self.addItem(QListWidgetItem(_marks(each.condition, each.colour), kept_together(each.text)))
        if current is not None:
            self.setCurrentRow(current)
        self.blockSignals(False)
