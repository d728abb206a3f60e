"""What a machine's report could hold, and which of that it holds unless the analyst chooses otherwise."""

from dataclasses import replace
from typing import cast

from vibgui.analysis.results.condition import RAISED
from vibgui.export.conclusion import is_worse
from vibgui.export.reports.points import Reading
from vibgui.export.work import Work
from vibgui.gui.model.arranging import entries_at, places_of
from vibgui.gui.model.document import Document
from vibgui.gui.model.entry import Entry
from vibgui.gui.model.standing import (
    Summary,
    channel_conditions,
    condition_of,
    counts_beside_its_run,
    deciding,
    is_superseded,
    open_points,
    standing_of,
    summary_of,
)
from vibgui.inputs.recording import ALL


def offers_of(document: Document, machine: str) -> dict[Reading, str]:
    """All that was judged, each with the reason why it is left out at first, or "" if it is not.

    What gives the machine its colour in the list is never left out.
    """
    judged = [
        (entry, work)
        for entry in document.entries
        for work in entry.works.values()
        if condition_of(document, entry, work)
    ]
    entries = list(dict.fromkeys(entry for entry, _ in judged))
    decisive = deciding(document, (each for each in entries if each.machine))
    gaps = {name: open_points(document, name) for name in places_of(document)}
    offers: dict[Reading, str] = {}
    for entry, work in judged:
        reading = reading_of(document, entry, work, len(entries) > 1)
        # The recording's other channels are offered beside it, each with its own condition.
        standing = replace(reading.standing, worse_channels=(), open_points=gaps.get(entry.machine, ()))
        reading = replace(reading, standing=standing)
        offers[reading] = _reason(document, reading, entries, decisive)
        if machine and reading.machine != machine and not offers[reading]:
            offers[reading] = "Another machine" if reading.machine else "No machine entered"
    return _with_distinct_names(_keep_newest(document, offers, decisive))


def reading_of(document: Document, entry: Entry, work: Work, among_others: bool = False) -> Reading:
    standing = standing_of(document, entry, work)
    name = standing.point or _name(entry, work, among_others)
    return Reading(name, entry.name, work, standing, document.is_outdated(entry, work), entry)


def _entry_of(reading: Reading) -> Entry:
    return cast(Entry, reading.origin)


def _channel_text(work: Work) -> str:
    return "All sensors" if work.channel == ALL else work.channel


def _name(entry: Entry, work: Work, among_others: bool) -> str:
    channel = _channel_text(work)
    return entry.name if entry.run else f"{entry.name}, {channel}" if among_others else channel


def _reason(document: Document, reading: Reading, judged: list[Entry], decisive: dict[Entry, Summary]) -> str:
    entry, work = _entry_of(reading), reading.work
    conditions = channel_conditions(document, entry)
    if entry.is_demo and entry not in decisive and not all(each.is_demo for each in judged):
        return "A demo or simulation"
    if work.channel not in conditions:
        return "Each sensor is listed" if work.channel == ALL else "Concluded with the other channels"
    has_own_words = work.conclusion or work.notes or work.pins
    if (run := document.run_of(entry)) and run in judged:
        # The report must not be redder than the machine is in the list.
        is_past = reading.is_raised and summary_of(document, run).worst not in RAISED
        is_wanted = counts_beside_its_run(document, entry) or not is_past
        return "" if has_own_words and is_wanted else "A record of a run"
    if has_own_words:
        return ""
    if entry.reference in ("", work.channel) and not (reading.is_raised and entry in decisive):
        at_point = [each for each in entries_at(document, entry.machine, entry.point) if each in decisive]
        if any(each.reference is None for each in (at_point if entry in decisive else judged)):
            return "The reference"
    sensors = work.result.channels if work.result and work.channel == ALL and ALL not in entry.sensors else ()
    if not sensors or not all(name in conditions for name in sensors):
        return ""
    together_shows_more = all(is_worse(reading.condition, conditions[name]) for name in sensors)
    return "" if together_shows_more else "Each sensor is listed"


def _keep_newest(document: Document, offers: dict[Reading, str], decisive: dict[Entry, Summary]) -> dict[Reading, str]:
    """Of a point that was measured again, in the list or by its name. Only times that the recordings state can tell."""
    times = {
        each: each.measured.last
        for each, reason in offers.items()
        if not reason and each.work.result and each.measured and each.measured.stated
    }
    kept = {}
    for reading, reason in offers.items():
        entry, place = _entry_of(reading), (reading.machine, reading.point)
        visits = [each for each in times if (each.machine, each.point) == place] if reading in times else []
        earlier = max((each for each in visits if times[each] < times[reading]), key=times.__getitem__, default=None)
        later = (each for each in visits if times[each] > times[reading])
        again = any(each.condition != "unknown" or not reading.is_raised for each in later)
        is_old = not reason and entry not in decisive and (again or is_superseded(document, entry))
        kept[replace(reading, earlier=earlier)] = "Measured again later" if is_old else reason
    return kept


def _with_distinct_names(offers: dict[Reading, str]) -> dict[Reading, str]:
    """Namesakes are told apart by their recording, by their channel, or by both."""
    wanted = [reading for reading, reason in offers.items() if not reason]
    named = {}
    for reading, reason in offers.items():
        namesakes = [each for each in wanted if each is not reading and each.point == reading.point]
        parts = [reading.recording] if any(each.origin is not reading.origin for each in namesakes) else []
        if any(each.origin is reading.origin for each in namesakes):
            parts.append(_channel_text(reading.work))
        named[replace(reading, point=f"{reading.point} ({', '.join(parts)})") if parts else reading] = reason
    return named
