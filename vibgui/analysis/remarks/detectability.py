"""What a record and its settings could have shown, and what to change where they could not."""

from collections.abc import Iterator

import numpy as np

from vibgui.analysis.diagnosis import limits
from vibgui.analysis.diagnosis.envelopes import CLIPPED, BroadbandPower, Envelopes
from vibgui.analysis.diagnosis.finding import Finding
from vibgui.analysis.diagnosis.grade import keeps_step
from vibgui.analysis.diagnosis.kinematics import Kinematics, kind_of
from vibgui.analysis.diagnosis.source import Source, Speed
from vibgui.analysis.remarks.notes import FAULT_NAMES
from vibgui.analysis.results.result import Remedy, Sensitivity

# Half a period: a longer window lets fewer than three harmonics through.
_WINDOW_PERIODS = 0.5
_SHORTEST_WINDOW = 6


def length_remedies(kinematics: Kinematics, seconds: float, records: int = 1) -> Iterator[Remedy]:
    """`seconds` is how much of the signal was analysed, in each of so many records."""
    slowest_hz = kinematics.impact_range_hz[0]
    needed_s = max(limits.CLEAR_PERIODS / slowest_hz, limits.CLEAR_TURNS / (kinematics.shaft_hz or np.inf))
    cage_hz = min((hz for target, hz in kinematics.targets.items() if kind_of(target) == "cage"), default=0)
    if records * seconds < needed_s:
        yield Remedy(
            f"The record is too short: {seconds:.2g} s hold only {seconds * slowest_hz:.0f} of the slowest impacts. "
            f"It takes {_rounded_up(1.05 * needed_s):g} s or more."
        )
    elif cage_hz and seconds * cage_hz < limits.LEAST_PERIODS:
        needs = f"it needs {_rounded_up(limits.LEAST_PERIODS / cage_hz):g} s and has {seconds:.2g} s"
        yield Remedy(f"The record is too short to judge the cage: {needs}.", blocks=False)


def rate_remedies(kinematics: Kinematics, sample_rate_hz: float) -> Iterator[Remedy]:
    fastest_hz = kinematics.impact_range_hz[1]
    needed_hz = max(limits.CLEAR_RATE_HZ, _SHORTEST_WINDOW * fastest_hz / _WINDOW_PERIODS)
    if sample_rate_hz < needed_hz:
        yield Remedy(
            f"The sample rate is too low: {sample_rate_hz:g} Hz cannot hold the ringing of the fastest impacts. "
            f"It takes {_rounded_up(needed_hz):g} Hz or more."
        )


def fastest_impacts_hz(kinematics: Kinematics, findings: tuple[Finding, ...]) -> float:
    """Of those that the machine can make, and the first that was found."""
    return max([kinematics.impact_range_hz[1], *(finding.frequency_hz for finding in findings[:1])])


def longest_window(impacts_hz: float, sample_rate_hz: float) -> float:
    """In samples."""
    return _WINDOW_PERIODS * sample_rate_hz / impacts_hz


def framing_remedies(fastest_hz: float, window: int, hop: int, sample_rate_hz: float) -> Iterator[Remedy]:
    longest = longest_window(fastest_hz, sample_rate_hz)
    top_hz = 0.45 * sample_rate_hz / hop
    problems = []
    if window > longest:
        problems.append(
            f"The window is too long for the fastest impacts: it lasts {1000 * window / sample_rate_hz:.3g} ms, "
            f"and they come every {1000 / fastest_hz:.3g} ms."
        )
    if limits.CLEAR_HARMONICS * fastest_hz > top_hz:
        problems.append(
            f"The hop is too coarse for the fastest impacts: the envelope holds {int(top_hz / fastest_hz)} of the "
            f"{limits.CLEAR_HARMONICS} harmonics that it needs."
        )
    if problems and longest >= _SHORTEST_WINDOW:  # or else the sample rate is at fault
        better = min(window, max(_SHORTEST_WINDOW, 2 ** int(np.log2(longest))))
        changes = (("window", better), ("hop", max(1, better // 4)))
        framing = ", ".join(f"{name} {value}" for name, value in changes)
        yield Remedy(f"{' '.join(problems)} It takes {framing}.", f"Use {framing}", changes)


def band_remedies(width_hz: float, fastest_hz: float) -> Iterator[Remedy]:
    """An envelope holds no line beyond the width of its band."""
    needed_hz = limits.CLEAR_HARMONICS * fastest_hz
    if width_hz < needed_hz:
        yield Remedy(f"The band is too narrow for three harmonics: it needs {needed_hz / width_hz:.2g} × its width.")


def varying_speed_remedies(wander: float) -> Iterator[Remedy]:
    """For a method that takes the speed as steady."""
    if wander > limits.SPEED_SPREAD:
        text = f"The speed varies by ±{100 * wander:.0f} %, which smears a fault's lines. Only auto follows it."
        yield Remedy(text, "Use auto", (("method", "auto"),))


def speed_remedies(speed: Speed | None) -> Iterator[Remedy]:
    if speed is None or speed.better_hz is None:
        return
    rpm = float(f"{60 * speed.better_hz:.4g}")
    doubt = (
        f"The signal speaks for {rpm:g} rpm, not {60 * speed.shaft_hz:.0f}. No fault is named until that is settled."
    )
    if speed.basis == "tachometer":
        yield Remedy(f"{doubt} Check the tachometer's pulses per turn.", blocks=False)
    else:
        yield Remedy(f"{doubt} Check the speed.", f"Use {rpm:g} rpm", (("shaft_rpm", rpm),), blocks=False)


def overlap_remedies(kinematics: Kinematics, sources: tuple[Source, ...], resolution_hz: float) -> Iterator[Remedy]:
    """Faults that would hide among the shaft's harmonics or on a line of the mains."""
    knocks = any(source.is_impacts and source.name in ("shaft", "gear") for source in sources)
    resolved = kinematics.bearings and resolution_hz < (kinematics.shaft_hz or 0) / 5
    for target, hz in kinematics.targets.items() if resolved else ():
        fault, _, part = target.partition(" ")
        if fault == "tooth":
            continue
        name, order = f"{part} {FAULT_NAMES[fault].lower()}".lstrip(), hz / (kinematics.shaft_hz or 1)
        if fault != "cyclic" and round(order) and abs(1 - round(order) / order) * hz <= resolution_hz / 3 + 0.002 * hz:
            yield Remedy(
                f"The {name} order ({order:.3f}×) cannot be told from the shaft harmonic at {round(order)}×"
                + (", and the shaft makes impacts of its own. Compare with an earlier record." if knocks else "."),
                blocks=knocks and fault != "ball",
            )
        for source in sources:
            if source.name == "mains" and abs(source.frequency_hz - hz) <= resolution_hz + 2 * limits.MAINS_SPREAD * hz:
                text = f"The {name} frequency lies on a line of the mains, which could mask a weak fault."
                yield Remedy(f"{text} Record at another speed to be sure.", blocks=False)


def hidden_shares(sources: tuple[Source, ...], speed: Speed | None) -> list[float]:
    """The impacts that each source could hide. Lines in step with the machine are narrow, and so are their side
    effects: a developed fault shows between them.
    """
    in_step = [source.name == "tone" or keeps_step(source, speed) for source in sources]
    shares = []
    for source, is_in_step in zip(sources, in_step, strict=True):
        is_narrow = is_in_step or (source.name == "side effect" and any(in_step))
        shares.append(min(limits.SHOWN_OVER_LINES * source.share, limits.WORST_SENSITIVITY if is_narrow else 1.0))
    return shares


def sensitivity(
    envelopes: Envelopes, kinematics: Kinematics, sources: tuple[Source, ...], speed: Speed | None
) -> Sensitivity:
    """The weakest impacts that would have shown: above the noise, and above the lines that were judged harmless."""
    by_lines = max(hidden_shares(sources, speed), default=0.0)
    share = min(1.0, max(by_lines, *(_share_of_noise(each, kinematics) for each in envelopes.broadband)))
    return Sensitivity(share, envelopes.broadband[0].rms(share, CLIPPED))


def _share_of_noise(broadband: BroadbandPower, kinematics: Kinematics) -> float:
    spectra = broadband.spectra
    bins = np.minimum(np.array(kinematics.impact_range_hz) / spectra.step_hz, spectra.floor.shape[1] - 1).astype(int)
    return limits.SHOWN_OVER_NOISE * float(np.sqrt(spectra.floor[CLIPPED, bins].max()))


def sensitivity_remedies(
    weakest: Sensitivity, sources: tuple[Source, ...], speed: Speed | None, seconds: float
) -> Iterator[Remedy]:
    """For a record without a finding."""
    if weakest.share <= limits.WORST_SENSITIVITY:
        return
    hidden = f"Impacts of up to {100 * weakest.share:.0f} % of the power above the shaft's lines"
    behind = zip(sources, hidden_shares(sources, speed), strict=True)
    largest = next((source for source, share in behind if share >= weakest.share), None)
    if largest is None:
        # The noise of a line falls with the root of the time.
        needed_s = 1.2 * seconds * (weakest.share / limits.WORST_SENSITIVITY) ** 2
        yield Remedy(f"{hidden} could be lost in this record's noise. It takes {_rounded_up(needed_s):g} s or more.")
    elif largest.name == "voice":
        yield Remedy(f"{hidden} could hide behind what sounds like a voice. Record again while nobody speaks.")
    else:
        order = f" at {largest.frequency_hz / speed.shaft_hz:.2f}× the shaft speed" if speed else ""
        yield Remedy(
            f"{hidden} could hide behind a strong pulsing{order}. "
            "Measure closer to the bearing, or compare with a recording of the sound machine."
        )


def _rounded_up(value: float) -> float:
    unit = 10.0 ** (np.floor(np.log10(value)) - 1)
    return float(f"{np.ceil(value / unit) * unit:.2g}")
