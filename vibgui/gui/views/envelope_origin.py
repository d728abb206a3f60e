"""Where an envelope spectrum came from: a time profile, a band to drag, or the kurtogram."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QStackedWidget

from vibgui.analysis.jobs.second_opinion import Opinion
from vibgui.dsp.overview import mean_spectrum_db
from vibgui.gui.model.session import Session
from vibgui.gui.model.worker import Job
from vibgui.gui.plots.cursors import PeriodCursor
from vibgui.gui.plots.items import Heatmap, place, shade
from vibgui.gui.plots.kinds import FREQUENCY, TIME, TracePlot
from vibgui.gui.plots.plot import Links, Plot
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.controls import Text
from vibgui.gui.widgets.layouts import column, holder, row
from vibgui.gui.widgets.texts import tip
from vibgui.inputs.recording import Recording
from vibgui.wording.reasons import shows_recording

_WHITENED_MEANS = "As the diagnosis saw it: the spectrum flattened, large spikes limited, and both ends faded."


class OriginPane(QStackedWidget):
    band_moved = Signal()

    def __init__(self, session: Session, links: Links) -> None:
        super().__init__()
        self._document, self._jobs = session.document, session.jobs
        self._sensor, self._restoring = session.sensor, False
        self._drawn: Recording | None = None
        self.profile = TracePlot(TIME, ("Power", "rel."))
        self.period, self.show_period = PeriodCursor(self.profile), QCheckBox("Period cursor")
        reading = Text(dim=True, wrap=False)
        self.show_period.toggled.connect(self.period.set_visible)
        self.period.changed.connect(reading.setText)
        self.period.changed.connect(self._keep_period)
        self.title = Text(wrap=False)
        self.addWidget(holder(column(row(self.title, None, reading, self.show_period), (self.profile, 1), spacing=2)))

        self.power = TracePlot(FREQUENCY, ("Power", "dB"))
        self.power.set_heading("Drag the band or its edges")
        self.band = shade(self.power, theme.ACCENT, self._take_band)
        self.addWidget(self.power)

        self.kurtogram = Plot(FREQUENCY, ("Level", "log₂ bands"))
        self.kurtogram.view_box.invertY()
        self.map = Heatmap(self.kurtogram, "Kurtosis", adjustable=False)
        self._chosen = self.kurtogram.curve("#ffffff", 2)
        self.addWidget(self.kurtogram)
        links.profile.join(self.profile)
        links.frequency.join(self.power)
        links.frequency.join(self.kurtogram)
        self._document.selection_changed.connect(self._change_channel)

    @property
    def band_hz(self) -> tuple[float, float] | None:
        return self._document.envelope_band_hz

    def show_origin(self, method: str | None, opinion: Opinion | None, colour: str) -> None:
        self.setCurrentIndex({"envelope": 1, "kurtogram": 2}.get(method or "", 0))
        result = self._document.result
        is_whitened = False
        if method is None and result is not None and result.used.method == "auto":
            is_whitened = shows_recording(result, self._document.class_index)
        self.title.setText("Time profile, whitened" if is_whitened or method == "cepstrum" else "Time profile")
        self.title.setToolTip(tip(_WHITENED_MEANS) if is_whitened else "")
        if method == "envelope":
            self._draw_power()
        elif opinion is None:
            self.profile.trace.show(None)
            self.map.image.clear()
            self._chosen.clear()
        elif (found := opinion.kurtogram) is None:
            self.profile.show_values(opinion.time_s, opinion.time_profile, colour, keep_x=True)
        else:
            # The levels lie about half a step apart.
            edges = (0.0, float(found.levels[-1]) + 0.5)
            self.map.show(found.kurtosis.T, (0, found.top_hz), edges)
            self.map.bar.setLevels((0, max(float(found.kurtosis.max()), 0.1)))
            self.kurtogram.frame((0, found.top_hz), edges, keep_x=True)
            height = edges[1] / found.levels.size
            top = height * int(found.kurtosis.max(axis=1).argmax())
            low, high = found.band_hz
            self._chosen.setData([low, high, high, low, low], [top, top, top + height, top + height, top])

    def _keep_period(self) -> None:
        if not self._restoring:
            self._document.place_cursors(period_s=self.period.places_s)

    def _change_channel(self) -> None:
        places_s, self._restoring = self._document.work.cursors.period_s, True
        self.show_period.setChecked(places_s is not None)
        if places_s is not None:
            self.period.move_to(*places_s)
        self._restoring, self._drawn = False, None
        self._jobs.stop("power spectrum")
        self.power.trace.show(None)

    def _draw_power(self) -> None:
        loaded, band_hz = self._sensor.loaded, self.band_hz
        if loaded is None or band_hz is None or (rate_hz := loaded.recording.sample_rate_hz) is None:
            return
        place(self.band, *band_hz)
        if (recording := loaded.recording) is not self._drawn:
            self._drawn = recording
            job = Job(
                lambda progress: mean_spectrum_db(recording.samples, rate_hz, progress),
                lambda spectrum: self.power.show_values(spectrum[0], spectrum[1], theme.SIGNAL, keep_x=True),
            )
            self._jobs.start("power spectrum", job)

    def _take_band(self, low_hz: float, high_hz: float) -> None:
        self._document.place_cursors(band_hz=(float(low_hz), float(high_hz)))
        self.band_moved.emit()
