"""The notes and warnings that an analysis stores in its result.

Stored text cannot follow the user's units, so it gives no frequency in Hz but a sample rate's or the mains'. And since
a report quotes it, it says what is lacking, and not what to press.
"""

from collections.abc import Iterable, Sequence

from vibgui.analysis.diagnosis import limits
from vibgui.analysis.diagnosis.source import Speed
from vibgui.analysis.results.result import LeftOut

FAULT_NAMES = {
    "outer": "Outer race",
    "inner": "Inner race",
    "ball": "Rolling element",
    "cage": "Cage",
    "cyclic": "Repeating impacts",
    "none": "No fault found",
}


def count_text(number: int, noun: str) -> str:
    if number == 1:
        return f"1 {noun}"
    return f"{number} {noun}es" if noun.endswith("s") else f"{number} {noun}s"


def is_corrected(speed: Speed) -> bool:
    return speed.stated_hz is not None and abs(speed.shaft_hz / speed.stated_hz - 1) > limits.ORDER_TOLERANCE


def speed_note(speed: Speed) -> str:
    rpm = f"{60 * speed.shaft_hz:.1f} rpm"
    mean = " mean" if speed.wander > limits.SPEED_SPREAD else ""
    stated = f", not the stated {60 * (speed.stated_hz or 0):.6g}" if is_corrected(speed) else ""
    if speed.basis == "fit":
        return f"The signal fits best at {rpm}{stated}, but does not confirm that."
    if speed.basis == "stated":
        return "The signal does not confirm the stated speed, which is used as it is."
    return f"The {speed.basis} shows a{mean} shaft speed of {rpm}{stated}."


def speed_notes(speed: Speed | None, wander: float | None) -> list[str]:
    """`wander` is None where the speed was not followed."""
    notes = []
    if wander is not None:
        origin = "tachometer" if speed and speed.basis == "tachometer" else "signal"
        notes.append(f"The speed varied by ±{100 * wander:.2f} % and was followed from the {origin}.")
    if speed:
        notes.append(speed_note(speed))
    return notes


def own_starts_note(classes: Iterable[int]) -> str:
    """`classes` are the places of those that began from the user's starts."""
    return f"Started from your drawing: class {', '.join(str(index + 1) for index in classes)}."


def blind_note(low_hz: float, high_hz: float) -> str:
    return (
        f"Impacts were sought blind, from {low_hz:.1f} to {high_hz:.0f} a second. "
        "With the speed and the bearing, a fault can be named."
    )


def left_out_warnings(left_out: Sequence[LeftOut]) -> list[str]:
    warnings = []
    for reason in dict.fromkeys(pause.reason for pause in left_out):
        pauses = [pause for pause in left_out if pause.reason == reason]
        total_s = sum(pause.stop_s - pause.start_s for pause in pauses)
        where = f"from {pauses[0].start_s:.3g} to {pauses[0].stop_s:.3g} s"
        where = where if len(pauses) == 1 else f"in {len(pauses):,} places, the first {where}"
        doubt = " If the machine ran there, that time range needs its own analysis." if reason == "standstill" else ""
        warnings.append(f"Left out: {total_s:.3g} s of {reason}, {where}.{doubt}")
    return warnings
