"""The waveform with its analysed stretch, above the spectrogram."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QSplitter

from vibgui.analysis.inspection.gaps import rests_on_impacts
from vibgui.analysis.separation.waveforms import class_waveform
from vibgui.dsp.overview import Outline
from vibgui.gui.model.player import Playable, Player
from vibgui.gui.model.session import Session
from vibgui.gui.model.worker import Job
from vibgui.gui.plots.cursors import PeriodCursor
from vibgui.gui.plots.items import Trace, place, shade
from vibgui.gui.plots.kinds import TIME, GapsPlot, SignalPlot, SpeedPlot
from vibgui.gui.plots.plot import Links
from vibgui.gui.views.playing import PlayBar
from vibgui.gui.views.sensor_choice import SensorChoice
from vibgui.gui.views.spectrogram import SpectrogramView
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.controls import Elided, Text
from vibgui.gui.widgets.layouts import column, holder, row
from vibgui.gui.widgets.redrawing import View
from vibgui.gui.widgets.texts import tip
from vibgui.support.errors import InputError, without_flags
from vibgui.support.progress import Progress


class SignalView(View):
    def __init__(self, session: Session, links: Links, player: Player) -> None:
        super().__init__()
        self._document, self._jobs, self._links = session.document, session.jobs, links
        self._sensor, self.sensor = session.sensor, SensorChoice(session.sensor)
        self.plot = SignalPlot()
        self.spectrogram = SpectrogramView(session, links)
        self.speed = SpeedPlot()
        for plot in (self.plot, self.speed):
            plot.plotItem.layout.setContentsMargins(2, 7, self.spectrogram.RIGHT_MARGIN, 3)
            links.time.join(plot)
        self.class_trace = Trace(self.plot, theme.SIGNAL)
        self.region = shade(self.plot, theme.ACCENT, self._take_stretch)
        self.period = PeriodCursor(self.plot)

        self.show_class = QCheckBox("Class's waveform")
        self.show_class.setToolTip(tip("Draw the selected class, turned back into a waveform, over the original."))
        self.show_period = QCheckBox("Period cursor")
        self.show_period.setToolTip(tip("Drag the two lines onto neighbouring impacts to read their rate."))
        self.show_period.toggled.connect(self._toggle_period)
        self.gaps, self.show_impacts = GapsPlot(), QCheckBox("Impacts")
        self.show_impacts.toggled.connect(self._draw_impacts)
        self._impacts_asked = False  # while their sensor is being fetched
        hint = "Analysed: edge to edge"
        self.reading = Elided(dim=True)
        self.reading.setText(hint)
        self.reading.setToolTip(tip("Drag the blue edges to limit the analysis."))
        self.period.changed.connect(lambda text: self.reading.setText(text or hint))
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.play = PlayBar(player, self.plot, "Play", self._playable)
        bar = row(self.sensor, self.play, self.show_class, self.show_impacts, self.show_period, None, self.reading)
        splitter.addWidget(holder(column(bar, (self.plot, 1))))
        splitter.addWidget(self.gaps)
        splitter.addWidget(self.speed)
        splitter.addWidget(self.spectrogram)
        splitter.setSizes([400, 280, 250, 400])
        self.gaps.hide()
        self.speed.hide()
        self._plots, self._absent = splitter, Text(dim=True)
        self._absent.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._absent.hide()
        self.setLayout(column(splitter, self._absent, margin=6))

        document = self._document
        self.follow(self._draw_absence, document.loaded_changed, document.entries_changed)
        self._sensor.changed.connect(self._draw_signal)
        self.follow(self._draw_stretch, document.loaded_changed, document.parameters_changed)
        self.follow(self._draw_result, self._sensor.changed, document.result_changed)
        changes = (self._sensor.changed, document.result_changed, document.class_changed, self.show_class.toggled)
        self.follow(self._trace_class, *changes)

    def _draw_signal(self) -> None:
        """At once, even while hidden: the other tabs take their time range from here."""
        loaded = self._sensor.loaded
        self.class_trace.show(None)
        self.show_period.setChecked(False)
        if loaded is None:
            self.plot.trace.show(None)
            return
        recording = loaded.recording
        self.spectrogram.setVisible(recording.sample_rate_hz is not None)
        self.plot.set_axis("bottom", *(TIME if recording.sample_rate_hz else ("Sample", "number")))
        self.plot.set_axis("left", "Amplitude", recording.unit or "as stored")
        self.plot.show_outline(loaded.outline, theme.SIGNAL)
        if recording.sample_rate_hz and self.plot.home:
            # With room to grab the stretch's edges.
            self.plot.frame((-0.012 * loaded.outline.stop, 1.012 * loaded.outline.stop), self.plot.home[1])
            self._links.frequency.set_range(0, recording.sample_rate_hz / 2)

    def _playable(self) -> Playable | None:
        return Playable.of(self._sensor.loaded.recording) if self._sensor.loaded else None

    def _draw_result(self) -> None:
        result, duration_s = self._document.result, self._duration_s()
        self.plot.show_left_out(result.left_out if result and duration_s else ())
        impacts = result.impacts if result and duration_s else None
        here = impacts is not None and self._sensor.name in (None, impacts.channel)
        self.show_impacts.setEnabled(impacts is not None)
        self.show_impacts.setChecked(here and result is not None and (self._impacts_asked or rests_on_impacts(result)))
        self._impacts_asked = False
        where = f"the {impacts.times_s.size:,} single impacts at {impacts.channel}" if impacts else "single impacts"
        self.show_impacts.setToolTip(tip(f"Mark {where}, and show the gaps between them against the fault periods."))
        self._draw_impacts()
        speed_profile = result.speed_course if result and duration_s else None
        self.speed.setVisible(speed_profile is not None)
        if speed_profile is not None:
            self.speed.show_speed_profile(speed_profile, (0, duration_s or 0), keep_x=True)

    def _draw_impacts(self) -> None:
        result, wanted = self._document.result, self.show_impacts.isChecked()
        if wanted and result and result.impacts and self._sensor.name not in (None, result.impacts.channel):
            self._impacts_asked = True  # they are marked only on the signal in which they were found
            self._sensor.choose(result.impacts.channel)
            return
        self.plot.show_impacts(result.impacts if result and wanted else None)
        self.gaps.setVisible(wanted)
        if result is not None and wanted:
            self.gaps.show_gaps(result)

    def _toggle_period(self, visible: bool) -> None:
        """It starts at the period that was found, close enough to see the impacts."""
        shown = self._document.shown_class
        period_s = 1 / shown.findings[0].frequency_hz if shown and shown.findings else None
        left_s, right_s = self.plot.view_box.viewRange()[0]
        if visible and period_s and not 2 * period_s < right_s - left_s < 50 * period_s:
            middle_s = (left_s + right_s) / 2
            self._links.time.set_range(middle_s - 8 * period_s, middle_s + 8 * period_s)
        self.period.set_visible(visible, period_s)

    def _draw_absence(self) -> None:
        problem = self._document.problem
        self._absent.say(problem and f"There is no signal to show. {without_flags(problem)}")
        self._plots.setVisible(not problem)

    def _duration_s(self) -> float | None:
        return self._document.loaded.recording.duration_s if self._document.loaded else None

    def _draw_stretch(self) -> None:
        duration_s, parameters = self._duration_s(), self._document.parameters
        self.region.setVisible(duration_s is not None)
        self.reading.setVisible(duration_s is not None)
        self.show_period.setEnabled(duration_s is not None)
        self.play.setEnabled(duration_s is not None)
        if duration_s is None:
            return
        self.region.blockSignals(True)
        self.region.setBounds((0, duration_s))
        place(self.region, parameters.start_s or 0, parameters.stop_s or duration_s)
        # Its inside would take every drag that is meant to pan.
        self.region.movable = False
        limited = parameters.start_s or parameters.stop_s
        self.region.setBrush(theme.translucent(theme.ACCENT, 30 if limited else 0))

    def _take_stretch(self, start_s: float, stop_s: float) -> None:
        duration_s = self._duration_s() or 0
        start_s, stop_s = round(start_s, 3), round(stop_s, 3)
        try:
            self._document.set_parameters(
                start_s=start_s or None, stop_s=None if stop_s > duration_s - 1e-3 else stop_s
            )
        except InputError:  # the edges were dragged onto each other
            self._draw_stretch()

    def _trace_class(self) -> None:
        document = self._document
        result, loaded, index = document.result, document.loaded, document.class_index
        shown, channel = self._sensor.loaded, self._sensor.name
        self._jobs.stop("waveform")
        self.class_trace.show(None)
        fits = result is not None and loaded is not None and loaded.recording.sample_rate_hz == result.sample_rate_hz
        self.show_class.setEnabled(fits)
        if not (fits and result and loaded and shown and self.show_class.isChecked()):
            return

        def work(progress: Progress) -> Outline:
            samples = class_waveform(loaded.recording, result, index, progress=progress, channel=channel).samples
            first = round((result.used.start_s or 0) * result.sample_rate_hz)
            # Drawn about the signal's mean, which no class holds.
            return Outline(samples + shown.statistics.mean, first * loaded.outline.step, loaded.outline.step, progress)

        self._jobs.start(
            "waveform", Job(work, lambda outline: self.class_trace.show(outline, document.work.class_colour(index)))
        )
