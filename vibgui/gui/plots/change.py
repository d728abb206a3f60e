"""The plots of a change, which a recording, a run and the report share."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from vibgui.analysis.change.model import ChangeIteration, Difference
from vibgui.gui.plots.items import Curves
from vibgui.gui.plots.plot import Plot
from vibgui.gui.widgets import theme

# Sensors' names are written out while they have this many letters together.
_MOST_LETTERS = 18


class RisePlot(Plot):
    """The rise over the sound machine against frequency, with its limit, and one change's part of it filled."""

    LEGEND = "Line: the whole rise. Filled: this change. Bars: the machine's lines."

    def __init__(self, small: bool = False) -> None:
        super().__init__(("Frequency", "Hz"), ("Rise", "dB"), small)
        self.set_logarithmic("bottom", True)
        self.own = self.curve(theme.SIGNAL, 1.5, fillLevel=0)
        self.rise, self.limit, self.live = self.curve(theme.SIGNAL, 1.5), self.curve(theme.CAUTION), Curves(self)
        self.limit.setPen(pg.mkPen(theme.CAUTION, style=Qt.PenStyle.DashLine))
        self.alarm = self.curve(theme.FAULT)
        self.alarm.setPen(pg.mkPen(theme.FAULT, style=Qt.PenStyle.DashLine))
        self._labels: list[pg.TextItem] = []
        self.lines = pg.BarGraphItem(x=[0], width=0.012, height=[0], pen=pg.mkPen(None))
        self.addItem(self.lines)

    def show_change(self, found: Difference, index: int, sensor: int | None = None, shaft_hz: float = 0.0) -> None:
        """`index` counts the changes; with none, the sensor that comes nearest to its limit is shown.

        With `shaft_hz`, the lines over their limit get their order.
        """
        change, count = found.changes[index] if found.changes else found.nearest, found.bands
        sensor, colour = change.sensor if sensor is None else sensor, theme.class_colour(index)
        x, rise_db = np.log10(np.maximum(found.frequency_hz, 1e-3)), np.maximum(found.rise_db[sensor], 0)
        self.live.show(x, [], theme.class_colour)
        self.rise.setData(x[:count], rise_db[:count])
        self.limit.setData(x[:count], found.watch_db[sensor, :count])
        own_db = 10 * np.log10(1 + change.sensors[sensor] * (10 ** (change.spectrum_db / 10) - 1))
        self.own.setData(x[:count], own_db[:count], pen=pg.mkPen(colour), brush=theme.translucent(colour, 90))
        brushes = [colour if each > 0 else theme.FAINT for each in own_db[count:]]
        self.lines.setOpts(x=x[count:], height=rise_db[count:], brushes=brushes)
        self.lines.setVisible(bool(brushes))
        top = max(rise_db.max(), own_db.max(), np.median(found.watch_db[sensor]))
        self.alarm.setData(x[[0, count - 1]], [change.alarm_db] * 2)
        labels = [(x[0], found.watch_db[sensor, 0], "watch", theme.CAUTION, 0.0)]
        labels.append((x[0], change.alarm_db, "alarm", theme.FAULT, 0.0))
        for place in range(count, x.size) if shaft_hz else ():
            if rise_db[place] >= found.watch_db[sensor, place]:
                order = found.frequency_hz[place] / shaft_hz
                labels.append((x[place], rise_db[place], f"{round(order, 1):g}×", theme.MUTED, 0.5))
        self._show_labels(labels)
        self.frame((x[0], x[count - 1]), (-1, 1.1 * top + 3))

    def _show_labels(self, labels: list[tuple[float, float, str, str, float]]) -> None:
        """Each stands over its point, with that share of its width to the left."""
        while self._labels:
            self.removeItem(self._labels.pop())
        for x, y, text, colour, left in labels:
            self._labels.append(pg.TextItem(text, colour, anchor=(left, 0.85)))
            self._labels[-1].setFont(self.getAxis("left").style["tickFont"])
            self._labels[-1].setPos(x, y)
            self.addItem(self._labels[-1], ignoreBounds=True)

    def show_live(self, step: ChangeIteration) -> None:
        x = np.log10(np.maximum(step.frequency_hz, 1e-3))
        order = np.argsort(x)
        for curve in (self.own, self.rise, self.limit, self.alarm):
            curve.setData([], [])
        self._show_labels([])
        self.lines.hide()
        self.live.show(x[order], list(step.spectra_db[:, order]), theme.class_colour)
        self.frame((x[0], x[step.bands - 1]), (-1, 1.1 * step.spectra_db.max() + 2))


class SensorsPlot(Plot):
    """Something's level at each sensor."""

    def __init__(self) -> None:
        super().__init__(("Sensor", ""), ("Level", "%"), small=True)
        self.bars = pg.BarGraphItem(x=[0], width=0.7, height=[0], pen=pg.mkPen(None))
        self.addItem(self.bars)

    def show_sensors(self, names: tuple[str, ...], levels: tuple[float, ...], colour: str) -> None:
        self.bars.setOpts(x=np.arange(len(names)), height=100 * np.array(levels), brush=colour)
        fits = max(map(len, names)) * len(names) <= _MOST_LETTERS
        self.getAxis("bottom").setTicks([[(at, name if fits else str(at + 1)) for at, name in enumerate(names)]])
        self.frame((-0.6, len(names) - 0.4), (0, 108 * max(1, *levels)))
