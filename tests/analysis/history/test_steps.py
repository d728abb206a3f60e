import csv
import json
import shutil
import subprocess
import sys
from dataclasses import replace
from datetime import datetime
from threading import Event

import numpy as np
import pytest
import soundfile

import vibgui
from tests.machines import BEARING, Rig, write_run
from vibgui import InputError, Parameters, history, readers
from vibgui.analysis.history.features import reading
from vibgui.analysis.history.trends import onset
from vibgui.cli import main
from vibgui.export.project import load_project
from vibgui.wording import run as run_wording
from vibgui.wording.assessment import headline

MACHINE = Parameters(shaft_rpm=1302, bearing=BEARING)
FLAGS = ["--rpm", "1302", "--bearing", "LDK"]
CHANGES = [None, "speed", "load", "stops", "remount", "neighbour"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_run(tmp_path_factory.mktemp("run"))


@pytest.fixture(scope="module")
def result(folder):
    return history(folder, MACHINE)


def faults(found):
    return [trend for trend in found.sources if trend.fault in ("outer", "inner", "ball", "cage")]


@pytest.mark.parametrize("change", CHANGES)
def test_one_fault_is_one_source_with_its_onset_and_its_sensor(tmp_path, change):
    fault = ["outer", "inner"][CHANGES.index(change) % 2]
    found = history(write_run(tmp_path, fault=fault, change=change, seed=CHANGES.index(change)), MACHINE)
    (trend,) = faults(found)
    assert (found.status, found.verdict, trend.channel) == ("damage", fault, "ch2")
    assert 23 <= trend.onset <= 28
    assert trend.course == "growing" or change == "load"
    assert trend.elsewhere is trend.level_by_channel  # its name in release 1.3
    assert [level is None for level in trend.levels] == [change == "stops" and day % 3 == 1 for day in range(40)]


@pytest.mark.parametrize("change", CHANGES)
def test_a_sound_run_has_no_onset(tmp_path, change):
    found = history(write_run(tmp_path, onset=None, change=change, seed=10), MACHINE)
    assert [trend.onset for trend in found.sources if trend.onset is not None] == []
    if change == "neighbour":
        assert (found.status, found.verdict, found.sources[0].course) == ("watch", "cyclic", "intermittent")
    else:
        assert found.status == "clear"


def test_levels_are_in_the_recordings_unit_and_cross_talk_is_seen_as_such(result):
    trend = result.sources[0]
    true_rms = 10 ** ((-9 + 0.7 * np.arange(5, 15)) / 20)
    assert np.median(trend.level[30:] / true_rms) == pytest.approx(0.9, abs=0.15)
    assert trend.sensors == (pytest.approx(1 / 3, abs=0.1), 1)
    assert headline(result).startswith("Outer race at ch2 since 2")
    assert result.by_channel(result.rms)[0, 0] == pytest.approx(Rig(8000, 1, seed=1).x.std(), rel=1e-4)


def test_damage_on_the_first_day_has_no_onset_and_is_still_graded(tmp_path):
    found = history(write_run(tmp_path, records=12, onset=-30), MACHINE)
    assert (found.status, headline(found)) == ("damage", "Outer race at ch2 from the start, steady")


def test_blind_a_new_source_is_reported_at_its_rate(folder):
    trend = history(folder).sources[0]
    assert (trend.fault, trend.frequency_hz) == ("cyclic", pytest.approx(21.7 * BEARING.bpfo, rel=0.005))
    assert 23 <= trend.onset <= 28


@pytest.mark.parametrize("factor", [0.9, 1.1])
def test_a_stated_speed_that_is_off_is_found(folder, factor):
    found = history(folder, replace(MACHINE, shaft_rpm=1302 * factor))
    assert (found.verdict, found.speed.shaft_hz) == ("outer", pytest.approx(21.7, rel=0.005))


def test_after_a_repair_the_machine_is_judged_anew(folder, tmp_path):
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    for day in range(12):
        Rig(8000, 1, seed=day).save(tmp_path / f"pump 2024-03-{day + 1:02}.wav", Rig(8000, 1, seed=50 + day).x)
    before = history(tmp_path, MACHINE)
    after = history(tmp_path, MACHINE, events=[vibgui.Event(40)], earlier=before)
    noted = history(tmp_path, MACHINE, events=[vibgui.Event(40, "greased", resets=False)], earlier=before)
    assert (before.status, noted.status, after.status) == ("clear", "clear", "clear")
    assert [each.suspected_repair for each in (before, noted, after)] == [40, 40, None]
    assert run_wording.trend_text(after, after.sources[0]) == "Outer race at ch2, gone since the repair"


def test_a_marked_baseline_is_what_counts_as_usual(folder, result):
    late = history(folder, MACHINE, baseline=(0, 30), earlier=result).sources[0]
    assert late.onset == 30
    assert "the 30 records of the baseline" in late.basis
    with pytest.raises(InputError, match="baseline must hold 5"):
        history(folder, MACHINE, baseline=(0, 3), earlier=result)


@pytest.mark.parametrize("records", [8, 30, 200, 2000])
def test_noise_has_hardly_ever_an_onset_and_a_step_has_it_in_its_place(records):
    rng = np.random.default_rng(records)
    # The spread is not told, so that the test must find it. At a true rate of 1.7 %, this would fail 99 times in 100.
    noise = np.exp(rng.normal(0, 0.4, (3000 if records < 1000 else 300, records)))
    assert np.mean([onset.find_onset(row, 0.01) is not None for row in noise]) <= 0.01
    step = max(5, records * 3 // 5)
    found = [onset.find_onset(row * np.where(np.arange(records) < step, 1, 20), 0.01) for row in noise[:50]]
    assert np.mean([each is not None and abs(each.index - step) <= 1 for each in found]) >= 0.9


def test_added_records_cost_only_their_own_reading(folder, tmp_path, monkeypatch):
    files = sorted(folder.iterdir())
    first, read = history(files[:30], MACHINE), []
    extract = reading.extract_features
    monkeypatch.setattr(reading, "extract_features", lambda *given: read.append(given[2]) or extract(*given))
    second = history(files, MACHINE, earlier=first)
    assert read == files[30:]
    assert second.to_dict() == history(files, MACHINE).to_dict()


def test_what_is_no_record_or_no_sensor_is_left_out_and_listed(tmp_path):
    for number in range(1, 13):
        rig = Rig(8000, 0.5, seed=number)
        clock = np.c_[np.full(4000, 9), np.full(4000, number), np.arange(4000) * 125]
        np.savetxt(tmp_path / f"acc_{number}.csv", np.c_[clock, rig.x, 5 * (rig.turns % 1 < 0.2)], "%g", ",")
        if number % 4 == 0:
            np.savetxt(tmp_path / f"temp_{number}.csv", np.c_[clock[:600], 70 + rig.x[:600]], "%g", ",")
    (tmp_path / "acc_13.csv").write_bytes(b"\0\1\2" * 100)
    found = history(tmp_path, MACHINE, vibgui.ImportOptions(sample_rate_hz=8000, time_column=0))
    assert [record.file.name for record in found.records] == [f"acc_{number}.csv" for number in range(1, 13)]
    assert (found.channels, found.ordered_by, found.records[0].time) == (("col4",), "name", None)
    listed = [text.partition(":")[0] for text in run_wording.left_out_texts(found)]
    assert listed == ["acc_13.csv", "temp_4.csv", "temp_8.csv", "temp_12.csv", *(f"column col{n}" for n in "1235")]


def test_a_records_own_stamp_comes_before_the_date_in_its_name(tmp_path):
    for day in (1, 2, 3):
        header = f"Start time: 2023-05-0{4 - day} 10:30:00\nSample rate: 8000\nacc"
        np.savetxt(tmp_path / f"2024-01-0{day}.txt", Rig(8000, 0.5).x, "%.4f", header=header)
    found = history(tmp_path, MACHINE)
    assert [(record.file.stem[-1], record.time[5:]) for record in found.records] == [
        (str(4 - day), f"05-0{day}T10:30:00") for day in (1, 2, 3)
    ]
    assert any("An onset needs 8 records" in text for text in found.warnings)


@pytest.mark.parametrize(
    "head",
    [
        b"RIFF\0\0\0\0WAVEbext\0\0\0\0" + b"\0" * 320 + b"2021-03-0405:06:07",
        b"LabVIEW Measurement\t\nDate\t2021/03/04\nTime\t05:06:07.25\n",
        b"    -1\n    58\nacc\nNONE\n04-Mar-21 05:06:07\n",
        b"Calibrated: 2019-01-01 00:00\ntime,acc\n2021-03-04T05:06:07.000,1\n",
        b"t,a\n" + b"1614834367000,1\n" * 20,
    ],
)
def test_start_times(tmp_path, head):
    (tmp_path / "a").write_bytes(head)
    assert readers.start_time(tmp_path / "a") == datetime(2021, 3, 4, 5, 6, 7)


def test_bad_runs_are_refused_by_cause_and_stop_stops(tmp_path, folder):
    with pytest.raises(InputError, match="no files"):
        history(tmp_path)
    np.savetxt(tmp_path / "a.txt", Rig(8000, 1).x)
    with pytest.raises(InputError, match=r"None of the 1 files.*sample rate"):
        history(tmp_path)
    with pytest.raises(InputError, match="no channel"):
        history(folder, channel="7")
    stop = Event()
    with pytest.raises(vibgui.Cancelled):
        history(folder, progress=vibgui.Progress(lambda report: report.stage == "Factorizing" and stop.set(), stop))


def test_a_script_without_a_main_guard_can_use_all_cores(tmp_path):
    write_run(tmp_path / "run", records=64, onset=40)
    (tmp_path / "a.py").write_text("import vibgui\nprint(vibgui.history('run').verdict)\n")
    done = subprocess.run([sys.executable, "a.py"], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("cyclic\n", "")


def test_the_command_prints_json_and_writes_table_report_and_project(folder, tmp_path, capsys):
    table, report, project = (tmp_path / name for name in ("t.csv", "r.html", "p.vibgui"))
    outputs = ["--export", table, "--report", report, "--project", project]
    done = subprocess.run(
        [sys.executable, "-m", "vibgui", "history", folder, "--json", *FLAGS, *outputs], capture_output=True
    )
    printed = json.loads(done.stdout)
    source = printed["sources"][0]
    assert (printed["status"], printed["verdict"], source["channel"]) == ("damage", "outer", "ch2")
    assert printed["records"][0]["time"] == "2024-01-01T00:00:00"
    rows = list(csv.reader(table.read_text("utf-8-sig").splitlines()))
    assert [float(row[9]) for row in rows[1:]] == pytest.approx(source["level"])
    assert all(words in report.read_text("utf-8") for words in ("envelope spectrum", "separated impacts"))
    assert json.loads(json.dumps(load_project(project).items[0].works[0].history.to_dict())) == printed
    assert main(["history", str(folder), *FLAGS, "--project", str(project), "--baseline", "1-10"]) == 0
    assert "Baseline: 1 Jan to 10 Jan" in capsys.readouterr().out


def test_the_sensors_of_one_file_are_factorized_together(tmp_path):
    near, far = Rig(seed=1).fault("inner", -6), Rig(seed=2).fault("outer", -6, share=0.35)
    tacho = 5.0 * (near.turns % 1 < 0.2)
    soundfile.write(tmp_path / "a.wav", np.c_[Rig().x, near.x, far.x + near.last / 3, tacho], 16_000, "FLOAT")
    recording = vibgui.read(tmp_path / "a.wav", "all")
    found = vibgui.analyze(recording, MACHINE)
    assert {finding.fault: finding.channel for finding in found.findings} == {"inner": "ch2", "outer": "ch3"}
    inner = next(each for each in found.to_dict()["sources"] if each["explanations"][0]["name"] == "inner")
    assert inner["sensors"] == pytest.approx({"ch1": 0, "ch2": 1, "ch3": 1 / 3}, abs=0.2)
    assert "ch4 holds pulses" in found.warnings[0]
    with pytest.raises(InputError, match="one channel at a time"):
        vibgui.analyze(recording, replace(MACHINE, method="ntf"))


def test_a_real_run(recordings):
    files = sorted((recordings.parent / "histories/ims_test2").iterdir())[100:145]
    (trend,) = faults(history(files, Parameters(shaft_rpm=2000, bearing=vibgui.find_bearing("ZA-2115"))))
    assert (trend.fault, trend.channel, 30 <= trend.onset <= 36) == ("outer", "ch1", True)


@pytest.mark.parametrize("seed", range(2))
def test_a_large_outer_race_near_three_times_the_speed_is_no_modulation_of_an_inner_race(seed):
    bearing, records = vibgui.Bearing(3.048, 4.952, 1.992, 0.381), []
    for number in range(16):
        rig = Rig(16_000, 1.5, seed=100 * seed + number, bearing=bearing)
        if number >= 8:
            rig.fault("outer", 1, share=0.15).fault("inner", -4, share=0.4)
        records.append(rig.x)
    found = history(records, sample_rate_hz=16_000, shaft_rpm=1302, bearing=bearing)
    assert sorted(each.fault for each in found.findings) == ["inner", "outer"]
