"""Tables as CSV files."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from dataclasses import astuple, fields
from datetime import datetime
from pathlib import Path

import numpy as np

from vibgui.analysis.history.model import History
from vibgui.analysis.jobs.batch import Row
from vibgui.analysis.jobs.study import Study
from vibgui.support.files import atomic_write
from vibgui.support.progress import NO_PROGRESS, Progress

BATCH_COLUMNS = tuple(entry.name for entry in fields(Row))


def _cell(value: object) -> object:
    if isinstance(value, datetime):
        return value.isoformat(" ")
    if isinstance(value, float | np.floating):
        return f"{value:.9g}" if math.isfinite(value) else ""
    # A spreadsheet runs a cell that starts with one of these; the apostrophe keeps it text.
    if isinstance(value, str) and (value.lstrip()[:1] in tuple("=+-@") or value[:1] in tuple("\t\r\n")):
        return "'" + value
    return value


def write_csv(
    path: Path,
    header: Sequence[str],
    rows: Iterable[Iterable],
    progress: Progress = NO_PROGRESS,
    for_excel: bool = False,
) -> None:
    """Excel needs a byte-order mark to see UTF-8, while a script may take that for a part of the first name."""
    with atomic_write(path) as handle:
        text = io.TextIOWrapper(handle, "utf-8-sig" if for_excel else "utf-8", errors="backslashreplace", newline="")
        try:
            writer = csv.writer(text)
            writer.writerow(map(_cell, header))
            for row in rows:
                progress.check()
                writer.writerow(map(_cell, row))
        finally:
            text.detach()


def write_batch(path: Path, rows: Iterable[Row], for_excel: bool = False) -> None:
    write_csv(path, BATCH_COLUMNS, map(astuple, rows), for_excel=for_excel)


def write_study(path: Path, study: Study) -> None:
    rows = (
        (snr_db, method, sbi, peak_hz)
        for snr_db, sbis, peaks in zip(study.snr_db, study.sbi, study.peak_hz, strict=True)
        for method, sbi, peak_hz in zip(study.methods, sbis, peaks, strict=True)
    )
    write_csv(path, ("snr_db", "method", "sbi", "peak_hz"), rows)


def write_history(path: Path, history: History, progress: Progress = NO_PROGRESS, for_excel: bool = False) -> None:
    """One row for each record: its levels, and each source's."""
    changes = history.changes or ()
    header = ["record", "file", "time", "shaft_rpm", "left_out"]
    header += [f"{what} {channel}" for what in ("rms", "kurtosis") for channel in history.channels]
    header += [f"{trend.fault} {trend.frequency_hz:.1f} Hz {trend.channel}" for trend in history.sources]
    header += ["condition", *(f"velocity_mm_s {channel}" for channel in history.channels)]
    header += [f"change {each.kind} {each.band_hz[0]:.0f}-{each.band_hz[1]:.0f} Hz {each.channel}" for each in changes]
    header.append("troubles")
    velocities, conditions = history.by_channel(history.velocities), history.conditions
    rms, kurtosis = history.by_channel(history.rms), history.by_channel(history.kurtosis)
    source_levels = [trend.levels for trend in history.sources]
    change_levels = [change.level.known_rms for change in changes]
    rows = (
        [
            *(index + 1, str(record.file), record.time, record.shaft_hz and 60 * record.shaft_hz, record.left_out),
            *rms[index],
            *kurtosis[index],
            *(level[index] for level in source_levels),
            conditions[index],
            *velocities[index],
            *(level[index] for level in change_levels),
            "; ".join(f"{each.kind} at {each.channel}" for each in record.troubles),
        ]
        for index, record in enumerate(history.records)
    )
    write_csv(path, header, rows, progress, for_excel)
