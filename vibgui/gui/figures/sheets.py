"""A report set on paper. This runs in a new process for every preview, so it imports little but Qt."""

import os
import re
from functools import cache

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetrics,
    QGuiApplication,
    QImage,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
    QTextDocument,
)

from vibgui.export.reports.measures import FIGURE_WIDTH, SCREEN_MARGIN
from vibgui.gui.figures.pagination import paginate
from vibgui.gui.widgets.png import png_bytes
from vibgui.support.progress import Progress

_WIDTH, _FOOTER = FIGURE_WIDTH + 12, 28
_SCALES = (1.0, 0.96, 0.92)  # a report is set smaller where that spares a page, which would be all but empty
_FINER = 3  # a picture is drawn this much larger and then shrunk, or the figures' thin lines would drop out
# Qt would end a line within "mm/s" or "2.4–3.4 kHz", unless a word joiner follows the stroke.
_BREAKS = re.compile(r"(?<=\u00a0)(?:mm|in|m|mV)/|(?<=\d)–(?=[\d.,]+\u00a0)")
# Qt also writes a line that only touches the strip. It is clipped away, but a search or a screen reader finds it.
_HAIR = 0.01
_MARGINS_MM = QMarginsF(18, 14, 18, 12)


@cache
def _application() -> object:
    """Fonts need one, and it must live on."""
    os.environ["QT_MAC_DISABLE_FOREGROUND_APPLICATION_TRANSFORM"] = "1"  # no second icon in the Dock
    return QGuiApplication.instance() or QGuiApplication(["vibgui"])


class _Sheets:
    """The report cut into pages. Lengths are in the pixels of its HTML."""

    def __init__(self, html: str, paper: str) -> None:
        _application()
        size = QPageSize(QPageSize.PageSizeId[paper])
        self.layout = QPageLayout(size, QPageLayout.Orientation.Portrait, _MARGINS_MM, QPageLayout.Unit.Millimeter)
        printed = self.layout.paintRect()
        self._height = printed.height() * _WIDTH / printed.width() - _FOOTER
        self._document = QTextDocument()
        self._document.setUseDesignMetrics(True)
        self._document.setHtml(_BREAKS.sub("\\g<0>\u2060", html.replace(SCREEN_MARGIN, "margin: 0", 1)))
        self._document.setTextWidth(_WIDTH)
        self.title = self._document.metaInformation(QTextDocument.MetaInformation.DocumentTitle)
        cuts = {scale: paginate(self._document, self._height / scale) for scale in _SCALES}
        self._scale, self.pages = min(cuts.items(), key=lambda each: len(each[1]))

    def paint(self, painter: QPainter, index: int) -> None:
        filled, inset = 0.0, (1 - self._scale) * _WIDTH / 2
        for top, bottom in self.pages[index]:
            painter.save()
            painter.translate(inset, 0)
            painter.scale(self._scale, self._scale)
            painter.translate(0, filled - top)
            self._document.drawContents(painter, QRectF(0, top + _HAIR, _WIDTH, bottom - top - 2 * _HAIR))
            painter.restore()
            filled += bottom - top
        font = QFont(self._document.firstBlock().charFormat().font().families())
        font.setPixelSize(10)
        painter.setFont(font)
        painter.setPen(QColor("#59626e"))
        footer, low = QRectF(inset + 4, self._height, _WIDTH - 2 * inset - 8, _FOOTER), Qt.AlignmentFlag.AlignBottom
        title = QFontMetrics(font).elidedText(self.title, Qt.TextElideMode.ElideRight, round(footer.width()) - 112)
        painter.drawText(footer, low | Qt.AlignmentFlag.AlignLeft, title)
        painter.drawText(footer, low | Qt.AlignmentFlag.AlignRight, f"Page {index + 1} of {len(self.pages)}")


def as_pdf(paper: str, html: str, progress: Progress) -> bytes:
    sheets, buffer = _Sheets(html, paper), QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(sheets.title)
    writer.setCreator("vibgui")
    writer.setPageLayout(sheets.layout)
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)  # JPEG would smear thin lines
        painter.scale(writer.width() / _WIDTH, writer.width() / _WIDTH)
        for index in range(len(sheets.pages)):
            progress.check()
            if index:
                writer.newPage()
            sheets.paint(painter, index)
    return bytes(buffer.data().data())


def as_pictures(paper: str, width: int, html: str, progress: Progress) -> list[bytes]:
    """Each page as a PNG of that many pixels across."""
    sheets, pictures = _Sheets(html, paper), []
    whole, printed = sheets.layout.fullRect(), sheets.layout.paintRect()
    per_mm = _FINER * width / whole.width()
    scale = per_mm * printed.width() / _WIDTH
    for index in range(len(sheets.pages)):
        progress.check()
        image = QImage(_FINER * width, round(whole.height() * per_mm), QImage.Format.Format_RGB32)
        image.fill(Qt.GlobalColor.white)
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.translate(printed.topLeft() * per_mm)
            painter.scale(scale, scale)
            sheets.paint(painter, index)
        pictures.append(png_bytes(image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)))
    return pictures
