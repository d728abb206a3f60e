"""What `auto` factorizes, as a map of band against repetition, on which the user can start a class."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt

from vibgui.analysis.results.result import CyclicMap, Result
from vibgui.gui.model.session import Session
from vibgui.gui.plots.items import Heatmap
from vibgui.gui.plots.kinds import CYCLIC
from vibgui.gui.plots.plot import Links, Plot
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.controls import Choice, Text, button
from vibgui.gui.widgets.layouts import column, row
from vibgui.gui.widgets.redrawing import View
from vibgui.support.errors import InputError
from vibgui.wording.classes import class_label, class_summary
from vibgui.wording.reasons import shows_recording
from vibgui.wording.sources import source_name

_ROWS, _SNAP_PIXELS = 240, 6
_HINTS = {
    None: "Bright is what repeats. Rings mark each class's lines, and ticks its band's edges.",
    "comb": "Drag up or down along the first line of a comb, over its band.",
    "box": "Drag a box around what the class should start from.",
}


def _marked_text(result: Result, index: int, label: str) -> str:
    """What the rings are of. Tones and noise may hold a source's lines without being that source."""
    entry = result.classes[index]
    source = next((each for each in result.sources if each.class_index == index), None)
    if source is None or entry.findings:
        return f"{label}: {class_summary(index, result)}"
    return f"{source_name(source, ())}, in {label[0].lower()}{label[1:]}"


class MapView(View):
    def __init__(self, session: Session, links: Links) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self.plot = Plot(CYCLIC, ("Band", "kHz"))
        self.heatmap = Heatmap(self.plot, "dB over the noise", adjustable=False)
        self.rings, self.marks = pg.ScatterPlotItem(brush=None, size=11), list[Any]()
        self.plot.addItem(self.rings)
        self._outline = self.plot.curve("#ffffff", 2)
        self._pan, self.plot.view_box.mouseDragEvent = self.plot.view_box.mouseDragEvent, self._drag
        links.cyclic.join(self.plot)
        self.tool = Choice({"Look": None, "Draw a comb": "comb", "Draw a box": "box"}, "Start a class of your own.")
        self.hint = Text(dim=True)
        self.clear = button("Remove My Classes", lambda: self._analyse_with(None))
        self.setLayout(column(row(self.tool, (self.hint, 1), self.clear, spacing=10), (self.plot, 1), margin=6))
        document = self._document
        self.follow(self._draw, document.result_changed, document.text_changed)
        self.follow(
            self._draw_image,
            document.result_changed,
            self.plot.view_box.sigXRangeChanged,
            self.plot.view_box.sigResized,
        )
        self.follow(self._say, document.result_changed, document.parameters_changed, self.tool.picked)

    @property
    def _map(self) -> CyclicMap | None:
        return self._document.result.cyclic_map if self._document.result else None

    def _say(self) -> None:
        self.hint.setText(_HINTS[self.tool.value] if self._map else "Analyse with the method auto to see its map.")
        several = self._document.result and len(self._document.result.channels) > 1
        self.plot.set_heading("Each cell is the highest of all sensors" if several else "")
        self.tool.setEnabled(self._map is not None)
        self.clear.setEnabled(bool(self._document.parameters.own_classes))

    def _draw(self) -> None:
        for item in self.marks:
            self.plot.removeItem(item)
        self.marks = []
        self.rings.clear()
        shown, result = self._map, self._document.result
        if shown is not None and result is not None:
            top_hz = shown.first_hz + shown.step_hz * len(shown.height_db)
            self.plot.frame((0, top_hz), (shown.edges_hz[0], shown.edges_hz[-1]), keep_x=True)
            self.heatmap.bar.setLevels((0, max(6.0, min(25.0, float(shown.height_db.max())))))
            # Tones, knocks and noise have no place on a map of what repeats.
            for index in range(len(result.classes)):
                if shows_recording(result, index):
                    self._mark(result, index)

    def _mark(self, result: Result, index: int) -> None:
        entry, colour = result.classes[index].measured, self._document.work.class_colour(index)
        sources = [source for source in result.sources if source.class_index == index]
        held = result.classes[index].findings or sources[:1]
        lines_hz = [line.frequency_hz for each in held for line in each.harmonics]
        first_hz = min(lines_hz, default=float(result.axes.profile[1]))  # at the edge, if it has no lines
        self.rings.addPoints(x=lines_hz, y=[entry.peak_hz] * len(lines_hz), pen=pg.mkPen("w", width=2))
        # Two ticks at the band's edges: a bar between them would cover the very line that it marks.
        reach_hz = 0.012 * float(result.axes.profile[-1])
        ends_hz = np.tile([first_hz - reach_hz, first_hz + reach_hz], 2)
        ticks = pg.PlotCurveItem(ends_hz, np.repeat(entry.band_hz, 2), connect="pairs", pen=pg.mkPen(colour, width=5))
        marked_hz = [result.classes[other].measured.peak_hz for other in range(index) if shows_recording(result, other)]
        nearby = sum(abs(hz - entry.peak_hz) < 0.04 * result.sample_rate_hz for hz in marked_hz)
        ends_at_line = first_hz > float(result.axes.profile[-1]) / 2  # or it would leave the map
        anchor = (1 if ends_at_line else 0, 1.3 + 1.1 * nearby)
        label = pg.TextItem(color=theme.text_on(colour), fill=pg.mkBrush(colour), anchor=anchor)
        label.setPlainText(_marked_text(result, index, class_label(index, self._document.work.class_names)))
        label.setPos(first_hz + (-reach_hz if ends_at_line else reach_hz), entry.peak_hz)
        for item in (ticks, label):
            self.plot.addItem(item, ignoreBounds=True)
            self.marks.append(item)

    def _draw_image(self) -> None:
        """Each pixel shows the highest of its cells, so that no line falls between two."""
        if (shown := self._map) is None:
            self.heatmap.image.clear()
            return
        first, stop = self._cells(shown, *self.plot.view_box.viewRange()[0])
        pooled = max(1, -(-(stop - first) // max(50, int(self.plot.view_box.width()) // 2)))
        columns = np.maximum.reduceat(shown.height_db[first:stop], np.arange(0, stop - first, pooled))
        low_hz, high_hz = shown.edges_hz[[0, -1]]
        bands = np.searchsorted(shown.edges_hz, low_hz + (high_hz - low_hz) * (np.arange(_ROWS) + 0.5) / _ROWS) - 1
        left_hz = shown.first_hz + (first - 0.5) * shown.step_hz
        self.heatmap.show(
            columns[:, bands], (left_hz, left_hz + len(columns) * pooled * shown.step_hz), (low_hz, high_hz)
        )

    @staticmethod
    def _cells(shown: CyclicMap, from_hz: float, to_hz: float) -> tuple[int, int]:
        first, last = np.clip(
            np.rint((np.array([from_hz, to_hz]) - shown.first_hz) / shown.step_hz), 0, len(shown.height_db) - 1
        )
        return int(first), int(last) + 1

    def _drag(self, event: Any, axis: int | None = None) -> None:
        if self.tool.value is None or axis is not None or event.button() != Qt.MouseButton.LeftButton or not self._map:
            self._pan(event, axis)
            return
        event.accept()
        begin, end = (self.plot.view_box.mapSceneToView(at) for at in (event.buttonDownScenePos(), event.scenePos()))
        box = QRectF(begin, QPointF(begin.x() if self.tool.value == "comb" else end.x(), end.y())).normalized()
        left, right, low, high = box.left(), box.right(), box.top(), box.bottom()
        self._outline.setData([left, right, right, left, left], [low, low, high, high, low])
        if event.isFinish():
            self._outline.clear()
            self._add(self._map, max(left, 0.1), max(right, 0.1), max(low, 0), max(high, low + 1, 1))

    def _add(self, shown: CyclicMap, from_hz: float, to_hz: float, low_hz: float, high_hz: float) -> None:
        if low_hz + 1 >= shown.edges_hz[-1] or from_hz >= shown.first_hz + shown.step_hz * (len(shown.height_db) - 2):
            self._session.told.emit("That lies outside the map. Draw within it.")
            return
        repeats = f"{from_hz:.5g}:{to_hz:.5g}"
        if self.tool.value == "comb":
            reach_hz = _SNAP_PIXELS * self.plot.view_box.viewPixelSize()[0]
            first, stop = self._cells(shown, max(from_hz - reach_hz, shown.step_hz), from_hz + reach_hz)
            inside = (shown.edges_hz[1:] > low_hz) & (shown.edges_hz[:-1] < high_hz)
            top = first + int(shown.height_db[first:stop, inside].sum(axis=1).argmax())
            repeats = f"{shown.first_hz + top * shown.step_hz:.5g}"
        users_start = f"{low_hz:.0f}:{high_hz:.0f}@{repeats}"
        self._analyse_with(f"{self._document.parameters.own_classes or ''} {users_start}".strip())

    def _analyse_with(self, own_classes: str | None) -> None:
        try:
            self._document.set_parameters(own_classes=own_classes)
        except InputError as error:
            self._session.told.emit(str(error))
        else:
            self._session.analyser.start()
