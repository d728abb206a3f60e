"""What was found, as a customer reads it. The arithmetic behind it is in the appendix."""

from vibgui.analysis.assessment.rules import ranked
from vibgui.analysis.change.model import Change
from vibgui.analysis.diagnosis.finding import Finding
from vibgui.analysis.diagnosis.grade import Observation
from vibgui.analysis.history.model import History
from vibgui.analysis.results.result import Result
from vibgui.export.reports.markup import bullets, remarks, section, table
from vibgui.wording import changes, run
from vibgui.wording.findings import finding_name
from vibgui.wording.quantities import amount_text, band_text, frequency_text, percent_text, rounded_text
from vibgui.wording.sources import observation_name

_IMPACTS = ("Finding", "Sensor", "Rate", "Order", "Rings at", "Size")
_OBSERVED = ("Observation", "Rate", "Order", "Size")
_CHANGES = ("Change", "Sensor", "At", "Now", "Watch from", "Alarm from")


def findings_html(outcome: Result | History) -> str:
    if isinstance(outcome, History):
        trends = [(trend.finding, trend) for trend in outcome.sources if trend.finding]
        found = [(finding, trend.channel) for finding, trend in trends if finding in outcome.findings]
        past = [run.source_line(outcome, trend) for finding, trend in trends if finding not in outcome.findings]
    else:
        found = [(finding, finding.channel or "") for finding in outcome.findings]
        past = []
    impacts = table([_impacts_row(*each, outcome.unit) for each in found], _IMPACTS)
    html = section("Impacts", impacts + bullets(dict.fromkeys(text for each, _ in found for text in each.cautions)))
    html += section("Earlier impacts", bullets(past))
    html += section("What has risen over the sound machine", table(map(_change_row, ranked(outcome.changes)), _CHANGES))
    html += section("Observed, but no bearing damage", table(map(_observed_row, outcome.observations), _OBSERVED))
    if isinstance(outcome, History):
        html += section("Growth", bullets(filter(None, [run.growth_text(outcome)])))
        html += section("Baseline and events", bullets(run.mark_texts(outcome)))
        html += section("Left out", remarks(run.left_out_texts(outcome)))
    return html


def _impacts_row(finding: Finding, channel: str, unit: str | None) -> list[str]:
    if finding.pattern == "irregular":
        rate, order = f"{rounded_text(finding.frequency_hz, 2)} a second", "–"
    else:
        rate, order = frequency_text(finding.frequency_hz), f"{finding.order:.2f}×" if finding.order else "–"
    size = "–" if finding.share is None else percent_text(finding.share)
    if finding.amplitude and unit:
        size = f"{amount_text(finding.amplitude, unit, 2)} RMS ({size})"
    return [finding_name(finding), channel or "–", rate, order, band_text(finding.band_hz), size]


def _observed_row(observation: Observation) -> list[str]:
    name, order = observation_name(observation), f"{observation.order:.2f}×" if observation.order else "–"
    return [
        name[0].upper() + name[1:],
        frequency_text(observation.frequency_hz),
        order,
        percent_text(observation.share),
    ]


def _change_row(change: Change) -> list[str]:
    factors = (change.factor, 10 ** (change.watch_db / 20), 10 ** (change.alarm_db / 20))
    return [changes.name(change), change.channel, changes.place_text(change), *map(changes.times_text, factors)]
