"""`analyze`: runs a method, has its classes diagnosed and rated, and puts the result together."""

import time
from dataclasses import replace

import numpy as np

from vibgui import readers
from vibgui.analysis import auto, paper
from vibgui.analysis.decomposition import Decomposition
from vibgui.analysis.diagnosis.evidence import Evidence, examine
from vibgui.analysis.diagnosis.machine import SPEED_TOLERANCE
from vibgui.analysis.rating import estimate_fault_hz, own_findings, rate_classes
from vibgui.analysis.result import Result, SignalClass, distinct
from vibgui.analysis.stretch import Stretch
from vibgui.dsp.indicators import skewness
from vibgui.dsp.speed import Track, tachometer_track
from vibgui.errors import InputError
from vibgui.parameters import Parameters
from vibgui.recording import Recording
from vibgui.watch import UNWATCHED, Watch

METHODS = {"auto": auto.decompose, "ntf": paper.decompose, "nmf": paper.decompose}


def analyze(
    recording: Recording,
    parameters: Parameters | None = None,
    *,
    tachometer: Recording | None = None,
    watch: Watch = UNWATCHED,
) -> Result:
    """Factorize a recording and diagnose its classes.

    `tachometer` is a pulse channel that starts with the recording; it takes the place of `tacho_channel`.
    """
    began = time.perf_counter()
    asked = parameters = parameters or Parameters()
    watch.report("Preparing")
    notes = []
    parameters = with_stored_speed(parameters, recording)
    if parameters is not asked:
        notes.append(f"No speed was given, so the one stored in the file is used: {recording.shaft_rpm:g} rpm.")
    stretch = Stretch.of(recording, parameters)
    track = _tachometer_track(recording, parameters, tachometer, stretch, watch)
    if parameters.fold_periods and parameters.fault_hz is None:
        parameters = replace(parameters, fault_hz=_period_for_folds(recording, parameters, tachometer, watch))

    parts = METHODS[parameters.method](stretch, parameters, track, watch)
    watch.report("Diagnosing")
    evidence = examine(parts.envelopes, len(parts.axes.fold_start_s), parts.machine, watch)
    findings = own_findings(evidence.findings, parts)
    strongest = next(iter(distinct(finding for each in findings for finding in each)), None)

    w, h, v = parts.fit.factors
    skews = [skewness(profile) for profile in (parts.envelopes.profiles if parts.axes.cyclic else h.T)]
    selected = (strongest.class_index if strongest else 0) if parts.axes.cyclic else int(np.argmax(skews))
    fault_hz = parameters.fault_hz or (strongest.frequency_hz if strongest else estimate_fault_hz(parts, selected))
    ratings = rate_classes(parts, fault_hz)
    even_s = parts.frame_s[0] + np.arange(parts.frame_s.size) / parts.envelopes.rate_hz
    classes = tuple(
        SignalClass(
            w=w[:, index],
            h=h[:, index],
            v=v[:, index],
            peak_hz=float(parts.axes.frequency_hz[w[:, index].argmax()]),
            band_hz=parts.envelopes.bands_hz[index],
            skewness=skews[index],
            sbi=ratings[index],
            time_profile=np.interp(even_s, parts.frame_s, profile).astype(np.float32),
            spectrum=evidence.spectra[index],
            findings=tuple(findings[index]),
            sources=tuple(evidence.sources[index]),
        )
        for index, profile in enumerate(parts.envelopes.profiles)
    )
    estimated = fault_hz is not None and asked.fault_hz is None
    notes += [*parts.notes, *_speed_notes(parts, track), *evidence.notes]
    if estimated:
        notes.append(f"SBI is taken at a fault frequency of {fault_hz:.2f} Hz, estimated from the profile.")
    return Result(
        parameters=asked,
        used=parts.used,
        sample_rate_hz=stretch.rate_hz,
        axes=parts.axes,
        classes=classes,
        selected_class=selected,
        costs=parts.fit.costs,
        profile_start_s=float(even_s[0]),
        profile_rate_hz=parts.envelopes.rate_hz,
        shaft_hz=parts.machine.shaft_hz,
        fault_hz=fault_hz,
        fault_hz_estimated=estimated,
        notes=tuple(notes),
        warnings=(
            *speed_conflict(asked, recording),
            *recording.warnings,
            *_warnings(parts, evidence, stretch, strongest.frequency_hz if strongest else None),
        ),
        seconds=time.perf_counter() - began,
    )


def with_stored_speed(parameters: Parameters, recording: Recording) -> Parameters:
    """A bearing is of no use without a speed, so the file's own stands in for a missing one."""
    missing = parameters.bearing and parameters.shaft_rpm is None and parameters.tacho_channel is None
    return replace(parameters, shaft_rpm=recording.shaft_rpm) if missing and recording.shaft_rpm else parameters


def speed_conflict(parameters: Parameters, recording: Recording) -> list[str]:
    """A warning, or none. The given speed still holds: the file's may be that of another shaft."""
    given, stored = parameters.shaft_rpm, recording.shaft_rpm
    if not given or not stored or abs(stored / given - 1) <= SPEED_TOLERANCE:
        return []
    return [f"The speed is set to {given:g} rpm, but the file states {stored:g} rpm. A wrong speed names wrong faults."]


def _tachometer_track(
    recording: Recording, parameters: Parameters, tachometer: Recording | None, stretch: Stretch, watch: Watch
) -> Track | None:
    if tachometer is None and parameters.tacho_channel is not None:
        if recording.path is None:
            raise InputError("This recording has no file to take a tachometer channel from.", "tacho_channel")
        try:
            tachometer = readers.read(recording.path, parameters.tacho_channel, recording.options, watch)
        except InputError as error:
            raise InputError(f"The tachometer cannot be read. {error}", "tacho_channel") from error
        if tachometer.channel == recording.channel:
            raise InputError("The tachometer must be another channel than the analysed one.", "tacho_channel")
    if tachometer is None:
        return None
    rate_hz = tachometer.sample_rate_hz or stretch.rate_hz
    first, count = round(stretch.start_s * rate_hz), round(stretch.duration_s * rate_hz)
    if tachometer.samples.size < first + max(2, 0.98 * count):
        raise InputError("The tachometer channel ends before the analysed stretch does.", "tacho_channel")
    return tachometer_track(tachometer.samples[first : first + count], rate_hz, parameters.tacho_pulses)


def _period_for_folds(
    recording: Recording, parameters: Parameters, tachometer: Recording | None, watch: Watch
) -> float:
    watch.report("Estimating the fault frequency")
    findings = analyze(
        recording, parameters.only("Machine", "Stretch"), tachometer=tachometer, watch=watch.muted()
    ).findings
    if not findings:
        raise InputError("Folds of whole periods need a fault frequency, and none was found. Enter one.", "fault_hz")
    return findings[0].frequency_hz


def _speed_notes(parts: Decomposition, track: Track | None) -> list[str]:
    machine = parts.machine
    if machine.shaft_hz is None:
        return []
    if machine.confirmed:
        return [f"The {'tachometer' if track else 'signal'} shows a shaft speed of {60 * machine.shaft_hz:.1f} rpm."]
    return ["The signal shows no clear shaft line, so the stated speed is used as it is."]


def _warnings(parts: Decomposition, evidence: Evidence, stretch: Stretch, found_hz: float | None) -> list[str]:
    used, machine = parts.used, parts.machine
    warnings = [*parts.warnings, *evidence.warnings]
    fastest_hz = max([*machine.targets.values(), found_hz or 0])
    window_s = (used.window or 0) / stretch.rate_hz
    if fastest_hz * window_s > 1:
        warnings.append(
            f"The window is too coarse: it lasts {1000 * window_s:.3g} ms, and impacts at {fastest_hz:.4g} Hz come "
            f"every {1000 / fastest_hz:.3g} ms. Shorten the window."
        )
    if found_hz and not machine.targets and 6 * found_hz > parts.envelopes.rate_hz:
        warnings.append(f"The hop is too coarse for three harmonics of {found_hz:.4g} Hz. Shorten the hop.")
    if used.bearing and machine.shaft_hz is None:
        warnings.append("A bearing is given but no shaft speed, so no fault can be named. Enter the speed.")
    if stretch.shaft_hz and machine.shaft_hz and abs(machine.shaft_hz / stretch.shaft_hz - 1) > 0.06:
        warnings.append(
            f"The tachometer gives {60 * machine.shaft_hz:.0f} rpm, far from the stated {used.shaft_rpm:.0f} rpm. "
            "The tachometer was used; check its pulses per turn."
        )
    return warnings
