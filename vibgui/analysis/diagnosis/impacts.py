"""Whether significant lines come from impacts.

A sound bearing also shows its pass frequencies: the load shifts from ball to ball, and waviness makes tones that beat.
A long record makes these significant, so significance alone is not damage. Lines count as impacts if they are deep,
or if they have the shape that only short pulses give.
"""

import cmath
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vibgui.analysis.diagnosis.combs import PRESENT, Comb
from vibgui.analysis.diagnosis.explain import CLEAR_LINE, windows
from vibgui.dsp.cyclic import PADDING, Spectra

# Periods over which a slipping bearing keeps its phase.
_COHERENT_PERIODS = 25
_DECAY_RAD = 0.5
# The harmonics together swing the band's envelope by this share of its mean.
_DEEP = 0.45
# Where the lines hold this many times the noise of one period, single impacts show, and less depth will do.
_VISIBLE, _DEEP_IF_VISIBLE = 4.0, 1 / 3
# Pulses come to 0.8 or more even in heavy noise; unrelated phases stay near 0.5.
ALIGNED = 0.7
# A short pulse has harmonics of like height, where a smooth swell has one or two: the third highest over the highest.
_EVEN = 0.2
# Long ringing makes them fall faster. That is allowed for where the higher harmonics are beyond any doubt.
_SURE, _EVEN_IF_SURE = 20.0, 0.04
# The share of the band's unexplained line power that a shallow comb and its sidebands must hold.
DOMINANT = 0.5
# Slip makes impacts random, so their lines outlast the removal of the signal's tones; beats between tones don't.
SURVIVING = 0.75
# Impacts without any slip are tones too. They pass only as flawless pulses, this aligned and this dominant.
FLAWLESS = 0.92


def _reach_hz(spectra: Spectra, lines_hz: np.ndarray, comb: Comb) -> np.ndarray:
    return spectra.resolution_hz + max(comb.width, 0.002) * lines_hz


def depth(spectra: Spectra, comb: Comb) -> float:
    """The root of the summed squares of the harmonics' amplitudes, in spectra of profiles whose mean is 1."""
    height, floor = spectra.height[comb.spectrum], spectra.floor[comb.spectrum]
    # A harmonic that another source explains has no surprise left, and adds nothing here.
    lines_hz = comb.lines_hz[comb.surprise >= min(PRESENT, comb.surprise.max())]
    parts = windows(spectra, lines_hz, _reach_hz(spectra, lines_hz, comb))
    return max(0.0, sum(float((height[part] - 1) @ floor[part]) for part in parts) / PADDING) ** 0.5


def is_deep(spectra: Spectra, core_spectra: Spectra, comb: Comb) -> bool:
    over_floor = depth(replace(spectra, floor=np.ones_like(spectra.floor)), comb) ** 2
    visible = over_floor * spectra.resolution_hz / comb.frequency_hz >= _VISIBLE
    return depth(core_spectra, comb) >= (_DEEP_IF_VISIBLE if visible else _DEEP)


def is_even(spectra: Spectra, comb: Comb, slow: bool) -> bool:
    """Whether the harmonics fall as gently as a pulse's. Against the `slow` cage's period a pulse is very short."""
    parts = windows(spectra, comb.lines_hz, _reach_hz(spectra, comb.lines_hz, comb))
    powers = sorted((float(np.sum(spectra.height[comb.spectrum, part] - 1)) for part in parts), reverse=True)
    if slow:
        return powers[:6][-1] >= _EVEN * powers[0]
    return powers[:3][-1] >= (_EVEN_IF_SURE if comb.beyond_two >= _SURE else _EVEN) * powers[0]


def family(spectra: Spectra, comb: Comb, spacing_hz: float | None) -> np.ndarray:
    """Which bins (bins,) hold the comb's harmonics, or their first sidebands at `spacing_hz`."""
    harmonics = comb.frequency_hz * np.arange(1, int(spectra.top_hz / comb.frequency_hz) + 2)
    sides = np.arange(-2, 3) * spacing_hz if spacing_hz else np.zeros(1)
    reach_hz = np.repeat(_reach_hz(spectra, harmonics, comb), sides.size)
    held = np.zeros(spectra.height.shape[1], bool)
    for part in windows(spectra, (harmonics[:, None] + sides).ravel(), reach_hz):
        held[part] = True
    return held


def dominance(spectra: Spectra, comb: Comb, held: np.ndarray) -> float:
    """The share of the line power around the comb that lies in the bins `held`."""
    span = slice(int(0.3 * comb.frequency_hz / spectra.step_hz), int(comb.lines_hz[-1] / spectra.step_hz) + 1)
    height, held = spectra.height[comb.spectrum, span], held[span]
    own = float(np.sum(height[held & (height > CLEAR_LINE / 3)]))
    return own / (own + float(np.sum(height[~held & (height > CLEAR_LINE)])) + 1e-9)


def alignment(profile: np.ndarray, rate_hz: float, frequency_hz: float, harmonics: int) -> float:
    """1 where all harmonics peak at the same instant, about 0 where their phases are unrelated.

    It is the mean cosine of the bispectrum's phase, which does not depend on when the impacts come.
    """
    length = min(profile.size, int(_COHERENT_PERIODS * rate_hz / frequency_hz))
    angle = 2 * np.pi * np.outer(np.arange(length) / rate_hz, frequency_hz * np.arange(1, harmonics + 1))
    waves = (np.hanning(length)[:, None] * np.exp(-1j * angle)).astype(np.complex64)
    lines = sliding_window_view(profile - profile.mean(), length)[:: length // 2] @ waves
    triples = np.array(
        [
            np.mean(lines[:, one] * lines[:, other] * lines[:, one + other + 1].conj())
            for one in range(harmonics)
            for other in range(one, harmonics - one - 1)
        ]
    )
    # A pulse that rises at once and dies away slowly turns all these phases back alike.
    total = complex(triples.sum())
    turned = total * cmath.exp(-1j * min(0, max(cmath.phase(total), -_DECAY_RAD)))
    return turned.real / (float(np.abs(triples).sum()) + 1e-30)
