"""Why the verdict is what it is, and the user's notes."""

from html import escape

from PySide6.QtWidgets import QPlainTextEdit, QTextBrowser

from vibgui.export.reports.evidence import changes_html, finding_html, result_sources_html
from vibgui.export.reports.history import history_evidence_html
from vibgui.export.reports.markup import bullets, section
from vibgui.gui.model.document import Document
from vibgui.gui.widgets.controls import Text
from vibgui.gui.widgets.layouts import column
from vibgui.gui.widgets.redrawing import View
from vibgui.gui.widgets.theme import PAGE_STYLE
from vibgui.wording import recording as wording


class EvidenceView(View):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.page = QTextBrowser(openLinks=False)
        self.page.document().setDocumentMargin(12)
        self.page.document().setDefaultStyleSheet(PAGE_STYLE)
        self.notes = QPlainTextEdit(
            placeholderText="Your notes on this channel. They go into the project and the report."
        )
        self.notes.setTabChangesFocus(True)
        self.notes.textChanged.connect(lambda: document.set_notes(self.notes.toPlainText()))
        self.setLayout(column((self.page, 8), Text("Notes", bold=True), (self.notes, 1), margin=6))
        changes = (document.result_changed, document.text_changed, document.loaded_changed)
        self.follow(self._draw, *changes)
        for signal in (document.selection_changed, document.restored):
            signal.connect(lambda: self.notes.setPlainText(document.work.notes))

    def _draw(self) -> None:
        document = self._document
        if document.history is not None:
            self.page.setHtml(history_evidence_html(document.history))
            return
        if (result := document.result) is None:
            warnings = document.loaded.recording.warnings if document.loaded else ()
            self.page.setHtml(
                "<p>Press Analyse to get a verdict.</p>" + section("About this recording", bullets(warnings))
            )
            return
        place = self.page.verticalScrollBar().value()
        self.page.setHtml(
            section("Limits of this result", bullets(result.warnings))
            + changes_html(result.difference)
            + (
                result_sources_html(result)
                or section("Everything that repeats or strikes", "<p>Nothing does.</p>") * bool(result.sensitivity)
            )
            + "".join(finding_html(finding, result, document.work.class_names) for finding in result.findings)
            + section("Observations", bullets(result.notes))
            + section("Your class names that fit no class now", bullets([n.text for n in document.work.spare_names]))
            + section("Method", f"<p>{escape(wording.method_text(result))}; {result.seconds:.2f} s.</p>")
        )
        self.page.verticalScrollBar().setValue(place)
