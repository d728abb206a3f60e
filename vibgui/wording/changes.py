"""What has changed, in words."""

from vibgui.analysis.change.model import Change
from vibgui.analysis.diagnosis.source import BEARING_FAULTS
from vibgui.analysis.remarks.notes import FAULT_NAMES
from vibgui.wording.quantities import band_text, frequency_text, rounded_text

_NAMES = {
    "unbalance": "Unbalance or a bent shaft",
    "harmonics": "Misalignment, looseness or rubbing",
    "gear": "Gear teeth",
    "impacts": "New impacts",
    "tone": "A new tone",
    "noise": "More noise",
}
_CAUSES = {
    "unbalance": "The line at the shaft's own speed has risen.",
    "harmonics": "The shaft's harmonics, or its knocks, have risen. The spectrum does not tell these causes apart.",
    "gear": "A mesh line or its sidebands have risen, as with a worn or broken tooth.",
    "impacts": "The usual causes are a damaged or dry bearing, dirt in it, a loose part, or cavitation.",
    "tone": "The usual causes are a resonance, a belt, blades, an electrical fault, or another machine.",
    "noise": "The usual causes are another load, too little grease, flow, rubbing, misalignment, or a moved sensor.",
}


def kind_name(kind: str) -> str:
    return _NAMES.get(kind) or FAULT_NAMES[kind]


def name(change: Change) -> str:
    what = kind_name(change.kind)
    if not change.part:
        return what
    return f"{what} at {change.part}" if change.kind in BEARING_FAULTS else f"{what} on {change.part}"


def listed_name(change: Change) -> str:
    """Within a sentence."""
    return name(change)[0].lower() + name(change)[1:]


def cause(change: Change) -> str:
    return _CAUSES.get(change.kind, "The bands in which its impacts ring have risen.")


def times_text(factor: float) -> str:
    return f"{rounded_text(factor, 2)} ×"


def place_text(change: Change) -> str:
    """For example "29.9 Hz" or "2.4–3.4 kHz"."""
    return frequency_text(change.frequency_hz) if change.frequency_hz else band_text(change.band_hz)


def size_text(change: Change, than: str, with_channel: bool) -> str:
    """For example "9.2 × its baseline at 2.4–3.4 kHz, ch1"."""
    size = f"{times_text(change.factor)} {than} at {place_text(change)}"
    return f"{size}, {change.channel}" if with_channel else size


def facts(change: Change) -> str:
    watch, alarm = (times_text(10 ** (each / 20)) for each in (change.watch_db, change.alarm_db))
    size = f"{times_text(change.factor)} ({change.rise_db:+.0f} dB) at {place_text(change)}, {change.channel}"
    return f"{size}; watch from {watch}, alarm from {alarm}"
