"""Carrying the user's class names over to a new result, whose classes may come in another order."""

from dataclasses import dataclass

from vibgui.analysis.result import Result, SignalClass

_SAME_RATE = 0.02  # what slip moves a frequency by, from one stretch of a recording to another


@dataclass(frozen=True)
class ClassName:
    """A name, and what tells its class: how it repeats, and else its band."""

    text: str
    repeats_hz: float | None
    band_hz: tuple[float, float]


def names_of(result: Result | None, texts: tuple[str, ...]) -> list[ClassName]:
    classes = result.classes if result else ()
    return [
        ClassName(text, _repeats_hz(each), each.band_hz) for each, text in zip(classes, texts, strict=False) if text
    ]


def place_names(names: list[ClassName], result: Result) -> tuple[tuple[str, ...], tuple[ClassName, ...]]:
    """A name for each class, and the names that fit none. Of two that fit a class equally, the first wins."""
    texts, left = [""] * len(result.classes), dict(enumerate(names))
    pairs = [(-_likeness(name, each), n, c) for n, name in left.items() for c, each in enumerate(result.classes)]
    for unlike, number, index in sorted(pairs):
        if unlike < 0 and number in left and not texts[index]:
            texts[index] = left.pop(number).text
    spare = {name.text: name for name in left.values() if name.text not in texts}
    return tuple(texts) if any(texts) else (), tuple(spare.values())


def _repeats_hz(entry: SignalClass) -> float | None:
    if entry.findings:
        return entry.findings[0].frequency_hz
    return entry.sources[0].frequency_hz if entry.sources else None


def _likeness(name: ClassName, entry: SignalClass) -> float:
    """Positive where the class can be the named one."""
    lows, highs = zip(name.band_hz, entry.band_hz, strict=True)
    overlap = max(min(highs) - max(lows), 0) / ((max(highs) - min(lows)) or 1)
    if (repeats_hz := _repeats_hz(entry)) and name.repeats_hz:
        return 1 + overlap if abs(repeats_hz / name.repeats_hz - 1) < _SAME_RATE else 0
    return overlap if overlap > 0.5 and repeats_hz == name.repeats_hz else 0
