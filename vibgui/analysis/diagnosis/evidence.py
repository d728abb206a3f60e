"""What a detection shows the user, and what limits it."""

from dataclasses import dataclass

import numpy as np

from vibgui.analysis.diagnosis.combs import BLIND_HARMONICS, PRESENT, joint, surprise
from vibgui.analysis.diagnosis.envelopes import Envelopes
from vibgui.analysis.diagnosis.explain import CLEAR_LINE, modulation_hz, peaks
from vibgui.analysis.diagnosis.machine import MAINS_HZ, MAINS_TOLERANCE, Machine
from vibgui.analysis.diagnosis.rules import LEAST_PERIODS, Detection, Diagnosis, search_range_hz, searchable
from vibgui.analysis.result import Finding, Line, Source, Spectrum
from vibgui.analysis.wording import FAULT_NAMES
from vibgui.dsp.cyclic import Spectra, floor_cells, over_floor, transform
from vibgui.watch import UNWATCHED, Watch


@dataclass(frozen=True, eq=False)
class Evidence:
    """The outcome for a set of envelopes; the first three hold one entry for each."""

    spectra: list[Spectrum]
    findings: list[list[Finding]]
    sources: list[list[Source]]
    notes: list[str]
    warnings: list[str]


def examine(envelopes: Envelopes, folds: int, machine: Machine, watch: Watch = UNWATCHED) -> Evidence:
    """Diagnose envelopes that span `folds` folds of equal length."""
    profiles, spectra = envelopes.profiles, envelopes.spectra
    diagnosis = Diagnosis(envelopes, machine, watch)
    findings: list[list[Finding]] = [[] for _ in profiles]
    for found in sorted(diagnosis.detections, key=lambda found: -found.strength):
        if found.is_impacts:
            row = found.comb.spectrum
            present = _folds_present(profiles[row], envelopes.rate_hz, folds, found)
            findings[row].append(_finding(found, spectra, machine, envelopes.bands_hz[row], present))
    return Evidence(
        [
            Spectrum(spectra.step_hz, np.sqrt(height * floor), np.sqrt(floor))
            for height, floor in zip(spectra.height, spectra.floor, strict=True)
        ],
        findings,
        diagnosis.residue.sources_beside([finding.frequency_hz for each in findings for finding in each]),
        [*_weak_lines(diagnosis.detections), *([] if machine.targets else [_blind_range(spectra)])],
        _limits(machine, spectra),
    )


def _finding(
    found: Detection, spectra: Spectra, machine: Machine, band_hz: tuple[float, float], folds: tuple[int, ...]
) -> Finding:
    comb = found.comb
    reach_hz = spectra.step_hz + comb.width * comb.lines_hz / 2

    def lines(shift_hz: float, side: int) -> list[Line]:
        heights, places = (each[comb.spectrum] for each in peaks(spectra, comb.lines_hz + shift_hz, reach_hz))
        there = heights >= CLEAR_LINE if side else comb.surprise >= min(PRESENT, comb.surprise.max())
        return [
            Line(float(places[k]), float(10 * np.log10(heights[k])), int(k) + 1, side) for k in np.flatnonzero(there)
        ]

    harmonics = lines(0.0, 0)
    spacing_hz = modulation_hz(found.fault, machine)
    sidebands = [line for side in (-2, -1, 1, 2) for line in lines(side * spacing_hz, side)] if spacing_hz else []
    nominal_hz = machine.targets.get(found.fault)
    deviation = None if nominal_hz is None else 100 * (comb.frequency_hz / nominal_hz - 1)
    if found.fault == "cyclic" and deviation is not None and abs(deviation) > 5:
        deviation = None  # not the frequency that the user gave
    return Finding(
        fault=found.fault,
        frequency_hz=comb.frequency_hz,
        band_hz=band_hz,
        class_index=comb.spectrum,
        strength=found.strength / float(np.log(10)),
        height_db=max(line.height_db for line in harmonics),
        harmonics=tuple(harmonics),
        sidebands=tuple(sorted(sidebands, key=lambda line: line.frequency_hz)),
        order=None if machine.shaft_hz is None else comb.frequency_hz / machine.shaft_hz,
        deviation_percent=deviation,
        folds_present=folds,
        cautions=found.cautions,
    )


def _folds_present(profile: np.ndarray, rate_hz: float, folds: int, found: Detection) -> tuple[int, ...]:
    """The folds in which noise would give the known harmonics less than once in a hundred times."""
    length = profile.size // folds
    if folds == 1:
        return (0,)
    if length < 16:
        return ()
    spectra = over_floor(*transform(profile[: folds * length].reshape(folds, length), rate_hz))
    lines_hz = found.comb.lines_hz[found.comb.surprise >= min(PRESENT, found.comb.surprise.max())]
    reach_hz = spectra.step_hz + max(found.comb.width, 0.002) * lines_hz
    heights = peaks(spectra, lines_hz, reach_hz)[0]
    each = surprise(heights, np.ones(1), floor_cells(lines_hz / spectra.resolution_hz))
    # Each height is the best of several cells.
    each = np.maximum(each - np.log(1 + 2 * reach_hz / spectra.resolution_hz), 0)
    return tuple(int(fold) for fold in np.flatnonzero(joint(each) >= np.log(100)))


def _weak_lines(detections: list[Detection]) -> list[str]:
    strong = {found.fault for found in detections if found.is_impacts}
    weak = {found.fault: found.comb.frequency_hz for found in detections if found.fault not in strong}
    return [
        f"Shallow lines at {hz:.1f} Hz ({FAULT_NAMES[fault].lower()}) lack the depth or the harmonics of impacts. "
        "Sound bearings show such lines too; watch whether they grow."
        for fault, hz in weak.items()
    ]


def _blind_range(spectra: Spectra) -> str:
    low_hz, high_hz = LEAST_PERIODS * spectra.resolution_hz, spectra.top_hz / BLIND_HARMONICS
    return (
        f"Impacts were sought blind, from {low_hz:.1f} to {high_hz:.0f} a second. "
        "With the speed and the bearing, a fault can be named."
    )


def _limits(machine: Machine, spectra: Spectra) -> list[str]:
    """What this record could not have shown."""
    limits = []
    seconds = 1 / spectra.resolution_hz
    for fault, hz in machine.targets.items():
        name = "fault" if fault == "cyclic" else FAULT_NAMES[fault].lower()
        high_hz = search_range_hz(hz, machine)[1]
        if fault not in searchable(machine, spectra):
            limits.append(
                f"The record is too short to judge the {name} frequency ({hz:.3g} Hz): "
                f"it needs {LEAST_PERIODS / hz:.2g} s and has {seconds:.2g} s."
            )
        elif 3 * high_hz > spectra.top_hz:
            limits.append(
                f"The hop is too coarse for the {name} frequency ({hz:.4g} Hz): three harmonics need an envelope up "
                f"to {3 * hz:.0f} Hz, and this one ends at {spectra.top_hz:.0f} Hz. Shorten the hop or sample faster."
            )
        if fault == "cyclic":
            continue
        if machine.shaft_hz and (whole := round(hz / machine.shaft_hz)) >= 1:
            blur_hz = machine.blur_hz(hz, spectra.resolution_hz)
            if abs(hz - whole * machine.shaft_hz) <= blur_hz + 0.003 * hz:
                limits.append(
                    f"The {name} order ({hz / machine.shaft_hz:.3f}×) cannot be told from the shaft harmonic at "
                    f"{whole}×, so that fault may be missed or reported as cyclic."
                )
        limits += [
            f"The {name} frequency ({hz:.4g} Hz) cannot be told from a line of {mains_hz:.0f} Hz mains."
            for mains_hz in MAINS_HZ
            if min(abs(hz - mains_hz), abs(hz - 2 * mains_hz)) <= MAINS_TOLERANCE * hz + spectra.step_hz
        ]
    if not machine.targets and seconds < 1 - 0.05:
        limits.append(f"The record is too short to show impacts that repeat below {LEAST_PERIODS / seconds:.0f} Hz.")
    return limits
