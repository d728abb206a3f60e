"""The main window, which wires the parts together."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QByteArray, QEvent, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QStatusTipEvent
from PySide6.QtWidgets import QComboBox, QDockWidget, QLineEdit, QMainWindow, QStackedWidget, QWidget

from vibgui.dsp.simulation import Simulation
from vibgui.export.project import SUFFIX
from vibgui.export.work import Pin
from vibgui.gui.actions.arranging import Arranging
from vibgui.gui.actions.exporting import Exports
from vibgui.gui.actions.listening import Listening
from vibgui.gui.actions.menus import Command, Menus
from vibgui.gui.actions.mixing import analyse_ticked
from vibgui.gui.actions.recovery import Recovery
from vibgui.gui.actions.saving import ProjectFiles
from vibgui.gui.dialogs.conclusion import ConclusionDialog
from vibgui.gui.dialogs.crash import CrashReporter
from vibgui.gui.dialogs.run_question import RunQuestion
from vibgui.gui.dialogs.settings import ask_for_settings
from vibgui.gui.dialogs.table_import import ImportQueue
from vibgui.gui.model import preferences
from vibgui.gui.model.document import Document
from vibgui.gui.model.garbage import collect_in_this_thread
from vibgui.gui.model.player import Player
from vibgui.gui.model.session import Session
from vibgui.gui.model.worker import Jobs
from vibgui.gui.panels.banner import Banner, MessageBar
from vibgui.gui.panels.convergence import ConvergencePanel
from vibgui.gui.panels.parameters import ParameterPanel
from vibgui.gui.panels.status import StatusBar
from vibgui.gui.plots.plot import Plot
from vibgui.gui.views.tabs import Tabs
from vibgui.gui.views.welcome import Welcome
from vibgui.gui.widgets import asking, notifying, theme
from vibgui.gui.widgets.controls import Text
from vibgui.gui.widgets.layouts import column, holder
from vibgui.gui.widgets.redrawing import Soon
from vibgui.inputs.recording import ImportOptions
from vibgui.wording.recording import method_text
from vibgui.wording.units import use_units

_SIZE = (1366, 730)


class MainWindow(QMainWindow):
    def __init__(self, remember: bool = True) -> None:
        """`remember` restores the last layout, and stores this one on closing."""
        super().__init__()
        collect_in_this_thread(self)
        self.setAcceptDrops(True)
        self._remember, self._simulation = remember, Simulation()
        self.scheme = preferences.scheme()
        theme.apply_scheme(self.scheme)
        use_units(preferences.units())
        self.document, self.jobs = Document(self), Jobs(self)
        self.session = Session(self.document, self.jobs, self)
        self.player = Player(self.jobs, self)
        self.crashes, self.imports = CrashReporter(self), ImportQueue(self, self.session)
        RunQuestion(self, self.session)
        self.projects, self.exports = ProjectFiles(self, self.session), Exports(self, self.session)
        self.recovery = Recovery(self, self.session, self.projects)
        self._closing = Soon(self, self._close_when_written, 50)

        self.messages, self.banner, self.tabs = MessageBar(), Banner(self.session), Tabs(self.session, self.player)
        self.listening = Listening(self.session, self.player, self.tabs, self.exports)
        self.welcome = Welcome(self.ask_and_open, self.open_demo, self.ask_and_open_run, self.session.open_demo_run)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(holder(column(self.banner, (self.tabs, 1), spacing=2)))
        self.empty_place = Text(scale=1.2)
        self.empty_place.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages.addWidget(self.empty_place)
        self.setCentralWidget(holder(column(self.messages, (self._pages, 1), spacing=2)))
        self.arranging = Arranging(self, self.session)
        self.recordings, self.parameters = self.arranging.panel, ParameterPanel(self.document)
        self.convergence, self.status = ConvergencePanel(self.document), StatusBar(self.jobs)
        self.setStatusBar(self.status)
        self.sound_notice = Text(wrap=False, bold=True)
        self.sound_notice.setMinimumWidth(10)
        self.status.insertPermanentWidget(2, self.sound_notice)
        left, right = Qt.DockWidgetArea.LeftDockWidgetArea, Qt.DockWidgetArea.RightDockWidgetArea
        self.docks = [
            self._dock("Recordings", self.recordings, left),
            self._dock("Parameters", self.parameters, right),
            self._dock("Convergence", self.convergence, right),
        ]
        self.menus = Menus(self, self.session, self.player, self._commands(), Tabs.NAMES)
        self._connect()
        self._lay_out()
        self._show_page()
        self._show_title()

    def open_paths(
        self,
        paths: list[Path],
        options: ImportOptions | None = None,
        channel: str | None = None,
        then: Callable[[], None] | None = None,
        place: tuple[str, str] | None = None,
    ) -> None:
        """Recordings are added, and the last is shown; a project replaces everything; a folder is a run."""
        self.messages.clear()
        if paths:
            self.tabs.show_recording()
        if projects := [path for path in paths if path.suffix.lower() == SUFFIX]:
            self.projects.open(projects[0])
        elif any(path.is_dir() for path in paths):
            self.session.opener.open_run(paths, options, place)
            if then is not None:
                then()
        else:
            for path in paths:
                self.session.opener.open(path, options, channel, then, select=path is paths[-1], place=place)

    def ask_and_open(self) -> None:
        self.open_paths(asking.ask_to_open(self, "Open recordings"), place=self.recordings.empty_place)

    def ask_and_open_run(self) -> None:
        if folder := asking.ask_for_folder(self, "Open the folder of a run"):
            self.open_paths([folder], place=self.recordings.empty_place)

    def ask_and_open_run_file(self) -> None:
        if paths := asking.ask_to_open(self, "Open a file that holds a whole run"):
            self.messages.clear()
            self.session.opener.open_run(paths, place=self.recordings.empty_place)

    def open_demo(self) -> None:
        self.tabs.show_recording()
        self.session.open_demo()

    def ask_and_simulate(self) -> None:
        intro = "Damped impulses that repeat, stray knocks and white noise. The defaults are the paper's."
        if simulation := ask_for_settings(self, "Simulate a recording", intro, self._simulation, "Simulate"):
            self._simulation = simulation
            self.tabs.show_recording()
            self.session.opener.open_simulation(simulation)

    def analyse_all(self) -> None:
        if self._inputs_hold():
            self.arranging.analyse_all()

    def analyse(self) -> None:
        if self._inputs_hold():
            self.tabs.show_recording()
            self.session.analyser.start()

    def compare(self) -> None:
        if self._inputs_hold():
            self.session.take_shown_sensor()
            self.tabs.show_view("Compare")
            self.tabs.compare.run()

    def study(self) -> None:
        if self.tabs.study.ask_and_run():
            self.tabs.show_view("Study")

    def pin(self, png: bytes) -> None:
        """Any plot in the window may ask for this."""
        if self.document.entry is None:
            self.messages.add("Open a recording first: a pinned plot goes into its report.")
        elif (caption := asking.ask_for_text(self, "Pin to the report", "Caption:", "")) is not None:
            self.document.set_pins((*self.document.work.pins, Pin(caption, np.frombuffer(png, np.uint8))))
            self.status.say(f"Pinned plots in this channel's report: {len(self.document.work.pins)}")

    def conclude(self) -> None:
        entry, work = self.document.entry, self.document.work
        dialog = ConclusionDialog(self, work)
        if dialog.exec() and entry is not None:
            if (entry, work.channel) != (self.document.entry, self.document.work.channel):  # a file opened meanwhile
                self.session.opener.select(entry, work.channel)
            self.document.conclude(dialog.conclusion)
        dialog.deleteLater()

    def stop(self) -> None:
        self.player.stop()
        self.jobs.stop()
        self.status.say("Stopped")

    def set_scheme(self, scheme: str) -> None:
        self.scheme = scheme
        preferences.settings().setValue("scheme", scheme)
        theme.apply_scheme(scheme)

    def reset_layout(self) -> None:
        self.restoreState(self._first_layout)
        self._size_docks()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QStatusTipEvent):
            self.status.readout.setText(event.tip())
            return True
        return super().event(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        self.open_paths(paths, place=self.recordings.empty_place)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._writing():
            self.messages.clear()
            self.status.say("Closing once the file is written…")
            self._closing.ask()
        if self._writing() or not self.projects.may_drop(self.close):
            event.ignore()
            return
        if self._remember:
            settings = preferences.settings()
            settings.setValue("geometry", self.saveGeometry())
            settings.setValue("layout", self.saveState())
        self.player.stop()
        self.jobs.shut_down()
        self.recovery.shut_down()

    def _close_when_written(self) -> None:
        if self.messages.messages:  # the file was refused, which the user must see
            return
        self._closing.ask() if self._writing() else self.close()

    def _writing(self) -> bool:
        return self.exports.busy or self.jobs.busy("project")

    def _inputs_hold(self) -> bool:
        """Take what is still being typed, and say whether all of it is usable."""
        self.messages.clear()
        focused = self.focusWidget()
        editor = focused.lineEdit() if isinstance(focused, QComboBox) else focused
        if isinstance(editor, QLineEdit):
            editor.editingFinished.emit()
        self.banner.take_rate()
        return self.parameters.is_valid() and self.recordings.details.is_valid()

    def _dock(self, title: str, widget: QWidget, area: Qt.DockWidgetArea) -> QDockWidget:
        dock = QDockWidget(title, self)
        dock.setObjectName(title)
        dock.setWidget(widget)
        dock.setFeatures(dock.DockWidgetFeature.DockWidgetMovable | dock.DockWidgetFeature.DockWidgetClosable)
        self.addDockWidget(area, dock)
        return dock

    def _commands(self) -> dict[str, Command]:
        session, projects, exports = self.session, self.projects, self.exports
        return {
            "open": self.ask_and_open,
            "open run": self.ask_and_open_run,
            "open run file": self.ask_and_open_run_file,
            "demo": self.open_demo,
            "demo run": session.open_demo_run,
            "simulate": self.ask_and_simulate,
            "close": self.arranging.close_recordings,
            "new": projects.new,
            "open project": projects.ask_and_open,
            "save": projects.save,
            "save as": partial(projects.save, ask=True),
            "report": partial(exports.reports.open, False),
            "report all": lambda: exports.reports.open(True, self.recordings.empty_place),
            "profiles": exports.profiles,
            "waveform": exports.waveform,
            "quit": self.close,
            "undo": partial(session.step, True),
            "redo": partial(session.step, False),
            "rename": self.arranging.rename,
            "new machine": self.arranging.new_machine,
            "new point": self.arranging.new_point,
            "move": self.arranging.move,
            "date": self.arranging.set_date,
            "analyse all": self.analyse_all,
            "trend": self.arranging.show_trend,
            "unpin": partial(self.document.set_pins, ()),
            "conclude": self.conclude,
            "analyse": self.analyse,
            "stop": self.stop,
            "reference": lambda: self.arranging.use_as_reference(self.menus.actions["reference"].isChecked()),
            "follow": lambda: session.analyser.follow(self.menus.actions["follow"].isChecked()),
            "compare": self.compare,
            "listen": self.listening.play_recording,
            "listen to class": self.listening.play_ticked,
            "batch": partial(self.tabs.show_view, "Batch"),
            "study": self.study,
            "layout": self.reset_layout,
        }

    def _connect(self) -> None:
        document, tabs = self.document, self.tabs
        self.menus.view_asked.connect(tabs.show_view)
        self.menus.scheme_asked.connect(self.set_scheme)
        self.menus.file_asked.connect(lambda path: self.open_paths([path]))
        for signal in (self.session.told, self.jobs.refused, self.parameters.told, self.recovery.told):
            signal.connect(self.messages.add)
        for signal in (self.projects.said, self.exports.said, self.arranging.said):
            signal.connect(self.status.say)
        follower = self.session.analyser.follower
        follower.noticed.connect(self.messages.add)
        follower.resumed.connect(self.messages.withdraw)
        follower.noticed.connect(lambda text: notifying.notify(self, "vibgui", text))
        follower.worsened.connect(lambda title, text: notifying.notify(self, title, text))
        tabs.rearranged.connect(self.menus.number_views)
        self.menus.number_views(tabs.shown)
        self.player.changed.connect(lambda: self.sound_notice.say(self.listening.text))
        tabs.classes.export_asked.connect(lambda: self.exports.ticked(tabs.classes.mixer))
        tabs.classes.analysis_asked.connect(lambda: analyse_ticked(self.session, tabs.classes.mixer))
        tabs.change.export_asked.connect(self.exports.change)
        self.session.mended.connect(self.messages.withdraw)
        self.projects.replaced.connect(self.messages.clear)
        for jobs in (self.jobs, self.recovery.jobs):
            jobs.crashed.connect(self.crashes.caught)
        self.banner.conclusion_asked.connect(self.conclude)
        self.session.opener.opened.connect(preferences.remember)
        for rest in (self.parameters.rest_for, self.menus.rest_for, self._show_empty_place):
            self.recordings.empty_chosen.connect(rest)
        self.arranging.pin_asked.connect(self.pin)
        self.arranging.files_asked.connect(lambda paths, place: self.open_paths(paths, place=place))
        self.banner.evidence_asked.connect(lambda: tabs.show_view("Evidence"))
        tabs.wanted.connect(lambda: self._pages.setCurrentIndex(1))
        tabs.compare.run_asked.connect(self.compare)
        tabs.batch.save_asked.connect(lambda: self.exports.batch(tabs.batch.model.rows))
        tabs.history.export_asked.connect(self.exports.history)
        tabs.study.save_asked.connect(self.exports.study)
        document.units_changed.connect(self._relabel_plots)
        document.selection_changed.connect(self._show_page)
        document.selection_changed.connect(self._show_title)
        document.modified_changed.connect(self._show_title)
        document.result_changed.connect(
            lambda: self.status.say(method_text(document.result) if document.result else "")
        )
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system)

    def _relabel_plots(self) -> None:
        for plot in self.findChildren(Plot):
            plot.restyle()

    def _follow_system(self) -> None:
        theme.apply_scheme(self.scheme)

    def _lay_out(self) -> None:
        room = self.screen().availableSize()
        self.resize(*((min(_SIZE[0], room.width()), min(_SIZE[1], room.height() - 30)) if self._remember else _SIZE))
        self._size_docks()
        self._first_layout = self.saveState()
        for key, restore in (("geometry", self.restoreGeometry), ("layout", self.restoreState)):
            if self._remember and isinstance(stored := preferences.settings().value(key), QByteArray):
                restore(stored)

    def _size_docks(self) -> None:
        self.resizeDocks(self.docks[:2], [230, 290], Qt.Orientation.Horizontal)
        self.resizeDocks(self.docks[1:], [470, 170], Qt.Orientation.Vertical)

    def _show_page(self) -> None:
        self._pages.setCurrentIndex(self.document.entry is not None)
        self.banner.setVisible(self.document.entry is not None)

    def _show_empty_place(self, name: str) -> None:
        """In place of another machine's card and plots."""
        self.convergence.setEnabled(not name)
        if name:
            self.empty_place.setText(f"{name} has no measurement yet.\nRecordings that you open or drop now go there.")
            self._pages.setCurrentWidget(self.empty_place)
        elif self._pages.currentWidget() is self.empty_place:
            self._show_page()

    def _show_title(self) -> None:
        document = self.document
        name = document.path.name if document.path else document.entry.name if document.entry else ""
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – vibgui" if name else "vibgui[*]")
        self.setWindowModified(document.modified)
