"""The steps of `auto`: condition, follow the speed, survey, factorize, trace."""

from dataclasses import replace

import numpy as np

from vibgui.analysis.auto import choices
from vibgui.analysis.auto.survey import survey
from vibgui.analysis.auto.tensor import cyclic_tensor, start_from
from vibgui.analysis.auto.wander import blurs, track_from_signal
from vibgui.analysis.decomposition import (
    Decomposition,
    class_envelopes,
    fit_tensor,
    require_tensor_memory,
)
from vibgui.analysis.diagnosis.machine import Machine
from vibgui.analysis.result import Axes
from vibgui.analysis.stretch import Stretch
from vibgui.dsp.bands import band_edges, band_envelopes
from vibgui.dsp.filtering import whitened, without_tones
from vibgui.dsp.spectrogram import frame_starts, taper
from vibgui.dsp.speed import Track
from vibgui.factorization import random_start
from vibgui.parameters import Parameters
from vibgui.watch import Watch

_LEAST_RANK, _MOST_RANK = 2, 6
# The tensor's noise is exponential, for which IS is the likelihood.
_DIVERGENCE = "is"
# The model's constant part. The floor is 1; a little more keeps chance peaks from pulling a class's band their way.
_BACKGROUND = 1.25


def decompose(stretch: Stretch, parameters: Parameters, track: Track | None, watch: Watch) -> Decomposition:
    machine = Machine.stated(parameters)
    if track is not None:
        machine = replace(machine, shaft_hz=track.mean_hz, confirmed=True)
    framing = choices.framing(stretch, parameters, machine)
    fold_s, folds = choices.folding(stretch, parameters, machine)
    framing.check(int(fold_s * stretch.rate_hz), "A fold")
    edges = band_edges(framing.dft // 2 + 1, round(framing.dft / framing.window))
    starts = frame_starts(min(stretch.x.size, round(folds * fold_s * stretch.rate_hz)), framing.window, framing.hop)
    require_tensor_memory(2 * starts.size * edges.size + stretch.x.size)
    rate_hz = stretch.rate_hz / framing.hop

    watch.report("Whitening")
    flat = whitened(stretch.x, choices.whitening_segment(stretch, machine), watch)

    def envelopes_at(frames: np.ndarray, x: np.ndarray = flat) -> np.ndarray:
        shape = taper(framing.taper, framing.window)
        return band_envelopes(x, frames, shape, framing.dft, edges, parameters.scale == "magnitude", watch)

    watch.report("Computing the spectrogram")
    guide = track or track_from_signal(stretch, machine)
    envelopes = None if track else envelopes_at(starts)
    notes = []
    if guide is not None:
        watch.report("Following the speed")
        moved = guide.even_in_angle(starts, stretch.rate_hz)
        followed = envelopes_at(moved)
        # A line's phase also moves when a neighbour beats with it, so the signal's own track can be wrong.
        if envelopes is None or not blurs(followed, envelopes, rate_hz):
            envelopes, starts = followed, moved
            shaft_hz = guide.mean_hz if machine.shaft_hz else None
            machine = replace(machine, shaft_hz=shaft_hz, confirmed=shaft_hz is not None, wander=guide.wander)
            source = "tachometer" if track else "signal"
            notes.append(f"The speed varied by ±{100 * guide.wander:.2f} % and was followed from the {source}.")
        del followed
    assert envelopes is not None

    leads, machine = survey(envelopes, rate_hz, machine, stretch.shaft_spectra, watch)
    rank = parameters.rank or int(np.clip(len(leads), _LEAST_RANK, _MOST_RANK))
    used = replace(
        parameters,
        **vars(framing),
        fold_s=None if parameters.fold_periods else fold_s,
        folds=folds,
        rank=rank,
        divergence=_DIVERGENCE if parameters.divergence is None else parameters.divergence,
    )

    watch.report("Building the tensor")
    tensor, cyclic_hz, noise = cyclic_tensor(envelopes, rate_hz, starts.size // folds, folds, watch)
    edges_hz = (edges - 0.5) * stretch.rate_hz / framing.dft
    fold_start_s = stretch.start_s + starts[:: starts.size // folds][:folds] / stretch.rate_hz
    axes = Axes((edges_hz[1:] + edges_hz[:-1]) / 2, cyclic_hz, True, fold_start_s, fold_s)
    start = start_from(leads, tensor, cyclic_hz, rank) if used.seed is None else random_start(tensor, rank, used.seed)
    fit = fit_tensor(tensor, start, used, axes, watch, background=_BACKGROUND)

    # Each band at unit noise, times W. The root of W would be best if W were exact, but it magnifies W's own noise.
    weights = fit.factors.w / np.sqrt(noise[:, None])
    return Decomposition(
        used,
        axes,
        fit,
        class_envelopes(
            fit.factors.w,
            weights,
            edges_hz,
            envelopes,
            rate_hz,
            lambda: envelopes_at(starts, without_tones(flat, stretch.rate_hz, watch)),
        ),
        stretch.start_s + (starts + framing.window / 2) / stretch.rate_hz,
        machine,
        tuple(notes),
    )
