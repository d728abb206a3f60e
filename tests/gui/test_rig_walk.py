"""A followed rig that stands, starts, loses a cable, fails and is repaired."""

from datetime import datetime, timedelta

import numpy as np
import soundfile

from tests.gui.plots.test_history import assert_agree
from tests.machines import Rig
from vibgui.gui.widgets import theme


class Logger:
    """Writes a record of two sensors every hour."""

    def __init__(self, folder):
        self.folder, self.count = folder, 0
        folder.mkdir()

    def write(self, records, standing=False, open_cable=False, fault_db=None):
        for step in range(records):
            far, near = (Rig(8000, 1, seed=2 * self.count + sensor) for sensor in (0, 1))
            if fault_db is not None:
                near.fault("outer", fault_db + step)
            x = np.stack([far.x, near.x], axis=1)
            deaf = [standing or open_cable, standing]
            x[:, deaf] = 0.004 * far.rng.standard_normal(x.shape)[:, deaf]
            when = datetime(2026, 3, 2, 6) + timedelta(hours=self.count)
            soundfile.write(self.folder / f"rig {when:%Y-%m-%d %H-%M}.wav", 0.1 * x, 8000, "FLOAT")
            self.count += 1


def seen(user, logger, condition=None):
    """What the window shows once it has all records. Its parts agree."""
    document, view = user.document, user.tabs.history

    def is_drawn():
        history, blocks = document.history, view.strip.blocks.blocks
        if history is None or len(history.records) != logger.count or condition not in (None, history.condition):
            return False
        return blocks and view.strip.history is history

    user.until(is_drawn)
    user.qtbot.wait(100)
    history = document.history
    assert user.window.banner.colour == theme.condition_colour(history.condition)
    if view.level.isVisible():
        assert_agree(history, view.level, view.strip)
    return [block.labels[0] for block in view.strip.blocks.blocks]


def test_a_followed_rig_stands_starts_loses_a_cable_fails_and_is_repaired(user, tmp_path):
    logger, view, warned = Logger(tmp_path / "rig"), user.tabs.history, []
    user.window.session.analyser.follower.worsened.connect(lambda title, _: warned.append(title))
    logger.write(6, standing=True)
    user.menu("open run", logger.folder)
    user.type(user.window.recordings.details.form.editors["unit"], "g")
    user.set(shaft_rpm="1302", bearing="LDK")
    user.click(view.follow_run)
    assert seen(user, logger, "unknown") == ["unknown: no signal or standstill"]
    assert view.channels.isVisible() and not view.level.isVisible()
    assert view.channels.width() > 0.9 * view.width()

    logger.write(12)
    assert seen(user, logger, "good") == ["standing", "good"]

    logger.write(4, open_cable=True)
    assert seen(user, logger, "unknown") == ["standing", "good", "unknown: no signal at ch1"]
    assert "No signal at ch1" in user.headline and view.level.heading.endswith("ch1")
    assert [label for *_, label in view.level.gaps.spans] == ["standing", "no signal at ch1"]
    assert np.isnan(view.rise.rise.getData()[1]).all()
    logger.write(3)
    seen(user, logger, "good")
    assert not warned

    logger.write(9, fault_db=-5)
    assert seen(user, logger, "alarm")[-1].startswith("alarm from")
    assert user.headline.startswith("Outer race at ch2") and view.level.heading == "Outer race: its impacts at ch2"
    assert warned[-1] == "rig: Alarm"

    # To stop the rig mends nothing.
    logger.write(3, standing=True)
    assert seen(user, logger, "alarm")[-1] == "standing"
    then = user.document.history.conditions

    repaired = logger.count
    logger.write(10)
    user.until(view.marks.mark_repair.isVisible)
    seen(user, logger)
    user.click(view.marks.mark_repair)
    user.until(lambda: user.document.history.events)
    labels = seen(user, logger, "good")
    assert abs(user.document.history.events[0].record - repaired) <= 3
    assert labels[-1] == "good" and "alarm: outer race at ch2" in labels
    # The past stays as it was, but for the two records that it took to be sure of the fault.
    assert sum(now != was for now, was in zip(user.document.history.conditions, then, strict=False)) <= 2
    assert "before the repair" in [label for *_, label in view.level.gaps.spans]
    assert view.follow_run.text() == "Following"
    user.click(view.follow_run)
    user.settle()
    user.menu("report", tmp_path / "repaired.html")
    page = (tmp_path / "repaired.html").read_text("utf-8")
    assert "(outer race) are gone since the repair" in page
    assert "Earlier impacts" in page and "Rings at" not in page
