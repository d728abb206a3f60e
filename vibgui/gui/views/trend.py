"""Fault strength, RMS and kurtosis over time."""

from html import escape

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel, QWidget

from vibgui.analysis.batch import Row
from vibgui.gui import theme
from vibgui.gui.layouts import column
from vibgui.gui.plots.items import padded
from vibgui.gui.plots.plot import AxisLink, Plot

_QUANTITIES = {"strength_db": ("Fault", "dB"), "rms": ("RMS", "raw"), "kurtosis": ("Kurtosis", "")}
_MOST_SERIES, _MOST_DOTS, _CLICK_PIXELS = 8, 300, 15


class TrendPlots(QWidget):
    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._series: dict[str, list[Row]] = {}
        self.plots: dict[str, Plot] = {}
        self._lines: dict[str, list[pg.PlotDataItem]] = {name: [] for name in _QUANTITIES}
        link = AxisLink(self)
        for name, axis in _QUANTITIES.items():
            self.plots[name] = plot = Plot(("Time", "date"), axis, small=True, dates=True)
            plot.setMinimumHeight(60)
            plot.clicked.connect(lambda x, y, name=name: self._pick(name, x, y))
            link.join(plot)
            if name != "kurtosis":
                plot.getAxis("bottom").setStyle(showValues=False)
                plot.getAxis("bottom").setHeight(4)
                plot.set_axis("bottom", "", "")
        self.plots["strength_db"].setToolTip(
            "The finding's highest harmonic over the noise floor; 0 without a finding."
        )
        self._legend = QLabel(wordWrap=True)
        strength, rms, kurtosis = self.plots.values()
        self.setLayout(column(self._legend, (strength, 4), (rms, 3), (kurtosis, 4), spacing=0))

    def show_rows(self, rows: list[Row]) -> None:
        usable = [row for row in rows if row.time and not row.error]
        # Some rigs put the file's number into its channels' names, so a series is a channel's place in its file.
        places: dict[str, int] = {}
        by_place: dict[int, list[Row]] = {}
        for row in rows:
            places[row.file] = place = places.get(row.file, -1) + 1
            if row.time and not row.error and place < _MOST_SERIES:
                by_place.setdefault(place, []).append(row)
        self._series = {}
        for place, series in sorted(by_place.items()):
            names = {row.channel for row in series}
            label = names.pop() if len(names) == 1 and names.isdisjoint(self._series) else f"channel {place + 1}"
            self._series[label] = sorted(series, key=_seconds)
        keys = (
            f"<span style='color: {theme.class_colour(n)}'>●</span> {escape(s)}" for n, s in enumerate(self._series)
        )
        more = f" (the first {_MOST_SERIES})" * (max(places.values(), default=0) >= _MOST_SERIES)
        self._legend.setText(f"<qt>{' &nbsp; '.join(keys)}{more}</qt>")
        if usable:
            self.plots["kurtosis"].set_axis("bottom", "Time", f"from {min(usable, key=_seconds).time:%Y-%m-%d}")
        units = {row.unit for row in usable}
        self.plots["rms"].set_axis("left", "RMS", "mixed" if len(units) > 1 else "".join(units) or "raw")
        for name in _QUANTITIES:
            self._draw(name)

    def _draw(self, name: str) -> None:
        plot, lines = self.plots[name], self._lines[name]
        while len(lines) < len(self._series):
            colour = theme.class_colour(len(lines))
            lines.append(plot.plot(pen=pg.mkPen(colour), symbolSize=6, symbolBrush=colour, symbolPen=None))
            lines[-1].setZValue(-len(lines))
        points = [_points(series, name) for series in self._series.values()]
        for index, line in enumerate(lines):
            x, y = points[index].T if index < len(points) else np.empty((2, 0))
            line.setData(x, y, symbol="o" if x.size <= _MOST_DOTS else None)
        if points:
            (first, _), (last, top) = np.vstack(points).min(axis=0), np.vstack(points).max(axis=0)
            margin = 0.02 * (last - first) or 60
            plot.frame((first - margin, last + margin), padded((0, 1.05 * top or 1)))

    def _pick(self, name: str, x: float, y: float) -> None:
        rows = [row for series in self._series.values() for row in series]
        if rows:
            offsets = (_points(rows, name) - (x, y)) / self.plots[name].view_box.viewPixelSize()
            distances = np.hypot(*offsets.T)
            if distances.min() <= _CLICK_PIXELS:
                self.picked.emit(rows[int(distances.argmin())])


def _seconds(row: Row) -> float:
    return row.time.timestamp() if row.time else 0.0


def _points(rows: list[Row], name: str) -> np.ndarray:
    return np.array([(_seconds(row), getattr(row, name) or 0.0) for row in rows])
