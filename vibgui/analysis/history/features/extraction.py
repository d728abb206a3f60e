"""The features of one record: the envelope spectra, band spectrum and overall values of each sensor."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from vibgui import readers
from vibgui.analysis.change.band_spectrum import band_spectrum_of, machine_lines, window_s
from vibgui.analysis.diagnosis.envelopes import DetectedImpacts
from vibgui.analysis.diagnosis.kinematics import Kinematics
from vibgui.analysis.diagnosis.measure import impact_statistics
from vibgui.analysis.history.features.broadband import broadband_spectrum
from vibgui.analysis.history.features.compression import compressed, knots_of
from vibgui.analysis.history.features.shaft_line import speed_and_lines_hz
from vibgui.analysis.history.files.listing import fingerprint_of
from vibgui.analysis.history.model import BANDS, RecordFeatures, SensorFeatures
from vibgui.analysis.preparation import operating_conditions
from vibgui.analysis.preparation.demodulation import Framing, envelopes_of, framing_for, whiten
from vibgui.analysis.preparation.segment import Segment, checked_sensors
from vibgui.dsp.bands import overlapping
from vibgui.dsp.cyclic import USABLE_SHARE, mean_over_floor
from vibgui.dsp.indicators import statistics
from vibgui.dsp.spectrogram import frame_starts
from vibgui.inputs.parameters import Parameters
from vibgui.inputs.recording import ImportOptions, Recording
from vibgui.readers.kinds import kind_of
from vibgui.readers.model import Channel
from vibgui.readers.quality import holds_vibration
from vibgui.support.errors import InputError
from vibgui.support.progress import Progress

# Four harmonics of the fastest fault, at a speed a tenth above the stated one.
_TOP_HARMONICS = 4.4
# A longer record is averaged over pieces that give this many resolution cells, which bounds what is kept of it.
_MOST_CELLS = 1400
# Even heavy impacts have died away in this share of the frames.
_QUIET_QUANTILE = 0.15
_QUANTILE_FRAMES = 2000  # so many frames are enough to find that share
_NO_VIBRATION = "It holds no column of vibration."


def extract_features(parameters: Parameters, options: ImportOptions, path: Path, progress: Progress) -> RecordFeatures:
    """A record that cannot be used gets a `problem` and raises nothing, so that the rest of the run goes on."""
    blank = RecordFeatures(path, fingerprint_of(path))
    try:
        blank = replace(blank, time=readers.stamp(path, options))
        columns = list(readers.read_all(path, options, progress))
        blank = replace(blank, names=tuple(channel.name for channel, _ in columns))
        tacho = parameters.tacho_channel and readers.channel_name(readers.scan(path, options), parameters.tacho_channel)
        recordings, pulses = _vibration_and_pulses(columns, tacho)
        return _with_signal_features(blank, recordings, pulses, parameters, progress)
    except InputError as error:
        return _with_problem(blank, error)
    except MemoryError:
        remedy = "Analyse a shorter stretch, or close other programs."
        return _with_problem(blank, InputError("It does not fit in memory.", remedy=remedy))
    except OSError as error:
        return replace(blank, problem=f"It cannot be read: {error.strerror or error}.")


def _with_problem(blank: RecordFeatures, error: InputError) -> RecordFeatures:
    return replace(blank, problem=str(error), problem_cause=error.cause)


def _vibration_and_pulses(
    columns: list[tuple[Channel, Recording | InputError]], tacho: str | None
) -> tuple[list[Recording | None], Recording | None]:
    """Each column's recording, or None if it is no vibration; and the tachometer's. Raises if none is vibration."""
    recordings, pulses = list[Recording | None](), None
    for channel, read in columns:
        if isinstance(read, InputError) and isinstance(read.__cause__, OSError | MemoryError):
            raise read  # the error may pass, and a file with a problem is read again
        readable = read if isinstance(read, Recording) else None
        if channel.name == tacho:
            pulses = readable
        recordings.append(None if channel.auxiliary or channel.name == tacho else readable)
    if not any(recordings):
        raise next((read for _, read in columns if isinstance(read, InputError)), InputError(_NO_VIBRATION))
    return recordings, pulses


def extract_in_memory(
    parameters: Parameters, name: str, columns: list[Recording], progress: Progress
) -> RecordFeatures:
    """As `extract_features`, for a record that is no file. Its `name` stands for the path."""
    blank = RecordFeatures(Path(name), (0, 0), names=tuple(each.channel for each in columns))
    tacho = parameters.tacho_channel
    pulses = next((each for place, each in enumerate(columns, 1) if tacho in (each.channel, str(place))), None)
    if tacho and pulses is None:
        raise InputError(f"There is no channel “{tacho}” in {name}: it has {', '.join(blank.names)}.", "tacho_channel")
    auxiliary = [each for each in columns if len(columns) > 1 and not holds_vibration(each.channel, each.samples)]
    recordings = [None if each is pulses or each in auxiliary else each for each in columns]
    if not any(recordings):
        return replace(blank, problem=_NO_VIBRATION)
    try:
        return _with_signal_features(blank, recordings, pulses, parameters, progress)
    except InputError as error:
        return _with_problem(blank, error)


def _with_signal_features(
    blank: RecordFeatures,
    recordings: list[Recording | None],
    pulses: Recording | None,
    parameters: Parameters,
    progress: Progress,
) -> RecordFeatures:
    longest = max(filter(None, recordings), key=lambda each: each.samples.size)
    stated = operating_conditions.with_stored_speed(replace(parameters, tacho_channel=None), longest)
    segments = _segments(recordings, longest.require_rate(), stated, progress)
    usable = list(filter(None, segments))
    machine = Kinematics.of(stated)
    shaft_hz, basis = _known_speed(
        longest, pulses, usable[0], replace(parameters, shaft_rpm=stated.shaft_rpm), progress
    )
    low_lines_hz: tuple[float, ...] = ()
    if shaft_hz is None and machine.shaft_hz:
        shaft_hz, low_lines_hz = speed_and_lines_hz(usable, machine.shaft_hz)
        basis = "signal" if shaft_hz else basis
    elif shaft_hz:
        machine = replace(machine, shaft_hz=shaft_hz)

    # The bands follow the speed that the user stated, so that all records of a run have the same.
    framing = framing_for(usable[0], Parameters(), Kinematics.of(parameters).impact_range_hz[1])
    rows = overlapping(framing.window // 2 + 1, BANDS)
    bands_hz = (rows - 0.5) * usable[0].rate_hz / framing.window
    return replace(
        blank,
        rate_hz=usable[0].rate_hz,
        seconds=usable[0].duration_s,
        sensors=tuple(
            _sensor_features(recording, segment, framing, rows, machine, shaft_hz or machine.shaft_hz, progress)
            if recording and segment
            else None
            for recording, segment in zip(recordings, segments, strict=True)
        ),
        bands_hz=tuple((low_hz, high_hz) for low_hz, high_hz in bands_hz.tolist()),
        shaft_hz=shaft_hz,
        shaft_basis=basis,
        low_lines_hz=low_lines_hz,
    )


def _segments(
    recordings: list[Recording | None], rate_hz: float, parameters: Parameters, progress: Progress
) -> list[Segment | None]:
    """None for each column that holds no vibration at that rate; an error if none does."""
    segments, problem = list[Segment | None](), InputError(_NO_VIBRATION)
    for each in recordings:
        segments.append(None)
        if each is not None and each.sample_rate_hz == rate_hz and not readers.is_pulses(each.samples):
            try:
                segments[-1] = Segment.as_recorded(each, parameters)
            except InputError as error:
                problem = error
    if not any(segments):
        raise problem
    checked = iter(checked_sensors(list(filter(None, segments)), parameters, progress))
    return [each and next(checked) for each in segments]


def _known_speed(
    recording: Recording, pulses: Recording | None, segment: Segment, parameters: Parameters, progress: Progress
) -> tuple[float | None, str]:
    """The speed that the tachometer or the file gives, and which of them."""
    if pulses is not None:
        with suppress(InputError):  # a machine that stands gives no pulses
            track = operating_conditions.tachometer_track(recording, parameters, pulses, segment, progress)
            return track.mean_hz if track else None, "tachometer"
    elif recording.shaft_rpm and parameters.shaft_rpm:
        return recording.shaft_rpm / 60, "file"
    return None, ""


def _sensor_features(
    recording: Recording,
    segment: Segment,
    framing: Framing,
    rows: np.ndarray,
    machine: Kinematics,
    shaft_hz: float | None,
    progress: Progress,
) -> SensorFeatures:
    flat, impacts = whiten(segment, machine, progress)
    starts, frame_hz = frame_starts(segment.x.size, framing.window, framing.hop), segment.rate_hz / framing.hop
    # The bands give the clearest lines; the whole vibration, unweighted, gives their sizes.
    whole = segment.broadband_power(starts, framing.window, frame_hz, progress).power
    envelopes = np.vstack([envelopes_of(flat, segment, starts, framing, rows, "power", progress), whole])
    envelopes /= envelopes.mean(axis=1, keepdims=True) + np.float32(1e-30)
    top_hz = min(_TOP_HARMONICS * machine.impact_range_hz[1], USABLE_SHARE * frame_hz)
    pieces = math.ceil(segment.duration_s * top_hz / _MOST_CELLS)
    spectra_of = partial(mean_over_floor, rate_hz=frame_hz, pieces=pieces, top_hz=top_hz)
    turn_hz = shaft_hz or machine.shaft_hz or machine.impact_range_hz[0]
    bands, broadband = spectra_of(envelopes[:-1]), broadband_spectrum(envelopes[-1], frame_hz / turn_hz, spectra_of)
    ranked = np.sort(whole[:: whole.size // _QUANTILE_FRAMES + 1])
    numbers = statistics(recording.samples)
    lines, window = machine_lines(machine), window_s(machine.shaft_hz, segment.duration_s)
    return SensorFeatures(
        name=recording.channel,
        unit=segment.unit,
        rms=numbers.peak / (numbers.crest or 1),
        kurtosis=numbers.kurtosis,
        power=float(whole.mean(dtype=np.float64)) * segment.scale**2,
        step_hz=bands.step_hz,
        codes=compressed(np.vstack([bands.height, broadband.height])).ravel(),
        floors=knots_of(np.vstack([bands.floor, broadband.floor])).ravel(),
        band_spectrum=band_spectrum_of(segment.x, segment.scale, segment.rate_hz, shaft_hz, lines, window, progress),
        velocity=segment.velocity(shaft_hz, progress),
        prominence=impacts.prominence,
        singles=impact_statistics(
            DetectedImpacts(impacts, impacts.places / segment.rate_hz), segment.duration_s, shaft_hz
        ),
        singles_hz=impacts.band_hz,
        power_between_impacts=float(ranked[int(_QUIET_QUANTILE * ranked.size)]) * segment.scale**2,
        warnings=recording.warnings,
        troubles=segment.troubles,
        warning_kinds=tuple(map(kind_of, recording.warnings)),
    )
