"""The plain spectrum of the signal, with another recording's laid over it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QSplitter

from vibgui.analysis.diagnosis.finding import Finding, Spectrum
from vibgui.analysis.inspection.peak_list import listed_peaks
from vibgui.analysis.inspection.peaks import marks_hz
from vibgui.analysis.inspection.reference_spectrum import difference_db
from vibgui.analysis.preparation.segment import selection
from vibgui.dsp.levels import Levels, band_envelope, conversion, motion_of, through_time
from vibgui.dsp.overview import Outline
from vibgui.dsp.velocity import TOP_HZ
from vibgui.gui.model.reading import read_channel
from vibgui.gui.model.session import Session
from vibgui.gui.model.worker import Job
from vibgui.gui.plots.kinds import DIFFERENCE, SCALES, SpectrumPlot
from vibgui.gui.views.cursor_boxes import CursorBoxes
from vibgui.gui.views.mark_boxes import MarkBoxes
from vibgui.gui.views.sensor_choice import SensorChoice
from vibgui.gui.views.spectrum_choices import KeptChoices
from vibgui.gui.views.spectrum_peaks import SpectrumPeaks
from vibgui.gui.views.spectrum_setup import SetupChoices
from vibgui.gui.views.waterfall import Waterfall
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.controls import Choice, Elided, Text
from vibgui.gui.widgets.layouts import column, holder, row
from vibgui.gui.widgets.redrawing import View
from vibgui.inputs.recording import ALL, Recording
from vibgui.support.errors import InputError, without_flags
from vibgui.support.progress import Progress
from vibgui.wording.quantities import amount_text, band_text
from vibgui.wording.units import shown_unit

_ENVELOPE, _REFERENCE = "envelope", "reference"
_MARKED = 10  # harmonics: the range holds hundreds, which would bury it. The cursor shows them all
_DRIFT_HZ, _MOST_OTHERS = 3.0, 200
_LISTED_MEANS = "The list has each peak's whole amplitude. One that spreads over several lines is drawn lower."


def _highest(spectrum: Levels) -> tuple[float, float]:
    """The frequency and RMS of the highest line above the sensor's drift, which integration blows up."""
    first = min(int(_DRIFT_HZ / spectrum.step_hz), spectrum.rms.size - 1)
    top = first + int(spectrum.rms[first:].argmax())
    return top * spectrum.step_hz, float(spectrum.rms[top])


class SpectrumView(View):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._document, self._jobs = session, session.document, session.jobs
        self._levels: list[Levels] = []  # the channel's, and the other recording's
        self.shown: list[Levels] = []
        self._framed_hz: float | None = None
        self._framed_top_hz: float | None = None
        self.plot, self.sensor = SpectrumPlot(), SensorChoice(session.sensor)
        self.other_trace = self.plot.reference
        self._cursors = CursorBoxes(self.plot)
        self.cursor_lines = self._cursors.lines
        quantities = {"As recorded": None, "Acceleration": False, "Velocity": True, "Envelope": _ENVELOPE}
        self.quantity = Choice(quantities, "Envelope is of the band that you dragged, or else of the selected class's.")
        self.waterfall, self.through_time = Waterfall(), QCheckBox("Waterfall")
        self.waterfall.hide()
        self._rows: list[Levels] = []
        self._absence: list[str] = []  # why the other recording has no spectrum
        self.scaling = Choice({"RMS": 1.0, "Peak": 2**0.5}, "The amplitude of a sine at each line.")
        self.axis = Choice(
            {name: name for name in ("Frequency", "Orders")}, "Orders need the shaft speed. View → Units has cpm."
        )
        self.in_decibels = Choice(SCALES, "The scale of the amplitude. The difference is that to the overlay.")
        self.other = Choice(
            help_text="Draw the reference or another open channel behind this one, in violet.", narrow=True
        )
        self.harmonics, self.sidebands = self._cursors.harmonics, self._cursors.sidebands
        self.overlays = MarkBoxes({"shaft"})
        self.remark, self.reading, self.outcome = Text(), Elided(dim=True), Elided(dim=True)
        self.reading.say(_LISTED_MEANS)
        self.choices, self.peaks = SetupChoices(), SpectrumPeaks(session)
        first = row(self.quantity, self.scaling, self.axis, self.in_decibels, (self.other, 1), self.through_time)
        second = row(self.sensor, *self.choices.all, (self.outcome, 100), None)
        marks = row("Mark", self.overlays.subject, *self.overlays.values(), None)
        cursors = row(self.harmonics, self.sidebands, (self.reading, 100), None)
        splitter = QSplitter(Qt.Orientation.Vertical)
        splitter.addWidget(self.plot)
        splitter.addWidget(holder(column(cursors, (self.peaks, 1), spacing=4)))
        splitter.setCollapsible(0, False)
        splitter.setSizes([640, 330])
        self._single = holder(column(marks, (splitter, 1), spacing=4))
        self.setLayout(column(first, second, self.remark, (self._single, 1), (self.waterfall, 1), margin=6, spacing=4))

        document = self._document
        KeptChoices(
            document,
            self.through_time,
            quantity=self.quantity,
            scaling=self.scaling,
            axis=self.axis,
            scale=self.in_decibels,
            top_hz=self.choices.top,
            lines=self.choices.lines,
            averaging=self.choices.averaging,
        )
        self._key: tuple | None = None
        self.follow(self._offer_others, document.entries_changed, document.selection_changed)
        self.follow(
            self._fetch,
            session.sensor.changed,
            document.parameters_changed,
            document.entries_changed,
            self.other.picked,
            self.quantity.picked,
            self.through_time.toggled,
            document.class_changed,
            document.modified_changed,
            *(choice.picked for choice in self.choices.all),
        )
        self.follow(
            self._draw, self.quantity.picked, self.scaling.picked, self.in_decibels.picked, document.units_changed
        )
        machine = (document.parameters_changed, document.result_changed)
        self.follow(self._draw_marks, *machine, document.class_changed, self.axis.picked, *self.overlays.changes)
        self.follow(self._list_peaks, *machine)
        self.follow(self._close_in, document.result_changed)
        for box in (self.harmonics, self.sidebands):
            box.clicked.connect(self._toggle_cursors)
        document.selection_changed.connect(self._cursors.drop)
        document.units_changed.connect(self.choices.offer_tops)
        self.cursor_lines.changed.connect(self._read)
        self.plot.clicked.connect(lambda hz, _: self._cursors.place(hz))
        self.peaks.table.picked.connect(self._go_to)

    def _offer_others(self) -> None:
        document, chosen = self._document, self.other.value
        pairs = [(e, name) for e in document.entries if e.contents for name in e.channels if name != ALL]
        others = [pair for pair in pairs if pair != (document.entry, document.work.channel)][:_MOST_OTHERS]
        has_reference = bool(document.entry and document.baseline_for(document.entry, document.work))
        first: dict[str, object] = {"Reference": _REFERENCE} if has_reference else {}
        chosen = _REFERENCE if has_reference and self.other.findText("Reference") < 0 else chosen
        named = {f"{n}. {e.name}, {name}": (e, name) for n, (e, name) in enumerate(others, 1)}
        self.other.offer({"No overlay": None} | first | named)
        self.other.show_value(chosen)
        self.outdate(self._fetch)

    def _fetch(self) -> None:
        loaded = self._session.sensor.loaded
        stretch, other = self._document.parameters.only("Time range"), self.other.value
        band_hz = self._document.envelope_band_hz if self.quantity.value == _ENVELOPE else None
        setup, in_rows = self.choices.setup, self.through_time.isChecked()
        if (key := (loaded, stretch, other, band_hz, in_rows, setup)) == self._key:
            return
        self._jobs.stop("spectrum")
        self._key = key
        absence = self._absence = []
        self._take(([], []))
        if loaded is None:
            return
        name, read = self._reader_of(other, loaded.recording)

        def signal(samples: np.ndarray, recording: Recording) -> tuple[np.ndarray, float, str | None]:
            rate_hz = recording.require_rate()
            return *(band_envelope(samples, rate_hz, band_hz) if band_hz else (samples, rate_hz)), recording.unit

        def work(progress: Progress) -> tuple[list[Levels], list[Levels]]:
            progress.report("Taking the spectrum")
            own = signal(selection(loaded.recording, stretch)[0], loaded.recording)
            found = [setup.spectrum(*own, progress)]
            if read:
                try:
                    its = read(progress)
                    found.append(setup.spectrum(*signal(its.timeline, its), progress, found[0]))
                except InputError as error:
                    absence.append(f"{name} is not drawn. Open it to mend this: {without_flags(str(error))}")
            return found, through_time(*own, progress) if in_rows else []

        def failed(error: InputError) -> None:
            self.remark.say(without_flags(str(error)))

        def ended() -> None:
            if not self._levels:
                self._key = None
                self.remark.say(self.remark.text() or "Stopped.")

        self._jobs.start("spectrum", Job(work, self._take, failed=failed, ended=ended))

    def _reader_of(self, other: Any, like: Recording) -> tuple[str, Callable[[Progress], Recording] | None]:
        """The overlay's name, and what reads it."""
        if other is None:
            return "", None
        if other == _REFERENCE:
            return "The reference", self._session.analyser.first_reference(like)
        entry, channel = other
        source, options = entry.simulation or entry.path, entry.options_for(channel)
        return entry.name, lambda progress: read_channel(source, channel, options, progress).recording

    def _take(self, found: tuple[list[Levels], list[Levels]]) -> None:
        self._levels, self._rows = found
        self._draw()

    def _draw(self) -> None:
        self.remark.say(None)
        self.other_trace.show(None)
        self.plot.clear_spectrum()
        self.plot.set_heading("")
        self.shown = []
        self.outcome.say(None)
        self.outdate(self._list_peaks)
        self.waterfall.show_rows([], (0, 1))
        self.waterfall.setVisible(self.through_time.isChecked())
        single = not self.through_time.isChecked()
        self._single.setVisible(single)
        for control in (self.scaling, self.axis, self.in_decibels, self.other, *self.choices.all[1:]):
            control.setEnabled(single)
        if not self._levels:
            return
        setup = self.choices.setup
        if single:
            self.outcome.say(setup.outcome(self._levels[0]))
            self.remark.say(setup.shortfall(self._levels[0]))
        velocity = self.quantity.value if isinstance(self.quantity.value, bool) else None
        if velocity is not None and motion_of(self._levels[0].unit) is None:
            self.remark.say("Shown as recorded. Enter a unit such as g, m/s² or mm/s under the list to convert it.")
            velocity = None
        elif self.quantity.value == _ENVELOPE and (band_hz := self._document.envelope_band_hz):
            self.remark.say(f"The envelope of {band_text(band_hz)}.")

        def converted(each: Levels) -> Levels:
            return each if velocity is None else each.converted(velocity) or each

        stretch, loaded = self._document.parameters, self._document.loaded
        stop_s = stretch.stop_s or (loaded and loaded.recording.duration_s) or 1.0
        self.waterfall.show_rows(
            [converted(each) for each in self._rows], (stretch.start_s or 0.0, stop_s), setup.top_hz
        )
        own, *others = map(converted, self._levels)
        if others:
            other = others.pop()
            factor = conversion(other.unit, own.unit, other.step_hz * np.arange(other.rms.size))
            if factor is None:
                self.remark.say(f"The other channel is not drawn: its unit is {other.unit or 'not known'}.")
            else:
                others.append(replace(other, rms=other.rms * factor, unit=own.unit))
        if self._absence:
            self.remark.say(self._absence[0])
        self.shown = [own, *others]
        self.plot.set_heading(f"Grey: this recording. Violet: {self._overlay_name()}." if others else "")
        if self.in_decibels.value == DIFFERENCE and others:
            mine, its = (Spectrum(each.step_hz, each.rms, np.zeros(each.rms.size)) for each in self.shown)
            span_hz = mine.step_hz * (mine.amplitude.size - 1)
            keep_x = self._framed_hz is not None and setup.top_hz == self._framed_top_hz
            self.plot.set_heading(f"This recording over {self._overlay_name()}")
            self.plot.show_difference(mine, difference_db(mine, its), theme.SIGNAL, keep_x)
            self._framed_hz, self._framed_top_hz = self._framed_hz if keep_x else span_hz, setup.top_hz
            self._draw_marks()
            return
        if self.in_decibels.value == DIFFERENCE:
            self.remark.say("A difference needs a reference or an overlay.")
        decibels, outlines = bool(self.in_decibels.value), []
        for each in self.shown:
            amplitude = each.rms * self._factor()
            outlines.append(Outline(20 * np.log10(amplitude + 1e-30) if decibels else amplitude, 0.0, each.step_hz))
        top = max(outline.extent[1] for outline in outlines)
        if velocity and not decibels:
            top = self._factor() * max(_highest(each)[1] for each in self.shown)
        low = top - 90 if decibels else 0
        unit = self._unit_text()
        self.plot.set_axis("left", "Amplitude", f"dB re 1 {unit}" if decibels else unit)
        span_hz = min(outlines[0].stop, TOP_HZ) if velocity and not setup.top_hz else outlines[0].stop
        self.plot.frame((0, span_hz), (low, top + 0.15 * (top - low)), keep_x=self._framed_hz == span_hz)
        if self._framed_hz != span_hz and not setup.top_hz:
            self._close_in()
        self._framed_hz, self._framed_top_hz = span_hz, setup.top_hz
        self.plot.spectrum = Spectrum(own.step_hz, own.rms, np.ones(own.rms.size))
        for trace, outline, colour in zip(
            (self.plot.trace, self.other_trace), outlines, (theme.SIGNAL, theme.OVERLAY), strict=False
        ):
            trace.show(outline, colour)
        self._draw_marks()

    def _overlay_name(self) -> str:
        if self.other.value == _REFERENCE:
            return "the reference"
        if self.other.value is None:
            return ""
        entry, channel = self.other.value
        return f"{entry.name}, {channel}"

    def _close_in(self) -> None:
        """On the line that has risen most, which the whole range would squeeze against the axis."""
        result = self._document.result
        line_hz = result.changes[0].frequency_hz if result and result.changes else None
        if result and line_hz and self.plot.home:
            top_hz = max(1.5 * line_hz, (_MARKED + 0.5) * (result.shaft_hz or 0))
            self.plot.view_box.setXRange(0, min(top_hz, self.plot.home[0][1]), padding=0)

    def _marks_hz(self) -> dict[str, float]:
        document = self._document
        return marks_hz(
            document.parameters, document.result.shaft_hz if document.result and not document.outdated else None
        )

    def _findings(self) -> tuple[Finding, ...]:
        """Those of the chosen class first."""
        result, chosen = self._document.result, self._document.class_index
        return tuple(sorted(result.findings, key=lambda each: each.class_index != chosen)) if result else ()

    def _list_peaks(self) -> None:
        if not self.shown:
            self.peaks.show_peaks([], 0.0)
            return
        own, quantity = self.shown[0], self.quantity.value
        lowest_hz = _DRIFT_HZ if quantity is True else 0.0
        peaks = listed_peaks(own, self._marks_hz(), self._findings(), lowest_hz, quantity == _ENVELOPE)
        self.peaks.show_peaks(
            peaks, own.step_hz, self.scaling.value, own.unit or "as stored", self.scaling.currentText()
        )

    def _factor(self) -> float:
        """From an RMS to what `_unit_text` says."""
        return self.scaling.value * shown_unit(self.shown[0].unit or "")[1]

    def _unit_text(self) -> str:
        return f"{shown_unit(self.shown[0].unit or 'as stored')[0]}, {self.scaling.currentText()}"

    def _go_to(self, frequency_hz: float) -> None:
        self._cursors.place(frequency_hz, snap=False)
        left, right = self.plot.view_box.viewRange()[0]
        if not left <= frequency_hz <= right:
            self.plot.view_box.setXRange(0, 1.5 * frequency_hz, padding=0)

    def _draw_marks(self) -> None:
        marks = self._marks_hz()
        shaft_hz, axis = marks.get("shaft"), self.axis.value
        self.plot.show_overlays(self.overlays.chosen(marks, self._findings()), shaft_hz, axis == "Orders")
        self.plot.overlays.show_marks([each._replace(lines=_MARKED) for each in self.plot.overlays.marks])
        if axis != "Orders" or not shaft_hz:
            self.plot.set_axis("bottom", "Frequency", "Hz")
        self.cursor_lines.set_shaft(shaft_hz)

    def _read(self, text: str) -> None:
        if self.shown and (hz := self.cursor_lines.harmonic_hz):
            own = self.shown[0]
            text = f"{amount_text(self.scaling.value * own.of_line(hz), own.unit)} · {text}"
            self.peaks.table.point_at(hz)
        self.reading.say(text or _LISTED_MEANS)

    def _toggle_cursors(self, on: bool) -> None:
        if on and self.cursor_lines.harmonic_hz is None:
            self._cursors.place(_highest(self.shown[0])[0] if self.shown else 1.0)
        self._cursors.follow_boxes(self._marks_hz().get("shaft"))
