"""The three steps in a row."""

from dataclasses import dataclass

import numpy as np

from vibgui.analysis.diagnosis.envelopes import Envelopes
from vibgui.analysis.diagnosis.explain import explain
from vibgui.analysis.diagnosis.finding import Finding, Spectrum
from vibgui.analysis.diagnosis.grade import grade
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
    sources, speed = explain(measured.sources, machine)
    spectra = [
        Spectrum(measured.spectra.step_hz, np.sqrt(height * floor), np.sqrt(floor))
        for height, floor in zip(measured.spectra.height, measured.spectra.floor, strict=True)
    ]
    return Diagnosis(sources, speed, grade(sources, speed, machine, envelopes.spectra.top_hz), spectra)
