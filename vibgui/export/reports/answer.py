"""The answer at the head of a report: the analyst's conclusion, and the program's."""

from html import escape

from vibgui.export.conclusion import Conclusion
from vibgui.export.reports.markup import box, dot, framed
from vibgui.wording.card import CONDITION_NAMES, Card


def answer_html(conclusion: Conclusion | None, card: Card | None, mark: str = "") -> str:
    """The top of a report: the conclusion if there is one, and the program's card. `mark` goes before its headline."""
    parts = []
    if conclusion is not None:
        advice = f"Recommendation: {conclusion.recommendation}".splitlines() if conclusion.recommendation else []
        by = f"Concluded by {conclusion.analyst or 'the analyst'}."
        parts.append(box(conclusion.condition, conclusion.headline, [*advice, by]))
    if card is None:
        return "".join(parts)
    if conclusion is None:
        parts.append(box("unknown" if mark else card.condition, mark + card.headline, [f"Next: {card.advice}"]))
    else:
        parts.append(f"<p><b>The program's verdict: {escape(mark + card.headline)}</b></p>")
    rows = (
        f"<tr><td class='line' width='13%'><b>{each.question}</b></td><td class='line' width='16%'>"
        f"{dot(each.condition)} {CONDITION_NAMES[each.condition]}</td><td class='line'>{escape(each.text)}</td></tr>"
        for each in card.answers
    )
    return "".join(parts) + framed("".join(rows))
