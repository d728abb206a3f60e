"""Decides which column of a table is time, and which are channels."""

from dataclasses import dataclass, replace

import numpy as np

from vibgui.errors import InputError
from vibgui.readers.choices import TIME_UNITS
from vibgui.readers.metadata import facts, names, timebase
from vibgui.readers.metadata.timebase import Timing
from vibgui.readers.model import Parsed, Source, held
from vibgui.readers.tables import split_clock
from vibgui.readers.tables.heading import Heading
from vibgui.recording import ImportOptions
from vibgui.watch import Watch

SPECTRUM = "The file holds a spectrum (values against frequency), not a time waveform. Export the raw time signal."


@dataclass(frozen=True, eq=False)
class Column:
    number: int  # from 1
    name: str  # empty where the table gives none
    unit: str | None
    values: np.ndarray
    is_clock: bool = False
    of_clock: bool = False  # the hours, minutes or the like of a split one

    @property
    def named_time(self) -> bool:
        named = self.is_clock or names.is_time(self.name) or bool(names.seconds_in(self.unit))
        return named and not self.of_clock


def find_time(columns: list[Column], options: ImportOptions) -> Column | None:
    """The column that the options give, else the best that is named as time, else a first one that looks it."""
    if options.time_column == 0:
        return None
    if options.time_column is not None:
        for column in columns:
            if column.number == options.time_column and timebase.rises(column.values):
                return column
        raise InputError(
            f"Column {options.time_column} holds no rising times. Choose another time column, or 0 for none.",
            "time_column",
        )
    named = [column for column in columns if column.named_time and timebase.rises(column.values)]
    if named:
        # Of a wall clock and an elapsed time, the finer one; of equals, one that states its unit.
        return max(named, key=lambda column: (_fineness(column), bool(column.unit or names.time_unit_in(column.name))))
    leading = [column for column in columns[:2] if not timebase.counts(column.values)][:1]
    for column in leading if len(columns) > 1 else ():
        if column is not columns[-1] and not names.is_auxiliary(column.name) and timebase.is_axis(column.values):
            return column
    return None


def _own_times(columns: list[Column]) -> dict[Column, Column]:
    """In a table of time, a, time, b, each channel goes by the time column before it. Empty for other tables."""
    axes: dict[Column, Column] = {}
    axis = None
    for column in columns:
        if column.named_time and timebase.rises(column.values):
            axis = column
        elif axis:
            axes[column] = axis
    return axes if len(set(axes.values())) > 1 else {}


def _fineness(column: Column) -> float:
    return round(float(np.mean(np.diff(column.values[: timebase.PEEK]) > 0)), 1)


def time_timing(time: Column, heading: Heading, stated: Timing, options: ImportOptions, watch: Watch) -> Timing:
    if options.time_unit and not names.seconds_in(options.time_unit):
        raise InputError(f"The time unit is one of {', '.join(TIME_UNITS)}, not “{options.time_unit}”.", "time_unit")
    units = (options.time_unit, time.unit, names.time_unit_in(time.name), heading.axis_unit)
    unit = "s" if time.is_clock else next(filter(names.seconds_in, units), None)
    label = f"Column {time.number}" + (f" ({time.name})" if time.name else "")
    return timebase.axis_timing(time.values, label, unit, time.named_time or bool(options.time_column), stated, watch)


def assemble(columns: list[Column], heading: Heading, options: ImportOptions, watch: Watch) -> Parsed:
    """The channels of a table."""
    columns = [column for column in columns if not np.isnan(column.values).all()]
    if not options.time_column and _is_spectrum(columns, heading):
        raise InputError(SPECTRUM)
    columns = _with_whole_clock(columns) if options.time_column is None else columns
    columns, totals = _without_totals(columns, options)
    time = find_time(columns, options)
    others = [column for column in columns if column is not time and not column.is_clock]
    settings = {column.number: fact for column in others if (fact := _setting(column))}
    stated = [*heading.facts, *settings.values()]
    timing = facts.stated_timing(stated)
    axes = _own_times(columns) if options.time_column is None else {}
    timings = {axis: time_timing(axis, heading, timing, options, watch) for axis in {time, *axes.values()} if axis}
    if options.time_column != 0:
        others = [column for column in others if not _is_axis(column, columns, time)] or ([] if time else others)
    others = [column for column in others if column.number not in settings or settings[column.number].kind == "rpm"]
    if not others:
        raise InputError(
            "The table has times but no column of samples. Check the separator, or set the time column to none (0).",
            "time_column",
        )
    ends = [column.values.size - int(np.isfinite(column.values)[::-1].argmax()) for column in others]
    used = [timings[axis] if (axis := axes.get(column, time)) else timing for column in others]
    sources = []
    for column, end, own in zip(others, ends, used, strict=True):
        watch.check()
        name, unit, values = column.name or f"col{column.number}", column.unit or heading.signal_unit, column.values
        notes = own.warnings
        if end < 0.99 * max(ends) - 3:
            values, notes = values[:end], (*notes, f"{name} ends after {end:,} of the table's {values.size:,} rows.")
        aside = _is_auxiliary(column)
        sources.append(Source(name, values.size, held(values), own.rate_hz, unit, notes, aside, gaps=own.gaps))
    doubts = tuple(dict.fromkeys(doubt for own in used for doubt in own.doubts))
    if not time and not timing.rate_hz and sources[0].auxiliary and not others[0].name and options.time_column is None:
        doubts += ("The first columns look like a clock or counters, not like vibration. Enter the sample rate.",)
    rpm, inferred = facts.stated_speed(stated)
    doubts = () if options.sample_rate_hz else doubts
    order = _rounds(others, time) if time else _disorder(columns) * (options.time_column is None)
    return Parsed("Text", tuple(sources), rpm, inferred + totals + order, doubts, is_table=True)


def _with_whole_clock(columns: list[Column]) -> list[Column]:
    """The parts of a split clock keep their places, and their sum is one more column."""
    units_s = [
        1.0 if each.is_clock else names.seconds_in(each.unit or names.time_unit_in(each.name) or each.name)
        for each in columns
    ]
    if not (found := split_clock.find(units_s, [column.values for column in columns])):
        return columns
    places, seconds = found
    marked = [replace(column, of_clock=place in places) for place, column in enumerate(columns)]
    return [*marked, Column(columns[places[0]].number, "clock", None, seconds, is_clock=True)]


def _without_totals(columns: list[Column], options: ImportOptions) -> tuple[list[Column], tuple[str, ...]]:
    """Where every sample has a time, a few last rows without one hold sums or means."""
    if not (time := find_time(columns, options)) or _own_times(columns):
        return columns, ()
    timed = np.isfinite(time.values)
    untimed = int(timed[::-1].argmax())
    if not 0 < untimed <= 8 or not timed[:-untimed].all() or any(each.values.size != timed.size for each in columns):
        return columns, ()
    said = f"Left out the last {untimed} row(s), which have no time."
    return [replace(column, values=column.values[:-untimed]) for column in columns], (said,)


def _disorder(columns: list[Column]) -> tuple[str, ...]:
    """A warning if a column would be the time once the rows were sorted."""
    for column in columns:
        if column.named_time and timebase.rises_evenly(ordered := np.sort(column.values)) and ordered[0] < ordered[-1]:
            steps = np.diff(ordered[: timebase.PEEK])
            if column.is_clock or np.allclose(steps, np.median(steps), rtol=0.1, atol=0):
                how = "run backwards" if timebase.rises(-column.values) else "are out of order"
                return (f"The times in column {column.number} {how}. The rows were kept so; sort them by time.",)
    return ()


def _rounds(columns: list[Column], time: Column) -> tuple[str, ...]:
    """A warning if a column goes round a few whole numbers while the time stands still."""
    if np.mean(np.diff(time.values[:64]) == 0) < 0.4:
        return ()
    for column in columns:
        start = column.values[:64]
        count = np.unique(start).size
        if 2 <= count <= start.size / 4 and not (start % 1).any() and np.array_equal(start[count:], start[:-count]):
            return (
                f"Column {column.number} goes round {count} values under each time stamp. If it numbers sensors, "
                "their rows were merged: name it “sensor” to have them parted.",
            )
    return ()


def _is_spectrum(columns: list[Column], heading: Heading) -> bool:
    if any(column.named_time and timebase.rises(column.values) for column in columns):
        return False
    return bool(names.hertz_in(heading.axis_unit)) or any(
        names.is_frequency(column.name, column.unit) and timebase.rises(column.values) for column in columns[:2]
    )


def _is_axis(column: Column, columns: list[Column], time: Column | None) -> bool:
    """Row numbers, or the time over again."""
    if column.of_clock:
        return False
    if column.named_time and timebase.rises(column.values):
        return True
    if time and np.array_equal(column.values[: timebase.PEEK], time.values[: timebase.PEEK]):
        return True
    return (column is columns[0] or names.is_auxiliary(column.name)) and timebase.counts(column.values)


def _setting(column: Column) -> facts.Fact | None:
    """A column such as `fs` that repeats one value, or a speed that hardly changes."""
    if not facts.interpret(column.name, 1e-3, column.unit):
        return None
    some = column.values[:: column.values.size // 4096 + 1]
    if not (some := some[np.isfinite(some)]).size:
        return None
    fact = facts.interpret(column.name, float(np.median(some)), column.unit)
    return fact if fact and np.ptp(some) <= (0.05 * abs(some[0]) if fact.kind == "rpm" else 0) else None


def _is_auxiliary(column: Column) -> bool:
    """Named as something else, or never swinging to and fro as vibration does."""
    size = column.values.size
    steps = np.diff(column.values[max(0, size // 2 - 2**15) : size // 2 + 2**15])
    up, down = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    return column.of_clock or names.is_auxiliary(column.name) or bool(min(up, down) <= 0.02 * max(up, down))
