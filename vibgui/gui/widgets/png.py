"""A picture as the bytes of a PNG file."""

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage


def png_bytes(image: QImage) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())
