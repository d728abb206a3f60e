"""Delimited text, under any extension or none."""

import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from vibgui.readers import limits, text
from vibgui.readers.model import Parsed, TablePreview, held
from vibgui.readers.tables import table, untangle
from vibgui.recording import ImportOptions
from vibgui.watch import UNWATCHED, Watch


def recognises(head: bytes) -> bool:
    start = text.start_of(head).rstrip("\0")
    return bool(start) and len(re.findall(r"[\x00-\x08\x0e-\x19\x1c-\x1f]", start)) <= len(start) / 100


def parse(path: Path, options: ImportOptions, watch: Watch) -> Parsed:
    encoding, doubts = text.encoding_of(path, options.encoding)
    with closing(text.pieces(path, encoding, watch)) as stored:
        pieces = untangle.untangled(stored)
        first = next(pieces, "")
        lines = [line[:4000] for line in first.split("\n", 200)[:-1]]
        if by_row := untangle.sensor_column(lines):
            limits.check_bytes(8 * path.stat().st_size)
            parsed = _by_sensor(chain([first], pieces), lines, *by_row, options, watch)
        else:
            parsed = _without_counts(table.read(chain([first], pieces), options, watch), watch)
    return replace(parsed, doubts=doubts + parsed.doubts)


def _by_sensor(
    pieces: Iterator[str], head: list[str], separator: str, top: int, column: int, options: ImportOptions, watch: Watch
) -> Parsed:
    """Each sensor's rows as a table of their own."""
    tables: dict[str, list[str]] = {}
    strays, title = 0, head[top].split(separator)[column].strip()
    for line in islice((line for piece in pieces for line in piece.split("\n")), top + 1, None):
        if len(cells := line.split(separator)) <= column or cells[column].strip() == title:
            strays += bool(line.strip())
        else:
            tables.setdefault(cells[column].strip(' "'), head[: top + 1]).append(line)
            limits.check_channels(len(tables))
    pieces_of = {name: iter(["\n".join(rows) + "\n"]) for name, rows in tables.items()}
    parsed = table.read_each(pieces_of, "Sensor", options, watch)
    said = (f"The rows belong to several sensors, and were parted by the column “{title}”.",)
    return replace(
        parsed, warnings=said + (f"{strays} lines of no sensor were left out.",) * bool(strays) + parsed.warnings
    )


def _without_counts(parsed: Parsed, watch: Watch) -> Parsed:
    """Oscilloscopes put the number of samples, their step and the trigger above a lone column, without labels."""
    if len(parsed.sources) != 1 or (only := parsed.sources[0]).sample_rate_hz or only.samples < 16:
        return parsed
    values = only.load(watch)
    count, step_s = float(values[0]), float(values[1])
    if not (count.is_integer() and 2 <= values.size - count <= 8 and 0 < step_s < 0.1):
        return parsed
    above = values.size - int(count)
    said = f"The first {above} numbers were taken for a header: {count:.0f} samples, {step_s:g} s apart."
    source = replace(only, samples=int(count), load=held(values[above:]), sample_rate_hz=1 / float(f"{step_s:.7g}"))
    return replace(parsed, sources=(source,), warnings=(said, *parsed.warnings))


def preview(path: Path, options: ImportOptions) -> TablePreview:
    encoding, _ = text.encoding_of(path, options.encoding)
    with closing(text.pieces(path, encoding, UNWATCHED)) as pieces:
        return table.preview(untangle.untangled(pieces), options, encoding)
