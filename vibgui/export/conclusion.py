"""The analyst's own conclusion, which leads wherever a verdict is shown."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from vibgui.errors import InputError
from vibgui.export.markup import box

# Each with the status whose colour it takes.
SEVERITIES = {
    "Good": "clear",
    "Watch": "watch",
    "Plan a repair": "damage",
    "Act now": "damage",
    "Undecided": "inconclusive",
}


@dataclass(frozen=True)
class Conclusion:
    text: str
    severity: str
    recommendation: str = ""
    analyst: str = ""

    def __post_init__(self) -> None:
        if not self.text.strip():
            raise InputError("Write the conclusion first.")
        if self.severity not in SEVERITIES:
            raise InputError(f"The severity must be one of: {', '.join(SEVERITIES)}.")

    @property
    def status(self) -> str:
        return SEVERITIES[self.severity]

    @property
    def headline(self) -> str:
        return f"{self.severity}: {self.text}"


def answer_html(conclusion: Conclusion | None, status: str, heading: str, lines: Sequence[str]) -> str:
    """The top of a report: the conclusion if there is one, and the program's verdict."""
    if conclusion is None:
        return box(status, heading, lines)
    advice = f"Recommendation: {conclusion.recommendation}".splitlines() if conclusion.recommendation else []
    by = f"Concluded by {conclusion.analyst or 'the analyst'}."
    verdict = f"<p><b>The program's verdict: {escape(heading)}</b><br>{'<br>'.join(map(escape, lines))}</p>"
    return box(conclusion.status, conclusion.headline, [*advice, by]) + verdict
