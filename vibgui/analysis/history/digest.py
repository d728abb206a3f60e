"""Boiling one file down to the envelope spectra of its sensors."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import fft, ndimage, special

from vibgui import readers
from vibgui.analysis import premises
from vibgui.analysis.diagnosis import limits
from vibgui.analysis.diagnosis.machine import Machine
from vibgui.analysis.diagnosis.shaft import near_mains
from vibgui.analysis.history.model import BANDS, Digest, Sensor
from vibgui.analysis.stretch import Stretch
from vibgui.dsp.bands import compressed
from vibgui.dsp.cyclic import PADDING, noise_floor, power_of, soft_ends
from vibgui.dsp.indicators import statistics
from vibgui.errors import InputError
from vibgui.parameters import Parameters
from vibgui.recording import ImportOptions, Recording
from vibgui.watch import Watch

# Four harmonics of the fastest fault, at a speed a tenth above the stated one.
_TOP_HARMONICS = 4.4
# A longer record is averaged over pieces, which bounds what is kept of it.
_MOST_CELLS = 1400
KNOTS = 16
_LOWEST_DB = -14
HEIGHTS = (10 ** ((np.arange(256) / 4 + _LOWEST_DB) / 10)).astype(np.float32)


def stamp_of(path: Path) -> tuple[int, int]:
    try:
        status = path.stat()
    except OSError:
        return 0, 0
    return status.st_size, status.st_mtime_ns


def digest(parameters: Parameters, options: ImportOptions, path: Path, watch: Watch) -> Digest:
    """Whatever is wrong with one file, the rest go on."""
    blank = Digest(path, stamp_of(path))
    try:
        columns = list(readers.read_all(path, options, watch))
        blank = replace(blank, names=tuple(channel.name for channel, _ in columns))
        tacho = parameters.tacho_channel and readers.channel_name(readers.scan(path, options), parameters.tacho_channel)
        usable = [
            read if isinstance(read, Recording) and not channel.auxiliary and channel.name != tacho else None
            for channel, read in columns
        ]
        pulses = next(
            (read for channel, read in columns if channel.name == tacho and isinstance(read, Recording)), None
        )
        errors = [read for _, read in columns if isinstance(read, InputError)]
        if not any(usable):
            raise errors[0] if errors else InputError("It holds no column of vibration.")
        return _digest(blank, usable, pulses, parameters, watch)
    except InputError as error:
        return replace(blank, problem=str(error))


def _digest(
    blank: Digest, recordings: list[Recording | None], pulses: Recording | None, parameters: Parameters, watch: Watch
) -> Digest:
    first = max(filter(None, recordings), key=lambda each: each.samples.size)
    rate_hz, stated = first.require_rate(), premises.with_stored_speed(replace(parameters, tacho_channel=None), first)
    stretches: list[Stretch | None] = []
    problem = InputError("It holds no column of vibration.")
    for recording in recordings:
        try:
            fits = (
                recording is not None
                and recording.sample_rate_hz == rate_hz
                and not readers.is_pulses(recording.samples)
            )
            stretches.append(Stretch.of(recording, stated) if recording and fits else None)
        except InputError as error:
            stretches.append(None)
            problem = error
    if (stretch := next(filter(None, stretches), None)) is None:
        raise problem

    machine, shaft_hz, basis = Machine.stated(stated), None, ""
    if pulses is not None:
        try:
            track = premises.tachometer_track(first, parameters, pulses, stretch, watch)
            shaft_hz, basis = track.mean_hz if track else None, "tachometer"
        except InputError:
            pass  # a machine that stands gives no pulses
    elif first.shaft_rpm and stated.shaft_rpm:
        shaft_hz, basis = first.shaft_rpm / 60, "file"
    machine = replace(machine, shaft_hz=shaft_hz or machine.shaft_hz)
    top_hz = min(_TOP_HARMONICS * machine.impact_range_hz[1], 0.4 * rate_hz)
    bands_hz = _bands_hz(rate_hz, Machine.stated(parameters))
    sensors, lows = list[Sensor | None](), []
    for recording, each in zip(recordings, stretches, strict=True):
        watch.check()
        if recording is None or each is None:
            sensors.append(None)
            continue
        spectrum = fft.rfft(each.x * soft_ends(each.x.size, 0.01), fft.next_fast_len(each.x.size, real=True))
        sensors.append(_sensor(recording, each, spectrum, bands_hz, top_hz, machine))
        lows.append((spectrum, rate_hz / 2 / (spectrum.size - 1)))
    if shaft_hz is None and machine.shaft_hz and (shaft_hz := _shaft_line_hz(lows, machine.shaft_hz)):
        basis = "signal"
    started = readers.start_time(blank.path)
    return replace(
        blank,
        time=started.isoformat() if started else "",
        rate_hz=rate_hz,
        seconds=stretch.duration_s,
        sensors=tuple(sensors),
        bands_hz=bands_hz,
        shaft_hz=shaft_hz,
        shaft_basis=basis,
    )


def _bands_hz(rate_hz: float, machine: Machine) -> tuple[tuple[float, float], ...]:
    """Bands that overlap by half, or by more where they must be wider to hold the harmonics."""
    low_hz, high_hz = min(500.0, rate_hz / 16), rate_hz / 2
    width_hz = min(high_hz - low_hz, max(2 * (high_hz - low_hz) / (BANDS + 1), 5 * machine.impact_range_hz[1]))
    return tuple((float(hz), float(hz + width_hz)) for hz in np.linspace(low_hz, high_hz - width_hz, BANDS))


def _sensor(
    recording: Recording,
    stretch: Stretch,
    spectrum: np.ndarray,
    bands_hz: tuple[tuple[float, float], ...],
    top_hz: float,
    machine: Machine,
) -> Sensor:
    bin_hz = stretch.rate_hz / 2 / (spectrum.size - 1)
    flat = _whitened(spectrum, max(4, int(machine.impact_range_hz[0] / 8 / bin_hz)))
    width = int((bands_hz[0][1] - bands_hz[0][0]) / bin_hz)
    size = fft.next_fast_len(max(width + int(top_hz / bin_hz), int(2.1 * top_hz / bin_hz)), real=True)
    power = power_of(fft.ifft(np.stack([flat[int(low / bin_hz) :][:width] for low, _ in bands_hz]), size))
    usual = np.sort(power[:, :: size // 200 + 1], axis=1)
    profiles = compressed(power / (usual[:, usual.shape[1] // 2, None] + np.float32(1e-30)))

    # The whole vibration, unweighted, gives the sizes. Its envelope is cut down to the same number of frames.
    ringing = spectrum[int(bands_hz[0][0] / bin_hz) :]
    whole = power_of(fft.ifft(ringing, fft.next_fast_len(max(size, ringing.size + int(top_hz / bin_hz)))))
    whole = fft.irfft(fft.rfft(whole)[: size // 2 + 1], size)
    mean_power = 2 * float(power_of(ringing).sum(dtype=np.float64)) / (2 * spectrum.size - 2) / stretch.x.size
    profiles = np.vstack([profiles, whole])[:, : int(size * bin_hz * stretch.duration_s)]
    profiles = stretch.blanked(profiles, np.arange(profiles.shape[1]) * stretch.rate_hz / size / bin_hz, 32)
    profiles /= profiles.mean(axis=1, keepdims=True) + np.float32(1e-30)

    pieces = int(np.ceil(stretch.duration_s * top_hz / _MOST_CELLS))
    length = profiles.shape[1] // pieces
    window = soft_ends(length, 0.04)
    folded = (profiles[:, : pieces * length].reshape(BANDS + 1, pieces, length) - 1) * (window * 2 / window.sum())
    padded = fft.next_fast_len(PADDING * length, real=True)
    step_hz = size * bin_hz / padded
    power = power_of(fft.rfft(folded, padded)[..., : max(KNOTS, int(top_hz / step_hz))]).mean(axis=1)
    # The median of a mean of several spectra lies closer to its mean than that of one does.
    floor = noise_floor(power) * np.float32(np.log(2) * pieces / special.gammaincinv(pieces, 0.5))
    codes = np.clip(np.rint(40 * np.log10(power / floor + np.float32(1e-9)) - 4 * _LOWEST_DB), 0, 255).astype(np.uint8)
    knots = floor[:, np.linspace(0, floor.shape[1] - 1, KNOTS).astype(int)].astype(np.float32)
    numbers = statistics(recording.samples)
    return Sensor(
        recording.channel,
        recording.unit,
        numbers.peak / (numbers.crest or 1),
        numbers.kurtosis,
        mean_power * stretch.scale**2,
        step_hz,
        codes.ravel(),
        knots.ravel(),
    )


def _whitened(spectrum: np.ndarray, block: int) -> np.ndarray:
    """With resonances flattened and tones cut back, at a resolution of `block` bins."""
    firsts = np.arange(0, spectrum.size, block)
    power = np.add.reduceat(power_of(spectrum), firsts) / block
    level = np.maximum(ndimage.median_filter(power, 31, mode="mirror"), power / 3)
    return spectrum * np.repeat((level + 1e-9 * level.max() + 1e-30) ** -0.5, block)[: spectrum.size].astype("f")


def _shaft_line_hz(spectra: list[tuple[np.ndarray, float]], stated_hz: float) -> float | None:
    """The speed near the stated one at which the first harmonics stand highest, if they stand clear."""
    orders, fine = np.arange(1, 7), 8
    speeds_hz = stated_hz * np.exp(np.arange(-0.165, 0.165, 0.0003))
    merit, tallest = np.zeros(speeds_hz.size), np.zeros((speeds_hz.size, orders.size))
    for spectrum, bin_hz in spectra:
        if stated_hz < limits.LEAST_PERIODS * bin_hz or 8 * stated_hz > spectrum.size * bin_hz:
            return None
        low = fft.irfft(spectrum[: int(8 * stated_hz / bin_hz)])
        power = power_of(fft.rfft(low * np.hanning(low.size), fine * low.size))
        heights = power / noise_floor(power, fine)
        at_orders = np.interp(speeds_hz[:, None] * orders / bin_hz * fine, np.arange(heights.size), heights)
        at_orders[near_mains(speeds_hz[:, None] * orders, bin_hz)] **= 0.5
        merit += np.log1p((at_orders / limits.CLEAR_LINE) ** 2) @ orders**-0.5
        tallest = np.maximum(tallest, at_orders)
    best = int(merit.argmax())
    clear = np.count_nonzero(tallest[best] > limits.CLEAR_LINE) >= 2 or tallest[best, 0] > 3 * limits.CLEAR_LINE
    return float(speeds_hz[best]) if clear else None
