"""A result's classes in words."""

from collections.abc import Sequence

from vibgui.analysis.results.result import Result, SignalClass
from vibgui.wording.findings import finding_name
from vibgui.wording.quantities import (
    amount_text,
    band_text,
    frequency_text,
)
from vibgui.wording.sources import source_name

FIGURES_MEAN = (
    "Skewness says how spiky a class's profile is. SBI, the spectrum-based indicator, is the share of the profile's "
    "spectrum that lies at the fault's harmonics, from 0 to 1."
)
CLASSES_MEAN = "Each class is one pattern in the vibration. W: where it rings. H: how it repeats. V: when it is there."
_PART_NAMES = {"knocks": "Knocks", "tones": "Tones", "noise": "Noise", "rest": "The rest"}


def class_label(index: int, names: Sequence[str] = ()) -> str:
    """People count classes from 1."""
    return f"Class {index + 1}" + (f" ({names[index]})" if names and names[index] else "")


def class_figures(entry: SignalClass) -> str:
    rating = "" if entry.sbi is None else f" · SBI {entry.sbi:.2f}"
    return f"peak {amount_text(entry.peak_hz / 1000, 'kHz')} · skewness {entry.skewness:.2f}{rating}"


def class_band_hz(entry: SignalClass) -> tuple[float, float]:
    """Where a class lies. That of a source is the band in which it was measured, as in the headline."""
    return entry.measured.band_hz if entry.findings or entry.impacts is not None else entry.band_hz


def starred_class(result: Result) -> int | None:
    """None where nothing speaks for one class more than for another."""
    return result.selected_class if result.findings or _by_the_papers_rule(result) else None


def star_text(result: Result) -> str:
    """What the star stands for where that is not simply the fault."""
    if not _by_the_papers_rule(result):
        return ""
    text = "The star is the paper's rule: the class whose H is most skewed."
    if result.leading_class == result.selected_class:
        return text if result.findings else f"{text} It holds no fault."
    return f"{text} {finding_name(result.findings[0])} is in class {result.leading_class + 1}."


def _by_the_papers_rule(result: Result) -> bool:
    return result.used.method in ("ntf", "nmf")


def class_summary(index: int, result: Result) -> str:
    """What a class holds, in a word or two."""
    entry = result.classes[index]
    found = " + ".join(dict.fromkeys(map(finding_name, entry.findings)))
    if entry.kind in _PART_NAMES and not (entry.kind == "knocks" and found):
        name = _PART_NAMES[entry.kind]
        if entry.blend is not None and entry.blend.noise_gain is not None:
            name += f", {band_text(class_band_hz(entry))}"
        return f"{name}, with {found.lower()}" if found else name
    if found:
        return found
    if source := next((each for each in result.sources if each.class_index == index), None):
        return f"{source_name(source, ())}, {frequency_text(source.frequency_hz)}"
    # Release 1.0 stored the machine's lines, but no sources.
    return " + ".join(dict.fromkeys(lines.name for lines in entry.sources)).capitalize() or "No source of its own"
