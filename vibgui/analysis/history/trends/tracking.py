"""Tracking one periodic source through the run: its level, its onset, its sensor and its size."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vibgui.analysis.change.missing import pack_missing
from vibgui.analysis.diagnosis import limits
from vibgui.analysis.diagnosis.finding import Spectrum
from vibgui.analysis.diagnosis.measure import describe, dominant_sensor
from vibgui.analysis.diagnosis.source import Source
from vibgui.analysis.history.model import BANDS, Trend
from vibgui.analysis.history.records.alignment import is_same_rate
from vibgui.analysis.history.records.marks import UserMarks
from vibgui.analysis.history.trends import onset as onsets
from vibgui.analysis.history.trends.candidates import SourceCandidate, line_power, shares_of
from vibgui.analysis.history.trends.line_heights import LineRise, find_rise, is_gone, lasting_height
from vibgui.analysis.history.trends.spectra import RunSpectra
from vibgui.analysis.history.trends.vanishing import vanished_at
from vibgui.dsp.indicators import MAD_TO_SIGMA
from vibgui.support.progress import Progress

# This many records in a row stand for the state at one time.
NEWEST = 5
# After a change of the sample rate, a source has only grown if its power has by this factor.
_LEAST_GROWTH = 1.5
# A sensor has a source if the mean power of its lines is this many standard errors over zero.
_LEAST_ERRORS = 2.0
# A source from before a repair lends no weight to a faint rise after it: its lines must reach this times the floor.
_BACK_AGAIN = 2.0


class _SourcePower(NamedTuple):
    """A source in each of `spectra.records` at each channel."""

    lines: np.ndarray  # the power of its lines in the envelope spectrum; noise gives either sign
    shares: np.ndarray  # of the sensor's power
    powers: np.ndarray  # in the sensor's unit squared


def track_source(spectra: RunSpectra, group: list[SourceCandidate], marks: UserMarks, progress: Progress) -> Trend:
    """`group` are the candidates that are this source, the clearest first. The trend has no finding yet."""
    clearest = group[0]
    measured = _measured_records(spectra, clearest, marks)
    power = _power_of(spectra, group, progress)
    rise = _rise_of(spectra, group, power, measured, marks, progress)
    active, gone = _active_records(spectra, clearest, measured, rise, marks)
    if gone:  # it is dated within the time in which it was there
        rise = find_rise(spectra, group, active, np.zeros_like(active), progress)
    current = spectra.records[measured & (spectra.records >= marks.last_repair)]
    vanished = None if gone else vanished_at(spectra, clearest, current, rise.onset)
    if vanished is not None and (earlier := active & (spectra.records < vanished)).any():
        active, gone = earlier, True
    channel, rms_by_channel = _dominant_channel(power, active, spectra.run.units)
    share, amplitude = _size(power, active, channel, is_new=rise.onset is not None and not gone)
    intermittent = not gone and onsets.is_intermittent(rise.heights)
    levels = _levels(spectra, power)
    bands = np.max([member.w for member in group], axis=0)
    floor = _noise_floor(spectra, clearest)
    source = replace(
        _described(spectra, clearest, floor, bands[channel]),
        share=share,
        amplitude=amplitude,
        growth=rise.factor,
        intermittent=intermittent,
        sensor=channel,
    )
    return Trend(
        source=source,
        finding=None,
        channel=spectra.run.channels[channel],
        onset=rise.onset,
        basis=rise.basis,
        course=_direction(power.powers[active, channel], gone, intermittent),
        level=levels[channel],
        sensors=tuple((rms_by_channel / (rms_by_channel[channel] or 1)).tolist()),
        bands=bands.ravel(),
        spectrum=Spectrum(spectra.step_hz, np.sqrt(clearest.mean.height[0] * floor), np.sqrt(floor)),
        level_by_channel=levels,
        vanished_at=vanished if gone else None,
    )


def _measured_records(spectra: RunSpectra, candidate: SourceCandidate, marks: UserMarks) -> np.ndarray:
    """A mask of the records that have the source's sensor: a sensor that comes or goes is no onset or recovery."""
    measured = spectra.powers[spectra.records, candidate.shares.argmax()] > 0
    return measured if measured[spectra.records >= marks.last_repair].any() else np.ones_like(measured)


def _power_of(spectra: RunSpectra, group: list[SourceCandidate], progress: Progress) -> _SourcePower:
    drift = max(abs(member.frequency_hz / group[0].frequency_hz - 1) for member in group)
    lines = np.zeros((len(spectra.records), len(spectra.run.channels)))
    for index, record in enumerate(spectra.records.tolist()):
        progress.check()
        lines[index] = line_power(spectra, record, group[0].family, min(drift, limits.ORDER_TOLERANCE / 2))
    shares = shares_of(lines)
    return _SourcePower(lines, shares, shares * spectra.powers[spectra.records])


def _rise_of(
    spectra: RunSpectra,
    group: list[SourceCandidate],
    power: _SourcePower,
    measured: np.ndarray,
    marks: UserMarks,
    progress: Progress,
) -> LineRise:
    """The rise since the last repair. One that only a change of the sample rate made is passed over."""
    records = spectra.records
    current = measured & (records >= marks.last_repair)
    first, stop = marks.baseline or (0, 0)
    # A baseline that was marked before a repair still says what the healthy machine is like.
    marked = measured & (records >= first) & (records < stop)
    rise = find_rise(spectra, group, marked | current, marked, progress)
    powers = power.powers[:, group[0].shares.argmax()]
    if rise.onset is not None and _is_rate_change(spectra, measured, rise.onset, powers):
        later = current & (records >= rise.onset)
        return find_rise(spectra, group, later, marked & later, progress)
    return rise


def _active_records(
    spectra: RunSpectra, candidate: SourceCandidate, measured: np.ndarray, rise: LineRise, marks: UserMarks
) -> tuple[np.ndarray, bool]:
    """A mask of the records that have the source, and whether it has gone with the last repair."""
    records = spectra.records
    before = measured & (records < marks.last_repair)
    since = measured & (records >= (marks.last_repair if rise.onset is None else rise.onset))
    if not before.any() or not is_gone(spectra, candidate, records[since]):
        return since, False
    # It may be back, and still far smaller than it was.
    is_back = rise.onset is not None and lasting_height(spectra, candidate, records[since]) >= _BACK_AGAIN
    return (since, False) if is_back else (before, True)


def _dominant_channel(power: _SourcePower, active: np.ndarray, units: list[str | None]) -> tuple[int, np.ndarray]:
    """The channel at which the source is strongest, and its RMS at each."""
    # A loud sensor's noise must not pass for the source, so lines count only where their mean is significant.
    mean = power.lines[active].mean(axis=0)
    significant = mean > _LEAST_ERRORS * power.lines[active].std(axis=0) / np.sqrt(active.sum())
    significant |= mean == mean.max()
    rms = np.where(significant, np.sqrt(power.powers[active].mean(axis=0)), 0)
    return dominant_sensor(np.where(significant, shares_of(mean), 0), rms, units), rms


def _size(power: _SourcePower, active: np.ndarray, channel: int, is_new: bool) -> tuple[float, float]:
    """The share and the RMS where it is largest for a few records in a row: wear can blur a fault's lines again."""
    shares = onsets.running_median(power.shares[active, channel])
    amplitudes = onsets.running_median(power.powers[active, channel] ** 0.5)
    newest = power.shares[-1, channel]
    if is_new and newest > max(limits.LARGE_SHARE, shares.max()):  # a sudden failure counts from its first record
        return float(newest), float(power.powers[-1, channel] ** 0.5)
    return float(shares.max()), float(amplitudes[shares.argmax()])


def _direction(powers: np.ndarray, gone: bool, intermittent: bool) -> str:
    if gone:
        return "gone"
    return "intermittent" if intermittent else onsets.direction_of(powers**0.5)


def _levels(spectra: RunSpectra, power: _SourcePower) -> np.ndarray:
    """As `rms_levels`, but never below the detection limit that the scatter between records sets."""
    scatter = MAD_TO_SIGMA * np.median(np.abs(np.diff(power.lines, axis=0, prepend=0)), axis=0)
    return rms_levels(spectra, spectra.records, np.maximum(power.shares, shares_of(scatter) / 2))


def _noise_floor(spectra: RunSpectra, candidate: SourceCandidate) -> np.ndarray:
    """The floor (bins,) of the envelope spectrum in the source's clearest records, weighted by its bands."""
    bins = np.arange(spectra.bins)
    floor = np.mean([spectra.floors(record, bins)[:, :BANDS] for record in candidate.clearest], axis=0)
    return np.tensordot(candidate.w**2 / np.sum(candidate.w**2), floor, 2)


def _is_rate_change(spectra: RunSpectra, measured: np.ndarray, onset: int, powers: np.ndarray) -> bool:
    """Whether a source is only clearer since `onset`, in the bands of another sample rate, and is no larger."""
    before = np.flatnonzero(measured & (spectra.records < onset))[-NEWEST:]
    after = np.flatnonzero(measured & (spectra.records >= onset))[:NEWEST]
    rates_hz = (np.median([spectra.run.features[at].rate_hz for at in spectra.records[end]]) for end in (before, after))
    return not is_same_rate(*map(float, rates_hz)) and np.median(powers[after]) < _LEAST_GROWTH * np.median(
        powers[before]
    )


def rms_levels(spectra: RunSpectra, records: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """The RMS (channels, all records) of these `shares` (records, channels), as a result holds it."""
    levels, powers = np.full(spectra.powers.shape, np.nan), spectra.powers[records]
    levels[records] = np.where(powers > 0, np.sqrt(shares * powers), np.nan)
    return np.ascontiguousarray(pack_missing(levels).T)


def _described(spectra: RunSpectra, candidate: SourceCandidate, floor: np.ndarray, bands: np.ndarray) -> Source:
    """The source that a candidate is. `floor` (bins,) is from `_noise_floor`, and `bands` is W at its sensor."""
    family, strong = candidate.family, np.flatnonzero(bands >= bands.max() / 2)
    source = describe(candidate.mean, family, candidate.others, [], candidate.pooled)
    bins = np.minimum(np.rint(family.comb.lines_hz / spectra.step_hz).astype(int), floor.size - 1)
    depth = float(np.sqrt(max(0.0, (family.cells(candidate.mean, 0) * family.own_share) @ floor[bins])))
    bands_hz = spectra.run.features[spectra.records[0]].bands_hz
    band_hz = (bands_hz[strong[0]][0], bands_hz[strong[-1]][1])
    return replace(source, band_hz=band_hz, shape=replace(source.shape, depth=depth))
