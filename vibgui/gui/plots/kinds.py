"""The kinds of plot that the window and the report share."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from vibgui.analysis.diagnosis.finding import Finding, Spectrum
from vibgui.analysis.diagnosis.kinematics import kind_of
from vibgui.analysis.inspection.gaps import gap_counts, periods_s
from vibgui.analysis.inspection.peaks import mark_name, peak_near
from vibgui.analysis.results.result import Axes, ImpactTimes, LeftOut, Result, SpeedProfile
from vibgui.dsp.overview import Outline
from vibgui.gui.plots.items import Mark, Marks, Spans, Trace, padded
from vibgui.gui.plots.plot import Plot
from vibgui.gui.widgets import theme
from vibgui.wording.quantities import frequency_text

FREQUENCY, TIME, CYCLIC = ("Frequency", "kHz"), ("Time", "s"), ("Envelope frequency", "Hz")
DIFFERENCE = "difference"
SCALES = {"Linear": False, "dB": True, "Difference": DIFFERENCE}
_IMPACT_PIXELS = 14  # the room that a triangle needs, on average
# Each family has a dash and a colour of its own, apart from the first classes' colours.
_Dash = Qt.PenStyle
_STYLES = {
    "outer": (_Dash.DashLine, "#c0489c"),
    "inner": (_Dash.DashDotLine, "#8c64d8"),
    "ball": (_Dash.DashDotDotLine, "#d070e8"),
    "cage": (_Dash.DotLine, "#94648c"),
    "shaft": (_Dash.DotLine, None),
    "cyclic": (_Dash.DashLine, None),
    "gear": (_Dash.DashLine, "#5aa0f4"),
    "mains": (_Dash.DotLine, "#6c74e4"),
}


class TracePlot(Plot):
    """Evenly spaced values, however many."""

    def __init__(self, x: tuple[str, str], y: tuple[str, str], small: bool = False) -> None:
        super().__init__(x, y, small)
        self.trace = Trace(self, theme.SIGNAL)

    def show_values(self, axis: np.ndarray, values: np.ndarray, colour: str, keep_x: bool = False) -> None:
        step = float(axis[-1] - axis[0]) / (axis.size - 1) if axis.size > 1 else 1.0
        self.show_outline(Outline(values, float(axis[0]), step), colour, keep_x)

    def show_outline(self, outline: Outline, colour: str, keep_x: bool = False) -> None:
        self.frame((outline.start, outline.stop), padded(outline.extent), keep_x)
        self.trace.show(outline, colour)


class SignalPlot(TracePlot):
    """A waveform, greyed where it was left out."""

    def __init__(self, unit: str | None = "") -> None:
        super().__init__(TIME, ("Amplitude", unit or "as stored"))
        self.left_out = Spans(self)
        self.impacts = pg.ScatterPlotItem(pen=None, brush=theme.ACCENT, symbol="t", size=7)
        self.addItem(self.impacts)
        self._impacts_s = np.empty(0)
        for signal in (self.view_box.sigXRangeChanged, self.view_box.sigResized):
            signal.connect(self._mark_impacts)

    def show_impacts(self, impacts: ImpactTimes | None) -> None:
        self._impacts_s = impacts.times_s if impacts else np.empty(0)
        self._mark_impacts()

    def _mark_impacts(self, *_: object) -> None:
        """A triangle along the top for each one in view; or their number, where they would merge into a bar."""
        left, right = self.view_box.viewRange()[0]
        times_s = self._impacts_s[(left <= self._impacts_s) & (self._impacts_s <= right)]
        is_crowded = times_s.size * _IMPACT_PIXELS > self.view_box.width()
        heading = "Triangles mark the impacts that stand out" if self._impacts_s.size else ""
        if is_crowded:
            heading = f"{times_s.size:,} impacts stand out: zoom in to see each"
        if heading != self.heading:
            self.set_heading(heading)
        times_s = times_s[:0] if is_crowded else times_s
        low, high = self.home[1] if self.home else (0, 1)
        self.impacts.setData(x=times_s, y=np.full(len(times_s), high - 0.03 * (high - low)))

    def show_left_out(self, pauses: tuple[LeftOut, ...]) -> None:
        self.left_out.show_spans((pause.start_s, pause.stop_s, f"{pause.reason}: left out") for pause in pauses)


class GapsPlot(Plot):
    """How far apart the single impacts lie, with the multiples of each period that they might keep."""

    def __init__(self, small: bool = True) -> None:
        super().__init__(("Gap between impacts", "ms"), ("Pairs", "number"), small)
        self.set_axis("bottom", "Gap between impacts", "ms", 1000)
        self.bars, self.periods = pg.BarGraphItem(x0=[0], width=0, height=[0], pen=pg.mkPen(None)), Marks(self)
        self.addItem(self.bars)

    def show_gaps(self, result: Result) -> None:
        edges_s, counts = gap_counts(result)
        self.bars.setOpts(x0=edges_s[:-1], width=edges_s[1], height=counts, brush=theme.ACCENT)
        self.periods.show_marks(
            [Mark(each, each, mark_name(key), 0, *_STYLES[kind_of(key)]) for key, each in periods_s(result).items()]
        )
        self.frame((0, edges_s[-1]), (0, 1.3 * max(1, counts.max())))


class SpeedPlot(Plot):
    """The speed that was followed."""

    def __init__(self) -> None:
        super().__init__(TIME, ("Speed", "rpm"))
        self.line = self.curve(theme.ACCENT, 2)

    def show_speed_profile(self, profile: SpeedProfile, span_s: tuple[float, float], keep_x: bool = False) -> None:
        speeds = profile.relative * (profile.mean_rpm or 100)
        self.set_axis("left", "Speed", "rpm" if profile.mean_rpm else "%")
        self.line.setData(profile.time_s, speeds)
        self.frame(span_s, padded((float(speeds.min()), float(speeds.max()))), keep_x)


class BandPlot(Plot):
    """A band profile, W."""

    def __init__(self, small: bool = True) -> None:
        super().__init__(FREQUENCY, ("W", "rel."), small)
        self.line = self.curve(theme.SIGNAL, 1.5, fillLevel=0)

    def show_band(
        self, frequency_hz: np.ndarray, w: np.ndarray, colour: str, top_hz: float, keep_x: bool = False
    ) -> None:
        self.line.setData(frequency_hz, w, pen=pg.mkPen(colour, width=1.5), brush=theme.translucent(colour, 50))
        self.frame((0, top_hz), (0, 1.06), keep_x)


class FoldPlot(Plot):
    """A class's weight in each fold, V."""

    def __init__(self) -> None:
        super().__init__(("Fold at", "s"), ("V", "rel."), small=True)
        self.bars = pg.BarGraphItem(x0=[0], width=0, height=[0], pen=pg.mkPen(None))
        self.addItem(self.bars)

    def show_folds(self, axes: Axes, v: np.ndarray, colour: str) -> None:
        starts_s = axes.fold_start_s
        width_s = axes.fold_s * (0.86 if v.size <= 40 else 1)
        self.bars.setOpts(x0=starts_s + (axes.fold_s - width_s) / 2, width=width_s, height=v / v.max(), brush=colour)
        self.frame((starts_s[0], starts_s[-1] + axes.fold_s), (0, 1.06))


class SpectrumPlot(TracePlot):
    """An envelope spectrum with its floor, the overlays, and a triangle on each line that was found."""

    def __init__(self, small: bool = False) -> None:
        super().__init__(CYCLIC, ("Modulation", "%"), small)
        self._floor, self.overlays = Trace(self, theme.MUTED), Marks(self)
        self.reference = Trace(self, theme.FAINT)
        self.reference.item.setZValue(-1)
        self.found = pg.ScatterPlotItem(pen=None, symbol="t")
        self.addItem(self.found)
        self.spectrum: Spectrum | None = None
        self._small = small
        self._shaft_hz: float | None = None
        self.extra_readout = lambda hz, _: (
            f"{frequency_text(hz, finer=1)} = {hz / self._shaft_hz:.3f}×" if self._shaft_hz else ""
        )

    def show_spectrum(
        self,
        spectrum: Spectrum,
        findings: tuple[Finding, ...],
        colour: str,
        decibels: bool = False,
        keep_x: bool = False,
        reference: Spectrum | None = None,
        unit: str | None = None,
    ) -> None:
        """With a `unit`, the spectrum holds amplitudes in it, and not shares."""

        def scaled(amplitude: np.ndarray) -> np.ndarray:
            if unit:
                return amplitude
            return 20 * np.log10(amplitude + 1e-9) if decibels else 100 * amplitude

        self.spectrum = spectrum
        outline = Outline(scaled(spectrum.amplitude), 0.0, spectrum.step_hz)
        floor = Outline(scaled(spectrum.floor), 0.0, spectrum.step_hz)
        top = outline.extent[1]
        low = floor.extent[0] - 10 if decibels else 0
        self.set_axis("left", "Peak" if unit else "Modulation", unit or ("dB" if decibels else "%"))
        self.frame((0, outline.stop), (low, top + 0.22 * (top - low)), keep_x)
        self.trace.show(outline, colour)
        self._floor.show(floor)
        self.reference.show(Outline(scaled(reference.amplitude), 0.0, reference.step_hz) if reference else None)
        lines = [line for finding in findings for line in (*finding.harmonics, *finding.sidebands)]
        tops = scaled(np.array([peak_near(spectrum, line.frequency_hz, 0).amplitude for line in lines]))
        self.found.setData(
            x=[line.frequency_hz for line in lines],
            y=tops + 0.045 * (top - low),
            size=[(5 if line.sideband else 9) - 2 * self._small for line in lines],
            brush=pg.mkBrush(colour),
        )

    def show_difference(self, spectrum: Spectrum, difference_db: np.ndarray, colour: str, keep_x: bool) -> None:
        """Cursors still snap to the lines of `spectrum`."""
        self.clear_spectrum()
        self.spectrum, outline = spectrum, Outline(difference_db, 0.0, spectrum.step_hz)
        self.set_axis("left", "Over the reference", "dB")
        self.frame((0, outline.stop), padded((min(outline.extent[0], -6), 1.15 * max(outline.extent[1], 10))), keep_x)
        self.trace.show(outline, colour)

    def show_overlays(self, marks_hz: dict[str, float], shaft_hz: float | None, in_orders: bool = False) -> None:
        self._shaft_hz = shaft_hz
        self.set_axis("bottom", *(("Order", "× shaft", 1 / shaft_hz) if in_orders and shaft_hz else (*CYCLIC, 1.0)))
        self.overlays.show_marks(
            [Mark(hz, hz, mark_name(key), 0, *_STYLES[kind_of(key)]) for key, hz in marks_hz.items()]
        )

    def clear_spectrum(self) -> None:
        self.spectrum = None
        for trace in (self.trace, self._floor, self.reference):
            trace.show(None)
        self.found.clear()


def useful_range_hz(
    spectrum: Spectrum, findings: tuple[Finding, ...], marks_hz: dict[str, float]
) -> tuple[float, float]:
    """Enough of a spectrum for the first harmonics of whatever is found or sought."""
    top_hz = (spectrum.amplitude.size - 1) * spectrum.step_hz
    wanted_hz = [6.5 * finding.frequency_hz for finding in findings]
    wanted_hz += [3.5 * hz for key, hz in marks_hz.items() if kind_of(key) not in ("shaft", "gear", "mains")]
    return 0.0, min(top_hz, max(wanted_hz, default=top_hz))
