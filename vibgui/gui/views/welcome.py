"""What the empty window shows."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

from vibgui.gui.widgets.controls import Text, button
from vibgui.gui.widgets.layouts import column, row
from vibgui.gui.widgets.theme import application_icon

Action = Callable[[], None]


class Welcome(QWidget):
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
        self.setLayout(column(None, *labels, *(row(None, *pair, None) for pair in rows), None, spacing=12))
