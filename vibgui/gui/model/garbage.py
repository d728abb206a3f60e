"""Python collects cycles in whichever thread is running, and a widget freed off its own thread crashes Qt."""

import gc

from PySide6.QtCore import QObject, QTimer


def collect_in_this_thread(owner: QObject) -> None:
    """Switch the automatic collector off, and do its work on a timer for as long as `owner` lives."""
    gc.disable()
    timer = QTimer(owner, interval=500)
    timer.timeout.connect(_collect)
    timer.start()


def _collect() -> None:
    counts, limits = gc.get_count(), gc.get_threshold()
    if counts[0] > limits[0]:
        gc.collect(2 if counts[2] > limits[2] else 1 if counts[1] > limits[1] else 0)
