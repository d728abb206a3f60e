"""All notes, warnings and remedies of one analysis, in the order in which they are shown."""

from collections.abc import Iterator
from dataclasses import replace

from vibgui.analysis.diagnosis import limits
from vibgui.analysis.methods.steps import Diagnosed
from vibgui.analysis.preparation.steps import Prepared
from vibgui.analysis.remarks import detectability
from vibgui.analysis.remarks.conflicts import conflicts
from vibgui.analysis.remarks.notes import blind_note, left_out_warnings, own_starts_note, speed_notes
from vibgui.analysis.remarks.troubles import trouble_remedies
from vibgui.analysis.results.result import Remedy, Result, Sensitivity


def with_remarks(result: Result, prepared: Prepared, diagnosed: Diagnosed) -> Result:
    """A remedy that `blocks` also decides the status: without a finding, it is then inconclusive, not clear."""
    decomposition = diagnosed.decomposition
    sensitivity = detectability.sensitivity(
        decomposition.envelopes, decomposition.kinematics, result.sources, result.speed
    )
    remedies = _remedies(prepared, diagnosed, sensitivity)
    return replace(
        result,
        sensitivity=sensitivity,
        remedies=remedies,
        notes=tuple(_notes(result, prepared, diagnosed)),
        warnings=(*warnings_of(prepared, remedies), *_velocity_warnings(result)),
    )


def warnings_of(prepared: Prepared, remedies: tuple[Remedy, ...]) -> tuple[str, ...]:
    return (
        *conflicts(prepared.asked, prepared.recording, prepared.tachometer),
        *prepared.recording.warnings,
        *left_out_warnings(prepared.segment.left_out),
        *(remedy.text for remedy in remedies),
    )


def _remedies(prepared: Prepared, diagnosed: Diagnosed, sensitivity: Sensitivity) -> tuple[Remedy, ...]:
    decomposition, diagnosis = diagnosed.decomposition, diagnosed.diagnosis
    kinematics, used, seconds = decomposition.kinematics, decomposition.used, decomposition.seconds
    if diagnosis.speed:
        kinematics = replace(kinematics, shaft_hz=diagnosis.speed.shaft_hz)
    fastest_hz = detectability.fastest_impacts_hz(kinematics, diagnosis.findings)
    remedies = [
        *trouble_remedies(prepared.segment.all_troubles, len(prepared.channels)),
        *detectability.speed_remedies(diagnosis.speed),
        *detectability.length_remedies(kinematics, seconds),
        *detectability.rate_remedies(kinematics, prepared.segment.rate_hz),
        *detectability.framing_remedies(fastest_hz, used.window or 0, used.hop or 1, prepared.segment.rate_hz),
    ]
    if used.method != "auto":
        remedies += detectability.varying_speed_remedies(prepared.wander)
    remedies += detectability.overlap_remedies(kinematics, diagnosis.sources, 1 / seconds)
    if not diagnosis.findings and not any(remedy.blocks for remedy in remedies):
        remedies += detectability.sensitivity_remedies(sensitivity, diagnosis.sources, diagnosis.speed, seconds)
    return tuple(remedies)


def _notes(result: Result, prepared: Prepared, diagnosed: Diagnosed) -> Iterator[str]:
    parameters, decomposition = prepared.parameters, diagnosed.decomposition
    seconds, duration_s = decomposition.seconds, prepared.segment.duration_s
    if parameters.shaft_rpm != prepared.asked.shaft_rpm:
        yield f"No speed was given, so the one stored in the file is used: {prepared.recording.shaft_rpm:g} rpm."
    if diagnosed.only_sensor is not None:
        channel = prepared.channels[diagnosed.only_sensor]
        yield f"{channel} alone shows more than all sensors together, so the classes are its own."
    yield from speed_notes(result.speed, decomposition.track.wander if decomposition.track else None)
    if not decomposition.kinematics.targets:
        yield blind_note(limits.LEAST_PERIODS / seconds, decomposition.envelopes.spectra.top_hz / 3)
    if seconds < 0.9 * duration_s:
        yield f"The folds cover the first {seconds:.3g} s of {duration_s:.3g} s; the rest was not judged."
    if result.fault_hz_estimated:
        yield "SBI is taken at a fault frequency that is estimated from the profile."
    if parameters.own_starts and parameters.method == "auto" and parameters.seed is None:
        yield own_starts_note(range(len(parameters.own_starts)))
    elif parameters.own_starts:
        yield "Your own classes were not used: they need auto, and no seed."
    spikes = max(each.impacts.spikes for each in decomposition.envelopes.detected)
    if spikes >= limits.MANY_IMPACTS:
        yield f"{spikes:,} single samples jump without ringing, as by interference. They count as no impacts."


def _velocity_warnings(result: Result) -> list[str]:
    """Only a user who has asked for a zone needs to hear that the unit is missing."""
    zone_is_missing = result.parameters.velocity_limits is not None and result.velocity_rms_mm_s is None
    return list(dict.fromkeys(each.remark for each in result.velocities if each.settling or zone_is_missing))
