"""Excel workbooks. Each sheet is read as the table that it would be as text."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from vibgui.errors import InputError
from vibgui.readers import heading, table, workbook
from vibgui.readers.model import Parsed, TablePreview
from vibgui.recording import ImportOptions
from vibgui.watch import UNWATCHED, Watch

_NOTE_ROWS = 64  # a shorter sheet beside a longer one holds notes
_PIECE_ROWS = 512


def recognises(head: bytes) -> bool:
    return head.startswith(b"PK\x03\x04") and any(
        part in head for part in (b"[Content_Types].xml", b"_rels/", b"docProps/", b"xl/")
    )


def parse(path: Path, options: ImportOptions, watch: Watch) -> Parsed:
    found: dict[str, Parsed] = {}
    refusals = []
    with _sheets(path, watch) as (tables, notes):
        stated = tuple(heading.statements(notes, "\t", "."))
        for title, pieces in tables.items():
            try:
                found[title] = table.read(pieces, replace(options, separator="\t"), watch, stated)
            except InputError as error:
                refusals.append((title, error))
    if not found:
        raise refusals[0][1]
    sources = tuple(
        replace(source, name=f"{title}/{source.name}" if len(found) > 1 else source.name, shaft_rpm=sheet.shaft_rpm)
        for title, sheet in found.items()
        for source in sheet.sources
    )
    skipped = (f"Sheet “{title}” was left out. {error}" for title, error in refusals)
    return Parsed(
        "Excel workbook",
        sources,
        sources[0].shaft_rpm,
        (*(text for sheet in found.values() for text in sheet.warnings), *skipped),
        tuple(text for sheet in found.values() for text in sheet.doubts),
        is_table=True,
    )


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
