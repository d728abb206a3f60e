"""What is open and what is shown, and the ways in which that changes: with Undo, or without."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from vibgui.analysis.history.model import History
from vibgui.analysis.jobs.study import Study, StudyPlan
from vibgui.analysis.results.result import Result
from vibgui.dsp.indicators import Statistics
from vibgui.dsp.overview import Outline
from vibgui.export.report_choices import ReportChoices
from vibgui.export.work import Batch, Place, Project, SpectrumChoices, Work
from vibgui.gui.model import references, settings
from vibgui.gui.model.entry import Entry
from vibgui.gui.model.undo import Edit, Edits, FieldChange
from vibgui.inputs.parameters import Parameters
from vibgui.inputs.recording import ImportOptions, Recording
from vibgui.wording.units import Units, current_units, use_units

_STORED = ("path", "options", "sha256", "reference", "of_run", "machine", "point")


@dataclass(frozen=True, eq=False)
class Loaded:
    """The samples of the current channel; no other channel's are held."""

    recording: Recording
    statistics: Statistics
    outline: Outline
    sensors: tuple[str, ...] = ()  # the file's vibration channels, where all were read


class DocumentState(QObject):
    entries_changed = Signal()
    selection_changed = Signal()
    loaded_changed = Signal()
    parameters_changed = Signal()
    result_changed = Signal()
    class_changed = Signal()
    text_changed = Signal()  # class names or notes
    comparison_changed = Signal()
    restored = Signal()  # by Undo or Redo
    replaced = Signal()  # by another project
    live_changed = Signal()
    units_changed = Signal()
    modified_changed = Signal()
    objected = Signal(object)  # an InputError that names a parameter

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.entries: list[Entry] = []
        self.entry: Entry | None = None
        self.work = Work("")
        self.loaded: Loaded | None = None
        self.load_problem: str | None = None
        self.folder_options: dict[Path, ImportOptions] = {}
        self.path: Path | None = None
        self.batch: Batch | None = None
        self.study: Study | None = None
        self.study_plan = StudyPlan()
        self.report_choices = ReportChoices()
        self.places: tuple[Place, ...] = ()
        self.spectrum = SpectrumChoices()
        self.edits = Edits()
        self.revision = 0
        self._saved_revision: int | None = 0

    @property
    def parameters(self) -> Parameters:
        return self.work.parameters

    @property
    def result(self) -> Result | None:
        return self.work.result

    @property
    def history(self) -> History | None:
        return self.work.history

    @property
    def is_run(self) -> bool:
        return self.entry is not None and bool(self.entry.run)

    @property
    def problem(self) -> str | None:
        """Why the current channel, or its whole file, cannot be used."""
        return self.load_problem or (self.entry.problem if self.entry else None)

    @property
    def modified(self) -> bool:
        """Whether closing would lose work. Merely opened files are none, unless they belong to a project."""
        tabled = self.batch is not None and not all(row.error for row in self.batch.rows)
        worth = bool(self.path or tabled or self.study or self.places) or any(e.holds_work for e in self.entries)
        return worth and self.revision != self._saved_revision

    def work_for(self, entry: Entry, channel: str) -> Work:
        """A channel's work as it would be if it were chosen now."""
        return settings.work_for(entry, channel, self.places, self.work, self.entry)

    def add(self, entry: Entry) -> None:
        self.entries.append(entry)
        self._touch()
        self.entries_changed.emit()

    def remove(self, entry: Entry) -> None:
        self.entries.remove(entry)
        self.edits.forget(lambda change: change.entry is entry)
        self._place_records()
        self._touch()
        self.entries_changed.emit()

    def revise(self, entry: Entry, **changes: Any) -> None:
        """Change an entry's path, options, checksum, contents or problem, or what it is to the others."""
        if any(name in _STORED and getattr(entry, name) != changes[name] for name in changes):
            self._touch()
        vars(entry).update(changes)
        self.entries_changed.emit()

    def select(self, entry: Entry | None, channel: str = "") -> None:
        # What was typed into the empty dock stays; a recording's settings leave with it.
        blank = Work(channel, Parameters() if self.entry else self.parameters)
        self.entry, self.work = entry, self.work_for(entry, channel) if entry else blank
        if entry is not None:
            entry.works[channel] = self.work
        self.loaded = self.load_problem = None
        for signal in (self.selection_changed, self.loaded_changed, self.parameters_changed, self.result_changed):
            signal.emit()

    def set_loaded(self, loaded: Loaded | None, problem: str | None = None) -> None:
        self.loaded, self.load_problem = loaded, problem
        self.loaded_changed.emit()

    def edit(self, what: str, changes: list[FieldChange]) -> None:
        """Changes to any recordings and to the list itself, as one step of Undo."""
        if self._record(what, changes):
            self._follow_places()
            self.parameters_changed.emit()
            self.entries_changed.emit()

    def step(self, back: bool) -> Edit:
        """Undo or redo an edit, wherever it was made."""
        edit = self.edits.step(back)
        for change in edit.reversal if back else edit.changes:
            self._apply(change)
        self._follow_places()
        for signal in (self.restored, self.parameters_changed, self.text_changed, self.entries_changed):
            signal.emit()
        if {"result", "class_colours"} & edit.first.values.keys():
            self.result_changed.emit()
        return edit

    def _place_records(self) -> None:
        """A record stands where its run does. Once that is closed, it is a measurement like any other."""
        for record in (each for each in self.entries if each.of_run):
            if (run := references.run_of(self.entries, record)) is None:
                record.of_run = None
            else:
                record.machine, record.point = run.machine, run.point

    def _follow_places(self) -> None:
        """What follows from the list is worked out anew, since Undo knows nothing of what was opened or analysed."""
        self._place_records()
        for entry in (each for each in self.entries if each.shares_settings):
            shared = settings.settings_at(self.places, entry.machine, entry.point)
            entry.works |= {name: settings.with_limits_of(shared, work) for name, work in entry.works.items()}
        if self.entry is not None and self.entry.shares_settings:
            self.work = self.entry.works[self.work.channel] = self.work_for(self.entry, self.work.channel)

    def to_project(self) -> Project:
        items = tuple(entry.as_item() for entry in self.entries)
        current = self.entries.index(self.entry) if self.entry in self.entries else None
        return Project(
            items,
            current,
            self.work.channel,
            self.batch,
            self.study,
            self.study_plan,
            report_choices=self.report_choices,
            units=current_units(),
            places=self.places,
            spectrum=self.spectrum,
        )

    def replace_with(self, project: Project, path: Path | None) -> None:
        self.entries = [Entry.of_item(item) for item in project.items]
        self._place_records()
        self.batch, self.study, self.study_plan, self.edits = project.batch, project.study, project.study_plan, Edits()
        self.report_choices = project.report_choices
        self.places, self.spectrum = project.places, project.spectrum
        self.select(None)
        self.set_units(project.units or current_units())
        self.entries_changed.emit()
        self.replaced.emit()
        self.mark_saved(path, self.revision)

    def mark_saved(self, path: Path | None, revision: int | None) -> None:
        """`revision` is the one that was saved, if any; edits made meanwhile still count as unsaved."""
        self.path, self._saved_revision = path, revision
        self.modified_changed.emit()

    def set_units(self, units: Units) -> None:
        """Whatever shows a number is told to show it again."""
        if units != current_units():
            use_units(units)
            self._touch()
            for signal in (self.units_changed, self.parameters_changed, self.result_changed, self.entries_changed):
                signal.emit()

    def _edit(self, what: str, typed: bool = False, **changes: Any) -> None:
        """A change of the current channel that can be undone."""
        if self.entry is None:
            self.work = replace(self.work, **changes)
        else:
            self._record(what, [FieldChange(self.entry, self.work.channel, changes)], typed)

    def _record(self, what: str, changes: list[FieldChange], typed: bool = False) -> bool:
        """Make the changes as one edit, and say whether they changed anything."""
        made, reversal = [], []
        for change in changes:
            before = {name: getattr(self._target_of(change), name) for name in change.values}
            if before != change.values:
                self._apply(change)
                made.append(change)
                reversal.append(replace(change, values=before))
        if made:
            self.edits.add(Edit(what, tuple(made), tuple(reversed(reversal))), typed)
            self.modified_changed.emit()
        return bool(made)

    def _target_of(self, change: FieldChange) -> object:
        entry, channel = change.entry, change.channel
        if entry is None or channel is None:
            return entry or self
        return entry.works.setdefault(channel, entry.new_work(channel))

    def _apply(self, change: FieldChange) -> None:
        if change.entry is not None and change.channel is not None:
            self._put(change.entry, change.channel, **change.values)
        else:
            vars(change.entry or self).update(change.values)
            self._touch()

    def _change(self, **changes: Any) -> None:
        if self.entry is None:
            self.work = replace(self.work, **changes)
        else:
            self._put(self.entry, self.work.channel, **changes)

    def _put(self, entry: Entry, channel: str, **changes: Any) -> bool:
        """Change a channel's work, and say whether that channel is the current one."""
        entry.works[channel] = replace(entry.works[channel], **changes)
        if current := entry is self.entry and channel == self.work.channel:
            self.work = entry.works[channel]
        self._touch()
        return current

    def _touch(self) -> None:
        self.revision += 1
        self.modified_changed.emit()
