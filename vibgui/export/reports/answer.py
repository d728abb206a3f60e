"""What a report's first page is made of: whose it is, the conclusion, why, and the action."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from vibgui.analysis.assessment.model import Subject
from vibgui.analysis.assessment.rules import assess
from vibgui.export.conclusion import Conclusion
from vibgui.export.reports.contents import Drawn, Report
from vibgui.export.reports.markup import as_text, box, dot, framed, logo_html, paragraph, remarks, section
from vibgui.export.reports.points import Reading
from vibgui.export.standing import listed
from vibgui.inputs.parameters import Parameters
from vibgui.machine.bearing import Bearing
from vibgui.support.errors import without_flags
from vibgui.wording.card import CONDITION_NAMES, Card
from vibgui.wording.findings import finding_name
from vibgui.wording.quantities import orders_text, speed_text
from vibgui.wording.reasons import reasons_of

_FACTS = {"shaft_rpm": "the speed", "bearing": "the bearing", "machine": "the machine's description"}


def head_html(kind: str, report: Report, facts: Mapping[str, str]) -> str:
    """The title beside the logo, and under them the facts that are known, two to a line."""
    choices = report.choices
    known = {"Customer": choices.customer, **facts, "Author": choices.author, "Reported": date.today().isoformat()}
    cells = [
        f"<td class='dim' width='11%'>{as_text(label)}</td><td width='39%'>{as_text(value)}</td>"
        for label, value in known.items()
        if value
    ]
    if len(cells) % 2:
        cells.append("<td></td><td></td>")
    rows = "".join(f"<tr>{left}{right}</tr>" for left, right in zip(cells[::2], cells[1::2], strict=True))
    title = f"<p class='kind'>{as_text(kind)}</p><h1>{as_text(report.title)}</h1>"
    if logo := logo_html(choices.logo):
        title = framed(f"<tr><td>{title}</td><td width='29%' align='right' style='text-align: right'>{logo}</td></tr>")
    return title + framed(rows)


def machine_facts(parameters: Parameters) -> dict[str, str]:
    machine, bearing, rpm = parameters.machine, parameters.bearing, parameters.shaft_rpm
    speed = speed_text(rpm) if rpm else ""
    if machine is None:
        return {"Speed": speed, "Bearing": _bearing_text(bearing) if bearing else ""}
    if rpm and machine.shafts:
        speed = ", ".join(f"{each.name} {speed_text(each.ratio * rpm)}" for each in machine.shafts)
    positions = (f"{each.name}: {_bearing_text(each.bearing)}" for each in machine.with_bearing(bearing).bearings)
    return {"Speed": speed, "Bearings": "; ".join(positions)}


def _bearing_text(bearing: Bearing) -> str:
    """Orders that were typed have no designation to stand for them."""
    if bearing.name == Bearing.name:
        return orders_text(bearing)
    return f"{bearing.name} (not confirmed)" if bearing.estimated else bearing.name


def limits_html(reading: Reading, drawn: Drawn) -> str:
    """Those that the card has not told already."""
    told = " ".join([*(each.text for each in reading.card.answers), reading.card.advice]) if reading.card else ""
    warnings = [*(reading.outcome.warnings if reading.outcome else ()), _carried_text(reading), drawn.missing]
    return section("Limits of this result", remarks(each for each in warnings if not _is_within(each, told)))


def _carried_text(reading: Reading) -> str:
    """The head states the speed and the bearing as facts, though they may be another machine's."""
    names = [_FACTS[name] for name, origin in reading.work.carried if origin and name in _FACTS]
    return f"Taken over from another recording, and not confirmed: {listed(names)}." if names else ""


def _is_within(text: str, told: str) -> bool:
    return all(sentence in told for sentence in re.split(r"[.?] ", text))


def action_text(conclusion: Conclusion | None, card: Card | None) -> str:
    """The analyst's recommendation. The program's advice stands in only where the two agree on the condition."""
    if conclusion is not None and (conclusion.recommendation or not card or card.condition != conclusion.condition):
        return conclusion.recommendation
    return card.advice if card else ""


def verdict_html(reading: Reading) -> str:
    """The box in the condition's colour: the analyst's conclusion if there is one, else the program's."""
    conclusion, card = reading.conclusion, reading.card
    action = action_text(conclusion, card)
    lines = [*(f"Next: {action}".splitlines() if action else []), *reading.standing.remarks]
    headline = reading.mark + card.headline if card else ""
    if conclusion is None:
        return box(reading.condition, f"{reading.grade}: {headline}", lines)
    answer = box(conclusion.condition, conclusion.headline, [*lines, conclusion.byline])
    return answer + f"<p><b>The program's verdict: {as_text(headline)}</b></p>" if reading.is_overruled else answer


def why_html(reading: Reading, heading: str = "Why") -> str:
    if reading.outcome is None:
        return ""
    heading = f"{heading}, as the program sees it" if reading.is_overruled else heading
    return section(heading, paragraph(" ".join(reason.text for reason in reasons_of(reading.outcome))))


def answers_html(reading: Reading) -> str:
    """The three questions behind the program's verdict."""
    if reading.card is None or reading.outcome is None:
        return ""
    bearings, *others = reading.card.answers
    # In the window this answer stands right under the headline, which names the finding.
    if assess(reading.outcome).subject is Subject.BEARINGS:
        bearings = replace(bearings, text=f"{finding_name(reading.outcome.findings[0])}. {bearings.text}")
    rows = (
        f"<tr><td class='line' width='13%'><b>{each.question}</b></td><td class='line' width='15%'>"
        f"{dot(each.condition)} {CONDITION_NAMES[each.condition]}</td>"
        f"<td class='line'>{as_text(without_flags(each.text))}</td></tr>"
        for each in (bearings, *others)
    )
    return section("What was checked", framed("".join(rows)))
