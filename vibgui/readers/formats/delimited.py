"""Delimited text, under any extension or none."""

import re
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from vibgui.readers import text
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
        parsed = _without_counts(table.read(untangle.untangled(stored), options, watch), watch)
    return replace(parsed, doubts=doubts + parsed.doubts)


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
