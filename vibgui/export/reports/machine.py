"""One report on a machine's points. Its start stands alone; evidence and method follow."""

from collections.abc import Iterator, Sequence

from vibgui.export.reports.answer import (
    action_text,
    answers_html,
    head_html,
    limits_html,
    machine_facts,
    verdict_html,
    why_html,
)
from vibgui.export.reports.contents import Drawn, Illustrations, Report
from vibgui.export.reports.findings import findings_html
from vibgui.export.reports.markup import (
    FigureSlot,
    as_text,
    box,
    chapter,
    condition_cell,
    figures_html,
    framed,
    paragraph,
    section,
    table,
)
from vibgui.export.reports.measured import MeasuredWhen
from vibgui.export.reports.method import machine_rows, method_html
from vibgui.export.reports.points import Reading, faults_of, worst_first
from vibgui.export.standing import listed
from vibgui.support.errors import without_flags


def machine_parts(kind: str, report: Report, drawn: Illustrations, numbers: Iterator[int]) -> Iterator[str]:
    readings, lead = worst_first(report.readings), report.lead
    facts = {"Machine": _machines(readings, report.title), "Measured": _dates(readings), **_shared_facts(readings)}
    yield head_html(kind, report, facts)
    yield from _conclusions(readings)
    yield section("Summary", paragraph(report.words.summary))
    yield section("Points", _points(readings))
    if lead is not None:
        what = "Trend" if lead.work.history else "Evidence"
        plots = figures_html(drawn[lead].figures, numbers, FigureSlot.ANSWER)
        yield why_html(lead, f"{what} at {lead.point}") + plots
    if report.choices.evidence:
        for reading in readings:
            yield chapter(reading.point, new_page=False)
            yield from _evidence(reading, drawn[reading], numbers, reading is lead)
        yield from (chapter("Machine and method", new_page=False), *_settings(readings), method_html())


def _shared_facts(readings: Sequence[Reading]) -> dict[str, str]:
    """What was entered alike for every point."""
    first, *others = [machine_facts(each.parameters) for each in readings] or [{}]
    return {label: value for label, value in first.items() if all(each.get(label) == value for each in others)}


def _machines(readings: Sequence[Reading], title: str) -> str:
    """Empty where the title says it."""
    names = ", ".join(dict.fromkeys(each.machine for each in readings if each.machine))
    return "" if names == title else names


def _dates(readings: Sequence[Reading]) -> str:
    spans = [each.measured for each in readings if each.measured]
    if not spans:
        return ""
    stated = all(each.stated for each in spans)
    return MeasuredWhen(min(each.first for each in spans), max(each.last for each in spans), stated).text


def _conclusions(readings: Sequence[Reading]) -> Iterator[str]:
    """A box for each fault with its action, and one for the points of which nothing can be promised."""
    for first, *others in faults_of(readings):
        also = f"The same fault shows at {', '.join(each.point for each in others)}." if others else ""
        actions = _actions([first, *(each for each in others if each.conclusion)])
        where = "" if first.finding_names_point else f" at {first.point}"
        yield box(first.condition, f"{first.grade}{where}: {first.finding}", [also, *actions], small=True)
    if unknown := [each for each in readings if each.condition == "unknown"]:
        names = ", ".join(each.point for each in unknown)
        yield box("unknown", f"Not decided: {names}", _reasons(unknown), small=True)
    if all(each.condition == "good" for each in readings):
        usual = _actions([each for each in readings if each.conclusion is None])
        gaps = dict.fromkeys(name for each in readings for name in each.standing.open_points or each.standing.unjudged)
        if gaps:
            unsure = f"Not known to be good now: {listed(list(gaps))}."
            yield box("unknown", "Good as far as this report goes", [unsure], small=True)
        else:
            yield box("good", "Every point is in good condition", usual, small=True)


def _actions(readings: Sequence[Reading]) -> list[str]:
    actions = dict.fromkeys(action_text(each.conclusion, each.card) for each in readings)
    return [line for action in actions if action for line in f"Next: {action}".splitlines()]


def _reasons(undecided: Sequence[Reading]) -> list[str]:
    """The card's advice points to its answers, which are not on the first page."""
    lines = []
    for each in undecided:
        if each.conclusion or each.card is None:
            lines += _actions([each])
        elif each.outdated:
            lines.append("Next: Repeat the analysis, since the settings have changed.")
        else:
            lines.append(without_flags(each.card.answers[0].text))
    return list(dict.fromkeys(lines))


def _points(readings: Sequence[Reading]) -> str:
    worst_point = {other: first for first, *others in faults_of(readings) for other in others}
    rows, same_date = [], len({each.measured for each in readings}) == 1
    for reading in readings:
        finding = _finding(reading, worst_point.get(reading))
        measured = f"<br><span class='dim'>{reading.measured.text}</span>" if reading.measured and not same_date else ""
        rows.append(
            f"<tr><td class='line' width='24%'><b>{as_text(reading.point)}</b>{measured}</td>"
            f"{condition_cell(reading.condition, reading.grade)}<td class='line'>{finding}</td>"
            f"<td class='line' width='16%'>{as_text(reading.trend)}</td></tr>"
        )
    return framed("".join(rows), ("Point", "Condition", "Finding", "Trend"))


def _finding(reading: Reading, worst_point: Reading | None) -> str:
    if worst_point is not None:
        return as_text(f"{reading.mark}The same fault as at {worst_point.point}")
    lines, own, card = [as_text(reading.finding)], reading.conclusion, reading.card
    if own and own.recommendation and reading.condition == "good":  # it has no box to carry its action
        lines.append(as_text(f"Next: {own.recommendation}"))
    if own and card and reading.is_overruled:
        verdict = f"{own.byline}. The program's verdict: {reading.mark}{card.headline}"
        lines.append(f"<span class='dim'>{as_text(verdict)}</span>")
    remarks = reading.standing.remarks
    return "<br>".join([*lines, *(f"<span class='dim'>{as_text(each)}</span>" for each in remarks)])


def _evidence(reading: Reading, drawn: Drawn, numbers: Iterator[int], leads: bool) -> Iterator[str]:
    work = reading.work
    source = f"{reading.recording}, channel {work.channel}" if work.history is None else f"The run {reading.recording}"
    if reading.measured:
        source += f" · {reading.measured.text}"
    yield f"<p class='under'>{as_text(source)}</p>"
    yield verdict_html(reading)
    if leads:
        yield "<p class='dim'>The reasons and their plots are at the start of this report.</p>"
    else:
        yield why_html(reading) + figures_html(drawn.figures, numbers, FigureSlot.ANSWER)
    yield answers_html(reading)
    yield limits_html(reading, drawn)
    yield section("Notes", paragraph(work.notes))
    if reading.outcome is not None:
        yield findings_html(reading.outcome)
    if reading.condition != "good":  # a sound point needs no more than its answer
        yield section("Further plots", figures_html(drawn.figures, numbers, FigureSlot.EVIDENCE))


def _settings(readings: Sequence[Reading]) -> Iterator[str]:
    """The machine as the results assumed it, once for all the points that agree."""
    points: dict[tuple[tuple[str, str], ...], list[str]] = {}
    for reading in readings:
        if reading.outcome is not None:
            points.setdefault(tuple(machine_rows(reading.outcome.parameters)), []).append(reading.point)
    for rows, names in points.items():
        heading = f"As entered for {', '.join(names)}" if len(points) > 1 else "As entered"
        yield section(heading, table(rows))
