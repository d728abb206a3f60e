"""The report's dialog: its preview, keeping its choices, and writing the report."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget

from vibgui.export.reports.composing import report_html
from vibgui.export.reports.contents import Drawn, Illustrations, Report
from vibgui.export.reports.points import Reading
from vibgui.export.reports.traces import Traces
from vibgui.gui.dialogs.report import ReportDialog
from vibgui.gui.figures.findings import drawing_steps
from vibgui.gui.figures.pdf import page_pictures
from vibgui.gui.figures.reporting import write_report
from vibgui.gui.model import preferences
from vibgui.gui.model.entry import Entry
from vibgui.gui.model.offers import offers_of, reading_of
from vibgui.gui.model.report_traces import traces_reader
from vibgui.gui.model.session import Session
from vibgui.gui.model.worker import Job
from vibgui.gui.widgets.redrawing import Turns
from vibgui.support.progress import Progress
from vibgui.wording.units import Units, current_units

_PAUSE_MS = 250  # in typing
AskForPath = Callable[[str], Path | None]  # given the name to propose
Write = Callable[[Path, Callable[[Progress], None]], None]


class Illustrator(QObject):
    """Reads each reading's traces in the worker, and draws its figures between the window's events. Both only once."""

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self.turns = session, Turns(self)
        self._traces: dict[tuple[Reading, bool], Traces] = {}
        self._drawn: dict[tuple[Reading, bool, Units], Drawn] = {}

    def illustrate(self, report: Report, lane: str, then: Callable[[Illustrations], None]) -> None:
        appendix, network = report.choices.appendix, self._session.opener.network
        readers = {
            (each, appendix): traces_reader(each.origin, each.work, network, appendix)
            for each in report.illustrated
            if (each, appendix) not in self._traces and isinstance(each.origin, Entry)
        }

        def draw(traces: dict[tuple[Reading, bool], Traces]) -> None:
            self._traces |= traces
            self.turns.run(self._steps(report, then))

        self._session.jobs.queue(
            lane, Job(lambda progress: {key: read(progress) for key, read in readers.items()}, draw)
        )

    def _steps(self, report: Report, then: Callable[[Illustrations], None]) -> Iterator[None]:
        appendix, units = report.choices.appendix, current_units()
        for reading in (each for each in report.illustrated if (each, appendix, units) not in self._drawn):
            for drawn in drawing_steps(reading.work, self._traces[reading, appendix], appendix):
                if drawn is not None:
                    self._drawn[reading, appendix, units] = drawn
                yield
        then({each: self._drawn[each, appendix, units] for each in report.illustrated})


class Reports(QObject):
    def __init__(self, window: QWidget, session: Session, ask_for_path: AskForPath, write: Write) -> None:
        super().__init__(window)
        self._window, self._session, self._document = window, session, session.document
        self._ask_for_path, self._write = ask_for_path, write
        self._saving: list[Illustrator] = []

    @property
    def drawing(self) -> bool:
        """Whether the figures of a report that is to be saved are being drawn."""
        return any(each.turns.isActive() for each in self._saving)

    def open(self, of_machine: bool, empty_place: tuple[str, str] | None = None) -> None:
        """`empty_place` is the machine and point that the list shows in place of the current recording."""
        document = self._document
        current = reading_of(document, document.entry, document.work) if document.entry and not empty_place else None
        machine = empty_place[0] if empty_place else current.machine if current else ""
        offers = offers_of(document, machine)
        if not any(machine in ("", each.machine) for each in offers):
            self._session.told.emit(f"Nothing{f' of {machine}' if machine else ''} is analysed yet.")
            return
        current = current if current and current.standing.condition else None
        dialog = ReportDialog(self._window, document.report_choices, current, offers, of_machine)
        illustrator = Illustrator(self._session, self)
        dialog.units_picked.connect(self._session.choose_units)
        Previewer(dialog, self._session, illustrator)
        dialog.save_asked.connect(partial(self._save, dialog, illustrator))
        dialog.finished.connect(lambda: self._close(dialog, illustrator))
        dialog.open()

    def _close(self, dialog: ReportDialog, illustrator: Illustrator) -> None:
        """What was typed is kept, whether the report is saved or not."""
        if dialog.is_edited:
            choices, current = dialog.choices, dialog.current
            self._document.set_report_choices(choices)
            if current is not None and isinstance(current.origin, Entry):
                self._document.set_report_words(current.origin, current.work.channel, dialog.own_words)
            preferences.set_analyst(choices.author)
            preferences.set_paper(choices.paper)
        if illustrator not in self._saving:
            illustrator.deleteLater()
        dialog.deleteLater()

    def _save(self, dialog: ReportDialog, illustrator: Illustrator) -> None:
        report = dialog.report
        if not (path := self._ask_for_path(_file_stem(report))):
            return

        def write(drawn: Illustrations) -> None:
            self._write(path, partial(write_report, path, report, drawn))
            self._saving.remove(illustrator)
            illustrator.deleteLater()

        self._saving.append(illustrator)
        dialog.done(ReportDialog.DialogCode.Accepted)
        illustrator.illustrate(report, "export", write)


def _file_stem(report: Report) -> str:
    """With the date, so that the next report of that machine does not take its place."""
    is_file_name = any(each.recording == report.title for each in report.readings)
    dates = [each.measured.last for each in report.readings if each.measured and each.measured.stated]
    if is_file_name:
        return f"{Path(report.title).stem} report"
    return f"{report.title.replace(' · ', ', ')} {f'{max(dates):%Y-%m-%d} ' if dates else ''}report"


class Previewer(QObject):
    """Keeps the pages in step with the dialog."""

    def __init__(self, dialog: ReportDialog, session: Session, illustrator: Illustrator) -> None:
        super().__init__(dialog)
        self._dialog, self._jobs, self._illustrator = dialog, session.jobs, illustrator
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._draw)
        dialog.changed.connect(self._restart)
        dialog.finished.connect(self._stop)
        dialog.preview.show_pages([])
        self._restart()

    def _stop(self) -> None:
        self._pause.stop()
        self._illustrator.turns.stop()
        self._jobs.stop("preview")

    def _restart(self) -> None:
        self._stop()
        self._dialog.preview.place.setText("Drawing the pages…")
        self._pause.start()

    def _draw(self) -> None:
        preview, report = self._dialog.preview, self._dialog.report
        pixels = preview.page_pixels

        def set_pages(drawn: Illustrations) -> None:
            def work(progress: Progress) -> list[bytes]:
                return page_pictures(report_html(report, drawn), report.choices.paper, pixels, progress)

            self._dialog.show_missing(next((each.missing for each in drawn.values() if each.missing), ""))
            self._jobs.queue("preview", Job(work, preview.show_pages))

        if report.readings:
            self._illustrator.illustrate(report, "preview", set_pages)
        else:
            preview.show_pages([])
