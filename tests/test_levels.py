import numpy as np
import pytest
from scipy import signal

import vibgui
from tests.machines import Rig
from vibgui.analysis.inspection import severity
from vibgui.dsp.levels import levels, velocity_rms_mm_s
from vibgui.wording import overall

RATE_HZ = 8000


def sine(hz, rms, seconds=5, rate_hz=RATE_HZ):
    return rms * 2**0.5 * np.sin(2 * np.pi * hz * np.arange(round(seconds * rate_hz)) / rate_hz + 1)


@pytest.mark.parametrize("seed", range(3))
def test_the_spectrum_is_welchs(seed):
    x = 3 + np.random.default_rng(seed).standard_normal(5 * RATE_HZ) + sine(123.4, 2)
    hz, power = signal.welch(x, RATE_HZ, nperseg=RATE_HZ, scaling="spectrum")
    found = levels(x, RATE_HZ, None, 1.0)
    assert found.step_hz == hz[1]
    assert found.rms == pytest.approx(np.sqrt(power))


@pytest.mark.parametrize("hz", [14.3, 49.7, 733.1])
@pytest.mark.parametrize(
    ("unit", "metres", "order"),
    [("g", 9.80665, 1), ("m/s²", 1, 1), ("M/s^2", 1, 1), ("m s-2", 1, 1), ("mm/s", 1e-3, 0), ("in/sec", 0.0254, 0)],
)
def test_the_velocity_of_a_sine_is_its_own_whatever_lies_outside_the_band(hz, unit, metres, order):
    parts = [sine(at, mm_s / 1000 * (2 * np.pi * at) ** order / metres) for at, mm_s in ((hz, 4), (3, 9), (1500, 9))]
    assert velocity_rms_mm_s(sum(parts) + 1, RATE_HZ, unit) == pytest.approx(4, rel=0.005)


@pytest.mark.parametrize(("unit", "seconds"), [(None, 5), ("V", 5), ("Pa", 5), ("mm", 5), ("ms", 5), ("g", 0.1)])
def test_no_velocity_is_guessed(unit, seconds):
    assert velocity_rms_mm_s(sine(50, 1, seconds), RATE_HZ, unit) is None


@pytest.mark.parametrize(
    ("mm_s", "limits", "zone", "condition"),
    [
        (22, {}, "D", "damage"),
        (5, {}, None, "clear"),
        (5, {"iso_group": "2-rigid"}, "D", "damage"),
        (5, {"iso_group": "1-rigid"}, "C", "watch"),
        (5, {"iso_group": "1-flexible"}, "B", "clear"),
        (22, {"iso_group": "2-rigid", "zone_ab": 25}, "A", "clear"),
        (22, {"zone_ab": 5, "zone_bc": 20, "zone_cd": 30}, "C", "watch"),
    ],
)
def test_unbalance_is_no_bearing_fault_but_is_not_green(mm_s, limits, zone, condition):
    x = Rig(seconds=4).x * 0.1 + sine(25, mm_s * 2 * np.pi * 25 / 1000, 4, 16_000)
    result = vibgui.analyze(vibgui.Recording(x, 16_000, unit="m/s²"), vibgui.Parameters(shaft_rpm=1500, **limits))
    assert result.to_dict()["velocity_rms_mm_s"] == pytest.approx(mm_s, rel=0.02)
    assert (result.status, severity.zone_of(result), severity.condition(result)) == ("clear", zone, condition)
    assert overall.headline(result).startswith("High vibration") == (condition != "clear")


def test_limits_must_rise():
    with pytest.raises(vibgui.InputError, match="must rise"):
        vibgui.Parameters(zone_ab=5, zone_cd=4)
