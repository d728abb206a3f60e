"""When a conclusion leads, and when newer evidence does."""

from dataclasses import replace
from datetime import datetime

import pytest

import vibgui
from tests.machines import BEARING, Rig, write_run
from vibgui.analysis.history.model import Event
from vibgui.export.conclusion import Conclusion, Seen

DAY = datetime(2025, 2, 4)


@pytest.fixture(scope="module")
def results():
    rigs = {
        "sound": Rig(8000, 3),
        "outer": Rig(8000, 3).fault("outer", -6),
        "outer again": Rig(8000, 3, seed=1).fault("outer", -5),
        "outer grown": Rig(8000, 3, seed=2).fault("outer", 4),
        "inner": Rig(8000, 3, seed=3).fault("inner", -5),
        "outer, and some inner": Rig(8000, 3, seed=4).fault("outer", -5).fault("inner", -9, share=0.35),
        "rattle": Rig(8000, 3, seed=5).impacts(1.37, -4, 0.33, slip=0),
        "frozen": Rig(8000, 3),
    }
    rigs["frozen"].x[400:] = rigs["frozen"].x[:400].tolist() * 59
    settings = vibgui.Parameters(shaft_rpm=1302, bearing=BEARING)
    found = {name: vibgui.analyze(rig.recording, settings, separate=False) for name, rig in rigs.items()}
    assert [each.condition for each in found.values()] == ["good", *["alarm"] * 5, "watch", "unknown"]
    return found


@pytest.mark.parametrize(
    ("severity", "seen", "now", "holds"),
    [
        ("Good", "sound", "sound", True),
        ("Good", "sound", "outer", False),
        ("Undecided", "sound", "outer", False),
        ("Watch", "sound", "sound", True),
        ("Good", "outer", "outer again", True),  # the analyst has overruled just this
        ("Good", "outer", "outer grown", False),
        ("Good", "outer", "inner", False),
        ("Good", "outer", "outer, and some inner", False),
        ("Good", "outer, and some inner", "outer", True),
        ("Good", "outer", "rattle", False),  # milder, but it was not seen
        ("Good", "outer", "frozen", False),
        ("Good", "frozen", "frozen", True),
        ("Plan a repair", "outer", "frozen", True),
        ("Plan a repair", "outer", "outer grown", False),
        ("Plan a repair", "outer", "sound", True),
        ("Act now", "outer", "outer grown", True),
    ],
)
def test_a_conclusion_leads_until_the_evidence_is_worse_than_what_was_seen(results, severity, seen, now, holds):
    assert Conclusion("So", severity, date=DAY, seen=Seen.of(results[seen])).holds_for(results[now]) == holds


@pytest.mark.parametrize(("severity", "holds"), [("Good", False), ("Watch", False), ("Plan a repair", True)])
def test_one_that_saw_nothing_known_hides_nothing_worse(results, severity, holds):
    conclusion = Conclusion("So", severity)
    assert (conclusion.holds_for(results["outer"]), conclusion.holds_for(results["sound"])) == (holds, True)
    assert conclusion.byline == "Concluded by the analyst, undated"


def test_a_repair_ends_a_conclusion_from_before_it(tmp_path):
    history = vibgui.history(write_run(tmp_path / "pump", records=8, onset=None), shaft_rpm=1302, bearing=BEARING)
    seen = replace(Seen.of(history), last_record=history.records[4].file.name)
    conclusion = Conclusion("Replace it", "Act now", date=DAY, seen=seen)
    marks = (Event(4), Event(5), Event(5, "greased", resets=False))
    assert [conclusion.holds_for(replace(history, events=(each,))) for each in marks] == [True, False, True]
