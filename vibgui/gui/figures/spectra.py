"""The plots that an analyst expects beside a finding, with their lines labelled."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget
from scipy import ndimage

from vibgui.analysis.change.model import Change
from vibgui.analysis.diagnosis.finding import ONE_RACE, Finding, Spectrum
from vibgui.analysis.diagnosis.kinematics import kind_of
from vibgui.analysis.diagnosis.source import BEARING_FAULTS
from vibgui.analysis.inspection.peaks import MARK_NAMES, mark_name, own_marks
from vibgui.dsp.levels import Levels
from vibgui.dsp.overview import Outline
from vibgui.dsp.velocity import TOP_HZ
from vibgui.export.reports.traces import Overlay, SeparatedImpacts
from vibgui.gui.plots.items import Mark, Marks, Trace, padded, place, shade
from vibgui.gui.plots.kinds import TIME, SpectrumPlot, useful_range_hz
from vibgui.gui.plots.plot import Plot
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.layouts import column, holder
from vibgui.wording.quantities import band_text, frequency_text

BLUE, _GREY = "#1f83e0", "#565e68"
_HARMONICS, _ORDERS = 5, 10  # that are labelled
_MOST_SOUGHT = 4  # one bearing's; more would bury the spectrum, and paper cannot switch them off
_LEAST_APART = 1 / 30  # of the axis, for two labelled lines
_DRIFT_HZ = 10.0  # below it lies the sensor's drift, which integration blows up
_HEADROOM = 1.3  # for two rows of labels


def _line(hz: float, label: str, style: Qt.PenStyle = Qt.PenStyle.DotLine) -> Mark:
    return Mark(hz, 1e15, label, 1, style)


def envelope_plot(spectrum: Spectrum, finding: Finding | None, marks_hz: dict[str, float], colour: str) -> SpectrumPlot:
    """With a finding's harmonics; without a periodic one, with the lines that were sought."""
    plot = SpectrumPlot()
    plot.show_spectrum(spectrum, (finding,) if finding else (), colour)
    if finding and finding.pattern != "irregular":
        top_hz = min((_HARMONICS + 0.7) * finding.frequency_hz, (spectrum.amplitude.size - 1) * spectrum.step_hz)
        lines: list[Mark] = []
        for harmonic in range(1, _HARMONICS + 1):
            name, hz = _harmonic_name(finding, harmonic), harmonic * finding.frequency_hz
            lines.append(_line(hz, name if name and lines else _with_frequency(name, hz)))
        if "shaft" in marks_hz and marks_hz["shaft"] < 0.7 * finding.frequency_hz:
            lines.append(_line(marks_hz["shaft"], "1×"))
    else:
        sought = own_marks(marks_hz, ())
        top_hz = useful_range_hz(spectrum, (), sought)[1]
        named = sorted(sought.items(), key=lambda each: each[1]) if len(sought) <= _MOST_SOUGHT else []
        lines = [_line(hz, _with_frequency(mark_name(key), hz)) for key, hz in named]
    plot.overlays.show_marks(lines)
    shown = spectrum.amplitude[: round(top_hz / spectrum.step_hz) + 1]
    plot.frame((0, top_hz), (0, 100 * (_HEADROOM + 0.15 * (finding is None)) * float(shown.max())))
    return plot


def _harmonic_name(finding: Finding, harmonic: int) -> str:
    """Empty where only its frequency can be given. An estimated bearing was fitted to these very lines."""
    if finding.estimate is not None:
        name = ""
    elif finding.fault == "ball":
        multiple = harmonic if ONE_RACE in finding.cautions else 2 * harmonic
        name = f"{multiple}×BSF" if multiple > 1 else "BSF"
    elif finding.fault in BEARING_FAULTS:
        name = f"{harmonic}×{MARK_NAMES[finding.fault]}" if harmonic > 1 else MARK_NAMES[finding.fault]
    else:
        name = f"{harmonic}×" if finding.pattern == "knocks" else ""
    return name


class OverlayPlot(Plot):
    """A spectrum in blue, and its reference in grey."""

    def __init__(self, overlay: Overlay, logarithmic: bool) -> None:
        unit = overlay.own.unit
        name = "Velocity, RMS" if unit == "mm/s" else "Amplitude, RMS"
        super().__init__(("Frequency", "Hz"), (name, unit or "as stored"))
        self.set_logarithmic("left", logarithmic)
        self.marks, self._overlay, self._logarithmic = Marks(self), overlay, logarithmic
        # The reference lies in front, since a line that has risen would cover it.
        self.own, self.reference = self.curve(BLUE, 2.6 if logarithmic else 4.5), self.curve(_GREY, 2.2)

    def show_range(self, low_hz: float, high_hz: float) -> None:
        shown = []
        for curve, spectrum in ((self.own, self._overlay.own), (self.reference, self._overlay.reference)):
            if spectrum is not None:
                hz = spectrum.step_hz * np.arange(spectrum.rms.size)
                inside = (low_hz <= hz) & (hz <= high_hz)
                shown.append(np.log10(spectrum.rms[inside] + 1e-30) if self._logarithmic else spectrum.rms[inside])
                curve.setData(hz[inside], shown[-1])
        values = np.concatenate(shown) if shown[0].size else np.zeros(1)
        top = float(values.max())
        low = max(float(np.percentile(values, 2)), top - 4) - 0.1
        self.frame((low_hz, high_hz), (low, top + 0.2 * (top - low)) if self._logarithmic else (0, _HEADROOM * top))


def lines_plot(
    overlay: Overlay, marks_hz: dict[str, float], risen_hz: Sequence[float], findings: Sequence[Finding]
) -> OverlayPlot:
    """Over the shaft's first orders, or as far as a line that has risen. Where none has, the highest leads."""
    plot, shaft_hz = OverlayPlot(overlay, False), marks_hz.get("shaft")
    top_hz = max((_ORDERS + 0.6) * shaft_hz if shaft_hz else TOP_HZ, 1.25 * max(risen_hz, default=0))
    shafts_hz = [hz for key, hz in marks_hz.items() if kind_of(key) == "shaft"]
    low_hz = min(_DRIFT_HZ, 0.3 * min([*risen_hz, *shafts_hz], default=np.inf))
    if not risen_hz and overlay.own.unit == "mm/s":  # the line that makes the level must be in view
        top_hz = max(top_hz, 1.25 * _highest_hz(overlay.own, low_hz, TOP_HZ))
    top_hz = min(top_hz, overlay.own.step_hz * (overlay.own.rms.size - 1))
    plot.show_range(min(low_hz, top_hz / 2), top_hz)
    known = {"1×": shaft_hz} if shaft_hz else {}
    known |= {
        mark_name(key): hz for key, hz in marks_hz.items() if kind_of(key) in ("shaft", "gear") and key != "shaft"
    }
    for finding in (each for each in findings if each.fault in BEARING_FAULTS and not each.estimate):
        known |= {_harmonic_name(finding, k): k * finding.frequency_hz for k in (1, 2, 3)}
    known |= {f"{order}×": order * shaft_hz for order in range(2, _ORDERS + 1)} if shaft_hz else {}
    highest_hz = _highest_hz(overlay.own, low_hz, top_hz)
    # A known line's own frequency is finer than the spectrum's step.
    highest_hz = next((hz for hz in known.values() if abs(hz - highest_hz) <= 2 * overlay.own.step_hz), highest_hz)
    plot.marks.show_marks(_labelled(known, risen_hz or [highest_hz], top_hz))
    return plot


def _highest_hz(spectrum: Levels, low_hz: float, high_hz: float) -> float:
    """Of the highest top in that range. A slope that only ends there is none."""
    hz, rms = spectrum.step_hz * np.arange(spectrum.rms.size), spectrum.rms
    tops = (low_hz < hz) & (hz < high_hz) & (rms == ndimage.maximum_filter1d(rms, 9))
    return float(hz[np.where(tops, rms, 0).argmax()]) or low_hz


def _labelled(known_hz: dict[str, float], main_hz: Sequence[float], top_hz: float) -> list[Mark]:
    """The main lines have their frequencies too. A line that would crowd another is left out."""
    lines = []
    for line_hz in main_hz:
        name = next((name for name, hz in known_hz.items() if abs(hz / line_hz - 1) < 0.01), "")
        lines.append(_line(line_hz, _with_frequency(name, line_hz), Qt.PenStyle.DashLine))
    for name, hz in known_hz.items():
        if hz < top_hz and all(abs(hz - each.origin) > _LEAST_APART * top_hz for each in lines):
            lines.append(_line(hz, name))
    return lines


def _with_frequency(name: str, hz: float) -> str:
    return f"{name} = {frequency_text(hz)}" if name else frequency_text(hz)


def band_plot(overlay: Overlay, change: Change) -> OverlayPlot:
    """Far enough to show a band that has risen between its neighbours."""
    plot, (low_hz, high_hz) = OverlayPlot(overlay, True), change.band_hz
    top_hz = min(4 * high_hz, overlay.own.step_hz * (overlay.own.rms.size - 1))
    plot.show_range(min(2 * overlay.own.step_hz, top_hz / 2), top_hz)
    region = shade(plot, theme.MUTED)
    place(region, low_hz, high_hz)
    for edge in region.lines:
        edge.setPen(pg.mkPen(None))
    plot.marks.show_marks([_line(low_hz, band_text(change.band_hz))])
    return plot


def impacts_plots(impacts: SeparatedImpacts, colour: str) -> QWidget:
    """The recording, and under it the class alone. Each has its own scale."""
    plots, time_s = [], impacts.time_s
    lanes = (("As recorded", impacts.recorded, theme.SIGNAL), ("The separated impacts", impacts.separated, colour))
    for name, values, its_colour in lanes:
        plot = Plot(TIME, ("Signal", impacts.unit or ""), small=True)
        plot.set_heading(name)
        outline = Outline(values, float(time_s[0]), float(time_s[1] - time_s[0]))
        plot.frame((time_s[0], time_s[-1]), padded(outline.extent))
        plot.trace = Trace(plot, its_colour)
        plot.trace.show(outline)
        plot.setMinimumHeight(40)
        plots.append(plot)
    plots[0].set_axis("bottom", "", "")
    plots[0].getAxis("bottom").setStyle(showValues=False)
    plots[0].getAxis("bottom").setHeight(4)
    return holder(column((plots[0], 4), (plots[1], 5), spacing=0))
