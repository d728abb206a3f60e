"""A recording as a WAV file."""

import io
from pathlib import Path

import numpy as np

from vibgui.files import atomic_write
from vibgui.recording import Recording


def write_wav(path: Path, recording: Recording) -> None:
    """32-bit floats in the recording's own unit, so nothing is scaled or clipped. WAV holds a whole-numbered rate."""
    import soundfile

    # In memory first: an error raised inside libsndfile's write callback would be lost.
    buffer = io.BytesIO()
    rate = max(1, round(recording.require_rate()))
    soundfile.write(buffer, recording.samples.astype(np.float32), rate, "FLOAT", format="WAV")
    with atomic_write(path) as handle:
        handle.write(buffer.getbuffer())
