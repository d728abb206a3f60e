"""Tables whose rows belong to several sensors in turn."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice, pairwise

from vibgui.readers import limits
from vibgui.readers.metadata.facts import Fact
from vibgui.readers.model import Parsed
from vibgui.readers.tables import table
from vibgui.recording import ImportOptions
from vibgui.watch import Watch

_LOOKED_AT = 200


def read(pieces: Iterator[str], options: ImportOptions, watch: Watch, stated: tuple[Fact, ...] = ()) -> Parsed:
    """As `table.read`, but each sensor's rows are a table of their own."""
    first = next(pieces, "")
    head = [line[:4000] for line in first.split("\n", _LOOKED_AT)[:-1]]
    pieces = chain([first], pieces)
    if not (found := _sensor_column(head)):
        return table.read(pieces, options, watch, stated)
    separator, top, column = found
    tables: dict[str, list[str]] = {}
    strays, size, title = 0, 0, head[top].split(separator)[column].strip()
    for line in islice((line for piece in pieces for line in piece.split("\n")), top + 1, None):
        if len(cells := line.split(separator)) <= column or cells[column].strip() == title:
            strays += bool(line.strip())
        else:
            tables.setdefault(cells[column].strip(' "'), head[: top + 1]).append(line)
            limits.check_channels(len(tables))
            limits.check_bytes(size := size + 8 * len(line))
    each = {name: partial(table.read, _pieces(rows), options, watch, stated) for name, rows in tables.items()}
    parsed = table.join(each, "Sensor")
    said = [parted_by(title), *[f"{strays} lines of no sensor were left out."] * bool(strays)]
    return replace(parsed, warnings=(*said, *parsed.warnings))


def take_turns(title: str, words: list[str]) -> bool:
    """Whether the first cells of a column say which sensor each row is of."""
    if len(words) < 8:
        return False
    changes = sum(one != other for one, other in pairwise(words)) / (len(words) - 1)
    named = re.search(r"(?i)device|sensor|node|channel|address|\bid\b|name", title)
    wordy = all(re.search(r"[^\W\deE]", word) and word.lower() not in ("nan", "inf", "true", "false") for word in words)
    return wordy and 2 <= len(set(words)) <= min(16, len(words) / 4) and changes > (0.2 if named else 0.95)


def parted_by(title: str) -> str:
    return f"The rows belong to several sensors, and were parted by the column “{title}”."


def _sensor_column(lines: list[str]) -> tuple[str, int, int] | None:
    """The separator, the line of names, and the column of the sensors' names."""
    if not (filled := [line for line in lines if line.strip()]):
        return None
    separator = max(",;\t", key=filled[-1].count)
    rows = [line.split(separator) for line in lines]
    width = len(filled[-1].split(separator))
    top, *body = [number for number, cells in enumerate(rows) if len(cells) == width]
    for column in range(width if 1 < width < 200 else 0):
        if take_turns(rows[top][column], [rows[number][column].strip() for number in body]):
            return separator, top, column
    return None


def _pieces(lines: list[str]) -> Iterator[str]:
    for block in limits.blocks(len(lines), 4096):
        yield "\n".join(lines[block]) + "\n"
