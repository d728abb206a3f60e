"""The analysis that is under way, and what becomes of its result."""

from typing import Any

from vibgui.analysis.change.model import ChangeIteration
from vibgui.analysis.history.model import History
from vibgui.analysis.results.result import Iteration
from vibgui.export.work import RUN, KeptResult, Work
from vibgui.gui.model import settings
from vibgui.gui.model.entry import CALIBRATION, Entry, cleared, entered
from vibgui.gui.model.results import gone_back, with_result
from vibgui.gui.model.running import Running, Step
from vibgui.gui.model.state import DocumentState


class Outcomes(DocumentState):
    _running: Running | None = None

    @property
    def _running_here(self) -> Running | None:
        running = self._running
        return running if running and (running.entry, running.channel) == (self.entry, self.work.channel) else None

    @property
    def analysing(self) -> bool:
        """Whether the current channel is the one being analysed, up to its last class."""
        return self._running_here is not None

    def is_analysing(self, entry: Entry) -> bool:
        return self._running is not None and self._running.entry is entry

    @property
    def separating(self) -> bool:
        """Whether `result` is the verdict of the running analysis, whose classes follow."""
        return self._running_here is not None and self._running_here.separating

    @property
    def awaiting_verdict(self) -> bool:
        return self.analysing and not self.separating

    @property
    def analysing_elsewhere(self) -> str | None:
        """The name of another channel that is being analysed."""
        return f"{self._running.entry.name}, {self._running.channel}" if self._running and not self.analysing else None

    @property
    def live(self) -> Iteration | None:
        return self._running_here.iteration if self._running_here else None

    @property
    def live_change(self) -> ChangeIteration | None:
        return self._running_here.change if self._running_here else None

    @property
    def costs(self) -> Any:
        """The divergence of each iteration on the way to the verdict."""
        if self._running_here and not self.separating:
            return self._running_here.costs
        outcome = self.result or self.history
        return outcome.costs if outcome else []

    @property
    def separation_costs(self) -> Any:
        if self._running_here:
            return self._running_here.separation_costs
        return self.result.separation_costs if self.result else []

    def pass_settings(self, entry: Entry, whole: Work, channel: str) -> None:
        """From all channels together to one that is analysed in their name. What was entered for that one stays."""
        work = entry.works[channel] = self.work_for(entry, channel)
        names = [
            name for name in (*settings.SHARED, "start_s", "stop_s") if name not in (*entered(work), *cleared(work))
        ]
        values = settings.with_inherited(work, settings.values_of(whole.parameters, names))
        carried = dict(values["carried"]) | {
            name: its for name, its in settings.foreign(whole).items() if name in names
        }
        if not any(getattr(work, name) for name in CALIBRATION):
            values |= {name: getattr(whole, name) for name in CALIBRATION}
        self._put(entry, channel, **values | {"carried": tuple(carried.items())})

    def begin_run(self, entry: Entry, work: Work) -> None:
        entry.works[work.channel] = work
        self._running = Running(entry, work.channel)
        self.live_changed.emit()

    def add_iteration(self, step: Step) -> None:
        if self._running is not None:
            self._running.add(step)
            self.live_changed.emit()

    def end_run(self) -> None:
        self._running = None
        self.live_changed.emit()

    def set_result(self, entry: Entry, channel: str, new: KeptResult, unfinished: bool = False) -> None:
        """`unfinished` is for the verdict of the running analysis, whose classes follow."""
        if unfinished and self._running is not None:
            self._running.begin_separation()
        else:
            self._running = None
        # Those edits count the classes of the earlier result.
        self.edits.forget(lambda each: (each.entry, each.channel) == (entry, channel) and "class_names" in each.values)
        self._take(entry, channel, **with_result(entry.works[channel], new, unfinished))
        self.live_changed.emit()

    def go_back(self, earlier: KeptResult) -> None:
        """To one of the current channel's earlier results, and to its settings, but for a machine's limits."""
        its = settings.with_parameters(self.work, vars(earlier.result.parameters))
        self._edit("Going back to a result", **gone_back(self.work, earlier), **its)
        self._follow_places()
        for signal in (self.restored, self.parameters_changed, self.result_changed, self.entries_changed):
            signal.emit()

    def set_history(self, entry: Entry, history: History) -> None:
        """The marks count its records from here on."""
        self._forget_slid_marks(entry, history)
        self._running = None
        self._take(entry, RUN, history=history, baseline=history.baseline, events=history.events, picked_class=None)

    def extend_history(self, entry: Entry, history: History) -> None:
        """With new records, while the user may be looking at it or analysing something else."""
        self._forget_slid_marks(entry, history)
        picked = entry.works[RUN].picked_class
        picked = picked if picked is not None and picked < len(history.sources) else None
        self._take(entry, RUN, history=history, baseline=history.baseline, events=history.events, picked_class=picked)

    def _forget_slid_marks(self, entry: Entry, history: History) -> None:
        """Undo would put marks back by number, which means other records once one has come before them."""
        earlier = entry.works[RUN].history
        then = [record.file.name for record in earlier.records] if earlier else []
        if then != [record.file.name for record in history.records[: len(then)]]:
            self.edits.forget(lambda each: each.entry is entry and each.moves_marks)

    def _take(self, entry: Entry, channel: str, **outcome: Any) -> None:
        self.places = settings.with_point_settled(self.places, entry)
        if self._put(entry, channel, **outcome):
            self.result_changed.emit()
        self.entries_changed.emit()
