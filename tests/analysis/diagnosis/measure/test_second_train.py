"""Two faults that ring one resonance are both found, and one fault never gains a second."""

import pytest

from tests.machines import BEARING, Rig
from vibgui import Bearing

# BPFI is 1.51 × BPFO, so that every second line of the one lies beside every third of the other.
NEARLY_THREE_TO_TWO = Bearing(3.5848, 5.4152, 2.3567, 0.3983)


def impacts_hz(result):
    return sorted(source.frequency_hz for source in result.sources if source.is_impacts)


@pytest.mark.parametrize("level_db", [0, -6, -12])
@pytest.mark.parametrize("faults", [("outer", "inner"), ("outer", "ball"), ("ball", "inner")], ids="+".join)
@pytest.mark.parametrize("bearing", [BEARING, NEARLY_THREE_TO_TWO], ids=["8 balls", "9 balls"])
def test_two_equal_faults_in_one_band_are_both_named(bearing, faults, level_db):
    rig = Rig(shaft_hz=13.3, bearing=bearing, seed=-level_db)
    result = rig.fault(faults[0], level_db).fault(faults[1], level_db).diagnose()
    found = {finding.fault: finding.frequency_hz for finding in result.findings}
    assert found == pytest.approx({fault: rig.hz(fault) for fault in faults}, rel=0.005)
    assert impacts_hz(result) == sorted(found.values())


@pytest.mark.parametrize("level_db", [6, -6])
@pytest.mark.parametrize("fault", ["inner", "ball"])
def test_the_sidebands_of_a_narrow_load_zone_are_no_second_fault(fault, level_db):
    # The first sideband of the ball lies at BPFI, and that of the inner race at 2 × BSF.
    rig = Rig(shaft_hz=13.3, bearing=Bearing(3.7, 5.3, 2.445 if fault == "ball" else 2.15, 0.41))
    passes = 0.41 if fault == "ball" else 1
    rig.impacts(rig.bearing.fault_orders[fault], level_db, modulation=lambda at: 0.05 + (passes * at % 1 < 0.3))
    result = rig.diagnose()
    assert [finding.fault for finding in result.findings] == [fault]
    assert not any(source.other_trains_hz for source in result.sources)
