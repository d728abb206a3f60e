"""Takes the manual's screenshots, from simulated recordings."""

import os
import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

from vibgui.gui.startup import qt_application
from vibgui.gui.window import MainWindow

IMAGES = Path(__file__).resolve().parent.parent / "docs/images"


def settle(window: MainWindow) -> None:
    """Until no job has run for a second, by when every plot is drawn."""
    loop, calm = QEventLoop(), 0
    while calm < 10:
        QTimer.singleShot(100, loop.quit)
        loop.exec()
        calm = 0 if window.jobs.busy() else calm + 1


def main(scratch: Path) -> None:
    os.environ["VIBGUI_HOME"] = str(scratch)
    qt_application(needs_screen=False)
    window = MainWindow(remember=False)
    window.set_scheme("Light")
    window.show()
    IMAGES.mkdir(exist_ok=True)

    def take(name: str) -> None:
        settle(window)
        window.grab().save(str(IMAGES / f"{name}.png"))

    window.session.open_demo()
    take("classes")
    window.tabs.show_view("Envelope")
    take("envelope")

    window.tabs.show_view("Evidence")
    take("evidence")

    window.tabs.show_view("Change")
    take("change")

    window.session.open_demo_run()
    take("history")
    window.jobs.shut_down()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
