"""A finding in words: its name, its figures and its evidence."""

from vibgui.analysis.diagnosis.finding import Estimate, Finding
from vibgui.analysis.diagnosis.source import BEARING_FAULTS
from vibgui.analysis.remarks.notes import FAULT_NAMES, count_text
from vibgui.analysis.results.result import Result
from vibgui.wording.quantities import band_text, frequency_text, rounded_text, size_text

CAUSE_NAMES = {
    **{fault: FAULT_NAMES[fault] for fault in BEARING_FAULTS},
    "shaft": "Shaft",
    "gear": "Teeth or blades",
    "tooth": "Damaged tooth",
    "belt": "A belt's seam",
    "looseness": "Unbalance with looseness",
    "tone": "A steady tone",
    "mains": "Mains",
    "drive": "Inverter",
    "codec": "Recorder's blocks",
    "voice": "A voice",
    "side effect": "Harmonic or sideband of another line",
    "swell": "Smooth modulation",
    "unknown": "Something else",
}
_PATTERN_NAMES = {
    "irregular": "Irregular impacts",
    "knocks": "Knocks once a turn",
    "belt": "Probably a belt's seam",
    "looseness": "Probably unbalance with looseness",
}
_UNKNOWN_BEARING = "Bearing damage"
# For each cause that can pass for a bearing's fault.
_TELLING_APART = {
    "belt": "Mark the belt and time one lap, or run without it: its thumps keep step with the mark.",
    "looseness": "Balance the rotor, tighten the bolts and measure again: knocks go, and a damaged race stays.",
    "gear": "Record for longer, with a tachometer: teeth and blades keep to a whole order, and a race does not.",
    "mains": "Switch the power off while recording: the mains' line goes at once, and a bearing's slows down.",
    "drive": "Switch the power off while recording: the inverter's line goes at once, and a bearing's slows down.",
}
_ODDS = ("1", "a thousand", "a million", "a billion", "a trillion")


def finding_name(finding: Finding) -> str:
    """For example "Outer race", "Inner race, a trace" or "Probably outer race"."""
    name = FAULT_NAMES[finding.fault]
    if finding.estimate is not None:
        return _estimated_name(finding, finding.estimate)
    if finding.fault not in BEARING_FAULTS:
        if finding.part:
            return f"Probably a damaged tooth on {finding.part}"  # a rub on that shaft would look the same
        return _PATTERN_NAMES.get(finding.pattern, name)
    if finding.alternatives:
        name = f"Probably {name.lower()}"
    if finding.part:
        name += f" at {finding.part}"
    if finding.trace:
        name += ", a trace"
    return name


def _estimated_name(finding: Finding, estimate: Estimate) -> str:
    if not estimate.adopted:
        return _UNKNOWN_BEARING
    return f"Probably {FAULT_NAMES[estimate.fault].lower()}{', a trace' if finding.trace else ''} (estimated bearing)"


def estimate_text(estimate: Estimate) -> str:
    """What is guessed, and how far that carries."""
    if estimate.bearing is None:
        return "The bearing is not known. Estimate: a rolling element, by its sidebands."
    guess = f"{FAULT_NAMES[estimate.fault].lower()} of a bearing with about {estimate.bearing.elements} elements"
    if estimate.adopted:
        return f"The name is an estimate: {guess}. It was fitted to such impacts, so the match proves nothing."
    return f"Such impacts at an order that is not whole are damage in any bearing. Estimate: {guess}."


def telling_apart(finding: Finding) -> str:
    """What would decide between a bearing's fault and its look-alike; empty unless both are in question."""
    causes = (finding.fault, finding.pattern, *finding.alternatives)
    look_alike = next((each for each in causes if each in _TELLING_APART), None)
    in_question = finding.pattern in _TELLING_APART or any(each in BEARING_FAULTS for each in causes)
    return _TELLING_APART[look_alike] if look_alike and in_question else ""


def doubt_sentences(finding: Finding) -> list[str]:
    """What else it could be, and how to find out."""
    sentences = [estimate_text(finding.estimate)] if finding.estimate else []
    if finding.alternatives == ("unknown",):
        sentences.append("The cause is not certain.")
    elif finding.alternatives:
        unnamed = finding.fault == "cyclic" and not (finding.part or finding.pattern or finding.estimate)
        sentences.append(f"It could {'be' if unnamed else 'also be'}: {alternatives_text(finding)}.")
    if test := telling_apart(finding):
        sentences.append(test)
    return sentences


def finding_summary(finding: Finding) -> str:
    """For example "Outer race · 107.6 Hz (3.59×) · 2.8–3.9 kHz"."""
    if finding.pattern == "irregular":
        rate = f"{finding.frequency_hz:.0f} a second"
    elif finding.order is None:
        rate = frequency_text(finding.frequency_hz)
    else:
        rate = f"{frequency_text(finding.frequency_hz)} ({finding.order:.2f}×)"
    return f"{finding_name(finding)} · {rate} · {band_text(finding.band_hz)}"


def finding_text(finding: Finding) -> str:
    """For example "Outer race · 107.6 Hz (3.59×) · 2.8–3.9 kHz · 6 harmonics, 31 dB over the floor"."""
    if finding.singles and not finding.harmonics:
        seen = count_text(finding.singles.count, "impact")
    else:
        seen = count_text(len(finding.harmonics), "harmonic")
    return f"{finding_summary(finding)} · {seen}, {finding.height_db:.0f} dB over the floor"


def first_finding_text(findings: tuple[Finding, ...], status: str = "clear") -> str:
    return finding_text(findings[0]) if findings else verdict_text(findings, status)


def verdict_text(findings: tuple[Finding, ...], status: str = "clear") -> str:
    """For example "Outer race and inner race damage"."""
    if not findings:
        return "Inconclusive" if status == "inconclusive" else FAULT_NAMES["none"]
    named = [finding for finding in findings if finding.fault in BEARING_FAULTS]
    if findings[0].estimate is not None:
        return finding_name(findings[0])
    if not named:
        return _PATTERN_NAMES.get(findings[0].pattern, "Repeating impacts of unnamed origin")
    leading = [finding for finding in named if not finding.trace] or named
    text = " and ".join(FAULT_NAMES[finding.fault].lower() for finding in leading) + " damage"
    if leading[0].trace:
        text = f"a trace of {text}"
    if leading[0].alternatives:
        text = f"probably {text}"
    return text.capitalize()


def alternatives_text(finding: Finding) -> str:
    return " or ".join(CAUSE_NAMES.get(name, name).lower() for name in finding.alternatives)


def naming_hint(has_speed: bool, has_bearing: bool) -> str:
    missing = [what for what, given in (("the speed", has_speed), ("the bearing", has_bearing)) if not given]
    return f"Without {' and '.join(missing)}, the fault cannot be named."


def evidence_rows(finding: Finding, result: Result) -> list[tuple[str, str]]:
    """A finding's evidence as (label, value) pairs."""
    if finding.pattern == "irregular":
        rows = [("Rhythm", "none: the gaps between them keep no period")]
    else:
        rows = [("Frequency", frequency_text(finding.frequency_hz))]
    if singles := finding.singles:
        counted = (
            f"{singles.count:,}, {rounded_text(singles.rate_hz)} a second, typically {singles.height_db:.0f} dB high"
        )
        rows.append(("Single impacts", counted))
    if finding.share is not None:
        size = size_text(finding.share, finding.amplitude or 0.0, result.unit)
        rows.append(("Size", f"{size}: a trace" if finding.trace else size))
    if finding.alternatives:
        rows.append(("Could also be", alternatives_text(finding)))
    if test := telling_apart(finding):
        rows.append(("To tell them apart", test))
    if finding.estimate is not None:
        rows.append(("Estimate", estimate_text(finding.estimate)))
    if finding.order is not None:
        rows.append(("Order", f"{finding.order:.2f}× the shaft speed"))
    if finding.deviation_percent is not None:
        rows.append(("From nominal", f"{finding.deviation_percent:+z.1f} %"))
    rows.append(("Band", band_text(finding.band_hz)))
    if finding.harmonics:
        rows.append(
            ("Harmonics", ", ".join(f"{each.harmonic}× ({each.height_db:.0f} dB)" for each in finding.harmonics))
        )
    if finding.sidebands:
        spacing_hz = finding.sideband_spacing_hz
        order = f" ({spacing_hz / result.shaft_hz:.2f}×)" if result.shaft_hz else ""
        rows.append(("Sidebands", f"{len(finding.sidebands)}, spaced by {frequency_text(spacing_hz)}{order}"))
    rows.append(("Over the floor", f"{finding.height_db:.0f} dB"))
    folds = count_text(len(result.axes.fold_start_s), "fold")
    rows.append(("Seen on its own in", f"{len(finding.folds_present)} of {folds}"))
    if finding.pattern != "irregular":
        odds = _ODDS[max(0, min(int(finding.strength) // 3, len(_ODDS) - 1))]
        rows.append(("Chance in noise", f"under 1 in {odds}"))
    return rows
