"""The chosen class: its periods as a picture, W, H and V, and its envelope spectrum."""

from functools import partial

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from vibgui.analysis.diagnosis.finding import Spectrum
from vibgui.analysis.inspection.peaks import marks_hz
from vibgui.analysis.inspection.periods import PeriodPicture
from vibgui.analysis.results.result import Iteration
from vibgui.gui.model.document import Document
from vibgui.gui.model.mixer import Mixer
from vibgui.gui.model.parts import Parts
from vibgui.gui.model.worker import Job, Jobs
from vibgui.gui.plots.factors import FactorPlots, PeriodsPlot
from vibgui.gui.plots.kinds import SpectrumPlot, useful_range_hz
from vibgui.gui.widgets.controls import Choice, Elided
from vibgui.gui.widgets.layouts import column, row
from vibgui.gui.widgets.texts import tip
from vibgui.wording.classes import FIGURES_MEAN, class_figures

_LANE = "class envelope"
_SPECTRUM_MEANS = (
    "The envelope spectrum of this class alone. A separated source is made to repeat, so its lines prove nothing: "
    "see Evidence for that."
)
_UNITS_MEAN = "In %: how deeply the class's power swings. In the recording's unit: how far its envelope does."


class DetailsPane(QWidget):
    time_asked = Signal(float)

    def __init__(self, document: Document, jobs: Jobs, mixer: Mixer) -> None:
        super().__init__()
        self._document, self._jobs, self._mixer = document, jobs, mixer
        self._in_unit: Spectrum | None = None
        self._envelope_of: tuple[Parts | None, int] | None = None
        self.caption = Elided()
        self.units = Choice(help_text=_UNITS_MEAN)
        self.units.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.units.picked.connect(self._draw_spectrum)
        self.factors, self.periods, self.spectrum = FactorPlots(), PeriodsPlot(), SpectrumPlot(small=True)
        helps = (
            "W: where the class has its power. A finding's band is where the class outweighs the others, or where "
            "its impacts stand out most, and need not hold the peak of W.",
            "H: the power through one impact; for other classes, how they repeat within a fold.",
            "V: the size of each impact, or the class's strength in each fold. Click to go there in the lanes.",
            "The class's envelope, cut into rows. The wheel zooms; click a row to go there in the lanes.",
            _SPECTRUM_MEANS,
        )
        for plot, text in zip((*self.factors.plots, self.periods, self.spectrum), helps, strict=True):
            plot.setToolTip(tip(text))
        self.factors.v.clicked.connect(lambda time_s, _: self.time_asked.emit(time_s))
        self.periods.clicked.connect(self._go_to_row)
        left = column((row(*self.factors.plots, spacing=0), 1), (self.spectrum, 1), spacing=0)
        plots = row((left, 2), (self.periods, 1), spacing=0)
        self.setLayout(column(row((self.caption, 1), self.units), (plots, 1), spacing=2))

    def draw_live(self, live: Iteration, index: int) -> None:
        factors = tuple(each[:, index] for each in (live.w, live.h, live.v))
        self.factors.show_folds(
            live.axes, factors, self._document.work.class_colour(index), float(live.axes.frequency_hz[-1])
        )
        self.caption.say(f"Class {index + 1} at iteration {live.number}: {self.factors.meaning}")
        self.units.hide()
        self.spectrum.clear_spectrum()
        self.forget()

    def draw_result(self) -> None:
        result, index, parts = self._document.result, self._document.class_index, self._mixer.parts
        if result is None:
            return
        self.factors.show_class(result, index, self._document.work.class_colour(index))
        elsewhere = f" (W, H, V and % at {result.main_channel})" if self._mixer.channel != result.main_channel else ""
        self.caption.say(f"Class {index + 1}{elsewhere}: {self.factors.meaning}")
        self.caption.setToolTip(tip(f"{class_figures(result.classes[index])}. {FIGURES_MEAN}"))
        in_unit = bool(self.units.value) and parts is not None
        self.units.offer({"Spectrum in %": False, f"Spectrum {_in_unit(result.unit)}": True})
        self.units.show_value(in_unit)
        self.units.setEnabled(parts is not None)
        self.units.show()
        self._ask_for_envelope(parts, index)
        self._draw_spectrum()

    def forget(self) -> None:
        self._ask_for_envelope(None, 0)

    def _ask_for_envelope(self, parts: Parts | None, index: int) -> None:
        at_hand = parts is None or self._in_unit is not None or self._jobs.busy(_LANE)
        if self._envelope_of == (parts, index) and at_hand:
            return
        self._envelope_of, self._in_unit = (parts, index), None
        self.periods.show_picture(None)
        self._jobs.stop(_LANE)
        if parts is not None:
            self._jobs.start(_LANE, Job(partial(parts.envelope_views, index), partial(self._take_envelope, parts)))

    def _take_envelope(self, parts: Parts, views: tuple[PeriodPicture, Spectrum]) -> None:
        picture, self._in_unit = views
        self.periods.show_picture(picture, parts.recording.unit)
        if self.units.value:
            self._draw_spectrum()

    def _draw_spectrum(self, *_: object) -> None:
        result, index, parts = self._document.result, self._document.class_index, self._mixer.parts
        if result is None:
            return
        entry, colour = result.classes[index], self._document.work.class_colour(index)
        if not self.units.value:
            self.spectrum.show_spectrum(entry.spectrum, entry.findings, colour)
        elif self._in_unit is not None and parts is not None:
            self.spectrum.show_spectrum(self._in_unit, entry.findings, colour, unit=parts.recording.unit or "as stored")
        else:
            self.spectrum.clear_spectrum()
        self.spectrum.show_overlays({}, result.shaft_hz)
        marks = marks_hz(result.used, result.shaft_hz)
        self.spectrum.setXRange(*useful_range_hz(entry.spectrum, entry.findings, marks), padding=0)

    def _go_to_row(self, lag_s: float, number: float) -> None:
        if (picture := self.periods.picture) is not None:
            period = int(np.clip(round(number) - 1, 0, picture.times_s.size - 1))
            self.time_asked.emit(float(picture.times_s[period]) + lag_s)


def _in_unit(unit: str | None) -> str:
    return f"in {unit}" if unit else "as stored"
