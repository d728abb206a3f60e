"""What the answer on one recording's bearings means, and how it was reached."""

from collections.abc import Iterable

from vibgui.analysis.diagnosis.finding import Finding
from vibgui.analysis.remarks.notes import count_text, is_corrected, speed_note
from vibgui.analysis.results.result import Remedy, Result, Sensitivity
from vibgui.wording.findings import doubt_sentences, finding_name, naming_hint
from vibgui.wording.quantities import (
    frequency_text,
    percent_text,
    size_text,
)
from vibgui.wording.settings import divergence_text
from vibgui.wording.sources import observations_text

_PATTERN_CAUSES = {
    "irregular": "The usual causes are a damaged rolling element, dirt or too little grease in the bearing, a loose "
    "part, cavitation, or the process itself.",
    "knocks": "The usual causes are looseness or rubbing, often under unbalance. They prove no damage of a race.",
}
TRACE_MEANS = "Sound bearings can show this little too: watch whether it grows."
_UNCHECKED = "Release 1.0 did not check whether a fault could have shown. A new analysis would."


def blocking(remedies: Iterable[Remedy]) -> list[str]:
    return [remedy.text for remedy in remedies if remedy.blocks]


def meaning(result: Result, beside_classes: bool = True) -> str:
    """What the findings, or their absence, mean for the user."""
    if result.findings:
        sentences = _with_findings(result, beside_classes)
    elif result.sensitivity is None:
        return _UNCHECKED
    else:
        sentences = _without_findings(result, result.sensitivity)
    if result.observations:
        sentences.append(observations_text(result.observations))
    speed = result.speed
    if speed and speed.better_hz:
        sentences.append(f"The signal speaks for {60 * speed.better_hz:.4g} rpm, not {60 * speed.shaft_hz:.0f}.")
    elif speed and is_corrected(speed):
        sentences.append(speed_note(speed))
    return " ".join(sentences)


def _without_findings(result: Result, weakest: Sensitivity) -> list[str]:
    limit = size_text(max(weakest.share, 0.001), weakest.amplitude, result.unit)
    return blocking(result.remedies) or [f"No bearing impacts. They would have been seen at {limit}."]


def _with_findings(result: Result, beside_classes: bool) -> list[str]:
    first, *others = result.findings
    sentences = []
    if first.share is not None:
        size = size_text(first.share, first.amplitude or 0.0, result.unit)
        its_class = _beside_its_class(first, result) if beside_classes else ""
        sentences.append(f"The peaks hold {size}{its_class}.")
    if len(result.channels) > 1:
        sentences.append(f"Strongest at {first.channel}.")
    sentences += doubt_sentences(first)
    if hint := _hint(first, result):
        sentences.append(hint)
    if others:
        listed = "; ".join(_named_with_rate(each) for each in others)
        sentences.append(f"Also: {listed}.")
    return sentences


def _beside_its_class(finding: Finding, result: Result) -> str:
    """The lanes show the class's share, which is another figure. Side by side, each says what it counts."""
    entry = result.classes[finding.class_index]
    if entry.share is None or entry.impacts is None:
        return ""
    return f". With all its ringing, class {finding.class_index + 1} is {percent_text(entry.share)} of the recording"


def _named_with_rate(finding: Finding) -> str:
    if finding.pattern == "irregular":
        return f"{finding_name(finding)}, {finding.frequency_hz:.0f} a second"
    return f"{finding_name(finding)} at {frequency_text(finding.frequency_hz)}"


def _hint(finding: Finding, result: Result) -> str:
    """How to read a finding that is not plainly a damaged bearing; empty for one that is."""
    if finding.fault != "cyclic":
        return TRACE_MEANS if finding.trace else ""
    if finding.pattern or finding.estimate:
        return _PATTERN_CAUSES.get(finding.pattern, "")
    if finding.part:
        return "It strikes once in each turn of that shaft, as a rub or a loose part would too."
    if not (result.shaft_hz and result.used.has_bearing):
        return naming_hint(bool(result.shaft_hz), result.used.has_bearing)
    if finding.alternatives:
        return ""
    coarse = any("window" in dict(remedy.changes) for remedy in result.remedies)
    doubt = "So coarse a window can show a false rate." if coarse else "The speed or the bearing may be wrong."
    return f"They match none of this bearing's frequencies. {doubt}"


def method_text(result: Result) -> str:
    """The settings that the method ran with."""
    used, separating = result.used, result.separation_costs.size
    text = (
        f"{used.method}, {divergence_text(used.divergence)}, rank {used.rank}, window {used.window}, hop {used.hop}, "
        f"{count_text(used.folds or 1, 'fold')} of {result.axes.fold_s:.3g} s, "
        f"{count_text(result.iterations, 'iteration')}"
    )
    return f"{text} for the verdict and {separating} for the separation" if separating else text
