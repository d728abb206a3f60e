"""Runs in which stray knocks hold most of the power."""

import numpy as np
import pytest

from tests.machines import BEARING, Rig
from vibgui import history

ONSET, RECORDS = 9, 15


def knocked_run(fault, level_db, knocks, seed, tone=0):
    """The run, and the RMS of its fault."""
    records, rms = [], 0.0
    for number in range(RECORDS):
        rig = Rig(12_000, 2, seed=100 * seed + number)
        if fault and number >= ONSET:
            rms = rig.fault(fault, level_db).last.std()
        places, heights = rig.rng.integers(0, rig.x.size, knocks), rig.rng.uniform(30, 90, knocks)
        rig.x += tone * np.sin(2 * np.pi * 37 * rig.turns)
        records.append(rig.x + rig.ringing(places, heights, 0.33))
    return history(records, sample_rate_hz=rig.rate, shaft_rpm=1302, bearing=BEARING), rms


@pytest.mark.parametrize(("fault", "knocks"), [("outer", 3), ("inner", 8), ("ball", 8), ("cage", 2)])
def test_knocks_take_neither_a_faults_size_nor_its_alarm(fault, knocks):
    found, rms = knocked_run(fault, 0, knocks, seed=knocks)
    assert ([each.fault for each in found.findings], found.condition) == ([fault], "alarm")
    assert 0.6 < found.findings[0].amplitude / rms < 1.4
    assert set(found.conditions[:ONSET]) == {"good"}


def test_knocks_drown_no_fault_where_a_tone_holds_most_of_the_power():
    found, rms = knocked_run("outer", 0, 3, seed=4, tone=5)
    assert (found.verdict, found.findings[0].amplitude) == ("outer", pytest.approx(rms, rel=0.4))


def test_knocks_that_were_always_there_do_not_date_a_faint_fault():
    found, _ = knocked_run("inner", -4, 15, seed=1)
    assert (found.verdict, set(found.conditions[:ONSET])) == ("inner", {"good"})
    assert all(each.onset == ONSET for each in found.sources if each.finding)


def test_knocks_alone_are_no_fault():
    found, _ = knocked_run(None, 0, 8, seed=2)
    assert (found.findings, np.unique(found.conditions).tolist()) == ((), ["good"])
