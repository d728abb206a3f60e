"""A result in words, the same in the window, on the command line and in reports."""

from collections.abc import Iterable, Sequence

from vibgui.analysis.peaks import echoed
from vibgui.analysis.result import BEARING_FAULTS, Finding, Result, SignalClass
from vibgui.bearing import Bearing
from vibgui.dsp.indicators import Statistics

FAULT_NAMES = {
    "outer": "Outer race",
    "inner": "Inner race",
    "ball": "Rolling element",
    "cage": "Cage",
    "cyclic": "Repeating impacts",
    "none": "No fault found",
}
NONE_MEANS = "No repeating impacts stand out from the noise in any class."
FIGURES_MEAN = (
    "Skewness says how spiky a class's profile is. SBI, the spectrum-based indicator, is the share of the profile's "
    "spectrum that lies at the fault's harmonics, from 0 to 1."
)
_ODDS = ("1", "a thousand", "a million", "a billion", "a trillion")


def band_text(band_hz: tuple[float, float]) -> str:
    low, high = band_hz
    return f"{low:.0f}–{high:.0f} Hz" if high < 1000 else f"{low / 1000:.1f}–{high / 1000:.1f} kHz"


def density_unit(unit: str | None) -> str:
    squared = "unit²" if not unit else f"{unit}²" if unit.isalpha() else f"({unit})²"
    return f"dB re 1 {squared}/Hz"


def count_text(number: int, noun: str) -> str:
    return f"{number} {noun}" + ("" if number == 1 else "es" if noun.endswith("s") else "s")


def finding_text(finding: Finding) -> str:
    """For example "Outer race · 107.6 Hz (3.59×) · 2.8–3.9 kHz · 6 harmonics, 31 dB over the floor"."""
    order = "" if finding.order is None else f" ({finding.order:.2f}×)"
    lines = count_text(len(finding.harmonics), "harmonic")
    return (
        f"{FAULT_NAMES[finding.fault]} · {finding.frequency_hz:.1f} Hz{order} · {band_text(finding.band_hz)} · "
        f"{lines}, {finding.height_db:.0f} dB over the floor"
    )


def headline(findings: tuple[Finding, ...]) -> str:
    return finding_text(findings[0]) if findings else FAULT_NAMES["none"]


def evidence_rows(finding: Finding, folds: int) -> list[tuple[str, str]]:
    """A finding's evidence as (label, value) pairs."""
    rows = [("Frequency", f"{finding.frequency_hz:.2f} Hz")]
    if finding.order is not None:
        rows.append(("Order", f"{finding.order:.3f} × shaft speed"))
    if finding.deviation_percent is not None:
        rows.append(("From nominal", f"{finding.deviation_percent:+.2f} %"))
    rows += [
        ("Band", band_text(finding.band_hz)),
        ("Harmonics", ", ".join(f"{line.harmonic}× ({line.height_db:.0f} dB)" for line in finding.harmonics)),
    ]
    if finding.fault in ("inner", "ball"):
        spacing = "shaft" if finding.fault == "inner" else "cage"
        rows.append(("Sidebands", f"{len(finding.sidebands) or 'none'} at the {spacing} speed"))
    rows += [
        ("Over the floor", f"{finding.height_db:.0f} dB"),
        ("Seen on its own in", f"{len(finding.folds_present)} of {count_text(folds, 'fold')}"),
        ("Chance in noise", f"under 1 in {_ODDS[max(0, min(int(finding.strength) // 3, 4))]}"),
    ]
    return rows


def verdict_text(findings: tuple[Finding, ...]) -> str:
    """For example "Outer race and inner race damage"."""
    parts = [FAULT_NAMES[finding.fault] for finding in findings if finding.fault in BEARING_FAULTS]
    if parts:
        return f"{' and '.join(parts).capitalize()} damage"
    return "Repeating impacts of unnamed origin" if findings else FAULT_NAMES["none"]


def level_lines(numbers: Statistics, unit: str | None) -> list[str]:
    """An offset would hide the vibration's level, so one that matters is named and set aside."""
    unit, spread = f" {unit}" if unit else "", numbers.peak / (numbers.crest or 1)
    level = f"RMS {spread:.3g}{unit}, peak {numbers.peak:.3g}{unit}"
    offset = [f"about a mean of {numbers.mean:.3g}{unit}"] if numbers.rms > 1.01 * spread else []
    return [level, *offset]


def source_texts(classes: Iterable[SignalClass]) -> list[str]:
    """One sentence for each source that explains lines in any of the classes."""
    harmonics: dict[tuple[str, float], set[int]] = {}
    for source in (source for entry in classes for source in entry.sources):
        harmonics.setdefault((source.name, source.frequency_hz), set()).update(line.harmonic for line in source.lines)
    listed = {
        key: ", ".join(map(str, sorted(found)[:8])) + ", …" * (len(found) > 8) for key, found in harmonics.items()
    }
    return [f"Lines that the {name} explains: {text} × {hz:.4g} Hz." for (name, hz), text in listed.items()]


def orders_text(bearing: Bearing) -> str:
    return f"BPFO {bearing.bpfo:.3f}, BPFI {bearing.bpfi:.3f}, BSF {bearing.bsf:.3f}, FTF {bearing.ftf:.3f}"


def class_label(index: int, names: Sequence[str] = ()) -> str:
    """People count classes from 1."""
    return f"Class {index + 1}" + (f" ({names[index]})" if names and names[index] else "")


def class_figures(entry: SignalClass) -> str:
    rating = "" if entry.sbi is None else f" · SBI {entry.sbi:.2f}"
    return f"peak {entry.peak_hz / 1000:.2f} kHz · skewness {entry.skewness:.2f}{rating}"


def class_summary(entry: SignalClass, result: Result) -> str:
    """What a class holds, in a word or two."""
    if entry.findings:
        return " + ".join(FAULT_NAMES[finding.fault] for finding in entry.findings)
    echo = echoed(entry.spectrum, result.findings)
    sources = " + ".join(dict.fromkeys(source.name for source in entry.sources)).capitalize()
    return sources or (f"Echo of class {echo.class_index + 1}" if echo else "No finding")


def no_finding_text(entry: SignalClass, result: Result) -> str:
    if echo := echoed(entry.spectrum, result.findings):
        return f"It shows the {echo.frequency_hz:.1f} Hz line too, which is counted in class {echo.class_index + 1}."
    return "No repeating impacts stand out from the noise in it."


def method_text(result: Result) -> str:
    """The settings that the method ran with."""
    used = result.used
    divergence = str(used.divergence).upper() if isinstance(used.divergence, str) else f"β = {used.divergence:g}"
    return (
        f"{used.method}, {divergence}, rank {used.rank}, window {used.window}, hop {used.hop}, "
        f"{count_text(used.folds or 1, 'fold')} of {result.axes.fold_s:.3g} s, "
        f"{count_text(result.iterations, 'iteration')}"
    )
