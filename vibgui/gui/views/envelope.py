"""The envelope spectrum in the selected class's band or by a classic method, with overlays, cursors and its peaks."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter

from vibgui.analysis.diagnosis.finding import Spectrum
from vibgui.analysis.inspection.peaks import SOUGHT, marks_hz
from vibgui.analysis.inspection.reference_spectrum import difference_db, reference_spectrum
from vibgui.analysis.jobs.second_opinion import Opinion, class_opinion, second_opinion
from vibgui.analysis.methods.classic import CLASSIC_NAMES
from vibgui.gui.model.sensor import sensors_of
from vibgui.gui.model.session import Session
from vibgui.gui.model.worker import Job
from vibgui.gui.plots.kinds import DIFFERENCE, SCALES, SpectrumPlot, useful_range_hz
from vibgui.gui.plots.plot import Links
from vibgui.gui.views.cursor_boxes import CursorBoxes
from vibgui.gui.views.envelope_origin import OriginPane
from vibgui.gui.views.mark_boxes import MarkBoxes
from vibgui.gui.views.peak_table import EnvelopePeaks
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.controls import Choice, Text
from vibgui.gui.widgets.layouts import column, row
from vibgui.gui.widgets.redrawing import View
from vibgui.inputs.recording import Recording
from vibgui.support.errors import InputError, without_flags
from vibgui.support.progress import Progress
from vibgui.wording.findings import first_finding_text
from vibgui.wording.reasons import measured_text, shows_recording
from vibgui.wording.recording import blocking


class EnvelopeView(View):
    def __init__(self, session: Session, links: Links) -> None:
        super().__init__()
        self._document, self._jobs, self._links = session.document, session.jobs, links
        self._session = session
        self.opinion: Opinion | None = None
        self.reference: Spectrum | None = None
        self._second_key: tuple | None = None
        self._restoring = False
        self.plot = SpectrumPlot()
        self._cursors = CursorBoxes(self.plot)
        self.cursor_lines = self._cursors.lines
        self.origin, self.peaks = OriginPane(session, links), EnvelopePeaks()
        links.cyclic.join(self.plot)

        sources = {"Selected class's band": None, **{name: method for method, name in CLASSIC_NAMES.items()}}
        self.source = Choice(sources, "The classic methods give a second opinion, judged by the same rules.")
        self.in_orders = Choice({"Frequency": False, "Orders": True}, "Orders are multiples of the shaft speed.")
        self.in_decibels = Choice(SCALES, "The scale of the amplitude. The difference is that to the reference.")
        self.harmonics, self.sidebands = self._cursors.harmonics, self._cursors.sidebands
        self.overlays = MarkBoxes(SOUGHT)
        self.outcome, self.reading = Text(), Text(dim=True, wrap=False)
        self.reading.setMinimumWidth(50)

        below = QSplitter(childrenCollapsible=False)
        below.addWidget(self.origin)
        below.addWidget(self.peaks)
        below.setSizes([460, 370])
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.plot)
        splitter.addWidget(below)
        splitter.setSizes([600, 380])
        first = row(self.source, self.in_orders, self.in_decibels, None, self.harmonics, self.sidebands)
        second = row("Mark", self.overlays.subject, *self.overlays.values(), None, self.reading)
        self.setLayout(column(first, second, self.outcome, (splitter, 1), margin=6))

        document = self._document
        document.result_changed.connect(self._frame_result)
        document.selection_changed.connect(self._restore_cursors)
        changes = (
            document.result_changed,
            document.class_changed,
            document.text_changed,
            session.sensor.changed,
            document.parameters_changed,
        )
        self.follow(self._fetch, *changes, self.source.picked, self.origin.band_moved)
        self.follow(self._draw, self.in_decibels.picked)
        self.follow(self._draw_overlays, document.parameters_changed, self.in_orders.picked, *self.overlays.changes)
        self.harmonics.clicked.connect(self._toggle_cursors)
        self.sidebands.clicked.connect(self._toggle_cursors)
        self.cursor_lines.changed.connect(self.reading.setText)
        self.cursor_lines.changed.connect(lambda: self.peaks.point_at(self.cursor_lines.first.value()))
        self.cursor_lines.changed.connect(self._keep_cursors)
        self.plot.clicked.connect(lambda hz, _: self._place_cursor(hz, snap=True))
        self.peaks.picked.connect(self._place_cursor)

    def _marks_hz(self) -> dict[str, float]:
        """For the dock's machine, at the refined speed as long as the dock still holds what it was refined from."""
        document = self._document
        basis = document.result.parameters if self.source.value is None and document.result else document.parameters
        refined = self.opinion.shaft_hz if self.opinion and basis.shaft_rpm == document.parameters.shaft_rpm else None
        return marks_hz(document.parameters, refined)

    def _frame_result(self) -> None:
        """At once, even while hidden: the classes' spectra share this range."""
        if (result := self._document.result) is not None:
            marks = marks_hz(result.used, result.shaft_hz)
            self._links.cyclic.set_range(*useful_range_hz(result.classes[0].measured.spectrum, result.findings, marks))

    def _drawn_sensor(self) -> Recording | None:
        """That in which the class is strongest; for another method, that of the Signal tab."""
        document, shown = self._document, self._session.sensor.loaded
        if self.source.value is None and document.result and document.loaded:
            channel = document.result.channel_of(document.class_index)
            for sensor in sensors_of(document.loaded.recording):
                if sensor.channel == channel:
                    return sensor
        return shown.recording if shown else None

    def _fetch(self) -> None:
        document, method = self._document, self.source.value
        loaded, result = self._session.sensor.loaded, document.result
        if method is None:
            self._jobs.stop("second opinion")
            self._second_key = None
            if result is None:
                self._take(None, "Press Analyse, or choose a classic method above.")
            else:
                index = document.class_index
                self._take(class_opinion("", result, index), measured_text(result, index, document.work.class_names))
            return
        band_hz = self.origin.band_hz if method == "envelope" else None
        parameters = document.parameters.only("Machine", "Time range")
        if (key := (method, band_hz, loaded, parameters)) == self._second_key:
            return
        if loaded is None:
            self._jobs.stop("second opinion")
            self._second_key = None
            self._take(None, "The recording is not loaded.")
            return

        def done(opinion: Opinion) -> None:
            fresh = self.opinion is None or self.opinion.name != opinion.name
            why = [] if opinion.findings else blocking(opinion.remedies)
            self._take(
                opinion, " ".join([f"{opinion.name}: {first_finding_text(opinion.findings, opinion.status)}", *why])
            )
            if fresh:
                self._links.cyclic.set_range(*useful_range_hz(opinion.spectrum, opinion.findings, self._marks_hz()))

        def failed(error: InputError) -> None:
            self._take(None, without_flags(str(error)))

        def ended() -> None:
            if self.outcome.text() == waiting:
                self._second_key = None
                self._take(None, "Stopped. Choose the method again to run it.")

        self._jobs.stop("second opinion")
        self._second_key, waiting = key, f"{CLASSIC_NAMES[method]}…"
        self.origin.show_origin(method, None, theme.ACCENT)
        self.outcome.say(waiting)
        job = Job(
            lambda progress: second_opinion(loaded.recording, parameters, method, band_hz, progress),
            done,
            None,
            failed,
            ended=ended,
        )
        self._jobs.start("second opinion", job)

    def _take(self, opinion: Opinion | None, outcome: str) -> None:
        self.opinion, self.reference = opinion, None
        sensor = self._session.sensor.name if opinion and self.source.value else None
        self.outcome.say(f"At {sensor}. {outcome}" if sensor else outcome)
        self._draw()
        self._fetch_reference()

    def _fetch_reference(self) -> None:
        """Its envelope spectrum by the same method and in the same band."""
        document, method, opinion = self._document, self.source.value, self.opinion
        result, parameters = document.result, document.parameters.only("Machine")
        self._jobs.stop("reference")
        like = self._drawn_sensor()
        read = self._session.analyser.first_reference(like) if like else None
        if opinion is None or read is None:
            return
        if method is None and result is not None and not shows_recording(result, opinion.class_index):
            return  # the reference was not separated, so it would not be like for like

        def work(progress: Progress) -> Spectrum:
            if method is None and result is not None:
                return reference_spectrum(read(progress), result, opinion.class_index, progress)
            alike = "cepstrum" if method == "cepstrum" else "envelope"
            return second_opinion(
                read(progress), replace(parameters, tacho_channel=None), alike, opinion.band_hz, progress
            ).spectrum

        def done(spectrum: Spectrum) -> None:
            self.reference = spectrum
            self.outcome.say(f"{self.outcome.text()} The reference is pale grey.".strip())
            self._draw()

        def failed(error: InputError) -> None:
            self.outcome.say(f"{self.outcome.text()} The reference is not drawn: {without_flags(str(error))}".strip())

        self._jobs.start("reference", Job(work, done, failed=failed))

    def _draw(self) -> None:
        opinion, method = self.opinion, self.source.value
        colour = theme.ACCENT if method else self._document.work.class_colour(self._document.class_index)
        self.origin.show_origin(method, opinion, colour)
        if opinion is None:
            self.plot.clear_spectrum()
        elif self.in_decibels.value == DIFFERENCE and self.reference is not None:
            self.plot.show_difference(opinion.spectrum, difference_db(opinion.spectrum, self.reference), colour, True)
        else:
            decibels = bool(self.in_decibels.value)
            self.plot.show_spectrum(opinion.spectrum, opinion.findings, colour, decibels, True, self.reference)
        self._draw_overlays()

    def _draw_overlays(self) -> None:
        marks = self._marks_hz()
        shaft_hz = marks.get("shaft")
        self.in_orders.setEnabled(shaft_hz is not None)
        findings, result = self.opinion.findings if self.opinion else (), self._document.result
        shown = self.overlays.chosen(marks, findings or (result.findings if result else ()))
        self.plot.show_overlays(shown, shaft_hz, self.in_orders.value)
        self.peaks.show_peaks(self.plot.spectrum, marks, findings)
        self.cursor_lines.set_shaft(shaft_hz)

    def _place_cursor(self, frequency_hz: float, snap: bool = False) -> None:
        self._cursors.place(frequency_hz, snap)
        left, right = self.plot.view_box.viewRange()[0]
        if not left <= frequency_hz <= right:
            self._links.cyclic.set_range(0, 1.5 * frequency_hz)

    def _toggle_cursors(self, on: bool) -> None:
        if on and not self.cursor_lines.first.isVisible():
            found = self.opinion.findings if self.opinion else ()
            middle_hz = sum(self.plot.view_box.viewRange()[0]) / 4
            self._place_cursor(found[0].frequency_hz if found else middle_hz, snap=not found)
        self._cursors.follow_boxes(self._marks_hz().get("shaft"))

    def _keep_cursors(self) -> None:
        lines = self.cursor_lines
        if not self._restoring:
            self._document.place_cursors(harmonic_hz=lines.harmonic_hz, sideband_hz=lines.sideband_hz)

    def _restore_cursors(self) -> None:
        cursors, self._restoring = self._document.work.cursors, True
        self._cursors.drop()
        if cursors.harmonic_hz is not None:
            self.sidebands.setChecked(cursors.sideband_hz is not None)
            self._cursors.place(cursors.harmonic_hz, snap=False)
            self.cursor_lines.set_sidebands(cursors.sideband_hz)
        self._restoring = False
