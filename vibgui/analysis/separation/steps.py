"""From a verdict to the result whose classes are the recording's parts. Nothing that the diagnosis said changes."""

from dataclasses import replace

import numpy as np

from vibgui.analysis.diagnosis.source import Source
from vibgui.analysis.methods.decomposition import Decomposition, beta_of
from vibgui.analysis.preparation.segment import Segment, require_memory
from vibgui.analysis.results.result import Result, SignalClass
from vibgui.analysis.results.separation import Blend, Separation
from vibgui.analysis.separation.assignment import class_holding, with_classes
from vibgui.analysis.separation.grouping import Group, grouped, is_present
from vibgui.analysis.separation.model import BETAS, BYTES_PER_SAMPLE, MOST_ITERATIONS, SeparationFit, Solver, separate
from vibgui.analysis.separation.parts import blended, parts_of
from vibgui.analysis.separation.profiles import described, impact_train
from vibgui.analysis.separation.sources import is_tonal, kind_of, repeating_impacts, repetition_of, users_starts
from vibgui.support.errors import InputError
from vibgui.support.progress import Progress


def with_separated_classes(
    unseparated: Result, segment: Segment, decomposition: Decomposition, progress: Progress
) -> Result:
    """`unseparated` is a result of `auto`, and `decomposition` the search for bands that it was diagnosed from."""
    try:
        needed = BYTES_PER_SAMPLE * segment.x.size * len(segment.sensors)
        require_memory(needed, "The separation", "The classes are only bands. Only a shorter stretch could be parted.")
    except InputError as error:
        return replace(unseparated, notes=(*unseparated.notes, str(error)))

    tried, used = repeating_impacts(unseparated), unseparated.used
    solver = Solver(float(np.clip(beta_of(used), *BETAS)), min(used.iterations, MOST_ITERATIONS), used.tolerance)
    repetitions = [repetition_of(each, unseparated, decomposition) for each in tried]
    fit = separate(segment, repetitions, decomposition.track, solver, progress)
    sources = [tried[index] for index in fit.positions]

    classes, shares = _classes(unseparated, sources, fit, segment, decomposition, progress)
    holders = [
        class_holding(each, sources, fit.separation, classes, shares[:, each.dominant_sensor])
        for each in unseparated.sources
    ]
    result = with_classes(unseparated, classes, holders, decomposition)
    with_shares = zip(result.classes, shares[:, result.main_sensor], strict=True)
    return replace(
        result,
        classes=tuple(replace(entry, share=float(share)) for entry, share in with_shares),
        notes=(*unseparated.notes, *_notes(unseparated, sources, solver)),
        separation=fit.separation,
    )


def _classes(
    unseparated: Result,
    sources: list[Source],
    fit: SeparationFit,
    segment: Segment,
    decomposition: Decomposition,
    progress: Progress,
) -> tuple[list[SignalClass], np.ndarray]:
    """Each class, described at the sensor that hears it best; and their shares (classes, sensors) of the power."""
    parts = []  # of each sensor
    for number, (sensor, tones) in enumerate(zip(segment.sensors, fit.tones, strict=True)):
        own = parts_of(sensor.x, sensor.rate_hz, fit.separation, number, progress, tones)
        parts.append([*own, sensor.x - sum(own)])
    noise = fit.levels[0] * fit.models[0].noise.mean(axis=0)
    groups = grouped(
        fit.separation, _wanted(unseparated, sources, fit.separation, parts), unseparated.parameters.rank, noise
    )

    classes, powers = [], np.empty((len(groups), len(parts)))
    whole_powers = [each.x @ each.x for each in segment.sensors]
    for index, group in enumerate(groups):
        progress.report("Describing the classes", index / len(groups))
        waveforms = [blended(each, group.blend, progress) for each in parts]
        powers[index] = [float(each @ each) for each in waveforms]
        part, best, train = group.blend.parts[0], int(np.argmax(powers[index] / whole_powers)), None
        if part < len(sources) and group.kind != "rest":
            best = sources[part].dominant_sensor
            train = impact_train(fit, part, sources[part].frequency_hz, segment.sensors[best], best, waveforms[best])
        entry = described(waveforms[best], segment.sensors[best].scale, decomposition, unseparated.fault_hz, progress)
        classes.append(replace(entry, kind=group.kind, impacts=train, blend=group.blend))
    return classes, powers / powers.sum(axis=0)


def _wanted(
    unseparated: Result, sources: list[Source], separation: Separation, parts: list[list[np.ndarray]]
) -> list[Group | tuple[float, float]]:
    """In order: what the user has started, the other sources, the knocks and the tones."""
    groups = {part: Group(kind_of(source, unseparated), Blend((part,))) for part, source in enumerate(sources)}
    wanted: list[Group | tuple[float, float]] = []
    top_hz = unseparated.sample_rate_hz / 2
    for index, (low_hz, high_hz, *_) in enumerate(users_starts(unseparated)):
        part = next((part for part in groups if sources[part].class_index == index), None)
        wanted.append((low_hz / top_hz, high_hz / top_hz) if part is None else groups.pop(part))
    wanted += groups.values()

    # Impacts that were counted one by one, but whose period could not be followed, are the knocks.
    counted = next((each for each in unseparated.sources if each.singles and each not in sources), None)
    kinds = {
        separation.knocks_part: kind_of(counted, unseparated) if counted else "knocks",
        separation.tones_part: "tones",
    }
    for part, kind in kinds.items():
        if any(is_present(each[part], each[-1]) for each in parts):
            wanted.append(Group(kind, Blend((part,))))
    return wanted


def _notes(unseparated: Result, separated: list[Source], solver: Solver) -> list[str]:
    held_hz = {each.frequency_hz for each in unseparated.sources if each in separated or is_tonal(each)}
    notes = [
        f"The impacts that come every {1000 / finding.frequency_hz:.3g} ms cannot be followed from period to period, "
        "so they have no class of their own."
        for finding in unseparated.findings
        if finding.frequency_hz not in held_hz and finding.singles is None
    ]
    if solver.beta != beta_of(unseparated.used):
        notes.append(f"The classes were separated with β = {solver.beta:g}, the nearest that the separation takes.")
    return notes
