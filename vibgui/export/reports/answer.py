"""The answer at the head of a report: the analyst's conclusion, and the program's."""

from collections.abc import Sequence
from html import escape

from vibgui.export.conclusion import Conclusion
from vibgui.export.reports.markup import box


def answer_html(conclusion: Conclusion | None, status: str, heading: str, lines: Sequence[str]) -> str:
    """The top of a report: the conclusion if there is one, and the program's verdict."""
    if conclusion is None:
        return box(status, heading, lines)
    advice = f"Recommendation: {conclusion.recommendation}".splitlines() if conclusion.recommendation else []
    by = f"Concluded by {conclusion.analyst or 'the analyst'}."
    verdict = f"<p><b>The program's verdict: {escape(heading)}</b><br>{'<br>'.join(map(escape, lines))}</p>"
    return box(conclusion.status, conclusion.headline, [*advice, by]) + verdict
