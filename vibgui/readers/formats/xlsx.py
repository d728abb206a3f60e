"""Excel workbooks. Each sheet is read as the table that it would be as text."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from vibgui.errors import InputError
from vibgui.readers.formats import workbook
from vibgui.readers.model import Parsed, TablePreview
from vibgui.readers.tables import heading, table
from vibgui.recording import ImportOptions
from vibgui.watch import UNWATCHED, Watch

_NOTE_ROWS = 64  # a shorter sheet beside a longer one holds notes
_PIECE_ROWS = 512
_MEMBER = re.compile(rb"PK\x03\x04.{26}(\[Content_Types\]\.xml|_rels/|docProps/|xl/)", re.DOTALL)


def recognises(head: bytes) -> bool:
    """By the names of its first members. An NPZ's samples may hold any bytes, so its own first name rules it out."""
    first = head[30 : 30 + int.from_bytes(head[26:28], "little")]
    return head.startswith(b"PK\x03\x04") and not first.endswith(b".npy") and bool(_MEMBER.search(head))


def parse(path: Path, options: ImportOptions, watch: Watch) -> Parsed:
    with _sheets(path, watch) as (tables, notes):
        stated = tuple(heading.statements(notes, "\t", "."))
        parsed = table.read_each(tables, "Sheet", replace(options, separator="\t"), watch, stated)
    return replace(parsed, format="Excel workbook")


def preview(path: Path, options: ImportOptions) -> TablePreview:
    with _sheets(path, UNWATCHED) as (tables, _):
        return table.preview(next(iter(tables.values())), replace(options, separator="\t"), None)


@contextmanager
def _sheets(path: Path, watch: Watch) -> Iterator[tuple[dict[str, Iterator[str]], list[str]]]:
    """The text of each sheet that may be a table, and the lines of the others."""
    with workbook.sheets(path, watch) as lines:
        starts = {title: list(islice(rest, _NOTE_ROWS)) for title, rest in lines.items()}
        longest = max(map(len, starts.values()), default=0)
        if not longest:
            raise InputError("The workbook has no values. If it holds formulas, open it in Excel and save it.")
        tables = {
            title: _pieces(chain(start, lines[title])) for title, start in starts.items() if len(start) == longest
        }
        yield tables, [line for title, start in starts.items() if title not in tables for line in start]


def _pieces(lines: Iterator[str]) -> Iterator[str]:
    while some := list(islice(lines, _PIECE_ROWS)):
        yield "\n".join(some) + "\n"
