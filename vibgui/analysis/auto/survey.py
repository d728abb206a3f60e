"""A search over bands for things that repeat. Each becomes the start of one class; none is yet a finding."""

from dataclasses import dataclass, replace

import numpy as np

from vibgui.analysis.diagnosis.bursts import best_humps
from vibgui.analysis.diagnosis.combs import Comb, CombSearch
from vibgui.analysis.diagnosis.explain import CLEAR_LINE, Residue, modulation_hz
from vibgui.analysis.diagnosis.machine import Machine
from vibgui.analysis.diagnosis.rules import LEAST_PERIODS, remove_family, search_range_hz, searchable, strength
from vibgui.dsp.cyclic import Spectra, over_floor, transform
from vibgui.watch import Watch

# A longer record is surveyed in pieces, which bounds the memory.
_MOST_FRAMES = 100_000
_MOST_LINES = 100


@dataclass(frozen=True, eq=False)
class Lead:
    """Lines (at `lines_hz` ± `reach_hz`) that show in a run of bands."""

    name: str  # tells the same lead in different pieces of a long record
    bands: slice
    lines_hz: np.ndarray
    reach_hz: np.ndarray
    merit: float


def band_groups(bands: int) -> list[slice]:
    """Runs of neighbouring bands of every width, in octaves."""
    groups, width = [slice(0, bands)], 1 if bands <= 20 else 2
    while width < 0.75 * bands:
        step = width if width <= 2 and bands > 20 else max(1, width // 2)
        firsts = {*range(0, bands - width, step), bands - width}
        groups += [slice(first, first + width) for first in sorted(firsts)]
        width *= 2
    return groups


def survey(
    envelopes: np.ndarray, rate_hz: float, machine: Machine, raw: Spectra | None, watch: Watch
) -> tuple[list[Lead], Machine]:
    """The leads in `envelopes` (bands, frames), bearing faults first, and the machine with its speed refined."""
    groups = band_groups(len(envelopes))
    summing = np.zeros((len(groups), len(envelopes)), np.float32)
    for row, group in enumerate(groups):
        summing[row, group] = 1
    # A piece must still hold many repetitions of the slowest target.
    slowest_hz = min(machine.targets.values(), default=np.inf)
    most = max(_MOST_FRAMES, 3 * LEAST_PERIODS * rate_hz / slowest_hz)
    pieces = np.array_split(envelopes, int(np.ceil(envelopes.shape[1] / most)), axis=1)

    best: dict[str, Lead] = {}
    speeds = []
    for number, piece in enumerate(pieces):
        watch.report("Searching the bands", number / len(pieces))
        amplitudes, step_hz = transform(piece, rate_hz)
        spectra = over_floor((summing @ np.ascontiguousarray(amplitudes).view(np.float32)).view(np.complex64), step_hz)
        here = machine.refined(raw, spectra)
        if here.confirmed and here.shaft_hz:
            speeds.append(here.shaft_hz)
        for lead in _leads(spectra, groups, here, watch):
            if lead.name not in best or lead.merit > best[lead.name].merit:
                best[lead.name] = lead
    if speeds:
        machine = replace(machine, shaft_hz=float(np.median(speeds)), confirmed=True)
    return sorted(best.values(), key=lambda lead: (lead.name in ("shaft", "mains"), -lead.merit)), machine


def _leads(spectra: Spectra, groups: list[slice], machine: Machine, watch: Watch) -> list[Lead]:
    residue, leads, found_hz = Residue(spectra, machine), [], []

    def follow(name: str, comb: Comb, fault: str) -> None:
        spacing_hz = modulation_hz(fault, machine)
        harmonics_hz = comb.frequency_hz * np.arange(1, min(_MOST_LINES, spectra.top_hz / comb.frequency_hz))
        lines_hz = (harmonics_hz[:, None] + (np.arange(-1, 2) * spacing_hz if spacing_hz else 0)).ravel()
        leads.append(Lead(name, groups[comb.spectrum], lines_hz, comb.width * lines_hz, comb.merit))
        found_hz.append(comb.frequency_hz)
        remove_family(residue, fault, comb, machine)

    targets = searchable(machine, spectra)
    humps = best_humps(residue.spectra, targets)
    if humps is not None and humps.total_z >= 6 and humps.z.min() >= 2:
        lines_hz = humps.frequency_hz * np.arange(1, humps.z.size + 1)
        reach_hz = np.full(lines_hz.size, 0.15 * humps.frequency_hz)
        leads.append(Lead("ball in bursts", groups[humps.spectrum], lines_hz, reach_hz, 3 * humps.total_z))

    while targets:
        watch.check()
        search = CombSearch(residue.spectra)
        combs = {fault: search.best(*search_range_hz(hz, machine)) for fault, hz in targets.items()}
        found = [(fault, comb) for fault, comb in combs.items() if comb is not None and _promising(comb)]
        if not found:
            break
        fault, comb = max(found, key=lambda pair: pair[1].merit)
        follow(fault, comb, fault)
        targets = {name: targets[name] for name, _ in found if name != fault}

    # Blind, a second unknown source is the only way to find two faults.
    for name in ("unknown",) if machine.targets else ("unknown", "second unknown"):
        watch.check()
        if (unknown := _strongest_unknown(residue.spectra)) is None:
            break
        follow(name, unknown, "cyclic")

    for group, sources in zip(groups, residue.sources_beside(found_hz), strict=True):
        for source in sources:
            lines_hz = np.array([line.frequency_hz for line in source.lines])
            merit = sum(line.height_db - 10 for line in source.lines)
            # Among so many bands, one low line is no surprise.
            if merit >= 6:
                leads.append(Lead(source.name, group, lines_hz, 0.001 * lines_hz, merit))
    return leads


def _promising(comb: Comb) -> bool:
    """A lower bar than a finding's: the factorization may yet sharpen the band."""
    return strength(comb, bands=1) > 0 and comb.beyond_two >= 4 and comb.surprise[0] >= 2


def _strongest_unknown(spectra: Spectra) -> Comb | None:
    """The best comb at any frequency, in the three spectra with the most lines."""
    rows = np.argsort(-np.sum(spectra.height > 0.75 * CLEAR_LINE, axis=1), kind="stable")[:3]
    search = CombSearch(Spectra(spectra.height[rows], spectra.floor[rows], spectra.step_hz))
    combs = (search.best_anywhere(LEAST_PERIODS * spectra.resolution_hz, row) for row in range(rows.size))
    best = max((comb for comb in combs if comb and _promising(comb)), key=lambda comb: comb.lead, default=None)
    return best and replace(best, spectrum=int(rows[best.spectrum]))
