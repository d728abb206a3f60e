"""A clock whose hours, minutes, seconds and fractions each have a column."""

import numpy as np

from vibgui.readers.metadata import timebase
from vibgui.readers.tables import cells


def find(units_s: list[float | None], columns: list[np.ndarray]) -> tuple[range, np.ndarray] | None:
    """The places of its columns, and its seconds. `units_s` has the unit of time that each column is named for."""
    for first, unit_s in enumerate(units_s):
        if unit_s is None or unit_s > 3600:
            continue
        stop, seconds = first + 1, (columns[first] - columns[first][0]) * unit_s
        while stop < len(columns) and (part_s := units_s[stop]) and _divides(columns, stop, unit_s / part_s):
            stop, unit_s, seconds = stop + 1, part_s, seconds + columns[stop] * part_s
        if stop > first + 1 and timebase.rises(seconds := cells.unwrap(seconds)):
            return range(first, stop), seconds
    return None


def _divides(columns: list[np.ndarray], place: int, parts: float) -> bool:
    """Whether a column counts the `parts` of the whole numbers before it."""
    whole, part = columns[place - 1], columns[place]
    if parts <= 1 or whole.size != part.size:
        return False
    return not (whole % 1 > 0).any() and not ((part < 0) | (part >= parts)).any()
