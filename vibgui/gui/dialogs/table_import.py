"""A preview of a table, with the choices that settle how it is read."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QCheckBox, QDialog, QGridLayout, QTableWidget, QTableWidgetItem, QWidget

from vibgui import readers
from vibgui.analysis.remarks.notes import count_text
from vibgui.gui.dialogs.settings import dialog_buttons
from vibgui.gui.model.session import Session
from vibgui.gui.model.worker import Job, Jobs
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.controls import Choice, Problem, Text, line_edit
from vibgui.gui.widgets.layouts import column, row
from vibgui.gui.widgets.texts import number_text, parse_number
from vibgui.inputs.recording import ImportOptions
from vibgui.readers import Contents, TablePreview
from vibgui.support.errors import InputError, without_flags

_MOST_COLUMNS = 40
_LABELS = {
    "separator": "Separator",
    "decimal": "Decimal mark",
    "encoding": "Encoding",
    "time_column": "Time column",
    "time_unit": "Time unit",
}


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget, jobs: Jobs, path: Path, options: ImportOptions, reason: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {path.name}")
        self.resize(760, 520)
        self._jobs, self._path, self.options = jobs, path, options
        times = {"none": 0, **{f"column {number}": number for number in range(1, _MOST_COLUMNS + 1)}}
        self._offers: dict[str, dict] = {
            "separator": readers.SEPARATORS,
            "decimal": readers.DECIMALS,
            "encoding": {name: name for name in readers.ENCODINGS},
            "time_column": times,
            "time_unit": {name: name for name in readers.TIME_UNITS},
        }
        self.choices = {name: Choice({"detect": None, **offer}, narrow=True) for name, offer in self._offers.items()}
        self.rate = line_edit("from the file", "The sample rate; it replaces the one from a time column.")
        self.rate.setText(number_text(options.sample_rate_hz))
        self.rate.textEdited.connect(self._try)
        grid = QGridLayout()
        for place, (name, choice) in enumerate(self.choices.items()):
            choice.show_value(getattr(options, name))
            choice.picked.connect(self._try)
            grid.addWidget(Text(_LABELS[name]), place // 3, place % 3 * 2)
            grid.addWidget(choice, place // 3, place % 3 * 2 + 1)
            grid.setColumnStretch(place % 3 * 2 + 1, 1)
        grid.addWidget(Text("Rate"), 1, 4)
        grid.addLayout(row(self.rate, "Hz"), 1, 5)

        self.table = QTableWidget()
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.outcome, self.problem = Text(), Problem(theme.ACCENT)
        self.whole_folder = QCheckBox("Read the other files of this folder the same way")
        self._buttons = dialog_buttons(self, "Import")
        intro = Text(without_flags(reason) or "Say how this table is laid out.")
        footer = row(self.whole_folder, (self._buttons, 1))
        self.setLayout(column(intro, grid, (self.table, 1), self.outcome, self.problem, footer, margin=12, spacing=8))
        self._reason = reason
        self.finished.connect(lambda: jobs.stop("preview", "trial import"))
        self._try()

    def _try(self, *_: object) -> None:
        self._jobs.stop("trial import")
        try:
            chosen = {name: choice.value for name, choice in self.choices.items()}
            self.options = replace(self.options, sample_rate_hz=parse_number(self.rate.text(), "The rate"), **chosen)
        except InputError as error:
            self._refuse(error)
            return
        path, options = self._path, self.options
        self._allow(True)
        self.outcome.say("Reading…")
        self._jobs.start("preview", Job(lambda _: readers.preview(path, options), self._show, failed=lambda _: None))
        job = Job(lambda progress: readers.scan(path, options, progress), self._describe, failed=self._refuse)
        self._jobs.start("trial import", job)

    def _show(self, preview: TablePreview) -> None:
        for name, choice in self.choices.items():
            found = next(
                (label for label, value in self._offers[name].items() if value == getattr(preview, name)), None
            )
            choice.setItemText(0, f"detect ({found.lower()})" if found and choice.value is None else "detect")
        columns = min(_MOST_COLUMNS, max(map(len, preview.rows), default=0))
        self.table.clear()
        self.table.setRowCount(len(preview.rows))
        self.table.setColumnCount(columns)
        self.table.setHorizontalHeaderLabels(
            [f"{n} (time)" if n == preview.time_column else str(n) for n in range(1, columns + 1)]
        )
        for line, cells in enumerate(preview.rows):
            for place, cell in enumerate(cells[:columns]):
                self.table.setItem(line, place, QTableWidgetItem(cell[:80]))
        self.table.resizeColumnsToContents()

    def _describe(self, contents: Contents) -> None:
        first = contents.channels[0]
        rate = f"at {first.sample_rate_hz:.7g} Hz" if first.sample_rate_hz else "without a rate"
        self.outcome.say(
            f"This gives {count_text(len(contents.channels), 'channel')} of {first.samples:,} samples {rate}."
        )
        self.problem.say(" ".join(text for text in contents.warnings if text not in self._reason))

    def _refuse(self, error: InputError) -> None:
        self.outcome.say(None)
        self.problem.say("Choose above to go on." if str(error) == self._reason else without_flags(str(error)))
        self._allow(False)

    def _allow(self, allowed: bool) -> None:
        self._buttons.button(self._buttons.StandardButton.Ok).setEnabled(allowed)


class ImportQueue(QObject):
    """Shows the dialog for one unclear table after the other. An answer for a whole folder settles the rest of it."""

    def __init__(self, window: QWidget, session: Session) -> None:
        super().__init__(window)
        self._window, self._session = window, session
        self._waiting: list[tuple[Path, ImportOptions, str]] = []
        self.dialog: ImportDialog | None = None
        session.opener.unclear_table.connect(self._add)

    def _add(self, path: Path, options: ImportOptions, reason: str) -> None:
        self._waiting.append((path, options, reason))
        self._next()

    def _next(self) -> None:
        if self.dialog is None and self._waiting:
            self.dialog = ImportDialog(self._window, self._session.jobs, *self._waiting[0])
            self.dialog.finished.connect(self._finish)
            self.dialog.open()

    def _finish(self, accepted: int) -> None:
        dialog, self.dialog = self.dialog, None
        assert dialog is not None
        dialog.deleteLater()
        path, _, reason = self._waiting.pop(0)
        same_folder = [each for each in self._waiting if each[0].parent == path.parent]
        if not accepted:
            # One Cancel is enough for a whole dropped folder; each file still gets its message.
            for unread, _, why in [(path, None, reason), *same_folder]:
                if self._session.opener.entry_of(unread) is None:
                    self._session.told.emit(f"{unread.name} was not opened. {why}")
        else:
            whole_folder = dialog.whole_folder.isChecked()
            same_folder = same_folder if whole_folder else []
            for other, _, _ in same_folder:
                if self._session.opener.entry_of(other) is None:
                    self._session.opener.open(other, dialog.options, select=False)
            self._session.opener.import_table(path, dialog.options, whole_folder)
        self._waiting = [each for each in self._waiting if each not in same_folder]
        self._next()
