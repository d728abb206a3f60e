"""How much of the vibration a source makes, at each sensor."""

import numpy as np

from vibgui.analysis.diagnosis.envelopes import Envelopes, Vibration
from vibgui.dsp.lines import excess


def sizes(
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
