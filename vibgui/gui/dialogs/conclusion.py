"""Where the analyst writes the conclusion."""

from datetime import datetime

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QPlainTextEdit, QWidget

from vibgui.export.conclusion import SEVERITIES, Conclusion, Seen
from vibgui.export.work import Work
from vibgui.gui.dialogs.settings import dialog_buttons
from vibgui.gui.model import preferences
from vibgui.gui.widgets.controls import Choice, Problem, Text, line_edit
from vibgui.gui.widgets.layouts import column
from vibgui.support.errors import InputError
from vibgui.wording.card import card_of


class ConclusionDialog(QDialog):
    def __init__(self, parent: QWidget, work: Work) -> None:
        super().__init__(parent)
        self.setWindowTitle("Your conclusion")
        self.conclusion = work.conclusion
        outcome = work.result or work.history
        card = card_of(outcome) if outcome else None
        verdict, advice = (card.headline, card.advice) if card else ("not analysed", "")
        grade = next(name for name, its in SEVERITIES.items() if its == (card.condition if card else "unknown"))
        self._seen = Seen.of(outcome) if outcome else None
        # Outdated words must not get a new date by a mere press of Enter.
        holds = work.conclusion is not None and work.conclusion.holds_for(outcome)
        start = (
            work.conclusion if work.conclusion and holds else Conclusion(verdict, grade, advice, preferences.analyst())
        )

        self.text, self.analyst, self.problem = line_edit(), line_edit("optional"), Problem()
        self.text.setMaxLength(160)  # it is a headline
        self.text.setText(start.text)
        self.text.selectAll()
        self.analyst.setText(start.analyst)
        self.severity = Choice(
            {(f"{name} (alarm)" if its == "alarm" else name): name for name, its in SEVERITIES.items()}
        )
        self.severity.show_value(start.severity)
        self.recommendation = QPlainTextEdit(placeholderText="What should be done, and by when", tabChangesFocus=True)
        self.recommendation.setPlainText(start.recommendation)
        self._offered = grade, advice
        self.severity.picked.connect(self._follow_severity)
        form = QFormLayout()
        form.addRow("&Conclusion", self.text)
        form.addRow("&Severity", self.severity)
        form.addRow("&Recommendation", self.recommendation)
        form.addRow("&Analyst", self.analyst)
        buttons = dialog_buttons(self, "Set")
        self.withdraw = buttons.addButton("Withdraw", QDialogButtonBox.ButtonRole.ResetRole)
        self.withdraw.setEnabled(work.conclusion is not None)
        self.withdraw.clicked.connect(self._withdraw)
        intro = Text(
            "Your conclusion is shown first, with today's date, until newer evidence is worse. "
            f"The program's verdict stays under it: {verdict.rstrip('.')}."
        )
        replaced = Text(dim=True)
        if work.conclusion is not None and not holds:
            replaced.setText(f"{work.conclusion.byline}: “{work.conclusion.headline}”. Set replaces that.")
        else:
            replaced.hide()
        self.setLayout(column(intro, replaced, form, self.problem, buttons, margin=12, spacing=10))
        self.resize(520, 300)

    def accept(self) -> None:
        text, advice, analyst = self.text.text(), self.recommendation.toPlainText(), self.analyst.text()
        try:
            now = datetime.now().replace(microsecond=0)
            self.conclusion = Conclusion(
                text.strip(), self.severity.value, advice.strip(), analyst.strip(), now, self._seen
            )
        except InputError as error:
            self.problem.say(str(error))
        else:
            preferences.set_analyst(analyst.strip())
            super().accept()

    def _follow_severity(self, severity: str) -> None:
        """The program's advice is for its own grade only. What the analyst wrote stays."""
        grade, advice = self._offered
        if self.recommendation.toPlainText() in (advice, ""):
            self.recommendation.setPlainText(advice if severity == grade else "")

    def _withdraw(self) -> None:
        self.conclusion = None
        super().accept()
