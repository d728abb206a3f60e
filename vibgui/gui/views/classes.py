"""One card for each class: W, H and V side by side, and under them its time profile and envelope spectrum."""

import itertools
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPalette, QPen, QResizeEvent
from PySide6.QtWidgets import QComboBox, QFrame, QRadioButton, QScrollArea, QWidget

from vibgui.analysis.result import Axes, Result
from vibgui.gui.model.document import Document
from vibgui.gui.plots.kinds import CYCLIC, TIME, BandPlot, FoldPlot, SpectrumPlot, TracePlot
from vibgui.gui.plots.plot import Links
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.controls import Text
from vibgui.gui.widgets.layouts import column, holder, row
from vibgui.gui.widgets.redrawing import Soon, Turns, View
from vibgui.gui.widgets.texts import tip
from vibgui.wording import recording as wording

_PLOTS = (
    BandPlot,
    partial(TracePlot, CYCLIC, ("H", "rel."), small=True),
    FoldPlot,
    partial(TracePlot, TIME, ("Power", "rel."), small=True),
    partial(SpectrumPlot, small=True),
)
_LEAST_HEIGHT = 240
_NAMES = ("", "fault", "disturbance", "noise")


class ClassCard(QWidget):
    fold_clicked = Signal(float, float)

    def __init__(self, index: int, document: Document, links: Links, plots: list[Any]) -> None:
        """`plots` are those of `_PLOTS`."""
        super().__init__()
        self._index, self._document, self._links = index, document, links
        self._colour = theme.class_colour(index)
        self.pick = QRadioButton()
        self.pick.setAutoExclusive(False)
        marks = "The star marks the one that vibgui suggests, and “yours” one that you drew on the map."
        self.pick.setToolTip(tip(f"Show this class in every view. {marks}"))
        self.pick.clicked.connect(self._choose)
        font = self.pick.font()
        font.setBold(True)
        self.pick.setFont(font)
        self.name = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.name.setMinimumWidth(130)
        self.name.addItems(_NAMES)
        self.name.setCompleter(None)  # type: ignore[arg-type]
        self.name.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.name.setToolTip(tip("Pick a name for this class, or type your own."))
        if edit := self.name.lineEdit():
            edit.setPlaceholderText("name it")
        self.name.editTextChanged.connect(lambda text: document.name_class(index, text))
        self.summary = Text(dim=True, wrap=False)
        self.summary.setMinimumWidth(50)
        self.summary.setToolTip(tip(wording.FIGURES_MEAN))

        self.w, self.h, self.v, self.time, self.spectrum = self.plots = plots
        helps = (
            "W: the band in which the class lives.",
            "H: how the class repeats within a fold.",
            "V: how strong the class is in each fold. Click a fold to go to it in the signal.",
            "The class's power through the recording, over its mean.",
            "The envelope spectrum. Triangles mark the lines that were found.",
        )
        for plot, text in zip(self.plots, helps, strict=True):
            plot.setToolTip(tip(text))
            plot.clicked.connect(self._choose)
        self.v.clicked.connect(self._go_to_fold)
        links.frequency.join(self.w)
        links.profile.join(self.time)
        links.cyclic.join(self.spectrum)
        header = row(self.pick, (self.summary, 1), self.name, spacing=10)
        factors = row((self.w, 3), (self.h, 4), (self.v, 3), spacing=0)
        layout = column(header, (factors, 1), (row((self.time, 3), (self.spectrum, 7), spacing=0), 1), spacing=2)
        layout.setContentsMargins(12, 6, 6, 4)
        self.setLayout(layout)

    def show_factors(self, axes: Axes, w: np.ndarray, h: np.ndarray, v: np.ndarray) -> None:
        self._links.cyclic.join(self.h) if axes.cyclic else self._links.cyclic.leave(self.h)
        self.h.set_axis("bottom", *(CYCLIC if axes.cyclic else ("Time in the fold", "s")))
        top_hz = self._document.result.sample_rate_hz / 2 if self._document.result else axes.frequency_hz[-1]
        self.w.show_band(axes.frequency_hz, w, self._colour, top_hz, keep_x=True)
        self.h.show_values(axes.profile, h, self._colour, keep_x=axes.cyclic and self._links.cyclic.range is not None)
        self.v.show_folds(axes, v, self._colour)

    def show_running(self, iteration: int) -> None:
        self.time.trace.show(None)
        self.spectrum.clear_spectrum()
        self.pick.setText(f"Class {self._index + 1}")
        self.summary.setText(f"iteration {iteration}" if iteration else "preparing")
        self.name.setEnabled(False)

    def show_result(self, result: Result) -> None:
        entry = result.classes[self._index]
        self.show_factors(result.axes, entry.w, entry.h, entry.v)
        self.time.show_values(result.profile_time_s, entry.time_profile, self._colour, keep_x=True)
        self.spectrum.show_spectrum(entry.spectrum, entry.findings, self._colour, keep_x=True)
        self.spectrum.show_overlays({}, result.shaft_hz)
        star = " ★" if self._index == result.selected_class else ""
        own = " (yours)" if self._index in self._document.work.own_classes else ""
        self.pick.setText(f"Class {self._index + 1}{own}{star}  {wording.class_summary(self._index, result)}")
        self.summary.setText(wording.class_figures(entry))
        self.name.setEnabled(True)
        names = self._document.work.class_names
        self.name.setEditText(names[self._index] if names else "")
        self.show_choice()

    def show_choice(self) -> None:
        self.pick.setChecked(self._document.class_index == self._index)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            chosen = self.pick.isChecked()
            painter.setBrush(self.palette().base())
            painter.setPen(QPen(QColor(self._colour) if chosen else self.palette().color(QPalette.ColorRole.Mid), 2))
            painter.drawRect(self.rect().adjusted(1, 1, -1, -1))
            painter.fillRect(0, 0, 6, self.height(), self._colour)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._choose()

    def _choose(self, *_: object) -> None:
        if not self._document.analysing:
            self._document.pick_class(self._index)
        self.show_choice()

    def _go_to_fold(self, time_s: float, _: float) -> None:
        if (result := self._document.result) is not None:
            starts_s = result.axes.fold_start_s
            start_s = float(starts_s[max(0, int(np.searchsorted(starts_s, time_s)) - 1)])
            self.fold_clicked.emit(start_s, start_s + result.axes.fold_s)


class ClassesView(View):
    fold_clicked = Signal(float, float)

    def __init__(self, document: Document, links: Links) -> None:
        super().__init__()
        self._document, self._links = document, links
        self.cards: list[ClassCard] = []
        self._spare: list[Any] = []
        self._empty = Text("Press Analyse to split the recording into classes.", dim=True)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._cards = column((self._empty, 100), None, margin=6)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setWidget(holder(self._cards))
        self.setLayout(column(row(Text(wording.CLASSES_MEAN, dim=True, scale=0.9), margin=3), self._scroll, spacing=0))

        self._turns = Turns(self)
        self.follow(self._draw, document.result_changed, document.restored)
        self.follow(self._draw_choice, document.class_changed)
        document.live_changed.connect(Soon(self, lambda: self.outdate(self._draw), 60).ask)

    def _count(self) -> int:
        live, result = self._document.live, self._document.result
        return live.w.shape[1] if live else len(result.classes) if result else 0

    def _draw(self) -> None:
        count = self._count()
        self._empty.setText(
            "Working…" if self._document.analysing else "Press Analyse to split the recording into classes."
        )
        self._empty.setVisible(count == 0)
        for card in self.cards[count:]:
            card.hide()
        self._size_cards()
        # During a run, starting over at every iteration would never reach the last cards.
        if self._document.live is None or not self._turns.isActive():
            self._turns.run(self._fill_cards())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._size_cards()

    def _size_cards(self) -> None:
        """Settled beforehand, so that a card which appears does not have all the others laid out and painted anew."""
        count = max(1, self._count())
        share = (self.height() - 6) // count - 6
        policy = Qt.ScrollBarPolicy
        self._scroll.setVerticalScrollBarPolicy(
            policy.ScrollBarAlwaysOn if share < _LEAST_HEIGHT else policy.ScrollBarAlwaysOff
        )
        for card in self.cards:
            card.setFixedHeight(max(_LEAST_HEIGHT, share))

    def _fill_cards(self) -> Iterator[None]:
        for index in itertools.count():
            while index == len(self.cards) < self._count():
                self._build_part()
                yield
            if index >= self._count():
                return
            card, live, result = self.cards[index], self._document.live, self._document.result
            if live is not None:
                card.show_factors(live.axes, live.w[:, index], live.h[:, index], live.v[:, index])
                card.show_running(live.number)
            elif self._document.analysing:
                card.show_running(0)
            elif result is not None:
                card.show_result(result)
            card.show()
            yield

    def _build_part(self) -> None:
        if len(self._spare) < len(_PLOTS):
            self._spare.append(_PLOTS[len(self._spare)]())
            return
        self.cards.append(card := ClassCard(len(self.cards), self._document, self._links, self._spare))
        self._spare = []
        card.hide()
        card.fold_clicked.connect(self.fold_clicked)
        self._cards.insertWidget(len(self.cards), card)
        self._size_cards()

    def _draw_choice(self) -> None:
        for card in self.cards:
            card.show_choice()
