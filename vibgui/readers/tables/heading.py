"""Reads the names, units and settings that stand above or beside a table's numbers."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise

from vibgui.readers.metadata import names
from vibgui.readers.metadata.facts import Fact, are_certain, interpret, noted
from vibgui.readers.tables import cells
from vibgui.readers.tables.layout import Layout

# A label, a number and perhaps a unit. Cells are joined by tabs before this is applied.
_STATEMENT = re.compile(
    r"(?<![^\W\d])(?P<label>[^\W\d](?:[^\d=:,;|\t]|(?<=[(\[])1|(?<=[^\W\d])\d(?=\W*[=:\t])){0,80}+)[\s=:,;|]*+"
    r"(?P<value>\d{1,3}(?:[ '’\xa0\u202f]\d{3})+(?!\d)|[\d.,]*\d(?:[eE][-+]?\d+)?)(?![\d:/-])"
    r"(?:[ \t,;|]*[(\[]?(?P<unit>(?:1/|[^\W\d])[\w/]*+|%)(?![ \t]*[=:]))?"
)
_DIGIT = re.compile(r"\d")
_UNIT_LABEL = re.compile(
    r"(y|v|vert|vertical|signal|engineering|data|channel)?(axis)?(units?|einheit|unite|unidad|单位)(label)?"
)
_X_UNIT_LABEL = re.compile(r"(x|h|horz|horizontal|time)(axis)?units?")
_NAME_LABEL = re.compile(
    r"(channel|signal|column|trace)?names?|(channel|column)titles?|channels?|signal|legend|kanal(name)?"
)


@dataclass(frozen=True)
class Heading:
    """Names and units by column, where the table gives them."""

    names: dict[int, str]
    units: dict[int, str]
    facts: tuple[Fact, ...]
    signal_unit: str | None = None  # stated once for all channels
    axis_unit: str | None = None


def read(lines: list[str], layout: Layout) -> Heading:
    """The heading of a table that begins with `lines`."""
    above = [re.sub(r"^\s*(#+|%+|//)\s*", "", line) for line in lines[: layout.start] if re.search(r"\w", line)]
    found = statements(above, layout.separator, layout.decimal)
    titles, units = _titles(above, layout)
    settings = [_cells_of(line, layout.separator) for line in above]
    side: list[list[str]] = []
    if len(layout.columns) < layout.width:
        for index, line in enumerate(lines[layout.start : layout.start + 40]):
            row = cells.split(line, layout.separator)
            beside = ["" if column in layout.columns else cell for column, cell in enumerate(row)]
            found += statements(["\t".join(beside)], "\t", layout.decimal)
            side.append(beside)
            if not index:
                found += _stacked(titles, beside, layout.decimal)
    labels, column_units = {}, {}
    for column in layout.columns:
        name, unit = names.split_unit(titles[column]) if column < len(titles) else ("", None)
        if name:
            labels[column] = name
        if (
            unit := (units[column].strip("[]()- ") if column < len(units) else "")
            or unit
            or layout.suffixes.get(column)
        ):
            column_units[column] = names.usual_case(unit)
    if not labels and len(layout.columns) <= 2 and (source := _setting(side, re.compile("source"))):
        labels[layout.columns[-1]] = source
    stated_units = _setting(settings + side, _UNIT_LABEL), _setting(settings + side, _X_UNIT_LABEL)
    return Heading(labels, column_units, tuple(found), *stated_units)


def statements(lines: list[str], separator: str, decimal: str) -> list[Fact]:
    """The facts in lines such as `Sample rate: 25.6 kHz`, and in a row of labels above a row of values."""
    rows = [_cells_of(line[:2000], separator) for line in lines]
    found = []
    for row in rows:
        line, start = "\t".join(row), 0
        while _DIGIT.search(line, start) and (match := _STATEMENT.search(line, start)):
            # A word that is no unit belongs to the next label.
            start = match.end(0 if names.is_unit(match["unit"] or "") else "value")
            label = match["label"].strip()
            # Settings may be given per channel.
            more = [cell for cell in row[2:] if label == row[0] and separator != " " and cells.number(cell, decimal)]
            for value in (match["value"], *more):
                if fact := _sentence(label, _value(value, decimal), match["unit"]):
                    found.append(fact)
    for upper, lower in pairwise(rows):
        if len(upper) > 1 and not any(cell and cells.number(cell, decimal) is not None for cell in upper):
            found += _stacked(upper, lower, decimal)
    return found


def _sentence(label: str, value: float, unit: str | None) -> Fact | None:
    """A title may run up to a short label, as in `Pump test dt = 0.001`."""
    last = label.split()[-1]
    short = interpret(last, value, unit) if last == "dt" else None
    return interpret(label, value, unit) or short or noted(label, value, unit)


def _cells_of(line: str, separator: str) -> list[str]:
    grouped = separator == "," and re.search(r"[:=] ?\d{1,3},\d{3}(?!\d)", line)
    return [" ".join(line.replace('"', " ").split())] if separator == " " or grouped else cells.split(line, separator)


def _value(text: str, decimal: str) -> float:
    value = cells.number(text, decimal)
    value = cells.number(text, "," if decimal == "." else ".") if value is None else value
    return math.nan if value is None else value


def _stacked(labels: list[str], values: list[str], decimal: str) -> list[Fact]:
    pairs = zip(labels, values, strict=False)
    return [fact for label, value in pairs if (fact := noted(label, _value(value, decimal)))]


def _setting(rows: list[list[str]], label: re.Pattern) -> str | None:
    """The text after a label, in the same cell or the next."""
    for row in rows:
        parts = [part.strip() for cell in row for part in re.split("[:=]", cell) if part.strip()]
        for key, value in pairwise(parts):
            if label.fullmatch("".join(names.words(key))) and len(value) < 20 and len(set(parts[1:])) <= 2:
                return value[1:-1] if value[0] + value[-1] in ("()", "[]") else value
    return None


def _titles(above: list[str], layout: Layout) -> tuple[list[str], list[str]]:
    """The row of names and the row of units, each empty where there is none."""
    titles: list[str] = []
    units: list[str] = []
    for line in reversed(above[-30:]):
        row = _header_cells(line, layout)
        own = [row[column] for column in layout.columns if column < len(row)]
        label = "".join(names.words(row[0])) if row else ""
        if 2 * sum(map(bool, own)) < len(layout.columns) or len(own) < min(2, len(layout.columns)):
            continue
        # A label in front of a full row pushes its cells one column to the right.
        pushed = 0 in layout.columns and sum(map(bool, row)) == len(layout.columns) + 1
        if _UNIT_LABEL.fullmatch(label) and len(row) > 1:
            units = [cell.rpartition(":")[2] for cell in (row[1:] if pushed else ["", *row[1:]])]
        elif _NAME_LABEL.fullmatch(label) and len(own) > 1 and not _is_setting(row, layout):
            titles = titles if titles and names.is_time(titles[0]) else row[pushed:]
        elif titles or re.search(r"[=:]\s*\S|:$", row[0]) or _is_setting(row, layout):
            continue
        elif not units and _are_units(own):
            units = row
        elif len(own) == 1 or (any(own[1:]) and not any(cells.clock(cell) for cell in own)):
            titles = row
    return titles, units


def _is_setting(row: list[str], layout: Layout) -> bool:
    """A label and its value, as opposed to names, which are numbers only where they count the channels."""
    values = [cell for cell in row[1:] if cell]
    numbers = [value for cell in values if (value := cells.number(cell, layout.decimal)) is not None]
    firsts = (0, 1, 2) if row[0] == "1" else (0, 1)
    counted = any(numbers == [first + step for step in range(len(numbers))] for first in firsts)
    if len(row) == 1:
        return (
            are_certain(statements(row, layout.separator, layout.decimal))
            or cells.number(row[0], layout.decimal) is not None
        )
    return bool(values) and len(numbers) == len(values) and not counted


def _are_units(own: list[str]) -> bool:
    """Lone letters such as a, n and v are more often names; they count beside a clearer unit."""
    filled = [cell for cell in own if cell]
    if all(re.fullmatch(r"\[.*\]|\(.*\)", cell) for cell in filled):
        return True
    # Different units of time side by side name the parts of a clock, unless all else is a clear unit too.
    spans = [names.seconds_in(cell) or 0.0 for cell in filled]
    others = [cell for cell, span in zip(filled, spans, strict=True) if not span]
    if any(0 < min(pair) < max(pair) for pair in pairwise(spans)) and not (others and _are_units(others)):
        return False
    known = [cell for cell in filled if names.is_unit(cell)]
    clear = [cell for cell in known if cell.lower() not in ("a", "n", "m", "h", "count", "rpm", "ms", "seconds", "us")]
    if filled and names.is_time(filled[0]) and not names.seconds_in(filled[0]):
        return False
    return bool(clear) and (2 * len(known) > len(filled) or names.fold(filled[0]) in ("s", "sequence"))


def _header_cells(line: str, layout: Layout) -> list[str]:
    row = cells.split(line, layout.separator)
    if layout.separator != " ":
        # R leaves out the cell above its row names.
        return ["", *row] if len(row) == layout.width - 1 > 0 and line[0] == '"' and layout.width > 2 else row
    if layout.width == 1:
        return [line.strip().strip('"')]
    # Names may hold spaces themselves: try wide gaps, then units joined to the word before them, then commas.
    choices = (row, re.split(r"\s{2,}|\t", line.strip()), re.findall(r"\S+(?:\s+[(\[][^)\]]*[)\]])?", line))
    for choice in (*choices[1:], row, cells.split(line, ",")):
        if len(choice) == layout.width:
            return [cell.strip('",') for cell in choice]
    return row if len(row) == layout.width else []
