"""A report as one self-contained page. Its markup is plain enough for Qt to set it as a PDF too."""

from collections.abc import Iterator
from itertools import count

from vibgui.analysis.assessment.trends import has_several_speeds
from vibgui.export.reports.answer import answers_html, head_html, limits_html, machine_facts, verdict_html, why_html
from vibgui.export.reports.appendix import appendix_html
from vibgui.export.reports.contents import Drawn, Illustrations, Report
from vibgui.export.reports.findings import findings_html
from vibgui.export.reports.machine import machine_parts
from vibgui.export.reports.markup import FigureSlot, chapter, figures_html, page, paragraph, section, table
from vibgui.export.reports.method import machine_rows, method_html
from vibgui.export.reports.points import Reading
from vibgui.wording.quantities import speed_text


def report_html(report: Report, drawn: Illustrations) -> str:
    numbers = count(1)
    is_trend = not report.of_machine and report.readings[0].work.history is not None
    kind = "Trend report" if is_trend else "Condition report"
    if report.of_machine:
        parts = list(machine_parts(kind, report, drawn, numbers))
    else:
        parts = list(_single_parts(kind, report, drawn[report.readings[0]], numbers))
    if report.choices.appendix:
        parts.append(appendix_html(report, drawn, numbers))
    return page(f"{kind}: {report.title}", parts)


def _single_parts(kind: str, report: Report, drawn: Drawn, numbers: Iterator[int]) -> Iterator[str]:
    """The answer, why, and its plots. The evidence follows on, so that a long summary leaves no page half empty."""
    (reading,) = report.readings
    yield head_html(kind, report, _facts(reading, report))
    yield verdict_html(reading)
    yield section("Summary", paragraph(report.words.summary))
    yield why_html(reading)
    yield figures_html(drawn.figures, numbers, FigureSlot.ANSWER)
    yield answers_html(reading)
    yield limits_html(reading, drawn)
    yield section("Notes", paragraph(reading.work.notes))
    if report.choices.evidence and (outcome := reading.outcome) is not None:
        tables, plots = findings_html(outcome), figures_html(drawn.figures, numbers, FigureSlot.EVIDENCE)
        if tables or plots:
            yield chapter("Evidence", new_page=False) + tables + (section("Further plots", plots) if tables else plots)
        yield chapter("Machine and method", new_page=False)
        shaft_hz = outcome.speed.shaft_hz if outcome.speed else None
        yield section("As entered", table(machine_rows(outcome.parameters, shaft_hz)))
        yield method_html()


def _facts(reading: Reading, report: Report) -> dict[str, str]:
    result, history = reading.work.result, reading.work.history
    facts = {"Machine": reading.machine, "Point": reading.standing.point} if report.words.title else {}
    facts["Measured"] = reading.measured.text if reading.measured else ""
    facts |= machine_facts(reading.parameters)
    if history is not None:
        facts["Measured"] = facts["Measured"] or "the records state no times"
        speeds_hz = [each.shaft_hz for each in history.records if each.shaft_hz and not each.left_out]
        if speeds_hz and history.speed and has_several_speeds(history):
            low, high, usual = (speed_text(60 * hz) for hz in (min(speeds_hz), max(speeds_hz), history.speed.shaft_hz))
            facts["Speed"] = f"{low} to {high}; the rates of impacts are those at {usual}"
        return facts | {
            "Records": f"{len(history.records)} in {reading.recording}",
            "Sensors": ", ".join(history.channels),
        }
    channels = result.channels if result and result.channels else (reading.work.channel,)
    facts["Recording"] = f"{reading.recording} ({', '.join(channels)})"
    return facts | {"Reference": ", ".join(result.difference.references) if result and result.difference else ""}
