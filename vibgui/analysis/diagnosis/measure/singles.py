"""Impacts that were counted one by one: which source's they are, or else a source of their own."""

from dataclasses import replace

import numpy as np
from scipy import ndimage

from vibgui.analysis.diagnosis import limits
from vibgui.analysis.diagnosis.envelopes import Envelopes, Strikes
from vibgui.analysis.diagnosis.machine import Machine
from vibgui.analysis.diagnosis.measure.combs import CombSearch, joint, surprise
from vibgui.analysis.diagnosis.measure.gaps import Gaps
from vibgui.analysis.diagnosis.measure.sizes import Size, size_of_strikes
from vibgui.analysis.diagnosis.source import Beat, Shape, Singles, Source
from vibgui.dsp.cyclic import over_floor, transform

# A comb's lines and its impacts' gaps give rates that differ by less than this.
_SAME_RATE = 0.02
# Most knocks of the shaft keep their place to the first share of a turn, and all to the second.
_KNOCK_JITTER, _KNOCK_SCATTER = 0.015, 0.1
# By chance, at most half of the impacts top the usual peak of an envelope. If they make it, all do.
_TOPS = 0.75
# A rate from gaps or bursts is known this well.
_RATE_ERROR = 0.01
_BURST_STEPS = 40  # in a cage turn


def with_singles(sources: list[Source], envelopes: Envelopes, machine: Machine) -> list[Source]:
    """The sources with their beats. Many strong impacts go to the source whose rhythm they have, or make a new one."""
    heavy = [each for each in envelopes.strikes if is_heavy(each, machine.turn_hz)]
    gaps = {each: Gaps.between(each.times_s) for each in envelopes.strikes if each.times_s.size > 1}
    sources = [replace(source, beat=_beat(source, gaps, heavy, envelopes, machine)) for source in sources]
    if not heavy:
        return sources
    strikes = max(heavy, key=lambda each: each.impacts.prominence)
    rhythm, frequency_hz, odds = _rhythm(strikes, gaps[strikes], sources, envelopes, machine)
    singles = replace(_singles_of(strikes, envelopes.seconds), rhythm=rhythm)
    own = _own_source(strikes, singles, frequency_hz, odds, envelopes)
    for index, source in enumerate(sources if rhythm != "none" else []):
        if abs(source.frequency_hz / frequency_hz - 1) < _SAME_RATE:
            sources[index] = _with_impacts_of(own, source)
            return sources
    return [*sources, own]


def _with_impacts_of(counted: Source, comb: Source) -> Source:
    """Impacts that come and go put little of their power into lines. Counting then tells their size and band."""
    comb = replace(comb, singles=counted.singles and replace(counted.singles, rhythm="lines"))
    taken = (*Size._fields, "band_hz") if counted.share > limits.UNEVEN * comb.share else ()
    return replace(comb, **{name: getattr(counted, name) for name in taken})


def counted(strikes: Strikes, seconds: float, shaft_hz: float | None) -> Singles | None:
    """The impacts of a record of that length, if they are many and strong."""
    return _singles_of(strikes, seconds) if is_heavy(strikes, shaft_hz) else None


def _singles_of(strikes: Strikes, seconds: float) -> Singles:
    height_db = 10 * float(np.log10(np.median(strikes.impacts.heights)))
    return Singles(strikes.times_s.size, strikes.times_s.size / seconds, height_db, strikes.impacts.prominence, "none")


def source_of(singles: Singles, frequency_hz: float, band_hz: tuple[float, float], size: Size) -> Source:
    """Impacts that have no lines."""
    shape = Shape(depth=0.0, clarity=0.0, overtones=0.0, evenness=1 / limits.UNEVEN, dominance=1.0)
    error_hz = _RATE_ERROR * frequency_hz
    return Source(frequency_hz, error_hz, band_hz, 0, 0.0, (), shape, singles=singles, **size._asdict())


def is_heavy(strikes: Strikes, shaft_hz: float | None) -> bool:
    """Whether the impacts are both strong and many."""
    times_s, within_s = strikes.times_s, max(limits.MANY_S, limits.MANY_TURNS / (shaft_hz or np.inf))
    spans_s = times_s[limits.MANY - 1 :] - times_s[: -limits.MANY + 1]
    return strikes.impacts.prominence >= limits.STRONG and bool(np.any(spans_s <= within_s))


def _near(gaps: Gaps, frequency_hz: float) -> float:
    return gaps.best((1 - _SAME_RATE) * frequency_hz, (1 + _SAME_RATE) * frequency_hz)[1]


def _beat(
    source: Source, gaps: dict[Strikes, Gaps], heavy: list[Strikes], envelopes: Envelopes, machine: Machine
) -> Beat | None:
    """Only for what is well faster than the shaft: the top of a slow swell passes for an impact too."""
    hz, shaft_hz = source.frequency_hz, machine.turn_hz
    if not gaps or shaft_hz is None or hz < 1.5 * shaft_hz:
        return None
    odds = max(_near(each.without_turns(shaft_hz, limits.GAP_TOLERANCE / hz), hz) for each in gaps.values())
    exact = machine.likely_hz is not None
    verdicts = [
        _is_knocking(hz, each, gaps[each], shaft_hz, exact) and _tops(each, source, envelopes) for each in heavy
    ]
    # Heavy knocks mimic a large source; a trace beside them is something else.
    return Beat(odds, bool(verdicts) and all(verdicts) and source.share >= limits.TRACE)


def _tops(strikes: Strikes, source: Source, envelopes: Envelopes) -> bool:
    """Whether the impacts are the peaks of the source's own envelope. Knocks in another band cannot have made it."""
    profile, period = envelopes.profiles[source.class_index], max(1, round(envelopes.rate_hz / source.frequency_hz))
    usual_peak = np.median(profile[: profile.size // period * period].reshape(-1, period).max(axis=1))
    at_impacts = ndimage.maximum_filter1d(profile, 3)[_frames(strikes, envelopes)]
    return bool(np.mean(at_impacts > usual_peak) >= _TOPS)


def _frames(strikes: Strikes, envelopes: Envelopes) -> np.ndarray:
    return np.minimum(np.rint(strikes.times_s * envelopes.rate_hz).astype(int), envelopes.profiles.shape[1] - 1)


def _is_knocking(hz: float, strikes: Strikes, gaps: Gaps, shaft_hz: float, speed_is_exact: bool) -> bool:
    """Whether one sensor's heavy impacts are knocks of the shaft, which a source at a nearly whole order only mimics.

    Such knocks are fewer than its periods, and in step with the shaft. Or a loose shaft knocks through whichever ball
    is there, and so keeps a race's period; but a defect that strikes as hard does so between the turns too.
    """
    order, rate_hz = hz / shaft_hz, strikes.times_s.size / np.ptp(strikes.times_s)
    turn_hz, odds = gaps.best((1 - _SAME_RATE) * shaft_hz, (1 + _SAME_RATE) * shaft_hz, _KNOCK_JITTER)
    if abs(order - round(order)) > limits.NEARLY_WHOLE or odds < limits.BEAT or rate_hz > hz / 2:
        return False
    in_step = speed_is_exact and abs(turn_hz / shaft_hz - 1) < limits.IN_STEP
    return in_step or _near(Gaps(gaps.gaps_s[gaps.gaps_s * shaft_hz < 1 - _KNOCK_SCATTER]), hz) < limits.CHANCE_BEAT


def _rhythm(
    strikes: Strikes, gaps: Gaps, sources: list[Source], envelopes: Envelopes, machine: Machine
) -> tuple[str, float, float]:
    """What the impacts keep to, at what rate, and with what log10 odds."""
    rate_hz = strikes.times_s.size / envelopes.seconds
    # Two bursts give many gaps of one length, so gaps alone prove no period that is longer than a turn.
    slowest_hz = 0.9 * (machine.turn_hz or max(rate_hz, limits.LEAST_PERIODS / envelopes.seconds))
    gaps_hz, odds = gaps.best(slowest_hz, 2 * max(slowest_hz, machine.impact_range_hz[1]))
    beating = [each for each in sources if each.beat and (each.only_knocks or each.beat.odds >= limits.BEAT)]
    if machine.turn_hz and beating and max(beating, key=lambda each: each.share).only_knocks:
        return "gaps", machine.turn_hz, odds
    # The gaps also keep a comb's multiples and fractions, and the turn of its load zone. So a comb is taken if it does
    # nearly as well, or has a beat of its own.
    for source in sources:
        kept, between_turns = _near(gaps, source.frequency_hz), source.beat.odds if source.beat else 0.0
        if kept >= limits.BEAT and (kept >= odds / 2 or between_turns >= limits.BEAT):
            return "lines", source.frequency_hz, kept
    if odds >= limits.BEAT:
        return "gaps", gaps_hz, odds
    bursts = _bursts(strikes, envelopes.seconds, machine)
    return ("bursts", *bursts) if bursts else ("none", rate_hz, 0.0)


def _bursts(strikes: Strikes, seconds: float, machine: Machine) -> tuple[float, float] | None:
    """The multiple of a cage's rate at which the impacts come in bursts, and the log10 odds of that."""
    best = None
    for cage_hz in machine.cages_hz:
        rate_hz = _BURST_STEPS * cage_hz
        if seconds * cage_hz < limits.LEAST_PERIODS / 2:
            continue
        steps = (strikes.times_s * rate_hz).astype(int)
        train = np.bincount(steps, np.log(strikes.impacts.heights), int(seconds * rate_hz) + 1)
        search = CombSearch(over_floor(*transform(train[None], rate_hz)))
        tried_hz = cage_hz * (1 + limits.LOOK * np.linspace(-1, 1, 23))
        lines_hz = tried_hz[:, None] * limits.BURST_MULTIPLES
        heights, *cells = search.windows(lines_hz, 0.0, 0)
        each = surprise(heights[0], *cells)
        at = int(joint(each).argmax())
        trials = 1 + 2 * limits.LOOK * max(limits.BURST_MULTIPLES) * cage_hz * seconds
        odds = float(joint(each[at]) - np.log(trials)) / float(np.log(10))
        if odds >= -np.log10(limits.FALSE_ALARM) and (best is None or odds > best[1]):
            best = float(lines_hz[at, heights[0, at].argmax()]), odds
    return best


def _own_source(strikes: Strikes, singles: Singles, frequency_hz: float, odds: float, envelopes: Envelopes) -> Source:
    frames = _frames(strikes, envelopes)
    return replace(
        source_of(singles, frequency_hz, strikes.impacts.band_hz, size_of_strikes(envelopes, frames)),
        class_index=int(envelopes.profiles[:, frames].mean(axis=1).argmax()),
        strength=odds,
        folds_present=tuple(np.unique(frames * envelopes.folds // envelopes.profiles.shape[1]).tolist()),
    )
