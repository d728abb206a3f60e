"""What the reader must know of a run's records: each kind once, with the records that it concerns."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from vibgui.analysis.check.trouble import is_void
from vibgui.analysis.diagnosis.kinematics import Kinematics
from vibgui.analysis.history.model import History
from vibgui.analysis.history.records.alignment import is_same_rate
from vibgui.analysis.history.records.assembly import Run
from vibgui.analysis.remarks import detectability
from vibgui.analysis.remarks.troubles import by_kind, trouble_text
from vibgui.analysis.results.result import Remedy

_MOST_RANGES = 6
# Under this sample rate, the resonances that a bearing commonly rings are lost.
_RINGING_RATE_HZ = 8000


class Unjudged(NamedTuple):
    """Why nothing can be promised of the machine as it is now."""

    text: str = ""
    summary: tuple[str, ...] = ()  # which records, and the cause
    blocks: bool = True  # a fault could have gone unseen


def unjudged_records(run: Run, machine: Kinematics) -> Unjudged:
    """Empty if the newest record was judged."""
    if run.unjudged:
        path, reason, cause = run.unjudged[-1]
        which = f"{_newest(len(run.unjudged))} cannot be judged."
        return Unjudged(f"{which} {path.name}: {reason}", (which, f"{path.name}: {cause}"))
    slow = [each.rate_hz < run.rate_hz and not is_same_rate(each.rate_hz, run.rate_hz) for each in run.features]
    rate_hz = run.features[-1].rate_hz
    if slow[-1] and (rate_hz < _RINGING_RATE_HZ or any(detectability.rate_remedies(machine, rate_hz))):
        which = f"{_newest(_last_in_a_row(slow))} cannot be judged in full."
        cause = f"The sample rate fell from {run.rate_hz:g} to {rate_hz:g} Hz."
        return Unjudged(f"{which} {cause} Impacts that ring above half of that go unseen.", (which, cause))
    count = _last_in_a_row((~run.running).tolist())
    if count and not is_void(run.troubles[-1]):  # which has words of its own
        which = f"The machine stands in {_newest(count).lower()}, or its sensors are off."
        last = f"It last ran in record {len(run.features) - count}."
        return Unjudged(f"{which} {last} What was wrong then still counts.", (which, last), blocks=False)
    return Unjudged()


def mark_remedies(history: History, run: Run) -> Iterator[Remedy]:
    """Where the user's marks do not fit what the records show."""
    if history.baseline and (standing := np.count_nonzero(~run.running[slice(*history.baseline)])):
        text = f"The machine stands in {standing} of the baseline's records, which do not count."
        yield Remedy(f"{text} If too few are left, a baseline is learned from the running machine.", blocks=False)
    if (record := history.suspected_repair) is not None:
        text = f"A fault's impacts are gone since record {record + 1}, where no repair is noted."
        yield Remedy(f"{text} Unless the bearing was replaced or repaired there, inspect it.", blocks=False)


def caveats(run: Run) -> list[Remedy]:
    texts = (*_start(run), *_rates(run), *_sensors(run), *_readers(run))
    return [*_troubles(run), *(Remedy(text, blocks=False) for text in texts)]


def _troubles(run: Run) -> Iterator[Remedy]:
    """Only those of the newest record stand in the way of an answer."""
    for trouble, channels in by_kind((each for own in run.troubles for each in own), len(run.channels)):
        records = [index for index, own in enumerate(run.troubles) if any(each.kind == trouble.kind for each in own)]
        blocks = records[-1] == len(run.features) - 1 and "bearings" not in trouble.leaves
        example = f", such as record {records[-1] + 1}" if len(records) > 1 and (trouble.time_s or trouble.size) else ""
        yield Remedy(f"In {_records_text(records, run)}{example}: {trouble_text(trouble, channels)}", blocks=blocks)


def _newest(count: int) -> str:
    return "The newest record" if count == 1 else f"The newest {count} records"


def _last_in_a_row(flags: Sequence[bool]) -> int:
    return next((count for count, flag in enumerate(reversed(flags)) if not flag), len(flags))


def _records_text(records: Sequence[int], run: Run) -> str:
    """For example "records 3, 17–24", from indices."""
    if len(records) == len(run.features) > 1:
        return "all records"
    ranges = np.split(np.array(records) + 1, np.flatnonzero(np.diff(records) > 1) + 1)
    texts = [f"{each[0]}–{each[-1]}" if each.size > 1 else f"{each[0]}" for each in ranges]
    if len(texts) > _MOST_RANGES:
        return f"{len(records)} records ({', '.join([*texts[: _MOST_RANGES - 1], '…', texts[-1]])})"
    noun = "records" if len(records) > 1 else "record"
    return f"{noun} {', '.join(texts)}"


def _start(run: Run) -> Iterator[str]:
    if count := int(run.running.argmax()):
        yield f"The machine stands in {_records_text(range(count), run)}, and first runs in record {count + 1}."


def _rates(run: Run) -> Iterator[str]:
    others: dict[float, list[int]] = defaultdict(list)
    for record, features in enumerate(run.features):
        if not is_same_rate(features.rate_hz, run.rate_hz):
            others[next((hz for hz in others if is_same_rate(features.rate_hz, hz)), features.rate_hz)].append(record)
    for rate_hz, records in others.items():
        yield (
            f"The sample rate is {rate_hz:g} Hz in {_records_text(records, run)}, and {run.rate_hz:g} Hz in most "
            f"others. They are compared below {min(rate_hz, run.rate_hz) / 2:g} Hz."
        )


def _sensors(run: Run) -> Iterator[str]:
    for column, (channel, unit) in enumerate(zip(run.channels, run.units, strict=True)):
        by_unit, missing = defaultdict(list), []
        for record, (as_read, used) in enumerate(zip(run.as_read, run.sensors, strict=True)):
            sensor = as_read[column]
            is_told = any(each.channel == channel for each in run.troubles[record])
            if sensor is None and run.running[record] and not is_told:
                missing.append(record)
            elif sensor is not None and sensor.unit != unit:
                by_unit[sensor.unit, used[column] is not None].append(record)
        if missing:
            yield (
                f"{channel} is missing or has no usable signal in {_records_text(missing, run)}, where the other "
                "sensors alone are judged."
            )
        for (other, converted), records in by_unit.items():
            outcome = "It was converted to that." if converted else "That does not convert, so it is left out there."
            yield (
                f"The unit of {channel} is {other or 'not stated'} in {_records_text(records, run)}, and "
                f"{unit or 'not stated'} in most others. {outcome}"
            )


def _readers(run: Run) -> Iterator[str]:
    """The readers' warnings. Of each kind, the newest is quoted."""
    kinds: dict[str, list[tuple[int, str, str]]] = defaultdict(list)
    for record in np.flatnonzero(run.running).tolist():
        for channel, sensor in zip(run.channels, run.sensors[record], strict=True):
            if sensor is not None:
                for kind, text in zip(sensor.warning_kinds or sensor.warnings, sensor.warnings, strict=True):
                    kinds[kind].append((record, channel, text))
    for found in kinds.values():
        records, channels, texts = (list(dict.fromkeys(each)) for each in zip(*found, strict=True))
        where = f" at {', '.join(channels)}" if len(channels) < len(run.channels) else ""
        example = f", such as record {records[-1] + 1}" if len(texts) > 1 and len(records) > 1 else ""
        yield f"In {_records_text(records, run)}{where}{example}: {found[-1][2]}"
