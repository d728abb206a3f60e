"""The trend of impulses that keep no period, and so have no lines to track."""

import numpy as np

from vibgui.analysis.diagnosis import limits
from vibgui.analysis.diagnosis.finding import Spectrum
from vibgui.analysis.diagnosis.measure import Size, source_without_lines
from vibgui.analysis.history.model import BANDS, SensorFeatures, Trend
from vibgui.analysis.history.trends import onset as onsets
from vibgui.analysis.history.trends.spectra import RunSpectra
from vibgui.analysis.history.trends.tracking import NEWEST, rms_levels


def track_impulses(spectra: RunSpectra, since: int) -> Trend | None:
    """None unless most of a sensor's newest records, from the record `since` on, have many strong impulses."""
    records = spectra.records[spectra.records >= since]
    sensors = [spectra.run.sensors[record] for record in records]
    prominence = np.array([[_prominence(each) for each in row] for row in sensors])
    channel = int(np.median(prominence[-NEWEST:], axis=0).argmax())
    newest = [row[channel] for row in sensors[-NEWEST:]]
    impulsive = [each for each in newest if each and each.singles]
    if 2 * len(impulsive) <= len(newest):
        return None
    singles = impulsive[-1].singles
    assert singles is not None
    amplitudes = np.sqrt(prominence * spectra.powers[records])
    now = np.median(amplitudes[-NEWEST:], axis=0)
    size = Size(singles.prominence, float(now[channel]), (), channel)
    rise = onsets.find_onset(prominence[:, channel] + limits.STRONG_IMPACTS / 2, 0.1)
    levels = rms_levels(spectra, records, prominence)
    low_hz, high_hz = impulsive[-1].singles_hz
    in_band = [float(low < high_hz and high > low_hz) for low, high in spectra.run.features[records[-1]].bands_hz]
    floor = np.sqrt(spectra.floors(records[-1], np.arange(spectra.bins))[channel, BANDS])
    return Trend(
        source=source_without_lines(singles, singles.rate_hz, (low_hz, high_hz), size),
        finding=None,
        channel=spectra.run.channels[channel],
        onset=int(records[rise.index]) if rise else None,
        basis=rise.basis if rise else "",
        course=onsets.direction_of(amplitudes[rise.index if rise else 0 :, channel]),
        level=levels[channel],
        level_by_channel=levels,
        sensors=tuple((now / now[channel]).tolist()),
        bands=np.outer(now / now.max(), in_band).ravel(),
        spectrum=Spectrum(spectra.step_hz, np.sqrt(spectra.heights(records[-1])[channel, BANDS]) * floor, floor),
    )


def _prominence(sensor: SensorFeatures | None) -> float:
    """0 where the impacts are strong but few. Those are stray knocks, which would date the source too early."""
    if sensor is None or (sensor.singles is None and sensor.prominence >= limits.STRONG_IMPACTS):
        return 0.0
    return sensor.prominence
