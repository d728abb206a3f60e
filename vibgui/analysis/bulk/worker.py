"""The side of `parallel` that runs in a worker process.

It imports next to nothing: on Windows, Ctrl+C ends a worker with a traceback until `start` has run.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from vibgui.support.progress import NO_PROGRESS, Progress

Task = TypeVar("Task")
Value = TypeVar("Value")
_KEPT_BYTES = 8 << 20
_progress = NO_PROGRESS


class _SharedFlag(threading.Event):
    """A byte of shared memory. A real Event has a lock, which a worker that is killed would hold for ever."""

    def __init__(self, byte: Any) -> None:
        super().__init__()
        self._byte = byte

    def is_set(self) -> bool:
        return bool(self._byte.value)


def start(stop: Any) -> None:
    global _progress
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    _progress = Progress(cancel=_SharedFlag(stop))
    # The cores are shared out by file. numpy reads these when the first task imports it.
    os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"))
    # Once it has freed a block this large, glibc keeps smaller ones instead of paging them in anew for every file.
    bytes(_KEPT_BYTES)

    def leave_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=leave_with_parent, daemon=True).start()


def run(work: Callable[[Task, Progress], Value], task: Task) -> Value:
    return work(task, _progress)
