"""One line of the Recordings list, with the work on its channels."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from vibgui.analysis.results.condition import CONDITIONS
from vibgui.dsp.simulation import Simulation
from vibgui.export.conclusion import Seen
from vibgui.export.report_choices import OwnWords
from vibgui.export.reports.measured import MeasuredWhen, measured_run
from vibgui.export.work import RUN, Item, StoredReference, Work
from vibgui.gui.model import demo
from vibgui.inputs.recording import ALL, ImportOptions
from vibgui.readers import Contents

# The settings that are facts about a recording, as they are called in a sentence.
MACHINE = {"shaft_rpm": "speed", "bearing": "bearing", "fault_hz": "fault frequency", "machine": "machine"}
CALIBRATION = ("unit", "sensitivity_mv", "full_scale_v")
# These two are one fact, stored in two forms: whoever gives either has given both.
_PARTS = ("bearing", "machine")


def _paired(names: Iterable[str]) -> set[str]:
    given = set(names)
    return given if given.isdisjoint(_PARTS) else given | set(_PARTS)


def entered(work: Work) -> dict[str, Any]:
    """What the user has said of the machine for this very channel."""
    values = {name: getattr(work.parameters, name) for name in MACHINE if name not in dict(work.carried)}
    return {name: values.get(name) for name in _paired(name for name in values if values[name] is not None)}


def cleared(work: Work) -> set[str]:
    """What the user has said to be unknown for this very channel."""
    return _paired(work.cleared) - set(entered(work))


def _with_what_was_seen(work: Work) -> Work:
    """An undated conclusion on a recording was drawn from one of its kept results, at worst from the mildest.

    A run may have grown since, so what was seen of it stays unknown.
    """
    if work.conclusion is None or work.conclusion.date or work.conclusion.seen or work.result is None:
        return work
    results = [work.result, *(each.result for each in work.earlier)]
    mildest = max(results, key=lambda each: CONDITIONS.index(each.condition))
    return replace(work, conclusion=replace(work.conclusion, seen=Seen.of(mildest)))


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
    reference: str | None = None  # the channel that shows the sound machine, or "" for all
    of_run: Path | None = None  # the first path of the run that it was opened from
    machine: str = ""  # its place in the list; empty if it is in no machine
    point: str = ""
    measured: datetime | None = None
    dated_by: str = ""
    sensors: tuple[str, ...] = ()  # its vibration channels

    @classmethod
    def of_item(cls, item: Item) -> "Entry":
        stored: dict[str, Any] = vars(item) | {
            "works": {work.channel: _with_what_was_seen(work) for work in item.works}
        }
        return cls(**stored)

    def as_item(self) -> Item:
        """As a project holds it."""
        stored = {each.name: getattr(self, each.name) for each in fields(Item)}
        stored["works"] = tuple(self.works.values())
        return Item(**stored)

    @property
    def when(self) -> MeasuredWhen | None:
        if self.run:
            history = self.works[RUN].history if RUN in self.works else None
            return measured_run(history) if history else None
        return MeasuredWhen(self.measured, self.measured, self.dated_by != "file") if self.measured else None

    @property
    def is_dated(self) -> bool:
        """Whether it is one measurement, whose date the user or the recording has stated."""
        return self.measured is not None and self.dated_by != "file" and self.of_run is None

    def repeats(self, other: "Entry") -> bool:
        """Whether both measure the same: one point, or without points the same several sensors of one machine."""
        if not self.machine or (self.machine, self.point) != (other.machine, other.point):
            return False
        return bool(self.point) or (len(self.sensors) > 1 and self.sensors == other.sensors)

    def judged_by(self, work: Work) -> tuple[str, ...]:
        """The channels that this work's result, or else its conclusion, speaks of."""
        if work.result is None and work.conclusion is None:
            return ()
        if work.channel != ALL or ALL in self.sensors:
            return (work.channel,)
        return work.result.channels if work.result else self.sensors

    def is_judged_together(self, channel: str) -> bool:
        """Whether the work on all together speaks of this single channel."""
        return channel != ALL and ALL in self.works and channel in self.judged_by(self.works[ALL])

    @property
    def unjudged(self) -> list[str]:
        """Its vibration channels that no result or conclusion speaks of."""
        covered = {name for work in self.works.values() for name in self.judged_by(work)}
        tachometers = {work.parameters.tacho_channel for work in self.works.values()}
        return [name for name in self.sensors if name not in covered | tachometers]

    def is_at_one_point(self, channel: str) -> bool:
        """Whether that channel stands for the whole measurement, so that its point is one of the list."""
        return self.shares_settings and (channel == ALL or len(self.sensors) <= 1)

    def name_of(self, channel: str) -> str:
        return self.label_of(channel) or ("all channels together" if channel == ALL else channel)

    def point_of(self, channel: str) -> str:
        """Where a channel was measured: the recording's point, the channel's own name, or both."""
        return ", ".join(dict.fromkeys(filter(None, (self.point, self.label_of(channel)))))

    @property
    def name(self) -> str:
        return demo.name_of(self.simulation) if self.path is None else self.path.name

    @property
    def channels(self) -> list[str]:
        """What can be chosen in it."""
        if self.run:
            return [RUN]
        if self.contents is None:
            return list(self.works)
        names = [each.name for each in self.contents.channels]
        sensors = sum(not each.auxiliary for each in self.contents.channels)
        if sensors > 1 and ALL not in names:
            names.append(ALL)
        return names

    @property
    def default_channel(self) -> str:
        """All sensors together, where it has several."""
        if self.contents is None:
            return ALL if len(self.sensors) > 1 else next(iter((*self.channels, *self.sensors)), "")
        return ALL if len(self.channels) > len(self.contents.channels) else self.contents.default_channel

    @property
    def shares_settings(self) -> bool:
        """Whether its settings are its machine's. A record that was opened from a run has its own speed."""
        return bool(self.machine) and self.of_run is None

    @property
    def is_demo(self) -> bool:
        return self.path is None or demo.run_folder() in (self.path, self.of_run)

    @property
    def holds_own_words(self) -> bool:
        return any(
            w.notes
            or w.report_words != OwnWords()
            or w.pins
            or w.label
            or w.conclusion
            or w.spare_names
            or any(w.class_names)
            for w in self.works.values()
        )

    @property
    def holds_work(self) -> bool:
        """A simulation's result, such as the demo's, is not worth a question."""
        computed = any(w.result or w.history or (w.comparison and w.comparison.finished) for w in self.works.values())
        return self.holds_own_words or (computed and not self.is_demo)

    def label_of(self, channel: str) -> str:
        """The user's name for a channel, else its measuring point's; empty if it has neither."""
        work, asset = self.works.get(channel), self.machine_of(channel).get("machine")
        asset = (work and work.parameters.machine) or asset
        return (work.label if work else "") or (asset.point_of(channel) if asset else "")

    def new_work(self, channel: str) -> Work:
        """A channel starts with the calibration that was entered for all together."""
        whole = self.works.get(ALL) if channel in self.sensors else None
        if whole is None:
            return Work(channel)
        return Work(channel, unit=whole.unit, sensitivity_mv=whole.sensitivity_mv, full_scale_v=whole.full_scale_v)

    def options_for(self, channel: str) -> ImportOptions:
        """The file's options with the channel's calibration."""
        work = self.works.get(channel) or self.new_work(channel)
        return replace(self.options, unit=work.unit, sensitivity_mv=work.sensitivity_mv, full_scale_v=work.full_scale_v)

    def as_reference(self, channel: str) -> StoredReference:
        """As a reference for a channel of that name."""
        own = self.reference or (channel if channel in self.works else next(iter(self.works), ""))
        rpm = self.machine_of(channel).get("shaft_rpm")
        return StoredReference(
            self.path, self.simulation, self.options_for(own), self.sha256, self.reference or "", rpm
        )

    def machine_of(self, channel: str) -> dict[str, Any]:
        """What was entered for this channel, and where nothing was, for another of this recording."""
        values: dict[str, Any] = {}
        for work in sorted(self.works.values(), key=lambda each: each.channel == channel):
            values |= entered(work)
        return values | dict.fromkeys(cleared(self.works[channel]) if channel in self.works else ())

    def machine_for(self, channel: str) -> dict[str, Any]:
        """The machine that the dock shows for a channel, or would; empty if none of the recording's was looked at."""
        if (work := self.works.get(channel) or next(iter(self.works.values()), None)) is None:
            return {}
        shown = {name: getattr(work.parameters, name) for name in MACHINE}
        return shown if work.channel == channel and work.result else shown | self.machine_of(channel)
