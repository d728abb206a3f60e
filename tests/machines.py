"""A machine simulator that shares no code with the product's."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import soundfile
from scipy import signal

import vibgui

BEARING = vibgui.find_bearing("LDK UER204")
# For a test that asks nothing of the classes. The verdict is the same, and comes sooner.
diagnose = partial(vibgui.analyze, separate=False)


@dataclass
class Rig:
    rate: int = 16_000
    seconds: float = 6
    shaft_hz: float = 21.7
    wander: float = 0.0
    shaft_line: float = 0.7
    seed: int = 0
    bearing: vibgui.Bearing = BEARING
    run_up: float = 1.0  # the speed at the end over that at the start

    def __post_init__(self):
        self.rng = np.random.default_rng(self.seed)
        self.time = np.arange(round(self.rate * self.seconds)) / self.rate
        ramp = np.linspace(1, self.run_up, self.time.size) * 2 / (1 + self.run_up)
        self.turns = np.cumsum(self.shaft_hz * ramp * (1 + self.wander * np.sin(0.8 * self.time))) / self.rate
        self.x = self.rng.standard_normal(self.time.size) + self.shaft_line * np.sin(2 * np.pi * self.turns)

    def ringing(self, samples, heights, share):
        """Impacts that ring at that share of the sample rate."""
        spikes = np.zeros(self.time.size)
        np.add.at(spikes, samples, heights)
        lag = self.time[: self.rate // 100]
        return signal.fftconvolve(spikes, np.exp(-900 * lag) * np.sin(2 * np.pi * share * self.rate * lag))[
            : spikes.size
        ]

    def impacts(self, order, level_db, share=0.2, slip=0.01, modulation=None):
        at = np.cumsum(1 + slip * self.rng.standard_normal(int(self.turns[-1] * order * 1.1) + 2)) / order
        at = at[at < self.turns[-1]]
        heights = np.ones(at.size) if modulation is None else modulation(at)
        self.last = self.ringing(np.searchsorted(self.turns, at), heights, share)
        self.last *= 10 ** (level_db / 20) / self.last.std()
        self.x += self.last
        return self

    def fault(self, name, level_db=-12, **options):
        passes = {"inner": 1, "ball": self.bearing.ftf}.get(name)
        modulation = passes and (lambda at: 1 + 0.6 * np.cos(2 * np.pi * passes * at))
        return self.impacts(self.bearing.fault_orders[name], level_db, modulation=modulation, **options)

    def knocks(self):
        self.x += self.ringing(self.rng.integers(0, self.x.size, 25), self.rng.uniform(20, 70, 25), 0.33)
        return self

    def at_turns(self, turns, level_db, share=0.2, heights=1.0):
        """Impacts at these angles of the shaft."""
        turns = np.asarray(turns)
        inside = (turns > 0) & (turns < self.turns[-1])
        self.last = self.ringing(np.searchsorted(self.turns, turns[inside]), (heights + 0 * turns)[inside], share)
        self.last *= 10 ** (level_db / 20) / self.last.std()
        self.x += self.last
        return self

    def voice(self, pitch_hz, level=3):
        """Syllables whose pitch glides, through the resonances of changing vowels."""
        at = 0
        while at < self.x.size:
            size = int(self.rng.uniform(0.15, 0.3) * self.rate)
            glide = pitch_hz * np.linspace(*self.rng.normal(1, 0.04, 2), size)
            sound = np.diff(np.floor(np.cumsum(glide) / self.rate), prepend=0)
            for low, high in ((350, 750), (900, 2000), (2300, 2700)):
                pole = np.exp(np.pi * (2j * self.rng.uniform(low, high) - 110) / self.rate)
                sound = signal.lfilter([1], np.poly([pole, pole.conjugate()]).real, sound)
            sound = np.diff(sound, prepend=0) * signal.windows.tukey(size)
            self.x[at : at + size] += (level * sound / sound.std())[: self.x.size - at]
            at += size + int(self.rng.uniform(0.03, 0.15) * self.rate)
        return self

    def spikes(self):
        self.x += (self.rng.random(self.x.size) < 0.003) * 6 * self.rng.standard_cauchy(self.x.size)
        return self

    def gears(self):
        mesh = sum(8 / k * np.sin(2 * np.pi * 47 * k * self.turns + k) for k in range(1, 7))
        self.x += mesh * (1 + 0.3 * np.cos(2 * np.pi * self.turns))
        return self

    def resonance(self):
        self.x += signal.lfilter(*signal.iirpeak(0.8, 15), 15 * self.rng.standard_normal(self.x.size))
        return self

    def hz(self, name):
        return self.bearing.fault_orders[name] * self.turns[-1] / self.seconds

    @property
    def recording(self):
        return vibgui.Recording(self.x, self.rate)

    def analyze(self, blind=False, separate=True, **options):
        machine = {} if blind else {"shaft_rpm": 60 * self.shaft_hz, "bearing": self.bearing}
        return vibgui.analyze(self.recording, vibgui.Parameters(**{**machine, **options}), separate=separate)

    def diagnose(self, blind=False, **options):
        return self.analyze(blind, separate=False, **options)

    def save(self, path, *more_channels):
        soundfile.write(path, np.stack([self.x, *more_channels], axis=1), self.rate, "FLOAT", format="WAV")
        return path


def write_table(path, heading, columns, cell="%.6g"):
    """As `np.savetxt` with commas, which formats row by row and takes several times as long."""
    values = np.transpose(columns)
    row = ",".join([cell] * len(columns)) + "\n"
    path.write_text(f"{heading}\n" + row * len(values) % tuple(values.ravel().tolist()))


def write_run(folder, records=40, onset=25, fault="outer", change=None, seed=0):
    """Daily records of two sensors. The fault grows at the second from `onset`; the first hears a third of it."""
    folder.mkdir(exist_ok=True)
    rng = np.random.default_rng(seed)
    for day in range(records):
        speed = 1 + rng.uniform(-0.06, 0.06) * (change == "speed")
        near, far = (Rig(8000, 1, 21.7 * speed, seed=1000 * seed + 2 * day + n) for n in (0, 1))
        if onset is not None and day >= onset:
            far.x += near.fault(fault, min(-9 + 0.7 * (day - onset), 3)).last / 3
        if change == "neighbour" and day % 5 < 2:
            far.impacts(1.37, -3, share=0.08, slip=0)
        if change == "remount" and day >= records // 3:
            near.x = 2 * signal.lfilter([1], [1, 0.6], near.x)
        x = np.stack([far.x, near.x], axis=1) * (2 ** rng.uniform(-1, 1) if change == "load" else 1)
        x = 0.01 * rng.standard_normal(x.shape) if change == "stops" and day % 3 == 1 else x
        soundfile.write(folder / f"pump {np.datetime64('2024-01-01') + np.timedelta64(day, 'D')}.wav", x, 8000, "FLOAT")
    return folder
