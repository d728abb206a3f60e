"""Starting the analysis of recordings and runs, and following a run."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from vibgui.analysis.history.files.listing import files_of_run
from vibgui.analysis.history.steps import Plan, history_of
from vibgui.analysis.pipeline import analyze
from vibgui.analysis.results.result import Result
from vibgui.export.work import RUN, KeptResult, Work
from vibgui.gui.model.entry import Entry
from vibgui.gui.model.following import Follower
from vibgui.gui.model.opener import Opener
from vibgui.gui.model.reading import read_baseline_record, read_channel
from vibgui.gui.model.running import Step
from vibgui.gui.model.state import Loaded
from vibgui.gui.model.worker import Job
from vibgui.inputs.recording import ALL, Recording
from vibgui.support.errors import InputError
from vibgui.support.progress import Progress


class Analyser(QObject):
    """One analysis runs at a time. Its steps and its result go into the document."""

    told = Signal(str)  # a problem, in the user's words
    mended = Signal(str)  # a problem that was told, and holds no more
    started = Signal()
    ended = Signal()

    def __init__(self, opener: Opener, parent: QObject) -> None:
        super().__init__(parent)
        self.document, self.jobs, self._opener = opener.document, opener.jobs, opener
        self.follower = Follower(self.document, self.jobs, self)
        self._waiting: list[tuple[Entry, str]] = []  # channels whose turn comes when this analysis has ended

    def start(self) -> None:
        entry = self.document.entry
        if entry and entry.path and not entry.run and self._opener.network.bars(entry.path):
            self._opener.open(entry.path, channel=self.document.work.channel, then=self._analyse_current)
        elif not self.document.is_run:
            self._opener.with_recording(self._analyse_current)
        elif entry and self._opener.network.passes(entry.run):
            self._analyse_run(entry)

    def start_all(self, entries: list[Entry]) -> bool:
        """Analyse what is new or outdated in these, one after the other. Says whether there was any."""
        self.jobs.stop("analysis")
        for entry in (each for each in entries if each.of_run is None):
            analysed = {name: work for name, work in entry.works.items() if work.result or work.history}
            names = [name for name, work in analysed.items() if self.document.is_outdated(entry, work)]
            is_new = entry.default_channel not in analysed and (entry.unjudged or not analysed)
            if is_new and entry.reference is None:
                names.append(entry.default_channel)
            if ALL in names:  # those follow by themselves
                names = [name for name in names if not entry.label_of(name) or name == ALL]
            self._waiting += [(entry, name) for name in names]
        wanted = bool(self._waiting)
        self._start_next()
        return wanted

    def follow(self, wanted: bool) -> None:
        entry = self.document.entry
        if (
            wanted
            and entry
            and entry.run
            and self._opener.network.passes([*entry.run, *self._plan_of(entry).references])
        ):
            self.jobs.stop("analysis")
            self.follower.start(entry, self._plan_of(entry))
        else:
            self.follower.stop()
            self.follower.changed.emit()

    def go_back(self, earlier: KeptResult) -> None:
        if self.document.analysing:  # its result would take the place of the one that is wanted
            self.jobs.stop("analysis")
        self.document.go_back(earlier)

    def _plan_of(self, run: Entry) -> Plan:
        work = run.works[RUN]
        references = [each.path for each in self.document.references_for(run, work) if each.path]
        marked_in = [record.file for record in work.history.records] if work.history else None
        return Plan(work.parameters, run.options_for(RUN), None, work.baseline, work.events, references, marked_in)

    def _reference_readers(self, entry: Entry, work: Work) -> list[Callable[[Recording, Progress], Recording]]:
        """For each reference of a channel, what reads the part of it that stands for a recording."""
        if unread := next((each for each in self.document.references_for(entry, work) if each.problem), None):
            raise InputError(f"The reference cannot be used. {unread.problem}")
        return [partial(read_baseline_record, each) for each in self.document.baseline_for(entry, work)]

    def first_reference(self, like: Recording) -> Callable[[Progress], Recording] | None:
        """What reads the one sensor of the first reference that stands for that of `like`."""
        try:
            entry = self.document.entry
            reads = self._reference_readers(entry, self.document.work) if entry else []
        except InputError:  # Analyse says why
            return None
        return partial(reads[0], replace(like, companions=())) if reads else None

    def _analyse_run(self, entry: Entry) -> None:
        work = entry.works[RUN]
        if self.follower.entry is entry:  # it starts again with the new settings
            self.follower.start(entry, self._plan_of(entry))
            return
        paths, plan, earlier = list(entry.run), self._plan_of(entry), work.history
        if self._opener.network.passes(plan.references):
            self._start_job(
                entry,
                work,
                lambda progress: history_of(files_of_run(paths), plan, earlier, progress),
                partial(self.document.set_history, entry),
                self.document.add_iteration,
            )

    def _analyse_current(self) -> None:
        document = self.document
        assert document.entry is not None and document.loaded is not None
        self._analyse_channel(document.entry, document.work, document.loaded)

    def _analyse_channel(self, entry: Entry, work: Work, loaded: Loaded | None = None) -> None:
        """Unless it is `loaded`, the job reads it first."""
        document, channel, sha256 = self.document, work.channel, entry.sha256
        if channel == ALL and len(entry.sensors) > 1 and work.parameters.method != "auto":
            self._analyse_one_by_one(entry, work)
            return
        source, options = entry.simulation or entry.path, entry.options_for(channel)
        assert source is not None
        try:
            baseline, reads = document.baseline_for(entry, work), self._reference_readers(entry, work)
        except InputError as error:
            self.told.emit(str(error))
            return

        def compute(progress: Progress) -> Result:
            read = loaded or read_channel(source, channel, options, progress)
            progress.report("Preparing", partial=read)
            references = [each(read.recording, progress) for each in reads]
            return analyze(read.recording, work.parameters, progress=progress, references=references)

        def take(result: Result, unfinished: bool = False) -> None:
            made_with = loaded.recording.options if loaded else options
            document.set_result(entry, channel, KeptResult(result, made_with, sha256, baseline), unfinished)

        def done(result: Result) -> None:
            take(result)
            if channel == ALL:
                self._queue_sensors(entry, work, _to_judge_alone(entry))

        def report(interim: Loaded | Result | Step) -> None:
            if isinstance(interim, Result):
                take(interim, unfinished=True)
            elif not isinstance(interim, Loaded):
                document.add_iteration(interim)
            elif interim.sensors:
                document.revise(entry, sensors=interim.sensors)

        self._start_job(entry, work, compute, done, report)

    def _analyse_one_by_one(self, entry: Entry, whole: Work) -> None:
        """The paper's methods take one sensor at a time."""
        if self.jobs.busy("analysis"):
            self.jobs.stop("analysis")
        names = [name for name in entry.sensors if name != whole.parameters.tacho_channel]
        self._queue_sensors(entry, whole, names)
        if (entry, ALL) == (self.document.entry, self.document.work.channel):
            self._opener.select(entry, names[0])
        self._start_next()

    def _queue_sensors(self, entry: Entry, whole: Work, names: list[str]) -> None:
        for name in names:
            self.document.pass_settings(entry, whole, name)
        self._waiting[:0] = [(entry, name) for name in names]

    def _start_next(self) -> None:
        document = self.document
        while self._waiting and not self.jobs.busy("analysis"):
            entry, channel = self._waiting.pop(0)
            if entry not in document.entries:
                continue
            if entry.problem:
                self.told.emit(entry.problem)
            elif not entry.run:
                self._analyse_channel(entry, document.work_for(entry, channel))
            elif self._opener.network.passes(entry.run):
                entry.works[RUN] = document.work_for(entry, RUN)
                self._analyse_run(entry)

    def _start_job(
        self,
        entry: Entry,
        work: Work,
        compute: Callable[[Progress], Any],
        done: Callable[[Any], None],
        report: Callable[[Any], None],
    ) -> None:
        document, stopped = self.document, True
        is_current = (entry, work.channel) == (document.entry, document.work.channel)

        def succeeded(outcome: Any) -> None:
            nonlocal stopped
            stopped = False
            done(outcome)

        def failed(error: InputError) -> None:
            nonlocal stopped
            stopped = False
            self.told.emit(str(error) if is_current else f"{entry.name}, {entry.name_of(work.channel)}: {error}")
            if error.parameter and is_current and entry is document.entry:
                document.object_to(error)
                once = Qt.ConnectionType.SingleShotConnection
                document.parameters_changed.connect(partial(self.mended.emit, str(error)), once)

        def ended() -> None:
            document.end_run()
            if is_current:
                self.ended.emit()
            if stopped:
                self._waiting.clear()
            self._start_next()

        if self.jobs.busy("analysis"):
            self.jobs.stop("analysis")
        self.jobs.queue("analysis", Job(compute, succeeded, report, failed, ended=ended))
        document.begin_run(entry, work)
        if is_current:
            self.started.emit()


def _to_judge_alone(entry: Entry) -> list[str]:
    """After all together: the sensors that could not join them, and those that are points with a name of their own."""
    together = entry.judged_by(entry.works[ALL])
    tachometer = entry.works[ALL].parameters.tacho_channel
    return [name for name in entry.sensors if name != tachometer and (name not in together or entry.label_of(name))]
