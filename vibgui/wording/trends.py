"""What a run's main plot holds, in words."""

from collections.abc import Iterable, Sequence

import numpy as np

from vibgui.analysis.assessment.model import Criterion, Quantity
from vibgui.analysis.assessment.trends import (
    Absence,
    Gap,
    JudgedTrend,
    Spell,
    change_of,
    first_shown,
    has_several_speeds,
    sensor_of,
)
from vibgui.analysis.history.model import History
from vibgui.analysis.remarks.notes import count_text
from vibgui.analysis.remarks.troubles import by_kind, trouble_name
from vibgui.wording import changes, run
from vibgui.wording.quantities import speed_text, velocity_text

_LASTING = "Watch takes two of three records over its limit, and alarm only one."
_MOST_OTHERS = 3


def heading(history: History, criterion: Criterion) -> str:
    """For example "Outer race: its impacts at ch2"."""
    channel = history.channels[sensor_of(history, criterion)]
    if criterion.quantity is Quantity.VELOCITY:
        return f"Velocity at {channel}"
    if criterion.quantity is Quantity.BAND_LEVEL:
        return f"Vibration at {changes.place_text(change_of(history, criterion))}, {channel}"
    trend = history.sources[criterion.index or 0]
    return f"{run.name(trend)}: its {'impacts' if trend.finding else 'vibration'} at {channel}"


def axis(history: History, criterion: Criterion) -> tuple[str, str]:
    """Its name and unit."""
    return ("Velocity", "mm/s") if criterion.quantity is Quantity.VELOCITY else ("RMS", history.unit or "as stored")


def limit_names(criterion: Criterion) -> tuple[str, str, str]:
    """Of the lowest line and the two limits. Impacts are held against all before their onset, not the baseline."""
    if criterion.quantity is Quantity.VELOCITY:
        return "", "zone C", "zone D"
    return "before" if criterion.quantity is Quantity.IMPACTS else "baseline", "watch", "alarm"


def zones_remark(history: History) -> str:
    """To follow the heading of a velocity, whose lines would else pass for this machine's own."""
    return "" if history.parameters.velocity_limits else "; zones of the most lenient ISO group"


def velocity_line(history: History, mm_s: float) -> str:
    name = "Last known velocity" if history.records[-1].left_out else "Velocity"
    text = f"{name}: {velocity_text(mm_s)} at {history.velocity_channel}"
    return f"{text}, zone {history.zone}" if history.zone else text


def raised_by(history: History, spell: Spell) -> str:
    """For a spell that the drawn quantity does not account for."""
    criterion = spell.raised_by
    if criterion is None:
        return "a rise in another band"
    if criterion.quantity is Quantity.IMPACTS:
        text = f"{run.name(history.sources[criterion.index or 0])} at {criterion.channel}"
    else:
        text = heading(history, criterion)
    return text[0].lower() + text[1:]


def spell_labels(history: History, spell: Spell) -> tuple[str, ...]:
    """The longest first."""
    if spell.condition is None:
        return (_why_grey(history, spell),)
    if spell.troubles:
        return f"{spell.condition}: {_why_grey(history, spell)}", _why_grey(history, spell), spell.condition
    if spell.by_another:
        return f"{spell.condition}: {raised_by(history, spell)}", spell.condition
    if spell.first and history.conditions[spell.first - 1] not in (None, spell.condition):
        return f"{spell.condition} from {run.when(history, spell.first)}", spell.condition
    return (spell.condition,)


def _why_grey(history: History, spell: Spell) -> str:
    if spell.troubles:
        return _trouble_text(history, spell.first)
    return "standing" if history.strip is not None else "not judged by that release"  # as release 1.2 stored it


def _trouble_text(history: History, record: int) -> str:
    names = (trouble_name(*each) for each in by_kind(history.records[record].troubles, len(history.channels)))
    return ", ".join(name[0].lower() + name[1:] for name in names)


def gap_label(history: History, gap: Gap) -> str:
    record = history.records[gap.first]
    if gap.why is Absence.TROUBLE or (gap.why is Absence.LEFT_OUT and record.troubles):
        return _trouble_text(history, gap.first)
    if gap.why is Absence.OTHER_SPEED:
        return f"at {speed_text(60 * record.shaft_hz)}" if record.shaft_hz else "at another speed"
    return "before the repair" if gap.why is Absence.EARLIER_LIFE else "standing"


def legend(history: History, trend: JudgedTrend, spells: Sequence[Spell]) -> str:
    """How the limits make the condition, and what else has raised it."""
    text = _impacts_rule(history, trend) if trend.criterion.quantity is Quantity.IMPACTS else _LASTING
    if trend.lines_alone is not None:
        text = f"In colour: all that the fault adds, which is what counts. Grey curve: its lines alone. {text}"
    if trend.criterion.quantity is Quantity.BAND_LEVEL:
        text = f"{_baseline_text(history)} {text}".strip()
    if trend.criterion.quantity is Quantity.BAND_LEVEL and trend.criterion.index is None:
        text = f"Nothing has risen to its limit; this band comes nearest. {text}"
    if first := first_shown(history, trend.criterion):
        text = f"The plots begin at the repair, and leave aside the {count_text(first, 'record')} before it. {text}"
    spells = [spell for spell in spells if spell.stop > first]
    hatched = _listed("Hatched: due to", (raised_by(history, spell) for spell in spells if spell.by_another))
    grey = (_why_grey(history, spell) for spell in spells if spell.troubles or spell.condition is None)
    stood = any(spell.condition is None for spell in spells) and history.strip is not None
    doubt = "With one sensor, a lost cable can look like standing." if stood and len(history.channels) == 1 else ""
    return " ".join(filter(None, (text, hatched, _listed("Grey state:", grey), doubt)))


def _listed(lead: str, texts: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(texts))
    if len(distinct) > _MOST_OTHERS:
        distinct[_MOST_OTHERS:] = ["and others"]
    return f"{lead} {'; '.join(distinct)}." if distinct else ""


def _baseline_text(history: History) -> str:
    """That of the level which is drawn."""
    if history.baseline_records is None:
        return "Baseline: the references." if history.difference and history.difference.references else ""
    first, stop = history.baseline_records
    span = f"{run.when(history, first)} to {run.when(history, min(stop, len(history.records)) - 1)}"
    shaft_hz = history.records[first].shaft_hz
    if shaft_hz and has_several_speeds(history):
        return f"Each speed has its own baseline. This is that of {speed_text(60 * shaft_hz)}: {span}."
    return f"Baseline: {span}."


def _impacts_rule(history: History, trend: JudgedTrend) -> str:
    source = history.sources[trend.criterion.index or 0]
    if source.finding is None:
        return "This is no finding, and has no limits."
    if source.limits is None:
        return "The release that made this result did not keep its limits."
    if trend.criterion.channel != source.channel:
        return f"These impacts are judged at {source.channel}, where they are strongest."
    if source.limits.watch_from is None:
        return "They are no larger than in the baseline."
    if source.course == "gone":
        return "This fault has gone, and counts only for its time."
    watch = "well over their level before the onset" if source.limits.watch else "they are there from the start"
    rules = [f"Watch: {watch}."]
    if np.isfinite(trend.alarm).any():
        rules.append("Alarm: a clear share of the sensor's vibration.")
    elif source.limits.alarm_from is not None:
        rules.append("Alarm: its single impacts are very strong.")
    return " ".join([*rules, "A limit counts once it stays passed, and until a repair."])
