"""What is shown of a separated class: its W, H and V, its time profile and envelope spectrum, and its impacts."""

import numpy as np
from scipy import ndimage

from vibgui.analysis.diagnosis.finding import Spectrum
from vibgui.analysis.methods.decomposition import Decomposition, occupied_bands
from vibgui.analysis.methods.rating import profile_sbi
from vibgui.analysis.preparation.segment import Segment
from vibgui.analysis.results.result import ImpactTrain, SignalClass
from vibgui.analysis.separation.fitting import Grid
from vibgui.analysis.separation.model import SeparationFit
from vibgui.analysis.separation.parts import stft_of
from vibgui.dsp.cyclic import over_floor, power_of, transform
from vibgui.dsp.envelope import instant_power
from vibgui.dsp.indicators import skewness
from vibgui.dsp.spectrogram import spectrogram, taper
from vibgui.support.progress import Progress

# W is the mean spectrum of so many frames, which are picked by their power.
_SPECTRA = 2000


def described(
    waveform: np.ndarray, scale: float, decomposition: Decomposition, fault_hz: float | None, progress: Progress
) -> SignalClass:
    """On the axes of the diagnosis's own factorization. `scale` takes the `waveform` (n,) to the recording's unit."""
    frames, framing = decomposition.frames, decomposition.frames.framing
    power = instant_power(waveform, progress)
    for _ in range(2):  # about as the frames' own window smooths it
        ndimage.uniform_filter1d(power, max(1, framing.window // 3) | 1, output=power)
    power = np.maximum(power[frames.starts + framing.window // 2], 0)
    power = frames.segment.blanked(power, frames.starts, framing.window) + np.float32(1e-20)
    profile = power / power.mean()

    folds = profile[: profile.size // frames.folds * frames.folds].reshape(frames.folds, -1)
    h = power_of(transform(folds, frames.rate_hz, padding=1)[0]).mean(axis=0) + np.float32(1e-20)
    assert decomposition.cyclic_map is not None
    w = _band_powers(waveform, profile, decomposition, decomposition.cyclic_map.edges_hz, progress)
    low_hz, high_hz = occupied_bands(w[:, None], decomposition.cyclic_map.edges_hz)[0]
    return SignalClass(
        w=w,
        h=h / h.max(),
        v=folds.mean(axis=1, dtype=np.float64) * float(power.mean()) * scale**2,
        peak_hz=float(decomposition.axes.frequency_hz[w.argmax()]),
        band_hz=(0.0 if w.argmax() == 0 else low_hz, high_hz),  # the lowest band of W reaches down to 0
        skewness=skewness(profile),
        sbi=profile_sbi(profile, decomposition, fault_hz),
        time_profile=decomposition.evenly_timed(profile),
        spectrum=Spectrum.of(over_floor(*transform(profile[None], frames.rate_hz))),
    )


def _band_powers(
    waveform: np.ndarray, profile: np.ndarray, decomposition: Decomposition, edges_hz: np.ndarray, progress: Progress
) -> np.ndarray:
    """The power density (bands,) between `edges_hz`, with a peak of 1."""
    frames, framing = decomposition.frames, decomposition.frames.framing
    mass = np.cumsum(profile, dtype=np.float64)
    picked = np.searchsorted(mass, (np.arange(_SPECTRA) + 0.5) / _SPECTRA * mass[-1])
    spectra = spectrogram(waveform, frames.starts[picked], taper(framing.taper, framing.window), framing.dft, progress)
    spectrum = (spectra / (spectra.sum(axis=1, keepdims=True) + 1e-30)).mean(axis=0)
    edges = np.rint(edges_hz * framing.dft / frames.segment.rate_hz + 0.5).astype(int)
    edges[0] = 0  # the shaft's tones lie under the lowest band that is searched
    w = np.add.reduceat(spectrum[: edges[-1]], edges[:-1]) / np.diff(edges) + 1e-20
    return (w / w.max()).astype(np.float32)


def impact_train(
    fit: SeparationFit, source_index: int, rate_hz: float, segment: Segment, sensor: int, waveform: np.ndarray
) -> ImpactTrain | None:
    """One source as `sensor` hears it, whose `segment` and part `waveform` (n,) these are; None if it hears none."""
    separation = fit.separation
    pulses = next((each for each in fit.models[sensor].sources if each.source_index == source_index), None)
    if pulses is None:
        return None
    grid = Grid(stft_of(separation.window), separation.block_frames, waveform.size)
    power = (pulses.h.T @ pulses.w)[:-1] * fit.levels[sensor]
    w, shape = power.sum(axis=0) + 1e-30, power.sum(axis=1) + 1e-30
    lags = (np.arange(shape.size) + 0.5) * grid.lag_step
    peak = lags[shape.argmax()]

    # Matching the waveform has placed each impact more closely than the spectrogram could.
    ringing = next(each for each in separation.sensors[sensor].ringings if each.source_index == source_index)
    positions = ringing.starts + np.median(pulses.starts - ringing.starts) + peak
    bounds = np.clip(pulses.starts, 0, waveform.size - 1).astype(int)
    sizes = np.maximum.reduceat(np.abs(waveform), bounds).astype(np.float64) * segment.scale
    in_hole = np.searchsorted(segment.holes.ravel(), positions) % 2 == 1
    kept = (positions >= 0) & (positions < waveform.size) & ~in_hole
    return ImpactTrain(
        rate_hz=rate_hz,
        frequency_hz=np.linspace(0, segment.rate_hz / 2, w.size),
        w=w / w.max(),
        lag_s=(lags - peak) / segment.rate_hz,
        shape=shape / shape.max(),
        times_s=segment.time_s(positions[kept]),
        sizes=sizes[kept],
    )
