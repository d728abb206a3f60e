"""From when a series is lastingly higher than it was, and where it is heading."""

from dataclasses import dataclass

import numpy as np

LEAST_BASELINE, _MOST_BASELINE = 5, 40
# A record is high from this many standard deviations of the baseline, and this factor, over the baseline's median.
# Where more records must be high in a row, fewer deviations give the same certainty, down to the least.
_SIGMAS, _LEAST_SIGMAS, _LEAST_FACTOR = 3.0, 2.0, 1.3
# An onset needs four fifths of the next records high: at least this many of them, and a thirtieth of the run.
_LASTING, _SHARE = 5, 0.8
# At the run's end, this many will do if all are high.
_AT_THE_END = 3
LEAST_RECORDS = LEAST_BASELINE + _AT_THE_END
_TRENDING = 1.25


@dataclass(frozen=True)
class Onset:
    index: int
    factor: float  # the highest level that lasts, over the baseline's
    basis: str


def find_onset(values: np.ndarray, noise: float, baseline: np.ndarray | None = None) -> Onset | None:
    """`values` are positive, and `noise` is the least spread of their logarithm. `baseline` are indices."""
    logs = np.log(values)
    first = np.arange(np.clip(logs.size // 10, LEAST_BASELINE, _MOST_BASELINE))
    if baseline is not None:
        return _first_rise(logs, baseline, noise)
    if logs.size < LEAST_RECORDS or (rough := _first_rise(logs, first, noise)) is None:
        return None
    # A short baseline may have been calm by chance, so the rise must also stand out from all that came before it.
    return _first_rise(logs, np.arange(max(rough.index, first.size)), noise)


def _first_rise(logs: np.ndarray, baseline: np.ndarray, noise: float) -> Onset | None:
    level = float(np.median(logs[baseline]))
    spread = max(noise, 1.4826 * float(np.median(np.abs(logs[baseline] - level))))
    lasting = max(_LASTING, logs.size // 30)
    step = max(max(_LEAST_SIGMAS, _SIGMAS * (_LASTING / lasting) ** 0.5) * spread, float(np.log(_LEAST_FACTOR)))
    high = logs > level + step
    sums = np.concatenate([[0], np.cumsum(high)])
    starts = np.arange(baseline[-1] + 1, logs.size - _AT_THE_END + 1)
    stops = np.minimum(starts + lasting, logs.size)
    counts, seen = sums[stops] - sums[starts], stops - starts
    enough = counts >= np.where(seen < _LASTING, seen, _SHARE * seen)
    # The few records at the run's end must make up in height for their number.
    least = np.minimum.accumulate(logs[::-1])[::-1][starts]
    found = np.flatnonzero(high[starts] & enough & ((2 * seen > lasting) | (least > level + _SIGMAS * spread)))
    if not found.size:
        return None
    start, count, of = int(starts[found[0]]), int(counts[found[0]]), int(seen[found[0]])
    # The change itself lies where the records since then were nearer to the limit than to the baseline.
    gains = np.cumsum((logs[baseline[-1] + 1 : start + 1] - level - 0.6 * step)[::-1])
    basis = (
        f"{count} of {of} records in a row lay over {np.exp(step):.2g} × the median of the {baseline.size} records of "
        f"the baseline, which is {step / spread:.1f} of their standard deviations."
    )
    return Onset(start - int(gains.argmax()), float(np.exp(running_median(logs[start:]).max() - level)), basis)


def running_median(values: np.ndarray, width: int = _LASTING) -> np.ndarray:
    """Of each `width` values in a row; of all, if they are fewer."""
    return np.median(np.lib.stride_tricks.sliding_window_view(values, min(width, values.size)), axis=1)


def comes_and_goes(values: np.ndarray) -> bool:
    """Whether a source is plainly there and plainly gone by turns, as a neighbouring machine is."""
    low, high = np.quantile(np.log(values), [0.1, 0.9])
    there, gone = np.log(values) > high - (high - low) / 3, np.log(values) < low + (high - low) / 3
    states = there[there | gone]
    return bool(high - low > np.log(8) and np.mean(there | gone) > 0.85 and np.count_nonzero(np.diff(states)) >= 4)


def course(levels: np.ndarray) -> str:
    """ "growing", "falling" or "steady": the last third of the levels against the first, beyond their scatter."""
    third = levels.size // 3
    if third < 2:
        return "steady"
    early, late = levels[:third], levels[-third:]
    wins = float(np.mean(np.searchsorted(np.sort(early), late)) / third)
    if np.median(late) > _TRENDING * np.median(early) and wins > 0.8:
        return "growing"
    return "falling" if _TRENDING * np.median(late) < np.median(early) and wins < 0.2 else "steady"
