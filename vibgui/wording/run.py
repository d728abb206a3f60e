"""A history in words, the same in the window, on the command line and in reports."""

from datetime import datetime, time
from math import isnan
from typing import NamedTuple

from vibgui.analysis.change.model import Change
from vibgui.analysis.history.model import History, Trend
from vibgui.analysis.remarks.notes import count_text
from vibgui.analysis.remarks.troubles import by_kind, trouble_name
from vibgui.wording.findings import doubt_sentences, finding_name, naming_hint
from vibgui.wording.quantities import (
    amount_text,
    band_text,
    frequency_text,
    kept_together,
    rounded_text,
    sensors_text,
    size_text,
    velocity_text,
)
from vibgui.wording.recording import blocking
from vibgui.wording.sources import echo_texts, observations_text, source_name

_LISTED = 30
_STAGES = {"high-frequency impacts": "Early", "resonances and harmonics": "Middle", "broad noise": "Late"}


def when(history: History, index: int) -> str:
    """For example "16 Feb 03:40", or "record 132" in a run without times."""
    stamp = history.records[index].time
    if stamp is None:
        return f"record {index + 1}"
    moment = datetime.fromisoformat(stamp)
    times = [history.records[end].time for end in (0, -1)]
    years = {datetime.fromisoformat(each).year if each else None for each in times}
    text = f"{moment.day} {moment:%b}"
    if len(years) > 1:
        text += f" {moment.year}"
    if not all(_is_a_bare_date(record.time) for record in history.records[:5]):
        text += f" {moment:%H:%M}"
    return text


def _is_a_bare_date(stamp: str | None) -> bool:
    return stamp is not None and datetime.fromisoformat(stamp).timetz() == time()


def record_text(history: History, index: int) -> str:
    """For example "Record 132, 16 Feb 2004 03:40: watch"."""
    record, condition = history.records[index], history.conditions[index]
    text = f"Record {index + 1}"
    if record.time:
        moment = datetime.fromisoformat(record.time)
        text += f", {moment.day} {moment:%b %Y}"
        if moment.hour or moment.minute:
            text += f" {moment:%H:%M}"
    if record.gone:
        text += " (its file is gone)"
    if not condition:
        return f"{text}. {record.left_out}"
    troubles = (trouble_name(*each) for each in by_kind(record.troubles, len(history.channels)))
    return ". ".join([f"{text}: {condition}", *troubles])


def record_values(history: History, index: int, sensor: int) -> str:
    """With its levels at one sensor."""
    rms, kurtosis, mm_s = (
        history.by_channel(each)[index, sensor] for each in (history.rms, history.kurtosis, history.velocities)
    )
    values = [
        (rms, f"RMS {amount_text(rms, history.unit)}"),
        (kurtosis, f"kurtosis {kurtosis:.1f}"),
        (mm_s, velocity_text(mm_s)),
    ]
    if len(history.baselines) > 1 and (shaft_hz := history.records[index].shaft_hz):
        values.insert(0, (shaft_hz, f"{60 * shaft_hz:.0f} rpm"))
    return " · ".join([record_text(history, index), *(text for value, text in values if not isnan(value))])


def name(trend: Trend) -> str:
    return finding_name(trend.finding) if trend.finding else source_name(trend.source, ())


def since(history: History, trend: Trend) -> str:
    if trend.vanished_at is not None:
        return f"gone since {when(history, trend.vanished_at)}"
    if trend.course == "gone":
        return "gone since the repair"
    start = "there from the start" if trend.onset is None else f"new since {when(history, trend.onset)}"
    return f"{start}, {trend.course}"


def trend_text(history: History, trend: Trend) -> str:
    """For example "Outer race at ch1, new since 16 Feb 03:40, growing"."""
    return f"{name(trend)} at {trend.channel}, {since(history, trend)}"


def source_line(history: History, trend: Trend) -> str:
    return f"{trend_text(history, trend)} · {kept_together(frequency_text(trend.frequency_hz))}"


def impacts_line(history: History, trend: Trend) -> str:
    """For a source that stands under the change that it names."""
    rate = kept_together(frequency_text(trend.frequency_hz))
    return f"Its impacts: {rate} at {trend.channel}, {since(history, trend)}"


def stage_text(history: History) -> str:
    return f"{_STAGES[history.stage]} stage of the damage: {history.stage}."


def others_line(count: int) -> str:
    if count == 1:
        return "1 more that repeats and is no finding…"
    return f"{count} more that repeat and are no finding…"


def over_limit_from(change: Change) -> int:
    """The record since which a change has lain over its limit. A fault's first impacts may come long before."""
    return change.level.first_over(change.watch_db)


def condition_from(history: History) -> int | None:
    """The record since which the run has been in its present condition, if it ever was in another."""
    judged = [(index, each) for index, each in enumerate(history.conditions) if each]
    others = [place for place, (_, each) in enumerate(judged) if each != history.condition]
    return judged[others[-1] + 1][0] if others and others[-1] + 1 < len(judged) else None


def unjudged(history: History) -> list[str]:
    """The headline's sentences on the newest records: that they cannot be judged, and why. None if they were."""
    # Release 1.3 stored only the whole text.
    sentences = history.unjudged_summary or (history.unjudged,)
    return [sentence.rstrip(".") for sentence in sentences if sentence]


def pace(history: History) -> str:
    """For example "doubling every 40 min"."""
    growth = history.growth
    if growth is None:
        return history.sources[0].course if history.sources else history.course
    if growth.doubling is None or growth.course != "growing":
        return growth.course
    return f"doubling every {_duration(growth.doubling[0], growth.in_seconds)}"


def growth_text(history: History) -> str:
    """The rate with its uncertainty; empty if there is none."""
    growth = history.growth
    if growth is None or growth.doubling is None:
        return ""
    usual, shortest, longest = (_duration(each, growth.in_seconds) for each in growth.doubling)
    low = shortest.number if shortest.unit == longest.unit else str(shortest)
    verb = "doubled" if growth.course == "growing" else "halved"
    return (
        f"Over the last {growth.records} records the level {verb} every {usual} (between {low} and {longest}). "
        "That is no forecast: bearings hold still, heal and fail abruptly."
    )


class _Duration(NamedTuple):
    number: str
    unit: str

    def __str__(self) -> str:
        return f"{self.number} {self.unit}"


def _duration(value: float, in_seconds: bool) -> _Duration:
    units = (("days", 86_400), ("h", 3600), ("min", 60), ("s", 1)) if in_seconds else (("records", 1),)
    unit, size = next((each for each in units if value >= 2 * each[1]), units[-1])
    return _Duration(rounded_text(value / size, 2), unit)


def repair_question(history: History) -> str:
    """Empty unless a fault has gone where no repair is marked."""
    return _vanished(history, ". Was it repaired?")


def _vanished(history: History, ending: str) -> str:
    trend = next(
        (t for t in history.sources if t.finding and t.vanished_at and t.vanished_at == history.suspected_repair), None
    )
    return f"{name(trend)} at {trend.channel} is {since(history, trend)}{ending}" if trend else ""


def meaning(history: History) -> str:
    if not history.findings:
        records = count_text(sum(not record.left_out for record in history.records), "record")
        span = "since the repair" if any(trend.finding for trend in history.sources) else f"in {records}"
        clear = _vanished(history, ", though no repair is noted.") or f"No bearing impacts {span}."
        clear = f"{clear} {observations_text(history.observations)}".rstrip()
        return " ".join(blocking(history.remedies)) or clear
    first, *others = history.sources[: len(history.findings)]
    finding = history.findings[0]
    size = size_text(first.source.share, first.source.amplitude, history.unit)
    sentences = [f"Impacts at {frequency_text(first.frequency_hz)}; at their largest {size}."]
    sentences += doubt_sentences(finding)
    if not finding.of_a_bearing and not (history.speed and history.parameters.has_bearing):
        sentences.append(naming_hint(bool(history.speed), history.parameters.has_bearing))
    return " ".join([*sentences, *(f"Also: {trend_text(history, trend)}." for trend in others[:2])])


def facts(history: History, trend: Trend) -> list[str]:
    source, speed = trend.source, history.speed
    return [
        frequency_text(source.frequency_hz) + (f" ({source.frequency_hz / speed.shaft_hz:.2f}×)" if speed else ""),
        since(history, trend),
        band_text(source.band_hz),
        size_text(source.share, source.amplitude, history.unit),
        sensors_text(history.channels, trend.sensors),
        *echo_texts(source),
    ]


def onset_texts(history: History) -> list[str]:
    return [f"{trend_text(history, trend)}: {trend.basis}" for trend in history.sources if trend.onset is not None]


def mark_texts(history: History) -> list[str]:
    texts = []
    for event in history.events:
        text = f"{event.label}: before {when(history, event.record)}"
        texts.append(f"{text}, judged anew" if event.resets else text)
    spans = [
        (each.records[0], each.records[-1], each.shaft_hz, each.origin) for each in history.baselines if each.records
    ]
    if not spans and (baseline := history.baseline or history.baseline_records):  # as release 1.3 stored it
        spans = [
            (baseline[0], min(baseline[1], len(history.records)) - 1, None, "marked" if history.baseline else "learned")
        ]
    for first, last, shaft_hz, origin in spans:
        speed = f" at {60 * shaft_hz:.0f} rpm" if shaft_hz and len(history.baselines) > 1 else ""
        text = f"Baseline{speed}: {when(history, first)} to {when(history, last)}"
        texts.append(f"{text}, learned from the run" if origin == "learned" else text)
    return texts + [f"Reference: {path.name}" for path in history.references]


def left_out_texts(history: History) -> list[str]:
    texts = [f"{_file_name(what)}: {reason}" for what, reason in history.left_out[:_LISTED]]
    if len(history.left_out) > _LISTED:
        texts.append(f"… and {len(history.left_out) - _LISTED} more.")
    return texts


def _file_name(path: str) -> str:
    """The project may come from another system, so either slash ends a folder."""
    return path.replace("\\", "/").rpartition("/")[2]
