"""Plots as PNG and SVG."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QPoint
from PySide6.QtGui import QImage, QStatusTipEvent
from PySide6.QtWidgets import QApplication, QGraphicsView, QMessageBox, QWidget

from vibgui.gui.plots.svg import svg_bytes
from vibgui.gui.widgets.asking import ask_to_save, question
from vibgui.gui.widgets.png import png_bytes
from vibgui.support.errors import InputError
from vibgui.support.files import atomic_write


def image_of(widget: QWidget, scale: float = 2) -> QImage:
    image = QImage(widget.size() * scale, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(scale)
    image.fill(widget.palette().base().color())
    plots: list[Any] = [each for each in (widget, *widget.findChildren(QGraphicsView)) if hasattr(each, "draw_for")]
    for plot in plots:
        plot.draw_for(scale)
    QWidget.render(widget, image, QPoint())  # a plot has a render of its own
    for plot in plots:
        plot.draw_for(None)
    return image


def save_picture(path: Path, plot: QGraphicsView) -> None:
    data = svg_bytes(plot) if path.suffix.lower() == ".svg" else png_bytes(image_of(plot))
    with atomic_write(path) as handle:
        handle.write(data)


def ask_and_save(plot: QGraphicsView) -> None:
    if path := ask_to_save(plot, "Save the plot", "plot", {".png": "PNG picture", ".svg": "SVG drawing"}):
        try:
            save_picture(path, plot)
        except InputError as error:
            question(plot, "Save the plot", str(error), QMessageBox.StandardButton.Ok)
        else:
            QApplication.sendEvent(plot, QStatusTipEvent(f"Saved {path.name}"))
