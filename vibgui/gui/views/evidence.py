"""Why the verdict is what it is, and the user's notes."""

from html import escape

from PySide6.QtWidgets import QPlainTextEdit, QTextBrowser

from vibgui.analysis import wording
from vibgui.export.report import bullets, evidence_html, section
from vibgui.gui.document import Document
from vibgui.gui.layouts import column
from vibgui.gui.redrawing import View
from vibgui.gui.widgets import Text


class EvidenceView(View):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.page = QTextBrowser(openLinks=False)
        self.page.document().setDocumentMargin(12)
        self.page.document().setDefaultStyleSheet("h2 { font-size: large; margin-top: 12px; margin-bottom: 4px }")
        self.notes = QPlainTextEdit(
            placeholderText="Your notes on this channel. They go into the project and the report."
        )
        self.notes.setTabChangesFocus(True)
        self.notes.textChanged.connect(lambda: document.set_notes(self.notes.toPlainText()))
        self.setLayout(column((self.page, 5), Text("Notes", bold=True), (self.notes, 1), margin=6))
        changes = (document.result_changed, document.class_changed, document.text_changed, document.loaded_changed)
        self.follow(self._draw, *changes)
        document.selection_changed.connect(lambda: self.notes.setPlainText(document.work.notes))

    def _draw(self) -> None:
        document = self._document
        result, entry = document.result, document.shown_class
        if result is None or entry is None:
            warnings = document.loaded.recording.warnings if document.loaded else ()
            self.page.setHtml(
                "<p>Press Analyse to get a verdict.</p>" + section("About this recording", bullets(warnings))
            )
            return
        label = wording.class_label(document.class_index, document.work.class_names)
        others = [finding for finding in result.findings if finding.class_index != document.class_index]
        nothing = f"<h2>{escape(label)}: no finding</h2><p>{wording.no_finding_text(entry, result)}</p>"
        place = self.page.verticalScrollBar().value()
        self.page.setHtml(
            (
                "".join(evidence_html(finding, result, document.work.class_names) for finding in entry.findings)
                or nothing
            )
            + section(
                "In other classes", bullets(f"Class {f.class_index + 1}: {wording.finding_text(f)}" for f in others)
            )
            + section("Limits of this result", bullets(result.warnings))
            + section("Observations", bullets([*wording.source_texts([entry]), *result.notes]))
            + section("Method", f"<p>{escape(wording.method_text(result))}; {result.seconds:.2f} s.</p>")
        )
        self.page.verticalScrollBar().setValue(place)
