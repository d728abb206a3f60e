"""Where a report's pages end. Left to itself, Qt cuts through rows and leaves headings behind."""

from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtGui import QTextBlock, QTextDocument, QTextFormat, QTextTable

Span = tuple[float, float]  # a top and a bottom in the unbroken document
_SHORT_TABLE = 0.25  # of a page; up to this height a table stays whole


@dataclass(frozen=True)
class _PageStart:
    """A place at which a page may begin."""

    top: float
    forced: bool = False
    header: Span | None = None  # of the table that it lies in


def paginate(document: QTextDocument, height: float) -> list[list[Span]]:
    """For each page, the strips of the document that it shows. A table's header is repeated."""
    starts, end = list(_starts(document, height)), document.size().height() - document.documentMargin()
    pages: list[list[Span]] = []
    start = _PageStart(0.0)
    while True:
        header = [start.header] if start.header else []
        limit = start.top + height - sum(bottom - top for top, bottom in header)
        fitting = [each for each in starts if start.top < each.top <= limit]
        following = next((each for each in fitting if each.forced), None)
        if following is None and end <= limit:
            return [*pages, [*header, (start.top, end)]]
        following = following or (fitting[-1] if fitting else _PageStart(_last_line(document, start.top, limit)))
        pages.append([*header, (start.top, following.top)])
        start = following


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    block = document.firstBlock()
    while block.isValid():
        yield block
        block = block.next()


def _top(block: QTextBlock) -> float:
    return block.document().documentLayout().blockBoundingRect(block).top()


def _starts(document: QTextDocument, height: float) -> Iterator[_PageStart]:
    """Before each paragraph, table and row, but not straight after a heading, nor before a table's remarks."""
    tables = {each.firstPosition(): each for each in document.rootFrame().childFrames() if isinstance(each, QTextTable)}
    held, after_table = True, 0
    for block in _blocks(document):
        if (table := tables.get(block.position())) is not None:
            whole, *rows = _table_starts(table, height)
            yield from rows if held else (whole, *rows)
            held, after_table = False, table.lastPosition() + 1
        elif block.position() >= after_table and block.text():
            style = block.blockFormat()
            forced = QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore in style.pageBreakPolicy()
            is_footnote = block.previous().position() <= after_table and block.textList() is not None
            if forced or not (held or is_footnote):
                yield _PageStart(_top(block), forced)
            # The line under a chapter's title belongs to the title.
            held = style.headingLevel() > 0 or (held and block.previous().blockFormat().headingLevel() == 1)
            held = held and "\ufffc" not in block.text()


def _table_starts(table: QTextTable, height: float) -> list[_PageStart]:
    """Before the table, and before those of its rows at which it may be cut."""
    padding, heads = table.format().cellPadding(), table.format().headerRowCount()
    columns = range(table.columns())
    rows = [row for row in range(table.rows()) if all(table.cellAt(row, column).row() == row for column in columns)]
    tops = [_top(table.cellAt(row, 0).firstCursorPosition().block()) - padding for row in rows]
    if table.document().documentLayout().frameBoundingRect(table).height() <= _SHORT_TABLE * height:
        return [_PageStart(tops[0])]
    header = (tops[0], tops[heads]) if 0 < heads < len(tops) else None
    return [_PageStart(tops[0]), *(_PageStart(top, header=header) for top in tops[heads + 1 :])]


def _last_line(document: QTextDocument, top: float, limit: float) -> float:
    """What is taller than a page is cut between two lines."""
    layouts = ((_top(block), block.layout()) for block in _blocks(document))
    lines = (first + layout.lineAt(at).y() for first, layout in layouts for at in range(layout.lineCount()))
    return max((each for each in lines if top < each <= limit), default=limit)
