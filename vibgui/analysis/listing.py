"""The files of a job, in order, and the dates in their names."""

import glob
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from pathlib import Path

_STAMP = re.compile(
    r"(?<!\d)((?:19|20)\d\d)[-._]?(\d\d)[-._]?(\d\d)(?:[-._ T]{0,2}(\d\d)[-._:h]?(\d\d)(?:[-._:m]?(\d\d))?)?(?!\d)"
)


def files_under(paths: Iterable[Path], skip: Path | None = None) -> list[Path]:
    """The given files and those in the given folders, in natural order, but for hidden ones and `skip`."""

    def natural(path: Path) -> list:
        return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", str(path).casefold())]

    def under(path: Path) -> list[Path]:
        if not path.is_dir():
            return [path]
        inside = (each for each in path.rglob("*") if each.is_file())
        return sorted(
            (each for each in inside if not any(part[0] == "." for part in each.relative_to(path).parts)), key=natural
        )

    found = []
    for given in paths:
        # The shells of Windows leave patterns to the program.
        matches = [] if os.path.lexists(given) else sorted(map(Path, glob.glob(str(given))), key=natural)  # noqa: PTH207
        found += [each for path in matches or [given] for each in under(path)]
    unwanted = skip and os.path.realpath(skip)
    return [path for path in dict.fromkeys(found) if os.path.realpath(path) != unwanted]


def name_time(path: Path) -> datetime | None:
    """A year-first date in a file's name."""
    for match in _STAMP.finditer(path.name):
        with suppress(ValueError):
            year, month, day, hour, minute, second = (int(part or 0) for part in match.groups())
            return datetime(year, month, day, hour, minute, second)
    return None
