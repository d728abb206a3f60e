"""Which files are records of the run, in what order, and which of their columns are its sensors."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vibgui.analysis.history.model import Digest, Sensor
from vibgui.analysis.listing import name_time
from vibgui.errors import InputError
from vibgui.recording import NO_RATE

# As within one recording, a machine that stands is this much quieter, in power, than one that runs.
_STANDING = 1 / 64


@dataclass(frozen=True, eq=False)
class Run:
    digests: list[Digest]
    times: list[str | None]
    ordered_by: str
    channels: list[str]
    columns: list[int]  # each channel's position in the files, from 1
    sensors: list[list[Sensor | None]]  # by record and channel
    running: np.ndarray  # (records,)
    left_out: list[tuple[str, str]]

    @cached_property
    def units(self) -> list[str | None]:
        """Each channel's."""
        return [next((each.unit for each in column if each), None) for column in zip(*self.sensors, strict=True)]


def run_of(digests: list[Digest], channel: str | None) -> Run:
    """`digests` are in the natural order of their names. The run is the kind of file that most of them are."""
    readable = [each for each in digests if not each.problem]
    if not readable:
        problem = Counter(each.problem for each in digests).most_common(1)[0][0]
        raise InputError(
            f"None of the {len(digests)} files can be used. {problem}", "sample_rate_hz" if problem == NO_RATE else None
        )
    kind = Counter(map(_kind, readable)).most_common(1)[0][0]
    seconds = float(np.median([each.seconds for each in readable if _kind(each) == kind]))
    reasons = {each: each.problem or _difference(each, kind, seconds) for each in digests}
    kept, times, ordered_by = _ordered([each for each in digests if not reasons[each]])
    left_out = [(str(each.path), reason) for each, reason in reasons.items() if reason]

    # Some rigs put the file's number into its channels' names, so a channel is a place, unless the names only moved.
    names = Counter(each.names for each in kept).most_common(1)[0][0]
    sensors = [
        [each.sensors[each.names.index(name)] for name in names] if set(each.names) == set(names) else each.sensors
        for each in kept
    ]
    labels = [name if all(name in each.names for each in kept) else f"ch{n}" for n, name in enumerate(names, 1)]
    used = [place for place in range(len(names)) if 2 * sum(row[place] is not None for row in sensors) > len(kept)]
    left_out += [(f"column {label}", _NO_VIBRATION) for place, label in enumerate(labels) if place not in used]
    if channel is not None:
        used = [place for place in used if channel in (labels[place], names[place], str(place + 1))][:1]
    if not used:
        raise InputError(f"The records have no channel of vibration{f' “{channel}”' * bool(channel)}.", "channel")
    table = [[row[place] for place in used] for row in sensors]
    return Run(
        kept,
        times,
        ordered_by,
        [labels[place] for place in used],
        [place + 1 for place in used],
        table,
        _running(table),
        left_out,
    )


_NO_VIBRATION = "It is a clock, a counter or a tachometer, or holds no usable signal."


def _kind(digest: Digest) -> tuple[int, float]:
    # A rate that is taken from time stamps differs a little from file to file.
    return len(digest.names), float(f"{digest.rate_hz:.3g}")


def _difference(digest: Digest, kind: tuple[int, float], seconds: float) -> str:
    if len(digest.names) != kind[0] or abs(digest.rate_hz / kind[1] - 1) > 0.02:
        return (
            f"It is of another kind: {len(digest.names)} columns at {digest.rate_hz:g} Hz, where the run has "
            f"{kind[0]} at {kind[1]:g} Hz."
        )
    if digest.seconds < seconds / 4:
        return f"It is too short: {digest.seconds:.3g} s, where the run's records have {seconds:.3g} s."
    return ""


def _ordered(digests: list[Digest]) -> tuple[list[Digest], list[str | None], str]:
    named = (name_time(each.path) for each in digests)
    for basis, times in (
        ("time stamp", [each.time for each in digests]),
        ("date in the name", [time.isoformat() if time else "" for time in named]),
    ):
        # A recorder whose clock was never set gives every file the same stamp.
        if all(times) and (len(set(times)) > 1 or len(times) == 1):
            order = sorted(range(len(digests)), key=times.__getitem__)
            return [digests[index] for index in order], [times[index] for index in order], basis
    return digests, [None] * len(digests), "name"


def _running(sensors: list[list[Sensor | None]]) -> np.ndarray:
    power = np.array([max((each.power for each in row if each), default=0.0) for row in sensors])
    # The machine may stand in most records. But a run that ends far louder than it began did not stand at first,
    # so the usual level is that of the records which are not quiet between two loud ones.
    earlier, later = np.maximum.accumulate(power), np.maximum.accumulate(power[::-1])[::-1]
    return power > _STANDING * np.median(power[power >= _STANDING * np.minimum(earlier, later)])
