"""What the window shows of the status, its remedies, and what was left out or followed."""

import numpy as np
import pytest

from tests.machines import Rig
from vibgui.gui.widgets import theme


def test_green_is_kept_for_a_fault_that_would_have_shown(user, tmp_path):
    user.analyse(Rig(seconds=2).save(tmp_path / "fan.wav"), method="ntf")
    banner = user.window.banner
    assert (user.headline, banner.colour, banner.remedy.text()) == (
        "Inconclusive. The window is too long for impacts at 106.7 Hz: it takes window 64, hop 16.",
        theme.MUTED,
        "Use window 64, hop 16",
    )
    user.click(banner.remedy)
    user.settle()
    assert (user.headline, banner.colour, banner.remedy.isVisible()) == ("No fault found", theme.GOOD, False)
    assert "No bearing impacts" in banner.detail.text()


def test_a_better_speed_is_one_click_away(user, faulty):
    user.analyse(faulty, shaft_rpm="1950")
    assert (user.headline[:17], user.window.banner.colour) == ("Repeating impacts", theme.CAUTION)
    user.click(user.show("Evidence").details)
    user.settle()
    assert "from BPFI at 130" in user.tabs.evidence.page.toPlainText()
    user.click(user.window.banner.remedy)
    user.settle()
    assert user.document.parameters.shaft_rpm == pytest.approx(1302, abs=3)
    assert (user.headline[:12], user.window.banner.colour) == ("Inner race ·", theme.FAULT)


def test_the_signal_shows_the_standstill_and_the_speed_that_was_followed(user, tmp_path, faulty):
    rig = Rig(run_up=1.8).fault("outer", -6)
    rig.x = np.concatenate([0.01 * rig.rng.standard_normal(3 * rig.rate), rig.x])
    user.analyse(rig.save(tmp_path / "start.wav"))
    view = user.show("Signal")
    assert view.plot.left_out.spans == [(0, pytest.approx(3, abs=0.05), "standstill: left out")]
    time_s, rpm = view.speed.line.getData()
    assert view.speed.isVisible()
    assert (time_s[0], rpm[-5] / rpm[4]) == (pytest.approx(3, abs=0.1), pytest.approx(1.75, abs=0.08))
    user.analyse(faulty)
    user.show("Signal")
    assert (view.speed.isVisible(), view.plot.left_out.spans) == (False, [])


def test_an_estimated_bearing_is_one_click_away_and_stays_an_estimate(user, tmp_path):
    user.analyse(Rig(seconds=2).fault("inner", -3).save(tmp_path / "pump.wav"), bearing="unknown")
    banner = user.window.banner
    assert user.headline.startswith("Bearing damage") and banner.colour == theme.FAULT
    assert "inner race of a bearing with about 8 elements" in banner.detail.text()
    user.click(banner.adopt)
    user.settle()
    assert user.headline.startswith("Probably inner race (estimated bearing)") and not banner.adopt.isVisible()
    user.menu("save", tmp_path / "pump.vibgui")
    user.start()
    user.menu("open", tmp_path / "pump.vibgui")
    assert user.document.parameters.bearing.estimated and "estimated bearing" in user.headline
