"""The lanes with their headers."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QFrame, QScrollArea

from vibgui.gui.model.document import Document
from vibgui.gui.model.mixer import Mixer
from vibgui.gui.model.worker import Job, Jobs
from vibgui.gui.plots.lanes import Lane, LanesPlot
from vibgui.gui.views.classes.headers import LEAST_HEIGHT, ClassHeader, RecordingHeader
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.controls import button
from vibgui.gui.widgets.layouts import column, holder, row
from vibgui.gui.widgets.texts import tip
from vibgui.wording.classes import class_summary, starred_class
from vibgui.wording.quantities import percent_text

_HEADER_WIDTH = 225


class LanesPane(QScrollArea):
    play_asked = Signal(object)  # a class's index, or None for the recording
    class_asked = Signal(int)

    def __init__(self, document: Document, jobs: Jobs, mixer: Mixer) -> None:
        super().__init__(widgetResizable=True)
        self._document, self._jobs, self._mixer = document, jobs, mixer
        self.plot = LanesPlot()
        self.plot.clicked.connect(self._choose_lane)
        self.plot.restyled.connect(self.draw_sum)
        self.recording = RecordingHeader(partial(self.play_asked.emit, None))
        self.headers: list[ClassHeader] = []
        self.own_scales = QCheckBox("Own scales")
        self.own_scales.setToolTip(tip("Let each lane fill its height. Otherwise all share one amplitude scale."))
        self.own_scales.toggled.connect(self.plot.set_own_scales)
        self.show_all = button("Show All", self.plot.go_home, "Show the whole recording. The wheel zooms, a drag pans.")

        top, bottom = self.plot.margins
        corner = holder(row(self.own_scales, None, self.show_all, margin=2))
        corner.setFixedHeight(bottom)
        self._headers = column((self.recording, 1), corner, spacing=0)
        self._headers.setContentsMargins(0, top, 2, 0)
        left = holder(self._headers)
        left.setFixedWidth(_HEADER_WIDTH)
        self.setWidget(holder(row(left, (self.plot, 1), spacing=0)))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    @property
    def count(self) -> int:
        live, result = self._document.live, self._document.result
        return live.w.shape[1] if live else len(result.classes) if result else 0

    @property
    def wanted_height(self) -> int:
        return (self.count + 1) * LEAST_HEIGHT + sum(self.plot.margins)

    def draw_headers(self, chosen: int) -> None:
        document, count = self._document, self.count
        result = None if document.live else document.result
        while len(self.headers) < count:
            self._add_header()
        self.recording.play.setEnabled(document.loaded is not None)
        for header in self.headers[count:]:
            header.hide()
        for index, header in enumerate(self.headers[:count]):
            share, names = result.classes[index].share if result else None, document.work.class_names
            header.set_colour(document.work.class_colour(index))
            header.title.say(self._title(index))
            header.share.setText("" if share is None else percent_text(share, brief=True))
            header.tick.setChecked(result is not None and index in self._mixer.ticked)
            name = names[index] if result and names else ""
            if header.name.currentText() != name:
                header.name.blockSignals(True)
                header.name.setEditText(name)
                header.name.blockSignals(False)
            for control in (header.tick, header.name, header.swatch):
                control.setEnabled(result is not None)
            header.play.setEnabled(result is not None and self._mixer.parts is not None)
            header.chosen = index == chosen
            header.show()
            header.update()

    def draw_waveforms(self) -> None:
        loaded, parts = self._document.loaded, None if self._document.live else self._mixer.parts
        if parts is not None:
            first = Lane("Recording", theme.SIGNAL, parts.whole, parts.mean)
        elif loaded is not None and loaded.recording.sample_rate_hz:
            first = Lane("Recording", theme.SIGNAL, loaded.outline, loaded.statistics.mean)
        else:
            first = Lane("Recording", theme.SIGNAL)
        classes = [
            Lane(self._title(index), self._document.work.class_colour(index), parts.classes[index] if parts else None)
            for index in range(self.count)
        ]
        sensor = parts or loaded
        self.plot.show_lanes([first, *classes], sensor.recording.unit if sensor else None)
        pauses = parts.result.left_out if parts else ()
        self.plot.left_out.show_spans((each.start_s, each.stop_s, f"{each.reason}: left out") for each in pauses)

    def draw_sum(self) -> None:
        parts, ticked = None if self._document.live else self._mixer.parts, self._mixer.ticked
        self._jobs.stop("class sum")
        self.plot.show_overlay(None)
        self.recording.legend.say("Over it: the ticked classes" if parts and ticked else "")
        if parts is None or not ticked:
            return
        if len(ticked) == 1:
            self.plot.show_overlay(parts.classes[ticked[0]], self._document.work.class_colour(ticked[0]))
        else:
            show = partial(self.plot.show_overlay, colour=self.plot.palette().text().color().name())
            self._jobs.start("class sum", Job(partial(parts.outline_of, ticked), show))

    def _title(self, index: int) -> str:
        result = self._document.result
        if result is None or self._document.live:
            return f"Class {index + 1}"
        star = " ★" if index == starred_class(result) else ""
        own = " (yours)" if index in self._document.work.own_classes else ""
        return f"{index + 1}{own}{star}  {class_summary(index, result)}"

    def _add_header(self) -> None:
        index = len(self.headers)
        header = ClassHeader(index, partial(self.play_asked.emit, index))
        header.picked.connect(partial(self.class_asked.emit, index))
        header.tick.clicked.connect(lambda: self._mixer.tick(set(self._mixer.ticked) ^ {index}))
        header.name.editTextChanged.connect(partial(self._name, index))
        header.coloured.connect(partial(self._document.colour_class, index))
        self.headers.append(header)
        self._headers.insertWidget(index + 1, header, 1)

    def _name(self, index: int, text: str) -> None:
        if index < self.count:
            self._document.name_class(index, text)

    def _choose_lane(self, _time_s: float, y: float) -> None:
        if self.plot.lane_at(y) > 0:
            self.class_asked.emit(self.plot.lane_at(y) - 1)
