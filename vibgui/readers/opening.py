"""Parses a file once, and turns whatever goes wrong in it into one message."""

import stat
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from types import ModuleType

import numpy as np

from vibgui.errors import Cancelled, InputError
from vibgui.readers import limits
from vibgui.readers.formats import registry
from vibgui.readers.metadata.names import in_decibels
from vibgui.readers.model import Parsed, Source
from vibgui.recording import ImportOptions
from vibgui.watch import Watch

# The last file parsed. It is replaced in one assignment and never changed, so threads need no lock.
_last: tuple[tuple, Parsed] | None = None


@contextmanager
def explained(kind: str) -> Iterator[None]:
    """The libraries raise nearly every type of exception on a damaged file; each becomes an `InputError`."""
    try:
        with np.errstate(all="ignore"):
            yield
    except (InputError, Cancelled):
        raise
    except MemoryError as error:
        raise InputError(
            "The file does not fit in memory. Export a shorter stretch, or close other programs."
        ) from error
    except Exception as error:
        cause = getattr(error, "error_string", None) or str(error) or type(error).__name__
        cause = "".join(filter(str.isprintable, cause.partition("\n")[0][:120])).rstrip(". ")
        raise InputError(f"The {kind} file is damaged or cut short ({cause}). Copy or export it again.") from error


def identify(path: Path) -> tuple[str, ModuleType, tuple]:
    """The format's name and module, and a stamp that changes with the file."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            what = "a folder" if stat.S_ISDIR(status.st_mode) else "a pipe or a device"
            raise InputError(f"{path} is {what}. Choose a recording file.")
        with path.open("rb") as handle:
            head = handle.read(registry.HEAD_BYTES)
            if not head:
                raise InputError("The file is empty. Copy or export it again.")
            kind, module = registry.recognise(head, handle)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot open {path}: {reason}. Check the name and your access to it.") from error
    stamp = (path.absolute(), status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns, head)
    return kind, module, stamp


def parse(path: Path, options: ImportOptions, watch: Watch) -> Parsed:
    """The file's channels, at least one, under unique names."""
    global _last
    watch.report("Reading", 0.0)
    kind, module, stamp = identify(path)
    # Unit and scale are applied afterwards, and of the rate only its presence matters to a parser.
    parsing = replace(
        options, unit=None, sensitivity_mv=None, full_scale_v=None, sample_rate_hz=options.sample_rate_hz and 1.0
    )
    last, key = _last, (stamp, parsing)
    if last is not None and last[0] == key:
        return last[1]
    _last = last = None
    with explained(kind):
        parsed = module.parse(path.absolute(), parsing, watch)
    if not parsed.sources:
        raise InputError(f"The {kind} file holds no numeric signal. Save the waveform as an array of real numbers.")
    limits.check_channels(len(parsed.sources))
    for source in parsed.sources:
        limits.check_samples(source.samples, source.name)
    parsed = replace(parsed, sources=tuple(_tidy(parsed.sources)))
    _last = key, parsed
    return parsed


def _tidy(sources: tuple[Source, ...]) -> Iterator[Source]:
    taken: set[str] = set()
    for position, source in enumerate(sources, 1):
        name = stem = _printable(source.name) or f"ch{position}"
        copy = 1
        while name in taken:
            copy += 1
            name = f"{stem} ({copy})"
        taken.add(name)
        rate = source.sample_rate_hz
        rate = float(rate) if rate is not None and 1e-9 < rate < 1e15 else None
        unit, aside = _printable(source.unit or "") or None, source.auxiliary or in_decibels(name, source.unit)
        yield replace(source, name=name, sample_rate_hz=rate, unit=unit, auxiliary=aside)


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text[:300]).strip()
