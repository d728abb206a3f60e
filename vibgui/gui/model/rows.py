"""The rows of the list: machines, their points, dated measurements and their channels; then what is in no machine."""

import itertools
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from vibgui.gui.model.arranging import entries_at, places_of
from vibgui.gui.model.document import Document
from vibgui.gui.model.entry import Entry
from vibgui.gui.model.standing import (
    Summary,
    condition_of,
    deciding,
    standing_of,
    summaries_of_machine,
    summary_of,
    telling_channel,
)
from vibgui.inputs.recording import ALL
from vibgui.wording.assessment import headline
from vibgui.wording.card import CONDITION_NAMES


@dataclass(frozen=True)
class Node:
    """A machine, a point, a measurement or a channel."""

    machine: str = ""
    point: str = ""
    entry: Entry | None = None
    channel: str | None = None

    @property
    def place(self) -> tuple[str, str]:
        return (self.entry.machine, self.entry.point) if self.entry else (self.machine, self.point)

    def entries(self, document: Document) -> list[Entry]:
        return [self.entry] if self.entry else entries_at(document, self.machine, self.point)


@dataclass(frozen=True)
class TreeRow:
    node: Node
    parent: Node | None
    text: str
    side: str  # in the second column
    summary: Summary | None  # None for a channel that was judged only together with the others


def rows_of(document: Document) -> Iterator[TreeRow]:
    """Each after its parent."""
    for machine, points in places_of(document).items():
        for point, summary in summaries_of_machine(document, machine).items():
            yield TreeRow(Node(machine, point), Node(machine) if point else None, point or machine, "", summary)
        for point in (*points, ""):
            here = [each for each in entries_at(document, machine, point) if each.point == point]
            here.sort(key=lambda each: each.measured if each.measured and each.is_dated else datetime.max)
            yield from _measurement_rows(document, here, Node(machine, point))
    yield from _measurement_rows(document, [each for each in document.entries if not each.machine], None)


def _measurement_rows(document: Document, entries: list[Entry], parent: Node | None) -> Iterator[TreeRow]:
    """A record's is under its run's."""
    runs = {entry: None if entry.run else document.run_of(entry) for entry in entries}
    labels = _labels(entries)
    for entry in sorted(entries, key=lambda each: runs[each] is not None):
        side = "Reference" if entry.reference is not None else ""
        text = f"{labels[entry]} (not read)" if entry.problem else labels[entry]
        under = Node(entry=runs[entry]) if runs[entry] in runs else parent
        yield TreeRow(Node(entry=entry), under, text, side, summary_of(document, entry))
        if not entry.run and (len(entry.channels) > 1 or not entry.machine):
            yield from _channel_rows(document, entry)


def _labels(entries: list[Entry]) -> dict[Entry, str]:
    """At a point a measurement goes by its date. Namesakes are told apart by their folder, or by a number."""
    names, simulations = Counter(entry.name for entry in entries), itertools.count(1)
    dates = {each: each.measured for each in entries if each.measured and each.is_dated and each.repeats(each)}
    days, moments = Counter(each.date() for each in dates.values()), Counter(dates.values())

    def label(entry: Entry) -> str:
        if entry in dates and moments[dates[entry]] == 1:
            return f"{dates[entry]:%Y-%m-%d}" if days[dates[entry].date()] == 1 else f"{dates[entry]:%Y-%m-%d %H:%M:%S}"
        if names[entry.name] == 1:
            return entry.name
        return f"{entry.path.parent.name}/{entry.name}" if entry.path else f"{entry.name} {next(simulations)}"

    return {entry: label(entry) for entry in entries}


def _channel_rows(document: Document, entry: Entry) -> Iterator[TreeRow]:
    rates = {each.name: each.sample_rate_hz for each in entry.contents.channels} if entry.contents else {}
    for name in entry.channels:
        joint = name == ALL and ALL not in rates
        text = entry.label_of(name) or ("All together" if joint else name)
        side = "" if joint else _rate_text(entry.options.sample_rate_hz or rates.get(name))
        condition = condition_of(document, entry, entry.works[name]) if name in entry.works else None
        summary = None if condition is None and entry.is_judged_together(name) else Summary(condition, True)
        yield TreeRow(Node(entry=entry, channel=name), Node(entry=entry), text, side, summary)


def _rate_text(rate_hz: float | None) -> str:
    return "? Hz" if rate_hz is None else f"{rate_hz:.4g} Hz" if rate_hz < 1000 else f"{rate_hz / 1000:.4g} kHz"


def explanation(document: Document, node: Node) -> str:
    """What a row's dot rests on."""
    if (entry := node.entry) is None:
        lines = [
            f"{' · '.join(filter(None, (each.point, each.when.text if each.when else each.name)))}: {_grade(summary)}"
            for each, summary in deciding(document, node.entries(document)).items()
        ]
        return "\n".join(lines[:12]) or "Drag recordings here."
    channel = node.channel or telling_channel(document, entry)
    lines = [channel if node.channel else entry.problem or str(entry.path or "A simulated recording")]
    if entry.when and not node.channel:
        lines.append(f"Measured {entry.when.text}")
    if node.channel and entry.is_judged_together(channel):
        lines.append("It was judged with the others, under All together.")
    if (work := entry.works.get(channel)) is not None:
        standing, outcome = standing_of(document, entry, work), work.result or work.history
        verdict = [headline(outcome)] if outcome else []
        if standing.conclusion is not None:
            lines += [standing.conclusion.headline, standing.conclusion.byline]
            verdict = [f"The program's verdict: {each}" for each in verdict]
        lines += [*verdict, *standing.remarks]
    return "\n".join(lines)


def _grade(summary: Summary) -> str:
    if summary.worst is None:
        return "not analysed"
    return CONDITION_NAMES[summary.worst] + ("" if summary.complete else ", on some channels only")
