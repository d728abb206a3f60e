"""Every cause that a source may have, and how well the source's frequency fits it.

Each cause is one function in `CAUSES`. The weight that it gives is the cause's prior times a probability density over
the logarithm of frequency, so that a cause with an exact frequency and one with a loose one can be compared.

The bearing's frequencies and sidebands: Randall and Antoni (2011), Rolling element bearing diagnostics: a tutorial,
Mechanical Systems and Signal Processing 25(2), 485-520.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vibgui.analysis.diagnosis import limits
from vibgui.analysis.diagnosis.explain.side_effects import modulates, side_effect
from vibgui.analysis.diagnosis.kinematics import Kinematics
from vibgui.analysis.diagnosis.limits import SIGNATURES, Signature
from vibgui.analysis.diagnosis.shaft import normal_density
from vibgui.analysis.diagnosis.source import Source
from vibgui.machine.bearing import Bearing

_ORDER_NAMES = {"outer": "BPFO", "inner": "BPFI", "ball": "2 × BSF", "cage": "FTF"}


@dataclass(frozen=True, eq=False)
class Likelihood:
    """How well one trait of a source fits one cause."""

    weight: np.ndarray | float  # (speeds,) where it depends on the shaft speed
    text: Callable[[float], str] | str = ""  # the trait in words; a function of the shaft speed in Hz where they vary

    def words(self, shaft_hz: float) -> str:
        return self.text if isinstance(self.text, str) else self.text(shaft_hz)


class FrequencyMatch(NamedTuple):
    """One way in which a cause could make the source's frequency."""

    name: str  # of the cause
    signature: Signature
    likelihood: Likelihood
    part: str = ""  # of a whole machine: the bearing or the shaft
    ratio: float = 1.0  # of its shaft's speed to the stated one; sidebands are expected at that speed
    bearing: Bearing | None = None  # whose cage would make sidebands
    order: float | None = None  # of a bearing fault, in turns of the stated shaft


@dataclass(frozen=True, eq=False)
class Evidence:
    """The source to explain, and all that is known around it."""

    source: Source
    others: list[Source]  # the record's other sources
    kinematics: Kinematics
    speeds_hz: np.ndarray | None  # (speeds,) the shaft speeds that are weighed; None if no speed is known

    @cached_property
    def orders(self) -> np.ndarray:
        """The source's frequency over each speed (speeds,); empty if no speed is known."""
        return np.empty(0) if self.speeds_hz is None else self.source.frequency_hz / self.speeds_hz

    @cached_property
    def log_orders(self) -> np.ndarray:
        return np.log(self.orders)

    @property
    def order_error(self) -> float:
        """The standard uncertainty of `log_orders`."""
        return np.hypot(self.source.error_hz / self.source.frequency_hz, 0.0005)

    @property
    def fixed_frequency_error(self) -> float:
        """The same against a frequency that ignores the shaft. Frames that follow the speed smear its lines."""
        return np.hypot(self.source.error_hz / self.source.frequency_hz, self.kinematics.wander / 2)

    @property
    def may_be_synchronous(self) -> bool:
        """Whether it can be held against exact multiples of a speed. Broad humps cannot."""
        return self.speeds_hz is not None and not self.source.in_bursts

    def at_speed(self, shaft_hz: float) -> str:
        """The words for a speed that is not the stated one."""
        differs = abs(shaft_hz / (self.kinematics.shaft_hz or 1) - 1) > limits.ORDER_TOLERANCE
        return f" at {60 * shaft_hz:.0f} rpm" if differs else ""

    def deviation_from(self, order: float, label: str) -> Callable[[float], str]:
        """The words for a `Likelihood`, such as "+0.4 % from BPFO"."""
        hz = self.source.frequency_hz
        return lambda shaft_hz: f"{100 * (hz / shaft_hz / order - 1):+z.1f} % from {label}{self.at_speed(shaft_hz)}"


def frequency_matches(seen: Evidence) -> list[FrequencyMatch]:
    """Of every cause; the last is "unknown". Nearly all others need a period."""
    causes = CAUSES if seen.source.rhythm != "none" else (_lone_tone,)
    return [*(match for cause in causes for match in cause(seen)), _unknown(seen)]


def _bearing_faults(seen: Evidence) -> Iterator[FrequencyMatch]:
    if seen.speeds_hz is None:
        return
    for part, bearing, ratio in seen.kinematics.known_bearings:
        for name, signature, own_order, label in _bearing_orders(seen.source, bearing):
            order = own_order * ratio
            offset = seen.log_orders - np.log(order)
            if seen.source.in_bursts:  # a ball skids while it is unloaded, so its humps lie a little low
                weight = normal_density(offset + 0.02, 0.035)
            else:
                weight = signature.prior * _near_kinematic_order(offset, seen.order_error)
            words = seen.deviation_from(order, f"{label} of {part}" if part else label)
            yield FrequencyMatch(name, signature, Likelihood(weight, words), part, ratio, bearing, order)


def _bearing_orders(source: Source, bearing: Bearing) -> Iterator[tuple[str, Signature, float, str]]:
    """Each way in which the bearing could make this source: the fault, its signature, its order, and that in words."""
    if source.in_bursts:  # only a ball's defect turns out of the raceway and back
        yield "ball", SIGNATURES["ball"], 2 * bearing.bsf, "2 × BSF"
        return
    # The race that turns carries its defect through the load zone, which is what the signature "inner" describes.
    swapped = {"outer": "inner", "inner": "outer"} if bearing.turning == "outer" else {}
    for fault, order in bearing.fault_orders.items():
        yield fault, SIGNATURES[swapped.get(fault, fault)], order, _ORDER_NAMES[fault]
    yield "ball", SIGNATURES["ball at 1 × BSF"], bearing.bsf, "1 × BSF"
    multiples = [2]
    if source.singles is not None:
        # A cage strikes once in its turn. Bursts at that rate are a ball's only if each holds several impacts.
        several = source.singles.rate_hz > 1.5 * source.frequency_hz
        multiples = [times for times in limits.BURST_MULTIPLES if times > 1 or several]
    for times in multiples:
        yield "ball", SIGNATURES["ball in bursts"], times * bearing.ftf, f"bursts at {times} × FTF"


def _near_kinematic_order(offset: np.ndarray, error: float) -> np.ndarray:
    usual = normal_density(offset, np.hypot(limits.ORDER_SPREAD, error))
    other_make = normal_density(offset, np.hypot(limits.OTHER_MAKE_SPREAD, error))
    return (1 - limits.OTHER_MAKE) * usual + limits.OTHER_MAKE * other_make


def _shaft_harmonics(seen: Evidence) -> Iterator[FrequencyMatch]:
    """The shaft itself at 1 × and 2 ×. Any higher whole order may be teeth or blades that were not stated."""
    if not seen.may_be_synchronous:
        return
    shaft, gear = SIGNATURES["shaft"], SIGNATURES["gear"]
    whole = np.maximum(1, np.rint(seen.orders))
    density = normal_density(np.log(seen.orders / whole), seen.order_error)

    def words(shaft_hz: float) -> str:
        return f"{seen.source.frequency_hz / shaft_hz:.3f} × the shaft speed{seen.at_speed(shaft_hz)}"

    # What modulates other impacts is most often the shaft.
    prior = shaft.prior * (5 if any(modulates(seen.source, other) for other in seen.others) else 1)
    yield FrequencyMatch("shaft", shaft, Likelihood(prior * density * (whole <= 2) / whole**2, words))
    yield FrequencyMatch("gear", gear, Likelihood(gear.prior * density * (whole > 2) * np.minimum(1, 6 / whole), words))


def _stated_shafts(seen: Evidence) -> Iterator[FrequencyMatch]:
    """Each shaft of a whole machine: its mesh and blade rates, its own speed, and a damaged tooth."""
    if not seen.may_be_synchronous:
        return
    for shaft in seen.kinematics.shafts:
        rates = [("gear", SIGNATURES["stated gear"], count, f"{count} {what}") for what, count in shaft.counts]
        if shaft.ratio != 1:
            rates += [("shaft", SIGNATURES["shaft"], times, f"{times} × the speed") for times in (1, 2)]
        if shaft.teeth and seen.source.is_impacts:
            rates.append(("tooth", SIGNATURES["tooth"], 1, "one turn"))
        for name, signature, times, label in rates:
            order = times * shaft.ratio
            weight = signature.prior * normal_density(seen.log_orders - np.log(order), seen.order_error)
            words = seen.deviation_from(order, f"{label} of {shaft.name}")
            yield FrequencyMatch(name, signature, Likelihood(weight, words), shaft.name, shaft.ratio)


def _belt(seen: Evidence) -> Iterator[FrequencyMatch]:
    """A seam or a crack, which may well go round at the cage's rate."""
    source, signature = seen.source, SIGNATURES["belt"]
    multiples_hz = source.frequency_hz * np.array([0.5, 1, 1.5, 2])
    own_lines = sum(
        np.abs(multiples_hz - line.frequency_hz).min() < 2 * (line.error_hz + source.error_hz)
        for line in seen.kinematics.shaft_lines
    )
    pulls = own_lines >= 2
    in_bursts = source.singles is not None and source.singles.rate_hz > 2.5 * source.frequency_hz
    slow = source.frequency_hz < limits.FASTEST_BELT * (seen.kinematics.best_shaft_hz or 0)
    if slow and source.is_impacts and not in_bursts and (pulls or source.is_sharp):
        weight = signature.prior * (limits.BELT_LINES if pulls else 1)
        words = "slower than the shaft" + (", with lines of its own in the spectrum" if pulls else "")
        yield FrequencyMatch("belt", signature, Likelihood(weight, words))


def _looseness(seen: Evidence) -> Iterator[FrequencyMatch]:
    """Its lines cluster about the shaft's harmonics, and so pass for a nearly whole order with the shaft's sidebands.

    But that comb is no train of like impacts: its lines are wide, it is blunt, and no single impacts keep its period.
    """
    source, signature = seen.source, SIGNATURES["looseness"]
    fits = source.spacings and source.is_blunt and source.slips and not source.keeps_period
    if seen.may_be_synchronous and fits and side_effect(source, seen.others) is None:
        offset = seen.orders - np.rint(seen.orders)
        near = (np.abs(offset) < limits.NEARLY_WHOLE) & (seen.orders > limits.RACE_ORDERS[0])
        weight = signature.prior * near * seen.orders / (2 * limits.NEARLY_WHOLE)
        yield FrequencyMatch("looseness", signature, Likelihood(weight, "blunt pulses at a nearly whole order"))


def _lone_tone(seen: Evidence) -> Iterator[FrequencyMatch]:
    """A tone's power swings at twice its frequency. Impacts cannot hold more than the tone leaves."""
    source, signature = seen.source, SIGNATURES["tone"]
    left = 1 - source.tone_share
    is_distortion = source.share < limits.DISTORTION and len(source.harmonics) < limits.OWN_HARMONICS
    if left < limits.BY_SHARE.low and (source.share > left + limits.TRACE_SHARE or is_distortion):
        words = f"one steady tone holds {100 * source.tone_share:.0f} % of the power"
        yield FrequencyMatch("tone", signature, Likelihood(signature.prior, words))


def _inverter(seen: Evidence) -> Iterator[FrequencyMatch]:
    """It pulses at twice its output frequency: the shaft speed × one to four pole pairs, plus the motor's slip."""
    if not seen.may_be_synchronous:
        return
    signature, hz = SIGNATURES["drive"], seen.source.frequency_hz
    least, most = limits.MOTOR_SLIP
    slip = seen.orders / (2 * np.clip(np.floor(seen.orders / 2), 1, 4)) - 1
    weight = signature.prior / 4 / (most - least) * ((slip > least) & (slip < most))

    def words(shaft_hz: float) -> str:
        poles = 2 * int(np.clip(hz / shaft_hz // 2, 1, 4))
        return f"twice the supply of a {poles}-pole motor that slips by {100 * (hz / shaft_hz / poles - 1):.1f} %"

    yield FrequencyMatch("drive", signature, Likelihood(weight, words))


def _mains(seen: Evidence) -> Iterator[FrequencyMatch]:
    signature, hz = SIGNATURES["mains"], seen.source.frequency_hz
    lines = [(supply_hz, times) for supply_hz in seen.kinematics.supplies_hz for times in limits.MAINS_MULTIPLES]
    mains_hz, times = min(lines, key=lambda line: abs(line[0] * line[1] - hz))
    density = normal_density(np.log(hz / mains_hz / times), np.hypot(limits.MAINS_SPREAD, seen.fixed_frequency_error))
    words = f"{100 * (hz / mains_hz / times - 1):+z.2f} % from {times} × {mains_hz:.0f} Hz"
    yield FrequencyMatch(
        "mains", signature, Likelihood(signature.prior * limits.MAINS_MULTIPLES[times] * density, words)
    )


def _smeared_mains(seen: Evidence) -> Iterator[FrequencyMatch]:
    """The signal has shown that this line is there, so it is as likely to show in an envelope as the shaft is."""
    if line := seen.kinematics.smeared_mains:
        spread = np.hypot(line.spread, seen.source.error_hz / seen.source.frequency_hz)
        density = normal_density(np.log(seen.source.frequency_hz / line.seen_hz), spread)
        words = f"the line at 2 × {line.supply_hz:.0f} Hz, which stays put while the machine starts or stops, lies here"
        yield FrequencyMatch("mains", SIGNATURES["mains"], Likelihood(SIGNATURES["shaft"].prior * density, words))


def _speech(seen: Evidence) -> Iterator[FrequencyMatch]:
    if seen.source.voiced:
        signature, words = SIGNATURES["voice"], "its pitch strays and its waveform repeats, as in speech"
        yield FrequencyMatch("voice", signature, Likelihood(signature.prior, words))


def _recorder_blocks(seen: Evidence) -> Iterator[FrequencyMatch]:
    """The frames of an audio codec, or the gaps between a logger's blocks."""
    if not seen.kinematics.frame_rates_hz:
        return
    signature, hz = SIGNATURES["codec"], seen.source.frequency_hz
    frame_hz = min(seen.kinematics.frame_rates_hz, key=lambda each: abs(each - hz))
    weight = signature.prior * normal_density(np.log(hz / frame_hz), np.hypot(seen.fixed_frequency_error, 0.0003))
    if seen.source.share >= limits.BY_SHARE.low:  # they modulate a signal only slightly
        weight *= 0.01
    yield FrequencyMatch("codec", signature, Likelihood(weight, f"its blocks come {frame_hz:.2f} times a second"))


def _side_effect(seen: Evidence) -> Iterator[FrequencyMatch]:
    found = side_effect(seen.source, seen.others)
    if found is not None:
        yield FrequencyMatch("side effect", SIGNATURES["unknown"], Likelihood(*found))


def _unknown(seen: Evidence) -> FrequencyMatch:
    signature = SIGNATURES["unknown"]
    if not seen.source.is_impacts:
        density = limits.UNKNOWN_MODULATION
    elif seen.kinematics.known_bearings and seen.speeds_hz is not None:
        density = signature.prior
    else:
        density = limits.UNKNOWN_WITHOUT_BEARING
    return FrequencyMatch("unknown", signature, Likelihood(density))


CAUSES = (
    _bearing_faults,
    _shaft_harmonics,
    _stated_shafts,
    _belt,
    _looseness,
    _lone_tone,
    _inverter,
    _mains,
    _smeared_mains,
    _speech,
    _recorder_blocks,
    _side_effect,
)
