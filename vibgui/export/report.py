"""The report as one self-contained page. Its markup is plain enough for Qt to set it as a PDF too."""

import base64
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from html import escape

from vibgui.analysis import wording
from vibgui.analysis.result import BEARING_FAULTS, Finding, Result
from vibgui.dsp.indicators import statistics
from vibgui.parameters import specs
from vibgui.recording import Recording
from vibgui.version import __version__

FIGURE_WIDTH = 660
_STYLE = """
body { font-family: "Segoe UI", "Helvetica Neue", "DejaVu Sans", Arial, sans-serif; font-size: 13px; color: #1c2128;
       background: #ffffff; max-width: 680px; margin: 24px auto; }
h1 { font-size: 22px; margin-bottom: 2px; } h2 { font-size: 16px; margin-top: 22px; margin-bottom: 6px; }
table { border-collapse: collapse; } td, th { text-align: left; vertical-align: top; overflow-wrap: anywhere; }
.line { border-bottom: 1px solid #d8dce1; } .dim { color: #59626e; } img { max-width: 100%; }
"""


@dataclass(frozen=True)
class Figure:
    caption: str
    png: bytes


@dataclass(frozen=True, eq=False)
class Subject:
    """What a report is about."""

    name: str
    recording: Recording
    result: Result
    shown_class: int
    class_names: tuple[str, ...] = ()
    notes: str = ""
    sha256: str | None = None


def report_html(subject: Subject, figures: Sequence[Figure]) -> str:
    result = subject.result
    title = f"{subject.name} · {subject.recording.channel}"
    parts = [
        f"<h1>Bearing diagnosis</h1><p class='dim'>{escape(title)} · {date.today().isoformat()}</p>",
        _verdict(result),
        *(evidence_html(finding, result, subject.class_names) for finding in result.findings),
        section("Limits of this result", bullets(result.warnings)),
        section("Observations", bullets([*result.notes, *wording.source_texts(result.classes)])),
        *(_figure(number, figure) for number, figure in enumerate(figures, 1)),
        section("Classes", _classes(subject)),
        section("Machine and recording", _table(_machine(subject))),
        section("Parameters", _table(_parameters(result))),
        section("Notes", subject.notes.strip() and f"<p style='white-space: pre-wrap'>{escape(subject.notes)}</p>"),
        f"<p class='dim' style='margin-top: 22px'>Made with vibgui {__version__}.</p>",
    ]
    head = f"<meta charset='utf-8'><title>Bearing diagnosis: {escape(title)}</title><style>{_STYLE}</style>"
    return f"<!DOCTYPE html>\n<html lang='en'><head>{head}</head><body>\n" + "\n".join(parts) + "\n</body></html>\n"


def evidence_html(finding: Finding, result: Result, class_names: Sequence[str]) -> str:
    heading = f"{wording.class_label(finding.class_index, class_names)}: {wording.FAULT_NAMES[finding.fault].lower()}"
    rows = wording.evidence_rows(finding, len(result.axes.fold_start_s))
    return section(f"Evidence in {escape(heading[0].lower() + heading[1:])}", _table(rows) + bullets(finding.cautions))


def _verdict(result: Result) -> str:
    colour = "#fde7e1" if result.verdict in BEARING_FAULTS else "#fdf3d6" if result.findings else "#e2f3ea"
    lines = [wording.finding_text(finding) for finding in result.findings] or [wording.NONE_MEANS]
    return (
        f"<table width='100%' cellpadding='12' style='margin-top: 10px'><tr><td style='background-color: {colour}'>"
        f"<span style='font-size: 19px; font-weight: bold'>{wording.verdict_text(result.findings)}</span><br>"
        f"{'<br>'.join(map(escape, lines))}</td></tr></table>"
    )


def section(heading: str, body: str) -> str:
    return body and f"<h2>{heading}</h2>{body}"


def bullets(lines: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(line)}</li>" for line in lines)
    return items and f"<ul>{items}</ul>"


def _table(rows: Iterable[Sequence[str]], header: Sequence[str] = ()) -> str:
    first = "" if header else " width='30%'"
    head = "".join(f"<th align='left' class='line'>{cell}</th>" for cell in header)
    body = "".join(
        f"<tr><td class='line dim'{first}>{escape(label)}</td>"
        + "".join(f"<td class='line'>{escape(cell)}</td>" for cell in cells)
        + "</tr>"
        for label, *cells in rows
    )
    return f"<table width='100%' cellspacing='0' cellpadding='3'>{head and f'<tr>{head}</tr>'}{body}</table>"


def _figure(number: int, figure: Figure) -> str:
    source = "data:image/png;base64," + base64.b64encode(figure.png).decode()
    caption = escape(f"Figure {number}. {figure.caption}")
    return (
        f"<p style='margin-top: 16px; page-break-inside: avoid'><img src='{source}' width='{FIGURE_WIDTH}' "
        f"alt='Figure {number}'><br><span class='dim'>{caption}</span></p>"
    )


def _classes(subject: Subject) -> str:
    rows = [
        (
            wording.class_label(index, subject.class_names),
            wording.class_summary(entry, subject.result),
            wording.band_text(entry.band_hz),
            f"{entry.skewness:.2f}",
            "–" if entry.sbi is None else f"{entry.sbi:.2f}",
        )
        for index, entry in enumerate(subject.result.classes)
    ]
    return _table(rows, ("Class", "Holds", "Band", "Skewness", "SBI")) + f"<p class='dim'>{wording.FIGURES_MEAN}</p>"


def _machine(subject: Subject) -> list[tuple[str, str]]:
    recording, result = subject.recording, subject.result
    used, numbers, unit = result.used, statistics(recording.samples), recording.unit or ""
    stated = "not given" if used.shaft_rpm is None else f"{used.shaft_rpm:g} rpm stated"
    rows = [("Shaft speed", stated + ("" if result.shaft_hz is None else f", {60 * result.shaft_hz:.1f} rpm used"))]
    if bearing := used.bearing:
        rows += [("Bearing", bearing.name), ("Fault orders", wording.orders_text(bearing))]
        rows += [("Source of the geometry", bearing.source)] if bearing.source else []
    else:
        rows.append(("Bearing", "not given"))
    rows += [
        ("Recording", f"{subject.name}, channel {recording.channel}"),
        ("Length and rate", f"{recording.duration_s:.4g} s at {result.sample_rate_hz:g} Hz"),
        ("Level", " ".join(wording.level_lines(numbers, unit))),
        ("Kurtosis", f"{numbers.kurtosis:.2f}"),
    ]
    if sensitivity := recording.options.sensitivity_mv:
        rows.append(("Sensitivity", f"{sensitivity:g} mV/{unit}"))
    return rows + ([("SHA-256 of the file", subject.sha256)] if subject.sha256 else [])


def _parameters(result: Result) -> list[tuple[str, str]]:
    groups: dict[str, list[str]] = {}
    for name, spec in specs(result.used).items():
        value = getattr(result.used, name)
        unused = name == "tacho_pulses" and result.used.tacho_channel is None
        if value is not None and name not in ("shaft_rpm", "bearing") and not unused:
            shown = f"{value:.6g}" if isinstance(value, float) else str(value)
            shown = shown.upper() if name == "divergence" else shown
            # The dock's other units only repeat their label.
            unit = spec.unit if spec.unit in ("Hz", "s", "samples") else ""
            groups.setdefault(spec.group, []).append(f"{spec.label}: {shown} {unit}".strip().replace(" ", "\u00a0"))
    return [
        *((group, " · ".join(values)) for group, values in groups.items()),
        ("Iterations made", str(result.iterations)),
    ]
