"""One recording beside recordings of the same machine when it was healthy: both as the comparison takes them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from vibgui.analysis.baseline.comparability import usable_references
from vibgui.analysis.baseline.comparison import changes_in, compare
from vibgui.analysis.baseline.model import Measurement, Series
from vibgui.analysis.change.band_spectrum import BandSpectrum, MachineLine, band_spectrum_of, machine_lines, window_s
from vibgui.analysis.change.matching import matched
from vibgui.analysis.change.naming import ChangeEvidence, is_exact
from vibgui.analysis.check.trouble import can_compare
from vibgui.analysis.diagnosis import limits
from vibgui.analysis.diagnosis.finding import Finding
from vibgui.analysis.diagnosis.kinematics import Kinematics
from vibgui.analysis.diagnosis.source import Source
from vibgui.analysis.preparation.segment import Segment
from vibgui.analysis.remarks.notes import FAULT_NAMES
from vibgui.analysis.results.result import Remedy, Result
from vibgui.analysis.state.speeds import low_lines, other_speed_hz
from vibgui.dsp.levels import conversion
from vibgui.support.progress import Progress

_MOST_FOLDS = 12
# A source that is no more than this many times as large as in a reference is the same there.
_AS_LARGE = 2.0


@dataclass(frozen=True, eq=False)
class Reference:
    """A recording of the healthy machine, with its own diagnosis."""

    name: str
    segment: Segment
    result: Result
    stored_hz: float | None  # the speed that its file states


@dataclass(frozen=True, eq=False)
class _Analyser:
    """Takes all spectra of one comparison with the same lines and window."""

    lines: tuple[MachineLine, ...]
    window_s: float
    progress: Progress

    def spectrum(self, sensor: Segment, shaft_hz: float | None, part: slice = slice(None)) -> BandSpectrum:
        x = sensor.x[part]
        return band_spectrum_of(x, sensor.scale, sensor.rate_hz, shaft_hz, self.lines, self.window_s, self.progress)

    def measurement(self, name: str, result: Result, segment: Segment, shaft_hz: float | None) -> Measurement:
        spectra = [self.spectrum(sensor, shaft_hz) for sensor in segment.sensors]
        units = [sensor.unit for sensor in segment.sensors]
        troubled = [any(each.channel == channel for each in result.troubles) for channel in result.channels]
        return Measurement(name, result.channels, units, spectra, shaft_hz, troubled)


def compared(result: Result, segment: Segment, references: Sequence[Reference], progress: Progress) -> Result:
    """The result with its difference to the references, or with the reasons why there is none."""
    progress.report("Comparing with the references")
    lines = machine_lines(replace(Kinematics.of(result.used), shaft_hz=result.shaft_hz))
    shortest_s = min(segment.duration_s, *(each.segment.duration_s for each in references))
    analyser = _Analyser(lines, window_s(result.shaft_hz, shortest_s), progress)
    whole = analyser.measurement("this recording", result, segment, result.shaft_hz)

    usable, measured, warnings = [], [], []
    for reference in references:
        own_hz, its_hz = _speeds_hz(reference, result, segment)
        its = analyser.measurement(reference.name, reference.result, reference.segment, its_hz)
        aligned, refusals = usable_references([its], [replace(whole, shaft_hz=own_hz)], lines)
        warnings += refusals or _damage_warnings(reference)
        if aligned:
            usable.append(reference)
            measured += aligned
    if not usable:
        return replace(result, not_compared=" ".join(warnings), warnings=(*result.warnings, *warnings))

    found = _with_difference(
        replace(result, warnings=(*result.warnings, *warnings)), segment, whole, measured, analyser
    )
    all_were = all(any(_is_in_reference(each, result, segment, one) for one in usable) for each in result.findings)
    return replace(found, findings_are_familiar=found.difference is not None and all_were)


def _speeds_hz(reference: Reference, result: Result, segment: Segment) -> tuple[float | None, float | None]:
    """The recording's and the reference's shaft speed: from the signal or the file, else the stated one."""
    own, its = result.speed, reference.result.speed
    if own is None or its is None:
        return None, None
    its_hz = its.shaft_hz if its.basis != "stated" else reference.stored_hz or own.shaft_hz
    own_lines, its_lines = low_lines(segment), low_lines(reference.segment)
    own_hz = own.shaft_hz
    if own.basis == "stated":
        own_hz = other_speed_hz(own_lines, its_lines, own.shaft_hz) or own_hz
    if its.basis == "stated":
        suggested_hz = None if own.better_hz else its.better_hz
        its_hz = other_speed_hz(its_lines, own_lines, own.shaft_hz) or suggested_hz or its_hz
    return own_hz, its_hz


def _damage_warnings(reference: Reference) -> list[str]:
    its = reference.result
    if its.status != "damage":
        return []
    return [f"{reference.name} is not sound itself ({FAULT_NAMES[its.verdict].lower()}), so it hides that change."]


def _with_difference(
    result: Result, segment: Segment, whole: Measurement, references: list[Measurement], analyser: _Analyser
) -> Result:
    """Of the sensors that some reference has too, fold by fold."""
    shared = [index for index in range(len(whole.spectra)) if any(each.spectra[index] for each in references)]
    references = [replace(each, spectra=[each.spectra[index] for index in shared]) for each in references]
    folds = min(_MOST_FOLDS, max(1, int(segment.duration_s / analyser.window_s)))
    edges = np.linspace(0, segment.x.size, folds + 1).astype(int)
    rows = [
        [analyser.spectrum(segment.sensors[index], result.shaft_hz, slice(*ends)) for index in shared]
        for ends in pairwise(edges)
    ]
    spectra, channels = [whole.spectra[index] for index in shared], [result.channels[index] for index in shared]
    spoiled = [not can_compare(each for each in result.troubles if each.channel == name) for name in channels]
    series = Series.of_folds(rows, analyser.lines, spoiled)
    comparison = compare(series, references, result.used, analyser.progress)
    if comparison.deciding is None:
        return _with_remedies(replace(result, not_compared=comparison.not_compared), comparison.remedies)

    evidence = ChangeEvidence(_sources_by_urgency(result), spectra, is_exact(result.speed))
    found, remedies = changes_in(comparison.deciding, series, evidence, channels, analyser.progress)
    if missed := [name for name in result.channels if name not in channels]:
        text = f"The references have no sound sensor like {', '.join(missed)}, so a change there goes unseen."
        remedies += (Remedy(text, blocks=False),)
    return _with_remedies(replace(result, difference=replace(found, row_s=segment.time_s(edges[:-1]))), remedies)


def _with_remedies(result: Result, remedies: tuple[Remedy, ...]) -> Result:
    warnings = (*result.warnings, *(each.text for each in remedies))
    return replace(result, remedies=(*result.remedies, *remedies), warnings=warnings)


def _sources_by_urgency(result: Result) -> tuple[tuple[Source, Finding | None], ...]:
    """Each source with its finding, in the findings' order."""
    findings = result.findings
    by_rate = {finding.frequency_hz: finding for finding in findings}
    pairs = [(source, by_rate.get(source.frequency_hz)) for source in result.sources]
    return tuple(sorted(pairs, key=lambda pair: findings.index(pair[1]) if pair[1] else len(findings)))


def _is_in_reference(finding: Finding, result: Result, segment: Segment, reference: Reference) -> bool:
    """Whether the reference has the same source, about as large."""
    source = next(each for each in result.sources if each.frequency_hz == finding.frequency_hz)
    its = reference.result
    index = matched(result.channels, its.channels)[source.dominant_sensor]
    if index is None:
        return False
    factor = conversion(
        reference.segment.sensors[index].unit, segment.sensors[source.dominant_sensor].unit, np.array(source.band_hz)
    )
    if factor is None:
        return False
    speeds = result.shaft_hz / its.shaft_hz if result.shaft_hz and its.shaft_hz else 1.0
    for other in its.sources:
        rates_hz = np.array([other.frequency_hz, *other.side_effects_hz])
        # What follows the shaft has moved with it, and what follows a clock has not.
        near = np.abs(np.outer([1, speeds], rates_hz) / source.frequency_hz - 1).min() < limits.ORDER_TOLERANCE
        same = other.singles is not None if source.rhythm == "none" else near
        if same and source.amplitude <= _AS_LARGE * max(other.amplitudes[index], other.amplitude / 2) * factor.mean():
            return True
    return False
