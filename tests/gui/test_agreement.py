"""A machine's dot and its report rest on the same measurements, and no setting passes to another machine unseen."""

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from tests.gui.test_own_work import conclude
from tests.gui.test_report_walk import listed, open_dialog
from tests.gui.test_route_walk import colour, drop, go_to, move_to, named
from tests.machines import BEARING, Rig
from vibgui.inputs.parameters import Parameters


@pytest.fixture
def record(tmp_path):
    """Writes a file with a channel for each of "sound", "faulty" and "frozen"."""
    seeds = iter(range(100))

    def write(name, *kinds):
        rigs = [Rig(8000, 2, seed=next(seeds)) for _ in kinds]
        for rig, kind in zip(rigs, kinds, strict=True):
            if kind == "faulty":
                rig.fault("outer", 0)
            elif kind == "frozen":
                rig.x = np.tile(rig.x[:400], 40)
        return rigs[0].save(tmp_path / f"{name}.wav", *(rig.x for rig in rigs[1:]))

    return write


def reported(user):
    dialog = open_dialog(user)
    ticked = [text.splitlines()[0] for text, ticked in listed(dialog) if ticked]
    dialog.close()
    return ticked


def test_an_empty_place_offers_nothing_of_the_last_recording(user, record):
    user.analyse(record("pump", "faulty"))
    move_to(user, "Pump", "DE")
    actions = user.window.menus.actions
    own = ["analyse", "report", "conclude", "reference", "close", "date", "compare", "listen", "profiles", "waveform"]
    named(user, "new machine", "Fan")
    assert not [name for name in own if actions[name].isEnabled()]
    user.menu("report all")
    assert (QApplication.activeModalWidget(), user.message) == (None, "Nothing of Fan is analysed yet.")
    go_to(user, "Pump")
    assert all(actions[name].isEnabled() for name in own)
    named(user, "new point", "NDE")
    assert reported(user) == ["DE: Alarm"]


def test_an_alarm_is_reported_until_its_channel_is_judged_again(user, record):
    user.analyse(record("2025-01-02", "sound", "faulty"))
    move_to(user, "Pump", "DE")
    drop(user, ("Pump", "DE"), [record("2025-02-02", "sound", "faulty")])
    go_to(user, "Pump", "DE", "2025-02-02", "ch1")
    assert user.analyse().condition == "good"
    assert colour(user, "Pump") == "alarm, in part"
    assert reported(user) == ["DE (2025-01-02.wav): Alarm", "DE (2025-02-02.wav): Good"]


def test_a_measurement_that_tells_nothing_ends_no_alarm(user, record):
    user.analyse(record("2025-01-02", "faulty"))
    move_to(user, "Pump", "DE")
    drop(user, ("Pump", "DE"), [record("2025-02-02", "frozen")])
    assert user.analyse().condition == "unknown"
    assert (colour(user, "Pump"), reported(user)[0]) == ("alarm", "DE (2025-01-02.wav): Alarm")
    drop(user, ("Pump", "DE"), [record("2025-03-02", "sound")])
    user.analyse()
    assert (colour(user, "Pump"), reported(user)) == ("good", ["DE: Good"])
    user.set(iso_group="2-rigid")  # an outdated result brings no old alarm back
    user.settle()
    assert colour(user, "Pump") == "unknown"


def test_a_reference_that_gives_its_point_the_colour_is_reported_and_kept_up_to_date(user, record):
    user.analyse(record("nde", "faulty"))
    user.menu("reference")
    move_to(user, "Pump", "NDE")
    named(user, "new point", "DE")
    user.analyse(record("de", "sound"))
    assert (colour(user, "Pump"), reported(user)) == ("alarm", ["NDE: Alarm", "DE: Good"])
    user.set(iso_group="2-rigid")
    user.menu("analyse all")
    go_to(user, "Pump", "NDE")
    assert not user.document.outdated


def test_a_conclusion_counts_alike_in_the_list_and_the_report(user, record):
    user.analyse(record("both", "sound", "faulty"))
    move_to(user, "Pump", "DE")
    for channel in ("ch1", "ch2"):
        go_to(user, "Pump", "DE", "both.wav", channel)
        user.analyse()
    assert reported(user) == ["DE (ch2): Alarm", "DE (ch1): Good"]
    conclude(user, "The neighbour's", "Good")
    assert (colour(user, "Pump"), reported(user)[0]) == ("alarm", "DE (All sensors): Alarm")
    user.menu("undo")
    go_to(user, "Pump", "DE", "both.wav", "All together")
    conclude(user, "The neighbour's", "Good")
    assert (colour(user, "Pump"), reported(user)) == ("good", ["DE: Good"])


def test_a_conclusion_on_all_together_leaves_out_a_channel_that_was_not_among_them(user, tmp_path):
    rigs = [Rig(8000, seconds, seed=seconds).fault("outer", -3) for seconds in (3, 2)]
    np.savez(tmp_path / "two.npz", fs=8000, a=rigs[0].x, b=rigs[1].x)
    assert user.analyse(tmp_path / "two.npz").channels == ("a",)
    conclude(user, "A seeded fault", "Good")
    assert colour(user, "two.npz") == "alarm"


def test_a_misplaced_measurement_leaves_the_wrong_machines_settings_behind(user, record):
    user.analyse(record("pump", "sound"), iso_group="2-rigid")
    move_to(user, "Pump", "DE")
    drop(user, ("Pump", "DE"), [record("fan", "sound")])
    move_to(user, "Fan", "DE")
    assert user.document.parameters == Parameters()
    user.set(shaft_rpm="1770", bearing="Rexnord")
    of_fan = user.document.parameters

    drop(user, ("Pump", "DE"), [record("fan again", "sound")])
    user.analyse()
    move_to(user, "Mill")
    assert user.window.parameters.carried.text() == "Speed, bearing and ISO group carried over from Pump."
    user.menu("undo")
    move_to(user, "Fan", "DE")
    assert (user.document.parameters, user.document.outdated) == (of_fan, True)


def test_a_point_takes_its_speed_and_bearing_along_to_another_machine(user, record):
    user.menu("open", record("fan", "sound"))
    user.set(shaft_rpm="1770", bearing="Rexnord", iso_group="1-rigid")
    move_to(user, "Fan", "DE")
    user.analyse(record("motor", "sound"))
    move_to(user, "Pump", "Motor")
    go_to(user, "Pump", "Motor")
    drop(user, ("Fan",))
    drop(user, ("Fan", "Motor"), [record("motor again", "sound")])
    assert user.document.parameters == Parameters(shaft_rpm=1302, bearing=BEARING, iso_group="1-rigid")


def test_a_corrected_calibration_reaches_the_channels_that_took_it(user, record):
    opener = user.window.session.opener
    user.menu("open", record("both", "sound", "sound"))
    opener.calibrate(sensitivity_mv=100)
    go_to(user, "both.wav", "ch1")
    go_to(user, "both.wav", "ch2")
    opener.calibrate(sensitivity_mv=10)
    go_to(user, "both.wav", "All together")
    opener.calibrate(sensitivity_mv=500)
    assert [user.document.entry.options_for(name).sensitivity_mv for name in ("ch1", "ch2")] == [500, 10]


def test_every_result_in_a_machine_follows_its_limits(user, record):
    user.menu("open", record("first", "sound"))
    move_to(user, "Pump", "DE")
    user.analyse()
    user.menu("open", record("second", "sound"))
    user.set(iso_group="2-rigid")
    move_to(user, "Pump", "NDE")
    go_to(user, "Pump", "DE")
    assert (user.document.parameters.iso_group, user.document.outdated) == ("2-rigid", True)
    user.menu("undo")
    assert not user.document.outdated
    user.menu("redo")
    user.analyse()
    user.window.session.analyser.go_back(user.document.work.earlier[0])
    assert (user.document.result.parameters.iso_group, user.document.outdated) == (None, True)
