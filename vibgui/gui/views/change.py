"""What has changed since the references: each change's spectrum, its sensors and its time profile."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal

from vibgui.analysis.assessment.rules import place_of_worst
from vibgui.analysis.change.model import Change, Difference
from vibgui.gui.model.session import Session
from vibgui.gui.plots.change import RisePlot, SensorsPlot, rise_legend
from vibgui.gui.plots.items import padded
from vibgui.gui.plots.plot import Plot
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.controls import Choice, LegendList, Listed, Text, button
from vibgui.gui.widgets.layouts import column, holder, row
from vibgui.gui.widgets.redrawing import Soon, View
from vibgui.support.errors import without_flags
from vibgui.wording import changes
from vibgui.wording.card import CONDITION_NAMES

_HOW = (
    "To see what has changed, open a recording from when the machine was sound and press Use as Reference. "
    "Then come back to this one and press Analyse."
)


def _line(change: Change) -> str:
    return f"{CONDITION_NAMES[change.condition]} · {changes.name(change)}: {changes.facts(change)}"


class ChangeView(View):
    listen_asked = Signal(int)
    export_asked = Signal(int)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._document = document = session.document
        self.rise, self.sensors = RisePlot(), SensorsPlot()
        self.time_profile = Plot(("Time", "s"), ("Strength", "rel."), small=True)
        self.divergence = Plot(("Iteration", "number"), ("Divergence", "mean"), small=True)
        self.divergence.getAxis("left").setWidth(None)
        self._costs = self.divergence.curve(theme.class_colour(0), 2)
        self._folds = pg.BarGraphItem(x0=[0], width=0, height=[0], pen=pg.mkPen(None))
        self.time_profile.addItem(self._folds)
        self.changes, self.cause = LegendList(), Text()
        self.sensor = Choice({}, "The sensor whose rise is drawn.")
        self.sensor.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.listen = button("Listen to What Is New", lambda: self.listen_asked.emit(self.changes.currentRow()))
        self.export = button("Export It…", lambda: self.export_asked.emit(self.changes.currentRow()), "As a WAV file.")
        self._class = holder(row(self.sensors, self.time_profile, self.divergence, spacing=0))
        self._bar = holder(row("Sensor", self.sensor, (self.cause, 1), self.listen, self.export, spacing=10))
        self._empty = Text(dim=True)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setLayout(column(self.changes, self._bar, (self.rise, 5), (self._class, 3), (self._empty, 1), margin=6))

        self.follow(self._draw, document.result_changed, document.parameters_changed)
        document.live_changed.connect(Soon(self, lambda: self.outdate(self._draw), 40).ask)
        self.changes.currentRowChanged.connect(lambda _: self._draw_change())
        self.sensor.picked.connect(self._draw_change)

    def point_at(self, change: int) -> None:
        self.catch_up()
        self.changes.setCurrentRow(change)

    @property
    def _found(self) -> Difference | None:
        return self._document.result.difference if self._document.result else None

    def _draw(self) -> None:
        found, live, result = self._found, self._document.live_change, self._document.result
        for widget in (self.changes, self._bar):
            widget.setVisible(found is not None and live is None)
        self.rise.setVisible(found is not None or live is not None)
        self._class.setVisible(bool(found and found.changes) or live is not None)
        self._empty.say(None if found or live else without_flags((result and result.not_compared) or self._hint()))
        if live is not None:
            self.rise.show_live(live)
            self._draw_costs(np.array(self._document.costs))
        elif found is not None and result is not None:
            rows = [Listed(_line(each), each.condition, theme.class_colour(n)) for n, each in enumerate(found.changes)]
            self.changes.show_rows(
                rows or [Listed("Nothing has risen to its limit.", result.answers.change)],
                place_of_worst(found.changes),
            )
            self.changes.setFixedHeight(min(self.changes.count(), 4) * self.changes.sizeHintForRow(0) + 6)
            self.sensor.offer({name: place for place, name in enumerate(found.channels)})
            self._draw_change()

    def _hint(self) -> str:
        document = self._document
        if document.entry is None or not (references := document.references_for(document.entry, document.work)):
            return _HOW
        return f"Press Analyse to compare this recording with {', '.join(each.name for each in references)}."

    def _draw_change(self, sensor: int | None = None) -> None:
        if (found := self._found) is None:
            return
        index = max(0, self.changes.currentRow())
        change, colour = found.changes[index] if found.changes else found.nearest, theme.class_colour(index)
        self.sensor.show_value(change.sensor if sensor is None else sensor)
        result = self._document.result
        self.rise.show_change(found, index, result.shaft_hz if result else None, sensor)
        self.rise.set_heading(f"Compared with: {', '.join(found.references)}. {rise_legend(found)}")
        self.cause.setText(changes.cause(change) if found.changes else "")
        for each in (self.listen, self.export):
            each.setEnabled(bool(found.changes))
        self.sensors.setVisible(len(found.channels) > 1)
        self.sensors.show_sensors(found.channels, change.sensors, colour)
        fold_s = float(np.diff(found.row_s).min()) if found.row_s.size > 1 else 1.0
        self._folds.setOpts(x0=found.row_s, width=0.86 * fold_s, height=change.time_profile, brush=colour)
        self.time_profile.frame((found.row_s[0], found.row_s[-1] + fold_s), (0, 1.06))
        self._draw_costs(np.empty(0) if found.costs is None else found.costs)

    def _draw_costs(self, costs: np.ndarray) -> None:
        self._costs.setData(np.arange(1, costs.size + 1), costs)
        self.divergence.frame((0, max(costs.size, 10)), padded((costs.min(), costs.max())) if costs.size else (0, 1))
