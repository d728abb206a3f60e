"""A plot as SVG that every viewer draws alike.

Qt's output relies on strokes that do not scale, which many viewers lack, and its clips go stale; pyqtgraph's
exporter fails on it. So it is mended here.
"""

import re
from xml.etree import ElementTree

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtSvg import QSvgGenerator

_POINT = re.compile(r"(-?[\d.]+(?:e[-+]?\d+)?),(-?[\d.]+(?:e[-+]?\d+)?)")
ElementTree.register_namespace("", "http://www.w3.org/2000/svg")
ElementTree.register_namespace("xlink", "http://www.w3.org/1999/xlink")


def svg_bytes(plot: pg.PlotWidget) -> bytes:
    root = ElementTree.fromstring(_drawn_by_qt(plot))
    frame = plot.plotItem.vb.sceneBoundingRect()
    sides = dict(zip(("x", "y", "width", "height"), map(str, frame.getRect()), strict=True))
    for parent in list(root.iter()):
        for index, group in enumerate(list(parent)):
            if len(group) and (found := re.fullmatch(r"matrix\((.*)\)", group.get("transform", ""))):
                matrix = np.array(found[1].split(","), float).reshape(3, 2)
                # Whatever is stretched lies in the data's coordinates, or else in the colour bar's.
                if not np.allclose(np.hypot(*matrix[:2].T), 1):
                    _bake(group, matrix)
                    if frame.right() < matrix[2, 0] < plot.width():
                        continue
                    parent[index] = ElementTree.Element("g", {"clip-path": "url(#frame)"})
                    parent[index].append(group)
    ElementTree.SubElement(ElementTree.SubElement(root, "clipPath", id="frame"), "rect", sides)
    for element in root.iter():
        if family := element.get("font-family"):
            element.set("font-family", f"'{family}', sans-serif")
    root.set("version", "1.1")
    root.attrib.pop("baseProfile", None)
    return ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)


def _drawn_by_qt(plot: pg.PlotWidget) -> bytes:
    buffer, generator = QBuffer(), QSvgGenerator()
    generator.setOutputDevice(buffer)
    generator.setSize(plot.size())
    generator.setViewBox(plot.rect())
    generator.setResolution(plot.logicalDpiX())
    # Qt writes six digits, too few for dates or a close zoom, so curves are drawn from the left edge.
    left = plot.plotItem.vb.viewRange()[0][0]
    curves = [(item, *item.getData()) for item in plot.scene().items() if isinstance(item, pg.PlotCurveItem)]
    curves = [(item, x, y) for item, x, y in curves if x is not None]
    for item, x, y in curves:
        item.setData(x - left, y)
        item.setX(left)
    try:
        with QPainter(generator) as painter:
            painter.fillRect(plot.rect(), plot.backgroundBrush())
            plot.scene().render(painter, QRectF(plot.rect()), QRectF(plot.rect()), Qt.AspectRatioMode.IgnoreAspectRatio)
    finally:
        for item, x, y in curves:
            item.setData(x, y)
            item.setX(0)
    return bytes(buffer.data().data())


def _bake(group: ElementTree.Element, matrix: np.ndarray) -> None:
    """Move the group's transform onto its children; those with a pen get their points moved instead."""
    transform = group.attrib.pop("transform")

    def moved(point: re.Match) -> str:
        x, y = np.array([float(point[1]), float(point[2]), 1]) @ matrix
        return f"{x:.2f},{y:.2f}"

    for child in group:
        key = next((name for name in ("d", "points") if name in child.attrib), None)
        if key is None:
            child.set("transform", transform)
            child.set("stroke", "none")
        else:
            child.set(key, _POINT.sub(moved, child.attrib[key]))
        child.attrib.pop("vector-effect", None)
