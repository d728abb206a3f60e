"""The one model that every panel and view observes."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from vibgui.analysis.history.model import History
from vibgui.analysis.result import Iteration, Result, SignalClass
from vibgui.dsp.indicators import Statistics
from vibgui.dsp.overview import Outline
from vibgui.dsp.simulation import Simulation
from vibgui.errors import InputError
from vibgui.export.project import RUN, Item, Project, Work
from vibgui.gui import demo
from vibgui.parameters import Parameters
from vibgui.readers import Contents
from vibgui.recording import ALL, ImportOptions, Recording


@dataclass(eq=False)
class Entry:
    """An open file, run or simulation. Only the `Document` changes it."""

    path: Path | None
    simulation: Simulation | None = None
    options: ImportOptions = field(default_factory=ImportOptions)
    sha256: str | None = None
    contents: Contents | None = None
    problem: str | None = None  # why the file cannot be read just now
    works: dict[str, Work] = field(default_factory=dict)
    run: tuple[Path, ...] = ()  # where it is a run of records, not one file

    @property
    def name(self) -> str:
        return "Simulation" if self.path is None else self.path.name

    @property
    def channels(self) -> list[str]:
        """What can be chosen in it."""
        if self.run:
            return [RUN]
        if self.contents is None:
            return list(self.works)
        names = [each.name for each in self.contents.channels]
        return names + [ALL] * (sum(not each.auxiliary for each in self.contents.channels) > 1 and ALL not in names)

    @property
    def holds_work(self) -> bool:
        """A simulation's result, such as the demo's, is not worth a question."""
        real = self.path is not None and self.path != demo.run_folder()
        return any(w.notes or any(w.class_names) or ((w.result or w.history) and real) for w in self.works.values())

    def options_for(self, channel: str) -> ImportOptions:
        """The file's options with the channel's calibration."""
        work = self.works.get(channel) or Work(channel)
        return replace(self.options, unit=work.unit, sensitivity_mv=work.sensitivity_mv, full_scale_v=work.full_scale_v)

    def status_of(self, work: Work) -> str | None:
        """None without a result. One that is outdated promises nothing."""
        if (outcome := work.result or work.history) is None:
            return None
        return "inconclusive" if outcome.status == "clear" and self.is_outdated(work) else outcome.status

    def is_outdated(self, work: Work) -> bool:
        if (history := work.history) is not None:
            made = (history.parameters, history.options, history.baseline, set(history.events))
            return made != (work.parameters, self.options_for(work.channel), work.baseline, set(work.events))
        now = (work.parameters, self.options_for(work.channel), self.sha256)
        return work.result is not None and (work.result.parameters, work.result_options, work.result_sha256) != now


@dataclass(frozen=True, eq=False)
class Loaded:
    """The samples of the current channel; no other channel's are held."""

    recording: Recording
    statistics: Statistics
    outline: Outline


class Document(QObject):
    entries_changed = Signal()
    selection_changed = Signal()
    loaded_changed = Signal()
    parameters_changed = Signal()
    result_changed = Signal()
    class_changed = Signal()
    text_changed = Signal()  # class names or notes
    live_changed = Signal()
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
        self.revision = self._saved_revision = 0
        self._running: tuple[Entry, str] | None = None
        self._live: Iteration | None = None
        self._live_costs: list[float] = []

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
    def class_index(self) -> int:
        picked = self.work.picked_class
        return picked if picked is not None else self.result.selected_class if self.result else 0

    @property
    def shown_class(self) -> SignalClass | None:
        return self.result.classes[self.class_index] if self.result else None

    @property
    def problem(self) -> str | None:
        """Why the current channel, or its whole file, cannot be used."""
        return self.load_problem or (self.entry.problem if self.entry else None)

    @property
    def outdated(self) -> bool:
        return self.entry is not None and self.entry.is_outdated(self.work)

    @property
    def analysing(self) -> bool:
        """Whether the current channel is the one being analysed."""
        return self._running == (self.entry, self.work.channel)

    @property
    def analysing_elsewhere(self) -> str | None:
        """The name of another channel that is being analysed."""
        return f"{self._running[0].name}, {self._running[1]}" if self._running and not self.analysing else None

    @property
    def live(self) -> Iteration | None:
        return self._live if self.analysing else None

    @property
    def costs(self) -> Any:
        return self._live_costs if self.analysing else outcome.costs if (outcome := self.result or self.history) else []

    @property
    def modified(self) -> bool:
        """Whether closing would lose work. Merely opened files are none, unless they belong to a project."""
        worth = self.path is not None or any(entry.holds_work for entry in self.entries)
        return worth and self.revision != self._saved_revision

    def add(self, entry: Entry) -> None:
        self.entries.append(entry)
        self._touch()
        self.entries_changed.emit()

    def remove(self, entry: Entry) -> None:
        self.entries.remove(entry)
        self._touch()
        self.entries_changed.emit()

    def revise(self, entry: Entry, **changes: Any) -> None:
        """Change an entry's path, options, checksum, contents or problem."""
        if any(name in ("path", "options", "sha256") and getattr(entry, name) != changes[name] for name in changes):
            self._touch()
        vars(entry).update(changes)
        self.entries_changed.emit()

    def select(self, entry: Entry | None, channel: str = "") -> None:
        """A channel that is new takes over the settings in the dock, but for those that belong to a recording."""
        tacho = self.parameters.tacho_channel
        names = [each.name for each in entry.contents.channels] if entry and entry.contents else []
        tacho = tacho if tacho in names and tacho != channel else None
        left_simulation = (
            self.entry is not None and self.entry.path in (None, demo.run_folder()) and entry is not self.entry
        )
        parameters = demo.without_machine(self.parameters) if left_simulation else self.parameters
        inherited = Work(channel, replace(parameters, start_s=None, stop_s=None, tacho_channel=tacho))
        known = entry.works.get(channel) if entry else None
        if known is not None and not (known.result or known.history) and known.parameters == Parameters():
            known = replace(known, parameters=inherited.parameters)
        self.entry, self.work = entry, known or inherited
        if entry is not None:
            entry.works[channel] = self.work
        self.loaded = self.load_problem = None
        for signal in (self.selection_changed, self.loaded_changed, self.parameters_changed, self.result_changed):
            signal.emit()

    def set_loaded(self, loaded: Loaded | None, problem: str | None = None) -> None:
        self.loaded, self.load_problem = loaded, problem
        self.loaded_changed.emit()

    def set_parameters(self, **changes: Any) -> None:
        """Raises `InputError`, and changes nothing, if the values don't hold."""
        parameters = replace(self.parameters, **changes)
        if parameters != self.parameters:
            self._edit(parameters=parameters)
            self.parameters_changed.emit()

    def calibrate(self, **changes: Any) -> None:
        ImportOptions(**changes)  # refuses bad values
        self._edit(**changes)

    def pick_class(self, index: int) -> None:
        if (self.result or (self.history and self.history.sources)) and index != self.class_index and index >= 0:
            self._edit(picked_class=index)
            self.class_changed.emit()

    def name_class(self, index: int, name: str) -> None:
        if self.result is not None:
            names = list(self.work.class_names or [""] * len(self.result.classes))
            if names[index] != name:
                names[index] = name
                self._edit(class_names=tuple(names))
                self.text_changed.emit()

    def set_notes(self, notes: str) -> None:
        if notes != self.work.notes:
            self._edit(notes=notes)
            self.text_changed.emit()

    def mark_run(self, **changes: Any) -> None:
        """Set a run's `baseline` or `events`."""
        self._edit(**changes)
        self.parameters_changed.emit()

    def begin_run(self) -> None:
        assert self.entry is not None
        self._running, self._live, self._live_costs = (self.entry, self.work.channel), None, []
        self.live_changed.emit()

    def add_iteration(self, iteration: Iteration) -> None:
        self._live = iteration
        self._live_costs.append(iteration.cost)
        self.live_changed.emit()

    def end_run(self) -> None:
        self._running = self._live = None
        self.live_changed.emit()

    def set_result(
        self, entry: Entry, channel: str, result: Result, options: ImportOptions, sha256: str | None
    ) -> None:
        self._take(entry, channel, result=result, result_options=options, result_sha256=sha256, class_names=())

    def set_history(self, entry: Entry, history: History) -> None:
        self._take(entry, RUN, history=history)

    def _take(self, entry: Entry, channel: str, **outcome: Any) -> None:
        """An outcome goes to the channel that it is of, which need not be the current one any more."""
        entry.works[channel] = work = replace(entry.works[channel], picked_class=None, **outcome)
        self._running = None
        self._touch()
        if entry is self.entry and work.channel == self.work.channel:
            self.work = work
            self.result_changed.emit()
        self.entries_changed.emit()

    def object_to(self, error: InputError) -> None:
        self.objected.emit(error)

    def to_project(self) -> Project:
        items = tuple(
            Item(e.path, e.sha256, e.simulation, e.options, tuple(e.works.values()), e.run) for e in self.entries
        )
        return Project(items, self.entries.index(self.entry) if self.entry in self.entries else None, self.work.channel)

    def replace_with(self, project: Project, path: Path | None) -> None:
        self.entries = [
            Entry(
                item.path,
                item.simulation,
                item.options,
                item.sha256,
                works={w.channel: w for w in item.works},
                run=item.run,
            )
            for item in project.items
        ]
        self.select(None)
        self.entries_changed.emit()
        self.mark_saved(path, self.revision)

    def mark_saved(self, path: Path | None, revision: int) -> None:
        """`revision` is the one that was saved; edits made meanwhile still count as unsaved."""
        self.path, self._saved_revision = path, revision
        self.modified_changed.emit()

    def _edit(self, **changes: Any) -> None:
        self.work = replace(self.work, **changes)
        if self.entry is not None:
            self.entry.works[self.work.channel] = self.work
            self._touch()

    def _touch(self) -> None:
        self.revision += 1
        self.modified_changed.emit()
