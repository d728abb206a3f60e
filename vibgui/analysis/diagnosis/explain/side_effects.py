"""Side effects: lines that another source makes, by its modulation or beside its harmonics."""

import numpy as np

from vibgui.analysis.diagnosis import limits
from vibgui.analysis.diagnosis.source import Source


def modulates(source: Source, other: Source) -> bool:
    """Whether `source` is the spacing of other impacts' sidebands, or a low multiple of it."""
    tolerance_hz = 3 * (source.error_hz + other.error_hz) + 0.013 * source.frequency_hz
    # The harmonics of a modulation are smaller than the impacts that it modulates. An outer race near 3 × need not be.
    multiples = (1, 2, 3) if source.share <= other.share else (1,)
    misses_hz = [abs(n * each.spacing_hz - source.frequency_hz) for each in other.spacings for n in multiples]
    strong_enough = other.is_impacts and not other.only_knocks and 4 * other.strength > source.strength
    return strong_enough and min(misses_hz, default=np.inf) < tolerance_hz


def _lies_on_lines_of(source: Source, other: Source) -> bool:
    """Whether `source` lies on a harmonic or a sideband of clearer impacts in its band."""
    sides = np.outer([each.spacing_hz for each in other.spacings], np.arange(-6, 7))
    shifted_hz = source.frequency_hz + np.append(0, sides)
    miss_hz = np.abs(shifted_hz - np.rint(shifted_hz / other.frequency_hz) * other.frequency_hz).min()
    tolerance_hz = 3 * (source.error_hz + other.error_hz) + 0.003 * source.frequency_hz
    return bool(source.overshadowed_db > 0 and other.strength > source.strength and miss_hz < tolerance_hz)


def _is_slow_swing_of(source: Source, other: Source) -> bool:
    """Whether its single impacts are the peaks of `other`, and only wax and wane at its own rate."""
    if source.singles is None or source.shape.sharpness is None or source.shape.sharpness > limits.BY_SHARPNESS.low:
        return False
    are_its_peaks = limits.MANY_IN_A_PERIOD * source.frequency_hz < source.singles.rate_hz < other.frequency_hz
    return are_its_peaks and source.shares_band(other) and 2 * other.share > source.share


def _keeps_own_period(source: Source, other: Source) -> bool:
    """Single impacts that keep their period between the shaft's turns are not made by something slower."""
    return (
        source.periodicity is not None
        and source.periodicity.odds > 2 * limits.CHANCE_PERIODICITY
        and other.periodicity is None
    )


def side_effect(source: Source, others: list[Source]) -> tuple[float, str] | None:
    """The weight of `source` being made by one of the others, and the reason in words."""
    if source.only_knocks:
        return limits.KNOCKS_ALONE, "heavy knocks come once a turn, and nothing strikes between them"
    # A side effect inherits its parent's slip, so what slips is not made by something that does not.
    parents = [
        each
        for each in others
        if each.is_impacts
        and each.harmonics
        and not (source.slips and each.is_locked)
        and not _keeps_own_period(source, each)
    ]
    not_other_trains = [each for each in parents if each.frequency_hz not in source.other_trains_hz]
    texts = ["the spacing of another source's sidebands" for each in not_other_trains if modulates(source, each)]
    texts += ["on a harmonic or sideband of another" for each in not_other_trains if _lies_on_lines_of(source, each)]
    texts += ["the slow swing of another source" for each in parents if _is_slow_swing_of(source, each)]
    weight = limits.OVERSHADOWED * 10 ** (source.overshadowed_db / 10 - 1)
    if texts:
        return max(limits.SIDE_EFFECT, weight), texts[0]
    if parents and source.overshadowed_db >= 10:
        return weight, f"{source.overshadowed_db:.0f} dB under another source in its band"
    return None
