"""The main plot of a run, read as a person would read it, says what the strip and the card say."""

import json
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import vibgui
from tests.machines import Rig
from vibgui.analysis.assessment.model import Criterion, Quantity
from vibgui.analysis.assessment.rules import assess
from vibgui.analysis.assessment.trends import judged_trend, opening_criterion, spells_of
from vibgui.cli import main
from vibgui.gui.figures.appendix import run_appendix
from vibgui.gui.figures.history_report import earlier_faults, trend_figure
from vibgui.gui.plots.change import SensorsPlot
from vibgui.gui.plots.history import ChannelsPlot, Clock, LevelPlot, RecordPlot, StripPlot
from vibgui.gui.widgets import theme
from vibgui.wording.trends import velocity_line

ZONES = {"unit": "m/s²", "zone_ab": 2, "zone_bc": 5, "zone_cd": 9}
RANKS = {"watch": 1, "alarm": 2}
FEMTO = vibgui.Bearing.from_geometry(13, 3.5, 25.6)
PUBLIC = {
    "xjtu_1_1": (2100, vibgui.Bearing.from_geometry(8, 7.92, 34.55)),
    "femto_1_4": (1800, FEMTO),
    "femto_2_2": (1650, FEMTO),
    "femto_3_1": (1500, FEMTO),
    "ims_test2": (2000, vibgui.find_bearing("Rexnord ZA-2115")),
}


def drawn(qtbot, history):
    level, strip = LevelPlot(), StripPlot()
    trend = judged_trend(history, opening_criterion(history))
    for plot in (level, strip):
        qtbot.addWidget(plot)
    level.show_trend(history, trend)
    strip.show_strip(history, spells_of(history, trend))
    return level, strip


def over_limits(level):
    """For each record: 0 under the limits that are drawn, 1 over the first, and 2 over the second."""
    values, ranks = level.curves.items[0].getData()[1], np.zeros(level.clock.x.size, int)
    for limit in level.limits.shown:
        rank = {theme.CAUTION: 1, theme.FAULT: 2}.get(limit.colour, 0)
        ranks = np.where(values >= limit.y[::2], np.maximum(ranks, rank), ranks)
    return ranks


def assert_agree(history, level, strip):
    over, x = over_limits(level), (level.clock.edges[1:] + level.clock.edges[:-1]) / 2
    blocks = [next(block for block in strip.blocks.blocks if block.left <= at < block.right) for at in x]
    judged = [index for index, condition in enumerate(history.conditions) if condition]
    states = np.array([RANKS.get(condition, 0) for condition in history.conditions])
    decided_by = assess(history).decided_by
    by_impacts = decided_by is not None and decided_by.quantity is Quantity.IMPACTS
    for place, record in enumerate(judged):
        assert blocks[record].colour == theme.condition_colour(history.conditions[record])
        recent = over[judged[max(0, place - 2) : place + 1]]
        # What has lain over a limit for three records is never shown as better.
        assert recent.size < 3 or states[record] >= recent.min(), f"record {record} lies over its limit"
        if states[record] and not blocks[record].hatched and level.limits.shown:
            # Damage does not heal, so impacts need only have been there.
            reached = over[: record + 1] if by_impacts else recent
            from_the_start = by_impacts and states[record] == 1 and history.sources[decided_by.index].onset is None
            assert from_the_start or reached.max() >= states[record], f"record {record} lies under its limit"
    if decided_by is not None:
        assert decided_by.channel in level.heading
        assert not blocks[judged[-1]].hatched
    assert level.home[0] == strip.home[0]


def simulated(records, change, **settings):
    """`change(day, near, far)` does to each day's two sensors what it will."""
    rigs = [[Rig(8000, 1, seed=2 * day + sensor) for sensor in (0, 1)] for day in range(records)]
    for day, (far, near) in enumerate(rigs):
        change(day, near, far)
    samples = [np.stack([rig.x for rig in pair], axis=1) for pair in rigs]
    return vibgui.history(samples, sample_rate_hz=8000, shaft_rpm=1302, bearing="LDK UER204", **settings)


def small_fault(day, near, far):
    if day >= 14:
        near.fault("outer", -8)


def unbalance(day, near, far):
    near.x += 4 * (day >= 14) * np.sin(2 * np.pi * near.turns)


def unbalance_and_then_a_fault(day, near, far):
    unbalance(day + 4, far, near)
    small_fault(day - 4, near, far)


def slowly_louder(day, near, far):
    near.x *= 1 + day / 30


@pytest.mark.parametrize(
    ("change", "settings", "quantity", "heading"),
    [
        (small_fault, {}, Quantity.IMPACTS, "Outer race: its impacts at ch2"),
        (unbalance, {}, Quantity.BAND_LEVEL, "Vibration at 21.7"),
        (unbalance_and_then_a_fault, {}, Quantity.IMPACTS, "Outer race: its impacts at ch2"),
        (
            slowly_louder,
            ZONES,
            Quantity.VELOCITY,
            "Velocity at ch2",
        ),
        (lambda *_: None, {}, None, "Vibration at "),
    ],
)
def test_a_run_opens_on_what_decided_it(qtbot, monkeypatch, change, settings, quantity, heading):
    history = simulated(26, change, **settings)
    decided_by = assess(history).decided_by
    assert (decided_by and decided_by.quantity) is quantity
    level, strip = drawn(qtbot, history)
    assert level.heading.startswith(heading)
    assert len(level.limits.shown) == (2 if quantity is Quantity.VELOCITY else 3)
    assert_agree(history, level, strip)
    hatched = [block.labels[0] for block in strip.blocks.blocks if block.hatched]
    assert [label[:24] for label in hatched] == (
        ["watch: vibration at 21.7"] if change is unbalance_and_then_a_fault else []
    )
    headings = []
    monkeypatch.setattr(LevelPlot, "set_heading", lambda _, text: headings.append(text))
    caption = trend_figure(history).caption
    assert level.heading in headings
    assert ("Hatched" in caption) == bool(hatched)


@pytest.mark.parametrize("name", PUBLIC)
def test_the_public_runs_open_on_what_decided_them(qtbot, recordings, name):
    rpm, bearing = PUBLIC[name]
    history = vibgui.history(recordings.parent / "histories" / name, shaft_rpm=rpm, bearing=bearing)
    level, strip = drawn(qtbot, history)
    lowest = "before" if opening_criterion(history).quantity is Quantity.IMPACTS else "baseline"
    assert [limit.name for limit in level.limits.shown] == [lowest, "watch", "alarm"]
    assert_agree(history, level, strip)


@pytest.mark.skipif("PLANT_SEED" not in os.environ, reason="it takes half a minute; set PLANT_SEED to a number")
def test_the_runs_of_a_made_up_plant_open_on_what_decided_them(user, recordings, tmp_path):
    tool, folder = recordings.parent / "tools" / "make_plant.py", tmp_path / "plant"
    if not tool.is_file():
        pytest.skip(f"{tool.name} is absent")
    subprocess.run([sys.executable, tool, folder, "--seed", os.environ["PLANT_SEED"]], check=True)
    runs = [case for case in json.loads((folder / "cases.json").read_text()) if case["command"] == "history"]
    assert runs
    for case in runs:
        print(project := tmp_path / f"{case['file']}.vibgui")
        assert main(["history", str(folder / case["file"]), *case["arguments"], "--project", str(project)]) == 0
        user.menu("open project", project)
        view = user.show("History")
        assert view.level.isVisible()
        assert_agree(user.document.history, view.level, view.strip)


def test_the_names_of_limits_lie_beside_the_plot_and_clear_of_each_other(qtbot):
    level, _ = drawn(qtbot, simulated(20, small_fault))
    level.resize(500, 150)
    level.show()
    qtbot.waitExposed(level)
    boxes = [box for _, box in level.limits.labels()]
    assert len(boxes) == 3
    assert all(level.view_box.geometry().right() < box.left() < box.right() <= level.width() for box in boxes)
    assert not any(one.intersects(other) for one in boxes for other in boxes if one is not other)


def test_after_a_repair_the_plots_show_the_present_life_and_say_what_they_leave_aside(qtbot):
    def replaced(day, near, far):
        if 10 <= day < 20:
            near.fault("outer", -6)

    history = simulated(28, replaced, events=[vibgui.Event(20)])
    present, earlier = trend_figure(history), next(earlier_faults(history))
    for drawing, first in ((present, 20), (earlier, 0)):
        qtbot.addWidget(drawing.widget)
        assert [plot.home[0] for plot in drawing.widget.findChildren(RecordPlot)] == [(first + 0.5, 28.5)] * 3
        assert ("leave aside the 20 records before it" in drawing.caption) == bool(first)
    assert "Hatched" not in present.caption
    assert earlier.widget.findChild(LevelPlot).heading == "Outer race: its impacts at ch2"


def test_each_speed_is_drawn_with_its_own_baseline(qtbot):
    speeds_hz = [21.7] * 12 + [14.0] * 12
    records = [vibgui.Recording(Rig(8000, 1, hz, seed=n).x, 8000, shaft_rpm=60 * hz) for n, hz in enumerate(speeds_hz)]
    history = vibgui.history(records, bearing="LDK UER204")
    level, strip = drawn(qtbot, history)
    assert_agree(history, level, strip)
    assert [label for *_, label in level.gaps.spans] == ["at 1302 rpm"]
    assert all(np.isnan(limit.y[::2]).tolist() == [True] * 12 + [False] * 12 for limit in level.limits.shown)
    assert "This is that of 840 rpm: record 13 to" in trend_figure(history).caption


@pytest.fixture(scope="module")
def one_sensor():
    """It fails, and then falls silent."""
    rigs = [Rig(8000, 1, seed=day) for day in range(22)]
    samples = [(rig.fault("outer", -6) if day >= 12 else rig).x / 10 for day, rig in enumerate(rigs)]
    samples += [0.0004 * rig.rng.standard_normal(8000) for rig in rigs[:2]]
    return vibgui.history(samples, sample_rate_hz=8000, shaft_rpm=1302, bearing="LDK UER204", unit="m/s²")


def test_zones_that_the_user_did_not_set_say_whose_they_are(qtbot, one_sensor):
    level, below, channel = LevelPlot(), ChannelsPlot(("RMS", "")), one_sensor.channels[0]
    for plot in (level, below):
        qtbot.addWidget(plot)
    for group, remark in ((None, "; zones of the most lenient ISO group"), ("2-rigid", "")):
        history = replace(one_sensor, parameters=replace(one_sensor.parameters, iso_group=group))
        level.show_trend(history, judged_trend(history, Criterion(Quantity.VELOCITY, channel)))
        below.show_channels(history, "Velocity", 0)
        assert level.heading == below.heading == f"Velocity at {channel}{remark}"


def test_one_sensor_has_no_others_and_cannot_vouch_for_a_standstill(qtbot, one_sensor):
    assert "a lost cable can look like standing" in trend_figure(one_sensor).caption
    bands, kurtosis = run_appendix(one_sensor)
    assert "sensor" not in bands.caption + kurtosis.caption
    assert bands.widget.findChild(SensorsPlot) is None


def test_a_velocity_from_before_a_standstill_is_not_told_as_the_present_one(one_sensor):
    assert velocity_line(one_sensor, 1.0).startswith("Last known velocity: 1")
    assert velocity_line(replace(one_sensor, records=one_sensor.records[:-2]), 1.0).startswith("Velocity: 1")


def test_an_axis_of_hours_names_their_day(one_sensor):
    times = np.datetime64("2026-03-02T12:00") + np.arange(24) * np.timedelta64(1, "h")
    records = tuple(replace(each, time=str(time)) for each, time in zip(one_sensor.records, times, strict=True))
    clock = Clock(replace(one_sensor, records=records))
    assert [clock.axis_from(first) for first in (11, 12)] == [("Date", "2026"), ("Time", "03 Mar 2026")]
