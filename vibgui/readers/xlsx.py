"""Excel workbooks. Each sheet is read as the table that it would be as text."""

import datetime
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import Any

from vibgui.errors import InputError
from vibgui.readers import heading, limits, table
from vibgui.readers.guarded import GuardedFile, open_zip
from vibgui.readers.model import Parsed, TablePreview
from vibgui.recording import ImportOptions
from vibgui.watch import UNWATCHED, Watch

_MAX_ROWS = 2**20  # Excel's own limit
_MAX_PART_BYTES = 2**25  # of a part that openpyxl parses in one go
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
    import openpyxl

    # It warns of styles and extensions that it drops. `catch_warnings` would not be safe in a thread.
    warnings.filterwarnings("ignore", module="openpyxl")
    with GuardedFile(path).opened(watch) as handle:
        with open_zip(handle) as archive:
            parts = {member.filename: member.file_size for member in archive.infolist()}
        if "xl/workbook.xml" not in parts:
            raise InputError("The file is an Office document but not an xlsx workbook. Save the table as xlsx or CSV.")
        streamed = ("xl/worksheets/sheet", "xl/sharedStrings", "xl/media/", "xl/charts/", "xl/calcChain")
        if any(size > _MAX_PART_BYTES and not name.startswith(streamed) for name, size in parts.items()):
            raise InputError("The workbook's formatting is too large to read. Save the table as CSV.")
        with closing(openpyxl.load_workbook(handle, read_only=True, data_only=True, keep_links=False)) as book:
            limits.check_channels(len(book.worksheets))
            lines = {sheet.title: _lines(sheet, watch) for sheet in book.worksheets}
            starts = {title: list(islice(rest, _NOTE_ROWS)) for title, rest in lines.items()}
            longest = max(map(len, starts.values()), default=0)
            if not longest:
                raise InputError("The workbook has no values. If it holds formulas, open it in Excel and save it.")
            tables = {t: _pieces(chain(start, lines[t])) for t, start in starts.items() if len(start) == longest}
            yield tables, [line for title, start in starts.items() if title not in tables for line in start]


def _lines(sheet: Any, watch: Watch) -> Iterator[str]:
    # Writers often state a wrong extent, which would cut the table short or pad it out.
    sheet.reset_dimensions()
    for count, row in enumerate(sheet.iter_rows(values_only=True)):
        watch.check()
        if count >= _MAX_ROWS:
            raise InputError(f"A sheet claims more than Excel's {_MAX_ROWS:,} rows. Save the table as CSV.")
        if line := "\t".join(map(_text, row)).rstrip("\t"):
            yield line


def _pieces(lines: Iterator[str]) -> Iterator[str]:
    while some := list(islice(lines, _PIECE_ROWS)):
        yield "\n".join(some) + "\n"


def _text(value: object) -> str:
    if isinstance(value, float):
        # In this form its point cannot be taken for a thousands mark.
        return f"{value:.16e}"
    if isinstance(value, datetime.timedelta):
        value = (datetime.datetime.min + value % datetime.timedelta(days=1)).time()
    return "" if value is None else " ".join(str(value).replace('"', "").split())
