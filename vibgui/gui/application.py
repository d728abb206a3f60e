"""Running the window from the command line."""

import gc
import signal
import sys
import threading
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

from vibgui.gui.startup import qt_application
from vibgui.gui.widgets.png import png_bytes
from vibgui.gui.window import MainWindow
from vibgui.inputs.parameters import Parameters
from vibgui.inputs.recording import ImportOptions
from vibgui.support.errors import InputError
from vibgui.support.files import atomic_write


@dataclass(frozen=True)
class Launch:
    files: list[Path]
    demo: bool
    screenshot: Path | None
    parameters: Parameters
    options: ImportOptions
    channel: str | None


def run_window(launch: Launch) -> int:
    application = qt_application(needs_screen=launch.screenshot is None)
    window = MainWindow(remember=launch.screenshot is None)
    sys.excepthook = lambda _kind, error, _trace: window.crashes.caught.emit(error)
    threading.excepthook = lambda caught: window.crashes.caught.emit(caught.exc_value)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: application.exit(130))
    window.show()
    gc.freeze()  # what exists by now stays, so collections need not walk it

    window.document.set_parameters(**vars(launch.parameters))
    options = None if launch.options == ImportOptions() else launch.options

    def ready() -> None:
        window.document.set_parameters(**vars(launch.parameters))
        window.document.confirm_machine()
        if launch.screenshot:
            window.session.analyser.start()

    try:
        window.open_paths(
            launch.files,
            options,
            launch.channel,
            ready if launch.screenshot or launch.parameters != Parameters() else None,
        )
        if launch.demo:
            window.session.open_demo()
        if launch.screenshot is None:
            QTimer.singleShot(0, window, window.recovery.offer)
        return _screenshot(window, launch.screenshot) if launch.screenshot else application.exec()
    finally:
        window.player.stop()
        window.jobs.shut_down()
        window.recovery.jobs.shut_down()


def _screenshot(window: MainWindow, path: Path) -> int:
    """Wait until nothing has run for a moment, then save the picture. Whatever went wrong is an error."""
    loop, calm, problems = QEventLoop(), QTimer(singleShot=True, interval=400), list[str]()
    window.session.opener.unclear_table.disconnect()
    window.session.opener.unclear_table.connect(lambda _path, _options, reason: problems.append(reason))
    window.document.objected.connect(lambda error: problems.append(str(error)))
    window.crashes.caught.connect(lambda error: problems.append(f"Unexpected {type(error).__name__}: {error}"))
    window.jobs.changed.connect(lambda: calm.stop() if window.jobs.busy() else calm.start())
    calm.timeout.connect(loop.quit)
    window.jobs.changed.emit()
    if status := loop.exec():
        return status
    problems += [*window.messages.messages, *filter(None, [window.document.load_problem])]
    if problems and window.document.result is None:
        raise InputError(problems[0])
    with atomic_write(path) as handle:
        handle.write(png_bytes(window.grab().toImage()))
    return 0
