"""The plot that all views use: named axes, the theme's colours, a read-out, and a menu to export it."""

import math
from html import escape
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QFontMetrics, QPalette, QShowEvent, QStatusTipEvent
from PySide6.QtWidgets import QApplication, QMenu

from vibgui.gui.plots import pictures
from vibgui.gui.plots.ticks import date_label, date_ticks, log_ticks
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.png import png_bytes
from vibgui.wording.units import shown_unit

_SHORT_TICKS = (0.03, 100_000)
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class _Axis(pg.AxisItem):
    def __init__(self, side: str) -> None:
        super().__init__(side, maxTickLength=4)
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=0, maxTextLevel=0, hideOverlappingLabels=14)
        self.setTickDensity(1.3)
        self.logarithmic = False  # the data are logarithms to base 10
        self.dated = False  # the data are seconds since 1970

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        if self.dated:
            return [date_ticks(low, high, size)]
        if self.logarithmic:
            return [(1.0, log_ticks(low, high, size))]
        for room in (size, size / 2, size / 4):
            levels = super().tickValues(low, high, room)
            if self.orientation == "left" or not levels or self._labels_fit(levels[0], size / abs(high - low)):
                break
        return levels

    def _labels_fit(self, level: tuple[float, list[float]], pixels_a_unit: float) -> bool:
        step, values = level
        metrics = QFontMetrics(self.style["tickFont"])
        labels = self.tickStrings(values, self.scale, step)
        return all(metrics.horizontalAdvance(f"{label} ") <= step * pixels_a_unit for label in labels)

    def resizeEvent(self, event: Any = None) -> None:
        super().resizeEvent(event)
        if self.orientation == "left" and self.label is not None:  # a name longer than its axis must not leave the plot
            self.label.setY(max(self.label.y(), self.label.boundingRect().width() - self.y()))

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self.dated:
            return [date_label(value, spacing) for value in values]
        if self.logarithmic:
            return [f"{float(f'{10**value * scale:.2g}'):g}" for value in values]
        return [f"{round(value * scale / (spacing * scale)) * spacing * scale + 0.0:.9g}" for value in values]


class Plot(pg.PlotWidget):
    """Axes are given as (name, unit). Data stay in Hz and seconds; they are shown scaled, in the user's units."""

    revealed = Signal()
    restyled = Signal()
    clicked = Signal(float, float)

    def __init__(self, x: tuple[str, str], y: tuple[str, str], small: bool = False) -> None:
        axes = {"bottom": _Axis("bottom"), "left": _Axis("left")}
        super().__init__(enableMenu=False, axisItems=axes)
        self.view_box: pg.ViewBox = self.plotItem.vb
        self._names: dict[str, tuple[str, str, float]] = {}
        self._points = self.font().pointSizeF() * (0.8 if small else 0.9)
        self._power = 0  # of ten, which the left axis's name takes over from its ticks
        self.heading = ""
        self._export_ratio: float | None = None
        self.home: tuple[tuple[float, float], tuple[float, float]] | None = None
        self.extra_readout: Any = None  # (x, y) -> str
        self.plotItem.hideButtons()
        self.plotItem.layout.setContentsMargins(2, 7, 14, 3)
        self.view_box.disableAutoRange()
        self.view_box.setMouseEnabled(x=True, y=False)
        self.setMinimumSize(110, 90)
        self.setFrameShape(self.Shape.NoFrame)
        font = self.font()
        font.setPointSizeF(self._points)
        for axis in axes.values():
            axis.setTickFont(font)
        # One width, so that plots above each other line up.
        axes["left"].setWidth(self._points * (6.2 if small else 7))
        axes["bottom"].setHeight(self._points * 3.9)
        self.set_axis("bottom", *x)
        self.set_axis("left", *y)
        self.restyle()
        self.scene().sigMouseMoved.connect(self._read_out)
        self.scene().sigMouseClicked.connect(self._click)

    def set_axis(self, side: str, name: str, unit: str, scale: float = 1.0) -> None:
        scale *= 1e-3 if unit == "kHz" else 1
        if self._names.get(side) != (name, unit, scale):
            self._names[side] = (name, unit, scale)
            self._label(side)

    def set_logarithmic(self, side: str, on: bool) -> None:
        """The data must then be given as their logarithms."""
        self.getAxis(side).logarithmic, self.getAxis(side).picture = on, None

    def set_heading(self, text: str) -> None:
        self.heading = text
        colour = self.palette().color(QPalette.ColorRole.Text).name()
        self.plotItem.setTitle(escape(text) if text else None, size=f"{self._points:.1f}pt", color=colour)
        # A long title must not widen the plot beyond its widget.
        self.plotItem.titleLabel.updateMin = lambda: None
        self.plotItem.titleLabel.setMinimumWidth(0)
        self.plotItem.titleLabel._sizeHint[Qt.SizeHint.MinimumSize] = (0, 0)

    def frame(self, x: tuple[float, float], y: tuple[float, float], keep_x: bool = False) -> None:
        """Set the whole view, which a double click comes back to."""
        x, y = ((float(low), float(high) if high > low else float(low) + (abs(low) or 1.0)) for low, high in (x, y))
        self.home = (x, y)
        # Long tick labels would run into the axis's name.
        reach = 10 ** min(y[1], 99) if self.getAxis("left").logarithmic else max(map(abs, y))
        reach *= self._shown("left")[2]
        power = 0 if _SHORT_TICKS[0] <= reach < _SHORT_TICKS[1] or not 0 < reach < math.inf else math.log10(reach) // 3
        if self._power != 3 * power:
            self._power = 3 * int(power)
            self._label("left")
        self.view_box.setRange(xRange=None if keep_x else x, yRange=y, padding=0)

    @property
    def pixel_ratio(self) -> float:
        return self._export_ratio or self.devicePixelRatioF()

    def draw_for(self, pixel_ratio: float | None) -> None:
        """Redraw for a picture with that many pixels to a point; None goes back to the screen's."""
        self._export_ratio = pixel_ratio
        self.revealed.emit()

    def pin(self) -> None:
        window: Any = self.window()
        window.pin(png_bytes(pictures.image_of(self)))

    def value_at(self, y: float) -> float:
        """What the left axis reads at that height."""
        return y

    def go_home(self) -> None:
        if self.home:
            self.frame(*self.home)

    def curve(self, colour: str, width: float = 1, **options: Any) -> pg.PlotCurveItem:
        item = pg.PlotCurveItem(pen=pg.mkPen(colour, width=width), antialias=width > 1, **options)
        self.addItem(item)
        return item

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.revealed.emit()

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        QApplication.sendEvent(self, QStatusTipEvent(""))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and "_names" in vars(self) and not self.closed:
            self.restyle()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Show All\tdouble click", self.go_home)
        menu.addSeparator()
        menu.addAction("Copy Picture", lambda: QApplication.clipboard().setImage(pictures.image_of(self)))
        menu.addAction("Save as PNG or SVG…", lambda: pictures.ask_and_save(self))
        if hasattr(self.window(), "pin"):
            menu.addAction("Pin to the Report…", self.pin)
        menu.popup(event.globalPos())

    def restyle(self) -> None:
        self.setBackground(self.palette().color(QPalette.ColorRole.Base))
        for side in self._names:
            self.getAxis(side).setPen(pg.mkPen(theme.MUTED))
            self.getAxis(side).setTextPen(pg.mkPen(self.palette().color(QPalette.ColorRole.Text)))
            self._label(side)
        self.set_heading(self.heading)
        self.restyled.emit()

    def _shown(self, side: str) -> tuple[str, str, float]:
        name, unit, scale = self._names[side]
        unit, factor = shown_unit(unit)
        return name, unit, scale * factor

    def _label(self, side: str) -> None:
        name, unit, scale = self._shown(side)
        if side == "left" and self._power:
            unit = f"10{str(self._power).translate(_RAISED)} {unit}".replace(" as stored", "").strip()
            scale *= 10.0**-self._power
        self.getAxis(side).setScale(scale)
        style = {"color": self.palette().color(QPalette.ColorRole.Text).name(), "font-size": f"{self._points:.1f}pt"}
        self.getAxis(side).setLabel(escape(f"{name} ({unit})" if unit else name), **style)
        self.getAxis(side).resizeEvent()  # centres the new label

    def _read_out(self, position: QPointF) -> None:
        text = ""
        if self.view_box.sceneBoundingRect().contains(position):
            point = self.view_box.mapSceneToView(position)
            (_, x_unit, x_scale), (_, y_unit, y_scale) = self._shown("bottom"), self._shown("left")
            x, y = (
                10 ** min(value, 99) if self.getAxis(side).logarithmic else value
                for side, value in (("bottom", point.x()), ("left", self.value_at(point.y())))
            )
            parts = [f"{y * y_scale:.4g} {y_unit}"]
            if not self.getAxis("bottom").dated:
                parts.insert(0, f"{x * x_scale:.6g} {x_unit}")
            text = "    ".join(parts + ([self.extra_readout(point.x(), point.y())] if self.extra_readout else []))
        QApplication.sendEvent(self, QStatusTipEvent(text))

    def _click(self, event: Any) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if event.double():
            self.go_home()
        elif self.view_box.sceneBoundingRect().contains(event.scenePos()):
            point = self.view_box.mapSceneToView(event.scenePos())
            self.clicked.emit(point.x(), point.y())


class AxisLink(QObject):
    """Keeps the same range on axes of several plots. pyqtgraph's own links align pixels, which fails across tabs."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._members: dict[Plot, int | None] = {}  # each one's linked axis; None once it has left
        self._busy = False
        self.range: tuple[float, float] | None = None

    def join(self, plot: Plot, axis: int = 0) -> None:
        if plot not in self._members:
            plot.view_box.sigRangeChanged.connect(lambda _, ranges, changed: self._spread(plot, ranges, changed))
        self._members[plot] = axis
        self._apply(plot)

    def leave(self, plot: Plot) -> None:
        if plot in self._members:
            self._members[plot] = None

    def set_range(self, low: float, high: float) -> None:
        self.range = (low, high)
        for plot in self._members:
            self._apply(plot)

    def _spread(self, plot: Plot, ranges: list, changed: list) -> None:
        axis = self._members[plot]
        if not self._busy and axis is not None and changed[axis]:
            self.set_range(*ranges[axis])

    def _apply(self, plot: Plot) -> None:
        if self.range and self._members[plot] is not None:
            self._busy = True
            plot.view_box.setRange(**{"yRange" if self._members[plot] else "xRange": self.range}, padding=0)
            self._busy = False


class Links(QObject):
    """The kinds of axis that move together."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.time, self.frequency, self.cyclic = AxisLink(self), AxisLink(self), AxisLink(self)
        self.profile = AxisLink(self)  # time too, but seen much closer
