"""What is known about the machine before its envelopes are looked at."""

from dataclasses import dataclass, replace
from functools import cached_property

from vibgui.analysis.diagnosis import limits
from vibgui.analysis.diagnosis.shaft import ShaftLine, likeliest_hz
from vibgui.bearing import Bearing
from vibgui.parameters import Parameters


@dataclass(frozen=True)
class Machine:
    shaft_hz: float | None = None  # as stated, or the tachometer's mean
    bearing: Bearing | None = None
    fault_hz: float | None = None
    by_tachometer: bool = False
    wander: float = 0.0  # half the range of the speed over its mean, where it was followed
    shaft_lines: tuple[ShaftLine, ...] = ()  # the signal's own low lines, any of which may be the shaft's
    frame_rates_hz: tuple[float, ...] = ()  # at which the recorder or a codec may have cut the signal into blocks

    @classmethod
    def stated(cls, parameters: Parameters) -> "Machine":
        rpm, bearing = parameters.shaft_rpm, parameters.bearing
        if bearing is not None and has_doubled_cage(bearing):
            bearing = replace(bearing, ftf=bearing.ftf / 2)
        return cls(None if rpm is None else rpm / 60, bearing, parameters.fault_hz)

    @property
    def targets(self) -> dict[str, float]:
        """The nominal frequency of everything to look for, by the name that a finding would get."""
        targets = {}
        if self.shaft_hz and self.bearing:
            targets = {fault: order * self.shaft_hz for fault, order in self.bearing.fault_orders.items()}
        if self.fault_hz and all(abs(self.fault_hz / hz - 1) > limits.LOOK for hz in targets.values()):
            targets["cyclic"] = self.fault_hz
        return targets

    @property
    def impact_range_hz(self) -> tuple[float, float]:
        """The slowest and the fastest impacts to expect. The cage is left out, as it says nothing about the window."""
        if rates := [hz for fault, hz in self.targets.items() if fault != "cage"]:
            return min(rates), max(rates)
        low, high = limits.COMMON_ORDERS
        return limits.BLIND_HZ if self.shaft_hz is None else (low * self.shaft_hz, high * self.shaft_hz)

    @cached_property
    def likely_hz(self) -> float | None:
        """The speed near the stated one that the low lines speak for; None if they speak for none."""
        if self.shaft_hz is None or self.by_tachometer:
            return self.shaft_hz
        return likeliest_hz(self.shaft_lines, self.shaft_hz, self.wander)

    @property
    def burst_hz(self) -> float | None:
        """Where a ball that strikes in bursts would show."""
        shaft_hz = self.likely_hz or self.shaft_hz
        return 2 * self.bearing.bsf * shaft_hz if self.bearing and shaft_hz else None

    def hints_hz(self) -> list[tuple[float, float]]:
        """Where to look harder: around each target, at the speed that the low lines speak for and at the stated one."""
        likely_hz, looks = self.likely_hz, [(1.0, 1.5 * limits.LOOK)]
        if likely_hz and self.shaft_hz:
            factor = likely_hz / self.shaft_hz
            looks = [(factor, limits.LOOK), *looks * (abs(factor - 1) > limits.LOOK)]
        ranges = []
        for fault, hz in self.targets.items():
            for factor, reach in [(1.0, limits.LOOK)] if fault == "cyclic" else looks:
                ranges.append((hz * factor * (1 - reach), hz * factor * (1 + reach)))
        return ranges


def has_doubled_cage(bearing: Bearing) -> bool:
    """BPFO is the number of elements times FTF, and that number is BPFO + BPFI."""
    return abs(bearing.ftf * (bearing.bpfo + bearing.bpfi) / bearing.bpfo - 2) < 0.1
