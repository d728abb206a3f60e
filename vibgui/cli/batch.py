"""`vibgui batch`: many files into one table."""

import argparse
import signal
import time
from collections import Counter
from collections.abc import Callable
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

from vibgui.analysis.condition import CONDITIONS
from vibgui.analysis.diagnosis.finding import STATUSES
from vibgui.analysis.jobs.batch import Row, Task, run_batch
from vibgui.analysis.listing import files_under
from vibgui.analysis.references import read_reference
from vibgui.cli.import_options import import_options
from vibgui.cli.options import (
    add_analysis_options,
    add_excel_option,
    add_reference_option,
    parameters_from,
    reference_options,
)
from vibgui.cli.progress import progress_bar
from vibgui.errors import InputError
from vibgui.export.tables import is_own_table, write_batch
from vibgui.files import refuse_overwriting
from vibgui.recording import ALL


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", type=Path, nargs="+", metavar="PATH", help="recordings, or folders of them")
    parser.add_argument("--out", type=Path, required=True, metavar="TABLE.csv", help="one row per file and channel")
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
    done: dict[int, list[Row]] = {}

    def save(path: Path = out) -> None:
        write_batch(path, (row for index in sorted(done) for row in done[index]), arguments.bom)

    if not out.exists():
        save()  # a folder that cannot be written to should show before the work, not after
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    due = 0.0
    results = run_batch(
        [Task(path, options, arguments.rate, references=references) for path in paths], parameters, arguments.channel
    )
    try:
        with progress_bar() as watch, closing(results):
            for index, rows in results:
                done[index] = rows
                watch.report(f"{len(done)} of {len(paths)} files", len(done) / len(paths))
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
