"""Gathering a machine's points for one report, and drawing their figures."""

from collections.abc import Iterator

from vibgui.export.reports.machine import Reading
from vibgui.gui.figures.history_report import history_figures
from vibgui.gui.figures.reporting import Drawn, change_figures, pinned, spectrum_figure
from vibgui.gui.model.document import Document


def readings_of(document: Document) -> tuple[str, list[Reading]]:
    """The report's title, and all that was judged of the current machine, or without one, of the project."""
    asset, readings = document.parameters.machine, []
    for entry in document.entries:
        for channel, work in entry.works.items():
            its = work.parameters.machine
            if (condition := document.condition_of(entry, work)) and (
                asset is None or (its and its.name == asset.name)
            ):
                point = "History" if entry.run else entry.label_of(channel) or channel
                readings.append(Reading(point, entry.name, work, condition, document.is_outdated(entry, work)))
    return asset.name if asset else "Condition report", readings


def machine_figures(readings: list[Reading], counts: list[int]) -> Iterator[Drawn]:
    """Fills `counts` with the number of each reading's figures."""
    for reading in readings:
        counts.append(0)
        for figure in _figures(reading):
            counts[-1] += 1
            yield figure


def _figures(reading: Reading) -> Iterator[Drawn]:
    work = reading.work
    yield from pinned(work.pins)
    if work.result is not None:
        yield from change_figures(work.result.difference) if work.result.difference else ()
        yield spectrum_figure(work.result, work.result.selected_class, work.class_names)
    if work.history is not None:
        yield from history_figures(work.history)
