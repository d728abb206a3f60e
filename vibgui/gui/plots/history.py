"""The plots of a run, which the window and the report share. Their time axis counts records."""

from collections.abc import Callable

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from vibgui.analysis.diagnosis.machine import kind_of
from vibgui.analysis.history.model import BANDS, History, Trend
from vibgui.analysis.inspection.peaks import marks_hz
from vibgui.gui.plots.items import Heatmap, Mark, Marks, Spans, padded
from vibgui.gui.plots.kinds import FREQUENCY, SpectrumPlot, useful_range_hz
from vibgui.gui.plots.plot import Plot
from vibgui.gui.widgets import theme
from vibgui.wording import run as run_wording

_MOST_DOTS = 300


class Curves:
    """Any number of lines in one plot, which are reused from one drawing to the next."""

    def __init__(self, plot: Plot) -> None:
        self._plot = plot
        self.items: list[pg.PlotDataItem] = []

    def show(self, x: np.ndarray, rows: list[np.ndarray], colour_of: Callable[[int], str], dots: bool = False) -> None:
        while len(self.items) < len(rows):
            self.items.append(self._plot.plot(symbolSize=4, symbolPen=None))
        for index, item in enumerate(self.items):
            if index >= len(rows):
                item.setData([], [])
                continue
            colour = colour_of(index)
            symbol = "o" if dots and x.size <= _MOST_DOTS else None
            item.setData(x, rows[index], connect="finite", pen=pg.mkPen(colour), symbol=symbol, symbolBrush=colour)


class RecordPlot(Plot):
    """Values against the record's place in the run, which the axis labels with its time."""

    def __init__(self, y: tuple[str, str], with_axis: bool = True) -> None:
        super().__init__(("Record", "number"), y, small=True)
        self.curves, self.marks, self.spans = Curves(self), Marks(self), Spans(self)
        self.history: History | None = None
        self.quantity, self._with_axis = y, with_axis
        self.setMinimumHeight(55)
        axis = self.getAxis("bottom")
        axis.tickStrings = lambda values, *_: [self.label_of(value) for value in values]
        axis.setTickDensity(0.8)
        self.extra_readout = lambda x, _: f"record {round(x) + 1}, {self.label_of(round(x))}"
        if not with_axis:
            axis.setStyle(showValues=False)
            axis.setHeight(4)
            self.set_axis("bottom", "", "")

    def label_of(self, index: float) -> str:
        if self.history is None or self.history.records[0].time is None:
            return f"{index + 1:g}"
        return (
            run_wording.when(self.history, int(index))
            if index % 1 == 0 and 0 <= index < len(self.history.records)
            else ""
        )

    def show_run(self, history: History | None, marks: list[Mark] | None = None) -> None:
        self.history = history
        if self._with_axis:
            timed = history is not None and history.records[0].time is not None
            self.set_axis("bottom", *(("Record at", "date") if timed else ("Record", "number")))
            self.getAxis("bottom").picture = None
        self.marks.show_marks(marks or [])

    def show_rows(
        self, x: np.ndarray, rows: list[np.ndarray], colour_of: Callable[[int], str], dots: bool = False
    ) -> None:
        self.curves.show(x, rows, colour_of, dots)
        top = max((float(np.nan_to_num(row).max()) for row in rows), default=1.0)
        # Long tick labels would run into the axis's name.
        power = 0 if not top or 0.01 <= top < 10_000 else 3 * int(np.floor(np.log10(top) / 3))
        name, unit = self.quantity
        self.set_axis("left", name, f"1e{power} {unit}".strip() if power else unit, 10.0**-power)
        self.frame((-0.5, x[-1] + 0.5) if x.size else (0, 1), padded((0, top or 1)))


def event_marks(history: History, labelled: bool) -> list[Mark]:
    solid = Qt.PenStyle.SolidLine
    return [Mark(each.record - 0.5, 1e9, each.label * labelled, 1, solid) for each in history.events]


class TrendPlot(RecordPlot):
    """One source's level, with its onset."""

    def __init__(self, with_axis: bool = True) -> None:
        super().__init__(("Level", "RMS"), with_axis)

    def show_trend(self, history: History, index: int) -> None:
        trend, colour = history.sources[index], theme.class_colour(index)
        onset = (
            []
            if trend.onset is None
            else [Mark(trend.onset, 1e9, f"onset, {run_wording.when(history, trend.onset)}", 1, colour=colour)]
        )
        self.quantity = ("Level", history.unit or "RMS")
        self.show_run(history, onset + event_marks(history, True))
        levels = np.where(trend.level < 0, np.nan, trend.level)
        self.show_rows(np.arange(levels.size), [levels], lambda _: colour, dots=True)


class ChannelsPlot(RecordPlot):
    """RMS or kurtosis of every sensor; the chosen one is drawn in front of the others."""

    def show_channels(self, history: History, values: np.ndarray, chosen: int) -> None:
        columns = history.by_channel(values).T
        rows = [*np.delete(columns, chosen, axis=0), columns[chosen]]
        self.show_run(history, event_marks(history, False))
        self.show_rows(
            np.arange(columns.shape[1]), rows, lambda at: theme.CLASSIC if at == len(rows) - 1 else theme.FAINT
        )


class WaterfallPlot(RecordPlot):
    """One sensor's envelope spectra through the run."""

    def __init__(self) -> None:
        super().__init__(("Repetition", "Hz"))
        self.map = Heatmap(self, "dB over the floor", adjustable=False, with_bar=False)

    def show_waterfall(self, history: History, channel: int) -> None:
        image = history.waterfall.reshape(len(history.channels), history.waterfall_rows, -1)[channel]
        span, top_hz = (-0.5, len(history.records) - 0.5), image.shape[1] * history.waterfall_step_hz
        # A line is one cell high, and would be lost between the pixels.
        pooled = max(1, image.shape[1] // 120)
        cells = image.shape[1] // pooled
        self.map.show(
            image[:, : cells * pooled].reshape(-1, cells, pooled).max(axis=2),
            span,
            (0, cells * pooled * history.waterfall_step_hz),
        )
        self.map.bar.setLevels((2, max(10, int(image.max()))))
        self.show_run(history)
        self.frame(span, (0, top_hz))


class BandsPlot(Plot):
    """A source's W at its strongest sensor, in front of the others'."""

    def __init__(self) -> None:
        super().__init__(FREQUENCY, ("W", "rel."), small=True)
        self.curves = Curves(self)

    def show_bands(self, history: History, index: int) -> None:
        trend, centres_hz = history.sources[index], np.mean(history.bands_hz, axis=1)
        bands, own = trend.bands.reshape(-1, BANDS), history.channels.index(trend.channel)
        rows = [*np.delete(bands, own, axis=0), bands[own]]
        self.curves.show(
            centres_hz, rows, lambda at: theme.class_colour(index) if at == len(rows) - 1 else theme.FAINT, True
        )
        self.frame((0, history.bands_hz[-1][1]), (0, 1.08))


class SensorsPlot(Plot):
    """A source's level at each sensor."""

    def __init__(self) -> None:
        super().__init__(("Sensor", ""), ("Level", "%"), small=True)
        self.bars = pg.BarGraphItem(x=[0], width=0.7, height=[0], pen=pg.mkPen(None))
        self.addItem(self.bars)

    def show_sensors(self, names: tuple[str, ...], levels: tuple[float, ...], colour: str) -> None:
        self.bars.setOpts(x=np.arange(len(names)), height=100 * np.array(levels), brush=colour)
        short = [name if len(name) * len(names) <= 16 else str(number) for number, name in enumerate(names, 1)]
        self.getAxis("bottom").setTicks([list(enumerate(short))])
        self.frame((-0.6, len(names) - 0.4), (0, 108))


def show_spectrum(plot: SpectrumPlot, history: History, index: int) -> None:
    trend: Trend = history.sources[index]
    findings, shaft_hz = (trend.finding,) if trend.finding else (), history.speed.shaft_hz if history.speed else None
    marks = marks_hz(history.parameters, shaft_hz)
    plot.show_spectrum(trend.spectrum, findings, theme.class_colour(index))
    plot.show_overlays({key: hz for key, hz in marks.items() if kind_of(key) == trend.source.name}, shaft_hz)
    plot.setXRange(*useful_range_hz(trend.spectrum, findings, {"own": 2 * trend.frequency_hz}), padding=0)
