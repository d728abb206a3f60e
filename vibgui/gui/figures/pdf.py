"""A report as a PDF, or as pictures of its pages. Both are set in a process of their own.

In a thread, Qt's text layout can freeze the window for good: it waits for one of Qt's locks while it holds Python's,
and the window's thread takes the two the other way round whenever it drops a connection.
"""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from vibgui.analysis.bulk.parallel import in_processes
from vibgui.gui.figures import sheets
from vibgui.support.errors import InputError
from vibgui.support.progress import NO_PROGRESS, Progress

_Value = TypeVar("_Value")


def pdf_bytes(html: str, paper: str, progress: Progress = NO_PROGRESS) -> bytes:
    return _in_own_process(partial(sheets.as_pdf, paper), html, progress)


def page_pictures(html: str, paper: str, width: int, progress: Progress = NO_PROGRESS) -> list[bytes]:
    """Each page as a PNG of that many pixels across."""
    return _in_own_process(partial(sheets.as_pictures, paper, width), html, progress)


def _in_own_process(set_pages: Callable[[str, Progress], _Value], html: str, progress: Progress) -> _Value:
    ((_, value),) = in_processes(set_pages, [html], progress)
    if value is None:
        raise InputError("Setting the report's pages stopped abruptly.", remedy="Save it as HTML instead.")
    return value
