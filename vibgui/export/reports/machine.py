"""One report on every point of a machine."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from html import escape

from vibgui.analysis.condition import CONDITIONS
from vibgui.analysis.notes import count_text
from vibgui.export.reports.answer import answer_html
from vibgui.export.reports.markup import Figure, box, bullets, figure_html, notes_html, page, section, table
from vibgui.export.work import Work
from vibgui.wording.card import CONDITION_NAMES, Card, card_of


@dataclass(frozen=True, eq=False)
class Reading:
    """A channel or a run, with a result or a conclusion."""

    point: str
    recording: str
    work: Work
    condition: str
    outdated: bool

    @property
    def card(self) -> Card | None:
        return card_of(outcome) if (outcome := self.work.result or self.work.history) else None

    @property
    def mark(self) -> str:
        return "Outdated: " * self.outdated


def machine_html(name: str, readings: Sequence[Reading], counts: Sequence[int], figures: Sequence[Figure]) -> str:
    """`counts` says how many of the figures belong to each reading."""
    worst = min(readings, key=lambda each: CONDITIONS.index(each.condition))
    tally = [f"{CONDITION_NAMES[c]}: {n}" for c in CONDITIONS if (n := sum(r.condition == c for r in readings))]
    measured = count_text(len(readings), "measurement")
    parts = [
        f"<h1>{escape(name)}</h1><p class='dim'>{measured} · {date.today()}</p>",
        box(worst.condition, " · ".join(tally), []),
        section("Summary", table(map(_summary, readings), ("Point", "Condition", "Finding", "Recommendation"))),
    ]
    numbered = iter(enumerate(figures, 1))
    for reading, count in zip(readings, counts, strict=True):
        work = reading.work
        parts += [
            f"<h1 style='page-break-before: always'>{escape(reading.point)}</h1>",
            f"<p class='dim'>{escape(reading.recording)}</p>",
            answer_html(work.conclusion, reading.card, reading.mark),
            section("Limits of this result", bullets(work.result.warnings if work.result else ())),
            notes_html(work.notes),
            *(figure_html(*next(numbered)) for _ in range(count)),
        ]
    return page(name, parts)


def _summary(reading: Reading) -> tuple[str, ...]:
    point, card = f"{reading.point} ({reading.recording})", reading.card
    finding = reading.mark + card.headline if card else "Not analysed"
    if (own := reading.work.conclusion) is None:
        return point, CONDITION_NAMES[reading.condition], finding, card.advice if card else ""
    return point, own.severity, f"{own.text} (the program: {finding})", own.recommendation
