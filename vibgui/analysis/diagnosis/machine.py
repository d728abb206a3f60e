"""What is known about the machine, and the shaft speed that its signal shows."""

from dataclasses import dataclass, replace

import numpy as np

from vibgui.bearing import Bearing
from vibgui.dsp.cyclic import Spectra
from vibgui.parameters import Parameters

# Slip and load move real lines up to this far from the kinematic order.
ORDER_TOLERANCE = 0.02
# A nameplate speed is off by the motor's slip.
SPEED_TOLERANCE = 0.03
MAINS_HZ = (50.0, 60.0)
MAINS_TOLERANCE = 0.002
SHAFT_ORDERS = 12


@dataclass(frozen=True)
class Machine:
    """`confirmed` says that the signal or a tachometer bears `shaft_hz` out; `wander` is the share it was moved by."""

    shaft_hz: float | None = None
    bearing: Bearing | None = None
    fault_hz: float | None = None
    confirmed: bool = False
    wander: float = 0.0

    @classmethod
    def stated(cls, parameters: Parameters) -> "Machine":
        rpm = parameters.shaft_rpm
        return cls(None if rpm is None else rpm / 60, parameters.bearing, parameters.fault_hz)

    @property
    def targets(self) -> dict[str, float]:
        """The nominal frequency of everything to look for, by the name that a finding would get."""
        targets = {}
        if self.shaft_hz and self.bearing:
            targets = {fault: order * self.shaft_hz for fault, order in self.bearing.fault_orders.items()}
        if self.fault_hz and all(abs(self.fault_hz / hz - 1) > ORDER_TOLERANCE for hz in targets.values()):
            targets["cyclic"] = self.fault_hz
        return targets

    @property
    def impact_range_hz(self) -> tuple[float, float] | None:
        """The slowest and the fastest of the targets; the cage is left out, as it says nothing about the window."""
        rates = [hz for fault, hz in self.targets.items() if fault != "cage"]
        return (min(rates), max(rates)) if rates else None

    def blur_hz(self, frequency_hz: float, resolution_hz: float) -> float:
        """How close to a shaft harmonic a comb may lie before the two cannot be told apart."""
        return max(resolution_hz / 3, (0.001 if self.confirmed else 0.005) * frequency_hz)

    def clear_shaft_orders(self) -> np.ndarray:
        """The low shaft harmonics that no fault's harmonic can be mistaken for."""
        orders = np.arange(1, SHAFT_ORDERS + 1)
        for fault, hz in self.targets.items():
            order = hz / (self.shaft_hz or 1)
            whole = round(order)
            if fault != "cage" and whole > 1 and abs(order / whole - 1) < SPEED_TOLERANCE + ORDER_TOLERANCE:
                orders = orders[orders % whole > 0]
        return orders

    def refined(self, raw: Spectra | None, envelopes: Spectra) -> "Machine":
        """With the speed at which the most shaft harmonics show, in the signal's and its envelopes' spectra."""
        if self.shaft_hz is None or raw is None or self.confirmed:
            return self
        pitch_hz = max(raw.step_hz / SHAFT_ORDERS, 5e-5 * self.shaft_hz)
        steps = int(SPEED_TOLERANCE * self.shaft_hz / pitch_hz)
        grid = self.shaft_hz + pitch_hz * np.arange(-steps, steps + 1)
        clear = self.clear_shaft_orders()
        merit, lines = _shaft_merit(grid, clear, raw, envelopes)
        best = int(merit.argmax())
        # Two harmonics, or a first one that leaves no doubt.
        if np.sum(lines[best] >= 15) < 2 and lines[best, 0] < 40:
            return self
        # Within one bin of that, the other harmonics can do no harm and sharpen the estimate.
        near = grid[best] + np.linspace(-0.5, 0.5, 25) * max(raw.step_hz, 2 * pitch_hz)
        merit, _ = _shaft_merit(near, np.arange(1, SHAFT_ORDERS + 1), raw, envelopes)
        return replace(self, shaft_hz=float(near[merit.argmax()]), confirmed=True)


def near_mains(frequency_hz: np.ndarray, slack_hz: float = 0.0) -> np.ndarray:
    """Where a frequency could be a harmonic of either mains frequency."""
    offsets = [np.abs(frequency_hz - hz * np.maximum(1, np.rint(frequency_hz / hz))) for hz in MAINS_HZ]
    return np.min(offsets, axis=0) <= MAINS_TOLERANCE * frequency_hz + slack_hz


def _shaft_merit(
    grid: np.ndarray, orders: np.ndarray, raw: Spectra, envelopes: Spectra
) -> tuple[np.ndarray, np.ndarray]:
    """A merit (speeds,), and the height (speeds, orders) of each harmonic where it shows best."""
    frequency_hz = grid[:, None] * orders
    # Low orders are the least likely to be another source's lines; the mains is one such source.
    weight = np.where(near_mains(frequency_hz), 0.5, 1) / np.sqrt(orders)
    merit, lines = np.zeros(grid.size), np.zeros(frequency_hz.shape)
    for spectra in (raw, envelopes):
        share, below = np.modf(frequency_hz / spectra.step_hz)
        inside = below < spectra.height.shape[1] - 1
        bins = np.where(inside, below, 0).astype(int)
        lower, upper = (inside * (1 - share)).astype(np.float32), (inside * share).astype(np.float32)
        heights = spectra.height[:, bins] * lower + spectra.height[:, bins + 1] * upper
        each = (np.log1p((heights / 10) ** 2) * weight).sum(axis=-1)
        merit += each.max(axis=0)
        lines = np.maximum(lines, heights[each.argmax(axis=0), np.arange(grid.size)])
    return merit, lines
