"""The exports: each asks for a file, and writes it in the worker."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from vibgui.analysis.inspection.reconstruction import change_waveform
from vibgui.analysis.jobs.batch import Row
from vibgui.analysis.jobs.study import Study
from vibgui.analysis.results.result import Result
from vibgui.analysis.separation.waveforms import class_waveform
from vibgui.dsp.audio import Clip
from vibgui.export import tables
from vibgui.export.factors import write_profiles
from vibgui.export.waveform import write_audible, write_wav
from vibgui.gui.actions.reporting import Reports
from vibgui.gui.model.mixer import Mixer
from vibgui.gui.model.preferences import csv_for_excel
from vibgui.gui.model.session import Session
from vibgui.gui.model.worker import Job
from vibgui.gui.widgets.asking import ask_to_save
from vibgui.inputs.recording import Recording
from vibgui.support.errors import InputError
from vibgui.support.files import refuse_overwriting
from vibgui.support.progress import Progress
from vibgui.wording.classes import class_label

_CSV, _REPORTS = {".csv": "CSV table"}, {".pdf": "PDF", ".html": "Web page"}


class Exports(QObject):
    said = Signal(str)

    def __init__(self, window: QWidget, session: Session) -> None:
        super().__init__(window)
        self._window, self._session, self._document = window, session, session.document
        ask_for_report = partial(self._ask, "Save the report", kinds=_REPORTS, of_entry=False)
        self.reports = Reports(window, session, ask_for_report, self._write)

    @property
    def busy(self) -> bool:
        return self.reports.drawing or self._session.jobs.busy("export")

    def profiles(self) -> None:
        result, given = self._document.result, self._document.work.class_names
        kinds = {**_CSV, ".mat": "MATLAB file", ".npz": "NumPy archive"}
        if result is not None and (path := self._ask("Export profiles and spectra", "profiles", kinds)):
            names = [class_label(index, given) for index in range(len(result.classes))]
            self._write(path, partial(write_profiles, path, result, names, for_excel=csv_for_excel()))

    def waveform(self) -> None:
        analysed, index = self.analysed(), self._document.class_index
        if analysed and (path := self._ask("Export the class's waveform", f"class {index + 1}", {".wav": "WAV"})):
            recording, result = analysed
            self._write(
                path, lambda progress: write_wav(path, class_waveform(recording, result, index, progress=progress))
            )

    def change(self, index: int) -> None:
        analysed = self.analysed()
        if analysed and (path := self._ask("Export what is new", "new", {".wav": "WAV"})):
            recording, result = analysed
            self._write(
                path, lambda progress: write_wav(path, change_waveform(recording, result, index, progress=progress))
            )

    def ticked(self, mixer: Mixer) -> None:
        ticked = mixer.playable_of(mixer.ticked)
        if ticked and (path := self._ask("Export the ticked classes", ticked.name, {".wav": "WAV"})):
            self._write(path, lambda progress: write_wav(path, ticked.read(progress)))

    def sound(self, name: str, clip: Clip) -> None:
        if path := self._ask("Save the sound", f"{name}, to listen to", {".wav": "WAV"}):
            self._write(path, lambda _: write_audible(path, clip))

    def batch(self, rows: list[Row]) -> None:
        if path := self._ask("Save the table", "batch", _CSV, [Path(row.file) for row in rows], of_entry=False):
            for_excel = csv_for_excel()
            self._write(path, lambda _: tables.write_batch(path, rows, for_excel))

    def study(self, study: Study) -> None:
        if path := self._ask("Save the table", "study", _CSV, of_entry=False):
            self._write(path, lambda _: tables.write_study(path, study))

    def history(self) -> None:
        history = self._document.history
        if history and (path := self._ask("Export the history", "history", _CSV)):
            self._write(path, partial(tables.write_history, path, history, for_excel=csv_for_excel()))

    def analysed(self) -> tuple[Recording, Result] | None:
        """The result together with its samples, provided that they still belong together."""
        document = self._document
        entry, loaded, work = document.entry, document.loaded, document.work
        if entry is None or work.result is None:
            return None
        if loaded is None:
            self._session.told.emit(entry.problem or "This needs the recording itself, which is not loaded.")
        elif (work.result_options, work.result_sha256) != (loaded.recording.options, entry.sha256):
            self._session.told.emit("The recording, its rate or its calibration has changed. Press Analyse first.")
        else:
            return loaded.recording, work.result
        return None

    def _ask(
        self, title: str, what: str, kinds: dict[str, str], recordings: list[Path] | None = None, of_entry: bool = True
    ) -> Path | None:
        entry = self._document.entry
        path = ask_to_save(
            self._window, title, f"{Path(entry.name).stem} {what}" if entry and of_entry else what, kinds
        )
        entries = self._document.entries
        histories = [work.history for each in entries for work in each.works.values() if work.history]
        read = [*(recordings or []), *(each.path for each in entries if each.path)]
        read += [record.file for each in histories for record in each.records]
        try:
            if path is not None and os.path.lexists(path):  # looking at a run's thousands of files takes a while
                refuse_overwriting(path, read)
        except InputError as error:
            self._session.told.emit(str(error))
            return None
        return path

    def _write(self, path: Path, work: Callable[[Progress], None]) -> None:
        self._session.jobs.queue("export", Job(work, lambda _: self.said.emit(f"Saved {path}")))
