"""A history in words, the same in the window, on the command line and in reports."""

from datetime import datetime

from vibgui.analysis.history.model import History, Trend
from vibgui.analysis.notes import count_text
from vibgui.wording import recording as wording

_LISTED = 30


def when(history: History, index: int) -> str:
    """For example "16 Feb 03:40", or "record 132" in a run without times."""
    stamp = history.records[index].time
    if stamp is None:
        return f"record {index + 1}"
    moment, years = datetime.fromisoformat(stamp), {(history.records[end].time or "")[:4] for end in (0, -1)}
    clock = any(not (record.time or "").endswith("T00:00:00") for record in history.records[:5])
    return f"{moment.day} {moment:%b}" + f" {moment.year}" * (len(years) > 1) + f" {moment:%H:%M}" * clock


def name(trend: Trend) -> str:
    return wording.finding_name(trend.finding) if trend.finding else wording.source_name(trend.source, ())


def since(history: History, trend: Trend) -> str:
    if trend.course == "gone":
        return "gone since the repair"
    return ("standing" if trend.onset is None else f"new since {when(history, trend.onset)}") + f", {trend.course}"


def trend_text(history: History, trend: Trend) -> str:
    """For example "Outer race at ch1, new since 16 Feb 03:40, growing"."""
    return f"{name(trend)} at {trend.channel}, {since(history, trend)}"


def headline(history: History) -> str:
    return trend_text(history, history.sources[0]) if history.findings else wording.headline((), history.status)


def meaning(history: History) -> str:
    if not history.findings:
        records = count_text(len(history.records), "record")
        clear = f"No bearing impacts are new or standing in {records}. This speaks of bearing impacts only."
        return " ".join(wording.blocking(history.remedies)) or clear
    first, *others = history.sources[: len(history.findings)]
    finding = history.findings[0]
    size = wording.size_text(first.source.share, first.source.amplitude, history.unit)
    sentences = [f"{first.frequency_hz:.1f} Hz; at its largest {size}."]
    sentences += [f"It could also be: {wording.alternatives_text(finding)}."] * bool(finding.alternatives)
    if finding.fault == "cyclic" and not (history.speed and history.parameters.has_bearing):
        sentences.append(wording.naming_hint(bool(history.speed), history.parameters.has_bearing))
    return " ".join([*sentences, *(f"Also: {trend_text(history, trend)}." for trend in others[:2])])


def facts(history: History, trend: Trend) -> list[str]:
    source, speed = trend.source, history.speed
    return [
        f"{source.frequency_hz:.2f} Hz" + (f" ({source.frequency_hz / speed.shaft_hz:.3f}×)" if speed else ""),
        since(history, trend),
        wording.band_text(source.band_hz),
        wording.size_text(source.share, source.amplitude, history.unit),
        wording.sensors_text(history.channels, trend.sensors),
        *wording.echo_texts(source),
    ]


def onset_texts(history: History) -> list[str]:
    return [f"{trend_text(history, trend)}: {trend.basis}" for trend in history.sources if trend.onset is not None]


def mark_texts(history: History) -> list[str]:
    texts = [
        f"{each.label}: before {when(history, each.record)}" + ", judged anew" * each.resets for each in history.events
    ]
    if history.baseline:
        first, stop = history.baseline[0], min(history.baseline[1], len(history.records))
        texts.append(f"Baseline: {when(history, first)} to {when(history, stop - 1)}")
    return texts


def left_out_texts(history: History) -> list[str]:
    texts = [f"{what.replace(chr(92), '/').rpartition('/')[2]}: {reason}" for what, reason in history.left_out]
    return texts[:_LISTED] + [f"… and {len(texts) - _LISTED} more."] * (len(texts) > _LISTED)
