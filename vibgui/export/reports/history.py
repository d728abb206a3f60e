"""A history's report."""

from collections.abc import Sequence
from datetime import date
from html import escape

from vibgui.analysis.history.model import History
from vibgui.export.conclusion import Conclusion
from vibgui.export.reports.answer import answer_html
from vibgui.export.reports.evidence import changes_html, sources_html
from vibgui.export.reports.markup import Figure, bullets, figure_html, notes_html, page, section, table
from vibgui.wording import run as run_wording
from vibgui.wording.card import card_of
from vibgui.wording.recording import orders_text


def history_evidence_html(history: History) -> str:
    return (
        section("Limits of this result", bullets(remedy.text for remedy in history.remedies))
        + changes_html(history.difference)
        + section("Growth", bullets(filter(None, [run_wording.growth_text(history)])))
        + section("Onsets", bullets(run_wording.onset_texts(history)))
        + sources_html(
            (run_wording.name(trend), run_wording.facts(history, trend), trend.source) for trend in history.sources
        )
        + section("Marks", bullets(run_wording.mark_texts(history)))
        + section("Left out", bullets(run_wording.left_out_texts(history)))
        + section("Observations", bullets(history.notes))
    )


def history_html(
    name: str, history: History, figures: Sequence[Figure], notes: str = "", conclusion: Conclusion | None = None
) -> str:
    rpm, bearing = history.parameters.shaft_rpm, history.parameters.bearing
    first, last = run_wording.when(history, 0), run_wording.when(history, len(history.records) - 1)
    machine = [
        ("Records", f"{len(history.records)}, {first} to {last}"),
        ("Sensors", ", ".join(history.channels)),
        ("Shaft speed", f"{rpm:g} rpm stated" if rpm else "not given"),
        ("Bearing", f"{bearing.name}: {orders_text(bearing)}" if bearing else "not given"),
        *([("Whole machine", asset.name)] if (asset := history.parameters.machine) else []),
    ]
    parts = [
        f"<h1>Bearing history</h1><p class='dim'>{escape(name)} · {date.today().isoformat()}</p>",
        answer_html(conclusion, card_of(history)),
        notes_html(notes),
        *(figure_html(number, figure) for number, figure in enumerate(figures, 1)),
        history_evidence_html(history),
        section("Machine and run", table(machine)),
    ]
    return page(f"Bearing history: {name}", parts)
