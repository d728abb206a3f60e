"""The rows of an xlsx workbook, as lines of tab-separated text.

openpyxl reads the structure and each row, but the streaming is done here: its own keeps an object for every row,
and collecting those freezes the window for over half a second on a long sheet.
"""

import datetime
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from vibgui.errors import InputError
from vibgui.readers import limits
from vibgui.readers.formats.guarded import GuardedFile, open_zip
from vibgui.watch import Watch

_MAX_PART_BYTES = 2**25  # of a part that openpyxl parses in one go
_STREAMED = ("xl/worksheets/", "xl/sharedStrings", "xl/media/", "xl/charts/", "xl/calcChain")
_TAG = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"


@contextmanager
def sheets(path: Path, watch: Watch) -> Iterator[dict[str, Iterator[str]]]:
    """The lines of each worksheet, by its title."""
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.styles.stylesheet import apply_stylesheet
    from openpyxl.worksheet._reader import WorkSheetParser
    from openpyxl.xml.constants import SHARED_STRINGS

    # It warns of styles and extensions that it drops. `catch_warnings` would not be safe in a thread.
    warnings.filterwarnings("ignore", module="openpyxl")
    with GuardedFile(path).opened(watch) as handle, open_zip(handle) as archive:
        parts = {member.filename: member.file_size for member in archive.infolist()}
        if "xl/workbook.xml" not in parts:
            raise InputError("The file is an Office document but not an xlsx workbook. Save the table as xlsx or CSV.")
        if any(size > _MAX_PART_BYTES and not name.startswith(_STREAMED) for name, size in parts.items()):
            raise InputError("The workbook's formatting is too large to read. Save the table as CSV.")
        if b"purl.oclc.org/ooxml/spreadsheetml" in archive.read("xl/workbook.xml")[:4096]:
            raise InputError("The workbook is Strict Open XML, which is not supported. Save it as plain xlsx or CSV.")
        reader = ExcelReader(handle, read_only=True, data_only=True, keep_links=False)
        reader.read_manifest()
        reader.read_workbook()
        apply_stylesheet(archive, book := reader.wb)
        listed = reader.package.find(SHARED_STRINGS)
        items = () if listed is None else _elements(archive, listed.PartName[1:], "sst", "si", watch)
        strings = [
            "".join(run.text or "" for run in (*item.iterfind(f"{_TAG}t"), *item.iterfind(f"{_TAG}r/{_TAG}t")))
            for item in items
        ]
        found = {}
        for sheet, link in reader.parser.find_sheets():
            if link.Type.endswith("/worksheet"):
                parser = WorkSheetParser(None, strings, True, book.epoch, book._date_formats, book._timedelta_formats)
                found[sheet.name] = _lines(_elements(archive, link.target, "sheetData", "row", watch), parser)
                limits.check_channels(len(found))
        yield found


def _elements(archive: ZipFile, part: str, outer: str, inner: str, watch: Watch) -> Iterator[Any]:
    """Each `inner` element within `outer`, forgotten as soon as the next is asked for."""
    from openpyxl.xml.functions import iterparse

    outer, inner, parent = _TAG + outer, _TAG + inner, None
    with archive.open(part) as stream:
        for event, element in iterparse(stream, ("start", "end")):
            watch.check()
            if element.tag == outer:
                parent = element
            elif element.tag == inner and event == "end" and parent is not None:
                yield element
                parent.clear()


def _lines(rows: Iterator[Any], parser: Any) -> Iterator[str]:
    for row in rows:
        values = {cell["column"]: cell["value"] for cell in parser.parse_row(row)[1] if cell["value"] is not None}
        parser.row_dimensions.clear()
        if values:
            yield "\t".join(_text(values.get(column, "")) for column in range(1, max(values) + 1))


def _text(value: object) -> str:
    if isinstance(value, float):
        # In this form its point cannot be taken for a thousands mark.
        return f"{value:.16e}"
    if isinstance(value, datetime.timedelta):
        value = (datetime.datetime.min + value % datetime.timedelta(days=1)).time()
    return " ".join(str(value).replace('"', "").split())
