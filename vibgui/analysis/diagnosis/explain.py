"""Taking known sources' lines out of the spectra, so that they cannot count for a fault."""

from dataclasses import replace

import numpy as np

from vibgui.analysis.diagnosis.machine import MAINS_HZ, MAINS_TOLERANCE, Machine
from vibgui.analysis.result import Line, Source
from vibgui.dsp.cyclic import PADDING, Spectra

# Noise reaches this height in one bin of 160,000.
CLEAR_LINE = 12.0
# One harmonic of a source may be this much higher than the others that show the source is there.
_UNEVEN = 4.0
_SIDEBANDS = 12
_SKIRT_BINS = 40


def peaks(spectra: Spectra, frequency_hz: np.ndarray, reach_hz: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
    """Height and frequency (spectra, lines) of the highest bin within `reach_hz` of each frequency."""
    heights = np.zeros((len(spectra.height), len(frequency_hz)))
    places = np.zeros_like(heights)
    for index, part in enumerate(windows(spectra, frequency_hz, reach_hz)):
        if part.stop > part.start:
            heights[:, index] = spectra.height[:, part].max(axis=1)
            places[:, index] = (part.start + spectra.height[:, part].argmax(axis=1)) * spectra.step_hz
    return heights, places


def windows(spectra: Spectra, frequency_hz: np.ndarray, reach_hz: np.ndarray | float) -> list[slice]:
    bins = spectra.height.shape[1]
    first = np.clip(np.rint((frequency_hz - reach_hz) / spectra.step_hz), 1, bins).astype(int)
    stop = np.clip(np.rint((frequency_hz + reach_hz) / spectra.step_hz) + 1, 1, bins).astype(int)
    return [slice(low, high) for low, high in zip(first, stop, strict=True)]


def modulation_hz(fault: str, machine: Machine) -> float | None:
    """How often the defect passes the load zone: once a turn on the inner race, once a cage turn on a ball."""
    return {"inner": machine.shaft_hz, "ball": machine.targets.get("cage")}.get(fault)


class Residue:
    """A copy of the spectra from which explained lines are removed."""

    def __init__(self, spectra: Spectra, machine: Machine) -> None:
        self._whole, self._machine = spectra, machine
        self.spectra = replace(spectra, height=spectra.height.copy())
        self._sources: list[list[Source]] = [[] for _ in spectra.height]
        self._remove_shaft()
        self._remove_mains()

    def sources_beside(self, found_hz: list[float]) -> list[list[Source]]:
        """The sources in each spectrum, less the lines that are harmonics of what was found."""

        def claimed(line: Line) -> bool:
            offsets = (abs(line.frequency_hz - round(line.frequency_hz / hz) * hz) for hz in found_hz)
            return any(offset < self.spectra.resolution_hz + 0.002 * line.frequency_hz for offset in offsets)

        def rest(source: Source) -> Source:
            return replace(source, lines=tuple(line for line in source.lines if not claimed(line)))

        return [[source for source in map(rest, sources) if source.lines] for sources in self._sources]

    def remove_fault(self, frequency_hz: float, width: float, spacings_hz: list[float]) -> None:
        """Remove a fault's harmonics, and their sidebands at each of `spacings_hz`."""
        harmonics = frequency_hz * np.arange(int(self.spectra.top_hz / frequency_hz) + 2)
        # Strong lines have skirts beyond their nominal width.
        reach_hz = self.spectra.resolution_hz + max(width, 0.003) * harmonics
        tallest = peaks(self._whole, harmonics[1:6], reach_hz[1:6] / 2)[0].max(axis=1)
        tallest[tallest < CLEAR_LINE] = 0
        shares = _UNEVEN * self._covered(harmonics[1:], reach_hz[1:])
        for spacing_hz in spacings_hz:
            for side in range(1, _SIDEBANDS + 1):
                # The load zone's Fourier series falls at least as 1/n, so a far sideband can only be a low one.
                lines = np.abs(np.concatenate([harmonics - side * spacing_hz, harmonics + side * spacing_hz]))
                shares += min(1, 4 / side**2) * self._covered(lines, np.tile(reach_hz, 2))
        self._remove(shares, tallest)
        heights, places = peaks(self._whole, harmonics[1:], reach_hz[1:] / 2)
        self._remove_skirts(np.where(heights <= _UNEVEN * tallest[:, None], heights, 0), places)

    def _covered(self, frequency_hz: np.ndarray, reach_hz: np.ndarray) -> np.ndarray:
        """1 in the bins (bins,) of these lines, and 0 elsewhere."""
        covered = np.zeros(self.spectra.height.shape[1], np.float32)
        for part in windows(self.spectra, frequency_hz, reach_hz):
            covered[part] = 1
        return covered

    def _remove(self, shares: np.ndarray, most: np.ndarray) -> None:
        """Lower each bin by up to its share (bins,) of `most` (spectra,), but not under the floor."""
        for row in np.flatnonzero(most):
            self._lower((row, slice(None)), shares * np.float32(most[row]))

    def _remove_skirts(self, heights: np.ndarray, places_hz: np.ndarray) -> None:
        """A tall line leaks into its neighbours, with a power that falls as the square of the distance."""
        offsets = np.arange(-_SKIRT_BINS, _SKIRT_BINS + 1)
        shape = np.minimum(1, _UNEVEN * (PADDING / np.pi / np.maximum(np.abs(offsets), 1)) ** 2)
        for line in np.flatnonzero(heights.max(axis=0, initial=0) > 100):
            centre = round(places_hz[heights[:, line].argmax(), line] / self.spectra.step_hz)
            inside = (centre + offsets > 0) & (centre + offsets < self.spectra.height.shape[1])
            self._lower((slice(None), (centre + offsets)[inside]), heights[:, line, None] * shape[inside])

    def _lower(self, where: tuple, amount: np.ndarray) -> None:
        heights = self.spectra.height[where]
        self.spectra.height[where] = np.maximum(heights - amount, np.minimum(heights, 1))

    def _remove_shaft(self) -> None:
        machine, spectra = self._machine, self._whole
        if machine.shaft_hz is None or machine.shaft_hz < 2 * spectra.resolution_hz:
            return
        lines_hz = machine.shaft_hz * np.arange(1, int(spectra.top_hz / machine.shaft_hz) + 1)
        reach_hz = np.minimum(spectra.resolution_hz + 0.0007 * lines_hz, 0.2 * machine.shaft_hz)
        heights, places = peaks(spectra, lines_hz, reach_hz / 2)
        clear = machine.clear_shaft_orders()
        tallest = heights[:, clear[clear <= lines_hz.size] - 1].max(axis=1, initial=0)
        tallest[tallest < CLEAR_LINE] = 0
        self._remove(self._covered(lines_hz, reach_hz), _UNEVEN * tallest)
        heights[heights > _UNEVEN * tallest[:, None]] = 0
        self._remove_skirts(heights, places)
        self._name("shaft", machine.shaft_hz, heights, places)

    def _remove_mains(self) -> None:
        """Magnetic forces pulse at twice the mains frequency, and rectifiers at six times; pick-up is at once."""
        machine, spectra = self._machine, self._whole
        for mains_hz in MAINS_HZ:
            lines_hz = mains_hz * np.arange(1, int(spectra.top_hz / mains_hz) + 1)
            if lines_hz.size < 2 or (machine.fault_hz and np.any(np.abs(lines_hz[:2] / machine.fault_hz - 1) < 0.01)):
                continue  # the user's own fault frequency is not explained away
            reach_hz = spectra.step_hz + (MAINS_TOLERANCE + machine.wander) * lines_hz
            heights, places = peaks(spectra, lines_hz, reach_hz / 2)
            if machine.wander * lines_hz[1] > 3 * spectra.resolution_hz + MAINS_TOLERANCE * lines_hz[1]:
                # Following the shaft smears the mains, so here a sharp line is not the mains: only a plateau is.
                for line, part in enumerate(windows(spectra, lines_hz[:2], reach_hz[:2] / 2)):
                    heights[:, line] = np.minimum(
                        heights[:, line], _UNEVEN * np.median(spectra.height[:, part], axis=1)
                    )
            else:  # nor is the flank of a taller line just beside it
                heights[:, 1] *= heights[:, 1] >= peaks(spectra, lines_hz[1:2], 2 * reach_hz[1])[0][:, 0] / 2
            tallest = np.where(heights[:, 1] >= CLEAR_LINE, heights[:, 1], 0)
            if tallest.any():  # what is the mains in one band is the mains where it is fainter too
                tallest = np.maximum(tallest, CLEAR_LINE)
            heights[heights[:, 0] < CLEAR_LINE, ::2] = 0
            heights[heights > _UNEVEN * tallest[:, None]] = 0
            # A line that the shaft has explained already is not the mains' too.
            self._name("mains", mains_hz, np.minimum(heights, peaks(self.spectra, lines_hz, reach_hz / 2)[0]), places)
            self._remove_skirts(heights, places)
            reach_hz += spectra.step_hz
            self._remove(self._covered(lines_hz[1::2], reach_hz[1::2]), _UNEVEN * tallest)
            self._remove(self._covered(lines_hz[::2], reach_hz[::2]), _UNEVEN * tallest * (heights[:, 0] > 0))

    def _name(self, name: str, base_hz: float, heights: np.ndarray, places: np.ndarray) -> None:
        for sources, row, row_hz in zip(self._sources, heights, places, strict=True):
            found = np.flatnonzero(row >= CLEAR_LINE)
            if found.size:
                lines = (Line(float(row_hz[k]), float(10 * np.log10(row[k])), int(k) + 1) for k in found)
                sources.append(Source(name, base_hz, tuple(lines)))
