"""Warnings where what the user stated contradicts itself, the file or the tachometer."""

from vibgui.analysis.diagnosis import limits
from vibgui.dsp.speed import Track
from vibgui.inputs.parameters import Parameters, stated_machine
from vibgui.inputs.recording import Recording


def speed_conflict(parameters: Parameters, recording: Recording) -> list[str]:
    """A warning, or none. The given speed still holds: the file's may be that of another shaft."""
    given, stored = parameters.shaft_rpm, recording.shaft_rpm
    if not given or not stored or abs(stored / given - 1) <= 3 * limits.SPEED_SPREAD:
        return []
    return [f"The speed is set to {given:g} rpm, but the file states {stored:g} rpm. A wrong speed names wrong faults."]


def bearing_conflicts(parameters: Parameters, speed: float | None) -> list[str]:
    warnings = []
    bearings = (position.bearing for position in stated_machine(parameters).bearings)
    for bearing in (each for each in bearings if each.has_doubled_cage):
        implied = bearing.bpfo / (bearing.bpfo + bearing.bpfi)
        warnings.append(
            f"The cage order (FTF {bearing.ftf:.3g}) is doubled: BPFO and BPFI imply {implied:.3g}. "
            "Half of it was used. BSF may be doubled too."
        )
    if parameters.has_bearing and speed is None:
        warnings.append("A bearing is given but no shaft speed, so no fault can be named.")
    return warnings


def conflicts(parameters: Parameters, recording: Recording, tachometer: Track | None = None) -> list[str]:
    """Warnings on what was stated."""
    rpm = parameters.shaft_rpm
    speed = tachometer.mean_hz if tachometer else rpm or recording.shaft_rpm
    warnings = speed_conflict(parameters, recording) + bearing_conflicts(parameters, speed)
    if tachometer and rpm and abs(60 * tachometer.mean_hz / rpm - 1) > 0.06 + tachometer.wander:
        warnings.append(
            f"The tachometer gives {60 * tachometer.mean_hz:.0f} rpm, far from the stated {rpm:.0f} rpm. "
            "The tachometer was used; check its pulses per turn."
        )
    return warnings
