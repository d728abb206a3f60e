"""A run: its sources, and for the chosen one its trend, spectrum, bands and sensors."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QListWidget, QListWidgetItem, QSplitter

from vibgui.analysis.history.model import Event, History
from vibgui.analysis.result import Iteration
from vibgui.gui.dialogs.settings import ask_for_settings
from vibgui.gui.model.session import Session
from vibgui.gui.plots import history as plots
from vibgui.gui.plots.items import place, shade
from vibgui.gui.plots.kinds import SpectrumPlot
from vibgui.gui.plots.plot import AxisLink
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.controls import Choice, Text, button, dot
from vibgui.gui.widgets.layouts import column, holder, row
from vibgui.gui.widgets.redrawing import Soon, Turns, View
from vibgui.gui.widgets.texts import tip
from vibgui.parameters import check_settings, setting
from vibgui.wording import run as run_wording


# fmt: off
@dataclass(frozen=True, kw_only=True)
class _EventForm:
    record: int = setting(1, "Before record", "The first record after the event.", int, "Event", "", "", 1, 10**7)
    label: str = setting("repair", "What happened", "Shown in the plots and the report.", str, "Event", "")
    effect: str = setting(
        "judge anew", "Effect", "After a repair, only the later records say how the machine is.",
        str, "Event", "", choices=("judge anew", "only mark"))
    # fmt: on

    def __post_init__(self) -> None:
        check_settings(self)


class HistoryView(View):
    export_asked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self.trend, self.waterfall = plots.TrendPlot(with_axis=False), plots.WaterfallPlot()
        self.rms, self.kurtosis = plots.ChannelsPlot(("RMS", ""), False), plots.ChannelsPlot(("Kurt.", ""), False)
        self.spectrum, self.bands, self.sensors = SpectrumPlot(small=True), plots.BandsPlot(), plots.SensorsPlot()
        self._live_profiles = plots.Curves(self.spectrum)
        link = AxisLink(self)
        for plot, text in (
            (self.trend, "The chosen source's RMS in each record."),
            (self.rms, "The RMS of the chosen sensor, and in grey that of the others."),
            (self.kurtosis, "The kurtosis of the chosen sensor, and in grey that of the others."),
            (self.waterfall, "The chosen sensor's envelope spectra: the brighter, the higher over the floor."),
        ):
            link.join(plot)
            plot.setToolTip(tip(f"{text} Click to open a record."))
            plot.clicked.connect(self._open_record)
        self.region = shade(self.trend, theme.CAUTION, self._take_baseline)
        self.sources = QListWidget()
        self.sources.setWordWrap(True)
        self.sources.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.sensor = Choice({}, "The sensor of the RMS, the kurtosis and the waterfall.")
        self.sensor.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.baseline = QCheckBox("Baseline")
        self.baseline.setToolTip(tip("Mark records that you know to be sound: drag the yellow edges in the trend."))
        self.baseline.clicked.connect(self._toggle_baseline)
        self.add_event = button("Add Event…", self._ask_for_event, "Mark a repair, or anything else that happened.")
        self.clear_events = button("Clear Events", lambda: self._mark(events=()))
        self.export = button("Export CSV…", self.export_asked.emit, "Every record's levels.")

        left = column((self.trend, 5), (self.rms, 3), (self.kurtosis, 3), (self.waterfall, 7), spacing=0)
        right = column((self.sources, 3), (self.spectrum, 3), (row(self.bands, self.sensors, spacing=0), 3), spacing=2)
        self._plots = QSplitter(childrenCollapsible=False)
        self._plots.addWidget(holder(left))
        self._plots.addWidget(holder(right))
        self._plots.setSizes([520, 320])
        marks = (self.baseline, self.add_event, self.clear_events)
        self._bar = holder(row("Sensor", self.sensor, *marks, None, self.export))
        self._empty = Text("Press Analyse to factorize all records and sensors of this run together.", dim=True)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setLayout(column(self._bar, (self._plots, 1), (self._empty, 1), margin=6))

        document, self._turns = self._document, Turns(self)
        self.follow(self._draw, document.result_changed, document.class_changed)
        self.follow(self._draw_marks, document.result_changed, document.parameters_changed)
        document.live_changed.connect(Soon(self, lambda: self.outdate(self._draw), 80).ask)
        self.sources.currentRowChanged.connect(document.pick_class)
        self.sensor.picked.connect(lambda _: self._turns.run(self._draw_sensor()))

    def _draw(self) -> None:
        history, live = self._document.history, self._document.live
        self._plots.setVisible(history is not None or live is not None)
        self._empty.setVisible(history is None and live is None and not self._document.analysing)
        self._bar.setVisible(history is not None)
        if live is not None:
            self._turns.stop()
            self._draw_live(live)
        elif history is not None:
            self._turns.run(self._draw_history(history))

    def _draw_live(self, live: Iteration) -> None:
        """Each class's V and H, as they form."""
        self._list([f"Class {index + 1}, iteration {live.number}" for index in range(live.v.shape[1])], -1)
        self.trend.quantity = ("V", "rel.")
        self.trend.show_run(None)
        self.trend.show_rows(live.axes.fold_start_s, list((live.v / live.v.max(axis=0)).T), theme.class_colour)
        self.spectrum.clear_spectrum()
        self.spectrum.set_axis("left", "H", "rel.")
        self._live_profiles.show(live.axes.profile, list(live.h.T), theme.class_colour)
        self.spectrum.frame((0, live.axes.profile[-1]), (0, 1.06))

    def _draw_history(self, history: History) -> Iterator[None]:
        index = self._document.class_index
        texts = [f"{run_wording.trend_text(history, t)} · {t.frequency_hz:.1f}\u00a0Hz" for t in history.sources]
        self._list(texts, index)
        self._live_profiles.show(np.empty(0), [], theme.class_colour)
        self.sensor.offer({f"{name} ": place for place, name in enumerate(history.channels)})
        for plot in (self.spectrum, self.bands, self.sensors):
            plot.setVisible(bool(history.sources))
        if history.sources:
            trend = history.sources[index]
            self.sensor.show_value(history.channels.index(trend.channel))
            self.trend.show_trend(history, index)
            yield
            plots.show_spectrum(self.spectrum, history, index)
            self.bands.show_bands(history, index)
            self.sensors.show_sensors(history.channels, trend.sensors, theme.class_colour(index))
        else:
            self.sources.addItem("Nothing repeats in this run.")
            self.trend.show_run(history, plots.event_marks(history, True))
            self.trend.show_rows(np.arange(len(history.records)), [], theme.class_colour)
        yield
        yield from self._draw_sensor()

    def _draw_sensor(self) -> Iterator[None]:
        if (history := self._document.history) is not None:
            channel = self.sensor.value or 0
            self.rms.quantity = ("RMS", history.unit or "")
            self.rms.show_channels(history, history.rms, channel)
            self.kurtosis.show_channels(history, history.kurtosis, channel)
            yield
            self.waterfall.show_waterfall(history, channel)

    def _list(self, texts: list[str], current: int) -> None:
        self.sources.blockSignals(True)
        self.sources.clear()
        for index, text in enumerate(texts):
            self.sources.addItem(QListWidgetItem(dot(theme.class_colour(index), True), text))
        self.sources.setCurrentRow(current)
        self.sources.blockSignals(False)

    def _draw_marks(self) -> None:
        work = self._document.work
        self.baseline.setChecked(work.baseline is not None)
        self.region.setVisible(work.baseline is not None)
        self.clear_events.setEnabled(bool(work.events))
        if work.baseline is not None:
            place(self.region, work.baseline[0] - 0.5, work.baseline[1] - 0.5)

    def _toggle_baseline(self, on: bool) -> None:
        count = len(self._document.history.records) if self._document.history else 0
        self._mark(baseline=(0, max(5, count // 5)) if on else None)

    def _take_baseline(self, low: float, high: float) -> None:
        self._mark(baseline=(max(0, round(low + 0.5)), round(high + 0.5)))

    def _ask_for_event(self) -> None:
        middle = round(sum(self.trend.view_box.viewRange()[0]) / 2) + 1
        intro = "Records count from 1; point at the trend to read a record's number in the status bar."
        if form := ask_for_settings(self, "Add an event", intro, _EventForm(record=max(1, middle)), "Add"):
            event = Event(form.record - 1, form.label, form.effect == "judge anew")
            self._mark(events=(*self._document.work.events, event))

    def _mark(self, **changes: object) -> None:
        self._document.mark_run(**changes)
        self._session.analyse()

    def _open_record(self, x: float, _: float) -> None:
        history = self._document.history
        if history is not None and not self._document.analysing and 0 <= round(x) < len(history.records):
            self._session.open_record(history, round(x), self.sensor.value or 0)
