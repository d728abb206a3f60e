"""A run whose machine stands, changes its speed or is repaired, and whose files go."""

import json
from threading import Event, Timer

import numpy as np
import pytest
import soundfile

import vibgui
from tests.machines import BEARING, Rig
from vibgui.analysis.assessment.model import Action
from vibgui.analysis.assessment.rules import assess
from vibgui.analysis.history.following import arrivals
from vibgui.analysis.history.steps import Plan
from vibgui.cli import main
from vibgui.support.progress import Progress
from vibgui.wording.card import card_of

RATE, SHAFT_HZ = 8000, 21.7
MACHINE = vibgui.Parameters(shaft_rpm=1302, bearing=BEARING)


def running(seed, speed=1.0, unbalance=1.0, load=1.0, fault=None, fault_db=0):
    rig = Rig(RATE, 1.5, SHAFT_HZ * speed, shaft_line=0, seed=seed)
    rig.x *= load
    x = (rig.fault(fault, fault_db) if fault else rig).x
    lines = sum(size * np.sin(2 * np.pi * order * rig.turns) for order, size in enumerate([unbalance, 0.6, 0.4], 1))
    return speed**1.5 * x + speed**3 * lines


def neighbour(seed):
    """With harmonics of its own, 12 dB under the machine."""
    return 0.25 * running(1000 + seed, 0.63) / 0.63**1.5


def history(records, parameters=MACHINE, **options):
    return vibgui.history([vibgui.Recording(x, RATE) for x in records], parameters, **options)


@pytest.mark.parametrize(("standing", "since"), [(7, 1), (7, 9), (20, 7)])
def test_a_start_beside_a_neighbour_is_no_change_and_standing_is_no_baseline(standing, since):
    found = history([neighbour(n) + running(n) * (n >= standing) for n in range(standing + since)])
    assert found.conditions == [None] * standing + ["good"] * since
    assert all(min(each.records) == standing for each in found.baselines)


def test_a_marked_baseline_in_which_the_machine_stands_does_not_count():
    found = history([0.003 * neighbour(n) + running(n) * (n >= 6) for n in range(14)], baseline=(0, 6))
    assert (found.condition, found.baselines[0].origin) == ("good", "learned")
    assert any("stands in 6 of the baseline's" in text for text in found.warnings)


@pytest.mark.parametrize(("fault", "condition"), [(None, "unknown"), ("outer", "alarm")])
def test_a_machine_that_stands_now_is_not_good_and_keeps_its_fault(fault, condition):
    found = history([neighbour(n) + running(n, fault=fault if n > 7 else None) * (n < 14) for n in range(16)])
    assert (found.condition, found.conditions[-2:]) == (condition, [None, None])
    assert "stands in the newest 2 records" in card_of(found).headline


@pytest.mark.parametrize("speed", [0.5, 2 / 3, 1.5, 2])
@pytest.mark.parametrize("fault", [None, "inner"])
def test_each_speed_has_its_baseline_and_a_fault_is_sought_at_the_true_one(speed, fault):
    found = history([running(n, speed if n >= 8 else 1, fault=fault if n >= 16 else None) for n in range(22)])
    assert [each.shaft_hz for each in found.baselines] == pytest.approx([SHAFT_HZ, speed * SHAFT_HZ], rel=0.01)
    assert (found.verdict, found.condition) == (("inner", "alarm") if fault else ("none", "good"))
    assert set(found.conditions[:16]) == {"good"}


def test_an_unbalance_at_the_second_speed_has_its_name():
    found = history([running(n, 2 / 3 if n >= 6 else 1, unbalance=5 if n >= 15 else 1) for n in range(19)])
    assert [(each.kind, each.condition) for each in found.changes] == [("unbalance", "watch")]


@pytest.mark.parametrize(("from_record", "unbalance"), [(8, 4), (12, 12)])
def test_another_speed_does_not_learn_a_change_that_came_before_it_or_with_it(from_record, unbalance):
    speeds = [1] * 12 + [1.4] * 9
    found = history([running(n, each, unbalance if n >= from_record else 1) for n, each in enumerate(speeds)])
    assert (len(found.baselines), found.changes[0].kind) == (1, "unbalance")
    assert "good" not in found.conditions[13:]


@pytest.mark.parametrize("step", [6, 7, 10, 16, 25, 28, 29])
def test_a_baseline_takes_in_no_step(step):
    found = history([running(n, unbalance=3.2 if n >= step else 1) for n in range(33)])
    assert (found.condition, found.changes[0].kind) == ("watch", "unbalance")
    assert max(found.baselines[0].records) < step


def test_more_noise_may_be_only_load_but_an_unbalance_may_not():
    loaded, unbalanced = (
        history([running(n, **(change if n >= 9 else {})) for n in range(13)])
        for change in ({"load": 3.5}, {"unbalance": 4})
    )
    assert (loaded.condition, assess(loaded).next_step.action) == ("watch", Action.CHECK_LOAD)
    assert "only a higher load" in card_of(loaded).answers[2].text
    assert unbalanced.condition == "watch" and not any("load" in text for text in unbalanced.warnings)


def worn(n):
    return running(n, fault="outer" if 8 <= n < 15 else None)


def test_a_fault_that_has_gone_is_asked_about_and_keeps_up_no_alarm():
    found = history(map(worn, range(21)))
    assert (found.condition, found.suspected_repair) == ("good", 15)
    assert assess(found).next_step.action is Action.CONFIRM_REPAIR
    assert (found.conditions[7], found.conditions[14], found.conditions[17]) == ("good", "alarm", "good")
    marked = history(map(worn, range(21)), events=[vibgui.Event(15)])
    assert (marked.suspected_repair, marked.conditions[6], marked.conditions[14]) == (None, "good", "alarm")


@pytest.mark.parametrize(
    "later",
    [lambda n: running(n, load=3), lambda n: running(n, 0.7), lambda n: running(n, load=0.3)],
    ids=["spread", "slower", "idle"],
)
def test_a_fault_that_only_hides_is_no_repair(later):
    found = history([worn(n) if n < 15 else later(n) for n in range(21)])
    assert (found.condition, found.suspected_repair) == ("alarm", None)


def write(folder, n, x):
    folder.mkdir(exist_ok=True)
    soundfile.write(path := folder / f"rec{n:03}.wav", x, RATE, "FLOAT")
    return path


@pytest.mark.parametrize("marks", [[], ["--baseline", "1-6"]])
def test_a_creep_alarms_though_the_logger_keeps_only_its_last_ten_files(tmp_path, capsys, marks):
    folder, files, conditions = tmp_path / "run", [], []
    for n in range(40):
        files.append(write(folder, n, running(n, load=10 ** (max(0, n - 7) / 20))))
        if n >= 10:
            files[n - 10].unlink()
        if n % 8 == 7:
            flags = ["--rpm", "1302", "--bearing", "LDK", "--project", str(tmp_path / "p.vibgui"), "--json", *marks]
            assert main(["history", str(folder), *flags]) == 0
            found = json.loads(capsys.readouterr().out)
            conditions.append(found["condition"])
    assert (conditions[0], conditions[2], conditions[-1]) == ("good", "watch", "alarm")
    assert found["changes"][0]["rise_db"] == pytest.approx(31, abs=2.5)
    assert [each["gone"] for each in found["records"]] == [True] * 30 + [False] * 10


def test_archived_records_stay_with_their_marks_but_deleted_and_renamed_ones_do_not(tmp_path):
    files = [write(tmp_path / "run", n, running(n)) for n in range(16)]
    reference = write(tmp_path, 99, running(99))
    first = vibgui.history(tmp_path / "run", MACHINE, events=[vibgui.Event(2)], references=[reference])
    for file in (*files[:5], files[12], reference):
        file.unlink()
    files[5].rename(files[5].with_stem("rec005 checked"))
    later = vibgui.history(tmp_path / "run", MACHINE, events=first.events, references=[reference], earlier=first)
    assert [each.gone for each in later.records] == [True] * 5 + [False] * 10
    assert (later.events, later.difference.references) == (first.events, (reference.name,))


def test_following_a_logger_that_deletes_its_oldest_files_keeps_the_baseline(tmp_path, monkeypatch):
    monkeypatch.setattr(arrivals, "POLL_S", 0.01)
    monkeypatch.setattr("vibgui.analysis.history.following.folder.POLL_S", 0.01)
    files = [write(tmp_path, n, running(n)) for n in range(7)]
    give_up = Timer(60, (cancel := Event()).set)
    give_up.start()
    news = arrivals.follow([tmp_path], Plan(MACHINE, vibgui.ImportOptions()), None, Progress(cancel=cancel))
    found = next(news).history
    for n in range(7, 16):
        files.append(write(tmp_path, n, running(n, load=1.4 ** (n - 6))))
        files[n - 7].unlink()
        found = next(each.history for each in news if files[-1] in getattr(each, "files", ()))
    give_up.cancel()
    assert (found.condition, len(found.records), found.baselines[0].records[0]) == ("alarm", 16, 0)


def test_records_without_files_survive_another_bearing_and_refuse_another_calibration(tmp_path):
    files = [write(tmp_path, n, running(n, load=12 if n >= 8 else 1)) for n in range(14)]
    first = vibgui.history(tmp_path, MACHINE)
    for file in files[:8]:
        file.unlink()
    other = vibgui.Parameters(shaft_rpm=1302, bearing=vibgui.Bearing(4.1, 5.9, 2.6, 0.41))
    assert vibgui.history(tmp_path, other, earlier=first).condition == "alarm"
    with pytest.raises(vibgui.InputError, match="8 records are gone"):
        vibgui.history(tmp_path, MACHINE, vibgui.ImportOptions(sample_rate_hz=4000), earlier=first)


def test_a_weak_fault_of_the_same_race_after_a_repair_is_dated_by_itself():
    records = [worn(n) if n < 24 else running(n, fault="outer", fault_db=-9) for n in range(31)]
    found = history(records, events=[vibgui.Event(15)])
    assert (found.verdict, found.sources[0].onset) == ("outer", pytest.approx(24, abs=1))


@pytest.mark.parametrize(("old", "new"), [("outer", "inner"), ("inner", "outer")])
@pytest.mark.parametrize("events", [[vibgui.Event(15)], []])
def test_a_replaced_fault_does_not_come_back_in_the_lines_of_the_next(old, new, events):
    bearing = vibgui.Bearing(bpfo=3.6, bpfi=5.4, bsf=2.4, ftf=0.4)  # 3 × BPFO is 2 × BPFI

    def record(n):
        rig, fault = Rig(RATE, 1.5, seed=n, bearing=bearing), old if 8 <= n < 15 else new if n >= 25 else None
        return (rig.fault(fault, 6, slip=0.005) if fault else rig).x

    found = history(map(record, range(31)), vibgui.Parameters(shaft_rpm=1302, bearing=bearing), events=events)
    assert [each.fault for each in found.sources if each.finding and each.course != "gone"] == [new]


def test_a_baseline_ends_at_the_onset_of_a_fault_that_has_raised_no_level_yet():
    found = history([running(n, fault="outer" if n >= 13 else None, fault_db=-14) for n in range(34)])
    assert (found.verdict, found.sources[0].onset) == ("outer", pytest.approx(13, abs=1))
    assert (found.answers.change, found.baseline_records) == ("good", (0, 12))


def test_a_new_speed_learns_no_baseline_while_a_fault_lasts():
    found = history(
        [running(n, 1.4 if n >= 16 else 1, fault="outer" if n >= 10 else None, fault_db=-12) for n in range(26)]
    )
    assert (found.verdict, len(found.baselines), found.answers.change) == ("outer", 1, "unknown")
    assert "while a fault lasts" in found.not_compared


def test_a_speed_that_varies_freely_is_followed_beyond_the_search_and_is_no_change():
    speeds = [0.9, 0.88, 0.92, 0.89, 0.87, 0.9, 0.91, 0.88, 0.84, 0.83, 0.81, 0.79, 0.77, 0.74]
    found = history([running(n, each) for n, each in enumerate(speeds)])
    assert [each.shaft_hz for each in found.records] == pytest.approx(SHAFT_HZ * np.array(speeds), rel=0.015)
    assert set(found.conditions) == {"good"}
