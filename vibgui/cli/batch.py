"""`vibgui batch`: many files into one table."""

import argparse
import signal
import time
from collections import Counter
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path

from vibgui.analysis.baseline.reading import read_reference
from vibgui.analysis.bulk.listing import files_under, is_own_table
from vibgui.analysis.diagnosis.finding import STATUSES
from vibgui.analysis.jobs.batch import Row, Task, run_batch
from vibgui.analysis.results.condition import CONDITIONS
from vibgui.cli.import_options import import_options
from vibgui.cli.options import (
    add_analysis_options,
    add_excel_option,
    add_reference_option,
    parameters_from,
    reference_options,
)
from vibgui.cli.progress import progress_bar
from vibgui.export.class_files import distinct_stems, make_folder, write_classes
from vibgui.export.tables import write_batch
from vibgui.inputs.recording import ALL
from vibgui.support.errors import InputError
from vibgui.support.files import refuse_overwriting, resolved


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", type=Path, nargs="+", metavar="PATH", help="recordings, or folders of them")
    parser.add_argument("--out", type=Path, required=True, metavar="TABLE.csv", help="one row per file and channel")
    parser.add_argument("--waveforms", type=Path, metavar="FOLDER", help="also separate the classes, into WAV files")
    add_excel_option(parser)
    add_reference_option(parser)
    add_analysis_options(parser, one_file=False)


def _save_somewhere(out: Path, save: Callable[[Path], None]) -> None:
    try:
        save(out)
    except InputError as error:
        spare = next(path for number in count(1) if not (path := out.with_stem(f"{out.stem} ({number})")).exists())
        save(spare)
        raise InputError(f"{error} The table is in {spare.name} instead.") from error


def _with_waveforms(tasks: list[Task], arguments: argparse.Namespace) -> list[Task]:
    """In a folder apart, they can neither replace a recording nor be taken for one by the next batch."""
    folder, paths = resolved(arguments.waveforms), [task.path for task in tasks]
    searched = [resolved(path) for path in arguments.paths if path.is_dir()]
    homes = {resolved(path).parent for path in (*paths, *arguments.reference)}
    if folder in homes or any(folder.is_relative_to(each) for each in searched):
        raise InputError(f"{arguments.waveforms} is among the recordings. Give the waveforms a folder of their own.")
    make_folder(folder)
    return [
        replace(task, keep_classes=partial(write_classes, folder, stem, [task.path, *arguments.reference]))
        for task, stem in zip(tasks, distinct_stems(paths), strict=True)
    ]


def run(arguments: argparse.Namespace) -> int:
    parameters, options, out = parameters_from(arguments), import_options(arguments), arguments.out
    # An earlier table in the same folder is no recording.
    paths = files_under(arguments.paths, skip=out if is_own_table(out) else None)
    refuse_overwriting(out, [*paths, *arguments.reference])
    if not any(path.exists() for path in paths):
        raise InputError(f"There are no files in {', '.join(map(str, arguments.paths))}.")
    references = tuple((path, reference_options(arguments)) for path in arguments.reference)
    for path, its_options in references:  # one message, not one in every row
        read_reference(path, ALL, its_options, arguments.rate)
    tasks = [Task(path, options, arguments.rate, references=references) for path in paths]
    if arguments.waveforms:
        tasks = _with_waveforms(tasks, arguments)
    done: dict[int, list[Row]] = {}

    def save(path: Path = out) -> None:
        write_batch(path, (row for index in sorted(done) for row in done[index]), arguments.bom)

    if not out.exists():
        save()  # a folder that cannot be written to should show before the work, not after
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    due = 0.0
    results = run_batch(tasks, parameters, arguments.channel)
    try:
        with progress_bar() as progress, closing(results):
            for index, rows in results:
                done[index] = rows
                progress.report(f"{len(done)} of {len(paths)} files", len(done) / len(paths))
                # The table is rewritten whole, so as it grows it is saved less often: a twentieth of the time.
                if (began := time.monotonic()) >= due:
                    with suppress(InputError):  # as when Excel has it open; the last save decides
                        save()
                    due = began + 20 * (time.monotonic() - began)
    finally:
        if done:
            _save_somewhere(out, save)
    counts = Counter(row.verdict or "error" for rows in done.values() for row in rows)
    print(f"{out}: " + ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common()))
    statuses = Counter(row.status for rows in done.values() for row in rows if row.status)
    print("Status: " + (", ".join(f"{statuses[status]} {status}" for status in STATUSES if statuses[status]) or "none"))
    conditions = Counter(row.condition for rows in done.values() for row in rows if row.condition)
    print("Condition: " + (", ".join(f"{conditions[c]} {c}" for c in CONDITIONS if conditions[c]) or "none"))
    return 0
