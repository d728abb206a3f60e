"""Delimited text."""

from pathlib import Path

import numpy as np

from vibgui.readers.model import Parsed, Source, TablePreview, held
from vibgui.recording import ImportOptions
from vibgui.watch import Watch


def recognises(head: bytes) -> bool:
    return b"\0" not in head


def parse(path: Path, options: ImportOptions, watch: Watch) -> Parsed:
    table = np.loadtxt(path, ndmin=2, delimiter=preview(path, options).separator)
    sources = tuple(Source(f"col{index + 1}", column.size, held(column)) for index, column in enumerate(table.T))
    return Parsed("Text", sources, is_table=True)


def preview(path: Path, options: ImportOptions) -> TablePreview:
    with path.open(errors="replace") as handle:
        lines = tuple(handle.read(2**16).splitlines()[:40])
    separator = options.separator or ("," if "," in lines[-1] else None)
    return TablePreview(lines, tuple(tuple(line.split(separator)) for line in lines), separator, ".", "utf-8", 0, None)
