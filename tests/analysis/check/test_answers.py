"""What becomes of a trouble in a result, a run, their words and their files."""

import json

import numpy as np
import pytest

import vibgui
from tests.analysis.check.rig import BEARING, G, Rig
from vibgui.analysis.assessment.model import Action, Subject
from vibgui.analysis.assessment.rules import assess
from vibgui.analysis.history.steps import Plan, history_in_memory
from vibgui.analysis.pipeline import analyze
from vibgui.export.schema import CODEC
from vibgui.inputs.recording import ImportOptions, Recording
from vibgui.support.progress import NO_PROGRESS
from vibgui.wording.card import card_of

TROUBLES = {
    "hum": (lambda rig, x: x + rig.hum(), "good", "ground loop"),
    "bias jumps": (lambda rig, x: x + rig.jumps(), "unknown", "plug"),
    "ski slope": (lambda rig, x: x + rig.wander(), "unknown", "mounting"),
    "glitches": (lambda rig, x: x + rig.glitches(146), "good", "buffer"),  # at BPFO
    "click": (lambda rig, x: x + rig.click(), "good", "plug"),
    "wrong unit": (lambda rig, x: G * (x + 1), "unknown", "unit"),
}


def result_of(rig, *sensors, unit="g", **more):
    return analyze(rig.recording(*sensors, unit=unit), rig.parameters, separate=False, **more)


def run_of(rig, records):
    columns = [[Recording(x, rig.rate, f"ch{n}") for n, x in enumerate(each, 1)] for each in records]
    return history_in_memory(columns, [], Plan(rig.parameters, ImportOptions()), NO_PROGRESS)


@pytest.mark.parametrize("kind", TROUBLES)
def test_a_trouble_is_no_fault_and_hides_none(kind):
    rig, (spoiled, level, remedy) = Rig(1), TROUBLES[kind]
    sound = result_of(rig, spoiled(rig, rig.sound()))
    assert [each["kind"] for each in json.loads(json.dumps(sound.to_dict()))["troubles"]] == [kind]
    assert (sound.answers.bearings, sound.answers.level) == ("good", level)
    assert remedy in card_of(sound).advice
    assert CODEC.decode(type(sound.troubles[0]), CODEC.encode(sound.troubles[0])) == sound.troubles[0]
    faulty = result_of(rig, spoiled(rig, rig.sound() + rig.fault(BEARING.bpfi)))
    assert (faulty.condition, faulty.verdict) == ("alarm", "inner")
    assert result_of(rig, spoiled(rig, rig.sound() + rig.line(rig.rpm / 60, 20))).answers.level == "alarm"


def clipped(x, share):
    rail = np.quantile(np.abs(x), 1 - share)
    return x.clip(-rail, rail)


def on_arrays(function, rig, x, **more):
    """Through the readers' checks, which find the clipping."""
    return function(x, rig.parameters, sample_rate_hz=rig.rate, unit="g", **more)


@pytest.mark.parametrize(("share", "condition"), [(0.02, "good"), (0.1, "unknown"), (0.7, "unknown")])
def test_heavy_clipping_is_never_good_alone_or_beside_a_reference_or_in_a_run(share, condition):
    rig = Rig(3, 8000, 2)
    x = clipped(rig.sound(), share)
    alone = on_arrays(vibgui.analyze, rig, x, separate=False)
    beside = on_arrays(vibgui.analyze, rig, x, separate=False, references=[rig.sound()])
    run = on_arrays(vibgui.history, rig, [*(rig.sound() for _ in range(9)), x])
    assert [each.condition for each in (alone, beside, run)] == [condition] * 3
    assert run.conditions[-2] == "good"
    if condition == "unknown":
        assert [(each.kind, round(each.size, 2)) for each in run.troubles] == [("clipping", share)]
        assert card_of(beside).headline == card_of(run).headline == "Heavy clipping"


def test_a_rise_that_ends_in_clipping_still_alarms():
    rig = Rig(4, 8000, 2)
    result = on_arrays(vibgui.analyze, rig, clipped(10 * rig.sound(), 0.2), separate=False, references=[rig.sound()])
    assert ([each.kind for each in result.troubles], result.answers.change) == (["clipping"], "alarm")


def test_samples_that_a_scope_stores_as_infinite_count_as_clipped(tmp_path):
    rig = Rig(5, 8000, 2)
    x = rig.sound()
    np.save(path := tmp_path / "scope.npy", np.where(np.abs(x) > x.std(), np.sign(x) * np.inf, x))
    result = on_arrays(vibgui.analyze, rig, path, separate=False)
    assert (result.condition, [each.kind for each in result.troubles]) == ("unknown", ["clipping"])


def test_a_sensor_that_hears_nothing_is_never_good():
    rig = Rig(2)
    result = result_of(rig, rig.dead() + rig.hum(60, 0.2))
    assert (result.condition, result.status, result.velocity_rms_mm_s) == ("unknown", "inconclusive", None)
    assessment = assess(result)
    assert (assessment.subject, assessment.next_step.action) == (Subject.MEASUREMENT, Action.MEND_MEASUREMENT)
    beside = result_of(rig, rig.sound(), rig.dead())
    assert (beside.condition, card_of(beside).headline) == ("unknown", "No signal at ch2")
    assert result_of(rig, rig.sound() + rig.fault(), rig.dead()).condition == "alarm"


def test_a_reference_tells_that_a_sensor_has_lost_its_signal():
    rig = Rig(3)
    result = result_of(rig, rig.sound() / 100, unit=None, references=rig.recording(rig.sound(), unit=None))
    assert result.condition == "unknown"
    assert result.troubles[0].size == pytest.approx(40, abs=1)


@pytest.mark.parametrize("lost", [lambda rig: rig.sound() / 100, lambda rig: np.r_[np.zeros(rig.time.size - 1), 0.0]])
def test_a_run_tells_in_which_records_a_sensor_lost_its_signal(lost):
    rig = Rig(4, seconds=1)
    history = run_of(rig, [(lost(rig) if n >= 12 else rig.sound(), rig.sound()) for n in range(16)])
    assert [[(t.kind, t.channel) for t in each.troubles] for each in history.records[11:13]] == [
        [],
        [("no signal", "ch1")],
    ]
    assert history.conditions[11:] == ["good", *["unknown"] * 4]
    assert any(text.startswith("In records 13–16") for text in history.warnings)


@pytest.mark.parametrize(("fault", "condition"), [(0, "unknown"), (2, "alarm")])
def test_a_frozen_logger_promises_nothing_and_ends_no_alarm(fault, condition):
    rig = Rig(5, seconds=1)
    records = [[rig.sound() + rig.fault(size=fault * (n >= 10))] for n in range(16)]
    history = run_of(rig, [*records, *records[-1:] * 4])
    assert history.condition == condition
    assert [each["left_out"] for each in history.to_dict()["records"][15:]] == ["", *["Frozen logger."] * 4]
    assert "Restart the logger." in card_of(history).advice


@pytest.mark.parametrize(
    ("sensors", "ran", "headline"),
    [
        (2, 8, "The machine stands in the newest 3 records, or its sensors are off."),
        (1, 8, "No signal or standstill"),
        (2, 0, "No signal or standstill"),
    ],
)
def test_no_cable_is_blamed_where_all_sensors_are_silent(sensors, ran, headline):
    rig = Rig(6, seconds=1)
    records = [[rig.sound() if n < ran else rig.dead() for _ in range(sensors)] for n in range(ran + 3)]
    columns = [[Recording(x, rig.rate, f"ch{n}", unit="g") for n, x in enumerate(each, 1)] for each in records]
    history = history_in_memory(columns, [], Plan(rig.parameters, ImportOptions()), NO_PROGRESS)
    assert history.condition == "unknown"
    assert card_of(history).headline.startswith(headline)


@pytest.mark.parametrize(("order", "condition"), [(4.37, "unknown"), (BEARING.bpfo, "alarm")])
def test_only_damage_counts_at_a_sensor_that_has_lost_its_signal(order, condition):
    rig = Rig(7)
    faint = (rig.sound() + rig.fault(order)) / 300
    assert result_of(rig, faint, unit=None).findings
    assert result_of(rig, faint, unit=None, references=rig.recording(rig.sound(), unit=None)).condition == condition


@pytest.mark.parametrize("shaft_hz", [3.1, 5.3, 9.0])
def test_a_slow_shafts_line_is_a_signal(shaft_hz):
    time = np.arange(128_000) / 12_800
    noise = np.random.default_rng(0).normal(0, 0.003, time.size)
    shaking = noise + 0.05 * np.sin(2 * np.pi * shaft_hz * time)
    troubles = [analyze(Recording(x, 12_800, unit="g"), separate=False).troubles for x in (noise, shaking)]
    assert [[each.kind for each in own] for own in troubles] == [["no signal"], []]
