"""The menus and the toolbar, and when each entry can be used."""

from collections.abc import Callable, Sequence
from dataclasses import astuple, replace
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QAction, QActionGroup, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QComboBox,
    QDockWidget,
    QLineEdit,
    QMainWindow,
    QMenu,
    QPlainTextEdit,
    QPushButton,
    QToolBar,
)

from vibgui.gui.dialogs.help import Manual, show_about
from vibgui.gui.model import preferences
from vibgui.gui.model.player import Player
from vibgui.gui.model.session import Session
from vibgui.gui.views.welcome import Welcome
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.controls import button
from vibgui.gui.widgets.texts import menu_text, tip
from vibgui.wording.units import FREQUENCY_UNITS, VELOCITY_UNITS, current_units

_Key = QKeySequence.StandardKey
_RECORDING_VIEWS = ("Signal", "Spectrum", "Map", "Classes", "Envelope", "Compare", "Results", "Change")
Command = Callable[[], object]


class Menus(QObject):
    """`commands` says what each entry does, by the entry's name."""

    view_asked = Signal(str)
    scheme_asked = Signal(str)
    file_asked = Signal(object)  # a Path

    def __init__(
        self, window: QMainWindow, session: Session, player: Player, commands: dict[str, Command], views: Sequence[str]
    ) -> None:
        super().__init__(window)
        self._window, self._session, self._player = window, session, player
        self._commands: dict[str, Command] = commands | {
            "manual": self._show_manual,
            "about": partial(show_about, window),
            "csv for excel": lambda: preferences.set_csv_for_excel(self.actions["csv for excel"].isChecked()),
        }
        self.actions: dict[str, QAction] = {}
        self.buttons: dict[str, QPushButton] = {}
        self.manual: Manual | None = None
        self._at_empty_place = False
        add, bar = self._add, window.menuBar()

        menu = bar.addMenu("&File")
        add(menu, "open", "&Open Recordings…", _Key.Open)
        add(menu, "open run", "Open a R&un…", "Ctrl+U")
        add(menu, "open run file", "Open a Run from One F&ile…")
        self.recent = menu.addMenu("Open &Recent")
        self.recent.aboutToShow.connect(self._fill_recent)
        add(menu, "demo", "Open the &Demo")
        add(menu, "demo run", "Open the Demo Run")
        add(menu, "simulate", "Si&mulate a Recording…")
        add(menu, "close", "&Close Recording", "Ctrl+W")
        menu.addSeparator()
        add(menu, "new", "&New Project", _Key.New)
        add(menu, "open project", "Open &Project…", "Ctrl+Shift+O")
        add(menu, "save", "&Save Project", _Key.Save)
        add(menu, "save as", "Save Project &As…", "Ctrl+Shift+S")
        menu.addSeparator()
        add(menu, "report", "Repor&t…", "Ctrl+R")
        add(menu, "report all", "Mac&hine Report…", "Ctrl+Shift+R")
        add(menu, "profiles", "&Export Profiles and Spectra…", "Ctrl+E")
        add(menu, "waveform", "Export the Class's &Waveform…")
        marked = add(menu, "csv for excel", "Write CSV for E&xcel")
        marked.setCheckable(True)
        marked.setChecked(preferences.csv_for_excel())
        marked.setStatusTip("Start CSV files with a byte-order mark. Turn this off if a script stumbles over it.")
        menu.addSeparator()
        add(menu, "quit", "&Quit", "Ctrl+Q")

        menu = bar.addMenu("&Edit")
        add(menu, "undo", "&Undo", _Key.Undo)
        add(menu, "redo", "&Redo", _Key.Redo)
        menu.addSeparator()
        add(menu, "new machine", "New M&achine…")
        add(menu, "new point", "New P&oint…")
        add(menu, "move", "&Move To…", "Ctrl+M")
        add(menu, "date", "Set the &Date…")
        add(menu, "rename", "Re&name…", "F2")
        menu.addSeparator()
        add(menu, "unpin", "Remove the &Pinned Plots")
        add(menu, "conclude", "Your &Conclusion…", "Ctrl+L")

        menu = bar.addMenu("&Analysis")
        add(menu, "analyse", "&Analyse", "F5")
        add(menu, "analyse all", "Analyse All That Is &New", "Shift+F5")
        add(menu, "stop", "&Stop", "Esc")
        menu.addSeparator()
        add(menu, "reference", "Use as &Reference", "Ctrl+D").setCheckable(True)
        add(menu, "follow", "&Follow the Run").setCheckable(True)
        add(menu, "trend", "Tr&end of the Point…", "Ctrl+T")
        menu.addSeparator()
        add(menu, "compare", "&Compare Methods", "F6")
        add(menu, "listen", "P&lay the Recording", "F7")
        add(menu, "listen to class", "Play the &Ticked Classes", "F8")
        add(menu, "batch", "&Batch", "Ctrl+B")
        add(menu, "study", "Simulation St&udy…")

        self._view_menu(bar.addMenu("&View"), views)
        menu = bar.addMenu("&Help")
        add(menu, "manual", "&Manual", "F1")
        add(menu, "about", "&About vibgui")
        self._add_toolbar()
        self._follow_document()
        for welcome in window.findChildren(Welcome):
            welcome.project_asked.connect(self.file_asked)
        for kind in (QLineEdit, QPlainTextEdit, QComboBox):
            for editor in window.findChildren(kind):
                editor.installEventFilter(self)

    def _add_toolbar(self) -> None:
        tools = QToolBar("Toolbar", movable=False)
        tools.setObjectName("toolbar")
        tools.toggleViewAction().setVisible(False)
        tools.layout().setSpacing(6)  # type: ignore[union-attr]
        tools.setContentsMargins(4, 2, 4, 2)
        labels = {
            "open": "Open…",
            "analyse": "Analyse  F5",
            "analyse all": "Analyse All",
            "stop": "Stop",
            "reference": "Use as Reference",
            "report": "Report…",
            "report all": "Machine Report…",
        }
        for name, label in labels.items():
            action = self.actions[name]
            self.buttons[name] = each = button(
                label, action.trigger, f"{label.split('  ')[0].rstrip('…')} ({action.shortcut().toString()})"
            )
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            tools.addWidget(each)
        self.buttons["reference"].setCheckable(True)
        self.buttons["reference"].setToolTip(tip("This recording shows the machine sound: compare the others with it."))
        theme.emphasise(self.buttons["analyse"])
        self._window.addToolBar(tools)

    def _follow_document(self) -> None:
        document = self._session.document
        for signal in (
            document.selection_changed,
            document.result_changed,
            document.entries_changed,
            document.modified_changed,
            document.loaded_changed,
            self._session.jobs.changed,
            self._player.changed,
            self._session.analyser.follower.changed,
        ):
            signal.connect(self._enable)
        self._enable()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Text fields claim keys such as Ctrl+E and Ctrl+Z for themselves; the menus' come first."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            keys = QKeySequence(event.keyCombination())
            if any(action.isEnabled() and action.shortcut() == keys for action in self.actions.values()):
                event.ignore()
                return True
        return False

    def _add(self, menu: QMenu, name: str, text: str, key: _Key | str | None = None) -> QAction:
        self.actions[name] = action = menu.addAction(text)
        command = self._commands[name]
        action.triggered.connect(lambda: command())
        if key is not None:
            action.setShortcut(QKeySequence(key))
        return action

    def _view_menu(self, menu: QMenu, views: Sequence[str]) -> None:
        for name in views:
            self._commands[f"show {name}"] = partial(self.view_asked.emit, name)
            self._add(menu, f"show {name}", name)
        menu.addSeparator()
        menu.addActions([dock.toggleViewAction() for dock in self._window.findChildren(QDockWidget)])
        self._add(menu, "layout", "Reset the &Layout")
        self._add_choices(menu.addMenu("Colour &Scheme"), theme.SCHEMES, preferences.scheme(), self.scheme_asked.emit)
        units = menu.addMenu("&Units")
        for quantity, names in (("velocity", VELOCITY_UNITS), ("frequency", FREQUENCY_UNITS)):
            self._add_choices(units, names, getattr(current_units(), quantity), partial(self._choose_unit, quantity))
            units.addSeparator()
        self._session.document.units_changed.connect(self._tick_units)

    def _choose_unit(self, quantity: str, unit: str) -> None:
        self._session.choose_units(replace(current_units(), **{quantity: unit}))

    def _tick_units(self) -> None:
        for unit in astuple(current_units()):
            self.actions[unit].setChecked(True)

    def _add_choices(self, menu: QMenu, names: Sequence[str], chosen: str, choose: Callable[[str], object]) -> None:
        group = QActionGroup(self)
        for name in names:
            self._commands[name] = partial(choose, name)
            action = self._add(menu, name, name)
            action.setCheckable(True)
            action.setChecked(name == chosen)
            group.addAction(action)

    def number_views(self, shown: Sequence[str]) -> None:
        """Ctrl+1 to 9 go to the tabs in the order in which they are shown."""
        for name in (name for name in self.actions if name.startswith("show ")):
            view = name.removeprefix("show ")
            self.actions[name].setShortcut(f"Ctrl+{shown.index(view) + 1}" if view in shown[:9] else "")

    def rest_for(self, empty_place: str) -> None:
        """While the list shows a place without measurements, nothing acts on the recording that was shown last."""
        self._at_empty_place = bool(empty_place)
        self._enable()

    def _enable(self) -> None:
        document = self._session.document
        is_recording = document.entry is not None and not document.is_run
        of_current = {
            **dict.fromkeys(("analyse", "close", "conclude", "move"), document.entry is not None),
            **dict.fromkeys((f"show {name}" for name in _RECORDING_VIEWS), not document.is_run),
            **dict.fromkeys(("compare", "date", "reference"), is_recording),
            **dict.fromkeys(("show History", "follow"), document.is_run),
            **dict.fromkeys(("profiles", "waveform", "listen to class"), document.result is not None),
            "show Evidence": True,
            "listen": document.loaded is not None,
            "report": (document.result or document.history) is not None,
            "unpin": bool(document.work.pins),
        }
        holds_anything = bool(document.entries or document.places or document.path or document.batch or document.study)
        usable = {
            **{name: enabled and not self._at_empty_place for name, enabled in of_current.items()},
            **dict.fromkeys(("analyse all", "report all"), bool(document.entries)),
            **dict.fromkeys(("new point", "trend"), bool(document.places)),
            **dict.fromkeys(("save", "save as"), holds_anything),
            "rename": bool(document.places) or is_recording,
            "undo": bool(document.edits.done),
            "redo": bool(document.edits.undone),
            "stop": self._session.jobs.busy() or self._player.playback is not None,
        }
        for name, edits in (("undo", document.edits.done), ("redo", document.edits.undone)):
            self.actions[name].setText(f"&{name.title()}" + (f": {edits[-1].what}" if edits else ""))
        is_reference = bool(document.entry and document.entry.reference is not None and not self._at_empty_place)
        self.actions["reference"].setChecked(is_reference)
        self.buttons["reference"].setChecked(is_reference)
        self.actions["follow"].setChecked(document.is_run and self._session.analyser.follower.entry is document.entry)
        for name, enabled in usable.items():
            self.actions[name].setEnabled(enabled)
            if name in self.buttons:
                self.buttons[name].setEnabled(enabled)

    def _fill_recent(self) -> None:
        self.recent.clear()
        projects = preferences.recent_projects()
        others = [path for path in preferences.recent_files() if path not in projects]
        for paths in (projects, others):
            if paths and not self.recent.isEmpty():
                self.recent.addSeparator()
            for path in paths:
                self.recent.addAction(menu_text(f"{path.name}  ({path.parent})"), partial(self.file_asked.emit, path))
        if self.recent.isEmpty():
            self.recent.addAction("Nothing yet").setEnabled(False)

    def _show_manual(self) -> None:
        self.manual = self.manual or Manual(self._window)
        self.manual.show()
        self.manual.raise_()
