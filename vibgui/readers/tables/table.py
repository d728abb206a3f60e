"""Reads a table from pieces of text, be they from a text file or from a worksheet."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain

import numpy as np

from vibgui.errors import InputError
from vibgui.readers import limits, text
from vibgui.readers.choices import TIME_UNITS
from vibgui.readers.metadata import facts, names
from vibgui.readers.model import Parsed, TablePreview
from vibgui.readers.tables import cells, columns, dialect, heading, layout
from vibgui.readers.tables.columns import Column
from vibgui.readers.tables.heading import Heading
from vibgui.readers.tables.rows import Rows
from vibgui.recording import ImportOptions
from vibgui.watch import UNWATCHED, Watch

PREVIEW_LINES = 40
_WIDEST = 2**17  # characters of a line that are looked at to find the layout
_LEAST_ROW = 64  # samples in a signal that is written along a line
_SURE_ROW = 1000


def read(pieces: Iterator[str], options: ImportOptions, watch: Watch, stated: tuple[facts.Fact, ...] = ()) -> Parsed:
    """`stated` are facts from outside the table."""
    head = _head(pieces)
    lines = _lines(head)
    style = dialect.detect(lines, options)
    if style.obstacle:
        raise style.obstacle
    watch.check()
    warnings: tuple[str, ...] = ()
    if along := _is_transposed(lines, style.separator):
        # Wide lines fill the head early. With more lines than cells in one, the channels are the columns after all.
        width, ahead = len(cells.split(max(lines, key=len), style.separator)), [head]
        count = head.count("\n")
        while count <= width <= 2 * limits.MAX_CHANNELS and (piece := next(pieces, None)):
            ahead.append(piece)
            count += piece.count("\n")
        along, pieces = count <= width, chain(ahead[1:], pieces)
    if along:
        found, titles = _along_lines(chain([head], pieces), style, watch)
    else:
        found, titles, warnings = _down_columns(head, lines, pieces, style, watch)
    parsed = columns.assemble(found, replace(titles, facts=titles.facts or stated), options, watch)
    return replace(parsed, warnings=warnings + parsed.warnings, doubts=style.doubts + parsed.doubts)


def read_each(
    tables: dict[str, Iterator[str]],
    kind: str,
    options: ImportOptions,
    watch: Watch,
    stated: tuple[facts.Fact, ...] = (),
) -> Parsed:
    """Several tables of one file, by their titles. One that cannot be read is left out, with a warning."""
    found: dict[str, Parsed] = {}
    refusals = []
    for title, pieces in tables.items():
        try:
            found[title] = read(pieces, options, watch, stated)
        except InputError as error:
            refusals.append((title, error))
    if not found:
        raise refusals[0][1]
    sources = tuple(
        replace(source, name=f"{title}/{source.name}" if len(found) > 1 else source.name, shaft_rpm=each.shaft_rpm)
        for title, each in found.items()
        for source in each.sources
    )
    skipped = (f"{kind} “{title}” was left out. {error}" for title, error in refusals)
    return Parsed(
        next(iter(found.values())).format,
        sources,
        sources[0].shaft_rpm,
        (*(warning for each in found.values() for warning in each.warnings), *skipped),
        tuple(doubt for each in found.values() for doubt in each.doubts),
        is_table=True,
    )


def preview(pieces: Iterator[str], options: ImportOptions, encoding: str | None) -> TablePreview:
    """What `read` would make of the first lines, as far as it gets."""
    lines = _lines(next(pieces, ""))
    style = dialect.detect(lines, options)
    time_column, time_unit = options.time_column, options.time_unit
    with suppress(InputError):
        if not _is_transposed(lines, style.separator):
            found, titles, _ = _down_columns("\n".join(lines), lines, iter(()), style, UNWATCHED)
            time = columns.find_time(found, options)
            time_column = time.number if time else 0
            if time:
                timing = columns.time_timing(time, titles, facts.stated_timing(titles.facts), options, UNWATCHED)
                time_unit = next((unit for unit, seconds in TIME_UNITS.items() if seconds == timing.unit_s), None)
    shown = tuple(line[:4000] for line in lines[:PREVIEW_LINES])
    rows = tuple(tuple(cells.split(line, style.separator)) for line in shown)
    return TablePreview(shown, rows, style.separator, style.decimal, encoding, time_column, time_unit)


def _head(pieces: Iterator[str]) -> str:
    head = ""
    while head.count("\n") < layout.HEAD_LINES and len(head) < 2 * text.PIECE and (piece := next(pieces, None)):
        head += piece
    if not head or head.isspace():
        raise InputError("The file holds only blank lines. Export the signal again.")
    return head


def _lines(head: str) -> list[str]:
    lines = head.split("\n", 2 * layout.HEAD_LINES)[: 2 * layout.HEAD_LINES]
    return [line[:_WIDEST] for line in (lines if lines[-1] else lines[:-1])]


def _down_columns(
    head: str, lines: list[str], pieces: Iterator[str], style: dialect.Dialect, watch: Watch
) -> tuple[list[Column], Heading, tuple[str, ...]]:
    plan = layout.find(lines, style.separator, style.decimal)
    watch.check()
    titles = heading.read(lines, plan)
    rows = Rows(plan, [line for line in lines[: plan.start] if any(map(str.isalpha, line))])
    for piece in chain([head.split("\n", plan.start)[-1]], pieces):
        watch.check()
        rows.add(piece)
    values, warnings = rows.finish(watch)
    for column, cell in plan.unread.items():
        warnings += (f"Column {column + 1} was left out: “{cell}” is not a number like 1{plan.decimal}5.",)
    found = [
        Column(column + 1, titles.names.get(column, ""), titles.units.get(column), samples, column in plan.clocks)
        for column, samples in zip(plan.columns, values, strict=True)
    ]
    return found, titles, warnings


def _is_transposed(lines: list[str], separator: str) -> bool:
    """Whether the signals run along the lines: there are far more cells in a line than lines."""
    filled = [line for line in lines if line.strip()]
    if not filled or len(filled) > 256:
        return False
    row = cells.split(max(filled, key=len), separator)
    numeric = sum(cell[-1:].isdigit() for cell in row)
    # Wide lines fill the head early, so their number says little unless they are too wide for channels.
    whole = sum(map(len, filled)) < text.PIECE - len(lines)
    return numeric >= _SURE_ROW or (whole and numeric >= max(_LEAST_ROW, 4 * len(filled)))


def _along_lines(pieces: Iterator[str], style: dialect.Dialect, watch: Watch) -> tuple[list[Column], Heading]:
    found: list[Column] = []
    other: list[str] = []
    for line in (line for piece in pieces for line in piece.split("\n")):
        first = cells.split(line[:_WIDEST], style.separator)
        if sum(cell[-1:].isdigit() for cell in first) < _LEAST_ROW:
            other += [line] * (len(other) < layout.HEAD_LINES)
            continue
        named = not first[0] or cells.number(first[0], style.decimal) is None
        name, unit = names.split_unit(first[0]) if named else ("", None)
        values = _line_values(line.rstrip(style.separator + " "), style, watch)[named:]
        found.append(Column(len(found) + 1, name or f"row{len(found) + 1}", unit, values))
        limits.check_channels(len(found))
    return found, Heading({}, {}, tuple(heading.statements(other, style.separator, style.decimal)))


def _line_values(line: str, style: dialect.Dialect, watch: Watch) -> np.ndarray:
    parts, start = [], 0
    while start < len(line):
        watch.check()
        stop = line.find(style.separator, start + _WIDEST)
        # A separator between quotes is a decimal comma.
        if stop > 0 and line.count('"', start, stop) % 2:
            stop = line.find(style.separator, stop + 1)
        stop = len(line) if stop < 0 else stop
        row = cells.split(line[start:stop], style.separator)
        parts.append(np.array([cells.number(cell, style.decimal) for cell in row], float))
        start = stop + 1
    return np.concatenate(parts)
