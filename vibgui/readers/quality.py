"""Bridges a few missing samples, and warns of clipping, dropouts and a dead channel."""

import numpy as np

from vibgui.readers.kinds import kind_of, of_kind
from vibgui.readers.limits import blocks
from vibgui.readers.metadata.names import is_auxiliary
from vibgui.support.errors import InputError
from vibgui.support.progress import Progress

MAX_MISSING = 0.01  # of a channel's samples
_ALWAYS_BRIDGED = 3
_DROPOUT_SAMPLES = 32
_END = 8  # samples
_PROBE = 2**18
_LEVEL_DIGITS = 5
_RECORD_AGAIN = "Clipping makes false harmonics; record again with a wider range."


def limit_over_range(samples: np.ndarray, progress: Progress) -> tuple[np.ndarray, tuple[str, ...]]:
    """`samples` with ±∞, which oscilloscopes store for what lay beyond their range, at the extremes of the rest."""
    count = 0
    for block in blocks(samples.size):
        progress.check()
        count += int(np.count_nonzero(np.isinf(samples[block])))
    if not count or not (finite := samples[np.isfinite(samples)]).size:
        return samples, ()
    return np.clip(samples, finite.min(), finite.max()), (
        of_kind(
            "over-range",
            f"The signal is clipped: {_counted(count, 'over-range sample')} ({100 * count / samples.size:.2g} %), "
            f"stored as infinite, {'were' if count > 1 else 'was'} set to the end of its range. {_RECORD_AGAIN}",
        ),
    )


def tells_of_clipping(warnings: tuple[str, ...]) -> bool:
    return any(kind_of(each) in ("clipped", "over-range") for each in warnings)


def bridge(samples: np.ndarray, name: str, progress: Progress) -> tuple[np.ndarray, tuple[str, ...]]:
    """`samples` with straight lines over its NaN values, and a warning that counts them."""
    allowed = max(int(samples.size * MAX_MISSING), min(_ALWAYS_BRIDGED, samples.size // 4))
    count, found = 0, []
    for block in blocks(samples.size):
        progress.report("Checking", block.start / samples.size)
        bad = np.flatnonzero(~np.isfinite(samples[block]))
        count += bad.size
        if count <= allowed:
            found.append(bad + block.start)
    if not count:
        return samples, ()
    if count > allowed:
        raise InputError(
            f"{count:,} of the {samples.size:,} samples of {name} are missing or not numbers; at most "
            f"{MAX_MISSING:.0%} can be bridged.",
            "channel",
            remedy="Choose another channel, or export a stretch without gaps.",
        )
    missing = np.concatenate(found)
    edges = np.setdiff1d(np.concatenate([missing - 1, missing + 1]), missing)
    edges = edges[(edges >= 0) & (edges < samples.size)]
    mended = samples.copy()
    mended[missing] = np.interp(missing, edges, samples[edges])
    return mended, (
        of_kind(
            "bridged",
            f"Bridged {_counted(count, 'missing or non-numeric sample')} with straight lines "
            f"(the first is sample {missing[0] + 1:,}).",
        ),
    )


def is_pulses(samples: np.ndarray) -> bool:
    """A tachometer rests on two levels, and seldom passes between them; vibration swings through its middle."""
    # The quick look may fall in step with the ringing of knocks and see only one side of it, so a close one follows.
    return all(_has_two_levels(samples[:: samples.size // count | 1]) for count in (5000, 200_000))


def _has_two_levels(some: np.ndarray) -> bool:
    low, high = np.partition(some, [some.size // 200, -1 - some.size // 200])[[some.size // 200, -1 - some.size // 200]]
    between = np.flatnonzero(np.abs(some - (low + high) / 2) < (high - low) / 4)
    # One shock to one side leaves as few samples between, but all in one place.
    one_shock = between.size > 0.005 * some.size and np.ptp(between) < some.size / 2
    return bool(between.size < 0.02 * some.size and not one_shock)


def only_rises(samples: np.ndarray) -> bool:
    """As a time axis or a counter does."""
    return bool(samples.size > 2 and samples[-1] > samples[0] and np.all(samples[1:] >= samples[:-1]))


def holds_vibration(name: str, samples: np.ndarray) -> bool:
    """Whether one of several columns in memory is a sensor, rather than a clock, a speed or a tachometer."""
    return not (is_auxiliary(name) or only_rises(samples) or is_pulses(samples))


def extremes(samples: np.ndarray, progress: Progress) -> tuple[float, float]:
    """The lowest and highest value."""
    low, high = np.inf, -np.inf
    for block in blocks(samples.size):
        progress.check()
        low, high = min(low, float(samples[block].min())), max(high, float(samples[block].max()))
    return low, high


def inspect(
    samples: np.ndarray, low: float, high: float, rate_hz: float | None, progress: Progress, clipped: bool = False
) -> tuple[str, ...]:
    """Warnings on finite `samples` that range from `low` to `high`; `clipped` says that this is known already."""
    if low == high:
        return (
            of_kind(
                "dead", f"The channel is dead: every sample is {low:g}. Check the sensor, or choose another channel."
            ),
        )
    if samples.size < 8 * _DROPOUT_SAMPLES:
        return ()
    if strays := _strays_at_the_ends(samples, progress):
        return strays
    probe = _probe(samples)
    # As fractions of the range, so that values which differ only by a float's rounding count as one.
    ordered = np.concatenate([[0], (np.sort(probe).astype(float) - low) / (high - low), [1]]).round(_LEVEL_DIGITS)
    levels = ordered[np.append(True, ordered[1:] != ordered[:-1])]
    if levels.size <= 3:
        # A tone at a quarter or a sixth of the rate has no more values either.
        if np.allclose(samples[:128], samples[12:140], rtol=0, atol=1e-4 * (high - low)) and np.ptp(samples[:12]):
            return ()
        return (
            of_kind(
                "few values",
                f"The channel takes only {levels.size} different values: it is dead, digital or far below the range of "
                "its input. Check the sensor and the gain, or choose another channel.",
            ),
        )
    clipping = () if clipped else _clipping(samples, low, high, levels, progress)
    return clipping + _dropouts(samples, probe, (low, high), rate_hz, progress)


def _strays_at_the_ends(samples: np.ndarray, progress: Progress) -> tuple[str, ...]:
    """An impact rings on, so a lone value far beyond all others at either end is a stamp, a count or a sum."""
    ends = np.r_[samples[:_END], samples[-_END:]].astype(float)
    # Nearly every signal is cleared by the samples next to its start.
    inner = samples[_END:-_END]
    for part in (inner[: 31 * _END], inner):
        low, high = extremes(part, progress)
        far = np.abs(ends - (low + high) / 2) > 20 * (high - low)
        if not far.any():
            return ()
    if low == high:
        return ()
    place = int(far.argmax())
    return (
        of_kind(
            "stray sample",
            f"Sample {place + 1 if place < _END else samples.size - 2 * _END + place + 1:,} is {ends[place]:g}, "
            "far beyond the rest. It may be a header's number or a total; leave it out of the stretch.",
        ),
    )


def _probe(samples: np.ndarray) -> np.ndarray:
    """Sixteen segments spread over a long signal; a short one whole."""
    if samples.size <= _PROBE:
        return samples
    length = _PROBE // 16
    starts = np.linspace(0, samples.size - length, 16).astype(int)
    return np.concatenate([samples[start : start + length] for start in starts])


def _clipping(samples: np.ndarray, low: float, high: float, levels: np.ndarray, progress: Progress) -> tuple[str, ...]:
    """Clipping piles samples on the outermost value, far more than lie in a like band just inside it.

    A tone also dwells at its peaks, but then the band inside is about as full. A tone in step with the sampling
    has few levels, all equally full.
    """
    inner = min(4, levels.size - 2)
    reach = (np.maximum(0.005, [levels[inner], 1 - levels[-1 - inner]]) + 10.0**-_LEVEL_DIGITS) * (high - low)
    bands = (low + float(reach[0]), high - float(reach[1]))
    on_rail, near_rail = np.zeros(2, int), np.zeros(2, int)
    for block in blocks(samples.size):
        progress.check()
        part = samples[block]
        on_rail += np.count_nonzero(part == low), np.count_nonzero(part == high)
        near_rail += np.count_nonzero(part <= bands[0]), np.count_nonzero(part >= bands[1])
    inside = near_rail - on_rail
    piled = (on_rail >= 5) & (on_rail > 1.5 * inside + 3 * np.sqrt(inside))
    # A rectified or gated signal rests on zero without being clipped.
    piled &= np.array([low, high]) != 0
    if not piled.any():
        return ()
    count = int(on_rail[piled].sum())
    return (
        of_kind(
            "clipped",
            f"The signal is clipped: {count:,} samples ({100 * count / samples.size:.2g} %) sit at the end of "
            f"its range. {_RECORD_AGAIN}",
        ),
    )


def _dropouts(
    samples: np.ndarray, probe: np.ndarray, rails: tuple[float, float], rate_hz: float | None, progress: Progress
) -> tuple[str, ...]:
    """A dropout holds one value far longer than the signal otherwise does, however coarse its steps."""
    # Any dropout fills one of these rows, and most signals have none that is level.
    rows = samples[: samples.size // 16 * 16].reshape(-1, 16)
    if not np.any((rows[:, 0] == rows[:, 15]) & (rows[:, 0] == rows[:, 5]) & (rows[:, 0] == rows[:, 10])):
        return ()
    holds = np.diff(np.flatnonzero(probe[1:] != probe[:-1]))
    usual = float(np.quantile(holds, 0.99, method="lower")) if holds.size else 1.0
    least = max(_DROPOUT_SAMPLES, 12 * usual)
    count = total = first = 0
    start = 0  # of the run that is still open
    for block in blocks(samples.size):
        progress.check()
        part = samples[block.start : block.stop + 1]
        ends = np.flatnonzero(part[1:] != part[:-1]) + block.start + 1
        if block.stop == samples.size:
            ends = np.append(ends, samples.size)
        if not ends.size:
            continue
        lengths = np.diff(ends, prepend=start)
        long = np.flatnonzero(lengths >= least)
        # Round the crest of a slow tone, one long hold follows another.
        beside = np.pad(lengths, 1)
        long = long[lengths[long] > 4 * np.minimum(beside[long], beside[long + 2])]
        values = samples[ends[long] - 1]
        long = long[(values == 0) | ~np.isin(values, rails)]
        if long.size and not count:
            first = int(ends[long[0]] - lengths[long[0]])
        count, total, start = count + long.size, total + int(lengths[long].sum()), int(ends[-1])
    if not count:
        return ()
    where = f"{first / rate_hz:.4g} s" if rate_hz else f"sample {first + 1:,}"
    return (
        of_kind(
            "dropouts",
            f"The signal has {_counted(count, 'dropout')}: it stands still for {total:,} samples in all, first "
            f"at {where}. Check the cable.",
        ),
    )


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}s" if count > 1 else f"{count} {noun}"
