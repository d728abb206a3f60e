"""Long work off the window's thread. A job is a plain function of a `Progress`."""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event
from typing import Any

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from vibgui.support.errors import Cancelled, InputError
from vibgui.support.progress import Progress, ProgressReport

_POLL_MS, _LATE_S, _BLOCKED_S = 10, 0.022, 0.3


class _Courtesy(Event):
    """A cancel flag that also gives way. Whoever checks it waits while the window is late, since the two share
    Python's lock, and a paint that has to fight for it takes three times as long."""

    heartbeat = 0.0

    def is_set(self) -> bool:
        while not super().is_set() and _LATE_S < time.monotonic() - _Courtesy.heartbeat < _BLOCKED_S:
            time.sleep(0.003)
        return super().is_set()


class _Thread(QThread):
    """Runs one function. The window reads `reports` as they come, and the rest only once the thread has ended."""

    def __init__(self, work: Callable[[Progress], Any]) -> None:
        super().__init__()
        self._work = work
        self.cancel = _Courtesy()
        self.reports: deque[ProgressReport] = deque()
        self.value: Any = None
        self.error: BaseException | None = None

    def run(self) -> None:
        try:
            self.value = self._work(Progress(self.reports.append, self.cancel))
        except Cancelled:
            pass
        except (InputError, MemoryError) as error:
            # The traceback would keep the job's arrays alive.
            memory = InputError("There is not enough memory. Analyse a shorter stretch, or close other programs.")
            self.error = error.with_traceback(None) if isinstance(error, InputError) else memory
        except BaseException as error:
            self.error = error
        del self._work


@dataclass(frozen=True, eq=False)
class Job:
    """`done` gets the function's value, `partial` each interim result, and `failed` an `InputError`."""

    work: Callable[[Progress], Any]
    done: Callable[[Any], None]
    partial: Callable[[Any], None] | None = None
    failed: Callable[[InputError], None] | None = None
    ended: Callable[[], None] | None = field(default=None, kw_only=True)  # always called, after a Stop too


class Jobs(QObject):
    """Runs one job at a time in each named lane. A job that was stopped or replaced is never heard from again."""

    changed = Signal()
    progressed = Signal(object)
    refused = Signal(str)
    crashed = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._running: dict[str, tuple[Job, _Thread]] = {}
        self._waiting: dict[str, deque[Job]] = {}
        self._stopping: list[_Thread] = []
        self._poll = QTimer(self, interval=_POLL_MS)
        self._poll.timeout.connect(self._deliver)

    def busy(self, *lanes: str) -> bool:
        """Whether any of these lanes, or any at all, has a job."""
        return any(lane in self._running for lane in lanes) if lanes else bool(self._running)

    def start(self, lane: str, job: Job) -> None:
        """Run `job` in place of what the lane has."""
        self.stop(lane)
        self.queue(lane, job)

    def queue(self, lane: str, job: Job) -> None:
        """Run `job` after what the lane has."""
        self._waiting.setdefault(lane, deque()).append(job)
        self._advance(lane)

    def stop(self, *lanes: str, but: str = "") -> None:
        """Stop these lanes, or all `but` one. Returns at once; the threads wind down unheard."""
        for lane in lanes or [each for each in self._running if each != but]:
            dropped = list(self._waiting.pop(lane, ()))
            if lane in self._running:
                job, thread = self._running.pop(lane)
                thread.cancel.set()
                self._stopping.append(thread)
                dropped.insert(0, job)
            for job in dropped:
                if job.ended:
                    job.ended()
        self.changed.emit()

    def shut_down(self) -> None:
        """Stop everything and wait for it: Qt aborts the process if a running thread is destroyed."""
        self.stop()
        while self._stopping:
            self._stopping.pop().wait()

    def _advance(self, lane: str) -> None:
        if lane not in self._running and self._waiting.get(lane):
            job = self._waiting[lane].popleft()
            self._running[lane] = job, _Thread(job.work)
            self._running[lane][1].start()
            self._poll.start()
        self.changed.emit()

    def _deliver(self) -> None:
        _Courtesy.heartbeat = time.monotonic()
        self._stopping = [thread for thread in self._stopping if not thread.wait(0)]
        for lane, (job, thread) in list(self._running.items()):
            finished = thread.isFinished()
            latest = None
            for _ in range(len(thread.reports)):
                latest = thread.reports.popleft()
                if latest.partial is not None and job.partial and thread not in self._stopping:
                    job.partial(latest.partial)
            if thread in self._stopping:  # by a callback, just now
                continue
            if latest is not None:
                self.progressed.emit(latest)
            if finished and self._running.get(lane, (None,))[0] is job:
                thread.wait()
                del self._running[lane]
                self._finish(lane, job, thread)
        if not self._running and not self._stopping:
            self._poll.stop()

    def _finish(self, lane: str, job: Job, thread: _Thread) -> None:
        try:
            if thread.error is None:
                job.done(thread.value)
            elif not isinstance(thread.error, InputError):
                self.crashed.emit(thread.error)
            elif job.failed:
                job.failed(thread.error)
            else:
                self.refused.emit(str(thread.error))
        finally:
            thread.value = None
            if job.ended:
                job.ended()
            self._advance(lane)
