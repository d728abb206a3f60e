"""A spectrogram as a few dozen band envelopes, conditioned so that their spectra can be trusted."""

import numpy as np

from vibgui.dsp.spectrogram import power_frames
from vibgui.watch import UNWATCHED, Watch

# Resonances are rarely narrower than this share of their frequency, so higher rows are pooled.
_RELATIVE_WIDTH = 0.08
# Power is compressed from this many times its usual level, which noise seldom passes.
_KNEE = 3.0


def band_edges(rows: int, padding: int = 1) -> np.ndarray:
    """The first row of each band, and the row after the last. `padding` rows make one resolution cell."""
    # The rows at 0 Hz and half the rate are real, not complex, and hold drift and aliases.
    edges = [min(padding, rows - 2)]
    while edges[-1] < rows - 1:
        edges.append(min(rows - 1, edges[-1] + max(padding, int(_RELATIVE_WIDTH * edges[-1]))))
    return np.array(edges)


def compressed(power: np.ndarray) -> np.ndarray:
    """Power in units of its usual level, on a scale that is linear for noise and logarithmic for knocks."""
    return np.log1p(power / np.float32(_KNEE))


def expanded(profile: np.ndarray) -> np.ndarray:
    """Roughly the power again, from a compressed profile on any scale."""
    return np.expm1(np.minimum(profile * (np.log1p(1 / _KNEE) / usual_level(profile)), 15))


def band_envelopes(
    x: np.ndarray,
    starts: np.ndarray,
    window: np.ndarray,
    dft: int,
    edges: np.ndarray,
    magnitude: bool = False,
    watch: Watch = UNWATCHED,
) -> np.ndarray:
    """The compressed power (bands, frames) of each band of `x`, in the frames that begin at `starts`."""
    pooling = np.zeros((edges.size - 1, dft // 2 + 1), np.float32)
    for band in range(edges.size - 1):
        pooling[band, edges[band] : edges[band + 1]] = 1
    envelopes = np.empty((edges.size - 1, starts.size), np.float32)
    for part, power in power_frames(x, starts, window, dft, watch):
        envelopes[:, part] = pooling @ (np.sqrt(power) if magnitude else power).T
    for envelope in envelopes:
        watch.check()
        envelope[:] = compressed(envelope / usual_level(envelope))
    return envelopes


def usual_level(power: np.ndarray) -> np.ndarray:
    """The median of `power` (frames, ...) over its frames, or a little above 0 where most frames are silent."""
    sample = power[:: max(1, len(power) // 4000) | 1]
    return np.maximum(np.median(sample, axis=0), 1e-3 * sample.mean(axis=0) + 1e-30)
