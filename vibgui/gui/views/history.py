"""A run: the quantity that decided its condition, each record's condition, and the chosen entry's class."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QSplitter

from vibgui.analysis.assessment.model import Criterion, Quantity
from vibgui.analysis.assessment.trends import (
    change_of,
    first_shown,
    has_several_speeds,
    judged_trend,
    sensor_of,
    spells_of,
)
from vibgui.analysis.history.files.listing import files_of_run
from vibgui.analysis.history.model import History
from vibgui.analysis.remarks.notes import count_text
from vibgui.analysis.results.result import Iteration
from vibgui.gui.model.records import place_in_run
from vibgui.gui.model.session import Session
from vibgui.gui.model.worker import Job
from vibgui.gui.plots import history as plots
from vibgui.gui.plots.change import RisePlot, SensorsPlot
from vibgui.gui.plots.items import Curves
from vibgui.gui.plots.kinds import SpectrumPlot
from vibgui.gui.plots.plot import AxisLink
from vibgui.gui.views.run_list import RunList
from vibgui.gui.views.run_marks import RunMarks
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.controls import Choice, Text, button
from vibgui.gui.widgets.layouts import column, holder, row
from vibgui.gui.widgets.redrawing import Soon, Turns, View
from vibgui.gui.widgets.texts import tip
from vibgui.wording import trends as trend_wording

_WATERFALL = "Envelope spectra"
_PRESS = "Press Analyse to judge all records and sensors of this run together."


class HistoryView(View):
    export_asked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self._picked_sensor: tuple[int, str] | None = None  # with the condition in which the user picked it
        self.level, self.strip = plots.LevelPlot(with_axis=False), plots.StripPlot()
        self.channels, self.waterfall = plots.ChannelsPlot(("RMS", "")), plots.WaterfallPlot()
        self.rise, self.spectrum = RisePlot(small=True), SpectrumPlot(small=True)
        self.bands, self.sensors, self._live_profiles = plots.BandsPlot(), SensorsPlot(), Curves(self.spectrum)
        self.marks, self.sources, link = RunMarks(session, self.level), RunList(), AxisLink(self)
        for plot in (self.level, self.strip, self.channels, self.waterfall):
            link.join(plot)
            plot.clicked.connect(self._choose_record)
            self.marks.chosen_changed.connect(plot.choose)
        self.strip.setToolTip(tip("Each record's condition as it would have been judged then, from no later record."))

        self.sensor, self.below = Choice({}, "The sensor of the plots."), Choice({}, "What the lower plot shows.")
        for choice in (self.sensor, self.below):
            choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.logarithmic = QCheckBox("Logarithmic")
        self.logarithmic.setChecked(True)
        self.follow_run = button(
            "Follow",
            lambda: session.analyser.follow(self.follow_run.isChecked()),
            "Judge each record as the rig writes it, and notify you when the condition gets worse.",
        )
        self.follow_run.setCheckable(True)
        self.export = button("Export CSV…", self.export_asked.emit, "Every record's levels.")
        self.legend = Text(dim=True, scale=0.85)
        left = column((self.level, 7), self.strip, (self.channels, 5), (self.waterfall, 5), spacing=0)
        self._small_plots = holder(row(self.bands, self.sensors, spacing=0))
        right = column(
            (self.sources, 3),
            (self.rise, 4),
            (self.spectrum, 3),
            (self._small_plots, 3),
            spacing=2,
        )
        self._side = holder(right)
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(holder(left))
        splitter.addWidget(self._side)
        splitter.setSizes([540, 300])
        self._plots = holder(column((splitter, 1), self.legend, self.marks, spacing=2))
        self._choices = holder(row("Sensor", self.sensor, "Lower plot", self.below, self.logarithmic))
        self._empty = Text(_PRESS, dim=True)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        bar = row(self._choices, None, self.follow_run, self.export)
        self.setLayout(column(bar, (self._plots, 1), (self._empty, 1), margin=6))

        document, self._turns = self._document, Turns(self)
        self.follow(self._draw, document.result_changed)
        self.follow(self.marks.draw, document.result_changed, document.parameters_changed)
        self.follow(self._show_following, session.analyser.follower.changed, document.selection_changed)
        document.live_changed.connect(Soon(self, lambda: self.outdate(self._draw), 80).ask)
        document.selection_changed.connect(self.sources.forget)
        self.follow(self._count_files, document.selection_changed)
        for changed in (document.selection_changed, document.entries_changed):
            changed.connect(self._follow_record)
        self.sources.picked.connect(self._pick)
        self.sensor.picked.connect(self._keep_sensor)
        document.selection_changed.connect(lambda: self._keep_sensor(None))
        for signal in (self.sensor.picked, self.below.picked, self.logarithmic.toggled):
            signal.connect(lambda _: self._turns.run(self._draw_chosen()))

    def point_at(self, source: int | None, change: int | None, record: int | None) -> None:
        self.catch_up()
        if source is not None:
            self.sources.pick(Quantity.IMPACTS, source)
        elif change is not None:
            self.sources.pick(Quantity.BAND_LEVEL, change)
        if record is not None:
            self.marks.choose(record, self.sensor.value or 0)

    def _show_following(self) -> None:
        following = self._document.is_run and self._session.analyser.follower.entry is self._document.entry
        self.follow_run.setChecked(following)
        self.follow_run.setText("Following" if following else "Follow")

    def _follow_record(self) -> None:
        """So that the run shows where the user has stepped to."""
        if (place := place_in_run(self._document)) is not None:
            self.marks.chosen = place[1]

    def _count_files(self) -> None:
        """To show that the right folder was taken, before anything is read."""
        entry, jobs = self._document.entry, self._session.jobs
        self._empty.setText(_PRESS)
        if (
            entry
            and entry.run
            and not self._document.history
            and not any(map(self._session.opener.network.bars, entry.run))
        ):
            paths = list(entry.run)

            def tell(files: list[Path]) -> None:
                self._empty.setText(f"{count_text(len(files), 'file')} in {entry.name}. {_PRESS}")

            jobs.start("count", Job(lambda _: files_of_run(paths), tell, failed=lambda e: self._empty.setText(str(e))))

    def _draw(self) -> None:
        document = self._document
        history, live, live_change = document.history, document.live, document.live_change
        self._plots.setVisible(history is not None or live is not None)
        self._empty.setVisible(history is None and live is None)
        for widget in (self._choices, self.export, self.marks, self.strip, self.legend):
            widget.setVisible(history is not None and live is None)
        if live is not None:
            self._turns.stop()
            self._draw_live(live)
            self.rise.setVisible(live_change is not None)
            self.spectrum.setVisible(live_change is None)
            if live_change is not None:
                self.rise.show_live(live_change)
        elif history is not None:
            self.sources.show_history(history)
            below = self.below.value
            has_velocity = history.velocities is not None and bool((history.velocities > 0).any())
            names = ["RMS", "Kurtosis", _WATERFALL]
            if has_velocity:
                names.insert(0, "Velocity")
            if has_several_speeds(history):
                names.insert(0, "Speed")
            self.below.offer({name: name for name in names})
            self.below.show_value(below)
            self.sensor.offer({f"{name} ": place for place, name in enumerate(history.channels)})
            # The user's sensor stays as records arrive, until there is another condition to explain.
            sensor, condition = self._picked_sensor or (None, None)
            self.sensor.show_value(sensor if condition == history.condition else self._own_sensor(history))
            self._turns.run(self._draw_chosen())

    def _draw_live(self, live: Iteration) -> None:
        """Each class's V and H, as they form."""
        self.sources.show_live(live)
        self._side.show()
        self.level.show()
        for plot in (self.channels, self.waterfall, self._small_plots):
            plot.hide()
        self.level.quantity, self.level.logarithmic = ("V", "rel."), False
        self.level.set_heading("Each class through the run")
        self.level.show_run(None)
        self.level.show_rows(live.axes.fold_start_s, list((live.v / live.v.max(axis=0)).T), theme.class_colour)
        self.spectrum.clear_spectrum()
        self.spectrum.set_axis("left", "H", "rel.")
        self._live_profiles.show(live.axes.profile, list(live.h.T), theme.class_colour)
        self.spectrum.frame((0, live.axes.profile[-1]), (0, 1.06))

    def _own_sensor(self, history: History) -> int:
        return sensor_of(history, self.sources.chosen) if self.sources.chosen else 0

    def _keep_sensor(self, sensor: int | None) -> None:
        history = self._document.history
        self._picked_sensor = (sensor, history.condition) if history and sensor is not None else None

    def _pick(self) -> None:
        self._keep_sensor(None)
        if (history := self._document.history) is not None:
            self.sensor.show_value(self._own_sensor(history))
            self._turns.run(self._draw_chosen())

    def _draw_chosen(self) -> Iterator[None]:
        if (history := self._document.history) is None:
            return
        sensor, chosen = self.sensor.value or 0, self.sources.chosen
        self.level.logarithmic = self.channels.logarithmic = self.logarithmic.isChecked()
        self._live_profiles.show(np.empty(0), [], theme.class_colour)
        self.waterfall.setVisible(self.below.value == _WATERFALL)
        self.channels.setVisible(self.below.value != _WATERFALL)
        trend = judged_trend(history, replace(chosen, channel=history.channels[sensor])) if chosen else None
        spells = spells_of(history, trend)
        self.level.first = self.strip.first = self.channels.first = self.waterfall.first = first_shown(history, chosen)
        self.strip.show_strip(history, spells)
        self.legend.setText(trend_wording.legend(history, trend, spells) if trend else history.not_compared)
        self.level.setVisible(trend is not None)
        self._side.setVisible(self.sources.count() > 0)
        if trend:
            self.level.show_trend(history, trend)
        yield
        self._draw_class(history, chosen, sensor)
        yield
        if self.below.value == _WATERFALL:
            self.waterfall.show_waterfall(history, sensor)
        else:
            self.channels.show_channels(history, self.below.value, sensor)
        self.marks.choose(self.marks.chosen, sensor)

    def _draw_class(self, history: History, chosen: Criterion | None, sensor: int) -> None:
        """The small plots: the chosen entry's spectrum, and how much of it each sensor hears."""
        quantity = chosen and chosen.quantity
        self.rise.setVisible(quantity is Quantity.BAND_LEVEL)
        for plot in (self.spectrum, self.bands):
            plot.setVisible(quantity is Quantity.IMPACTS)
        self.sensors.setVisible(bool(chosen and chosen.index is not None and len(history.channels) > 1))
        self._small_plots.setVisible(not (self.bands.isHidden() and self.sensors.isHidden()))
        if chosen is None:
            return
        colour, index = plots.colour_of(history, chosen), chosen.index or 0
        if quantity is Quantity.BAND_LEVEL and history.difference is not None:
            self.rise.show_change(history.difference, index, history.speed.shaft_hz if history.speed else None, sensor)
            self.sensors.show_sensors(history.channels, change_of(history, chosen).sensors, colour)
        elif quantity is Quantity.IMPACTS:
            plots.show_spectrum(self.spectrum, history, index, colour)
            self.bands.show_bands(history, index, colour)
            self.sensors.show_sensors(history.channels, history.sources[index].sensors, colour)

    def _choose_record(self, x: float, _: float) -> None:
        if self.strip.clock is not None:
            self.marks.choose(int(self.strip.clock.record_at(x)))
