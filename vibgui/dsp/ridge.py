"""Following a family of lines through a run-up, where they move too far for a fixed filter."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage

from vibgui.dsp.spectrogram import spectrogram, taper

_FRAMES, _WINDOWS = 46, 16
_STEP, _MOST_STEPS = 0.007, 6
_HARMONICS = (1, 2, 3, 4)
# In noise of any colour the best path scores up to about this much over the mean.
_CLEAR = 1.25
_LEAST_CHANGE = 1.05


def ridge_hz(samples: np.ndarray, rate_hz: float, top_hz: float) -> tuple[float, np.ndarray] | None:
    """The score and the frequency (samples,) of the clearest family of moving lines below `top_hz`, if there is one."""
    # In a short record the windows are fewer, so that they still resolve lines at a tenth of the top.
    windows = int(np.clip(samples.size / rate_hz * top_hz / 50, _WINDOWS / 3, _WINDOWS))
    window = fft.prev_fast_len(max(2, samples.size // windows), real=True)
    low_hz, cell_hz = 5 * rate_hz / window, rate_hz / window
    if window < 64 or top_hz < 3 * low_hz:
        return None
    starts = np.linspace(0, samples.size - window, _FRAMES).astype(np.int64)
    power = spectrogram(samples - samples.mean(), starts, taper("hann", window), 2 * window) + np.float32(1e-30)
    # Over each row's lower quartile, whatever stays in place is gone: hum, resonances, the lines of a steady machine.
    power = power[:, : int(2 * top_hz * _HARMONICS[-1] / cell_hz / 0.9) + 2]
    power /= np.sort(power.T, axis=1)[:, _FRAMES // 4]
    power /= np.median(power[:, :: max(1, power.shape[1] // 100)], axis=1)[:, None] / np.float32(np.log(2))

    shifts = np.rint(np.log(_HARMONICS) / _STEP).astype(int)
    count = int(np.log(top_hz / low_hz) / _STEP)
    grid_hz = low_hz * np.exp(_STEP * np.arange(count + shifts[-1]))
    firsts = np.rint(grid_hz / cell_hz * 2).astype(int)
    firsts = firsts[firsts < 0.9 * power.shape[1]]
    heights = np.zeros((_FRAMES, grid_hz.size), np.float32)
    heights[:, : firsts.size - 1] = np.maximum.reduceat(power, firsts, axis=1)[:, :-1]
    # The highest of several cells is higher in noise too.
    heights[:, : firsts.size - 1] /= 1 + np.log(np.maximum(np.diff(firsts) / 4, 1))
    lines = np.log1p(heights / 2)
    score = np.sum(
        [lines[:, shift : shift + count] / order**0.5 for order, shift in zip(_HARMONICS, shifts, strict=True)], axis=0
    )
    score -= score.mean()
    if score.max(axis=1).mean() < _CLEAR:
        return None
    path = _best_path(score)
    mean = float(score[np.arange(_FRAMES), path].mean())
    if mean < _CLEAR or np.ptp(path) * _STEP < np.log(_LEAST_CHANGE):
        return None

    # Mirrored through the end points, a ramp goes on as a ramp.
    longer = ndimage.gaussian_filter1d(np.pad(grid_hz[path], 8, "reflect", reflect_type="odd"), 1.5)
    middles = window / 2 + (np.arange(longer.size) - 8) * (samples.size - window) / (_FRAMES - 1)
    return mean, np.maximum(np.interp(np.arange(samples.size), middles, longer), low_hz / 2)


def _best_path(score: np.ndarray) -> np.ndarray:
    """Viterbi's path (frames,) through `score` (frames, places), which pays for each jump."""
    jumps = np.arange(-_MOST_STEPS, _MOST_STEPS + 1)
    cost = (0.02 * jumps**2).astype(np.float32)
    totals = np.full((len(score), score.shape[1] + 2 * _MOST_STEPS), -np.inf, np.float32)
    inside, around = totals[:, _MOST_STEPS:-_MOST_STEPS], sliding_window_view(totals, score.shape[1], axis=1)
    inside[0] = score[0]
    for frame in range(1, len(score)):
        inside[frame] = (around[frame - 1] - cost[:, None]).max(axis=0) + score[frame]
    path = [int(inside[-1].argmax())]
    for frame in range(len(score) - 2, -1, -1):
        path.append(path[-1] + int(jumps[(around[frame, :, path[-1]] - cost).argmax()]))
    return np.array(path[::-1])
