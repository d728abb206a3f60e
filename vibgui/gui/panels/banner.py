"""The strip above the views: the answer, or what is needed to get one."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QToolButton, QWidget

from vibgui.analysis.assessment.framing import framing_remedy
from vibgui.analysis.remarks.conflicts import speed_conflict
from vibgui.analysis.remarks.notes import count_text
from vibgui.analysis.results.result import Remedy
from vibgui.export.reports.answer import action_text
from vibgui.export.standing import Standing, listed
from vibgui.export.work import RUN
from vibgui.gui.model.records import place_in_run, step_record
from vibgui.gui.model.session import Session
from vibgui.gui.model.settings import carried_text
from vibgui.gui.model.standing import standing_of
from vibgui.gui.panels.answers import AnswerRows
from vibgui.gui.panels.details import RATE
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.controls import Text, button, line_edit
from vibgui.gui.widgets.layouts import column, holder, row
from vibgui.gui.widgets.redrawing import Soon
from vibgui.gui.widgets.texts import parse_number, tip
from vibgui.inputs.recording import ALL
from vibgui.machine.bearing import Bearing
from vibgui.readers import rate_hint
from vibgui.support.errors import InputError, without_flags
from vibgui.wording import run as run_wording
from vibgui.wording.card import CONDITION_NAMES, Card, card_of
from vibgui.wording.classes import class_label, class_summary
from vibgui.wording.findings import first_finding_text
from vibgui.wording.quantities import orders_text


class _Strip(QWidget):
    """A tinted strip with a bar of colour at its left."""

    colour = theme.MUTED

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.translucent(self.colour, 34))
            painter.fillRect(0, 0, 6, self.height(), self.colour)


class MessageBar(_Strip):
    """Problems, which stay until they are dismissed or mended, or the next analysis starts."""

    colour = theme.ACCENT

    def __init__(self) -> None:
        super().__init__()
        self.messages: list[str] = []
        self.text = Text()
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        close = QToolButton(autoRaise=True)
        close.setText("×")
        close.setToolTip("Dismiss")
        close.clicked.connect(self.clear)
        self.setLayout(row((self.text, 1), close))
        self.layout().setContentsMargins(16, 4, 4, 4)  # type: ignore[union-attr]
        self.hide()

    def add(self, message: str) -> None:
        self.withdraw(message)
        self._show([*self.messages, without_flags(message)])

    def withdraw(self, message: str) -> None:
        self._show([each for each in self.messages if each != without_flags(message)])

    def clear(self) -> None:
        self._show([])

    def _show(self, messages: list[str]) -> None:
        self.messages, earlier = messages, len(messages) - 3
        lines = messages[-3:]
        if earlier > 0:
            lines.insert(0, f"({earlier} earlier problems)")
        self.text.setText("\n".join(lines))
        self.setVisible(bool(messages))


class Banner(_Strip):
    evidence_asked = Signal()
    conclusion_asked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self._complaint, self._run_lacks_rate = "", False
        self.headline, self.answers = Text(scale=1.2, bold=True), AnswerRows()
        self.detail = self.answers.detail
        self.headline.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.rate = line_edit("e.g. 12000", RATE.help)
        self.rate.setFixedWidth(100)
        self.rate.returnPressed.connect(self.take_rate)
        self._ask_rate = holder(row(self.rate, "Hz", button("Set", self.take_rate)))
        self.more = button("", self.evidence_asked.emit)
        self.remedy = button("", self._take_remedy)
        self.adopt = button("Adopt the Estimate", self._adopt_estimate)
        self.conclude = button("Conclude…", self.conclusion_asked.emit, "Your own conclusion, which leads the report.")
        self.grade, self.where = Text(wrap=False, scale=0.9, bold=True), Text(dim=True, scale=0.9)
        self.verdict = Text(dim=True)  # the program's, under the analyst's own
        self.remarks = Text(bold=True)  # what the verdict alone would hide
        self.previous = button("‹ Previous", lambda: step_record(session, -1), "The record before this one in its run.")
        self.next = button("Next ›", lambda: step_record(session, 1), "The record after this one in its run.")
        self.back = button("Run", self._back_to_run, "Back to the run, with this record chosen.")
        self._steps = holder(row(self.previous, self.back, self.next, spacing=2))
        for step in (self.previous, self.back, self.next):
            step.setFixedWidth(step.fontMetrics().horizontalAdvance(step.text()) + 16)
        buttons = column(self._steps, self.remedy, self.adopt, self.more, self.conclude, None, spacing=2)
        texts = column(
            row(self.grade, (self.where, 1)), self.headline, self.verdict, self.remarks, self.answers, None, spacing=1
        )
        self.setLayout(row((texts, 1), self._ask_rate, buttons))
        self.layout().setContentsMargins(16, 6, 8, 6)  # type: ignore[union-attr]

        document, soon = self._document, Soon(self, self._show)
        changes = (document.loaded_changed, document.result_changed, document.class_changed, document.text_changed)
        for signal in (*changes, document.parameters_changed, document.entries_changed, session.jobs.changed):
            signal.connect(soon.ask)
        document.selection_changed.connect(self.rate.clear)
        document.selection_changed.connect(lambda: setattr(self, "_run_lacks_rate", False))
        document.objected.connect(self._object)

    def take_rate(self) -> None:
        """Use the rate in the field, if one was typed."""
        self._session.mended.emit(self._complaint)
        try:
            if self._ask_rate.isVisible() and (rate_hz := parse_number(self.rate.text(), "The rate")) is not None:
                self._session.opener.set_rate(RATE.checked("sample_rate_hz", rate_hz))
                self._run_lacks_rate = False
        except InputError as error:
            self._complaint = str(error)
            self._session.told.emit(self._complaint)

    def _back_to_run(self) -> None:
        if (place := place_in_run(self._document)) is not None:
            self._session.opener.select(place[0])

    def _offered_remedy(self) -> Remedy | None:
        document = self._document
        outcome = document.result or document.history
        if outcome is None or document.outdated or document.awaiting_verdict:
            return None
        return framing_remedy(outcome) or next((each for each in outcome.remedies if each.action), None)

    def _take_remedy(self) -> None:
        if (remedy := self._offered_remedy()) is not None:
            try:
                self._document.set_parameters(**dict(remedy.changes))
            except InputError as error:
                self._session.told.emit(str(error))
            else:
                self._session.analyser.start()

    def _offered_bearing(self) -> Bearing | None:
        document = self._document
        outcome = document.result or document.history
        if outcome is None or not outcome.findings or document.outdated or document.awaiting_verdict:
            return None
        estimate = outcome.findings[0].estimate
        return estimate.bearing if estimate and not estimate.adopted else None

    def _adopt_estimate(self) -> None:
        if (bearing := self._offered_bearing()) is not None:
            self._document.set_parameters(bearing=bearing)
            self._session.analyser.start()

    def _object(self, error: InputError) -> None:
        if error.parameter == "sample_rate_hz":
            self._run_lacks_rate = self._document.is_run
            self._show()
            self.detail.setText("Type it here first: without it no frequency can be told.")
            self.rate.setFocus()

    def _show(self) -> None:
        loaded, result = self._document.loaded, self._document.result
        no_rate = (loaded is not None and loaded.recording.sample_rate_hz is None) or self._run_lacks_rate
        card = self._card(no_rate)
        self.colour, headline, detail = self._verdict(card) if card else self._words(no_rate)
        work = self._document.work
        condition, verdict = card.condition if card else None, ""
        standing = standing_of(self._document, self._document.entry, work) if self._document.entry else Standing()
        self.remarks.say(None if self._document.awaiting_verdict else " ".join(standing.remarks))
        if (own := standing.conclusion) is not None and not no_rate and not self._document.awaiting_verdict:
            programs = headline.rstrip(".") if result or work.history else "not analysed"
            verdict = f"{own.byline}. The program's verdict: {programs}."
            condition, headline = own.condition, own.headline
            self.colour, detail = theme.condition_colour(condition), detail if card else own.recommendation
            card = card and replace(card, advice=action_text(own, card) or "None given.")
        self.grade.say(CONDITION_NAMES[condition].upper() if condition else None)
        self.grade.tint(self.colour)
        self.verdict.say(verdict)
        self.where.say(self._whereabouts(standing))
        self.conclude.setVisible(
            (result or work.history or work.conclusion) is not None and not self._document.awaiting_verdict
        )
        if (other := self._document.analysing_elsewhere) and card is None:
            detail = f"{other} is still being analysed. Analyse here would stop that."
        self.headline.setText(headline)
        self.answers.show_card(card, detail)
        self._ask_rate.setVisible(no_rate)
        self.more.setVisible(
            (result or self._document.history) is not None and not no_rate and not self._document.awaiting_verdict
        )
        remedy = self._offered_remedy()
        self.remedy.setVisible(remedy is not None)
        self.remedy.setText(remedy.action if remedy else "")
        self.remedy.setToolTip(tip(remedy.text) if remedy else "")
        bearing = self._offered_bearing()
        self.adopt.setVisible(bearing is not None)
        self.adopt.setToolTip(tip(f"Analyse again with {orders_text(bearing)}.") if bearing else "")
        count = len(result.warnings) if result else 0
        self.more.setText(f"Evidence, {count_text(count, 'warning')}" if count else "Evidence")
        self.update()

    def _whereabouts(self, standing: Standing) -> str:
        work, entry = self._document.work, self._document.entry
        if entry is None:
            return ""
        channel = f"Channel {work.channel}" if len(entry.channels) > 1 else ""
        if work.channel == ALL:
            channel = f"{listed(standing.judged)} together" if standing.judged else "All channels together"
        references = [each.name for each in self._document.references_for(entry, work)]
        outcome = None if self._document.outdated else work.result or work.history
        if outcome is None or outcome.difference is None:
            role = f"Its reference: {listed(references)}" if references else ""
        else:
            used = outcome.difference.references
            references = [name for name in references if name in used or entry.run]
            role = f"Compared with {listed(references)}" if references else ""
        role = "Reference" if entry.reference is not None else role
        when = f"{standing.measured.text} · {entry.name}" if standing.measured and entry.shares_settings else ""
        parts = (standing.machine, self._place(), standing.point, when, channel, role, carried_text(work))
        return " · ".join(filter(None, (*parts, self._classes_state())))

    def _classes_state(self) -> str:
        if self._document.separating:
            return "Separating the classes…"
        stopped = self._document.work.unfinished and not self._document.analysing
        return "Stopped before the classes were separated" if stopped else ""

    def _words(self, no_rate: bool) -> tuple[str, str, str]:
        document = self._document
        entry, result, parameters = document.entry, document.result, document.parameters
        if entry is None:
            return theme.MUTED, "", ""
        if document.awaiting_verdict:
            return theme.MUTED, "Analysing…", "The classes sharpen as the divergence falls."
        if no_rate:
            warnings = document.loaded.recording.warnings if document.loaded else ()
            return (
                theme.ACCENT,
                "What is the sample rate?",
                "The files do not state it." if entry.run else f"This file does not state it. {rate_hint(warnings)}",
            )
        if (outcome := result or document.history) is not None:
            changed = "The settings, the references or the recording have changed. Press Analyse."
            return theme.MUTED, f"Outdated: {card_of(outcome).headline}", changed
        conflict = " ".join(speed_conflict(parameters, document.loaded.recording)) if document.loaded else ""
        if problem := document.problem:
            return theme.ACCENT, "This channel cannot be used", problem
        if self._session.jobs.busy("load"):
            return theme.MUTED, "Reading…", entry.name
        if conflict:
            return theme.ACCENT, "Check the speed", conflict
        if entry.reference is not None:
            place = "point" if entry.point else "machine"
            return theme.MUTED, "This is a reference", f"Other recordings of this {place} are compared with it."
        if entry.is_judged_together(document.work.channel):
            return theme.MUTED, "Press Analyse", "This channel was judged together with the others, but not yet alone."
        hint = "With the speed and the bearing, it names the fault."
        if (subject := parameters.machine or parameters.bearing) and parameters.shaft_rpm:
            hint = f"Set for {subject.name} at {parameters.shaft_rpm:g} rpm."
        return theme.MUTED, "Press Analyse", hint

    def _card(self, no_rate: bool) -> Card | None:
        document = self._document
        outcome = document.result or document.history
        return (
            None if outcome is None or no_rate or document.awaiting_verdict or document.outdated else card_of(outcome)
        )

    def _verdict(self, card: Card) -> tuple[str, str, str]:
        document, result, detail = self._document, self._document.result, card.answers[0].text
        index, picked = document.class_index, document.work.picked_class is not None
        if result and picked and result.findings and result.findings[0].class_index != index:
            label = class_label(index, document.work.class_names)
            if own := result.classes[index].findings:
                detail = f"{label}, shown: {first_finding_text(own)}"
            else:  # knocks or noise must not pass for the answer on the bearings
                detail += f" {label}, shown: {class_summary(index, result)}"
        # The file's own speed is a doubt too, unless the signal has settled it.
        settled = result and result.speed and (result.speed.basis in ("signal", "tachometer") or result.speed.better_hz)
        if document.loaded and not settled:
            detail = " ".join([detail, *speed_conflict(document.parameters, document.loaded.recording)])
        return theme.condition_colour(card.condition), card.headline, detail

    def _place(self) -> str:
        """Which record of which run this is, if it is one. Offers the steps to its neighbours."""
        place = place_in_run(self._document)
        history = place[0].works[RUN].history if place else None
        self._steps.setVisible(history is not None)
        if place is None or history is None:
            return ""
        index, count = place[1], len(history.records)
        self.previous.setEnabled(index > 0)
        self.next.setEnabled(index + 1 < count)
        dated = f", {run_wording.when(history, index)}" if history.records[index].time is not None else ""
        return f"Record {index + 1} of {count}{dated}"
