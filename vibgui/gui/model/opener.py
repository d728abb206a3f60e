"""Opening recordings, finding them again, and loading the chosen channel."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from vibgui import readers
from vibgui.dsp.simulation import CHANNEL, Simulation
from vibgui.export.standing import listed
from vibgui.gui.model.arranging import move
from vibgui.gui.model.calibration import calibration_of, is_calibrated
from vibgui.gui.model.document import Document
from vibgui.gui.model.entry import CALIBRATION, Entry
from vibgui.gui.model.network import NetworkGate
from vibgui.gui.model.reading import Scanned, read_channel, scan_file
from vibgui.gui.model.standing import telling_channel
from vibgui.gui.model.state import Loaded
from vibgui.gui.model.worker import Job, Jobs
from vibgui.inputs.recording import ImportOptions
from vibgui.readers import Channel, Contents
from vibgui.support.errors import InputError
from vibgui.support.progress import Progress
from vibgui.support.record_paths import files_of

TABLE_OPTIONS = ("separator", "decimal", "encoding", "time_column", "time_unit")


class Opener(QObject):
    """Each request starts a job, whose result changes the document."""

    told = Signal(str)  # a problem, in the user's words
    mended = Signal(str)  # a problem that was told, and holds no more
    opened = Signal(object)  # a Path
    unclear_table = Signal(object, object, str)  # its Path, the ImportOptions so far, and what is unclear

    def __init__(self, document: Document, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self.document, self.jobs = document, jobs
        self._when_loaded: Callable[[], None] | None = None
        self._loaded_with: dict[str, Any] | None = None  # the calibration that the current channel was read with
        document.selection_changed.connect(lambda: setattr(self, "_loaded_with", None))
        document.parameters_changed.connect(self._follow_calibration)
        self.network = NetworkGate(self)
        self.network.opened.connect(self._attach_missing)

    def open(
        self,
        path: Path,
        options: ImportOptions | None = None,
        channel: str | None = None,
        then: Callable[[], None] | None = None,
        select: bool = True,
        spare_rate_hz: float | None = None,
        place: tuple[str, str] | None = None,
    ) -> None:
        """Open a file, or read it again if it is open. `then` is called once the channel is loaded and has a rate.

        `place` is the machine and the point that it is moved to.
        """
        path = path.absolute()
        if not self.network.passes([path]):
            return
        known = self.entry_of(path)
        asked = options or (known.options if known else self.document.folder_options.get(path.parent, ImportOptions()))
        calibration = {name: getattr(asked, name) for name in CALIBRATION}
        for_file = replace(asked, **dict.fromkeys(calibration))

        def work(progress: Progress) -> tuple[Scanned, str | None]:
            scanned = scan_file(path, for_file, progress)
            name = None if channel is None else readers.channel_name(scanned.contents, channel)
            return scanned, name

        def done(found: tuple[Scanned, str | None]) -> None:
            scanned, name = found
            contents = scanned.contents
            entry = self.entry_of(path)
            if entry is None:
                entry = Entry(path)
                self.document.add(entry)
            no_rate = spare_rate_hz and not any(each.sample_rate_hz for each in contents.channels)
            self._update(entry, path, scanned, replace(for_file, sample_rate_hz=spare_rate_hz) if no_rate else for_file)
            if place is not None:
                self.move([entry], *place)
            self.opened.emit(path)
            if select or entry is self.document.entry or self.document.entry is None:
                self.select(entry, name, then, calibration if any(calibration.values()) else None)
            if (
                contents.doubts
                and known is None
                and options is None
                and path.parent not in self.document.folder_options
            ):
                self.unclear_table.emit(path, for_file, " ".join(contents.doubts))

        def failed(error: InputError) -> None:
            if error.parameter in TABLE_OPTIONS:
                self.unclear_table.emit(path, for_file, str(error))
            else:
                self.told.emit(str(error) if path.name in str(error) else f"{path.name}: {error}")

        self.jobs.queue("open", Job(work, done, failed=failed))

    def open_simulation(self, simulation: Simulation, then: Callable[[], None] | None = None) -> None:
        entry = Entry(None, simulation)
        self.document.add(entry)
        self.attach(entry)
        self.select(entry, then=then)

    def open_run(
        self, paths: list[Path], options: ImportOptions | None = None, place: tuple[str, str] | None = None
    ) -> None:
        run = tuple(path.absolute() for path in paths)
        entry = next((each for each in self.document.entries if each.run == run), None)
        if entry is None:
            given = options or self.document.folder_options.get(run[0], ImportOptions())
            entry = Entry(run[0], options=replace(given, **dict.fromkeys(CALIBRATION)), run=run)
            self.document.add(entry)
        if place is not None:
            self.move([entry], *place)
        self.select(entry, calibration={name: getattr(options, name) for name in CALIBRATION} if options else None)
        self.opened.emit(run[0])

    def relink(self, entry: Entry, path: Path) -> None:
        """Files that moved together are found together."""
        if not self.network.passes([path]):
            return
        missing = [each for each in self.document.entries if each.problem and each is not entry]
        for other in missing:
            together = other.path and entry.path and other.path.parent == entry.path.parent
            if not together:
                continue
            beside = path.with_name(other.name)
            if files_of(beside)[0].exists():
                self.attach(other, beside)
        self.attach(entry, path)

    def attach(self, entry: Entry, path: Path | None = None) -> None:
        """Find an entry's channels: after opening a project, or at a new `path` after the file has moved."""
        if entry.run:
            return
        if (simulation := entry.simulation) is not None:
            only = Channel(CHANNEL, simulation.samples, simulation.sample_rate_hz, None)
            self.document.revise(entry, contents=Contents(Path(), "simulation", (only,), default_channel=CHANNEL))
            return
        place, options = path or entry.path, entry.options
        assert place is not None
        if self.network.bars(place):
            problem = f"{place.name} is on the network, and was not read. Press Analyse to connect, or Relink."
            self.document.revise(entry, problem=problem)
            return

        def work(progress: Progress) -> Scanned:
            if not all(file.exists() for file in files_of(place)):
                raise InputError(f"{place.name} is no longer in {place.parent}. Press Relink to show where it went.")
            return scan_file(place, options, progress)

        def done(found: Scanned) -> None:
            self._update(entry, place, found, options)
            if entry is self.document.entry:
                self.select(entry, then=self._when_loaded)

        def failed(error: InputError) -> None:
            if path is None:
                self.document.revise(entry, problem=str(error))
            self.told.emit(str(error))

        self.jobs.queue("open", Job(work, done, failed=failed))

    def _attach_missing(self) -> None:
        for entry in self.document.entries:
            if entry.problem:
                self.attach(entry)

    def entry_of(self, path: Path) -> Entry | None:
        return next((entry for entry in self.document.entries if entry.path == path and not entry.run), None)

    def select(
        self,
        entry: Entry,
        channel: str | None = None,
        then: Callable[[], None] | None = None,
        calibration: dict[str, Any] | None = None,
    ) -> None:
        """Make a channel the current one and load it; by default the one that is shown, or the worst, or all."""
        names = entry.channels
        if channel not in names:
            present = self.document.work.channel if entry is self.document.entry else None
            channel = present if present in names else telling_channel(self.document, entry)
        assert channel is not None
        self.document.select(entry, channel)
        if calibration:
            self.document.calibrate(**calibration)
        self._load(then)

    def set_rate(self, rate_hz: float | None) -> None:
        entry = self.document.entry
        if entry is not None and rate_hz != entry.options.sample_rate_hz:
            self.document.revise(entry, options=replace(entry.options, sample_rate_hz=rate_hz))
            self._load(self._when_loaded)

    def calibrate(self, **changes: Any) -> None:
        if others := self.document.calibrate(**changes):
            names = listed([each.name for each in others])
            self.told.emit(f"This calibration now holds for {names} too, at the same point.")

    def move(self, entries: list[Entry], machine: str, point: str) -> None:
        """Says which of them took the calibration there."""
        without = [each for each in entries if not is_calibrated(each)]
        move(self.document, entries, machine, point)
        if names := [each.name for each in without if is_calibrated(each)]:
            self.told.emit(f"The calibration of the point's other measurements now holds for {listed(names)}.")

    def _follow_calibration(self) -> None:
        entry, channel = self.document.entry, self.document.work.channel
        if entry is not None and self._loaded_with not in (None, calibration_of(entry, channel)):
            self._load(self._when_loaded)

    def import_table(self, path: Path, options: ImportOptions, whole_folder: bool) -> None:
        if whole_folder:
            self.document.folder_options[path.parent] = options
            for entry in self.document.entries:
                table = entry.contents is not None and entry.contents.is_table
                if table and entry.path and entry.path.parent == path.parent and entry.path != path:
                    self.open(entry.path, options, select=False)
        self.open(path, options)

    def with_recording(self, then: Callable[[], None]) -> None:
        """Call `then` as soon as the current channel is loaded and has a rate; ask for the rate if it has none."""
        loaded = self.document.loaded
        if self.jobs.busy("load"):
            self._when_loaded = then
        elif loaded is None:
            self._load(then)
        else:
            try:
                loaded.recording.require_rate()
            except InputError as error:
                self.document.object_to(error)
            else:
                then()

    def _update(self, entry: Entry, path: Path, scanned: Scanned, options: ImportOptions) -> None:
        contents, sha256, when = scanned
        if entry.problem:
            self.mended.emit(entry.problem)
        if entry.sha256 not in (None, sha256) and any(work.result for work in entry.works.values()):
            self.told.emit(f"{path.name} has changed since it was analysed. Its results are marked as outdated.")
        if entry.path != path and entry.sha256 == sha256:
            self.document.follow_reference(entry, path)
        found: dict[str, Any] = {}
        if not entry.sensors or (entry.sha256, entry.options) != (sha256, options):
            found["sensors"] = tuple(each.name for each in contents.channels if not each.auxiliary)
        # The date that the project holds outlives a copy of the file.
        if when and entry.dated_by != "user" and (entry.measured is None or entry.sha256 != sha256):
            found |= {"measured": when.last, "dated_by": "recording" if when.stated else "file"}
        self.document.revise(entry, path=path, contents=contents, sha256=sha256, options=options, problem=None, **found)

    def _load(self, then: Callable[[], None] | None) -> None:
        document, entry = self.document, self.document.entry
        self.jobs.stop("load")
        self._when_loaded = then
        if entry is None or entry.run:
            return
        if entry.contents is None:
            if entry.problem and then:
                self.told.emit(entry.problem)
            elif not entry.problem and not self.jobs.busy("open"):  # the project's reading was stopped
                self.attach(entry)
            return
        # What was read with other options must not be analysed in its place, should this load be stopped.
        document.set_loaded(None)

        def done(loaded: Loaded) -> None:
            if loaded.sensors:
                document.revise(entry, sensors=loaded.sensors)
            document.set_loaded(loaded)
            waiting, self._when_loaded = self._when_loaded, None
            if waiting is not None:
                self.with_recording(waiting)

        def failed(error: InputError) -> None:
            document.set_loaded(None, str(error))

        channel = document.work.channel
        self._loaded_with = calibration_of(entry, channel)
        work = partial(read_channel, entry.simulation or entry.contents.path, channel, entry.options_for(channel))
        self.jobs.queue("load", Job(work, done, failed=failed, ended=self._forget_wish))

    def _forget_wish(self) -> None:
        self._when_loaded = None
