"""Two of a channel's results side by side, and the way back to an earlier one."""

from collections.abc import Iterator

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QScrollArea, QWidget

from vibgui.analysis.inspection.peaks import marks_hz
from vibgui.analysis.results.result import Result
from vibgui.export.work import KeptResult
from vibgui.gui.model.results import MOST_EARLIER, names_in, present_of
from vibgui.gui.model.session import Session
from vibgui.gui.plots.divergence import DivergencePlot
from vibgui.gui.plots.factors import band_of
from vibgui.gui.plots.kinds import BandPlot, SpectrumPlot, useful_range_hz
from vibgui.gui.plots.plot import AxisLink
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.controls import Choice, Elided, Text, button
from vibgui.gui.widgets.layouts import column, holder, row
from vibgui.gui.widgets.redrawing import Turns, View
from vibgui.inputs.parameters import Parameters, specs
from vibgui.wording.assessment import headline
from vibgui.wording.classes import class_label, class_summary
from vibgui.wording.quantities import percent_text
from vibgui.wording.recording import method_text
from vibgui.wording.settings import differences, result_title

_KEPT = f"The last {MOST_EARLIER} earlier results of this channel are kept, also in the project."
_INVITATION = f"Try another rank or divergence, and see both here. {_KEPT}"
_LEGEND = f"Each class with its band W and its own envelope spectrum. {_KEPT}"
_PLOT_HEIGHT = 108
_LAST_LINE = int(specs(Parameters)["rank"].high) + 1  # of the grid: the divergences come under all classes


class ClassRow(QWidget):
    def __init__(self, frequency: AxisLink, cyclic: AxisLink) -> None:
        super().__init__()
        self.title, self.band, self.spectrum = Elided(), BandPlot(), SpectrumPlot(small=True)
        frequency.join(self.band)
        cyclic.join(self.spectrum)
        for plot in (self.band, self.spectrum):
            plot.setFixedHeight(_PLOT_HEIGHT)
        self.setLayout(column(self.title, row((self.band, 4), (self.spectrum, 5), spacing=0), spacing=1))

    def show_class(self, result: Result, index: int, names: tuple[str, ...], colour: str) -> None:
        entry = result.classes[index]
        share = "not separated" if entry.share is None else f"{percent_text(entry.share)} of the recording"
        self.title.say(f"{class_label(index, names)}: {class_summary(index, result)} · {share}")
        self.band.show_band(*band_of(result, index), colour, result.sample_rate_hz / 2, keep_x=True)
        self.spectrum.show_spectrum(entry.spectrum, (), colour, keep_x=True)


class Side(QWidget):
    """The head of one result's column. The view lays out its other parts, level with those of the other side."""

    back_asked = Signal(object)  # a KeptResult

    def __init__(self) -> None:
        super().__init__()
        self.choice = Choice(help_text="The result in this column.", narrow=True)
        tip = "Make this the present result, with its settings. The present one is kept."
        self.back = button("Go Back to This", lambda: self.back_asked.emit(self.choice.value), tip)
        self.setLayout(row((self.choice, 1), self.back))
        policy = self.sizePolicy()
        policy.setRetainSizeWhenHidden(True)  # so that a single result keeps to its column
        self.setSizePolicy(policy)
        self.verdict, self.unlike, self.settings = Text(bold=True), Text(), Text(dim=True, scale=0.9)
        self.summary = holder(column(self.verdict, self.unlike, self.settings, None, spacing=1))
        self.search, self.separation = DivergencePlot(), DivergencePlot()
        for plot, heading in ((self.search, "Search for the verdict"), (self.separation, "Separation")):
            plot.set_heading(heading)
            plot.setFixedHeight(_PLOT_HEIGHT + 30)
        self.divergences = holder(row((self.search, 1), (self.separation, 1), spacing=0))
        self.rows: list[ClassRow] = []

    def show_summary(self, kept: KeptResult, other: KeptResult) -> None:
        result = kept.result
        self.verdict.setText(headline(result))
        self.verdict.tint(theme.condition_colour(result.condition))
        unlike = differences(result.parameters, other.result.parameters)
        if (kept.options, kept.sha256, kept.references) != (other.options, other.sha256, other.references):
            unlike.append("the file, its calibration or the references")
        self.unlike.say(f"Differs in: {', '.join(unlike)}" if unlike else None)
        self.settings.setText(method_text(result))
        self.search.show_costs(result.costs)
        self.separation.show_costs(result.separation_costs)
        self.separation.setVisible(result.separation_costs.size > 0)


class ResultsView(View):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._document = document = session.document
        self._frequency, self._cyclic, self._turns = AxisLink(self), AxisLink(self), Turns(self)
        self._present: KeptResult | None = None
        self.status, self.sides = Text(_INVITATION, dim=True), (Side(), Side())
        self._grid = QGridLayout()
        self._grid.setContentsMargins(0, 0, 4, 0)
        self._grid.setHorizontalSpacing(14)
        for place, side in enumerate(self.sides):
            self._grid.setColumnStretch(place, 1)
            self._grid.addWidget(side.summary, 0, place)
            self._grid.addWidget(side.divergences, _LAST_LINE, place)
            side.back_asked.connect(session.analyser.go_back)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        scroll.setWidget(holder(column(self._grid, None)))
        heads = row(*((side, 1) for side in self.sides), spacing=14)
        heads.setContentsMargins(0, 0, scroll.verticalScrollBar().sizeHint().width() + 4, 0)
        self.setLayout(column(self.status, heads, (scroll, 1), margin=6))
        self.follow(self._offer, document.result_changed)
        self.follow(self._draw, document.result_changed, document.text_changed, *(s.choice.picked for s in self.sides))

    def _offer(self) -> None:
        """The present result at the left, and the one before it at the right."""
        work = self._document.work
        self._present = present_of(work)
        options = {f"Present: {result_title(work.result)}": self._present} if work.result else {}
        options |= {f"{age} before: {result_title(each.result)}": each for age, each in enumerate(work.earlier, 1)}
        for place, side in enumerate(self.sides):
            side.choice.offer(options)
            side.choice.setCurrentIndex(place if place < len(options) else -1)
        self.status.setText(_LEGEND if work.earlier else _INVITATION)
        if (result := work.result) is not None:
            marks = marks_hz(result.used, result.shaft_hz)
            self._frequency.set_range(0, result.sample_rate_hz / 2)
            self._cyclic.set_range(*useful_range_hz(result.classes[0].spectrum, result.findings[:1], marks))

    def _draw(self) -> None:
        for side, other in zip(self.sides, self.sides[::-1], strict=True):
            kept = side.choice.value
            for part in (side, side.summary, side.divergences):
                part.setVisible(kept is not None)
            side.back.setEnabled(kept is not self._present)
            for each in side.rows:
                each.hide()
            if kept is not None:
                side.show_summary(kept, other.choice.value or kept)
        self._turns.run(self._fill_rows())

    def _fill_rows(self) -> Iterator[None]:
        work = self._document.work
        for place, side in enumerate(self.sides):
            if (kept := side.choice.value) is None:
                continue
            names = work.class_names if kept is self._present else names_in(work, kept)[0]
            for index in range(len(kept.result.classes)):
                if index == len(side.rows):
                    side.rows.append(ClassRow(self._frequency, self._cyclic))
                    self._grid.addWidget(side.rows[index], 1 + index, place)
                side.rows[index].show_class(kept.result, index, names, work.class_colour(index))
                side.rows[index].show()
                yield
