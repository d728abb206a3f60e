"""Step one: everything that repeats in the classes' envelopes. The machine only says where to look harder."""

from dataclasses import dataclass, replace

import numpy as np

from vibgui.analysis.diagnosis import limits, shape
from vibgui.analysis.diagnosis.bursts import Humps, best_humps
from vibgui.analysis.diagnosis.combs import Comb, CombSearch, joint, surprise
from vibgui.analysis.diagnosis.envelopes import Envelopes, Vibration
from vibgui.analysis.diagnosis.families import Family, find_families
from vibgui.analysis.diagnosis.lines import Residue, excess, peaks, tops
from vibgui.analysis.diagnosis.machine import Machine
from vibgui.analysis.diagnosis.source import Line, Shape, Source
from vibgui.dsp.cyclic import Spectra, floor_cells
from vibgui.watch import Watch

# A class's band was itself chosen from about this many, which the search must pay for too.
_BANDS_TRIED = 50


@dataclass(frozen=True, eq=False)
class Measured:
    sources: tuple[Source, ...]  # the clearest first
    spectra: Spectra  # each class's, without the lines of clearer sources that other classes hold


def measure(envelopes: Envelopes, machine: Machine, watch: Watch) -> Measured:
    spectra = envelopes.spectra
    paid = float(np.log(_BANDS_TRIED / len(envelopes.profiles)))
    families, residue = find_families(spectra, machine.hints_hz(), paid - np.log(limits.FALSE_ALARM), watch)
    search = CombSearch(spectra)
    families = [_at_home(replace(family, strength=family.strength - paid), search, envelopes) for family in families]
    alignments = [
        shape.alignment(envelopes.profiles[family.comb.spectrum], envelopes.rate_hz, family.comb) for family in families
    ]
    # Other impacts in the same band take nothing from a source; a forest of beating tones does.
    pulses = [family for family, alignment in zip(families, alignments, strict=True) if alignment > limits.ALIGNED]
    sources = []
    for index, (family, alignment) in enumerate(zip(families, alignments, strict=True)):
        watch.check()
        others = [other for other in pulses if other is not family]
        sources.append(_source(envelopes, family, _shape(envelopes, family, alignment, others), families[:index]))
    humps = best_humps(residue.spectra, machine.burst_hz)
    # What is left of a clear comb's skirts and sidebands looks like humps too.
    combs_hz = [family.comb.frequency_hz for family in pulses if family.comb.present.sum() > 3]
    if humps is not None and humps.convincing and all(abs(hz / humps.frequency_hz - 1) > 0.1 for hz in combs_hz):
        sources.append(_burst_source(envelopes, humps, families))
    return Measured(tuple(sources), _own_spectra(spectra, families))


def _at_home(family: Family, search: CombSearch, envelopes: Envelopes) -> Family:
    """Classes that share a band show the same lines. A family goes to the class whose H holds it."""
    comb = family.comb
    home = envelopes.holder(comb.lines_hz[comb.present]) if envelopes.holder else comb.spectrum
    there = search.near(comb.frequency_hz, 0, home) if home != comb.spectrum else None
    fits = there is not None and there.merit >= 0.5 * comb.merit
    return replace(family, comb=replace(comb, spectrum=home)) if fits else family


def _own_spectra(spectra: Spectra, families: list[Family]) -> Spectra:
    heights, residue, shown = spectra.height.copy(), Residue(spectra), set[int]()
    for family in families:
        if (row := family.comb.spectrum) not in shown:
            heights[row] = residue.spectra.height[row]
            shown.add(row)
        if len(shown) < len(heights):
            family.remove_from(residue)
    empty = [row for row in range(len(heights)) if row not in shown]
    heights[empty] = residue.spectra.height[empty]
    return replace(spectra, height=heights)


def _shape(envelopes: Envelopes, family: Family, alignment: float, pulses: list[Family]) -> Shape:
    spectra, comb, survival = envelopes.spectra, family.comb, None
    power = shape.power(spectra, comb.spectrum, family)
    in_low_band = envelopes.bands_hz[comb.spectrum][1] < 1.2 * envelopes.vibrations[0].low_hz
    dominance = shape.dominance(spectra, family, pulses)
    # Taking the tones out costs a second spectrogram, and tells nothing new of wide lines or of a smooth swell.
    wide = family.slip_percent and (family.slip_percent >= limits.PLAIN_SLIP or dominance > limits.BY_DOMINANCE.high)
    if not wide and comb.present.sum() > 1 and not in_low_band and alignment > limits.SIZE_BY_ALIGNMENT.low:
        survival = shape.power(envelopes.toneless_spectra, comb.spectrum, family) / power
    return Shape(
        depth=power**0.5,
        clarity=shape.clarity(spectra, family),
        overtones=comb.beyond_two,
        evenness=shape.evenness(spectra, family),
        dominance=dominance,
        alignment=alignment if comb.surprise.size > 2 else None,
        survival=survival,
        sharpness=shape.sharpness(spectra, comb),
        in_low_band=in_low_band,
    )


def _source(envelopes: Envelopes, family: Family, measured: Shape, clearer: list[Family]) -> Source:
    spectra, comb, row = envelopes.spectra, family.comb, family.comb.spectrum
    harmonics, sidebands = family_lines(spectra, family)
    share, amplitudes = _sizes(envelopes, comb.lines_hz[:4], shape.reach_hz(family)[:4], family.own[:4])
    above = max((shape.power(spectra, row, other) for other in clearer), default=0.0) / shape.power(
        spectra, row, family
    )
    return Source(
        frequency_hz=comb.frequency_hz,
        error_hz=frequency_error_hz(spectra, comb),
        band_hz=envelopes.bands_hz[row],
        class_index=row,
        strength=family.strength / float(np.log(10)),
        harmonics=harmonics,
        shape=measured,
        share=share,
        amplitude=max(amplitudes),
        amplitudes=amplitudes,
        sidebands=sidebands,
        spacings=family.sidebands,
        sideband_floor=min(1.0, family.sideband_floor),
        slip_percent=family.slip_percent,
        overshadowed_db=10 * float(np.log10(max(1.0, above))),
        folds_present=_folds_present(envelopes, row, comb.lines_hz[comb.present], comb.width),
    )


def frequency_error_hz(spectra: Spectra, comb: Comb) -> float:
    """The highest harmonic places a sharp comb; a wide one is only known to a part of its width."""
    highest = int(np.flatnonzero(comb.present)[-1]) + 1
    return max(spectra.resolution_hz / (2 * highest), comb.width * comb.frequency_hz / 6)


def family_lines(spectra: Spectra, family: Family) -> tuple[tuple[Line, ...], tuple[Line, ...]]:
    """The harmonics and the sidebands that show."""
    comb = family.comb
    row, reach_hz = comb.spectrum, spectra.step_hz + comb.width * comb.lines_hz / 2
    sidebands = [
        line
        for each in family.sidebands[:1]
        for side in (-2, -1, 1, 2)
        for line in _lines(spectra, row, comb.lines_hz + side * each.spacing_hz, reach_hz, side)
    ]
    harmonics = _lines(spectra, row, comb.lines_hz, reach_hz, 0, comb.present)
    return tuple(harmonics), tuple(sorted(sidebands, key=lambda line: line.frequency_hz))


def _burst_source(envelopes: Envelopes, humps: Humps, families: list[Family]) -> Source:
    spectra, row = envelopes.spectra, humps.spectrum
    lines_hz = humps.frequency_hz * np.arange(1, humps.z.size + 1)
    share, amplitudes = _sizes(envelopes, lines_hz, np.full(lines_hz.size, humps.frequency_hz / 4), None)
    harmonics = _lines(spectra, row, lines_hz, 0.025 * lines_hz, 0, np.ones(lines_hz.size, bool))
    tallest = (tops(spectra, row, each.comb.lines_hz, each.comb.reach_hz)[0].max() for each in families)
    above = 10 * float(np.log10(max(tallest, default=1.0)))
    return Source(
        frequency_hz=humps.frequency_hz,
        error_hz=0.01 * humps.frequency_hz,
        band_hz=envelopes.bands_hz[row],
        class_index=row,
        strength=humps.total_z**2 / 2 / float(np.log(10)),
        harmonics=tuple(harmonics),
        shape=Shape(0.0, 0.0, float(humps.z.min()) ** 2 / 2, 1.0, 1.0),
        share=share,
        amplitude=max(amplitudes),
        amplitudes=amplitudes,
        in_bursts=True,
        overshadowed_db=max(0.0, above - max(line.height_db for line in harmonics) + 1),
        folds_present=_folds_present(envelopes, row, lines_hz, 0.05),
    )


def _sizes(
    envelopes: Envelopes, lines_hz: np.ndarray, reach_hz: np.ndarray, own: np.ndarray | None
) -> tuple[float, tuple[float, ...]]:
    """The largest share at any sensor, and the RMS at each."""
    shares, amplitudes = zip(*(_size(each, lines_hz, reach_hz, own) for each in envelopes.vibrations), strict=True)
    return max(shares), amplitudes


def _size(
    vibration: Vibration, lines_hz: np.ndarray, reach_hz: np.ndarray, own: np.ndarray | None
) -> tuple[float, float]:
    """The share of the vibration's power that makes these first harmonics, and its RMS.

    `own` is the share of each line that counts; None stands for broad humps.
    Short pulses that hold a share p give each harmonic an amplitude of 2p, and so four of them a root sum of 4p.
    """
    spectra = vibration.spectra
    noise = np.sqrt(np.sum(2 * reach_hz / spectra.resolution_hz + 1))
    version = 0 if own is None or excess(spectra.height[0] - 1, spectra, lines_hz, reach_hz) @ own > 8 * noise else 1
    height, floor = spectra.height[version], spectra.floor[version]
    if own is not None:
        powers = own * excess((height - 1) * floor, spectra, lines_hz, reach_hz)
    else:  # the floor follows a hump, so the troughs beside it stand in
        below, on, above = (
            excess(height * floor, spectra, lines_hz + 2 * side * reach_hz, reach_hz) for side in (-1, 0, 1)
        )
        powers = on - np.minimum(below, above)
    share = min(1.0, max(0.0, float(powers.sum())) ** 0.5 / 4)
    return share, vibration.rms(share, version)


def _lines(
    spectra: Spectra, row: int, lines_hz: np.ndarray, reach_hz: np.ndarray, side: int, there: np.ndarray | None = None
) -> list[Line]:
    heights, places_hz = tops(spectra, row, lines_hz, reach_hz)
    shown = np.flatnonzero(heights >= limits.CLEAR_LINE if there is None else there)
    return [Line(float(places_hz[k]), float(10 * np.log10(heights[k] + 1e-9)), int(k) + 1, side) for k in shown]


def _folds_present(envelopes: Envelopes, row: int, lines_hz: np.ndarray, width: float) -> tuple[int, ...]:
    """The folds in which noise would give the known harmonics less than once in a hundred times."""
    if envelopes.folds == 1:
        return (0,)
    if (spectra := envelopes.fold_spectra(row)) is None:
        return ()
    reach_hz = spectra.step_hz + max(width, 0.002) * lines_hz
    each = surprise(peaks(spectra, lines_hz, reach_hz), np.ones(1), floor_cells(lines_hz / spectra.resolution_hz))
    # Each height is the best of several cells.
    each = np.maximum(each - np.log(1 + 2 * reach_hz / spectra.resolution_hz), 0)
    return tuple(int(fold) for fold in np.flatnonzero(joint(each) >= np.log(100)))
