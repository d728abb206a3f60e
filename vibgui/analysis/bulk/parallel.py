"""One function over many files, on all cores."""

import multiprocessing
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from types import ModuleType

from vibgui.analysis.bulk import worker
from vibgui.analysis.bulk.worker import Task, Value
from vibgui.factorization import usable_cores
from vibgui.support.progress import Progress

DIED = "The analysis stopped abruptly, perhaps for lack of memory."
_starting = threading.Lock()


def in_processes(
    work: Callable[[Task, Progress], Value], tasks: Iterable[Task], progress: Progress
) -> Generator[tuple[int, Value | None], None, None]:
    """Each task's index and value, as they finish; None for a task that kills its process."""
    waiting = deque(enumerate(tasks))
    while waiting:
        suspects = yield from _pool(work, waiting, min(usable_cores(), len(waiting)), progress)
        # A worker died. Alone in a fresh process, each task that was under way shows whether it was the cause.
        for suspect in suspects:
            if (yield from _pool(work, deque([suspect]), 1, progress)):
                yield suspect[0], None


def _pool(
    work: Callable[[Task, Progress], Value], waiting: deque[tuple[int, Task]], workers: int, progress: Progress
) -> Generator[tuple[int, Value], None, list[tuple[int, Task]]]:
    """Work through `waiting`; returns what was under way if a worker dies."""
    # A fork would copy the window's threads in whatever state they are in.
    context = multiprocessing.get_context("spawn")
    stop = context.RawValue("b", 0)
    running: dict[Future, tuple[int, Task]] = {}
    pool = ProcessPoolExecutor(workers, context, worker.start, (stop,))
    try:
        while waiting or running:
            while waiting and len(running) < 2 * workers:
                with _without_main(), _without_ctrl_c():
                    future = pool.submit(worker.run, work, waiting[0][1])
                running[future] = waiting.popleft()
            for future in wait(running, timeout=0.05, return_when=FIRST_COMPLETED).done:
                value = future.result()
                yield running.pop(future)[0], value
            progress.check()
    except BrokenProcessPool:
        return list(running.values())
    finally:
        stop.value = 1
        with _without_ctrl_c():  # a second one must not take the queues from a worker that is still starting
            pool.shutdown(cancel_futures=True)
    return []


@contextmanager
def _without_main() -> Iterator[None]:
    """A spawned worker would run the user's script again, unless that hides behind `if __name__ == "__main__"`."""
    with _starting:
        main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        try:
            yield
        finally:
            sys.modules["__main__"] = main


@contextmanager
def _without_ctrl_c() -> Iterator[None]:
    """A worker inherits this, and prints no traceback if Ctrl+C comes while it imports. The parent gets it after."""
    if sys.platform == "win32":
        yield
        return
    # Another thread may take the signal, and Python would still interrupt this one with a worker half started.
    held: list[int] = []
    is_main = threading.current_thread() is threading.main_thread()
    handler = signal.getsignal(signal.SIGINT) if is_main else None
    if callable(handler):
        signal.signal(signal.SIGINT, lambda number, _: held.append(number))
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
        if callable(handler):
            signal.signal(signal.SIGINT, handler)
        if held:
            signal.raise_signal(signal.SIGINT)
