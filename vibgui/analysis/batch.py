"""Many files with the same settings, in parallel."""

import multiprocessing
import os
import re
import signal
import threading
from collections import deque
from collections.abc import Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from vibgui import readers
from vibgui.analysis.pipeline import analyze
from vibgui.dsp.indicators import statistics
from vibgui.errors import Cancelled, InputError
from vibgui.factorization import usable_cores
from vibgui.parameters import Parameters
from vibgui.recording import ImportOptions, Recording
from vibgui.watch import UNWATCHED, Watch

_STAMP = re.compile(
    r"(?<!\d)((?:19|20)\d\d)[-._]?(\d\d)[-._]?(\d\d)(?:[-._ T]{0,2}(\d\d)[-._:h]?(\d\d)(?:[-._:m]?(\d\d))?)?(?!\d)"
)
_worker_watch = UNWATCHED


@dataclass(frozen=True)
class Row:
    """One channel of one file; the fields are the table's columns. With an `error`, the verdict is empty."""

    file: str
    channel: str = ""
    time: datetime | None = None
    time_from: str = ""  # "name" or "file date"
    verdict: str = ""
    frequency_hz: float | None = None
    order: float | None = None
    band_low_hz: float | None = None
    band_high_hz: float | None = None
    strength_db: float | None = None  # the finding's highest harmonic over the floor; 0 without a finding
    rms: float | None = None
    kurtosis: float | None = None
    unit: str = ""
    other_findings: str = ""
    warnings: str = ""
    error: str = ""
    status: str = ""
    alternatives: str = ""  # to the finding's name
    share: float | None = None  # of the vibration
    amplitude: float | None = None


@dataclass(frozen=True)
class Task:
    path: Path
    options: ImportOptions
    spare_rate_hz: float | None = None  # for a file that states none


def files_under(paths: Iterable[Path], skip: Path | None = None) -> list[Path]:
    """The given files and those in the given folders, in natural order, but for hidden ones and `skip`."""

    def natural(path: Path) -> list:
        return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", str(path).casefold())]

    found = []
    for path in paths:
        inside = (each for each in path.rglob("*") if each.is_file()) if path.is_dir() else None
        shown = (each for each in inside or () if not any(part[0] == "." for part in each.relative_to(path).parts))
        found += [path] if inside is None else sorted(shown, key=natural)
    unwanted = skip and os.path.realpath(skip)
    return [path for path in dict.fromkeys(found) if os.path.realpath(path) != unwanted]


def recording_time(path: Path) -> tuple[datetime | None, str]:
    """When a file was recorded: a year-first date in its name, or else when it was last changed."""
    for match in _STAMP.finditer(path.name):
        with suppress(ValueError):
            year, month, day, hour, minute, second = (int(part or 0) for part in match.groups())
            return datetime(year, month, day, hour, minute, second), "name"
    with suppress(OSError, OverflowError, ValueError):
        return datetime.fromtimestamp(int(path.stat().st_mtime)), "file date"
    return None, ""


def run_batch(
    tasks: list[Task], parameters: Parameters, channel: str | None = None, watch: Watch = UNWATCHED
) -> Generator[tuple[int, list[Row]], None, None]:
    """Each task's index and rows, as they finish. Without `channel`, every channel but the tachometer is analysed."""
    waiting = deque(enumerate(tasks))
    while waiting:
        suspects = yield from _pool(waiting, min(usable_cores(), len(waiting)), parameters, channel, watch)
        # A worker died. Alone in a fresh process, each file that was under way shows whether it was the cause.
        for index, task in suspects:
            if (yield from _pool(deque([(index, task)]), 1, parameters, channel, watch)):
                yield index, [Row(str(task.path), error="The analysis stopped abruptly, perhaps for lack of memory.")]


def _pool(
    waiting: deque, workers: int, parameters: Parameters, channel: str | None, watch: Watch
) -> Generator[tuple[int, list[Row]], None, list[tuple[int, Task]]]:
    """Work through `waiting`; returns what was under way if a worker dies."""
    # A fork would copy the window's threads in whatever state they are in.
    context = multiprocessing.get_context("spawn")
    stop = context.Event()
    running: dict[Future, tuple[int, Task]] = {}
    pool = ProcessPoolExecutor(workers, context, _start_worker, (stop,))
    try:
        while waiting or running:
            while waiting and len(running) < 2 * workers:
                future = pool.submit(_rows_of, waiting[0][1], parameters, channel)
                running[future] = waiting.popleft()
            for future in wait(running, timeout=0.05, return_when=FIRST_COMPLETED).done:
                rows = future.result()
                yield running.pop(future)[0], rows
            watch.check()
    except BrokenProcessPool:
        return list(running.values())
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
    return []


def _start_worker(stop: Any) -> None:
    global _worker_watch
    _worker_watch = Watch(cancel=stop)
    # The cores are shared out by file; Ctrl+C is the parent's to handle.
    os.environ["OMP_NUM_THREADS"] = "1"
    threadpool_limits(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def leave_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=leave_with_parent, daemon=True).start()


def _rows_of(task: Task, parameters: Parameters, channel: str | None) -> list[Row]:
    time, source = recording_time(task.path)
    blank = Row(str(task.path), channel or "", time, source)
    rows = []

    def row(recording: Recording) -> Row:
        rate_hz = recording.sample_rate_hz or task.spare_rate_hz
        return _row(blank, replace(recording, sample_rate_hz=rate_hz), parameters)

    try:
        if channel is not None:
            return [row(readers.read(task.path, channel, task.options, _worker_watch))]
        for number, (entry, read) in enumerate(readers.read_all(task.path, task.options, _worker_watch), 1):
            if parameters.tacho_channel in (entry.name, str(number)):
                continue
            if isinstance(read, InputError):
                rows.append(replace(blank, channel=entry.name, error=str(read)))
            else:
                rows.append(row(read))
    except Exception as error:
        rows.append(replace(blank, error=_reason(error)))
    return rows


def _row(blank: Row, recording: Recording, parameters: Parameters) -> Row:
    numbers = statistics(recording.samples)
    row = replace(
        blank, channel=recording.channel, rms=numbers.rms, kurtosis=numbers.kurtosis, unit=recording.unit or ""
    )
    try:
        result = analyze(recording, parameters, watch=_worker_watch)
    except Exception as error:
        return replace(row, error=_reason(error))
    row = replace(
        row, verdict=result.verdict, status=result.status, strength_db=0.0, warnings=" ".join(result.warnings)
    )
    if not result.findings:
        return row
    first, *others = result.findings
    return replace(
        row,
        frequency_hz=first.frequency_hz,
        order=first.order,
        band_low_hz=first.band_hz[0],
        band_high_hz=first.band_hz[1],
        strength_db=first.height_db,
        other_findings=" ".join(finding.fault for finding in others),
        alternatives=" ".join(first.alternatives),
        share=first.share,
        amplitude=first.amplitude,
    )


def _reason(error: Exception) -> str:
    """Whatever one file does, the rest go on."""
    if isinstance(error, Cancelled):
        raise error
    return str(error) if isinstance(error, InputError) else f"Unexpected {type(error).__name__}: {error}"
