"""The format's module. The columns are understood as those of a table in text are."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from vibgui.errors import InputError
from vibgui.readers.formats.helper import process
from vibgui.readers.metadata import names
from vibgui.readers.model import Parsed
from vibgui.readers.tables import cells, columns, heading, sensors, table
from vibgui.readers.tables.columns import Column
from vibgui.recording import ImportOptions
from vibgui.watch import Watch

_UNNAMED_INDEX = re.compile(r"__index_level_\d+__")  # of a data frame


def recognises(head: bytes) -> bool:
    """A table in text may start with these letters, but not with the binary field that follows them."""
    return head.startswith(b"PAR1") and head[4:5] < b" " and not head[4:5].isspace()


def parse(path: Path, options: ImportOptions, watch: Watch) -> Parsed:
    reply, parts = process.ask("read Parquet", {"file": str(path)}, watch)
    found: list[Column] = []
    left_out, by_sensor = [], None
    for number, (about, part) in enumerate(zip(reply["columns"], parts, strict=True), 1):
        values = np.frombuffer(part, about["dtype"]).copy()
        if about["kind"] in ("number", "clock"):
            column = _column(number, about, values)
            found.insert(len(found) if column.name else 0, column)
        elif about["kind"] == "sensor" and not by_sensor:
            by_sensor = about, values
        else:
            left_out.append(f"“{about['name']}”")
    listed = ", ".join(left_out[:5]) + ", …" * (len(left_out) > 5)
    if not any(np.isfinite(column.values).any() for column in found):
        holds = f"no column of plain numbers, only {listed}" if left_out and not found else "no values"
        raise InputError(f"The Parquet file holds {holds}. Save the signal with one sample to a row.")
    titles = heading.Heading({}, {}, tuple(heading.statements(list(_settings(reply["stated"])), "\t", ".")))
    assemble = partial(columns.assemble, heading=titles, options=options, watch=watch)
    said = [f"Left out what is not plain numbers: {listed}."] * bool(left_out)
    if by_sensor:
        about, places = by_sensor
        each = {word: partial(assemble, _rows(found, places == place)) for place, word in enumerate(about["words"])}
        parsed = table.join(each, "Sensor")
        said.append(sensors.parted_by(about["name"]))
    else:
        parsed = assemble(found)
    return replace(parsed, format="Parquet", warnings=(*said, *parsed.warnings), is_table=False)


def _column(number: int, about: dict, values: np.ndarray) -> Column:
    name, unit = ("", None) if _UNNAMED_INDEX.fullmatch(about["name"]) else names.split_unit(about["name"])
    is_clock = about["kind"] == "clock"
    return Column(number, name, about["unit"] or unit, cells.unwrap(values) if is_clock else values, is_clock)


def _rows(found: list[Column], chosen: np.ndarray) -> list[Column]:
    return [replace(column, values=column.values[chosen]) for column in found]


def _settings(stated: dict[str, str]) -> Iterator[str]:
    """As lines of a heading. A value may be JSON with settings of its own, as a data frame's attributes are."""
    for key, value in stated.items():
        inner = None
        with suppress(ValueError, RecursionError):
            inner = json.loads(value)
        for label, setting in inner.items() if isinstance(inner, dict) else [(key, value)]:
            if isinstance(setting, str | int | float) and len(str(setting)) < 100:
                yield f"{label}\t{setting}"
