"""What must hold for every method, on seeded random machines."""

from dataclasses import replace

import numpy as np
import pytest

import vibgui
from tests.machines import Rig, diagnose
from vibgui import Bearing, Parameters, Recording
from vibgui.analysis.jobs.second_opinion import second_opinion
from vibgui.analysis.methods.classic import CLASSIC_NAMES

pytestmark = [
    pytest.mark.parametrize("method", ["auto", "ntf", "nmf", *CLASSIC_NAMES]),
    pytest.mark.parametrize("seed", range(4)),
]


def random_rig(seed):
    rng = np.random.default_rng(seed)
    bearing = vibgui.find_bearing(rng.choice(["SKF 6205-2RS", "LDK UER204"]))
    fault = ["outer", "inner"][seed % 2]
    rig = Rig(seconds=2, shaft_hz=rng.uniform(15, 24), seed=seed, bearing=bearing)
    return rig.fault(fault, rng.uniform(-2, 6), share=rng.uniform(0.15, 0.35)), fault, rng


def judged(method, x, rig, **stated):
    recording = Recording(x, rig.rate)
    if method in CLASSIC_NAMES:
        return second_opinion(recording, Parameters(**stated), method)
    framing = {} if method == "auto" else {"window": 32, "dft": 32, "iterations": 20}
    return diagnose(recording, Parameters(method=method, **framing, **stated))


def truth(rig):
    return {"shaft_rpm": 60 * rig.shaft_hz, "bearing": rig.bearing}


def at(result, hz):
    return next((each for each in result.findings if each.frequency_hz == pytest.approx(hz, rel=0.01)), None)


def test_a_strong_source_survives_any_stated_speed_or_bearing(method, seed):
    rig, fault, rng = random_rig(seed)
    for _ in range(4):
        other = Bearing.from_geometry(int(rng.integers(7, 17)), rng.uniform(5, 10), 40)
        rpm = 60 * rig.shaft_hz * np.exp(rng.uniform(-0.7, 0.9))
        for stated in ({"shaft_rpm": rpm, "bearing": rig.bearing}, {"shaft_rpm": rpm, "bearing": other}):
            result = judged(method, rig.x, rig, **stated)
            found = at(result, rig.hz(fault))
            assert found is not None, stated
            if stated["bearing"] is rig.bearing:
                assert found.fault in (fault, "cyclic") or found.alternatives, stated


def test_scale_offset_hum_and_standstill_change_nothing(method, seed):
    rig, fault, rng = random_rig(seed)
    idle = 0.01 * rng.standard_normal(2 * rig.x.size)
    plain = judged(method, rig.x, rig, **truth(rig))
    changed = {
        "scale": rig.x * 10 ** rng.uniform(-9, 9),
        "offset": rig.x + 300,
        "hum": rig.x + 4 * np.sin(2 * np.pi * rng.choice([50, 60]) * rig.time),
        "standstill": np.concatenate([idle, rig.x]),
        "zeros": np.concatenate([rig.x, 0 * idle]),
    }
    for name, x in changed.items():
        result = judged(method, x, rig, **truth(rig))
        assert (result.status, result.verdict, result.findings[0].alternatives) == ("damage", fault, ()), name
        assert result.findings[0].share == pytest.approx(plain.findings[0].share, rel=0.2), name


def test_true_information_never_makes_the_answer_worse(method, seed):
    rig, fault, _ = random_rig(seed)

    def worth(**stated):
        found = at(judged(method, rig.x, rig, **stated), rig.hz(fault))
        return 0 if found is None else 1 if found.fault != fault else 2 if found.alternatives else 3

    rpm = 60 * rig.shaft_hz
    steps = [
        worth(),
        worth(shaft_rpm=rpm),
        worth(shaft_rpm=1.08 * rpm, bearing=rig.bearing),
        worth(**truth(rig)),
        worth(**truth(rig), fault_hz=rig.hz(fault)),
    ]
    assert steps == sorted(steps)
    assert (steps[0], steps[-1]) == (1, 3)


def test_a_sound_machine_is_clear_only_where_a_fault_would_have_shown(method, seed):
    rig = random_rig(seed)[0]
    x = replace(rig).x
    assert judged(method, x, rig, **truth(rig)).status == "clear"
    assert judged(method, x[: rig.rate // 10], rig, **truth(rig)).status == "inconclusive"
