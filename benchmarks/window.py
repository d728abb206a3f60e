"""The window's stalls, frame times, Stop and memory. Run it on a screen, or under xvfb-run."""

import gc
import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import psutil
import soundfile
from machines import PARAMETERS, damaged
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from vibgui.gui.startup import qt_application
from vibgui.gui.window import MainWindow

RATE_HZ = 50_000


def pause(milliseconds: int) -> None:
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def watched(window: MainWindow, action: Callable[[], object]) -> tuple[float, float]:
    """Seconds until the jobs are done, and the longest gap between the ticks of a 2 ms timer, in ms."""
    ticks, timer = [time.perf_counter()], QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    action()
    busy_until = ticks[0]
    while time.perf_counter() < busy_until + 0.5:
        pause(10)
        busy_until = time.perf_counter() if window.jobs.busy() else busy_until
    return busy_until - ticks[0], 1e3 * float(np.diff(ticks).max())


def frames_ms(window: MainWindow, duration_s: float) -> np.ndarray:
    """The time to paint both plots, for each pan and zoom from the whole record down to 6 ms."""
    times = []
    for width_s in duration_s * 0.7 ** np.arange(33):
        for shift in (0, 0.1, 0.2):
            start_s = (duration_s - width_s) / 2 + shift * width_s
            began = time.perf_counter()
            window.tabs.signal.plot.setXRange(start_s, start_s + width_s, padding=0)
            for _ in range(3):
                QApplication.processEvents()
            times.append(time.perf_counter() - began)
    return 1e3 * np.array(times)


def main(scratch: Path) -> None:
    os.environ["VIBGUI_HOME"] = str(scratch)
    long, short, folder = scratch / "long.wav", scratch / "short.wav", scratch / "batch"
    soundfile.write(long, damaged(600, RATE_HZ).samples / 30, RATE_HZ, "PCM_24")
    soundfile.write(short, damaged(10, 12_000).samples, 12_000, "FLOAT")
    folder.mkdir()
    for number in range(100):
        soundfile.write(folder / f"{number}.wav", damaged(1, 20_480, number).samples, 20_480, "FLOAT")
    qt_application(needs_screen=True)
    window = MainWindow(remember=False)
    window.show()
    gc.freeze()
    document, tabs = window.document, window.tabs
    document.set_parameters(**vars(PARAMETERS))
    pause(300)

    def report(label: str, action: Callable[[], object]) -> None:
        print("{:44}{:6.2f} s, longest stall {:4.0f} ms".format(label, *watched(window, action)))

    report("open 10 minutes at 50 kHz, and draw it", lambda: window.open_paths([long]))
    times = frames_ms(window, 600)
    print(f"pan and zoom, both plots together: median {np.median(times):.0f} ms, slowest {times.max():.0f} ms a frame")
    report("analyse it", window.analyse)
    for method in ("auto", "ntf"):
        document.set_parameters(method=method)
        waits = []
        for after_ms in (100, 400, 900, 1600, 2500):
            window.analyse()
            pause(after_ms)
            began = time.perf_counter()
            window.stop()
            QApplication.processEvents()
            shown = time.perf_counter() - began
            window.jobs.shut_down()
            waits.append((shown, time.perf_counter() - began))
        print(
            "Stop in {}: shown within {:.0f} ms, thread ended within {:.0f} ms".format(method, *1e3 * np.max(waits, 0))
        )

    document.set_parameters(method="auto")
    report("open 10 s at 12 kHz", lambda: window.open_paths([short]))
    report("analyse it", window.analyse)
    report("compare ten methods", window.compare)
    tabs.show_view("Batch")
    report("batch of 100 files", lambda: tabs.batch.run([folder]))
    report("history of the same", lambda: window.open_paths([folder], then=window.analyse))
    window.open_paths([short])
    tabs.show_view("Classes")
    sizes = []
    for _ in range(50):
        watched(window, window.analyse)
        sizes.append(psutil.Process().memory_info().rss / 1e6)
    print("MB after 1, 10, 30 and 50 analyses in a row: " + ", ".join(f"{sizes[n - 1]:.0f}" for n in (1, 10, 30, 50)))
    window.jobs.shut_down()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
