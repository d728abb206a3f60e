"""Figures and reports for the command line, drawn without a window."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from vibgui.analysis.jobs.study import Study
from vibgui.export.report_choices import Logo
from vibgui.export.reports.contents import Report
from vibgui.export.reports.traces import Traces
from vibgui.gui.figures import reporting
from vibgui.gui.figures.findings import drawing_steps
from vibgui.gui.model import preferences
from vibgui.gui.model.garbage import collection_put_off
from vibgui.gui.model.report_traces import traces_or_reason
from vibgui.gui.startup import qt_application
from vibgui.gui.views.study import FIGURES
from vibgui.gui.widgets.logo import read_logo
from vibgui.gui.widgets.png import png_bytes
from vibgui.support.files import atomic_write
from vibgui.support.progress import NO_PROGRESS, Progress


def write_report(path: Path, report: Report, read_traces: Callable[[Progress], Traces]) -> None:
    """Of one recording or run."""
    qt_application(needs_screen=False)
    (reading,), choices = report.readings, report.choices
    traces = traces_or_reason(read_traces, NO_PROGRESS)
    with collection_put_off():
        *_, drawn = drawing_steps(reading.work, traces, choices.appendix)
    assert drawn is not None
    on_paper = replace(report, choices=replace(choices, paper=choices.paper or preferences.paper()))
    reporting.write_report(path, on_paper, {reading: drawn})


def logo_of(path: Path) -> Logo:
    qt_application(needs_screen=False)
    return read_logo(path)


@collection_put_off()
def write_study_figures(folder: Path, study: Study) -> None:
    qt_application(needs_screen=False)
    for name, make in FIGURES.items():
        figure = make()
        figure.show_study(study)
        image = reporting.render(figure, *((760, 380) if name == "sbi" else (1000, 480)))
        with atomic_write(folder / f"{name}.png") as handle:
            handle.write(png_bytes(image))
