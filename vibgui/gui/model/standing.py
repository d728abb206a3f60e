"""The condition of a channel, a recording, a point and a machine. The list, the card and the reports all ask here."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from vibgui.analysis.history.records.marks import last_repair_of
from vibgui.analysis.results.condition import CONDITIONS, RAISED
from vibgui.export.conclusion import Conclusion, is_worse
from vibgui.export.reports.measured import MeasuredWhen
from vibgui.export.standing import Standing
from vibgui.export.work import RUN, Work
from vibgui.gui.model.arranging import entries_at, places_of
from vibgui.gui.model.document import Document
from vibgui.gui.model.entry import Entry
from vibgui.inputs.recording import ALL


@dataclass(frozen=True)
class Summary:
    """Of several channels or measurements."""

    worst: str | None  # of those that were judged
    complete: bool  # whether all were

    @property
    def condition(self) -> str | None:
        """Green is a promise for the whole."""
        return "unknown" if self.worst == "good" and not self.complete else self.worst


def _worst(conditions: Iterable[str | None]) -> str | None:
    return min(filter(None, conditions), key=CONDITIONS.index, default=None)


def leading_conclusion(entry: Entry, work: Work) -> Conclusion | None:
    """The analyst's, unless the evidence has worsened since, or the file is no longer the one that was seen."""
    own = work.conclusion
    if own is None or (own.condition == "good" and work.result and work.result_sha256 != entry.sha256):
        return None
    return own if own.holds_for(work.result or work.history) else None


def condition_of(document: Document, entry: Entry, work: Work) -> str | None:
    """The leading conclusion's, else the result's, else None. A result that is outdated promises nothing."""
    if (own := leading_conclusion(entry, work)) is not None:
        return own.condition
    if (outcome := work.result or work.history) is None:
        return None
    return "unknown" if outcome.condition == "good" and document.is_outdated(entry, work) else outcome.condition


def channel_conditions(document: Document, entry: Entry) -> dict[str, str]:
    """Of those that were judged. A conclusion on all together speaks for each of them that shows nothing worse."""
    whole = leading_conclusion(entry, entry.works[ALL]) if ALL in entry.works else None
    together = entry.judged_by(entry.works[ALL]) if whole else ()
    found = {}
    for name, work in entry.works.items():
        spoken_for = whole and name in together and work.conclusion is None and whole.holds_for(work.result)
        if spoken_for or _is_replaced(document, entry, work):
            continue
        if condition := condition_of(document, entry, work):
            found[name] = condition
    return found


def _is_replaced(document: Document, entry: Entry, work: Work) -> bool:
    """An outdated good result of all together, where each of its sensors has its own, as the paper's methods give."""
    if work.channel != ALL or ALL in entry.sensors or work.result is None or work.conclusion is not None:
        return False
    have_own = all(name in entry.works and entry.works[name].result for name in work.result.channels)
    return have_own and work.result.condition == "good" and document.is_outdated(entry, work)


def summary_of(document: Document, entry: Entry) -> Summary:
    worst = _worst(channel_conditions(document, entry).values())
    return Summary(worst, worst is not None and not entry.unjudged)


def telling_channel(document: Document, entry: Entry) -> str:
    """The channel that gives a recording its colour, all together before any one; until then, its default."""
    conditions = {name: its for name, its in channel_conditions(document, entry).items() if name in entry.channels}
    ranked = sorted(conditions, key=lambda name: (CONDITIONS.index(conditions[name]), name != ALL))
    return next(iter(ranked), entry.default_channel)


def deciding(document: Document, entries: Iterable[Entry]) -> dict[Entry, Summary]:
    """Each point's newest measurement, the worst first. A raised one counts until a newer is judged."""
    found = {}
    for entry in (each for each in entries if each.of_run is None or counts_beside_its_run(document, each)):
        own, newer = summary_of(document, entry), _newer(document, entry)
        if (not newer and (entry.reference is None or own.worst)) or (
            own.worst in RAISED and not is_superseded(document, entry)
        ):
            found[entry] = own
    return dict(sorted(found.items(), key=lambda pair: CONDITIONS.index(pair[1].condition or "unknown")))


def counts_beside_its_run(document: Document, record: Entry) -> bool:
    """A record that the analyst has concluded to be faulty does, until a repair or a later conclusion on the run."""
    conclusions = (leading_conclusion(record, work) for work in record.works.values())
    dates = [each.date or datetime.min for each in conclusions if each and each.condition in RAISED]
    run = document.run_of(record)
    if not dates or run is None or RUN not in run.works:
        return bool(dates)
    own, history = leading_conclusion(run, run.works[RUN]), run.works[RUN].history
    if own and own.date and own.date > max(dates):
        return False
    before_a_repair = history.records[: last_repair_of(history.events)] if history else ()
    return all(each.file != record.path for each in before_a_repair)


def _by_point(document: Document, machine: str) -> list[tuple[str, Summary]]:
    """What decides a machine's condition, under the point's name or else the recording's."""
    found = [(each.point or each.name, its) for each, its in deciding(document, entries_at(document, machine)).items()]
    unmeasured = [point for point in places_of(document).get(machine, ()) if point not in dict(found)]
    return [*found, *((point, Summary(None, False)) for point in unmeasured)]


def summaries_of_machine(document: Document, machine: str) -> dict[str, Summary]:
    """Of each point, and under "" of the whole."""
    found, summaries = _by_point(document, machine), {}
    for point in ("", *places_of(document)[machine]):
        parts = [summary for name, summary in found if point in ("", name)]
        summaries[point] = Summary(_worst(each.worst for each in parts), all(each.complete for each in parts))
    return summaries


def open_points(document: Document, machine: str) -> tuple[str, ...]:
    """Those that are not known to be good now."""
    points = _by_point(document, machine)
    return tuple(dict.fromkeys(name for name, summary in points if summary.condition != "good"))


def is_superseded(document: Document, entry: Entry) -> bool:
    """Whether a newer measurement of its point was judged on all its channels. One that tells nothing ends no alarm."""
    is_raised = summary_of(document, entry).worst in RAISED
    judged = (each for each in _newer(document, entry) if summary_of(document, each).complete)
    return any(not (is_raised and _is_undecided(document, each)) for each in judged)


def _is_undecided(document: Document, entry: Entry) -> bool:
    """As at a standstill. A good result that is merely outdated is not meant."""
    conditions = channel_conditions(document, entry)
    verdicts = (leading_conclusion(entry, entry.works[name]) or entry.works[name].result for name in conditions)
    return _worst(each.condition for each in verdicts if each) == "unknown"


def series_of(document: Document, entry: Entry) -> list[Entry]:
    """The measurements of its point that have a date of their own, the oldest first."""
    at_point = (each for each in document.entries if each.point == entry.point and each.machine == entry.machine)
    dated = [each for each in at_point if each.repeats(entry) and each.is_dated]
    return sorted(dated, key=lambda each: each.measured or datetime.min)


def _newer(document: Document, entry: Entry) -> list[Entry]:
    """A file's date may be that of a copy, so it makes no measurement older than another."""
    if not entry.machine or not entry.is_dated or entry.measured is None:
        return []
    return [each for each in series_of(document, entry) if each.measured and each.measured > entry.measured]


def standing_of(document: Document, entry: Entry, work: Work) -> Standing:
    condition, leading = condition_of(document, entry, work), leading_conclusion(entry, work)
    outdated, concluded_on = None if leading else work.conclusion, None
    if work.conclusion is None and condition is not None:
        outdated, concluded_on = _earlier_conclusion(document, entry, work)
    others = channel_conditions(document, entry) if condition else {}
    references = document.references_for(entry, work)
    newest = next(reversed(_newer(document, entry)), None)
    described = work.parameters.machine
    return Standing(
        condition=condition,
        conclusion=leading,
        machine=entry.machine or (described.name if described else ""),
        point=entry.point_of(work.channel),
        measured=entry.when,
        outdated_conclusion=outdated,
        concluded_on=concluded_on,
        judged=tuple(entry.name_of(name) for name in entry.judged_by(work)),
        unjudged=tuple(entry.name_of(name) for name in entry.unjudged) if condition else (),
        worse_channels=tuple(
            (entry.name_of(name), its)
            for name, its in others.items()
            if its in RAISED and is_worse(its, condition or its)
        ),
        newer=(newest.when, summary_of(document, newest).condition) if newest and newest.when else None,
        pooled=tuple(each.name for each in references) if len(references) > 1 and not entry.machine else (),
    )


def _earlier_conclusion(document: Document, entry: Entry, work: Work) -> tuple[Conclusion | None, MeasuredWhen | None]:
    """The latest on an earlier measurement of the same point, and when that was made."""
    series = series_of(document, entry)
    for earlier in reversed(series[: series.index(entry)] if entry in series else []):
        its = earlier.works.get(work.channel)
        if its is None and len(earlier.sensors) == 1:  # some rigs number the channel's name anew in each file
            its = earlier.works.get(earlier.sensors[0])
        if its and its.conclusion and earlier.measured != entry.measured:
            return its.conclusion, earlier.when
    return None, None
