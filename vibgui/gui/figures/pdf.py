"""The report's page set as an A4 PDF."""

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextTable,
)

from vibgui.export.reports.markup import FIGURE_WIDTH
from vibgui.gui.widgets import theme

_PAGE_WIDTH, _FOOTER = FIGURE_WIDTH + 12, 28


def pdf_bytes(html: str, name: str) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(f"Bearing diagnosis: {name}")
    writer.setCreator("vibgui")
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(18, 16, 18, 12), QPageLayout.Unit.Millimeter)
    scale = writer.width() / _PAGE_WIDTH
    height = writer.height() / scale - _FOOTER

    document = QTextDocument()
    document.setHtml(html.replace("margin: 24px auto", "margin: 0"))
    document.setPageSize(QSizeF(_PAGE_WIDTH, height))
    _keep_tables_whole(document)
    with QPainter(writer) as painter:
        painter.scale(scale, scale)
        font = painter.font()
        font.setPixelSize(10)
        for page in range(document.pageCount()):
            if page:
                writer.newPage()
            painter.save()
            painter.translate(0, -page * height)
            document.drawContents(painter, QRectF(0, page * height, _PAGE_WIDTH, height))
            painter.restore()
            painter.setFont(font)
            painter.setPen(theme.MUTED)
            footer = QRectF(0, height, _PAGE_WIDTH, _FOOTER)
            corner = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom
            painter.drawText(footer, corner, f"{name} · page {page + 1} of {document.pageCount()}")
    return bytes(buffer.data().data())


def _keep_tables_whole(document: QTextDocument) -> None:
    """Qt breaks pages inside rows. A table that would be cut goes to the next page, with its heading."""
    layout, height = document.documentLayout(), document.pageSize().height()
    for table in (frame for frame in document.rootFrame().childFrames() if isinstance(frame, QTextTable)):
        heading = document.findBlock(table.firstPosition() - 1)
        top, bottom = layout.blockBoundingRect(heading).top(), layout.frameBoundingRect(table).bottom()
        if top // height != bottom // height and bottom - top < height:
            style = heading.blockFormat()
            style.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
            QTextCursor(heading).setBlockFormat(style)
