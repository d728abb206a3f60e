"""Which recordings a measurement is compared with, and whether its result still rests on what holds now."""

import math
from collections.abc import Sequence

from vibgui.analysis.history.records.marks import last_repair_of
from vibgui.export.work import RUN, StoredReference, Work
from vibgui.gui.model.entry import Entry

# Enough to show the scatter of a sound machine, and few enough to step through a run without waiting.
_BASELINE_RECORDS = 3


def references_for(entries: Sequence[Entry], entry: Entry, work: Work) -> list[Entry]:
    """Those of its own point; failing that, those that stand in its machine at no point."""
    of_machine = [each for each in entries if each.reference is not None and each.machine == entry.machine]
    usable = [each for each in of_machine if _serves(each, entry, work)]
    of_point = [each for each in usable if each.point == entry.point]
    return of_point or [each for each in usable if not each.point]


def _serves(reference: Entry, entry: Entry, work: Work) -> bool:
    """Whether it is a reference for all its channels or for this one."""
    if reference.reference is None or reference is entry:
        return False
    if (not entry.machine and reference.is_demo != entry.is_demo) or (entry.run and not reference.path):
        return False
    described = (reference.machine_for(reference.reference).get("machine"), work.parameters.machine)
    if not entry.machine and described[0] and described[1] and described[0].name != described[1].name:
        return False
    label = reference.label_of(reference.reference)
    return reference.reference in ("", work.channel) or bool(label and label == entry.label_of(work.channel))


def run_of(entries: Sequence[Entry], record: Entry) -> Entry | None:
    runs = (each for each in entries if each.run and each.path == record.of_run)
    return next(runs, None) if record.of_run else None


def baseline_for(entries: Sequence[Entry], entry: Entry, work: Work) -> tuple[StoredReference, ...]:
    """What a recording is compared with: its references, and the baseline of the run that it is a record of."""
    given = [each.as_reference(work.channel) for each in references_for(entries, entry, work)]
    run = run_of(entries, entry)
    return (*given, *(_baseline_records(run, entry) if run and entry.reference is None else ()))


def _baseline_records(run: Entry, record: Entry) -> list[StoredReference]:
    """A few records from across a run's baseline, as references for another of its records."""
    history = run.works[RUN].history if RUN in run.works else None
    if history is None or history.baseline_records is None:
        return []
    first, stop = history.baseline_records
    # A fault's first impacts come before it raises any level.
    repaired = last_repair_of(history.events)
    since = repaired if history.baseline is None else first  # the user vouches for what they have marked
    onsets = [t.onset for t in history.sources if t.finding and t.onset and t.onset > since and t.course != "gone"]
    if min(onsets, default=stop) <= first:
        first = repaired
    usable = [
        r for r in history.records[first : min([stop, *onsets])] if not (r.left_out or r.gone) and r.file != record.path
    ]
    spread = usable[:: math.ceil(len(usable) / _BASELINE_RECORDS) or 1]
    return [
        StoredReference(r.file, None, history.options, None, shaft_rpm=r.shaft_hz and 60 * r.shaft_hz) for r in spread
    ]


def is_outdated(entries: Sequence[Entry], entry: Entry, work: Work) -> bool:
    options = entry.options_for(work.channel)
    if (history := work.history) is not None:
        made = (history.parameters, history.options, history.baseline, set(history.events), set(history.references))
        paths = {each.path for each in references_for(entries, entry, work)}
        return made != (work.parameters, options, work.baseline, set(work.events), paths)
    if work.result is None:
        return False
    now = (work.parameters, options, entry.sha256, baseline_for(entries, entry, work))
    return (work.result.parameters, work.result_options, work.result_sha256, work.references) != now
