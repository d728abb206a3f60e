"""The files of a job, in order, and the dates in their names."""

import codecs
import glob
import os
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from itertools import takewhile
from pathlib import Path

from vibgui.readers.metadata import dates
from vibgui.support.files import resolved

# What sync tools, browsers, editors and systems leave beside the files, or call a file until it is whole.
_TEMPORARY = re.compile(
    r"[.~].*|.*~|thumbs\.db|desktop\.ini|@eadir|#recycle|\$recycle\.bin|__macosx|system volume information"
    r"|.*\.(te?mp|part|partial|filepart|crdownload|download|!sync|bts|ffs_tmp|ffs_lock|ffs_db|lock|lck|swp)",
    re.IGNORECASE,
)


def is_temporary(name: str) -> bool:
    """Whether a file or folder of this name is hidden, unfinished or a tool's own."""
    return bool(_TEMPORARY.fullmatch(name))


def is_own_table(path: Path) -> bool:
    """Whether a file is a table that a batch or a history wrote, and so no recording."""
    try:
        if not path.is_file():  # opening a pipe would wait
            return False
        with path.open("rb", buffering=0) as handle:
            start = handle.read(64).removeprefix(codecs.BOM_UTF8)
    except OSError:
        return False
    return start.startswith((b"file,channel,time,", b"record,file,time,"))


def files_under(paths: Iterable[Path], skip: Path | None = None) -> list[Path]:
    """The given files and those in the given folders, in natural order, but for temporary ones and `skip`."""

    def natural(path: Path) -> list:
        return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", str(path).casefold())]

    def under(path: Path) -> list[Path]:
        if not path.is_dir():
            return [path]
        inside = (each for each in path.rglob("*") if each.is_file())
        depth = len(path.parts)
        return sorted((each for each in inside if not any(map(is_temporary, each.parts[depth:]))), key=natural)

    found = []
    for given in paths:
        # The shells of Windows leave patterns to the program.
        matches = [] if os.path.lexists(given) else sorted(map(Path, glob.glob(str(given))), key=natural)  # noqa: PTH207
        found += [each for path in matches or [given] for each in under(path)]
    unwanted = skip and resolved(skip)
    return [path for path in dict.fromkeys(found) if not unwanted or resolved(path) != unwanted]


def shared_start(rows: Sequence[Sequence[str]]) -> int:
    """In how many of their first items all agree."""
    return sum(1 for _ in takewhile(lambda items: len(set(items)) == 1, zip(*rows, strict=False)))


def name_time(path: Path) -> datetime | None:
    """The date in a file's name if it has only one meaning, on the clock by which it was written."""
    moment = dates.certain(path.name)
    return moment and moment.replace(tzinfo=None)
