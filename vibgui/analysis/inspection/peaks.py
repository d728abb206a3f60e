"""Peaks of an envelope spectrum, and the marks (lines at expected frequencies) that they are held against."""

from dataclasses import dataclass, replace

import numpy as np

from vibgui.analysis.diagnosis import limits
from vibgui.analysis.diagnosis.finding import ONE_RACE, Finding, Spectrum
from vibgui.analysis.diagnosis.kinematics import Kinematics, kind_of
from vibgui.analysis.diagnosis.source import Line
from vibgui.inputs.parameters import Parameters

_MOST_MULTIPLES = 50
MARK_NAMES = {
    "outer": "BPFO",
    "inner": "BPFI",
    "ball": "2×BSF",
    "cage": "FTF",
    "shaft": "Shaft",
    "cyclic": "Fault",
    "gear": "Teeth, blades",
    "mains": "Mains",
}
# The kinds of marks that are shown while nothing has been found.
SOUGHT = frozenset({"outer", "inner", "ball", "cyclic"})


@dataclass(frozen=True)
class Peak:
    frequency_hz: float
    amplitude: float
    height_db: float


def marks_hz(parameters: Parameters, shaft_hz: float | None = None) -> dict[str, float]:
    """The fundamental of each overlay, by a key of `MARK_NAMES` and its part. `shaft_hz` replaces the stated speed."""
    kinematics = Kinematics.of(parameters)
    kinematics = replace(kinematics, shaft_hz=shaft_hz or kinematics.shaft_hz)
    marks = {key: hz for key, hz in kinematics.targets.items() if kind_of(key) != "tooth"}
    if kinematics.shaft_hz:
        marks["shaft"] = kinematics.shaft_hz
        for shaft in kinematics.shafts:
            own_hz = shaft.ratio * kinematics.shaft_hz
            if shaft.ratio != 1:
                marks[f"shaft {shaft.name}"] = own_hz
            marks |= {f"gear {shaft.name}, {count} {what}": count * own_hz for what, count in shaft.counts}
    if kinematics.machine.mains_hz:
        marks["mains"] = kinematics.machine.mains_hz
    return marks


def mark_key(finding: Finding) -> str:
    """Its key in `marks_hz`. Impacts without a name have none there."""
    once_a_turn = finding.fault == "cyclic" and (finding.part or finding.pattern == "knocks")
    return f"{'shaft' if once_a_turn else finding.fault} {finding.part}".rstrip()


def own_marks(marks: dict[str, float], findings: tuple[Finding, ...]) -> dict[str, float]:
    """The marks of the very parts that were found, or else of their kinds, or else of what is looked for."""
    keys = [mark_key(each) for each in findings if each.part or each.fault != "cyclic"]
    kinds = {each.fault for each in findings} - {"cyclic"} or SOUGHT
    return {key: marks[key] for key in keys if key in marks} or {
        key: hz for key, hz in marks.items() if kind_of(key) in kinds
    }


def mark_name(key: str) -> str:
    kind, _, part = key.partition(" ")
    return part if part and kind in ("gear", "cyclic") else f"{MARK_NAMES[kind]} {part}".rstrip()


def peak_near(spectrum: Spectrum, frequency_hz: float, reach_hz: float) -> Peak:
    """The top of the highest line within reach, placed between bins by a parabola."""
    amplitude, last = spectrum.amplitude, spectrum.amplitude.size - 2
    low = int(np.clip(round((frequency_hz - reach_hz) / spectrum.step_hz), 1, last))
    high = int(np.clip(round((frequency_hz + reach_hz) / spectrum.step_hz), low, last))
    top = low + int(amplitude[low : high + 1].argmax())
    before, at, after = (float(value) for value in amplitude[top - 1 : top + 2])
    curve = before - 2 * at + after
    shift = 0.5 * (before - after) / curve if at >= max(before, after) and curve < 0 else 0.0
    return Peak((top + shift) * spectrum.step_hz, at, float(20 * np.log10(max(at, 1e-30) / spectrum.floor[top])))


def highest_peaks(spectrum: Spectrum, count: int = 30) -> list[Peak]:
    """The lines at least 10 dB over the floor, largest first."""
    amplitude = spectrum.amplitude
    high = np.flatnonzero(amplitude > 3.16 * spectrum.floor)
    left, peaks = high[np.argsort(-amplitude[high])], list[Peak]()
    while left.size and len(peaks) < count:
        peaks.append(peak_near(spectrum, left[0] * spectrum.step_hz, 0))
        # A line's own flanks, which slip widens in proportion to its frequency, are no peaks.
        left = left[np.abs(left - left[0]) > 8 + 0.005 * left[0]]
    return peaks


def found_line(
    frequency_hz: float, findings: tuple[Finding, ...], resolution_hz: float, shaft_hz: float | None = None
) -> str:
    """For example "BPFI × 2" or "BPFI × 2 − 1", the last a sideband; "" where no finding holds that line."""
    for finding in findings:
        kind = "shaft" if mark_key(finding) == "shaft" else finding.fault  # knocks once a turn prove no fault
        name, reach_hz = MARK_NAMES[kind], resolution_hz + 0.001 * frequency_hz
        name = "BSF" if ONE_RACE in finding.cautions else name
        multiple = round(frequency_hz / finding.frequency_hz)
        # Far up, the reach would take in a good share of all frequencies.
        if 0 < multiple <= _MOST_MULTIPLES and abs(frequency_hz - multiple * finding.frequency_hz) <= reach_hz:
            return f"{name} × {multiple}"
        for line in (*finding.harmonics, *finding.sidebands):
            if abs(frequency_hz - line.frequency_hz) <= reach_hz:
                return f"{name} × {line.harmonic}{_side(line, finding, shaft_hz)}"
    return ""


def _side(line: Line, finding: Finding, shaft_hz: float | None) -> str:
    """In orders where the speed is known: a bare "− 1" is read as one shaft speed, whatever the spacing is."""
    if not line.sideband:
        return ""
    offset_hz = abs(line.frequency_hz - line.harmonic * finding.frequency_hz)
    steps = f"{round(offset_hz / shaft_hz, 1):g} × shaft" if shaft_hz else abs(line.sideband)
    return f" {'+' if line.sideband > 0 else '−'} {steps}"


def nearest_mark(frequency_hz: float, marks: dict[str, float], resolution_hz: float) -> str:
    """For example "BPFO × 2", or "" where no overlay's low harmonic is near."""
    matches = []
    for key, base_hz in marks.items():
        multiple = round(frequency_hz / base_hz)
        offset_hz = abs(frequency_hz - multiple * base_hz)
        # The shaft does not slip.
        reach_hz = (
            resolution_hz
            + (0.002 if kind_of(key) in ("shaft", "gear", "mains") else limits.ORDER_TOLERANCE / 2) * frequency_hz
        )
        if 1 <= multiple <= (3 if kind_of(key) == "cage" else 10) and offset_hz <= reach_hz:
            matches.append((offset_hz / frequency_hz + 0.001 * multiple, f"{mark_name(key)} × {multiple}"))
    return min(matches)[1] if matches else ""
