"""Where one record ends and the next begins, in a table that holds them below each other."""

import re
from collections.abc import Sequence
from dataclasses import replace
from statistics import median
from typing import Any

from vibgui.readers.metadata import names
from vibgui.readers.model import Parsed

LEAST_SAMPLES = 256  # in a record
_RECORD = re.compile(
    r"(record(ing)?|rec|measurement|meas|messung|snapshot|burst|capture|acquisition|acq|segment|block|shot|trial|run"
    r"|file|waveform|frame|batch|sweep|chunk|window|event|test|cycle)(id|no|nr|num|number|index|idx|name|count(er)?)?"
)
_SUMMARY = re.compile(r"(?i)\b(totals?|sum(me)?|gesamt|mean|average|mittel(wert)?)\b")
# A logger that only drops samples, or stamps whole seconds, is back sooner than this.
_LEAST_PAUSE_S = 1.5


def numbers_records(title: str) -> bool:
    return bool(_RECORD.fullmatch("".join(names.words(title))))


def is_summary(label: str) -> bool:
    """Whether a row under this label sums up the others."""
    return bool(_SUMMARY.search(label))


def without_numbers(parsed: Parsed) -> Parsed:
    """A record without the column that numbers it."""
    kept = tuple(source for source in parsed.sources if not numbers_records(source.name.rpartition("/")[2]))
    return replace(parsed, sources=kept or parsed.sources)


def is_pause(lapse_s: Any, usual_s: float) -> Any:
    """Whether a step of time, or each of an array, goes back, or is too long for the usual one."""
    return (lapse_s < 0) | (lapse_s > max(20 * usual_s, _LEAST_PAUSE_S))


def are_records(lengths: Sequence[int], numbered: bool) -> bool:
    """Without numbers they must be alike from the first, unlike the turns of a clock that runs over."""
    if len(lengths) < 2 or (usual := median(lengths)) < LEAST_SAMPLES:
        return False
    alike = [abs(length / usual - 1) < 0.1 for length in lengths]
    return numbered or (len(lengths) > 2 and alike[0] and sum(alike) > 0.6 * len(alike))


def numbering(labels: Sequence[str]) -> list[int]:
    """The records' own numbers if each has one, else their places."""
    own = [int(found[1]) for label in labels if (found := re.fullmatch(r"\D*(\d{1,9})(\.0*)?\D*", label))]
    return own if len(set(own)) == len(labels) else list(range(1, len(labels) + 1))
