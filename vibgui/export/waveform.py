"""A recording as a WAV file."""

import io
from pathlib import Path

import numpy as np
from scipy import fft

from vibgui.files import atomic_write
from vibgui.recording import Recording

_AUDIO_HZ = 48_000


def write_wav(path: Path, recording: Recording) -> None:
    """32-bit floats in the recording's own unit, so nothing is scaled or clipped. WAV holds a whole-numbered rate."""
    _write(path, recording.samples.astype(np.float32), recording.require_rate(), "FLOAT")


def write_audible(path: Path, recording: Recording) -> None:
    """The first minute at half of full scale, at a rate and in a form that every player takes."""
    rate_hz = recording.require_rate()
    x = recording.samples[: round(60 * rate_hz)].astype(np.float64)
    x = fft.irfft(fft.rfft(x - x.mean()), max(2, round(x.size * _AUDIO_HZ / rate_hz)))
    _write(path, 0.5 * x / (np.abs(x).max() or 1), _AUDIO_HZ, "PCM_16", make_folder=True)


def _write(path: Path, samples: np.ndarray, rate_hz: float, subtype: str, make_folder: bool = False) -> None:
    import soundfile

    # In memory first: an error raised inside libsndfile's write callback would be lost.
    buffer = io.BytesIO()
    soundfile.write(buffer, samples, max(1, round(rate_hz)), subtype, format="WAV")
    with atomic_write(path, make_folder=make_folder) as handle:
        handle.write(buffer.getbuffer())
