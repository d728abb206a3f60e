"""Many unrelated files at once, as a table."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import QTableView

from vibgui.analysis.bulk.listing import files_under, is_own_table
from vibgui.analysis.jobs.batch import Row, Task, run_batch
from vibgui.analysis.remarks.notes import count_text
from vibgui.export.work import Batch, Work
from vibgui.gui.model.document import Document
from vibgui.gui.model.entry import MACHINE, Entry
from vibgui.gui.model.session import Session
from vibgui.gui.model.settings import LIMITS, values_of
from vibgui.gui.model.worker import Job
from vibgui.gui.views.batch_table import RowModel
from vibgui.gui.widgets.asking import ask_for_folder, ask_to_open
from vibgui.gui.widgets.controls import Choice, Problem, Text, button, line_edit
from vibgui.gui.widgets.layouts import column, row
from vibgui.gui.widgets.redrawing import Soon, View
from vibgui.gui.widgets.texts import number_text, parse_number
from vibgui.inputs.parameters import Parameters
from vibgui.inputs.recording import NO_RATE, ImportOptions
from vibgui.support.errors import InputError, without_flags
from vibgui.support.progress import Progress

_INVITATION = "Analyse unrelated files one by one, with the settings in the dock. A click on a row opens it."


def _references_of(document: Document, entry: Entry) -> tuple[tuple[Path, ImportOptions], ...]:
    """Those for all its channels."""
    found = document.references_for(entry, entry.works.get(entry.default_channel) or Work(""))
    return tuple((each.path, each.as_reference("").options) for each in found if each.path and each.reference == "")


def _own_settings(document: Document, entry: Entry, channel: str) -> dict[str, Any]:
    """Those of its machine, where it is in one."""
    if not entry.shares_settings:
        return entry.machine_for(channel)
    return values_of(document.work_for(entry, channel).parameters, (*MACHINE, *LIMITS))


class BatchView(View):
    save_asked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self._arrived: list[Row] = []
        self.model = RowModel(self)
        self.table = QTableView(sortingEnabled=True, showGrid=False, wordWrap=False)
        self.table.setAlternatingRowColors(True)
        self.table.setModel(self.model)
        self.table.sortByColumn(0, Qt.SortOrder.AscendingOrder)
        self.table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.horizontalHeader().setResizeContentsPrecision(20)

        self.channels = Choice({"All channels": False, "Selected channel": True}, "In each file, by its position.")
        self.rate = line_edit("from files", "The sample rate of files that state none.")
        self.rate.setMaximumWidth(90)
        self.status = Text(_INVITATION, dim=True)
        self.save = button("Save Table…", self.save_asked.emit)
        self.again = button("Run Again", self._run_again, "The same files, with the present settings.")
        self.problem = Problem()
        for widget in (self.save, self.again):
            widget.setEnabled(False)
        self.listed = button("Listed Files", self._run_open, "The files in the list, each with its own machine.")
        sources = (
            button("Folder…", self.ask_for_folder, "Analyse every file in a folder and its subfolders."),
            button("Files…", lambda: self.run(ask_to_open(self, "Analyse these files"))),
            self.listed,
        )
        bar = row(*sources, self.channels, "Rate", self.rate, "Hz", None, self.again, self.save)
        self.setLayout(column(bar, self.status, self.problem, (self.table, 1), margin=6))

        self._show_soon = Soon(self, self._show_rows, 250)
        self.table.clicked.connect(self._open_index)
        self.table.activated.connect(self._open_index)
        self._document.loaded_changed.connect(self._offer_rate)
        self._document.replaced.connect(self._restore)

    def ask_for_folder(self) -> None:
        if folder := ask_for_folder(self, "Analyse the files in this folder"):
            self.run([folder])

    def run(self, paths: list[Path], own_machines: bool = False) -> None:
        if not paths or not self._session.opener.network.passes(paths):
            return
        document = self._document
        try:
            spare_rate_hz = ImportOptions(sample_rate_hz=parse_number(self.rate.text(), "The rate")).sample_rate_hz
        except InputError as error:
            self._session.told.emit(str(error))
            return
        # One recording's stretch and own classes mean nothing in another.
        parameters = replace(document.parameters, start_s=None, stop_s=None, own_classes=None)
        contents = document.entry.contents if document.entry else None
        names = [each.name for each in contents.channels] if contents else []
        position = names.index(document.work.channel) + 1 if document.work.channel in names else 1
        channel = str(position) if self.channels.value else None
        by_folder = dict(document.folder_options)
        by_file = {entry.path: entry.options for entry in document.entries}
        calibrated = {
            entry.path: {name: its for name in entry.works if (its := entry.options_for(name)) != entry.options}
            for entry in document.entries
        }
        # An open file has the references of its own point, and any other those of the recording in the dock.
        references = {entry.path: _references_of(document, entry) for entry in document.entries if not entry.run}
        others = _references_of(document, document.entry or Entry(Path()))
        if not self._session.opener.network.passes([path for its in (others, *references.values()) for path, _ in its]):
            return
        listed = document.entries if own_machines else []
        machines = {
            entry.path: {name: _own_settings(document, entry, name) for name in ("", *entry.works)} for entry in listed
        }

        def work(progress: Progress) -> int:
            progress.report("Listing the files")
            files = [path.absolute() for path in files_under(paths) if not is_own_table(path)]
            if not files:
                raise InputError("That folder holds no files.")
            options = (by_file.get(path) or by_folder.get(path.parent, ImportOptions()) for path in files)
            tasks = [
                Task(
                    path,
                    each,
                    spare_rate_hz,
                    machines.get(path, {}),
                    calibrated.get(path, {}),
                    references.get(path, others),
                )
                for path, each in zip(files, options, strict=True)
            ]
            progress.report(f"Batch: 0 of {len(tasks)} files", 0.0)
            with closing(run_batch(tasks, parameters, channel, progress)) as results:
                for count, (_, rows) in enumerate(results, 1):
                    progress.report(f"Batch: {count} of {len(tasks)} files", count / len(tasks), rows)
            return len(tasks)

        self._session.jobs.start("batch", Job(work, lambda _: None, self._take_rows, ended=self._show_rows))
        document.set_batch(Batch(tuple(paths), parameters, spare_rate_hz, own_machines))
        self._restore()

    def _restore(self) -> None:
        batch = self._document.batch
        self._arrived = batch.placed_rows if batch else []
        self.again.setEnabled(batch is not None)
        self._show_rows()

    def _run_again(self) -> None:
        if (batch := self._document.batch) is not None:
            self.run(list(batch.paths), batch.own_machines)

    def _run_open(self) -> None:
        if paths := [entry.path for entry in self._document.entries if entry.path and not entry.run]:
            self.run(paths, own_machines=True)
        else:
            self._session.told.emit("No files are open. Choose a folder or files instead.")

    def _offer_rate(self) -> None:
        entry = self._document.entry
        if entry and entry.options.sample_rate_hz and not self.rate.isModified():
            self.rate.setText(number_text(entry.options.sample_rate_hz))

    def _take_rows(self, rows: list[Row]) -> None:
        self._arrived += rows
        if (batch := self._document.batch) is not None:
            files = (*batch.files, *(Path(each.file) for each in rows))
            self._document.set_batch(
                replace(batch, rows=(*batch.rows, *(replace(each, file="") for each in rows)), files=files)
            )
        self._show_soon.ask()

    def _show_rows(self) -> None:
        rows, running = self._arrived, self._session.jobs.busy("batch")
        first = not self.model.rows
        self.model.show_rows(rows)
        if first or not running:
            self.table.resizeColumnsToContents()
            for index in range(self.model.columnCount() - 1):
                self.table.setColumnWidth(index, min(self.table.columnWidth(index) + 2, 200))
        self.save.setEnabled(bool(rows))
        errors = [each.error for each in rows if each.error]
        found = sum(
            each.condition in ("watch", "alarm") if each.condition else each.verdict not in ("", "none")
            for each in rows
        )
        unsure = sum(each.status == "inconclusive" for each in rows)
        doubt = f"{unsure} inconclusive, " if unsure else ""
        done = count_text(len(rows), "channel")
        if running:
            done += " so far"
        text = f"{done}: {found} on watch or alarm, {doubt}{len(errors)} with an error."
        if any(each.time_from == "file date" for each in rows):
            text += " Times are the files' dates."
        self.status.setText(f"{text} Click one to open it." if rows else "Starting…" if running else _INVITATION)
        if rateless := errors.count(NO_RATE):
            self.problem.say(f"{count_text(rateless, 'channel')} with no sample rate. Enter it above, then Run Again.")
        else:
            self.problem.say(without_flags(errors[0]) if len(errors) == len(rows) > 0 else None)

    def _open_index(self, index: QModelIndex) -> None:
        self._open_row(self.model.rows[index.row()])

    def _open_row(self, picked: Row) -> None:
        session, document, batch = self._session, self._document, self._document.batch
        assert batch is not None

        known = session.opener.entry_of(Path(picked.file))
        work = known.works.get(picked.channel) if known else None
        untouched = work is None or (work.result is None and work.parameters == Parameters())
        fresh = untouched and not (known and known.machine)
        own = _own_settings(document, known, picked.channel) if known and batch.own_machines else {}
        judged_by = replace(batch.parameters, **own)

        def analyse() -> None:
            """What the user has set or analysed for this channel is never replaced."""
            assert document.entry is not None
            if fresh and document.result is None:
                entered = document.entry.machine_of(document.work.channel)
                document.set_parameters(**vars(judged_by) | entered)
                if not own:
                    document.confirm_machine()
            if document.result is None:
                session.analyser.start()
            if (document.result.parameters if document.result else document.parameters) != judged_by:
                session.told.emit(f"{document.entry.name} keeps its own settings, which differ from the batch's.")

        self.table.selectRow(self.model.rows.index(picked))
        session.opener.open(
            Path(picked.file), channel=picked.channel or None, then=analyse, spare_rate_hz=batch.spare_rate_hz
        )
