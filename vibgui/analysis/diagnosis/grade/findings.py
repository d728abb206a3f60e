"""From explained sources to findings."""

import math
from collections.abc import Sequence
from dataclasses import replace

from vibgui.analysis.diagnosis import limits
from vibgui.analysis.diagnosis.finding import ONE_RACE, Finding, distinct
from vibgui.analysis.diagnosis.machine import Machine
from vibgui.analysis.diagnosis.source import BEARING_FAULTS, Source, Speed

_BURSTS = "The impacts come in bursts, as a ball's do: look for broad humps in the spectrum, not sharp lines."


def grade(
    sources: Sequence[Source], speed: Speed | None, machine: Machine, top_hz: float = math.inf
) -> tuple[Finding, ...]:
    """One finding for each source of impacts that the machine does not explain; bearing faults first.

    `top_hz` is where the envelopes' spectra end.
    """
    findings = [finding_of(source, speed, machine) for source in sources if is_finding(source, speed, machine)]
    if top_hz < limits.CLEAR_HARMONICS * (machine.burst_hz or 0):
        findings = [_unresolved(each) if each.fault == "cage" else each for each in findings]
    return distinct(findings)


def _unresolved(cage: Finding) -> Finding:
    """A ball's impacts swell at the cage's rate. Where single ones cannot be seen, only that swell is left."""
    others = tuple(dict.fromkeys(("cage", "ball", *cage.alternatives)))
    return replace(
        cage,
        fault="cyclic",
        part="",
        deviation_percent=None,
        alternatives=tuple(each for each in others if each != "unknown"),
    )


def is_finding(source: Source, speed: Speed | None, machine: Machine) -> bool:
    if machine.fault_hz and abs(source.frequency_hz / machine.fault_hz - 1) < limits.ORDER_SPREAD:
        return source.is_impacts  # the user's own frequency is not explained away
    harmless = {"mains", "codec", "side effect"}
    # Sharp pulses that slip may be a bearing's, whatever the stated speed makes of it.
    settled = speed is None or speed.better_hz is None or any(e.name == "side effect" for e in source.explanations)
    if settled and not (source.slips and source.is_sharp):
        # Teeth and blades that are not known to be there explain no large impacts.
        stated = any(each.name == "gear" and each.part for each in source.explanations)
        harmless |= {"shaft", "drive", *["gear"] * (source.share < limits.BY_SHARE.low or stated)}
    return (
        source.is_impacts and sum(e.probability for e in source.explanations if e.name in harmless) < limits.DISMISSED
    )


def fault_of(source: Source, speed: Speed | None) -> str:
    """A bearing fault's name, or "cyclic". Under a speed that is in question, nothing is named."""
    bearing = sum(each.probability for each in source.explanations if each.name in BEARING_FAULTS)
    named = source.name in BEARING_FAULTS and bearing >= limits.SURE and speed is not None and speed.better_hz is None
    return source.name if named else "cyclic"


def is_trace(fault: str, share: float) -> bool:
    return share < (limits.BALL_TRACE if fault == "ball" else limits.TRACE)


def finding_of(source: Source, speed: Speed | None, machine: Machine) -> Finding:
    fault, hz = fault_of(source, speed), source.frequency_hz
    own = "unknown" if fault == "cyclic" else fault
    nominal_hz, cautions = None, [_BURSTS] * source.in_bursts
    best = source.explanations[0]
    if fault != "cyclic" and speed is not None and best.order is not None:
        nominal_hz = best.order * speed.shaft_hz
        if fault == "ball" and any(best.order == each.bearing.bsf * each.ratio for each in machine.mounted):
            cautions = [ONE_RACE]
    elif best.name == "tooth" and best.probability > 0.5 and speed is not None and speed.better_hz is None:
        own = "tooth"
    elif machine.fault_hz and abs(hz / machine.fault_hz - 1) < 0.05:
        nominal_hz = machine.fault_hz
    others = [each.name for each in source.explanations if each.name != own and each.probability >= limits.ALTERNATIVE]
    if not source.is_sure:
        others.append("swell")
    if speed is not None and "gear" in others:
        cautions.append(
            f"The lines cannot be told from {hz / speed.shaft_hz:.0f}× the shaft speed, where blades, teeth and "
            "couplings repeat."
        )
    return Finding(
        fault=fault,
        frequency_hz=hz,
        band_hz=source.band_hz,
        class_index=source.class_index,
        strength=source.strength,
        height_db=source.height_db,
        harmonics=source.harmonics,
        sidebands=source.sidebands,
        order=None if speed is None else hz / speed.shaft_hz,
        deviation_percent=None if nominal_hz is None else 100 * (hz / nominal_hz - 1),
        folds_present=source.folds_present,
        cautions=tuple(cautions),
        alternatives=tuple(others),
        share=source.share,
        amplitude=source.amplitude,
        trace=is_trace(fault, source.share),
        part="" if own == "unknown" else best.part,
    )
