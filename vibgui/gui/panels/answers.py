"""The three questions of the card, each with its colour and its answer."""

from textwrap import shorten

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from vibgui.gui.widgets import theme
from vibgui.gui.widgets.controls import Text
from vibgui.gui.widgets.texts import tip
from vibgui.support.errors import without_flags
from vibgui.wording.card import CONDITION_NAMES, Card

_MOST_LETTERS = 200  # two lines, so that the card stays small


class AnswerRows(QWidget):
    """`detail` is the answer on the bearings; without a card it stands alone, for whatever else must be said."""

    def __init__(self) -> None:
        super().__init__()
        self.detail, self.level, self.change, self.advice = (Text() for _ in range(4))
        self.dots = [Text("●", wrap=False) for _ in range(3)]
        self._titles = [Text(name, wrap=False, bold=True) for name in ("Bearings", "Level", "Change", "Next")]
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(0)
        grid.setColumnStretch(2, 1)
        for column, widgets in enumerate(
            (self.dots, self._titles, (self.detail, self.level, self.change, self.advice))
        ):
            for line, widget in enumerate(widgets):
                widget.setAlignment(Qt.AlignmentFlag.AlignTop)
                grid.addWidget(widget, line, column)

    def show_card(self, card: Card | None, detail: str) -> None:
        for widget in (*self.dots, *self._titles, self.level, self.change, self.advice):
            widget.setVisible(card is not None)
        self.detail.setText(without_flags(detail))
        if card is None:
            return
        for dot, answer in zip(self.dots, card.answers, strict=True):
            # The shape tells the condition too, for eyes that do not tell the colours.
            dot.setText({"alarm": "■", "watch": "▲", "good": "●"}.get(answer.condition, "○"))
            dot.tint(theme.condition_colour(answer.condition))
            dot.setToolTip(tip(CONDITION_NAMES[answer.condition]))
        for label, text in (
            (self.level, card.answers[1].text),
            (self.change, card.answers[2].text),
            (self.advice, card.advice),
        ):
            label.say(shorten(without_flags(text), _MOST_LETTERS, placeholder=" …"))
            label.setToolTip(tip(text))
