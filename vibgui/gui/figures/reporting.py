"""A report's figures as pictures, and the report as a file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QWidget

from vibgui.analysis.change.model import Difference
from vibgui.export.reports.composing import report_html
from vibgui.export.reports.contents import Illustrations, Report
from vibgui.export.reports.markup import Figure, FigureSlot
from vibgui.export.reports.measures import FIGURE_WIDTH
from vibgui.export.reports.traces import MOST_CHANGES
from vibgui.export.work import Pin
from vibgui.gui.figures.pdf import pdf_bytes
from vibgui.gui.plots import pictures
from vibgui.gui.plots.change import RisePlot, SensorsPlot, rise_legend
from vibgui.gui.plots.plot import Plot
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.layouts import holder, row
from vibgui.gui.widgets.png import png_bytes
from vibgui.support.files import atomic_write
from vibgui.support.progress import NO_PROGRESS, Progress
from vibgui.wording import changes


@dataclass(frozen=True)
class Drawing:
    """A figure while it is still a widget, which only the window's thread may touch."""

    caption: str
    widget: QWidget
    height: int
    part: FigureSlot = FigureSlot.EVIDENCE

    def figure(self) -> Figure:
        """The widget is used up."""
        return Figure(self.caption, png_bytes(render(self.widget, FIGURE_WIDTH, self.height)), self.part)


def render(widget: QWidget, width: int, height: int) -> QImage:
    """A picture of a widget that is never on screen, in the light scheme. The widget is used up."""
    widget.setPalette(theme.palette(dark=False))
    widget.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    widget.resize(width, height)
    widget.show()
    widget.grab()  # axes find their sizes while they are first painted
    for plot in [widget, *widget.findChildren(Plot)]:
        if isinstance(plot, Plot):
            plot.plotItem.layout.activate()
    image = pictures.image_of(widget)
    widget.close()
    widget.deleteLater()
    return image


def pinned(pins: Sequence[Pin]) -> Iterator[Figure]:
    for pin in pins:
        image = QImage()
        whole = image.loadFromData(pin.png.tobytes(), "PNG")
        yield Figure(pin.caption if whole else f"{pin.caption} (This picture is damaged.)", png_bytes(image))


def change_figures(found: Difference, shaft_hz: float | None) -> Iterator[Drawing]:
    for index, change in enumerate(found.changes[:MOST_CHANGES] or [found.nearest]):
        rise, parts = RisePlot(small=True), []
        rise.show_change(found, index, shaft_hz)
        if found.changes and len(found.channels) > 1:
            sensors = SensorsPlot()
            parts.append(sensors)
            sensors.show_sensors(found.channels, change.sensors, theme.class_colour(index))
        what = f"{changes.name(change)}, in colour" if found.changes else "No change"
        caption = f"{what}: the rise over the sound machine at {change.channel}. {rise_legend(found)}"
        yield Drawing(caption, holder(row((rise, 3), *((part, 1) for part in parts), spacing=0)), 190)


def write_report(path: Path, report: Report, drawn: Illustrations, progress: Progress = NO_PROGRESS) -> None:
    """As PDF or HTML, by the suffix. This may run in any thread."""
    progress.report("Writing the report")
    html, is_pdf = report_html(report, drawn), path.suffix.lower() == ".pdf"
    data = pdf_bytes(html, report.choices.paper, progress) if is_pdf else html.encode("utf-8", "replace")
    progress.check()
    with atomic_write(path) as handle:
        handle.write(data)
