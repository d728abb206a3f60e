"""Which references can serve as a baseline, and why the others cannot."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vibgui.analysis.baseline.model import Measurement
from vibgui.analysis.change.band_spectrum import BandSpectrum, MachineLine
from vibgui.analysis.change.matching import matched
from vibgui.analysis.state.speeds import is_same_speed
from vibgui.analysis.state.standstill import stands
from vibgui.dsp.levels import conversion


class _Unusable(Exception):
    """Its text is the reason."""


def usable_references(
    references: Sequence[Measurement], states: Sequence[Measurement], lines: tuple[MachineLine, ...]
) -> tuple[list[Measurement], list[str]]:
    """The references on the sensors and in the units of `states`, and a warning for each that cannot serve.

    `states` are what is to be judged, one for each of its speeds.
    """
    usable, warnings = [], []
    for reference in references:
        try:
            aligned = _on_sensors_of(states[0], reference, lines)
            _require_same_state(aligned, states, lines)
        except _Unusable as reason:
            warnings.append(refusal(reference.name, str(reason)))
        else:
            usable.append(aligned)
    return usable, warnings


def refusal(name: str, reason: str) -> str:
    return f"{name} cannot serve as a reference: {reason}"


def _on_sensors_of(own: Measurement, reference: Measurement, lines: tuple[MachineLine, ...]) -> Measurement:
    indices = matched(own.channels, reference.channels)
    if all(index is None for index in indices):
        raise _Unusable(f"its sensors are {', '.join(reference.channels)}, and {own.name}'s {', '.join(own.channels)}.")
    spectra = [
        None if index is None else _in_unit(reference.spectra[index], reference.units[index], unit, lines)
        for index, unit in zip(indices, own.units, strict=True)
    ]
    if not any(spectra):
        its, wanted = (each.units[0] or "not known" for each in (reference, own))
        are_known = reference.units[0] and own.units[0]
        why = "One does not convert to the other." if are_known else "A comparison needs the unit of both."
        raise _Unusable(f"its unit is {its}, and {own.name}'s is {wanted}. {why}")
    troubled = np.flatnonzero(reference.troubled).tolist()
    spectra = [None if index in troubled else each for index, each in zip(indices, spectra, strict=True)]
    if not any(spectra):
        raise _Unusable("its measurement is faulty, and must be repeated.")
    return replace(reference, channels=own.channels, units=own.units, spectra=spectra, troubled=())


def _in_unit(
    spectrum: BandSpectrum | None, unit: str | None, wanted: str | None, lines: tuple[MachineLine, ...]
) -> BandSpectrum | None:
    if spectrum is None or conversion(unit, wanted, np.ones(1)) is None:
        return None
    return spectrum.scaled(lambda hz: np.asarray(conversion(unit, wanted, hz)) ** 2, lines)


def _require_same_state(reference: Measurement, states: Sequence[Measurement], lines: tuple[MachineLine, ...]) -> None:
    own = next((each for each in states if is_same_speed(reference.shaft_hz, each.shaft_hz)), None)
    if own is None:
        its_rpm, own_rpm = (60 * (each.shaft_hz or 0) for each in (reference, states[-1]))
        speeds = f"about {its_rpm:.0f} rpm, and {states[-1].name} at {own_rpm:.0f} rpm"
        raise _Unusable(f"it seems to be taken at {speeds}. Both must have one speed.")
    if stands(reference.spectra, own.spectra, lines):
        raise _Unusable("the machine seems to stand in it. It is far quieter, and lacks the running machine's lines.")
