"""The three steps in a row."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vibgui.analysis.diagnosis.envelopes import Envelopes
from vibgui.analysis.diagnosis.explain import explain
from vibgui.analysis.diagnosis.finding import Finding, Spectrum
from vibgui.analysis.diagnosis.grade import folded, grade
from vibgui.analysis.diagnosis.machine import Machine
from vibgui.analysis.diagnosis.measure import measure
from vibgui.analysis.diagnosis.source import Source, Speed
from vibgui.watch import Watch


@dataclass(frozen=True, eq=False)
class Diagnosis:
    sources: tuple[Source, ...]
    speed: Speed | None
    findings: tuple[Finding, ...]
    spectra: list[Spectrum]  # one for each envelope


def diagnose(envelopes: Envelopes, machine: Machine, watch: Watch) -> Diagnosis:
    measured = measure(envelopes, machine, watch)
    sources, speed, findings = conclude(measured.sources, machine, envelopes.spectra.top_hz)
    spectra = [
        Spectrum(measured.spectra.step_hz, np.sqrt(height * floor), np.sqrt(floor))
        for height, floor in zip(measured.spectra.height, measured.spectra.floor, strict=True)
    ]
    return Diagnosis(sources, speed, findings, spectra)


def conclude(
    measured: Sequence[Source], machine: Machine, top_hz: float
) -> tuple[tuple[Source, ...], Speed | None, tuple[Finding, ...]]:
    """The two steps that need no signal. `top_hz` is where the envelopes' spectra end."""
    sources, speed = explain(measured, machine)
    standing, findings = folded(sources, grade(sources, speed, machine, top_hz), speed.shaft_hz if speed else None)
    return tuple(standing.values()), speed, findings
