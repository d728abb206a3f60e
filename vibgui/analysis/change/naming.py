"""What a rise is, by its place in the spectrum and by the diagnosis's sources there."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vibgui.analysis.change.profile import Profile
from vibgui.analysis.change.rises import Places, Sound, half_octaves
from vibgui.analysis.diagnosis import limits
from vibgui.analysis.diagnosis.finding import Finding
from vibgui.analysis.diagnosis.source import BEARING_FAULTS, Source

# Impacts ring the structure from about here; unbalance and misalignment stay below.
RINGING_HZ = 300.0
# Up to this order the shaft's lines are told apart from a damaged bearing's making.
_OWN_ORDERS = 3.5
# A band holds a tone if it is this many cells wide, and one line makes this share of its rise.
_TONE_CELLS, _TONE_SHARE = 12, 0.5
# A tone at a whole order from this one up, to within this share, is taken for a mesh of teeth that were not stated.
_LEAST_TEETH, _WHOLE = 12, 0.001
# A line that has risen no further than this over the bands has only risen with everything, as under another gain.
_OWN_RISE_DB = 3.0
# A tall line's skirts reach this share of its frequency.
_SKIRT = 0.3


class Name(NamedTuple):
    kind: str
    part: str = ""
    frequency_hz: float | None = None


@dataclass(frozen=True, eq=False)
class Witnesses:
    """What the diagnosis found, and the newest profile of each sensor with its factor to the compared unit."""

    sources: tuple[tuple[Source, Finding | None], ...]
    profiles: tuple[tuple[Profile, np.ndarray | float] | None, ...]
    speed_is_exact: bool


def name_of(sensor: int, place: int, rise_db: np.ndarray, sound: Sound, witnesses: Witnesses) -> Name:
    """`rise_db` (places,) is that sensor's."""
    places = sound.places
    hz, line, bands = float(places.frequency_hz[place]), places.line_at(place), places.bands_hz.size
    # Damage excites every resonance, and with them whatever line lies there.
    damage = next((Name(each.fault, each.part) for each in _faults(witnesses) if not each.trace), None)
    if damage and hz > _OWN_ORDERS * places.shaft_hz and not (line and line.kind == "gear"):
        return _carried(hz, witnesses) or damage
    if line is not None and rise_db[place] >= np.median(rise_db[:bands]) + _OWN_RISE_DB:
        fault = _fault_with_line_at(hz, witnesses) if line.kind != "unbalance" else None
        return fault or Name(line.kind, line.part, hz)
    for index, line_hz in enumerate(places.lines_hz if line is None and hz < RINGING_HZ else ()):
        line_db = rise_db[bands + index]
        if abs(hz / line_hz - 1) < _SKIRT and line_db >= max(rise_db[place], sound.watch_db[sensor, bands + index]):
            return name_of(sensor, bands + index, rise_db, sound, witnesses)
    if line is None and (tone_hz := _tone_hz(sensor, place, sound, witnesses)):
        return _fault_with_line_at(tone_hz, witnesses) or _tone_name(tone_hz, places, witnesses)
    return _carried(hz, witnesses) or Name("noise")


def _faults(witnesses: Witnesses) -> list[Finding]:
    return [finding for _, finding in witnesses.sources if finding and finding.fault in BEARING_FAULTS]


def _fault_with_line_at(hz: float, witnesses: Witnesses) -> Name | None:
    """A large fault has its lines in the signal's own spectrum too."""
    for finding in _faults(witnesses):
        times = hz / finding.frequency_hz
        if not finding.trace and times > 0.5 and abs(times / round(times) - 1) < limits.LOOK:
            return Name(finding.fault, finding.part)
    return None


def _tone_hz(sensor: int, place: int, sound: Sound, witnesses: Witnesses) -> float | None:
    if (known := witnesses.profiles[sensor]) is None:
        return None
    (profile, factor), places = known, sound.places
    near = slice(max(0, place - 1), min(place + 2, places.bands_hz.size))
    factor = np.broadcast_to(factor, places.frequency_hz.shape)[place]
    excess = half_octaves(profile.bands[places.bands] * factor - sound.bands[sensor])[place]
    tallest = int(profile.tones[places.bands][near].argmax())
    wide = np.ptp(places.span_hz(place)) >= _TONE_CELLS * profile.step_hz
    tonal = wide and factor * profile.tones[places.bands][near][tallest] >= _TONE_SHARE * excess
    return float(profile.tones_hz[places.bands][near][tallest]) if tonal else None


def _tone_name(hz: float, places: Places, witnesses: Witnesses) -> Name:
    order = hz / places.shaft_hz if places.shaft_hz else 0.0
    # At a high order anything is nearly whole, unless the speed is known very well.
    whole = _LEAST_TEETH <= order < 0.1 / _WHOLE and abs(order / round(order) - 1) < _WHOLE
    return Name("gear" if whole and witnesses.speed_is_exact else "tone", "", hz)


def _carried(hz: float, witnesses: Witnesses) -> Name | None:
    """The source whose impacts ring at that frequency. Damage goes first. Large impacts ring everywhere."""
    best: tuple[tuple[bool, bool], Name] | None = None
    for source, finding in witnesses.sources:
        damage = finding is not None and finding.fault in BEARING_FAULTS and not finding.trace
        within = source.band_hz[0] / 2**0.5 <= hz <= source.band_hz[1] * 2**0.5
        rings = within or damage or (source.share > limits.LARGE and hz > RINGING_HZ)
        if rings and (name := _name_of_source(source, finding)) and (best is None or (damage, within) > best[0]):
            best = (damage, within), name
    return best[1] if best else None


def _name_of_source(source: Source, finding: Finding | None) -> Name | None:
    if finding is not None and finding.fault in BEARING_FAULTS:
        return Name(finding.fault, finding.part)
    if not source.is_impacts:
        return None
    if source.name in ("gear", "tooth"):
        return Name("gear", source.explanations[0].part)
    if source.name == "shaft" or (finding and finding.pattern == "knocks"):
        return Name("harmonics")
    return Name("impacts") if finding else None
