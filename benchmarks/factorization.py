"""The factorization beside nn-fac and tensorly, on a 257 × 1782 × 40 tensor at rank 2.

Needs `pip install -e ".[bench]"`.
"""

import time
import tracemalloc
from collections.abc import Callable
from itertools import product

import numpy as np
from nn_fac.ntf import ntf as nn_fac_ntf
from tensorly.decomposition import non_negative_parafac

from vibgui import Simulation, simulate
from vibgui.dsp.spectrogram import fold_frame_starts, spectrogram, standardised, taper
from vibgui.factorization import BETAS, Factors, data_start, factorize, random_start, usable_cores

RANK, RIVAL_ITERATIONS = 2, 12


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def rig_tensor() -> np.ndarray:
    recording = simulate(Simulation(duration_s=40, sample_rate_hz=50_000, noise_sigma=2))
    starts = fold_frame_starts(50_000, 40, 128, 28)
    tensor = spectrogram(standardised(recording.samples)[0], starts, taper("hamming", 128), 512)
    return np.maximum(tensor / tensor.mean(), np.float32(1e-10))


def our_run(tensor: np.ndarray, start: Callable[[], Factors], beta: float, iterations: int) -> tuple[np.ndarray, ...]:
    """The time since the call, and the cost, after each iteration."""
    times: list[float] = []
    began = time.perf_counter()

    def note(*_: object) -> None:
        times.append(time.perf_counter() - began)

    fit = factorize(tensor, start(), beta, iterations=iterations, tolerance=0, overwrite=True, on_iteration=note)
    return np.array(times), fit.costs


def rival_run(
    tensor: np.ndarray, start: Factors, beta: float, iterations: int, dtype: type
) -> tuple[float, list[np.ndarray]]:
    """Its time, and its W, H and V. It gets the tensor laid out as it likes it."""
    data, factors = np.ascontiguousarray(tensor.T, dtype), [factor.astype(dtype) for factor in start]
    began = time.perf_counter()
    if beta == 2:
        fit = non_negative_parafac(data, RANK, n_iter_max=iterations, init="random", random_state=0, tol=1e-30)
        factors = [fit.factors[0] * fit.weights, *fit.factors[1:]]
    else:
        factors = nn_fac_ntf(
            data,
            RANK,
            init="custom",
            factors_0=factors,
            n_iter_max=iterations,
            tol=0,
            update_rule="mu",
            beta=beta,
            sparsity_coefficients=[None] * 3,
            fixed_modes=[False] * 3,
            normalize=[False] * 3,
        )
    return time.perf_counter() - began, factors


def divergence(tensor: np.ndarray, factors: list[np.ndarray], beta: float) -> float:
    w, h, v = (factor.astype(np.float64) for factor in factors)
    total = 0.0
    for y, weights in zip(tensor, v, strict=True):
        q = (h * weights) @ w.T
        if beta == 2:
            total += float(np.sum((y - q) ** 2 / 2))
        else:
            total += float(np.sum(y * np.log(y / q) - y + q if beta == 1 else y / q - np.log(y / q) - 1))
    return total / tensor.size


def main() -> None:
    tensor = rig_tensor()
    start, flat = random_start(tensor, RANK, 0), tensor.ravel()
    read_s = min(seconds(lambda: np.vdot(flat, flat)) for _ in range(20))
    print(
        f"tensor {tensor.T.shape}, {tensor.nbytes / 1e6:.0f} MB, {usable_cores()} cores; one read {1e3 * read_s:.1f} ms"
    )
    print(
        "     rival      ms/iteration: ours  rival  ratio  reads | s to the rival's cost: ours  rival  ratio | memory"
    )
    # nn-fac works in float64 unless it is handed float32 factors to start from.
    for name, dtype in [("eu", np.float32), *product(("kl", "is"), (np.float64, np.float32))]:
        beta = BETAS[name]
        # Set-up is paid once, so an iteration is the difference between a long and a short run.
        short_s = min(rival_run(tensor, start, beta, 2, dtype)[0] for _ in range(2))  # the first call warms up
        long_s, factors = rival_run(tensor, start, beta, RIVAL_ITERATIONS, dtype)
        rival_s = (long_s - short_s) / (RIVAL_ITERATIONS - 2)
        ours_s = float(np.median(np.diff(our_run(tensor, lambda: start, beta, 40)[0])))
        times, costs = our_run(tensor, lambda: data_start(tensor, RANK), beta, 40)
        reached = times[costs <= divergence(tensor, factors, beta)]
        equal_s = reached[0] if reached.size else np.nan

        tracemalloc.start()
        our_run(tensor, lambda: data_start(tensor, RANK), beta, 3)
        peak = 1 + tracemalloc.get_traced_memory()[1] / tensor.nbytes
        tracemalloc.stop()
        print(
            f"{name.upper():5}{'tensorly' if beta == 2 else 'nn-fac':9}{dtype.__name__:13}"
            f"{1e3 * ours_s:7.1f}{1e3 * rival_s:7.0f}"
            f"{rival_s / ours_s:6.1f}×{ours_s / read_s:7.1f} |{equal_s:29.2f}{long_s:7.1f}{long_s / equal_s:6.0f}× |"
            f"{peak:6.2f}×"
        )


if __name__ == "__main__":
    main()
