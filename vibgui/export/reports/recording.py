"""The report as one self-contained page. Its markup is plain enough for Qt to set it as a PDF too."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from html import escape
from pathlib import Path

from vibgui.analysis.jobs.batch import recording_time
from vibgui.analysis.result import Result
from vibgui.dsp.indicators import statistics
from vibgui.export.conclusion import Conclusion
from vibgui.export.reports.answer import answer_html
from vibgui.export.reports.evidence import changes_html, finding_html, result_sources_html
from vibgui.export.reports.markup import Figure, bullets, figure_html, notes_html, page, section, table
from vibgui.parameters import specs
from vibgui.readers.metadata.stamps import start_time
from vibgui.recording import Recording
from vibgui.wording import recording as wording
from vibgui.wording.card import card_of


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
    conclusion: Conclusion | None = None
    point: str = ""
    path: Path | None = None


def report_html(subject: Subject, figures: Sequence[Figure]) -> str:
    result = subject.result
    title = f"{subject.name} · {subject.recording.channel}"
    parts = [
        f"<h1>Bearing diagnosis</h1><p class='dim'>{escape(title)} · {date.today().isoformat()}</p>",
        table(rows) if (rows := _identity(subject)) else "",
        answer_html(subject.conclusion, card_of(result)),
        *(figure_html(1, figure) for figure in figures[:1]),
        section("Limits of this result", bullets(result.warnings)),
        notes_html(subject.notes),
        "<h1 style='page-break-before: always'>Evidence</h1>",
        changes_html(result.difference),
        *(finding_html(finding, result, subject.class_names) for finding in result.findings),
        section("Observations", bullets(result.notes)),
        *(figure_html(number, figure) for number, figure in enumerate(figures[1:], 2)),
        result_sources_html(result),
        section("Classes", _classes(subject)),
        section("Machine and recording", table(_machine(subject))),
        section("Parameters", table(_parameters(result))),
    ]
    return page(f"Bearing diagnosis: {title}", parts)


def _identity(subject: Subject) -> list[tuple[str, str]]:
    asset, channel = subject.result.used.machine, subject.recording.channel
    time, source = recording_time(subject.path) if subject.path else (None, "")
    if subject.path and (stamp := start_time(subject.path)):
        time, source = stamp, "stamp"
    by = {"stamp": "its own time stamp", "name": "the file's name"}.get(source, "the file's date")
    rows = {
        "Asset": asset and asset.name,
        "Point": subject.point or (asset and asset.point_of(channel)),
        "Measured": time and f"{time:%Y-%m-%d %H:%M}, by {by}".replace(" 00:00,", ","),
        "Analyst": subject.conclusion and subject.conclusion.analyst,
    }
    return [(name, value) for name, value in rows.items() if isinstance(value, str) and value]


def _classes(subject: Subject) -> str:
    rows = [
        (
            wording.class_label(index, subject.class_names),
            wording.class_summary(index, subject.result),
            wording.band_text(entry.band_hz),
            f"{entry.skewness:.2f}",
            "–" if entry.sbi is None else f"{entry.sbi:.2f}",
        )
        for index, entry in enumerate(subject.result.classes)
    ]
    return table(rows, ("Class", "Holds", "Band", "Skewness", "SBI")) + f"<p class='dim'>{wording.FIGURES_MEAN}</p>"


def _machine(subject: Subject) -> list[tuple[str, str]]:
    recording, result = subject.recording, subject.result
    used, numbers, unit = result.used, statistics(recording.samples), recording.unit or ""
    stated = "not given" if used.shaft_rpm is None else f"{used.shaft_rpm:g} rpm stated"
    rows = [("Shaft speed", stated + ("" if result.shaft_hz is None else f", {60 * result.shaft_hz:.1f} rpm used"))]
    if bearing := used.bearing:
        rows += [("Bearing", bearing.name), ("Fault orders", wording.orders_text(bearing))]
        rows += [("Source of the geometry", bearing.source)] if bearing.source else []
    elif not used.has_bearing:
        rows.append(("Bearing", "not given"))
    for shaft in used.machine.shafts if used.machine else ():
        parts = [f"{shaft.ratio:.5g} × the stated speed", *(f"{count} {what}" for what, count in shaft.counts)]
        rows.append((f"Shaft {shaft.name}", ", ".join(parts)))
    for seat in used.machine.bearings if used.machine else ():
        where = f" on {seat.shaft}" * bool(seat.shaft)
        rows.append((f"Bearing {seat.name}", f"{seat.bearing.name}{where}: {wording.orders_text(seat.bearing)}"))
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
        if value is not None and name not in ("shaft_rpm", "bearing", "machine") and not unused:
            shown = f"{value:.6g}" if isinstance(value, float) else str(value)
            shown = shown.upper() if name == "divergence" else shown
            # The dock's other units only repeat their label.
            unit = spec.unit if spec.unit in ("Hz", "s", "samples") else ""
            groups.setdefault(spec.group, []).append(f"{spec.label}: {shown} {unit}".strip().replace(" ", "\u00a0"))
    return [
        *((group, " · ".join(values)) for group, values in groups.items()),
        ("Iterations made", str(result.iterations)),
    ]
