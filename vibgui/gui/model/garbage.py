"""Python collects cycles in whichever thread is running, and a widget freed off its own thread crashes Qt."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, QTimer


def collect_in_this_thread(owner: QObject) -> None:
    """Switch the automatic collector off, and do its work on a timer for as long as `owner` lives."""
    gc.disable()
    timer = QTimer(owner, interval=500)
    timer.timeout.connect(_collect)
    timer.start()


@contextmanager
def collection_put_off() -> Iterator[None]:
    """For drawing without an event loop. A plot must not be freed amid a call that holds one of Qt's locks."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _collect() -> None:
    counts, limits = gc.get_count(), gc.get_threshold()
    if counts[0] > limits[0]:
        gc.collect(2 if counts[2] > limits[2] else 1 if counts[1] > limits[1] else 0)
