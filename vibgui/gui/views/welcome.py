"""What the empty window shows."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLabel, QPushButton, QWidget

from vibgui.gui.model import preferences
from vibgui.gui.widgets.controls import Text, button
from vibgui.gui.widgets.layouts import column, row
from vibgui.gui.widgets.texts import menu_text
from vibgui.gui.widgets.theme import application_icon

Action = Callable[[], None]
_PROJECTS, _WIDTH = 5, 306


class Welcome(QWidget):
    project_asked = Signal(object)  # a Path

    def __init__(self, open_files: Action, open_demo: Action, open_run: Action, open_demo_run: Action) -> None:
        super().__init__()
        icon = QLabel()
        icon.setPixmap(application_icon().pixmap(96))
        labels = (
            icon,
            Text("Drop a recording here, or the folder of a run", scale=1.7, bold=True),
            Text("WAV, FLAC, MAT, TDMS, UFF, LVM, HDF5, NumPy, Parquet, Excel or any table of text", dim=True),
        )
        for label in labels:
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.open_button, self.demo_button = button("Open a File…", open_files), button("Try the Demo", open_demo)
        self.demo_run_button = button("Try a Demo Run", open_demo_run)
        rows = [(self.open_button, self.demo_button), (button("Open a Run…", open_run), self.demo_run_button)]
        for each in (*rows[0], *rows[1]):
            each.setMinimumSize(150, 36)
        self.projects: list[QPushButton] = []
        self._heading = Text("Recent projects", dim=True)
        self._heading.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._recent = column(self._heading, spacing=4)
        buttons = (row(None, *pair, None) for pair in rows)
        self.setLayout(column(None, *labels, *buttons, row(None, self._recent, None, margin=8), None, spacing=12))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        while self.projects:
            self.projects[-1].hide()
            self.projects.pop().deleteLater()
        for path in preferences.recent_projects()[:_PROJECTS]:
            name = self.fontMetrics().elidedText(path.stem, Qt.TextElideMode.ElideMiddle, _WIDTH - 20)
            self.projects.append(button(menu_text(name), partial(self.project_asked.emit, path), str(path)))
            self.projects[-1].setFixedWidth(_WIDTH)
            self._recent.addWidget(self.projects[-1])
            self.projects[-1].show()
        self._heading.setVisible(bool(self.projects))
