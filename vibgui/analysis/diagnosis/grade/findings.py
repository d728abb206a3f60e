"""From explained sources to findings."""

import math
from collections.abc import Sequence
from dataclasses import replace

from vibgui.analysis.diagnosis import limits
from vibgui.analysis.diagnosis.finding import MAYBE_MODULATION, ONE_RACE, Estimate, Finding, distinct
from vibgui.analysis.diagnosis.grade.observations import is_normal
from vibgui.analysis.diagnosis.grade.unknown_bearing import estimate_of
from vibgui.analysis.diagnosis.kinematics import Kinematics
from vibgui.analysis.diagnosis.roles import Role, causes_with, is_look_alike
from vibgui.analysis.diagnosis.source import BEARING_FAULTS, Source, Speed

_BURSTS = "The impacts come in bursts, as a ball's do, which can blur their lines into broad humps."
_CAGE_BURSTS = "It is named by bursts of impacts that keep step with the cage, not by lines at the ball's own rate."
_BY_GAPS = "It is named by the gaps between single impacts; the envelope spectrum shows no lines there."


def grade(
    sources: Sequence[Source], speed: Speed | None, kinematics: Kinematics, top_hz: float = math.inf
) -> tuple[Finding, ...]:
    """One finding for each source of impacts that the machine does not explain; bearing faults first.

    `top_hz` is where the envelopes' spectra end.
    """
    findings = [
        _with_estimate(_finding_of(source, speed, kinematics), estimate_of(source, speed, kinematics))
        for source in sources
        if _is_finding(source, speed, kinematics)
    ]
    if top_hz < limits.CLEAR_HARMONICS * (kinematics.ball_defect_hz or 0):
        findings = [_without_name(each) if _is_indirect(each) else each for each in findings]
    return distinct(findings)


def _with_estimate(finding: Finding, estimate: Estimate | None) -> Finding:
    """An adopted estimate gives the name. It was made to fit, so the other race always stays an alternative."""
    if estimate is None or not estimate.adopted:
        return replace(finding, estimate=estimate)
    other_race = "inner" if estimate.fault == "outer" else "outer"
    return replace(finding, fault=estimate.fault, alternatives=(other_race, *finding.alternatives), estimate=estimate)


def _is_indirect(finding: Finding) -> bool:
    """Whether it has its name from gaps or bursts, and not from lines at the rate of its impacts."""
    by_gaps_or_bursts = not finding.harmonics or _CAGE_BURSTS in finding.cautions
    return finding.fault == "cage" or (finding.fault in BEARING_FAULTS and by_gaps_or_bursts)


def _without_name(finding: Finding) -> Finding:
    """For envelope spectra that end below the faults' own harmonics, and so cannot rule the other faults out."""
    others = tuple(dict.fromkeys((finding.fault, "ball", *finding.alternatives)))
    return replace(
        finding,
        fault="cyclic",
        part="",
        deviation_percent=None,
        alternatives=tuple(each for each in others if each != "unknown"),
    )


def _is_finding(source: Source, speed: Speed | None, kinematics: Kinematics) -> bool:
    if kinematics.fault_hz and abs(source.frequency_hz / kinematics.fault_hz - 1) < limits.ORDER_SPREAD:
        return source.is_impacts  # the user's own frequency is not explained away
    dismissed = source.chance_of(*_harmless_causes(source, speed)) >= limits.DISMISSED
    return source.is_impacts and not dismissed and not is_normal(source, speed, bool(kinematics.known_bearings))


def _harmless_causes(source: Source, speed: Speed | None) -> set[str]:
    """The causes that would make these impacts no finding."""
    causes = causes_with(Role.NO_IMPACTS_OF_ITS_OWN)
    # Teeth and blades that are not known to be there explain no large impacts.
    gear_is_stated = any(each.name == "gear" and each.part for each in source.explanations)
    # Impacts that could hide a developed fault, or that stand out one by one, are not dismissed on a guess.
    if source.share > limits.LARGE_SHARE or source.singles is not None:
        return (causes | {"gear"}) if gear_is_stated else causes
    causes |= causes_with(Role.HARMLESS_IF_SMALL)
    in_question = speed is not None and speed.better_hz is not None
    if not in_question or any(each.name == "side effect" for each in source.explanations):
        causes |= causes_with(Role.HARMLESS_AT_A_SETTLED_SPEED)
        if gear_is_stated or source.share < limits.BY_SHARE.low:
            causes.add("gear")
    return causes


def _is_settled(speed: Speed | None) -> bool:
    """Whether there is a speed, and the signal does not contradict it."""
    return speed is not None and speed.better_hz is None


def _fault_of(source: Source, speed: Speed | None) -> str:
    """A bearing fault's name, or "cyclic". Under a speed that is in question, nothing is named."""
    likely = source.name in BEARING_FAULTS and source.chance_of(*BEARING_FAULTS) >= limits.CONFIDENCE
    return source.name if likely and _is_settled(speed) else "cyclic"


def _is_trace(fault: str, source: Source, by_bursts: bool) -> bool:
    """Whether it is no larger than what sound bearings show too."""
    if source.singles is not None and source.singles.prominence >= limits.VERY_STRONG_IMPACTS:
        return False
    # A sound bearing is modulated at its cage's rate too, so bursts are firm only where they are large.
    smooth_at_cage_rate = (
        fault == "cage" and source.singles and (source.shape.sharpness or 0) < limits.BY_SHARPNESS.high
    )
    if by_bursts or smooth_at_cage_rate or not source.harmonics:
        return fault != "cyclic" and source.share < limits.LARGE_SHARE
    return source.share < (limits.BALL_TRACE_SHARE if fault == "ball" else limits.TRACE_SHARE)


def _pattern(source: Source, speed: Speed | None) -> str:
    """`Finding.pattern` of impacts that have no bearing fault's name."""
    if source.rhythm == "none":
        return "irregular"
    if is_look_alike(source.name) and _is_settled(speed):
        return source.name
    once_a_turn = speed is not None and abs(source.frequency_hz / speed.shaft_hz - 1) < limits.ORDER_TOLERANCE
    return "knocks" if _is_settled(speed) and once_a_turn and source.name != "tooth" else ""


def _cause_of(source: Source, fault: str, pattern: str, speed: Speed | None) -> str:
    """The explanation that the finding stands for. Every other likely one is an alternative to it."""
    if fault != "cyclic":
        return fault
    if pattern == "knocks":
        return "shaft"
    if is_look_alike(pattern):
        return pattern
    best = source.explanations[0]
    return "tooth" if best.name == "tooth" and best.probability > 0.5 and _is_settled(speed) else "unknown"


def _cautions(source: Source, fault: str, kinematics: Kinematics) -> list[str]:
    """What to know where the envelope spectrum does not show the usual lines of this fault."""
    order = source.explanations[0].order
    cautions = [_BURSTS] if source.in_bursts else []
    if fault == "ball":
        spin_orders = [each.bearing.bsf * each.ratio for each in kinematics.bearings]
        if order in spin_orders:
            cautions = [ONE_RACE]
        elif all(order != 2 * spin for spin in spin_orders):
            cautions = [_CAGE_BURSTS]
    if fault != "cyclic" and source.rhythm == "gaps":
        cautions.append(_BY_GAPS)
    return cautions


def _nominal_hz(source: Source, cause: str, speed: Speed | None, kinematics: Kinematics) -> float | None:
    """Where it was expected: at the bearing's fault frequency, or at the one that the user gave."""
    order, given_hz = source.explanations[0].order, kinematics.fault_hz
    if cause in BEARING_FAULTS and speed is not None and order is not None:
        return order * speed.shaft_hz
    if cause == "unknown" and given_hz and abs(source.frequency_hz / given_hz - 1) < 0.05:
        return given_hz
    return None


def _alternatives(source: Source, cause: str) -> tuple[str, ...]:
    """The other likely causes. A look-alike also lists the fault that it passes for, however unlikely."""
    others = [
        each.name
        for each in source.explanations
        if each.name != cause
        and (each.probability >= limits.ALTERNATIVE or (is_look_alike(cause) and each.name in BEARING_FAULTS))
    ]
    return tuple(others) if source.is_sure else (*others, MAYBE_MODULATION)


def _finding_of(source: Source, speed: Speed | None, kinematics: Kinematics) -> Finding:
    fault, hz = _fault_of(source, speed), source.frequency_hz
    pattern = _pattern(source, speed) if fault == "cyclic" else ""
    cause = _cause_of(source, fault, pattern, speed)
    nominal_hz = _nominal_hz(source, cause, speed, kinematics)
    others = _alternatives(source, cause)
    cautions = _cautions(source, fault, kinematics)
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
        order=None if speed is None or pattern == "irregular" else hz / speed.shaft_hz,
        deviation_percent=None if nominal_hz is None else 100 * (hz / nominal_hz - 1),
        folds_present=source.folds_present,
        cautions=tuple(cautions),
        alternatives=others,
        share=source.share,
        amplitude=source.amplitude,
        trace=_is_trace(fault, source, by_bursts=_CAGE_BURSTS in cautions),
        part="" if cause in ("unknown", "shaft") or is_look_alike(cause) else source.explanations[0].part,
        pattern=pattern,
        singles=source.singles,
    )
