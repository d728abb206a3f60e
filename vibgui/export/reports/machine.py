"""One report on every point of a machine."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from html import escape

from vibgui.analysis.diagnosis.finding import STATUSES
from vibgui.analysis.notes import count_text
from vibgui.export.reports.answer import answer_html
from vibgui.export.reports.markup import Figure, box, bullets, figure_html, notes_html, page, section, table
from vibgui.export.work import Work
from vibgui.wording import overall
from vibgui.wording import recording as wording
from vibgui.wording import run as run_wording


@dataclass(frozen=True, eq=False)
class Reading:
    """A channel or a run, with a result or a conclusion."""

    point: str
    recording: str
    work: Work
    status: str
    outdated: bool

    @property
    def verdict(self) -> tuple[str, str]:
        """The program's headline, and what it means."""
        result, history, mark = self.work.result, self.work.history, "Outdated: " * self.outdated
        if result is not None:
            return mark + overall.headline(result), overall.meaning(result)
        return (mark + run_wording.headline(history), run_wording.meaning(history)) if history else ("Not analysed", "")


def machine_html(name: str, readings: Sequence[Reading], counts: Sequence[int], figures: Sequence[Figure]) -> str:
    """`counts` says how many of the figures belong to each reading."""
    worst = min(readings, key=lambda each: STATUSES.index(each.status))
    tally = [f"{wording.STATUS_NAMES[s]}: {n}" for s in STATUSES if (n := sum(r.status == s for r in readings))]
    measured = count_text(len(readings), "measurement")
    parts = [
        f"<h1>{escape(name)}</h1><p class='dim'>{measured} · {date.today()}</p>",
        box(worst.status, " · ".join(tally), []),
        section("Summary", table(map(_summary, readings), ("Point", "Condition", "Finding", "Recommendation"))),
    ]
    numbered = iter(enumerate(figures, 1))
    for reading, count in zip(readings, counts, strict=True):
        work, (headline, meaning) = reading.work, reading.verdict
        parts += [
            f"<h1 style='page-break-before: always'>{escape(reading.point)}</h1>",
            f"<p class='dim'>{escape(reading.recording)}</p>",
            answer_html(work.conclusion, reading.status, headline, [meaning]),
            section("Limits of this result", bullets(work.result.warnings if work.result else ())),
            notes_html(work.notes),
            *(figure_html(*next(numbered)) for _ in range(count)),
        ]
    return page(name, parts)


def _summary(reading: Reading) -> tuple[str, ...]:
    point, finding = f"{reading.point} ({reading.recording})", reading.verdict[0].split(" · ")[0]
    if (own := reading.work.conclusion) is None:
        return point, wording.STATUS_NAMES[reading.status], finding, ""
    return point, own.severity, f"{own.text} (the program: {finding})", own.recommendation
