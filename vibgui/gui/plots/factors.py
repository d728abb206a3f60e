"""A class's W, H and V, and the picture of its periods, for the window and the report alike."""

import math

import numpy as np

from vibgui.analysis.inspection.periods import PeriodPicture, size_profile
from vibgui.analysis.results.result import Axes, ImpactTrain, Result, SignalClass
from vibgui.dsp.overview import Outline
from vibgui.gui.plots.items import Heatmap, Trace
from vibgui.gui.plots.kinds import CYCLIC, TIME, BandPlot, FoldPlot, TracePlot, useful_range_hz
from vibgui.gui.plots.plot import Plot
from vibgui.gui.widgets import theme

_FOLDS_MEAN = "its band (W), how it repeats within a fold (H) and its strength in each fold (V)"
_IMPACTS_MEAN = "its band (W), the power through one impact (H) and the size of each impact (V)"
_LEAST_PIXELS = 20  # a plot that is not laid out yet has none
_ROWS = {  # by what the rows were cut at: the name of a row, and the heading
    "impact": ("Period", "Every period as a row"),
    "period": ("Period", "Rows of one mean period"),
    "turn": ("Turn", "Rows of one mean shaft turn"),
    "piece": ("Piece", "Rows of equal length"),
}


def _train_of(entry: SignalClass) -> ImpactTrain | None:
    return entry.impacts if entry.impacts is not None and entry.impacts.times_s.size else None


def band_of(result: Result, index: int) -> tuple[np.ndarray, np.ndarray]:
    """A class's W over its frequencies, as `FactorPlots` draws it."""
    entry = result.classes[index]
    train = _train_of(entry)
    return (train.frequency_hz, train.w) if train else (result.axes.frequency_hz, entry.w)


class FactorPlots:
    """Three plots, which their owner lays out. `meaning` says what they show just now."""

    def __init__(self) -> None:
        self.w, self.h, self.v = BandPlot(), TracePlot(CYCLIC, ("H", "rel."), small=True), FoldPlot()
        self.sizes = Trace(self.v, theme.SIGNAL)
        self.plots = (self.w, self.h, self.v)
        self.meaning = _FOLDS_MEAN

    def show_class(self, result: Result, index: int, colour: str) -> None:
        entry, top_hz = result.classes[index], result.sample_rate_hz / 2
        if (train := _train_of(entry)) is not None:
            self._show_impacts(train, result.unit, colour, top_hz)
            return
        self.show_folds(result.axes, (entry.w, entry.h, entry.v), colour, top_hz)
        if result.axes.cyclic:
            self.h.setXRange(*useful_range_hz(entry.spectrum, entry.findings, {}), padding=0)

    def show_folds(self, axes: Axes, factors: tuple[np.ndarray, ...], colour: str, top_hz: float) -> None:
        w, h, v = factors
        self.meaning = _FOLDS_MEAN
        self.w.show_band(axes.frequency_hz, w, colour, top_hz)
        self.h.set_axis("bottom", *(("Envelope", "Hz") if axes.cyclic else ("Time in the fold", "s")))
        self.h.show_values(axes.profile, h, colour)
        self.sizes.show(None)
        self.v.bars.show()
        self.v.set_axis("bottom", "Fold at", "s")
        self.v.set_axis("left", "V", "rel.")
        self.v.show_folds(axes, v, colour)

    def _show_impacts(self, train: ImpactTrain, unit: str | None, colour: str, top_hz: float) -> None:
        self.meaning = _IMPACTS_MEAN
        self.w.show_band(train.frequency_hz, train.w, colour, top_hz)
        self.h.set_axis("bottom", "From the peak", "ms", 1000)
        self.h.show_values(train.lag_s, train.shape, colour)
        times_s, sizes = size_profile(train)
        self.v.bars.hide()
        self.v.set_axis("bottom", *TIME)
        self.v.set_axis("left", "V", unit or "as stored")
        self.v.frame((times_s[0], times_s[-1]), (0, 1.06 * sizes.max()))
        self.sizes.show(Outline(sizes, times_s[0], times_s[1] - times_s[0]), colour)


class PeriodsPlot(Plot):
    """A class's envelope, with every period as one row. The wheel zooms into the rows."""

    def __init__(self) -> None:
        super().__init__(("From the peak", "ms"), ("Period", "number"), small=True)
        self.view_box.invertY()
        self.view_box.setMouseEnabled(x=False, y=True)
        self.plotItem.layout.setContentsMargins(2, 0, 0, 3)
        self.map = Heatmap(self, "Envelope", adjustable=False)
        for axis in (self.getAxis("left"), self.map.bar.axis):
            axis.setWidth(None)  # as wide as its ticks
        self.picture: PeriodPicture | None = None
        for signal in (self.view_box.sigYRangeChanged, self.view_box.sigResized, self.revealed):
            signal.connect(self._draw_rows)

    def show_picture(self, picture: PeriodPicture | None, unit: str | None = None) -> None:
        self.picture = picture
        self.plotItem.setVisible(picture is not None)  # empty axes would show made-up ranges
        if picture is None:
            self.map.image.clear()
            self.set_heading("")
            return
        self.set_axis("bottom", "From the peak" if picture.cut_at == "impact" else "Time in the row", "ms", 1000)
        self.set_axis("left", _ROWS[picture.cut_at][0], "number")
        self.map.set_label(f"Envelope ({unit or 'as stored'})")
        self.frame(picture.lags_s, (0.5, picture.times_s.size + 0.5))
        self._draw_rows()
        self.map.bar.setLevels((0, picture.top))

    def _draw_rows(self, *_: object) -> None:
        """Rows that share a pixel show their highest values, so that no impact falls between two."""
        if (picture := self.picture) is None:
            return
        first, last = self.view_box.viewRange()[1]
        rows_in_view = min(last - first, picture.times_s.size) / picture.periods_a_row
        pooled = math.ceil(rows_in_view / max(_LEAST_PIXELS, self.view_box.height() * self.pixel_ratio))
        peaks = np.maximum.reduceat(picture.peaks, np.arange(0, picture.peaks.shape[1], pooled), axis=1)
        periods_a_row = pooled * picture.periods_a_row
        self.map.show(peaks, picture.lags_s, (0.5, peaks.shape[1] * periods_a_row + 0.5))
        name, heading = _ROWS[picture.cut_at]
        if periods_a_row > 1:
            heading = f"A row: the highest of {periods_a_row} {name.lower()}s"
        if heading != self.heading:
            self.set_heading(heading)
