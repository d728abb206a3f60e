"""Finds where a table's numbers start, and which columns hold them."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field

from vibgui.errors import InputError
from vibgui.readers import limits
from vibgui.readers.metadata import facts
from vibgui.readers.tables import cells

HEAD_LINES = 2000  # in which the numbers must start
_NEARLY = re.compile(r"[^\d]{0,4}\d+[.,]\d+[^\d.,]{0,8}")


@dataclass(frozen=True)
class Layout:
    """How to read the rows. Columns count from 0."""

    separator: str
    decimal: str
    columns: tuple[int, ...]  # of numbers or clock stamps
    width: int  # the cells in a usual row
    clocks: frozenset[int] = frozenset()
    start: int = 0  # the first line of numbers
    suffixes: dict[int, str] = field(default_factory=dict)  # a unit that follows each number of a column
    unread: dict[int, str] = field(default_factory=dict)  # a cell of each column that only nearly holds numbers


def _kind(cell: str, decimal: str) -> str:
    """n for a number, c for a clock stamp, m for a missing value, e for empty, t for text."""
    value = cells.number(cell, decimal)
    if value is None:
        return "t" if cells.clock(cell) is None else "c"
    return "n" if not math.isnan(value) else "m" if cell else "e"


def find(lines: list[str], separator: str, decimal: str) -> Layout:
    """The layout of a table that begins with `lines`."""
    rows = [[] if cells.is_comment(line) else cells.split(line, separator) for line in lines]
    # Quotes round nothing are how a missing value is written where there is one column.
    rows = [["NaN"] if line == '""' else row for line, row in zip(lines, rows, strict=True)]
    last = [row for row in rows if any(row)][-30:]
    suffixes = _suffixes(last)
    known: dict[int, str] = {}

    def kinds(index: int) -> str:
        if index not in known:
            known[index] = "".join(
                _kind(cell.removesuffix(suffixes.get(column, "")), decimal) for column, cell in enumerate(rows[index])
            )
        return known[index]

    filled = [index for index, row in enumerate(rows) if any(row)]
    numeric = [index for index in filled[:: len(filled) // 200 + 1] if "n" in kinds(index)]
    if not numeric:
        raise InputError(
            "The file is text, but no column of numbers was found in it. If it is a table, set its separator and "
            "decimal mark; otherwise export the signal as CSV or WAV.",
            "separator",
        )
    body = [kinds(index) for index in numeric[len(numeric) // 2 :]]
    width = max(Counter(map(len, body)).items(), key=lambda pair: pair[::-1])[0]
    limits.check_channels(width - 2)
    tallies = [Counter(row[column : column + 1] for row in body) for column in range(width)]
    core = [column for column, tally in enumerate(tallies) if 2 * (tally["n"] + tally["c"]) > len(body)]
    core = core or [max(range(width), key=lambda column: tallies[column]["n"])]

    def fits(index: int) -> bool:
        row = kinds(index)
        # A dash alone is a column's lack of a unit.
        if len(row) <= core[-1] or all(row[column] in "te" or rows[index][column] == "-" for column in core):
            return False
        if row[core[0]] == "t" and not re.fullmatch(r"[^:=]*\d[.,]\d+\W*", rows[index][core[0]]):
            return False
        if "t" in row[: core[0]] and facts.interpret(rows[index][core[0] - 1], 1e-3):
            return False
        return 2 * sum(row[column] == "t" for column in core) <= len(core)

    start = next((index for index in filled if fits(index)), numeric[0])
    # Missing values above a last line of text belong to the preamble.
    for index in (index for index in filled if index >= start):
        if "n" in kinds(index) or "c" in kinds(index):
            break
        if not fits(index):
            start = next((later for later in filled if later > index and fits(later)), start)
    # A few numbers above the column names, such as counts, belong to the preamble.
    early = [index for index in filled if index >= start][:6]
    for index in early:
        titles = all(kinds(index)[column : column + 1] == "t" for column in core)
        if titles and len(core) > 1 and index < numeric[-1]:
            start = next((later for later in filled if later > index and fits(later)), start)
    data = [index for index in filled if index >= start]
    if _numbers_the_columns([rows[index] for index in data[:20]], core, decimal):
        start = data.pop(0) + 1
    sample = [kinds(index).ljust(width, "e") for index in data[:40] + data[40 :: len(data) // 100 + 1]]
    width = max(width, *(len(row.rstrip("e")) for row in sample[:3]), 1) if sample and separator != " " else width
    sample = [row.ljust(width, "e") for row in sample]
    columns = tuple(column for column in range(width) if column in core or _sparse_numbers(sample, column))
    clocks = frozenset(column for column in core if tallies[column]["c"] > tallies[column]["n"])
    unread = {
        column: nearly[0]
        for column in range(width)
        if column not in columns
        and (nearly := [cell for row in last for cell in row[column : column + 1] if _NEARLY.fullmatch(cell)])
        and 2 * len(nearly) > len(last)
    }
    return Layout(separator, decimal, columns, width, clocks, start, suffixes, unread)


def _suffixes(rows: list[list[str]]) -> dict[int, str]:
    tally = Counter(
        (column, unit) for row in rows for column, cell in enumerate(row[:64]) if (unit := cells.suffix(cell))
    )
    return {column: unit for (column, unit), count in tally.items() if 2 * count > len(rows)}


def _numbers_the_columns(rows: list[list[str]], core: list[int], decimal: str) -> bool:
    """Whether the first row is 0, 1, 2 above columns of fractions, as a data frame without names is written."""
    if len(rows) < 4 or len(core) < 2 or min(map(len, rows)) <= core[-1]:
        return False
    labels = [rows[0][column] for column in core]
    indexed = not labels[0]
    labels = labels[indexed:]
    if labels not in ([str(first + offset) for offset in range(len(labels))] for first in (0, 1)):
        return False
    below = [cells.number(row[core[0]], decimal) or 0.0 for row in rows[1:]]
    fractions = any(decimal in row[core[-1]] for row in rows[1:])
    # Under a rising first column, 0 and 1 may well be a time and a sample.
    return below[0] == 0 if indexed else fractions and (below != sorted(below) or below[0] == 0)


def _sparse_numbers(sample: list[str], column: int) -> bool:
    """Whether a column that is mostly empty holds samples, rather than the values of settings named beside them."""
    tally = Counter(row[column] for row in sample)
    beside = [row[column - 1] for row in sample] if column else []
    labelled = "t" in beside and "e" in beside and "n" not in beside
    return tally["n"] + tally["m"] > max(1, tally["t"]) and not labelled
