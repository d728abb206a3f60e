"""Impacts counted one by one in the time signal: to which source they belong, or else a source of their own."""

from dataclasses import replace

import numpy as np
from scipy import ndimage

from vibgui.analysis.diagnosis import limits
from vibgui.analysis.diagnosis.envelopes import DetectedImpacts, Envelopes
from vibgui.analysis.diagnosis.kinematics import Kinematics
from vibgui.analysis.diagnosis.measure.combs import CombSearch, joint_significance, significance
from vibgui.analysis.diagnosis.measure.gaps import Gaps
from vibgui.analysis.diagnosis.measure.sizes import Size, size_of_impacts
from vibgui.analysis.diagnosis.source import ImpactStatistics, Periodicity, Shape, Source
from vibgui.dsp.cyclic import over_floor, transform

# A comb's lines and its impacts' gaps give rates that differ by less than this.
_SAME_RATE = 0.02
# Most knocks of a shaft come at the same angle to within the first share of a turn, and all within the second.
_KNOCK_JITTER, _KNOCK_SCATTER = 0.015, 0.1
# By chance, at most half of the impacts lie above an envelope's usual peak. If they make its peaks, all do.
_ABOVE_USUAL_PEAK = 0.75
# A rate from gaps or bursts is known this well.
_RATE_ERROR = 0.01
_BURST_STEPS = 40  # in a cage turn


def with_single_impacts(sources: list[Source], envelopes: Envelopes, kinematics: Kinematics) -> list[Source]:
    """Each source with its `periodicity`. Many strong impacts go to the source whose period they keep, or make a new
    one.
    """
    strong = [each for each in envelopes.detected if _are_many_and_strong(each, kinematics.best_shaft_hz)]
    gaps = {each: Gaps.between(each.times_s) for each in envelopes.detected if each.times_s.size > 1}
    sources = [
        replace(source, periodicity=_periodicity(source, gaps, strong, envelopes, kinematics)) for source in sources
    ]
    if not strong:
        return sources
    detected = max(strong, key=lambda each: each.impacts.prominence)
    rhythm, frequency_hz, odds = _rhythm(detected, gaps[detected], sources, envelopes, kinematics)
    singles = replace(_statistics_of(detected, envelopes.seconds), rhythm=rhythm)
    own = _own_source(detected, singles, frequency_hz, odds, envelopes)
    for index, source in enumerate(sources if rhythm != "none" else []):
        if abs(source.frequency_hz / frequency_hz - 1) < _SAME_RATE:
            sources[index] = _with_impacts_of(own, source, detected)
            return sources
    return [*sources, own]


def _with_impacts_of(counted: Source, comb: Source, detected: DetectedImpacts) -> Source:
    """Impacts that come and go put little of their power into lines. Counting then tells their size and band."""
    comb = replace(comb, singles=counted.singles and replace(counted.singles, rhythm="lines"))
    if counted.share <= limits.HARMONIC_RATIO * comb.share or _is_ruled_by_knocks(counted, comb, detected):
        return comb
    return replace(comb, **{name: getattr(counted, name) for name in (*Size._fields, "band_hz")})


def _is_ruled_by_knocks(counted: Source, comb: Source, detected: DetectedImpacts) -> bool:
    """Whether the strongest impacts, which hold half of the power, ring elsewhere and do not keep the comb's period.

    Either alone proves nothing: a ball's lines may be clearest in another band, and a load zone picks out few periods.
    """
    heights = detected.impacts.heights
    order = np.argsort(-heights)
    strongest = order[: np.searchsorted(np.cumsum(heights[order]), heights.sum() / 2) + 1]
    odds = _odds_near(Gaps.between(np.sort(detected.times_s[strongest])), comb.frequency_hz)
    return odds < limits.CHANCE_PERIODICITY and not counted.shares_band(comb)


def impact_statistics(detected: DetectedImpacts, seconds: float, shaft_hz: float | None) -> ImpactStatistics | None:
    """The impacts of a record of that length, if they are many and strong."""
    return _statistics_of(detected, seconds) if _are_many_and_strong(detected, shaft_hz) else None


def _statistics_of(detected: DetectedImpacts, seconds: float) -> ImpactStatistics:
    height_db = 10 * float(np.log10(np.median(detected.impacts.heights)))
    return ImpactStatistics(
        detected.times_s.size, detected.times_s.size / seconds, height_db, detected.impacts.prominence, "none"
    )


def source_without_lines(
    singles: ImpactStatistics, frequency_hz: float, band_hz: tuple[float, float], size: Size
) -> Source:
    """A source for impacts that were counted, but make no lines in the envelope spectrum."""
    shape = Shape(depth=0.0, clarity=0.0, overtones=0.0, evenness=1 / limits.HARMONIC_RATIO, dominance=1.0)
    error_hz = _RATE_ERROR * frequency_hz
    return Source(frequency_hz, error_hz, band_hz, 0, 0.0, (), shape, singles=singles, **size._asdict())


def _are_many_and_strong(detected: DetectedImpacts, shaft_hz: float | None) -> bool:
    """Whether the impacts are both strong and many."""
    times_s, within_s = detected.times_s, max(limits.MANY_S, limits.MANY_TURNS / (shaft_hz or np.inf))
    spans_s = times_s[limits.MANY_IMPACTS - 1 :] - times_s[: -limits.MANY_IMPACTS + 1]
    return detected.impacts.prominence >= limits.STRONG_IMPACTS and bool(np.any(spans_s <= within_s))


def _odds_near(gaps: Gaps, frequency_hz: float) -> float:
    """The log10 odds that the gaps keep the period of about this frequency."""
    return gaps.best((1 - _SAME_RATE) * frequency_hz, (1 + _SAME_RATE) * frequency_hz)[1]


def _periodicity(
    source: Source,
    gaps: dict[DetectedImpacts, Gaps],
    strong: list[DetectedImpacts],
    envelopes: Envelopes,
    kinematics: Kinematics,
) -> Periodicity | None:
    """Only for sources well faster than the shaft, since the peak of a slow modulation passes for an impact too."""
    hz, shaft_hz = source.frequency_hz, kinematics.best_shaft_hz
    if not gaps or shaft_hz is None or hz < 1.5 * shaft_hz:
        return None
    odds = max(_odds_near(each.without_turns(shaft_hz, limits.GAP_TOLERANCE / hz), hz) for each in gaps.values())
    exact = kinematics.line_shaft_hz is not None
    knocking = [
        _is_knocking(hz, each, gaps[each], shaft_hz, exact) and _are_its_peaks(each, source, envelopes)
        for each in strong
    ]
    # Strong knocks mimic a large source; a trace beside them is something else.
    return Periodicity(odds, bool(knocking) and all(knocking) and source.share >= limits.TRACE_SHARE)


def _are_its_peaks(detected: DetectedImpacts, source: Source, envelopes: Envelopes) -> bool:
    """Whether the impacts are the peaks of the source's own envelope. Knocks in another band cannot have made it."""
    profile, period = envelopes.profiles[source.class_index], max(1, round(envelopes.rate_hz / source.frequency_hz))
    usual_peak = np.median(profile[: profile.size // period * period].reshape(-1, period).max(axis=1))
    at_impacts = ndimage.maximum_filter1d(profile, 3)[_frames(detected, envelopes)]
    return bool(np.mean(at_impacts > usual_peak) >= _ABOVE_USUAL_PEAK)


def _frames(detected: DetectedImpacts, envelopes: Envelopes) -> np.ndarray:
    return np.minimum(np.rint(detected.times_s * envelopes.rate_hz).astype(int), envelopes.profiles.shape[1] - 1)


def _is_knocking(hz: float, detected: DetectedImpacts, gaps: Gaps, shaft_hz: float, speed_is_exact: bool) -> bool:
    """Whether one sensor's strong impacts are knocks of the shaft, which a source at a nearly whole order only mimics.

    Such knocks are fewer than its periods, and in step with the shaft. Or a loose shaft knocks through whichever ball
    is there, and so keeps a race's period; but a defect that strikes as hard does so between the turns too.
    """
    order, rate_hz = hz / shaft_hz, detected.times_s.size / np.ptp(detected.times_s)
    turn_hz, odds = gaps.best((1 - _SAME_RATE) * shaft_hz, (1 + _SAME_RATE) * shaft_hz, _KNOCK_JITTER)
    if abs(order - round(order)) > limits.NEARLY_WHOLE or odds < limits.FIRM_PERIODICITY or rate_hz > hz / 2:
        return False
    in_step = speed_is_exact and abs(turn_hz / shaft_hz - 1) < limits.IN_STEP
    return (
        in_step
        or _odds_near(Gaps(gaps.gaps_s[gaps.gaps_s * shaft_hz < 1 - _KNOCK_SCATTER]), hz) < limits.CHANCE_PERIODICITY
    )


def _rhythm(
    detected: DetectedImpacts, gaps: Gaps, sources: list[Source], envelopes: Envelopes, kinematics: Kinematics
) -> tuple[str, float, float]:
    """The `ImpactStatistics.rhythm` that the impacts keep, its frequency, and its log10 odds against chance."""
    rate_hz = detected.times_s.size / envelopes.seconds
    # Two bursts give many gaps of one length, so gaps alone prove no period that is longer than a turn.
    slowest_hz = 0.9 * (kinematics.best_shaft_hz or max(rate_hz, limits.LEAST_PERIODS / envelopes.seconds))
    gaps_hz, odds = gaps.best(slowest_hz, 2 * max(slowest_hz, kinematics.impact_range_hz[1]))
    periodic = [
        each
        for each in sources
        if each.periodicity and (each.only_knocks or each.periodicity.odds >= limits.FIRM_PERIODICITY)
    ]
    if kinematics.best_shaft_hz and periodic and max(periodic, key=lambda each: each.share).only_knocks:
        return "gaps", kinematics.best_shaft_hz, odds
    # The gaps also keep a comb's multiples and fractions, and the turn of its load zone. So a comb is taken if it does
    # nearly as well, or keeps its period between the turns.
    for source in sources:
        kept, between_turns = (
            _odds_near(gaps, source.frequency_hz),
            source.periodicity.odds if source.periodicity else 0.0,
        )
        if kept >= limits.FIRM_PERIODICITY and (kept >= odds / 2 or between_turns >= limits.FIRM_PERIODICITY):
            return "lines", source.frequency_hz, kept
    if odds >= limits.FIRM_PERIODICITY:
        return "gaps", gaps_hz, odds
    bursts = _bursts(detected, envelopes.seconds, kinematics)
    return ("bursts", *bursts) if bursts else ("none", rate_hz, 0.0)


def _bursts(detected: DetectedImpacts, seconds: float, kinematics: Kinematics) -> tuple[float, float] | None:
    """The multiple of a cage's rate at which the impacts come in bursts, and the log10 odds of that."""
    best = None
    for cage_hz in kinematics.cages_hz:
        rate_hz = _BURST_STEPS * cage_hz
        if seconds * cage_hz < limits.LEAST_PERIODS / 2:
            continue
        steps = (detected.times_s * rate_hz).astype(int)
        train = np.bincount(steps, np.log(detected.impacts.heights), int(seconds * rate_hz) + 1)
        search = CombSearch(over_floor(*transform(train[None], rate_hz)))
        tried_hz = cage_hz * (1 + limits.ORDER_TOLERANCE * np.linspace(-1, 1, 23))
        lines_hz = tried_hz[:, None] * limits.BURST_MULTIPLES
        heights, *cells = search.windows(lines_hz, 0.0, 0)
        each = significance(heights[0], *cells)
        at = int(joint_significance(each).argmax())
        trials = 1 + 2 * limits.ORDER_TOLERANCE * max(limits.BURST_MULTIPLES) * cage_hz * seconds
        odds = float(joint_significance(each[at]) - np.log(trials)) / float(np.log(10))
        if odds >= -np.log10(limits.FALSE_ALARM) and (best is None or odds > best[1]):
            best = float(lines_hz[at, heights[0, at].argmax()]), odds
    return best


def _own_source(
    detected: DetectedImpacts, singles: ImpactStatistics, frequency_hz: float, odds: float, envelopes: Envelopes
) -> Source:
    frames = _frames(detected, envelopes)
    return replace(
        source_without_lines(singles, frequency_hz, detected.impacts.band_hz, size_of_impacts(envelopes, frames)),
        class_index=int(envelopes.profiles[:, frames].mean(axis=1).argmax()),
        strength=odds,
        folds_present=tuple(np.unique(frames * envelopes.folds // envelopes.profiles.shape[1]).tolist()),
    )
