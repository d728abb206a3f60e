"""The files of a run, and whether one has changed."""

import os
from pathlib import Path

from vibgui.analysis.bulk.listing import files_under, is_own_table, is_temporary
from vibgui.support import record_paths
from vibgui.support.errors import InputError

_NO_RECORDS = (".vibgui", ".pdf", ".html")


def files_of_run(paths: list[Path]) -> list[Path]:
    """Without the tables that were exported into its folder."""
    files = [path for path in files_by_name(paths) if not is_own_table(path)]
    if not any(path.exists() for path in files):
        raise InputError(f"There are no files in {', '.join(map(str, paths))}.")
    return files


def files_by_name(paths: list[Path]) -> list[Path]:
    """Those that may be records, as far as that shows without opening them."""
    files = [path.absolute() for path in files_under(paths) if path.suffix.lower() not in _NO_RECORDS]
    # A pattern such as run/* names the temporary files too. Only one that is given alone is meant.
    return [path for path in files if not is_temporary(path.name) or [path] == [each.absolute() for each in paths]]


def fingerprint_of(path: Path) -> tuple[int, int]:
    """The size of a record's files and the time of their last change in nanoseconds; zeros if one is gone."""
    try:
        found = [file.stat() for file in record_paths.files_of(path)]
    except OSError:
        return 0, 0
    return sum(status.st_size for status in found), max(status.st_mtime_ns for status in found)


def can_be_read(file: Path) -> bool:
    """Not while another program has locked the file, or the end at which it writes."""
    try:
        with file.open("rb", buffering=0) as handle:
            handle.read(1)
            handle.seek(max(0, handle.seek(0, os.SEEK_END) - 1))
            handle.read(1)
    except OSError:
        return False
    return True
