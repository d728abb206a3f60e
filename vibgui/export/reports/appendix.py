"""The appendix: the arithmetic behind each answer, for whoever wants to check it."""

from collections.abc import Iterator, Sequence

from vibgui.analysis.results.result import Result
from vibgui.export.reports.contents import Drawn, Illustrations, Report
from vibgui.export.reports.evidence import changes_html, finding_html, result_sources_html
from vibgui.export.reports.history import history_evidence_html
from vibgui.export.reports.markup import FigureSlot, as_text, bullets, chapter, figures_html, paragraph, section, table
from vibgui.export.reports.points import Reading, worst_first
from vibgui.inputs.parameters import specs
from vibgui.wording.classes import FIGURES_MEAN, class_band_hz, class_label, class_summary
from vibgui.wording.quantities import band_text, frequency_text, percent_text, rounded_text
from vibgui.wording.units import shown_unit

_SHARES_MEAN = "The classes add up to the recording, and a share is of the power of them all."
_NOT_SEPARATED = "These classes were not separated: each is only a band of the recording."


def appendix_html(report: Report, drawn: Illustrations, numbers: Iterator[int]) -> str:
    parts = []
    for reading in (each for each in worst_first(report.readings) if each.outcome):
        parts.append(chapter(f"Appendix: {reading.point}" if report.of_machine else "Appendix"))
        parts += _arithmetic(reading, drawn[reading])
        parts.append(section("Plots", figures_html(drawn[reading].figures, numbers, FigureSlot.APPENDIX)))
    return "".join(parts)


def _arithmetic(reading: Reading, drawn: Drawn) -> Iterator[str]:
    work = reading.work
    if work.history is not None:
        yield history_evidence_html(work.history)
    if (result := work.result) is not None:
        yield changes_html(result.difference)
        yield from (finding_html(finding, result, work.class_names) for finding in result.findings)
        yield result_sources_html(result)
        yield section("Notes on the analysis", bullets(result.notes))
        yield section("Classes", _classes(result, work.class_names))
        yield section("Recording", table(_recording(reading, result, drawn)))
        yield section("Parameters", table(_parameters(result)))
    if (bearing := reading.parameters.bearing) is not None:
        yield section("Source of the bearing's geometry", paragraph(bearing.source))


def _recording(reading: Reading, result: Result, drawn: Drawn) -> list[tuple[str, str]]:
    work = reading.work
    rows = [
        ("File", f"{reading.recording}, channel {work.channel}"),
        ("Sample rate", f"{rounded_text(result.sample_rate_hz, 7)} Hz"),
        *drawn.facts,
    ]
    if work.result_options and (sensitivity := work.result_options.sensitivity_mv):
        rows.append(("Sensitivity", f"{rounded_text(sensitivity, 6)} mV/{result.unit or ''}"))
    if work.result_sha256:
        rows.append(("SHA-256", work.result_sha256))
    return rows


def _classes(result: Result, names: Sequence[str]) -> str:
    rows = [
        (
            class_label(index, names),
            class_summary(index, result),
            "–" if entry.share is None else percent_text(entry.share),
            band_text(class_band_hz(entry)),
            f"{entry.skewness:.2f}",
            "–" if entry.sbi is None else f"{entry.sbi:.2f}",
        )
        for index, entry in enumerate(result.classes)
    ]
    heads = ("Class", "Holds", "Share", "Band", "Skewness", "SBI")
    shares = _SHARES_MEAN if result.separated else _NOT_SEPARATED
    taken_at = f"It is taken at {frequency_text(result.fault_hz)}." if result.fault_hz else ""
    return table(rows, heads) + f"<p class='dim'>{shares} {FIGURES_MEAN} {as_text(taken_at)}</p>"


def _parameters(result: Result) -> list[tuple[str, str]]:
    groups: dict[str, list[str]] = {}
    for name, spec in specs(result.used).items():
        value = getattr(result.used, name)
        unused = name == "tacho_pulses" and result.used.tacho_channel is None
        if value is not None and name not in ("shaft_rpm", "bearing", "machine") and not unused:
            # The dock's other units only repeat their label.
            unit, factor = shown_unit(spec.unit if spec.unit in ("Hz", "mm/s", "dB", "s", "samples") else "")
            shown = rounded_text(factor * value, 5) if isinstance(value, float) or factor != 1 else str(value)
            shown = shown.upper() if name == "divergence" else shown
            groups.setdefault(spec.group, []).append(f"{spec.label}: {shown} {unit}".strip().replace(" ", "\u00a0"))
    return [
        *((group, " · ".join(values)) for group, values in groups.items()),
        ("Iterations made", str(result.iterations)),
    ]
