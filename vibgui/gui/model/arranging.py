"""Arranging the list: machines, their points, and the measurements at each. Every step can be undone."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from vibgui.export.report_choices import ReportChoices
from vibgui.export.work import Place, Work
from vibgui.gui.model import calibration, settings
from vibgui.gui.model.document import Document
from vibgui.gui.model.entry import Entry
from vibgui.gui.model.undo import FieldChange
from vibgui.inputs.parameters import Parameters
from vibgui.inputs.recording import ALL
from vibgui.support.errors import InputError


def places_of(document: Document) -> dict[str, list[str]]:
    """Each machine's points, in the order in which they were added."""
    found: dict[str, dict[str, None]] = {}
    named = [(each.machine, each.point) for each in document.places]
    for machine, point in (*named, *((each.machine, each.point) for each in document.entries)):
        found.setdefault(machine, {})[point] = None
    return {machine: list(filter(None, points)) for machine, points in found.items() if machine}


def entries_at(document: Document, machine: str, point: str = "") -> list[Entry]:
    """Those of a point, or without one those of the whole machine."""
    return [each for each in document.entries if _is_at(each, machine, point)]


def _is_at(each: Entry | Place, machine: str, point: str) -> bool:
    return each.machine == machine and point in ("", each.point)


def add_place(document: Document, machine: str, point: str | None = None) -> None:
    _require_new(document, machine, point)
    places = settings.with_place(document.places, machine, point or "")
    document.edit("New point" if point else "New machine", [FieldChange(None, None, {"places": places})])


def _require_new(document: Document, machine: str, point: str | None) -> None:
    known = places_of(document)
    if not machine or point == "":
        raise InputError("Enter a name.")
    if point is None and machine in known:
        raise InputError(f"There is a machine called “{machine}” already.")
    if point in known.get(machine, ()):
        raise InputError(f"{machine} has a point called “{point}” already.")


def rename_place(document: Document, machine: str, point: str, name: str) -> None:
    if name == (point or machine):
        return
    _require_new(document, *((machine, name) if point else (name, None)))
    field = "point" if point else "machine"
    renamed: dict[str, Any] = {field: name}
    places = tuple(replace(each, **renamed) if _is_at(each, machine, point) else each for each in document.places)
    listed = (
        {"places": places} if point else {"places": places, "report_choices": _words_moved(document, machine, name)}
    )
    moves = [FieldChange(entry, None, renamed) for entry in entries_at(document, machine, point)]
    document.edit(f"Name of the {field}", [FieldChange(None, None, listed), *moves])


def _words_moved(document: Document, machine: str, to_machine: str) -> ReportChoices:
    """The title and summary of a machine's report go with its name, and to "" are dropped."""
    renamed = ((to_machine if name == machine else name, words) for name, words in document.report_choices.machines)
    return replace(document.report_choices, machines=tuple(each for each in renamed if each[0] or to_machine))


def name_machine(document: Document, name: str) -> None:
    """The current recording's machine was given this name in its description."""
    entry = document.entry
    if entry is None or entry.machine == name:
        return
    if not entry.machine:
        move(document, list(dict.fromkeys([entry, *document.references_for(entry, document.work)])), name)
    elif name not in places_of(document):
        rename_place(document, entry.machine, "", name)


def name_point(document: Document, name: str) -> None:
    """Say where the current channel was measured."""
    if (entry := document.entry) is not None and entry.is_at_one_point(document.work.channel):
        move(document, [entry], entry.machine, name.strip())
    else:
        document.rename(name)


def remove_place(document: Document, machine: str, point: str = "") -> None:
    """Its measurements stay open, one level up. Its references are none any more, or they would serve others."""
    places = tuple(each for each in document.places if not _is_at(each, machine, point))
    listed = {"places": places} if point else {"places": places, "report_choices": _words_moved(document, machine, "")}
    left = {"machine": machine if point else "", "point": "", "reference": None}
    moves = [FieldChange(entry, None, left) for entry in entries_at(document, machine, point)]
    document.edit(f"Removing {point or machine}", [FieldChange(None, None, listed), *moves])


def move(document: Document, entries: Sequence[Entry], machine: str, point: str | None = None) -> None:
    """Into a machine, which may be new, or with "" out of any. Without a `point`, each keeps the one that it has."""
    leaving = {}
    for entry in (document.run_of(each) or each for each in entries):
        there = (_own_point(entry) if point is None else point) if machine else ""
        if (entry.machine, entry.point) != (machine, there):
            leaving[entry] = replace(entry, machine=machine, point=there, works=_works_leaving(entry, machine, there))
    document.edit("Moving", _moves(document, document.places, leaving)[0])


def _works_leaving(entry: Entry, machine: str, point: str) -> dict[str, Work]:
    """What it has from its machine, or from its point, does not hold at another."""
    if entry.machine and entry.machine != machine:
        names, origin = settings.SHARED, entry.machine
    elif entry.point and point:
        names, origin = settings.PARTS, entry.point
    else:
        return entry.works
    return {name: settings.with_inherited_marked(entry, work, names, origin) for name, work in entry.works.items()}


def _moves(
    document: Document, places: tuple[Place, ...], moves: dict[Entry, Entry]
) -> tuple[list[FieldChange], tuple[Place, ...]]:
    """`moves` has for each entry a copy that stands at the new place. Gives the changes, and the places after them."""
    for entry, moved in moves.items():
        places = settings.with_place(places, moved.machine, moved.point)
        if entry.machine in ("", moved.machine) or not settings.settings_at(places, moved.machine, ""):
            places = _with_settings_of(places, moved)
    changes = []
    for entry, moved in moves.items():
        reference = moved.reference if moved.machine else None
        changes.append(
            FieldChange(entry, None, {"machine": moved.machine, "point": moved.point, "reference": reference})
        )
        changes += [FieldChange(entry, name, _adopting(moved, work, places)) for name, work in moved.works.items()]
        changes += _channel_names(document, entry, moved)
        changes += calibration.taken_at_point(document.entries, entry, moved)
    return [*changes, FieldChange(None, None, {"places": places})], places


def _own_point(entry: Entry) -> str:
    """Outside a machine, a lone sensor's name stands for its point."""
    whole = entry.sensors[0] if len(entry.sensors) == 1 else ALL
    return entry.point or (entry.works[whole].label if whole in entry.works else "")


def _with_settings_of(places: tuple[Place, ...], entry: Entry) -> tuple[Place, ...]:
    """A machine without settings takes those chosen for its first recording; a point, its speed and bearing."""
    machine, point = entry.machine, entry.point
    chosen = [settings.chosen_in(work) for work in entry.works.values()]
    if (own := next((each for each in chosen if each != Parameters()), None)) is None:
        return places
    of_machine = settings.settings_at(places, machine, "") or own
    facts = {name: value for name, value in entry.machine_of(ALL).items() if name != "machine"}
    of_point = of_machine if of_machine.machine else replace(of_machine, **facts)
    new = {"": of_machine, point: of_point} if point else {"": of_machine}
    return tuple(
        replace(each, parameters=each.parameters or new.get(each.point)) if each.machine == machine else each
        for each in places
    )


def _adopting(moved: Entry, work: Work, places: tuple[Place, ...]) -> dict[str, object]:
    """A channel takes the machine's limits and description, and its settings in place of those carried over."""
    if (shared := settings.settings_at(places, moved.machine, moved.point)) is not None:
        names = [*settings.LIMITS, *settings.foreign(work), *(("machine", "bearing") if shared.machine else ())]
        work = replace(work, **settings.with_inherited(work, settings.values_of(shared, settings.whole_groups(names))))
    if moved.machine:
        work = settings.work_for(
            replace(moved, works=moved.works | {work.channel: work}), work.channel, places, work, None
        )
    return {"parameters": work.parameters, "carried": work.carried, "cleared": work.cleared}


def _channel_names(document: Document, entry: Entry, moved: Entry) -> Iterator[FieldChange]:
    """The names that the same sensors have in the other measurements there."""
    alike = [each for each in document.entries if each is not entry and moved.repeats(each)]
    for channel in entry.sensors if len(entry.sensors) > 1 else ():
        labels = (each.works[channel].label for each in alike if channel in each.works)
        if not entry.label_of(channel) and (label := next(filter(None, labels), "")):
            yield FieldChange(entry, channel, {"label": label})


def move_point(document: Document, machine: str, point: str, to_machine: str) -> None:
    """With all its measurements. It joins a point of the same name there."""
    if machine == to_machine:
        return
    own, there = (
        settings.settings_at(document.places, machine, point),
        settings.settings_at(document.places, to_machine, ""),
    )
    places = tuple(each for each in document.places if not _is_at(each, machine, point))
    if own and there and not there.machine and point not in places_of(document)[to_machine]:
        facts = settings.values_of(own, (name for name in settings.OF_A_POINT if name != "machine"))
        places += (Place(to_machine, point, replace(there, **facts)),)
    measurements = (each for each in entries_at(document, machine, point) if each.of_run is None)
    moves = {each: replace(each, machine=to_machine) for each in measurements}
    document.edit("Moving", _moves(document, settings.with_place(places, to_machine, point), moves)[0])


def set_date(document: Document, entry: Entry, measured: datetime) -> None:
    document.edit("Date", [FieldChange(entry, None, {"measured": measured, "dated_by": "user"})])


def part_machines(document: Document, one: Sequence[Entry], other: Entry) -> None:
    """Make `other` a reference of another machine than the references `one`. Each machine is named after its file."""
    paths = {each.path for each in one}
    compared = [
        entry
        for entry in document.entries
        if entry is not other and not entry.machine
        if any(each.source in paths for work in entry.works.values() for each in work.references)
    ]
    places, changes = document.places, []
    for group in ([*one, *compared], [other]):
        stem = group[0].path.stem if group[0].path else group[0].name
        names = (f"{stem} ({number})" if number > 1 else stem for number in range(1, len(places) + 2))
        name = next(each for each in names if all(each != place.machine for place in places))
        members = (document.run_of(each) or each for each in group)
        moved, places = _moves(document, places, {each: replace(each, machine=name) for each in members})
        changes += moved
    document.edit("Reference", [*changes, FieldChange(other, None, {"reference": ""})])
