"""Writes a workbook's cells as text, in the helper process: calamine cannot be stopped, and holds a sheet whole."""

import datetime
import io
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import IO, Any

from vibgui.errors import InputError
from vibgui.readers import limits, text
from vibgui.readers.formats.helper.process import Answer
from vibgui.readers.formats.helper.watchdog import Watchdog

_ERROR_CELL, _TEXT_CELL = b' t="e"', b' t="str"'


def read(request: dict, watchdog: Watchdog) -> Answer:
    """The pieces of text of all worksheets, and how many belong to each."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    with Path(request["file"]).open("rb") as handle:
        book = CalamineWorkbook.from_filelike(_with_errors_as_text(handle))
    titles = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    limits.check_channels(len(titles))
    found = {}
    for title in titles:
        try:
            found[title] = list(_pieces(book.get_sheet_by_name(title), request["most_rows"], watchdog))
        except CalamineError as error:
            if "Cell limit" not in str(error):
                raise
            raise InputError(
                f"The values of sheet “{title}” spread over too many cells. Delete any that lie far from the table, "
                "or save it as CSV."
            ) from error
    return {"pieces": {title: len(own) for title, own in found.items()}}, [p for own in found.values() for p in own]


def _with_errors_as_text(handle: IO[bytes]) -> IO[bytes]:
    """calamine gives #N/A as an empty cell, and a lone column would lose that sample without a word."""
    with zipfile.ZipFile(handle) as archive:
        names = archive.namelist()
        faulty = {name for name in names if name.startswith("xl/worksheets/") and _holds(archive, name, _ERROR_CELL)}
        if faulty:
            with zipfile.ZipFile(handle := io.BytesIO(), "w") as copy:
                for name in dict.fromkeys(names):
                    content = archive.read(name)
                    copy.writestr(name, content.replace(_ERROR_CELL, _TEXT_CELL) if name in faulty else content)
    handle.seek(0)
    return handle


def _holds(archive: zipfile.ZipFile, name: str, wanted: bytes) -> bool:
    with archive.open(name) as stream:
        seen = b""
        while block := stream.read(limits.BLOCK):
            if wanted in (seen := seen[-len(wanted) :] + block):
                return True
    return False


def _pieces(sheet: Any, most_rows: int | None, watchdog: Watchdog) -> Iterator[bytes]:
    if sheet.start is None:
        return
    # The rows come without the empty columns on their left.
    indent, lines, size = "\t" * sheet.start[1], [], 0
    filled = ((number, row) for number, row in enumerate(sheet.iter_rows()) if row.count("") < len(row))
    for number, row in islice(filled, most_rows):
        lines.append(indent + "\t".join([cell if cell == "" else _text(cell) for cell in row]).rstrip("\t") + "\n")
        if (size := size + len(lines[-1])) >= text.PIECE:
            watchdog.feed(number / (sheet.end[0] + 1))
            yield "".join(lines).encode()
            lines, size = [], 0
    if lines:
        yield "".join(lines).encode()


def _text(value: object) -> str:
    if isinstance(value, float):
        # With an exponent, its point cannot be taken for a thousands mark.
        return f"{value:.0f}" if value.is_integer() and abs(value) < 1e19 else f"{value:.16e}"
    if isinstance(value, datetime.timedelta):
        value = (datetime.datetime.min + value % datetime.timedelta(days=1)).time()
    elif type(value) is datetime.date:  # a stamp at midnight
        value = datetime.datetime.combine(value, datetime.time())
    return " ".join(str(value).replace('"', "").split())
