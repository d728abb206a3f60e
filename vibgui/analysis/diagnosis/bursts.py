"""Ball damage that strikes in bursts.

A ball's spin axis drifts, so its defect hits the races for a few turns and then misses them. Each burst starts at a
new phase: the spectrum gets no lines, only broad humps at the multiples of twice the spin frequency.
"""

from dataclasses import dataclass

import numpy as np

from vibgui.dsp.cyclic import PADDING, Spectra

# The first two humps are the evidence; further ones, where they fit, only sharpen the frequency.
_HUMPS, _MOST_HUMPS = 2, 4
# The best period is sought this widely, so that the humps of a neighbouring fault are not taken for a ball's.
_SEARCH = 0.12
# A ball skids while it is unloaded and takes time to spin up again, so it can be well below its rolling speed.
_SLOWER, _FASTER = 0.08, 0.03
# No bin counts for more than this over its surroundings, so that a sharp line cannot pass for a hump.
_LIMIT = 5.0


@dataclass(frozen=True, eq=False)
class Humps:
    """Broad humps at the multiples of one frequency, each rated in standard deviations of the noise."""

    spectrum: int
    frequency_hz: float
    z: np.ndarray  # (humps,)

    @property
    def total_z(self) -> float:
        return float(self.z.sum() / np.sqrt(self.z.size))

    @property
    def convincing(self) -> bool:
        """Knocks make neighbouring bins move together, so the bar is twice what the search alone would need."""
        return bool(self.z.min() >= 3.5 and self.total_z >= 8)


def best_humps(spectra: Spectra, targets: dict[str, float]) -> Humps | None:
    """The best fit of a cosine ripple to the spectra, if its period is the ball's and no other target's."""
    nominal_hz = targets.get("ball", 0.0)
    # The floor follows humps this wide, so they are sought in the power itself.
    power = spectra.height[:, ::PADDING] * spectra.floor[:, ::PADDING]
    period = nominal_hz / spectra.resolution_hz
    if period < 30 or (_HUMPS + 0.5) * period > power.shape[1]:
        return None
    offsets = np.linspace(-_SEARCH, _SEARCH, 49)
    z = np.empty((len(power), offsets.size, min(_MOST_HUMPS, int(power.shape[1] / period - 0.5))))
    for hump in range(z.shape[-1]):
        cells = np.arange(int((hump + 0.5) * period), int((hump + 1.5) * period))
        stretch = power[:, cells]
        stretch = np.minimum(stretch * np.log(2) / (np.median(stretch, axis=1, keepdims=True) + 1e-30), _LIMIT)
        ripple = np.cos(2 * np.pi * cells[:, None] / (period * (1 + offsets)))
        # The floor's level and slope are not evidence.
        trend = np.linalg.qr(np.stack([np.ones(cells.size), cells - cells.mean()], axis=1))[0]
        ripple -= trend @ (trend.T @ ripple)
        z[..., hump] = stretch @ (ripple / np.linalg.norm(ripple, axis=0)) / (stretch.std(axis=1, keepdims=True) + 1e-9)
    row = int(z[..., :_HUMPS].sum(axis=-1).max(axis=1).argmax())
    best = int(z[row].sum(axis=-1).argmax())
    found_hz = nominal_hz * (1 + float(offsets[best]))
    if not -_SLOWER <= offsets[best] <= _FASTER or min(targets, key=lambda f: abs(targets[f] - found_hz)) != "ball":
        return None
    return Humps(row, found_hz, z[row, best, :_HUMPS])
