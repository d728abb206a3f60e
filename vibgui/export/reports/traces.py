"""What a report draws from the samples themselves: spectra over their reference, and the separated impacts."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import ndimage

from vibgui import readers
from vibgui.analysis.assessment.rules import highest_velocity, ranked
from vibgui.analysis.baseline.reading import channel_like, read_reference
from vibgui.analysis.change.matching import matched
from vibgui.analysis.check.trouble import Trouble, is_void
from vibgui.analysis.diagnosis.finding import Finding, same_source
from vibgui.analysis.history.model import History
from vibgui.analysis.pipeline import analyze
from vibgui.analysis.preparation.segment import Segment, selection
from vibgui.analysis.results.result import Result
from vibgui.analysis.separation.waveforms import class_waveform
from vibgui.dsp.indicators import Statistics, statistics
from vibgui.dsp.levels import Levels, conversion, levels
from vibgui.dsp.overview import Outline, Sonogram, display_window
from vibgui.inputs.parameters import Parameters
from vibgui.inputs.recording import ALL, Recording
from vibgui.support.errors import InputError
from vibgui.support.progress import Progress
from vibgui.wording import run as run_wording

MOST_CHANGES, MOST_FINDINGS = 3, 3  # that get plots of their own
_FINE_S = 4.0  # of a window, as in the Spectrum tab: lines lie 0.25 Hz apart
_COARSE_SAMPLES = 2048  # of a window, so that many are averaged and a band's level can be read
# So many impacts can be told apart across a page; and so many of their swells show the sidebands' cause.
_PERIODS, _MOST_PERIODS, _SWELLS = 16, 40, 3
_NOT_SEPARATED = "The impacts are not drawn alone, since the analysis ended before it had separated them."
_NEWEST = 5  # records of a run, among which the one with the largest impacts is separated


@dataclass(frozen=True, eq=False)
class Overlay:
    """Two spectra with the same unit and windows."""

    own: Levels
    reference: Levels | None


@dataclass(frozen=True, eq=False)
class SensorSpectra:
    fine: Overlay  # of the velocity, where the unit allows that
    coarse: Overlay  # as recorded
    reference_name: str
    troubles: tuple[Trouble, ...]  # whose traces were taken out, as for the verdict
    record: str = ""  # of a run
    shaft_hz: float | None = None  # in that record


@dataclass(frozen=True, eq=False)
class SeparatedImpacts:
    """One stretch of a recording, and of the class that holds a finding's impacts."""

    channel: str
    time_s: np.ndarray  # (samples,) from the start of the recording
    recorded: np.ndarray  # (samples,) less its mean
    separated: np.ndarray  # (samples,)
    unit: str | None
    record: str = ""  # of a run


@dataclass(frozen=True, eq=False)
class Overview:
    """A recording from end to end."""

    channel: str
    unit: str | None  # as stated
    outline: Outline
    sonogram: Sonogram | None  # only for the appendix
    statistics: Statistics
    duration_s: float


@dataclass(frozen=True, eq=False)
class Traces:
    spectra: Mapping[str, SensorSpectra] = field(default_factory=dict)  # by channel
    impacts: Mapping[Finding, SeparatedImpacts] = field(default_factory=dict)
    overview: Overview | None = None
    missing: str = ""  # which are left out, and why


def spectrum_channels(outcome: Result | History) -> list[str]:
    """Where the velocity is highest, and where something has changed."""
    loudest = highest_velocity(outcome)[1] or next(iter(outcome.channels), "")
    return list(dict.fromkeys([loudest, *(change.channel for change in ranked(outcome.changes)[:MOST_CHANGES])]))


def recording_traces(
    result: Result, recording: Recording, references: Iterable[Recording], progress: Progress, overview: bool = False
) -> Traces:
    """`references` are read only up to the first that the result was compared with."""
    progress.report("Preparing the report's plots")
    missing = [_NOT_SEPARATED] if result.findings and not result.separated else []
    try:
        theirs, name = _reference_sensors(result, references, progress)
    except InputError as error:
        theirs, name = (), ""
        missing.append(f"The reference is not drawn. {error}")
    sensors = Segment.of(recording, result.used, progress).sensors
    indices = matched([each.channel for each in sensors], [each.channel for each in theirs])
    spectra = {}
    for channel in spectrum_channels(result):
        index = next((at for at, each in enumerate(sensors) if each.channel == channel), 0)
        its = None if (its_index := indices[index]) is None else theirs[its_index]
        spectra[channel] = _spectra(sensors[index], its, name, progress)
    findings = _with_impacts(result) if result.separated else []
    impacts = {each: _impacts(recording, result, each, progress) for each in findings if _has_class(each, result)}
    whole = _overview(recording, result, overview, progress) if overview or result.troubles else None
    return Traces(spectra, impacts, whole, " ".join(missing))


def _reference_sensors(
    result: Result, references: Iterable[Recording], progress: Progress
) -> tuple[Sequence[Segment], str]:
    """Of the first that was compared, and its name."""
    if result.difference is not None:
        for each in references:
            if each.path is None or each.path.name in result.difference.references:
                name = f"the reference {each.path.name}" if each.path else "the reference"
                return _sound_segment(each, result.used, progress).sensors, name
    return (), ""


def _sound_segment(recording: Recording, parameters: Parameters, progress: Progress) -> Segment:
    return Segment.of(recording, replace(parameters.only("Machine"), tacho_channel=None), progress)


def run_traces(history: History, progress: Progress) -> Traces:
    """From its newest records, and one of its baseline."""
    progress.report("Preparing the report's plots")
    spectra, impacts, missing = {}, {}, ""
    for channel in spectrum_channels(history):
        if not (usable := _usable_records(history, channel)):
            continue
        newest = _read_record(history, usable[-1], channel, progress)
        try:
            sound, name = _sound_record(history, usable, channel, newest, progress)
            its = _sound_segment(sound, history.parameters, progress) if sound else None
        except InputError as error:
            its, name, missing = None, "", f"The baseline's spectrum is not drawn. {error}"
        found = _spectra(Segment.of(newest, history.parameters, progress), its, name, progress)
        shaft_hz = history.records[usable[-1]].shaft_hz
        spectra[channel] = replace(found, record=run_wording.when(history, usable[-1]), shaft_hz=shaft_hz)
    for trend in history.sources:
        newest_records = _usable_records(history, trend.channel)[-_NEWEST:]
        if trend.finding is None or trend.finding not in _with_impacts(history) or not newest_records:
            continue
        index = max(newest_records, key=trend.level.__getitem__)
        recording, shaft_hz = _read_record(history, index, trend.channel, progress), history.records[index].shaft_hz
        machine = history.parameters.only("Machine", "Time range")
        machine = replace(machine, shaft_rpm=60 * shaft_hz) if shaft_hz else machine
        result = analyze(recording, machine, progress=progress.muted())
        own = next((each for each in result.findings if same_source(each, trend.finding)), None)
        if own is not None and _has_class(own, result):
            separated = _impacts(recording, result, own, progress)
            impacts[trend.finding] = replace(separated, channel=trend.channel, record=run_wording.when(history, index))
    return Traces(spectra, impacts, missing=missing)


def _with_impacts(outcome: Result | History) -> list[Finding]:
    """The first finding, and those of a bearing."""
    first = outcome.findings[:MOST_FINDINGS]
    return [each for each in first if each is first[0] or each.of_a_bearing]


def _read_record(history: History, index: int, channel: str, progress: Progress) -> Recording:
    """By the sensor's name where the file has it, since a column may have moved."""
    file = history.records[index].file
    names = [each.name for each in readers.scan(file, history.options, progress.muted()).channels]
    column = channel if channel in names else history.columns[history.channels.index(channel)]
    return readers.read(file, column, history.options, progress.muted())


def _usable_records(history: History, channel: str) -> list[int]:
    """Those that can still be read, and in which that sensor measured the running machine."""
    return [
        index
        for index, record in enumerate(history.records)
        if not (record.left_out or record.gone or is_void(each for each in record.troubles if each.channel == channel))
    ]


def _sound_record(
    history: History, usable: list[int], channel: str, like: Recording, progress: Progress
) -> tuple[Recording | None, str]:
    """For the last of the `usable` records: one of its speed's baseline, or else a reference; and its name."""
    shaft_hz = history.records[usable[-1]].shaft_hz or (history.speed.shaft_hz if history.speed else 0.0)
    baseline = min(history.baselines, key=lambda each: abs((each.shaft_hz or shaft_hz) - shaft_hz), default=None)
    if history.difference is None:
        return None, ""
    own = baseline.records if baseline else range(*(history.baseline_records or (0, 0)))
    if sound := sorted(set(own) & set(usable[:-1])):
        # A fault's first impacts come before it raises any level.
        onset = min((each.onset for each in history.sources if each.finding and each.onset), default=np.inf)
        sound = [index for index in sound if index < onset] or sound[:1]
        index = sound[len(sound) // 2]
        return _read_record(history, index, channel, progress), f"the baseline ({run_wording.when(history, index)})"
    for path in (each for each in history.references if baseline is None or each.name in baseline.references):
        if (column := channel_like(like, path, history.options)) != ALL:
            return read_reference(path, column, history.options, like.sample_rate_hz), f"the reference {path.name}"
    return None, ""


def _spectra(sensor: Segment, reference: Segment | None, name: str, progress: Progress) -> SensorSpectra:
    """Of the signals as they were judged: without their pauses, and without what their troubles have added."""
    shortest_s = min(sensor.duration_s, reference.duration_s if reference else np.inf)

    def spectrum(segment: Segment, seconds: float) -> Levels:
        found = levels(segment.x, segment.rate_hz, segment.unit, min(seconds, shortest_s), progress)
        return replace(found, rms=segment.scale * found.rms)

    def overlay(seconds: float, as_velocity: bool) -> Overlay:
        own = spectrum(sensor, seconds)
        own = (own.converted(velocity=True) if as_velocity else None) or own
        if reference is None:
            return Overlay(own, None)
        its = spectrum(reference, seconds)
        factor = conversion(its.unit, own.unit, its.step_hz * np.arange(its.rms.size))
        return Overlay(own, None if factor is None else replace(its, rms=its.rms * factor, unit=own.unit))

    fine, coarse = overlay(_FINE_S, True), overlay(_COARSE_SAMPLES / sensor.rate_hz, False)
    return SensorSpectra(fine, coarse, name, sensor.troubles)


def _has_class(finding: Finding, result: Result) -> bool:
    """Impacts that could not be followed stay in the noise, which is no picture of them."""
    return result.classes[finding.class_index].kind not in ("noise", "tones", "rest")


def _impacts(recording: Recording, result: Result, finding: Finding, progress: Progress) -> SeparatedImpacts:
    """The stretch in which the class is strongest."""
    sensors = [recording, *recording.companions]
    channel = finding.channel if recording.companions else None
    sensor = next((each for each in sensors if each.channel == (channel or result.main_channel)), recording)
    separated = class_waveform(recording, result, finding.class_index, progress=progress, channel=channel).samples
    (samples, first), rate_hz = selection(sensor, result.used), sensor.require_rate()
    swells_s = _SWELLS / abs(finding.sideband_spacing_hz) if finding.sidebands else 0.0
    seconds = min(max(_PERIODS / finding.frequency_hz, swells_s), _MOST_PERIODS / finding.frequency_hz)
    size = min(separated.size, round(seconds * rate_hz))
    middle = int(ndimage.uniform_filter1d(np.abs(separated), size, mode="constant").argmax())
    start = min(max(0, middle - size // 2), separated.size - size)
    part = slice(start, start + size)
    unit = sensor.unit if recording.companions else result.unit  # the check may have corrected it
    time_s = (first + start + np.arange(size)) / rate_hz
    return SeparatedImpacts(sensor.channel, time_s, samples[part] - samples.mean(), separated[part].copy(), unit)


def _overview(recording: Recording, result: Result, with_sonogram: bool, progress: Progress) -> Overview:
    """Of the sensor with the worst trouble, or else of the first."""
    sensors = [recording, *recording.companions]
    worst = min(result.troubles, key=lambda each: len(each.leaves), default=None)
    sensor = next((each for each in sensors if worst and each.channel == worst.channel), recording)
    samples, rate_hz = sensor.timeline, sensor.require_rate()
    sonogram = Sonogram(samples, rate_hz, display_window(rate_hz), progress) if with_sonogram else None
    outline = Outline(samples, 0.0, 1 / rate_hz, progress)
    return Overview(sensor.channel, sensor.unit, outline, sonogram, statistics(sensor.samples), samples.size / rate_hz)
