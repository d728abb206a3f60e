"""The order of a run's records, by their stamps, the dates in their names, and their counters."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from statistics import median

from vibgui.analysis.bulk.listing import shared_start
from vibgui.analysis.history.model import RecordFeatures
from vibgui.analysis.history.records import clocks
from vibgui.analysis.history.records.clocks import Times
from vibgui.analysis.remarks.notes import count_text
from vibgui.analysis.results.result import Remedy
from vibgui.inputs.parameters import Parameters
from vibgui.readers.metadata import dates
from vibgui.support.errors import AmbiguousInput, InputError
from vibgui.support.record_paths import by_first_time

# For each value of the setting `order_by`, the name of its clue in the singular and the plural.
_BASES = {
    "stamp": ("time stamp", "time stamps"),
    "date": ("date in the name", "dates in the names"),
    "counter": ("counter", "counters"),
    "name": ("name", "names"),
}
# A counter that jumps by more than this many of its usual steps has itself started again.
_FAR = 10


@dataclass(frozen=True)
class RecordOrder:
    features: list[RecordFeatures]
    times: list[str | None]  # in ISO form
    basis: str
    remedies: list[Remedy]


@dataclass(frozen=True, eq=False)
class _Ordering:
    """The order that one clue gives: the time stamps, the dates in the names, a counter, or the names."""

    name: str
    values: dict[int, float]  # by the record's index, for those that have the clue
    times: Times = field(default_factory=list)

    def steps(self, other: "_Ordering") -> list[tuple[float, float]]:
        """The step in its own value and in the other's, from record to record in its own order."""
        pairs = sorted((value, other.values[n]) for n, value in self.values.items() if n in other.values)
        return [(after[0] - before[0], after[1] - before[1]) for before, after in pairwise(pairs)]

    def agrees(self, other: "_Ordering") -> bool:
        return all(step >= 0 for _, step in self.steps(other))

    def shows_reset_of(self, clock: "_Ordering") -> bool:
        """Whether the clock falls back now and then while this goes on, rather than this starting again."""
        steps = self.steps(clock)
        falls, rises = [own for own, its in steps if its < 0], [its for _, its in steps if its > 0]
        if not 0 < len(falls) <= max(1, len(steps) / 5) or len(rises) <= len(falls):
            return False
        # A logger that writes over its oldest files leaves the last one just before the first.
        goes_round = len(falls) == 1 and 0 < -sum(its for _, its in steps) <= 2 * median(rises)
        return not goes_round and (bool(self.times) or max(falls) <= _FAR * median(own for own, _ in steps))


def in_order(records: list[RecordFeatures], parameters: Parameters) -> RecordOrder:
    """`records` come in the natural order of their names. Those that cannot be used have no say."""
    paths = [by_first_time(each.path) for each in records]
    usable, names = [not each.problem for each in records], _names(paths)
    named = [_date_of(path, "/" in name) for path, name in zip(paths, names, strict=True)]
    forms = {
        "stamp": clocks.meanings([dates.written(each.time) for each in records], usable, parameters.date_form),
        "date": clocks.meanings(named, usable, parameters.date_form),
    }
    counter = _counter(names, bool(forms["date"]), usable)
    sure = [_clock(name, *each.values()) for name, each in forms.items() if len(each) == 1] + counter
    orderings, date_forms = [], {}
    for name, each in forms.items():
        remaining = _supported(name, each, sure)
        if remaining:
            orderings.append(_clock(name, next(iter(remaining.values()))))
            date_forms[name] = remaining
    orderings += counter

    chosen = _chosen(orderings, parameters.order_by, len(records))
    fitting = [each for each in orderings if chosen.agrees(each)]
    indices = _sorted_indices([chosen, *fitting], len(records))
    if indices != sorted(indices):
        # Where the names tell no order, an unreadable file that was written last may well be the newest.
        newest = records[max(chosen.values, key=chosen.values.__getitem__)].fingerprint[1]
        indices.sort(key=lambda n: not usable[n] and n not in chosen.values and records[n].fingerprint[1] >= newest)
    clock = max((each for each in fitting if each.times), key=lambda each: len(set(each.times)), default=None)
    remedies = list(_disagreement(chosen, [each for each in orderings if each not in fitting], names))
    if clock and len(date_forms[clock.name]) > 1:
        remedies.append(_date_form_remedy(clock.name, date_forms[clock.name], decides=bool(chosen.times)))
    lacking = [names[n] for n in indices if usable[n] and n not in chosen.values]
    if lacking:
        text = f"The {_BASES[chosen.name][0]} is missing in {count_text(len(lacking), 'record')}, such as {lacking[0]}."
        remedies.append(Remedy(f"{text} Each follows the record before it by name.", blocks=False))
    moments = [clock.times[n] if clock else None for n in indices]
    times = [moment.isoformat() if moment else None for moment in moments]
    return RecordOrder([records[n] for n in indices], times, _BASES[chosen.name][0], remedies)


def _names(paths: list[Path]) -> list[str]:
    """The files' names, with the folders in which they differ, since those may hold the date."""
    shared = shared_start([path.parent.parts for path in paths])
    return ["/".join(path.parts[shared:]) for path in paths]


def _date_of(path: Path, in_folders: bool) -> dates.Written | None:
    """The least ambiguous date in its name and folders, and of equals the nearest to the file."""
    found = [dates.written("/".join(path.parts[-depth:])) for depth in range(1, 5 if in_folders else 2)]
    best = max(filter(None, found), key=lambda each: each.plain, default=None)
    # Jan/25/1030 is a date of sorts, and with the folder above it the right one.
    return next((each for each in found[::-1] if each and best and each.plain and best.text[:6] in each.text), best)


def _clock(name: str, times: Times) -> _Ordering:
    return _Ordering(name, clocks.seconds(times), times)


def _counter(names: list[str], dated: bool, usable: list[bool]) -> list[_Ordering]:
    """The number in the names, beside their date, that differs for every record and leaves out few."""
    bare = [dates.without(name) if dated else name for name in names]
    numbers = [[float(digits) for digits in re.findall(r"\d+", re.sub(r"\.\w+$", "", name))] for name in bare]
    own = [each for each, counts in zip(numbers, usable, strict=True) if counts]
    for at in range(-1, -1 - min(map(len, own), default=0), -1):
        steps = [after - before for before, after in pairwise(sorted(each[at] for each in own))]
        if steps and min(steps) > 0 and (median(steps) <= 2 or steps.count(median(steps)) > len(steps) / 2):
            return [_Ordering("counter", {n: each[at] for n, each in enumerate(numbers) if len(each) >= -at})]
    return []


def _supported(name: str, forms: dict[str, Times], sure: list[_Ordering]) -> dict[str, Times]:
    """The forms of a date that the other orderings support best."""

    def support(times: Times) -> int:
        clock = _clock(name, times)
        same_days = sum(abs(own - its) < 86400 for n, own in clock.values.items() for its in _times_at(sure, n))
        return sum(map(clock.agrees, sure)) + (2 * same_days > len(times))

    best = max(map(support, forms.values()), default=0)
    return {form: times for form, times in forms.items() if support(times) == best}


def _times_at(orderings: list[_Ordering], index: int) -> list[float]:
    return [each.values[index] for each in orderings if each.times and index in each.values]


def _chosen(orderings: list[_Ordering], wanted: str | None, count: int) -> _Ordering:
    """The `wanted` ordering; else the one that most others agree with, unless it is a clock that was reset."""
    by_name = _Ordering("name", {n: float(n) for n in range(count)})
    if wanted:
        if found := next((each for each in (*orderings, by_name) if each.name == wanted), None):
            return found
        raise InputError(f"The records have no {_BASES[wanted][1]} that tell their order. Choose another.", "order_by")
    if not any(each.times for each in orderings):
        return by_name
    # Stamps and names that were written by one clock share its reset, so that goes before their majority.
    trusted = [
        clock
        for at, clock in enumerate(orderings)
        if not any(
            other.shows_reset_of(clock) and not any(_confirms(third, clock) for third in orderings)
            for other in orderings[at + 1 :]
        )
    ]
    return max(trusted, key=lambda each: sum(map(each.agrees, orderings)))


def _confirms(other: _Ordering, clock: _Ordering) -> bool:
    """Whether it gives the same order without being the same clock."""
    return clock.agrees(other) and not (other.times and all(abs(own - its) < 120 for own, its in clock.steps(other)))


def _sorted_indices(orderings: list[_Ordering], count: int) -> list[int]:
    """Sorted by the first ordering, in a tie by the next. A record that lacks a clue follows the one before."""
    keys: list[list[float]] = [[] for _ in range(count)]
    for ordering in orderings:
        value = next(iter(ordering.values.values()), 0.0)
        for n, key in enumerate(keys):
            value = ordering.values.get(n, value)
            key.append(value)
    return sorted(range(count), key=keys.__getitem__)


def _disagreement(chosen: _Ordering, others: list[_Ordering], names: list[str]) -> Iterator[Remedy]:
    for other in others:
        indices = [n for n in _sorted_indices([chosen, other], len(names)) if n in other.values]
        first = next((b for a, b in pairwise(indices) if other.values[b] < other.values[a]), indices[0])
        cause = ", as after a clock's reset" if other.times and chosen.shows_reset_of(other) else ""
        theirs, own = _BASES[other.name][1], _BASES[chosen.name][1]
        text = (
            f"The {theirs} and the {own} disagree: the {theirs} go back at {names[first]}{cause}. "
            f"The records are in the order of the {own}, not of the {theirs} (--order-by {other.name})."
        )
        yield Remedy(text, f"Order by {_BASES[other.name][0]}", (("order_by", other.name),), blocks=False)


def _date_form_remedy(name: str, forms: dict[str, Times], decides: bool) -> Remedy:
    """Offers the other reading of ambiguous dates. Raises if the order depends on it."""
    (taken, times), (other, its), *_ = forms.items()
    one, another = next((a, b) for a, b in zip(times, its, strict=True) if a and b and a != b)
    choices = " or ".join(forms)
    text = f"The {_BASES[name][1]} may be {choices}: {one.day} {one:%B %Y} or {another.day} {another:%B %Y}."
    if decides and not all(_clock(name, times).agrees(_clock(name, each)) for each in forms.values()):
        raise AmbiguousInput(
            f"{text} The order depends on it.", "Set the date form (--date-form).", "date_form", tuple(forms)
        )
    text += f" They were read {taken}, and the order is the same either way (--date-form {other})."
    return Remedy(text, f"Read dates {other}", (("date_form", other),), blocks=False)
