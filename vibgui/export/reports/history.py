"""A run's evidence as HTML, the same in the window and in the report."""

from vibgui.analysis.history.model import History
from vibgui.export.reports.evidence import changes_html, sources_html
from vibgui.export.reports.markup import bullets, remarks, section
from vibgui.wording import run as run_wording


def history_summary_html(history: History) -> str:
    """What has changed, how fast, and since when."""
    return (
        section("Limits of this result", remarks(remedy.text for remedy in history.remedies))
        + changes_html(history.difference)
        + section("Growth", bullets(filter(None, [run_wording.growth_text(history)])))
        + section("Onsets", bullets(run_wording.onset_texts(history)))
    )


def history_evidence_html(history: History) -> str:
    return (
        history_summary_html(history)
        + sources_html(
            (run_wording.name(trend), run_wording.facts(history, trend), trend.source) for trend in history.sources
        )
        + section("Marks", bullets(run_wording.mark_texts(history)))
        + section("Left out", remarks(run_wording.left_out_texts(history)))
        + section("Notes on the analysis", remarks(history.notes))
    )
