"""Following a family of lines through a run-up, where they move too far for a fixed filter."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage

from vibgui.dsp.spectrogram import spectrogram, taper

_FRAMES, _WINDOWS = 46, 16
_STEP, _MOST_STEPS = 0.007, 6
_HARMONICS = (1, 2, 3, 4)
# The mean score of the best path is about 2 in noise, whatever its colour.
_CLEAR = 3.0
_LEAST_CHANGE = 1.05


def ridge_hz(samples: np.ndarray, rate_hz: float, top_hz: float) -> np.ndarray | None:
    """The frequency (samples,) of the clearest family of lines below `top_hz` that moves; None if none does."""
    window = fft.prev_fast_len(max(2, samples.size // _WINDOWS), real=True)
    low_hz, cell_hz = 5 * rate_hz / window, rate_hz / window
    if window < 64 or top_hz < 3 * low_hz:
        return None
    starts = np.linspace(0, samples.size - window, _FRAMES).astype(np.int64)
    power = spectrogram(samples - samples.mean(), starts, taper("hann", window), 2 * window) + np.float32(1e-30)
    # Over each row's median, whatever stays in place is gone: hum, resonances, the lines of a steady machine.
    power /= np.median(power[::2], axis=0)
    power /= np.median(power[:, :: max(1, window // 100)], axis=1, keepdims=True) / np.log(2)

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
    score = sum(
        lines[:, shift : shift + count] / np.sqrt(order) for order, shift in zip(_HARMONICS, shifts, strict=True)
    )
    path = _best_path(np.asarray(score))
    if np.asarray(score)[np.arange(_FRAMES), path].mean() < _CLEAR or np.ptp(path) * _STEP < np.log(_LEAST_CHANGE):
        return None

    # Mirrored through the end points, a ramp goes on as a ramp.
    longer = ndimage.gaussian_filter1d(np.pad(grid_hz[path], 8, "reflect", reflect_type="odd"), 1.5)
    middles = window / 2 + (np.arange(longer.size) - 8) * (samples.size - window) / (_FRAMES - 1)
    return np.maximum(np.interp(np.arange(samples.size), middles, longer), low_hz / 2)


def _best_path(score: np.ndarray) -> np.ndarray:
    """Viterbi's path (frames,) through `score` (frames, places), which pays for each jump."""
    jumps = np.arange(-_MOST_STEPS, _MOST_STEPS + 1)
    cost, places = (0.02 * jumps**2).astype(np.float32), np.arange(score.shape[1])
    total = np.full(places.size + 2 * _MOST_STEPS, -np.inf, np.float32)
    total[_MOST_STEPS:-_MOST_STEPS] = score[0]
    around, came_from = sliding_window_view(total, jumps.size), []
    for row in score[1:]:
        options = around - cost
        best = options.argmax(axis=1)
        came_from.append(places + jumps[best])
        total[_MOST_STEPS:-_MOST_STEPS] = options[places, best] + row
    path = [int(total.argmax()) - _MOST_STEPS]
    for origins in reversed(came_from):
        path.append(int(origins[path[-1]]))
    return np.array(path[::-1])
