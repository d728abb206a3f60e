"""Tables whose rows belong to several sensors in turn."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from vibgui.readers import limits
from vibgui.readers.metadata import names
from vibgui.readers.tables import cells
from vibgui.readers.tables.layout import Layout
from vibgui.readers.tables.rows import Rows
from vibgui.watch import Watch

LOOKED_AT = 200
_MOST_SENSORS = 16
_MAY_NAME = re.compile(r"device|sensor|node|channel|address|\bid\b|name")
_NUMBERS_THEM = re.compile(r"(device|sensor|node|channel|address)( (id|no|nr|num|number|index))?|id")


@dataclass(frozen=True)
class Turns:
    """The column that says which sensor each row is of, from 0."""

    column: int
    title: str


def take_turns(title: str, words: list[str]) -> bool:
    """Whether the first cells of a column say which sensor each row is of."""
    count, title = len(set(words)), " ".join(names.words(title))
    if not 2 <= count <= min(_MOST_SENSORS, len(words) / 4):
        return False
    if all(word.isdecimal() for word in words):
        # A coarse signal has few values too, but does not go round them in order.
        return bool(_NUMBERS_THEM.fullmatch(title)) and words[count:] == words[:-count]
    changes = sum(one != other for one, other in pairwise(words)) / (len(words) - 1)
    wordy = all(re.search(r"[^\W\deE]", word) and word.lower() not in ("nan", "inf", "true", "false") for word in words)
    return wordy and changes > (0.2 if _MAY_NAME.search(title) else 0.95)


def parted_by(title: str) -> str:
    return f"The rows belong to several sensors, and were parted by the column “{title}”."


def find(lines: list[str], layout: Layout) -> Turns | None:
    """In a table that begins with `lines`."""
    if not 1 < layout.width < 200:
        return None
    heading, first = lines[: layout.start][-3:], lines[layout.start :][:LOOKED_AT]
    above = [cells.split(line, layout.separator) for line in heading]
    body = (cells.split(line, layout.separator) for line in first if line not in heading)
    rows = [row for row in body if len(row) > layout.columns[-1] and any(row)]
    for column in range(layout.width):
        titles = [row[column] for row in reversed(above) if column < len(row) and names.words(row[column])]
        words = [row[column] for row in rows if column < len(row) and row[column]]
        if layout.columns != (column,) and 2 * len(words) > len(rows):
            for title in titles or [str(column + 1)]:
                if take_turns(title, words):
                    return Turns(column, title)
    return None


def part(
    pieces: Iterator[str], layout: Layout, turns: Turns, heading: list[str], watch: Watch
) -> tuple[dict[str, Rows], tuple[str, ...]]:
    """The rows of each sensor, and warnings. Lines among `heading` are skipped where they recur."""
    layout = replace(layout, columns=tuple(column for column in layout.columns if column != turns.column))
    found: dict[str, Rows] = {}
    strays, skipped = 0, frozenset(heading)
    for piece in pieces:
        watch.check()
        lines: dict[str, list[str]] = defaultdict(list)
        for line in re.findall(r"[^\n]+\n?", piece):
            row = cells.split(bare := line.rstrip("\n"), layout.separator)
            if not any(row) or bare in skipped or cells.is_comment(bare):
                continue
            if name := "".join(row[turns.column : turns.column + 1]):
                lines[name].append(line)
            else:
                strays += 1
        for name, own in lines.items():
            found.setdefault(name, Rows(layout)).add("".join(own))
            limits.check_channels(len(found))
    return found, (parted_by(turns.title), *[f"{strays:,} line(s) of no sensor were left out."] * bool(strays))
