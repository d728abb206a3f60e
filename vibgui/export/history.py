"""A history as a table, and as a report."""

from collections.abc import Sequence
from datetime import date
from html import escape
from pathlib import Path

from vibgui.analysis.history import wording
from vibgui.analysis.history.model import History
from vibgui.analysis.wording import orders_text
from vibgui.export.conclusion import Conclusion, answer_html
from vibgui.export.evidence import sources_html
from vibgui.export.markup import Figure, bullets, figure_html, notes_html, page, section, table
from vibgui.export.tables import write_csv
from vibgui.watch import UNWATCHED, Watch


def write_history(path: Path, history: History, watch: Watch = UNWATCHED) -> None:
    """One row for each record: its levels, and each source's."""
    header = ["record", "file", "time", "shaft_rpm", "left_out"]
    header += [f"{what} {channel}" for what in ("rms", "kurtosis") for channel in history.channels]
    header += [f"{trend.fault} {trend.frequency_hz:.1f} Hz {trend.channel}" for trend in history.sources]
    rms, kurtosis = history.by_channel(history.rms), history.by_channel(history.kurtosis)
    levels = [trend.levels for trend in history.sources]
    rows = (
        [
            *(index + 1, str(record.file), record.time, record.shaft_hz and 60 * record.shaft_hz, record.left_out),
            *rms[index],
            *kurtosis[index],
            *(level[index] for level in levels),
        ]
        for index, record in enumerate(history.records)
    )
    write_csv(path, header, rows, watch)


def history_evidence_html(history: History) -> str:
    return (
        section("Limits of this result", bullets(remedy.text for remedy in history.remedies))
        + section("Onsets", bullets(wording.onset_texts(history)))
        + sources_html((wording.name(trend), wording.facts(history, trend), trend.source) for trend in history.sources)
        + section("Marks", bullets(wording.mark_texts(history)))
        + section("Left out", bullets(wording.left_out_texts(history)))
        + section("Observations", bullets(history.notes))
    )


def history_html(
    name: str, history: History, figures: Sequence[Figure], notes: str = "", conclusion: Conclusion | None = None
) -> str:
    rpm, bearing = history.parameters.shaft_rpm, history.parameters.bearing
    machine = [
        (
            "Records",
            f"{len(history.records)}, {wording.when(history, 0)} to {wording.when(history, len(history.records) - 1)}",
        ),
        ("Sensors", ", ".join(history.channels)),
        ("Shaft speed", f"{rpm:g} rpm stated" if rpm else "not given"),
        ("Bearing", f"{bearing.name}: {orders_text(bearing)}" if bearing else "not given"),
        *([("Whole machine", asset.name)] if (asset := history.parameters.machine) else []),
    ]
    parts = [
        f"<h1>Bearing history</h1><p class='dim'>{escape(name)} · {date.today().isoformat()}</p>",
        answer_html(
            conclusion,
            history.status,
            wording.headline(history),
            [f"Status: {history.status}. {wording.meaning(history)}"],
        ),
        notes_html(notes),
        *(figure_html(number, figure) for number, figure in enumerate(figures, 1)),
        history_evidence_html(history),
        section("Machine and run", table(machine)),
    ]
    return page(f"Bearing history: {name}", parts)
