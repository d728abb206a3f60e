"""The troubles of a measurement in words: what is wrong, what became of it, and the remedy."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from vibgui.analysis.check.trouble import Kind, Trouble
from vibgui.analysis.remarks.notes import count_text
from vibgui.analysis.results.result import Remedy


class Words(NamedTuple):
    name: str
    remedy: str


WORDS: dict[Kind, Words] = {
    "no signal": Words("No signal", "If the machine runs, check the cable and the sensor's power"),
    "frozen": Words("Frozen logger", "Restart the logger"),
    "bias jumps": Words("Jumping bias", "Check the plug and the cable, and that the sensor is not overloaded"),
    "ski slope": Words("Ski slope", "Check the cable and the mounting, and shield the sensor from heat and draught"),
    "hum": Words("Mains hum", "Check the cable's shield, and look for a ground loop"),
    "wrong unit": Words("Doubtful unit", "Check the recording's unit"),
    "click": Words("Click", "If it comes again, check the plug and the logger"),
    "glitches": Words("Glitches of the logger", "Check the logger's buffer and its driver"),
    "clipping": Words("Heavy clipping", "Widen the input's range, or take a less sensitive sensor"),
}


def trouble_name(trouble: Trouble, channels: Sequence[str] = ()) -> str:
    """With the sensors that have it, where they must be told apart."""
    name = WORDS[trouble.kind].name
    if channels:
        return f"{name} at {', '.join(channels)}"
    return f"{name} or standstill" if trouble.kind == "no signal" else name  # no other sensor tells which


def trouble_text(trouble: Trouble, channels: Sequence[str] = ()) -> str:
    return f"{what_happened(trouble, channels)} {WORDS[trouble.kind].remedy}."


def what_happened(trouble: Trouble, channels: Sequence[str] = ()) -> str:
    return f"{trouble_name(trouble, channels)}: {_details(trouble)}"


def by_kind(troubles: Iterable[Trouble], sensors: int) -> Iterator[tuple[Trouble, list[str]]]:
    """The last trouble of each kind with the channels that have it; none if there is only one, or none hears."""
    kinds: dict[Kind, list[Trouble]] = {}
    for each in sorted(troubles, key=lambda each: len(each.leaves)):
        kinds.setdefault(each.kind, []).append(each)
    for kind, alike in kinds.items():
        channels = list(dict.fromkeys(each.channel for each in alike))
        none_hears = kind == "no signal" and len(channels) == sensors
        yield alike[-1], channels if sensors > 1 and not none_hears else []


def trouble_remedies(troubles: Iterable[Trouble], sensors: int) -> list[Remedy]:
    return [
        Remedy(trouble_text(trouble, channels), blocks="bearings" not in trouble.leaves)
        for trouble, channels in by_kind(troubles, sensors)
    ]


def _details(trouble: Trouble) -> str:
    first = f"{'the first ' if trouble.count > 1 else ''}at {trouble.time_s or 0:.3g} s"
    match trouble.kind:
        case "no signal" if trouble.size:
            return f"the sensor is {trouble.size:.0f} dB quieter than it was. Its calibration may have changed."
        case "no signal":
            return "the sensor gives no more than an input's own noise, so it tells nothing of the machine."
        case "frozen" if trouble.frequency_hz:
            buffer_s = 1 / trouble.frequency_hz
            return f"from {trouble.time_s:.3g} s on, the same samples come again every {buffer_s:.3g} s."
        case "frozen":
            return "the samples are identical to those of an earlier record, so they tell nothing new."
        case "bias jumps":
            return (
                f"{count_text(trouble.count, 'jump')}, {first}, would make a ski slope and a false velocity. The "
                "signal is judged without the jumps, and a low velocity is then no promise."
            )
        case "ski slope":
            return (
                "the bias wanders, which would make a false velocity. Of the low frequencies, only the lines that "
                "stand over the slope are judged, so the velocity may be higher."
            )
        case "hum":
            return (
                f"a line at exactly {trouble.frequency_hz:g} Hz is taken for interference. The signal and its velocity "
                "are judged without it and its odd harmonics."
            )
        case "wrong unit":
            stated, true = ("g", "m/s²") if (trouble.size or 0) > 3 else ("m/s²", "g")
            return (
                f"the mean is {trouble.size:.3g}, which is gravity in {true}, not in {stated}. It is judged as {true}."
            )
        case "click":
            places = count_text(trouble.count, "place")
            return f"the signal leaps without ringing in {places}, {first}. It is judged with that bridged."
        case "glitches":
            return (
                f"a few samples are spoiled {trouble.frequency_hz:.4g} times a second, without the ringing and the "
                "slip of impacts. The signal is judged without them."
            )
        case "clipping":
            return f"with {100 * (trouble.size or 0):.0f} % of the samples cut off, impacts need not stand out."
