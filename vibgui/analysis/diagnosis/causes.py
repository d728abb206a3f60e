"""How well each possible cause fits one source, at every shaft speed that is weighed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from vibgui.analysis.diagnosis import limits
from vibgui.analysis.diagnosis.limits import Habit
from vibgui.analysis.diagnosis.machine import Machine
from vibgui.analysis.diagnosis.shaft import bell
from vibgui.analysis.diagnosis.source import Source

_ORDER_NAMES = {"outer": "BPFO", "inner": "BPFI", "ball": "2 × BSF", "cage": "FTF"}
# A spacing that means nothing may lie anywhere within this range of its logarithm.
_SPACING_RANGE = 3.0
Weight = np.ndarray | float


@dataclass(frozen=True, eq=False)
class Fit:
    """One piece of evidence: its weight at each speed (speeds,), and its words at a given one."""

    weight: Weight
    words: Callable[[float], str]


@dataclass(frozen=True, eq=False)
class Cause:
    name: str
    fits: dict[str, Fit]  # by trait, so that two causes can be compared trait by trait

    def weight(self, speeds: int) -> np.ndarray:
        total = np.ones(speeds)
        for fit in self.fits.values():
            total *= fit.weight
        return total


def causes(source: Source, others: list[Source], machine: Machine, speeds_hz: np.ndarray | None) -> list[Cause]:
    """All that could be behind `source`; the last is "unknown". `speeds_hz` is None where no speed is known."""
    found = [*_by_shaft(source, machine, speeds_hz), *_by_clock(source, machine)]
    unknown = limits.HABITS["unknown"]
    density = unknown.prior if machine.bearing and speeds_hz is not None else limits.UNKNOWN_WITHOUT_BEARING
    density = density if source.is_impacts else limits.UNKNOWN_SWELL
    if machine.fault_hz:
        density += (
            limits.HABITS["outer"].prior * float(_near_order(np.log(source.frequency_hz / machine.fault_hz), 0)) * 10
        )
    if side := _side_effect(source, others):
        found.append(("side effect", unknown, side))
    found.append(("unknown", unknown, Fit(density, lambda _: "")))
    sidebands = _sidebands(source, machine, speeds_hz)
    return [
        Cause(name, {"frequency": fit, "sidebands": sidebands(habit), **_traits(source, habit, name, machine)})
        for name, habit, fit in found
    ]


def _near_order(offset: np.ndarray, error: float) -> np.ndarray:
    usual = bell(offset, np.hypot(limits.ORDER_SPREAD, error))
    return (1 - limits.OTHER_MAKE) * usual + limits.OTHER_MAKE * bell(offset, np.hypot(limits.OTHER_MAKE_SPREAD, error))


def _by_shaft(source: Source, machine: Machine, speeds_hz: np.ndarray | None) -> Iterator[tuple[str, Habit, Fit]]:
    """The causes whose frequency follows the shaft's."""
    if speeds_hz is None:
        return
    hz, habits = source.frequency_hz, limits.HABITS
    orders, error = hz / speeds_hz, np.hypot(source.error_hz / hz, 0.0005)
    log_orders = np.log(orders)

    def off(order: float, label: str) -> Callable[[float], str]:
        return lambda shaft_hz: f"{100 * (hz / shaft_hz / order - 1):+.1f} % from {label} ({order:.3f}×)"

    if machine.bearing is not None:
        faults = [(fault, fault, order, _ORDER_NAMES[fault]) for fault, order in machine.bearing.fault_orders.items()]
        for name, habit, order, label in [*faults, ("ball", "ball at 1 × BSF", machine.bearing.bsf, "1 × BSF")]:
            offset = log_orders - np.log(order)
            if not source.in_bursts:
                yield name, habits[habit], Fit(habits[habit].prior * _near_order(offset, error), off(order, label))
            elif habit == "ball":  # only a ball's defect turns out of the raceway and back, and it skids meanwhile
                yield name, habits[habit], Fit(bell(offset + 0.02, 0.035), off(order, label))
    if source.in_bursts:
        return

    whole = np.maximum(1, np.rint(orders))
    locked = bell(np.log(orders / whole), error)

    def multiple(shaft_hz: float) -> str:
        return f"{hz / shaft_hz:.3f} × the shaft speed"

    yield "shaft", habits["shaft"], Fit(habits["shaft"].prior * locked * (whole <= 2) / whole**2, multiple)
    yield "gear", habits["gear"], Fit(habits["gear"].prior * locked * (whole > 2) * np.minimum(1, 6 / whole), multiple)

    # An inverter's switching pulses at twice its output, which is the shaft's speed times one to four pairs of poles.
    least, most = limits.MOTOR_SLIP
    slip = orders / (2 * np.clip(np.floor(orders / 2), 1, 4)) - 1
    weight = habits["drive"].prior / 4 / (most - least) * ((slip > least) & (slip < most))

    def field(shaft_hz: float) -> str:
        poles = 2 * int(np.clip(hz / shaft_hz // 2, 1, 4))
        return f"twice the supply of a {poles}-pole motor that slips by {100 * (hz / shaft_hz / poles - 1):.1f} %"

    yield "drive", habits["drive"], Fit(weight, field)


def _by_clock(source: Source, machine: Machine) -> Iterator[tuple[str, Habit, Fit]]:
    """The causes that keep their frequency whatever the shaft does. Following the shaft smears them."""
    hz, habits = source.frequency_hz, limits.HABITS
    error = np.hypot(source.error_hz / hz, machine.wander / 2)
    # Pick-up shows at the supply's own frequency, and a rectifier at six times it.
    lines = [
        (mains, times, rarity) for mains in limits.MAINS_HZ for times, rarity in ((2, 1), (1, 0.1), (4, 0.1), (6, 0.1))
    ]
    mains_hz, times, rarity = min(lines, key=lambda line: abs(line[0] * line[1] - hz))
    weight = habits["mains"].prior * rarity * bell(np.log(hz / mains_hz / times), np.hypot(limits.MAINS_SPREAD, error))
    words = f"{100 * (hz / mains_hz / times - 1):+.2f} % from {times} × {mains_hz:.0f} Hz"
    yield "mains", habits["mains"], Fit(weight, lambda _: words)
    if machine.frame_rates_hz:
        frame_hz = min(machine.frame_rates_hz, key=lambda each: abs(each - hz))
        weight = habits["codec"].prior * bell(np.log(hz / frame_hz), np.hypot(error, 0.0003))
        # Rounding to frames only ruffles a signal.
        weight *= 1 if source.share < limits.BY_SHARE.low else 0.01
        yield "codec", habits["codec"], Fit(weight, lambda _: f"the recording's blocks come at {frame_hz:.2f} Hz")


def _side_effect(source: Source, others: list[Source]) -> Fit | None:
    """What modulates impacts shows as lines of its own, and strong impacts make lines beside their harmonics."""
    hz, steps = source.frequency_hz, np.arange(1, 7)
    # Slip is handed down: what slips is not made by something that does not.
    parents = [each for each in others if each.is_impacts and not (source.slips and each.is_locked)]
    for parent in parents:
        reach_hz = 3 * (source.error_hz + parent.error_hz) + 0.003 * hz
        spacings_hz = np.array([each.spacing_hz for each in parent.spacings])
        if 4 * parent.strength > source.strength and np.any(
            np.abs(np.outer(spacings_hz, steps[:3]) - hz) < reach_hz + 0.01 * hz
        ):
            text = f"the spacing of the sidebands of {parent.frequency_hz:.1f} Hz"
            return Fit(limits.SIDE_EFFECT, lambda _, text=text: text)  # type: ignore[misc]
        shifted_hz = hz + np.append(0, np.outer(spacings_hz, [*steps, *-steps]))
        misses_hz = np.abs(shifted_hz - np.rint(shifted_hz / parent.frequency_hz) * parent.frequency_hz)
        if source.overshadowed_db > 0 and parent.strength > source.strength and misses_hz.min() < reach_hz:
            text = f"on a harmonic or sideband of {parent.frequency_hz:.1f} Hz"
            return Fit(limits.SIDE_EFFECT, lambda _, text=text: text)  # type: ignore[misc]
    if parents and source.overshadowed_db >= 10:
        return Fit(limits.OVERSHADOWED, lambda _: f"{source.overshadowed_db:.0f} dB under another source in its band")
    return None


def _sidebands(source: Source, machine: Machine, speeds_hz: np.ndarray | None) -> Callable[[Habit], Fit]:
    if speeds_hz is None or (not source.spacings and source.sideband_floor > limits.PLAIN_SIDEBANDS):
        return lambda _: Fit(1.0, lambda _: "")
    if not source.spacings:
        text = f"no sidebands above {10 * np.log10(source.sideband_floor):.0f} dB"
        return lambda habit: Fit(habit.no_sidebands, lambda _: text)

    def at(rates_hz: np.ndarray, doubled: float) -> np.ndarray:
        """A load zone that is passed twice a turn doubles the spacing."""
        total = np.zeros(rates_hz.size)
        for each in source.spacings:
            offset, error = np.log(each.spacing_hz / rates_hz), np.hypot(each.error_hz / each.spacing_hz, 0.004)
            # Seen from the next harmonic, a doubled spacing is what it lacks to the fundamental.
            mirrored = np.log((source.frequency_hz - each.spacing_hz) / rates_hz / 2)
            twice = bell(offset - np.log(2), error) + bell(mirrored, error) * (rates_hz > source.frequency_hz / 5)
            total += each.share**2 * (bell(offset, error) + doubled * twice)
        return _SPACING_RANGE * total / sum(each.share**2 for each in source.spacings)

    by_shaft, by_cage = at(speeds_hz, 0.2), np.zeros(speeds_hz.size)
    if machine.bearing is not None:
        # The cage turns at FTF against the outer ring, and at the rest of the shaft's speed against the inner one.
        by_cage = at(machine.bearing.ftf * speeds_hz, 1.0) + 0.3 * at((1 - machine.bearing.ftf) * speeds_hz, 0.0)
    # Faint sidebands come with any source, and so say less about which it is.
    faint = max(each.share for each in source.spacings) < limits.PLAIN_SIDEBANDS

    def words(shaft_hz: float) -> str:
        listed = (f"{each.spacing_hz / shaft_hz:.2f}× ({10 * np.log10(each.share):.0f} dB)" for each in source.spacings)
        return "sidebands at " + " and ".join(listed)

    def fit(habit: Habit) -> Fit:
        shaft = max(habit.shaft_sidebands, 0.6 * habit.no_sidebands * faint * (habit.shaft_sidebands > 0.1))
        stray = limits.STRAY_SIDEBANDS + 0.3 * habit.no_sidebands * faint
        return Fit(shaft * by_shaft + habit.cage_sidebands * by_cage + stray, words)

    return fit


def _traits(source: Source, habit: Habit, name: str, machine: Machine) -> dict[str, Fit]:
    traits = {}
    smeared = name in ("mains", "codec") and machine.wander > limits.MAINS_SPREAD
    if source.is_locked:
        traits["slip"] = Fit(habit.locked, lambda _: "no slip at all")
    elif source.slip_percent and not smeared:
        traits["slip"] = Fit(habit.slipping, lambda _: f"it slips by about {source.slip_percent:.1f} % a period")
    if source.shape.evenness > 1 / limits.UNEVEN and (source.shape.alignment or 0) > 0.9:
        traits["pulse"] = Fit(habit.sharp, lambda _: "sharp pulses")
    return traits
