"""Whose a setting is: a recording's, a point's or a machine's. What comes from anywhere else is marked as carried."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from vibgui.export.standing import listed
from vibgui.export.work import Place, Work
from vibgui.gui.model import demo
from vibgui.gui.model.entry import MACHINE, Entry, cleared, entered
from vibgui.gui.model.undo import FieldChange
from vibgui.inputs.parameters import Parameters, specs

# These mean nothing in another recording.
OWN = ("start_s", "stop_s", "own_classes", "layout", "order_by", "date_form")
SHARED = tuple(name for name in specs(Parameters) if name not in OWN)
# These hold for the results that a machine has already too, or its measurements could not be compared.
LIMITS = tuple(name for name, spec in specs(Parameters).items() if spec.group in ("Velocity limits", "Change limits"))
PARTS = ("bearing", "machine", "fault_hz")  # what turns at a point
OF_A_POINT = (*MACHINE, "tacho_channel", "tacho_pulses")
_NAMES = MACHINE | {"iso_group": "ISO group", "method": "method"}
_DEFAULTS = Parameters()


def values_of(parameters: Parameters, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(parameters, name) for name in names}


def differing(one: Parameters, other: Parameters, names: Iterable[str]) -> list[str]:
    return [name for name in names if getattr(one, name) != getattr(other, name)]


def in_words(names: Iterable[str]) -> str:
    """Such as "speed, ISO group and solver settings"."""

    def words(name: str) -> str:
        group = specs(Parameters)[name].group.lower()
        return _NAMES.get(name) or (
            group if name in LIMITS else "tachometer" if name in OF_A_POINT else f"{group} settings"
        )

    return listed(list(dict.fromkeys(map(words, names))))


def foreign(work: Work) -> dict[str, str]:
    """The settings that came from another recording, each with that recording's name."""
    return {name: origin for name, origin in work.carried if origin and name in SHARED}


def carried_text(work: Work) -> str:
    if not (origins := foreign(work)):
        return ""
    names = in_words(origins)
    return f"{names[0].upper()}{names[1:]} carried over from {' and '.join(dict.fromkeys(origins.values()))}."


def owner_text(entry: Entry | None, work: Work, places: Iterable[Place]) -> str:
    """Whose the settings in the dock are, and where this channel's differ from theirs."""
    if entry is None or not entry.shares_settings:
        return ""
    text = f"Settings of {' · '.join(filter(None, (entry.machine, entry.point)))}."
    shared = settings_at(places, entry.machine, entry.point) or _DEFAULTS
    own = differing(work.parameters, _fitted(shared, entry, work.channel), SHARED)
    return f"{text} This measurement has its own {in_words(own)}." if own else text


def with_parameters(work: Work, changes: dict[str, Any]) -> dict[str, Any]:
    """The fields of `Work` once the user has entered these settings. Raises `InputError` if they don't hold."""
    parameters = replace(work.parameters, **changes)
    emptied = (*work.cleared, *differing(parameters, work.parameters, changes))
    return {
        "parameters": parameters,
        "carried": tuple(each for each in work.carried if each[0] not in changes),
        "cleared": tuple(name for name in MACHINE if name in emptied and getattr(parameters, name) is None),
    }


def with_inherited(work: Work, values: dict[str, Any]) -> dict[str, Any]:
    """The fields of `Work` once it has taken these settings from its machine."""
    facts = [(name, "") for name in values if name in MACHINE and values[name] is not None]
    return {
        "parameters": replace(work.parameters, **values),
        "carried": (*(each for each in work.carried if each[0] not in values), *facts),
        "cleared": tuple(name for name in work.cleared if name not in values),
    }


def with_inherited_marked(entry: Entry, work: Work, names: Iterable[str], origin: str) -> Work:
    """On leaving a place. Of these settings, those that were not entered for this recording count as carried."""
    own = (*entry.machine_of(work.channel), *foreign(work))
    inherited = [name for name in differing(work.parameters, _DEFAULTS, names) if name not in own]
    return replace(work, carried=tuple((dict(work.carried) | dict.fromkeys(inherited, origin)).items()))


def chosen_in(work: Work) -> Parameters:
    """Its settings that other recordings can share, but for those that were only carried over."""
    return Parameters(**values_of(work.parameters, (name for name in SHARED if name not in foreign(work))))


def settings_at(places: Iterable[Place], machine: str, point: str) -> Parameters | None:
    """The point's; until it has any, the machine's."""
    of_machine = {place.point: place.parameters for place in places if place.machine == machine}
    return of_machine.get(point) or of_machine.get("")


def with_limits_of(shared: Parameters | None, work: Work) -> Work:
    """A result follows its machine's limits. Until that has any settings, those that were carried over stay."""
    names = differing(work.parameters, shared or _DEFAULTS, LIMITS)
    if not names or (shared is None and foreign(work).keys() & names):
        return work
    return replace(work, **with_inherited(work, values_of(shared or _DEFAULTS, LIMITS)))


def work_for(entry: Entry, channel: str, places: Iterable[Place], last: Work, last_entry: Entry | None) -> Work:
    """A channel's work. Until it is analysed, it follows its own recording, then its machine, and else the last one."""
    work = entry.works.get(channel) or entry.new_work(channel)
    if work.result or work.history:
        return work
    if entry.shares_settings:
        shared = settings_at(places, entry.machine, entry.point) or _DEFAULTS
        names = [name for name in SHARED if name not in (*entered(work), *cleared(work))]
        work = replace(work, **with_inherited(work, values_of(_fitted(shared, entry, channel), names)))
    elif work.parameters == _DEFAULTS and not work.cleared:
        work = _begun(entry, work, last, last_entry)
    own = entered(work)
    taken = {name: value for name, value in entry.machine_of(channel).items() if name not in (*own, *cleared(work))}
    carried = {name: origin for name, origin in work.carried if name not in own} | dict.fromkeys(taken, "")
    return replace(work, parameters=replace(work.parameters, **taken, **own), carried=tuple(carried.items()))


def _fitted(parameters: Parameters, entry: Entry, channel: str) -> Parameters:
    """Without a tachometer that this recording lacks."""
    tacho = parameters.tacho_channel
    usable = entry.run or (entry.contents and tacho in entry.channels and tacho != channel)
    return parameters if usable else replace(parameters, tacho_channel=None)


def _begun(entry: Entry, work: Work, last: Work, last_entry: Entry | None) -> Work:
    """Outside any machine: with the settings of another of its channels, or else with those in the dock."""
    sibling = next((each for each in entry.works.values() if each.parameters != _DEFAULTS), None)
    if last_entry is not entry and sibling is not None:
        last, last_entry = sibling, entry
    parameters = Parameters(**values_of(last.parameters, SHARED))
    if last_entry is not None and last_entry is not entry:
        if last_entry.machine:
            return work
        parameters = demo.without_machine(parameters) if last_entry.is_demo else parameters
    parameters = _fitted(parameters, entry, work.channel)
    if last_entry is None:  # they were typed into the empty dock, for this recording
        return replace(work, parameters=parameters)
    origin = "" if last_entry is entry else last_entry.name
    carried = ((name, foreign(last).get(name, origin)) for name in differing(parameters, _DEFAULTS, SHARED))
    return replace(
        work, parameters=parameters, carried=tuple(each for each in carried if each[1] or each[0] in MACHINE)
    )


def shared_changes(
    entries: Iterable[Entry], places: tuple[Place, ...], entry: Entry, old: Work, new: Work, names: Iterable[str]
) -> Iterator[FieldChange]:
    """What follows for the machine of `entry` from these settings of one channel, which was `old` and is `new`."""
    names = [name for name in names if name in SHARED]
    if not entry.shares_settings or not names:
        return
    of_machine = [name for name in names if name not in OF_A_POINT]
    if "machine" in names and new.parameters.machine is not None:  # it describes all points
        of_machine += ["machine", "bearing"]

    def updated(place: Place) -> Place:
        if place.machine != entry.machine:
            return place
        if place.point in ("", entry.point):
            before = settings_at(places, place.machine, place.point) or chosen_in(new)
            return replace(place, parameters=_with(before, new.parameters, names))
        return replace(place, parameters=place.parameters and _with(place.parameters, new.parameters, of_machine))

    yield FieldChange(None, None, {"places": tuple(map(updated, with_place(places, entry.machine, entry.point)))})
    for other in (each for each in entries if each.machine == entry.machine and each.shares_settings):
        for work in other.works.values():
            if other is entry and work.channel == new.channel:
                continue
            # A result keeps its speed and method. What is not analysed follows when it is next looked at.
            reached = [name for name in of_machine if name in MACHINE]
            same_sensor = work.channel == new.channel or len(other.sensors) <= 1
            if other.repeats(entry) and same_sensor and not differing(work.parameters, old.parameters, PARTS):
                reached += [name for name in names if name in PARTS]
            if reached := differing(work.parameters, new.parameters, reached):
                yield FieldChange(other, work.channel, with_inherited(work, values_of(new.parameters, reached)))


def _with(parameters: Parameters, source: Parameters, names: Iterable[str]) -> Parameters:
    return replace(parameters, **values_of(source, whole_groups(names)))


def whole_groups(names: Iterable[str]) -> list[str]:
    """With all of each group that is touched, since its values must fit together. The machine's facts stand alone."""
    names = list(names)
    groups = {specs(Parameters)[name].group for name in names} - {"Machine"}
    return [name for name in SHARED if name in names or specs(Parameters)[name].group in groups]


def with_place(places: tuple[Place, ...], machine: str, point: str = "") -> tuple[Place, ...]:
    """With this machine and this point, if they are new."""
    known = {(place.machine, place.point) for place in places}
    wanted = dict.fromkeys([(machine, ""), (machine, point)] if machine else [])
    return (*places, *(Place(*each) for each in wanted if each not in known))


def with_point_settled(places: tuple[Place, ...], entry: Entry) -> tuple[Place, ...]:
    """Once a point has a result, it no longer follows the speed and the bearing that are entered at the others."""
    settings = settings_at(places, entry.machine, entry.point)
    here = (entry.machine, entry.point)
    return tuple(replace(each, parameters=settings) if (each.machine, each.point) == here else each for each in places)
