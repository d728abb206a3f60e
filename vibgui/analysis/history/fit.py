"""The tensor of record × repetition frequency × (sensor, band), and its factorization."""

from dataclasses import dataclass, replace

import numpy as np

from vibgui.analysis.history.model import BANDS
from vibgui.analysis.history.spectra import RunSpectra
from vibgui.analysis.methods.decomposition import fit_tensor
from vibgui.analysis.result import Axes
from vibgui.dsp.cyclic import PADDING
from vibgui.factorization import Factors, Fit, random_start
from vibgui.parameters import Parameters
from vibgui.watch import Watch

# Neighbouring records of a long run share a fold, so that the fit costs the same however long the run is.
_MOST_FOLDS = 96
_MOST_RANK = 10
_BACKGROUND = 1.1
# Every class's lines are found within twenty iterations; what follows only polishes the last digits of the cost.
_TOLERANCE = 1e-4
# A class starts from a spectrum whose tallest cells stand this many standard deviations of the noise high.
_START_SIGMAS = 6.0


@dataclass(frozen=True, eq=False)
class Factorized:
    fit: Fit  # W (channels × BANDS, rank), H (cells, rank), V (folds, rank)
    folds: list[np.ndarray]  # the records in each
    means: np.ndarray  # (folds, channels × BANDS, bins) the heights that the tensor was made of


def factorize_run(spectra: RunSpectra, parameters: Parameters, watch: Watch) -> Factorized:
    folds = np.array_split(spectra.records, min(len(spectra.records), parameters.folds or _MOST_FOLDS))
    means = np.zeros((len(folds), len(spectra.run.channels) * BANDS, spectra.bins), np.float32)
    for number, (mean, records) in enumerate(zip(means, folds, strict=True)):
        watch.report("Building the tensor", number / len(folds))
        for record in records:
            mean += spectra.heights(record)[:, :BANDS].reshape(len(mean), -1)
        mean /= len(records)
    cells = spectra.bins // PADDING
    tensor = np.mean([means[..., shift : PADDING * cells : PADDING] for shift in range(PADDING)], axis=0)
    tensor = np.ascontiguousarray(np.moveaxis(tensor, 1, 2))
    tensor[:, :2] = 1  # a drifting level, which does not repeat

    start = _start(tensor, parameters.rank, watch)
    if parameters.seed is not None:
        start = random_start(tensor, start.w.shape[1], parameters.seed)
    step_hz = PADDING * spectra.step_hz
    firsts = np.array([fold[0] for fold in folds], float)
    axes = Axes(
        np.arange(tensor.shape[2], dtype=float), (np.arange(cells) + 0.25) * step_hz, True, firsts, len(folds[0])
    )
    tolerance = _TOLERANCE if parameters.tolerance == Parameters().tolerance else parameters.tolerance
    used = replace(parameters, divergence=parameters.divergence or "is", tolerance=tolerance)
    return Factorized(fit_tensor(tensor, start, used, axes, watch, _BACKGROUND), folds, means)


def _start(tensor: np.ndarray, asked_rank: int | None, watch: Watch) -> Factors:
    """Takes the spectrum that stands highest over what the classes so far explain, until noise is all that is left."""
    folds, cells, bands = tensor.shape
    # On a root scale, and pooled over a few folds, so that a faint new source counts beside a loud old one.
    pooled = np.stack([group.mean(axis=0) for group in np.array_split(tensor, max(1, folds // 3))])
    left = np.ascontiguousarray(np.moveaxis(np.sqrt(pooled), 1, 2)).reshape(-1, cells)
    left -= np.median(left[:, ::4])
    noise = 1.5 * float(np.median(np.abs(left[:, ::4]))) + 1e-6
    columns: list[tuple[np.ndarray, ...]] = []
    while len(columns) < (asked_rank or _MOST_RANK):
        watch.check()
        tall = np.maximum(left - 3 * noise, 0)
        row = int(np.einsum("ij,ij->i", tall, tall).argmax())
        if columns and not asked_rank and np.linalg.norm(tall[row]) < (_START_SIGMAS - 3) * noise * 1.5:
            break
        profile = tall[row] + 1e-3 * noise
        profile /= np.linalg.norm(profile)
        weights = np.maximum(left @ profile, 0)
        # Once more, from all spectra that are like it.
        profile = np.maximum(weights**2 @ left / (weights**2).sum(), 0) * (profile > profile.min()) + 1e-3 * noise
        profile /= np.linalg.norm(profile)
        weights = np.maximum(left @ profile, 0)
        left -= np.outer(weights, profile)
        left[row] = 0
        by_fold = (weights**2 + 1e-6).reshape(-1, bands)
        w = by_fold.T @ by_fold.max(axis=1)
        w /= w.max()
        v = np.interp(np.linspace(0, 1, folds), np.linspace(0, 1, len(by_fold)), by_fold @ w / (w @ w))
        columns.append((w + 0.01, profile**2 + 1e-4 * profile.max() ** 2, v + 0.01))
    return Factors(*(np.stack(each, axis=1) for each in zip(*columns, strict=True)))
