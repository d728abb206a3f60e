"""The plots of a change, which a recording, a run and the report share."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from vibgui.analysis.change.model import ChangeIteration, Difference
from vibgui.analysis.inspection.change_parts import parts_db
from vibgui.gui.plots.items import Curves, Mark, Marks
from vibgui.gui.plots.limits import Limit, Limits
from vibgui.gui.plots.plot import Plot
from vibgui.gui.widgets import theme

# Sensors' names are written out while they have this many letters together.
_MOST_LETTERS = 18
_BAR = 0.012  # its width in decades
_MOST_ORDERS = 4


def rise_legend(found: Difference) -> str:
    filled = " Filled: this change's part." if found.changes else ""
    return f"Line: bands. Bars: the machine's lines.{filled} A fall is drawn as 0."


class RisePlot(Plot):
    """The rise over the sound machine against frequency, with its limits, and one change's part of it filled."""

    def __init__(self, small: bool = False) -> None:
        super().__init__(("Frequency", "Hz"), ("Rise", "dB"), small)
        self.set_logarithmic("bottom", True)
        self.own = self.curve(theme.SIGNAL, fillLevel=0)
        self.rise, self.live, self.limits = self.curve(theme.SIGNAL, 1.5), Curves(self), Limits(self)
        self.lines, self.own_lines = (pg.BarGraphItem(x=[0], width=_BAR, height=[0], pen=pg.mkPen(None)) for _ in "ab")
        self.line_limits = [self.curve(colour, 2, connect="pairs") for colour in (theme.CAUTION, theme.FAULT)]
        self.addItem(self.lines)
        self.addItem(self.own_lines)
        self.orders = Marks(self)

    def show_change(self, found: Difference, index: int, shaft_hz: float | None, sensor: int | None = None) -> None:
        """`index` counts the changes; with none, the sensor that comes nearest to its limit is shown."""
        change = found.changes[index] if found.changes else found.nearest
        sensor, colour = change.sensor if sensor is None else sensor, theme.class_colour(index)
        bands, lines = slice(found.bands), slice(found.bands, None)
        x, rise_db = np.log10(np.maximum(found.frequency_hz, 1e-3)), found.rise_db[sensor]
        # What was not compared is held as exactly 0 dB. A fall means little: the baseline allows for moving lines.
        compared, rise_db = rise_db != 0, np.maximum(rise_db, 0)
        own_db = parts_db(found, sensor)[index] if found.changes else np.zeros(x.size)
        watch_db = found.watch_db[sensor]
        alarm_db = watch_db + change.alarm_db - change.watch_db
        self.live.show(x, [], theme.class_colour)
        self.rise.setData(x[bands], np.where(compared, rise_db, np.nan)[bands], connect="finite")
        self.own.setData(x[bands], own_db[bands], pen=pg.mkPen(None), brush=theme.translucent(colour, 130))
        for bars, heights, brush in ((self.lines, rise_db, theme.FAINT), (self.own_lines, own_db, colour)):
            bars.setVisible(x.size > found.bands)
            if x.size > found.bands:
                bars.setOpts(x=x[lines], height=heights[lines], brush=brush)
        self.limits.show_limits(
            [
                Limit("watch", theme.CAUTION, x[bands], watch_db[bands]),
                Limit("alarm", theme.FAULT, x[bands], alarm_db[bands]),
            ]
        )
        for ticks, limit_db in zip(self.line_limits, (watch_db, alarm_db), strict=True):
            ticks.setData((x[lines, None] + [-_BAR, _BAR]).ravel(), limit_db[lines].repeat(2))
        self._name_lines(found, rise_db - watch_db, shaft_hz)
        top = max(rise_db.max(), np.median(alarm_db))
        self.frame((x.min() - 2 * _BAR, x.max()), (-1, 1.2 * top + 2))

    def _name_lines(self, found: Difference, over_db: np.ndarray, shaft_hz: float | None) -> None:
        """Those that are furthest over their limits get their order, above all curves."""
        over = [at for at in np.argsort(-over_db) if at >= found.bands and over_db[at] >= 0][:_MOST_ORDERS]
        marks = [
            Mark(np.log10(hz), 1e15, f"{round(hz / shaft_hz, 1):g}×", 1, Qt.PenStyle.DotLine)
            for hz in np.sort(found.frequency_hz[over])
            if shaft_hz
        ]
        self.orders.show_marks(marks)

    def show_live(self, step: ChangeIteration) -> None:
        x = np.log10(np.maximum(step.frequency_hz, 1e-3))
        order = np.argsort(x)
        for curve in (self.own, self.rise, *self.line_limits):
            curve.setData([], [])
        self.limits.show_limits([])
        self.orders.show_marks([])
        self.lines.hide()
        self.own_lines.hide()
        self.live.show(x[order], list(step.spectra_db[:, order]), theme.class_colour)
        self.frame((x[0], x[step.bands - 1]), (-1, 1.1 * step.spectra_db.max() + 2))


class SensorsPlot(Plot):
    """A class's weight at each sensor: of a source its level, of a change its rise."""

    def __init__(self) -> None:
        super().__init__(("Sensor", ""), ("Weight", "%"), small=True)
        self.bars = pg.BarGraphItem(x=[0], width=0.7, height=[0], pen=pg.mkPen(None))
        self.addItem(self.bars)

    def show_sensors(self, names: tuple[str, ...], levels: tuple[float, ...], colour: str) -> None:
        self.bars.setOpts(x=np.arange(len(names)), height=100 * np.array(levels), brush=colour)
        fits = max(map(len, names)) * len(names) <= _MOST_LETTERS
        self.getAxis("bottom").setTicks([[(at, name if fits else str(at + 1)) for at, name in enumerate(names)]])
        self.frame((-0.6, len(names) - 0.4), (0, 108 * max(1, *levels)))
