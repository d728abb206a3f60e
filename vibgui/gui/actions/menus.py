"""The menus and the toolbar, and when each entry can be used."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QComboBox, QLineEdit, QMenu, QPlainTextEdit, QPushButton, QToolBar

from vibgui.gui.dialogs.help import Manual, show_about
from vibgui.gui.model import preferences
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.controls import button
from vibgui.gui.widgets.texts import menu_text

if TYPE_CHECKING:
    from vibgui.gui.window import MainWindow

_Key = QKeySequence.StandardKey


class Menus(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window
        self.actions: dict[str, QAction] = {}
        self.buttons: dict[str, QPushButton] = {}
        self.manual: Manual | None = None
        add, bar, projects, exports = self._add, window.menuBar(), window.projects, window.exports

        menu = bar.addMenu("&File")
        add(menu, "open", "&Open Recordings…", window.ask_and_open, _Key.Open)
        add(menu, "open run", "Open a R&un…", window.ask_and_open_run, "Ctrl+U")
        self.recent = menu.addMenu("Open &Recent")
        self.recent.aboutToShow.connect(self._fill_recent)
        add(menu, "demo", "Open the &Demo", window.open_demo)
        add(menu, "demo run", "Open the Demo Run", window.session.open_demo_run)
        add(menu, "simulate", "Si&mulate a Recording…", window.ask_and_simulate)
        add(menu, "close", "&Close Recording", window.close_recording, "Ctrl+W")
        menu.addSeparator()
        add(menu, "new", "&New Project", projects.new, _Key.New)
        add(menu, "open project", "Open &Project…", projects.ask_and_open, "Ctrl+Shift+O")
        add(menu, "save", "&Save Project", projects.save, _Key.Save)
        add(menu, "save as", "Save Project &As…", partial(projects.save, ask=True), "Ctrl+Shift+S")
        menu.addSeparator()
        add(menu, "report", "Save Repor&t…", exports.report, "Ctrl+R")
        add(menu, "report all", "Save a Report of All Points…", exports.machine_report, "Ctrl+Shift+R")
        add(menu, "profiles", "&Export Profiles and Spectra…", exports.profiles, "Ctrl+E")
        add(menu, "waveform", "Export the Class's &Waveform…", exports.waveform)
        menu.addSeparator()
        add(menu, "quit", "&Quit", window.close, "Ctrl+Q")

        menu = bar.addMenu("&Edit")
        add(menu, "undo", "&Undo", partial(window.session.step, True), _Key.Undo)
        add(menu, "redo", "&Redo", partial(window.session.step, False), _Key.Redo)
        menu.addSeparator()
        add(menu, "rename", "Re&name the Channel…", window.rename_channel, "F2")
        add(menu, "unpin", "Remove the &Pinned Plots", lambda: window.document.set_pins(()))
        add(menu, "conclude", "Your &Conclusion…", window.conclude, "Ctrl+L")

        menu = bar.addMenu("&Analysis")
        add(menu, "analyse", "&Analyse", window.analyse, "F5")
        add(menu, "stop", "&Stop", window.stop, "Esc")
        menu.addSeparator()
        add(menu, "compare", "&Compare Methods", window.compare, "F6")
        add(menu, "listen", "&Listen to the Signal", exports.listen)
        add(menu, "listen to class", "Listen to the Cl&ass", partial(exports.listen, to_class=True))
        add(menu, "batch", "&Batch", lambda: window.tabs.show_view("Batch"), "Ctrl+B")
        add(menu, "study", "Simulation St&udy…", window.study)

        self._view_menu(bar.addMenu("&View"))
        menu = bar.addMenu("&Help")
        add(menu, "manual", "&Manual", self._show_manual, "F1")
        add(menu, "about", "&About vibgui", lambda: show_about(window))

        tools = QToolBar("Toolbar", movable=False)
        tools.setObjectName("toolbar")
        tools.toggleViewAction().setVisible(False)
        tools.layout().setSpacing(6)  # type: ignore[union-attr]
        tools.setContentsMargins(4, 2, 4, 2)
        labels = {"open": "Open…", "analyse": "Analyse  F5", "stop": "Stop", "report": "Report…"}
        for name, label in labels.items():
            action = self.actions[name]
            self.buttons[name] = each = button(
                label, action.trigger, f"{label.split()[0]} ({action.shortcut().toString()})"
            )
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            tools.addWidget(each)
        theme.emphasise(self.buttons["analyse"])
        window.addToolBar(tools)
        document = window.document
        for signal in (
            document.selection_changed,
            document.result_changed,
            document.entries_changed,
            document.modified_changed,
            document.loaded_changed,
            window.jobs.changed,
        ):
            signal.connect(self._enable)
        self._enable()
        for editor in (
            *window.findChildren(QLineEdit),
            *window.findChildren(QPlainTextEdit),
            *window.findChildren(QComboBox),
        ):
            editor.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Text fields claim keys such as Ctrl+E and Ctrl+Z for themselves; the menus' come first."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            keys = QKeySequence(event.keyCombination())
            if any(action.isEnabled() and action.shortcut() == keys for action in self.actions.values()):
                event.ignore()
                return True
        return False

    def _add(
        self, menu: QMenu, name: str, text: str, slot: Callable[[], object], key: _Key | str | None = None
    ) -> QAction:
        self.actions[name] = action = menu.addAction(text)
        action.triggered.connect(lambda: slot())
        if key is not None:
            action.setShortcut(QKeySequence(key))
        return action

    def _view_menu(self, menu: QMenu) -> None:
        window = self._window
        for number, name in enumerate(window.tabs.NAMES, 1):
            self._add(menu, f"show {name}", name, partial(window.tabs.show_view, name), f"Ctrl+{number % 10}")
        menu.addSeparator()
        menu.addActions([dock.toggleViewAction() for dock in window.docks])
        self._add(menu, "layout", "Reset the &Layout", window.reset_layout)
        schemes, group = menu.addMenu("Colour &Scheme"), QActionGroup(self)
        for scheme in theme.SCHEMES:
            action = self._add(schemes, scheme, scheme, partial(window.set_scheme, scheme))
            action.setCheckable(True)
            action.setChecked(scheme == window.scheme)
            group.addAction(action)

    def _enable(self) -> None:
        document = self._window.document
        usable = {
            **dict.fromkeys(("analyse", "close", "conclude"), document.entry is not None),
            **dict.fromkeys(
                ("show Signal", "show Spectrum", "show Map", "show Classes", "show Envelope", "show Compare"),
                not document.is_run,
            ),
            **dict.fromkeys(("compare", "rename"), document.entry is not None and not document.is_run),
            "listen": document.loaded is not None,
            "show History": document.is_run,
            "report": (document.result or document.history) is not None,
            **dict.fromkeys(
                ("save", "save as"), bool(document.entries or document.path or document.batch or document.study)
            ),
            "unpin": bool(document.work.pins),
            "report all": bool(document.entries),
            "undo": bool(document.edits.done),
            "redo": bool(document.edits.undone),
            **dict.fromkeys(("profiles", "waveform", "listen to class"), document.result is not None),
            "stop": self._window.jobs.busy(),
        }
        for name, edits in (("undo", document.edits.done), ("redo", document.edits.undone)):
            self.actions[name].setText(f"&{name.title()}" + (f": {edits[-1].what}" if edits else ""))
        for name, enabled in usable.items():
            self.actions[name].setEnabled(enabled)
            if name in self.buttons:
                self.buttons[name].setEnabled(enabled)

    def _fill_recent(self) -> None:
        self.recent.clear()
        for path in preferences.recent_files():
            self.recent.addAction(menu_text(f"{path.name}  ({path.parent})"), partial(self._window.open_paths, [path]))
        if self.recent.isEmpty():
            self.recent.addAction("Nothing yet").setEnabled(False)

    def _show_manual(self) -> None:
        self.manual = self.manual or Manual(self._window)
        self.manual.show()
        self.manual.raise_()
