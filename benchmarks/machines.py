"""Simulated machines for the benchmarks."""

from dataclasses import replace

import numpy as np

import vibgui

BEARING = vibgui.find_bearing("SKF 6205-2RS")
RPM = 1500.0
PARAMETERS = vibgui.Parameters(shaft_rpm=RPM, bearing=BEARING)


def damaged(duration_s: float, rate_hz: float, seed: int = 0) -> vibgui.Recording:
    """An outer-race fault at about -15 dB, with slip and a knock a second."""
    simulation = vibgui.Simulation(
        duration_s=duration_s,
        sample_rate_hz=rate_hz,
        fault_hz=BEARING.bpfo * RPM / 60,
        slip_percent=1,
        noise_sigma=2.5,
        knocks=int(duration_s),
        knock_carrier_hz=0.4 * rate_hz,
        seed=seed,
    )
    return vibgui.Recording(vibgui.simulate(simulation).samples.astype(np.float32), rate_hz)


def sound_sensors(count: int) -> vibgui.Recording:
    """Ten seconds at 12 kHz, on which nothing is found, so that each sensor is also tried alone."""
    noise = np.random.default_rng(0).standard_normal((count, 120_000), np.float32)
    first, *others = (vibgui.Recording(x, 12_000.0, f"ch{number}") for number, x in enumerate(noise, 1))
    return replace(first, companions=tuple(others))
