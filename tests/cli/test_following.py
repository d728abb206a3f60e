"""`--follow --until alarm` as the guard of a rig: a real process for each thing that may fail."""

import json
import os
import signal
import subprocess
import time
from contextlib import ExitStack, contextmanager
from threading import Timer

import numpy as np
import pytest
import soundfile

from tests.machines import Rig
from tests.processes import HEED_LOCKS, WINDOWS, arriving_locked, held_open, vibgui_command
from vibgui.analysis.history.files.listing import files_of_run
from vibgui.export.project import load_project

SOUND, RATE = 10, 8000
UNIX = pytest.mark.skipif(WINDOWS, reason="Windows has no such device, limit or signal")
IMPATIENT = "from vibgui.analysis.history.following import folder; folder.PATIENCE_S = folder.GROWING_S = 0.3"


def samples(number, gain=1):
    return gain * Rig(RATE, 1, seed=number).x


def record(folder, number, gain=1, name="rec{:02}.wav"):
    """It appears whole."""
    soundfile.write(draft := folder / ".draft", samples(number, gain), RATE, "FLOAT", format="WAV")
    return draft.replace(folder / name.format(number))


@pytest.fixture
def run(tmp_path):
    (folder := tmp_path / "run").mkdir()
    for number in range(SOUND):
        record(folder, number)
    return folder


@contextmanager
def guard(run, *flags, first="", until=("--until", "alarm"), **streams):
    command = vibgui_command("history", run, "--rpm", 1302, "--follow", "--json", *until, *flags, first=first)
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    with subprocess.Popen(command, text=True, **streams) as process:
        (give_up := Timer(180, process.kill)).start()
        try:
            yield process
        finally:
            give_up.cancel()
            process.kill()


def line_of(process):
    return json.loads(process.stdout.readline())


def wait_for(path, process):
    while not path.exists():
        assert process.poll() is None
        time.sleep(0.02)


def test_files_that_cannot_be_written_cost_neither_the_alarm_nor_the_other_files(run, tmp_path):
    gone = tmp_path / "gone"
    with guard(run, "--project", gone / "rig.vibgui", "--export", tmp_path / "levels.csv") as process:
        assert "Cannot write" in process.stderr.readline()
        record(run, SOUND, 30)
        assert process.wait() == 3
    assert f"rec{SOUND}.wav" in (tmp_path / "levels.csv").read_text("utf-8")


def test_a_table_exported_into_the_run_is_no_record(run):
    table = run / "levels.csv"
    with guard(run, "--export", table, first=IMPATIENT) as process:
        line_of(process)
        wait_for(table, process)
        for number in range(SOUND, SOUND + 4):
            path = record(run, number)
            assert line_of(process)["file"] == str(path)
    assert table not in files_of_run([run])


@pytest.mark.parametrize("broken", ["write_history", "headline"])
def test_an_error_that_nobody_expected_does_not_cost_the_alarm(run, tmp_path, broken):
    record(run, SOUND, 30)
    first = f"from vibgui.cli import history, following; history.{broken} = following.{broken} = lambda *_, **__: 1 / 0"
    with guard(run, "--export", tmp_path / "levels.csv", first=first) as process:
        assert "ZeroDivisionError" in process.communicate()[1]
    assert process.returncode == 3


def test_a_report_that_brings_qt_down_does_not_cost_the_alarm(run, tmp_path, monkeypatch):
    record(run, SOUND, 30)
    (tmp_path / "sitecustomize.py").write_text(
        "import os, sys\n"
        "sys.addaudithook(lambda event, given: event == 'import' and given[0] == 'PySide6' and os._exit(9))"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    with guard(run, "--report", tmp_path / "rig.html") as process:
        assert "stopped abruptly" in process.communicate()[1]
    assert process.returncode == 3


def test_the_report_tells_of_the_alarm(run, tmp_path):
    record(run, SOUND, 30)
    with guard(run, "--report", tmp_path / "rig.html") as process:
        assert process.wait() == 3
    assert "Alarm" in (tmp_path / "rig.html").read_text("utf-8")


@UNIX
def test_a_full_disk_under_every_file_and_stream(run, tmp_path):
    record(run, SOUND, 30)
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10))"
    flags = ["--project", tmp_path / "rig.vibgui", "--export", tmp_path / "levels.csv"]
    with (tmp_path / "log").open("w") as log, guard(run, *flags, first=full, stdout=log, stderr=log) as process:
        assert process.wait() == 3
    assert {path.name: path.stat().st_size for path in tmp_path.iterdir() if path != run} == {"log": 10}


def test_pipes_that_are_closed_before_the_alarm(run, tmp_path):
    flags = ["--export", tmp_path / "gone/levels.csv", "--project", project := tmp_path / "rig.vibgui"]
    with guard(run, *flags) as process:
        process.stdout.close()
        process.stderr.close()
        wait_for(project, process)
        record(run, SOUND, 30)
        assert process.wait() == 3
    assert load_project(project).items[0].works[0].history.condition == "alarm"


def test_without_until_a_closed_pipe_ends_it(run):
    with guard(run, until=()) as process:
        process.stdout.close()
        for number in range(SOUND, 1000):
            record(run, number)
            time.sleep(0.5)
            if process.poll() is not None:
                break
        assert (process.returncode, process.stderr.read()) == (0, "")


def test_a_pipe_that_nobody_reads(run, tmp_path):
    long_lines = "from vibgui.cli import following as f; f.headline = lambda _: 'x' * 2**21; f.LAST_LINES_S = 0.1"
    with guard(run, "--export", table := tmp_path / "levels.csv", first=long_lines) as process:
        wait_for(table, process)
        record(run, SOUND, 30)
        assert process.wait() == 3


@pytest.mark.parametrize("signals", [(), pytest.param((signal.SIGINT, signal.SIGTERM), marks=UNIX)])
def test_a_file_that_is_never_done_and_signals_after_the_alarm(run, tmp_path, signals):
    record(run, SOUND, 30)
    stall = "import time; from vibgui.cli import history, following; following.LAST_FILES_S = 1\n"
    stall += "history.write_history = lambda *_, **__: time.sleep(1000)"
    with guard(run, "--export", tmp_path / "levels.csv", first=stall) as process:
        assert line_of(process)["condition"] == "alarm"
        for number in signals:
            process.send_signal(number)
        assert process.wait() == 3


@pytest.mark.skipif(not WINDOWS, reason="only Windows keeps a file from being replaced")
def test_a_table_that_excel_has_open(run, tmp_path):
    with guard(run, "--export", table := tmp_path / "levels.csv") as process, ExitStack() as excel:
        wait_for(table, process)
        excel.enter_context(held_open(table, share=1))
        record(run, SOUND, 30)
        assert "another program" in process.communicate()[1]
    assert process.returncode == 3


def test_a_file_is_tried_again_however_long_it_is_locked(run, tmp_path):
    with guard(run, first=f"{HEED_LOCKS}\n{IMPATIENT}") as process:
        assert line_of(process)["condition"] == "good"
        with arriving_locked(record(tmp_path, SOUND, 30), run / "rec10.wav"):
            assert "Cannot open" in line_of(process)["left_out"]
        assert (line_of(process)["condition"], process.wait()) == ("alarm", 3)


def test_a_file_that_stays_half_written_for_long_is_read_again_when_it_is_whole(run, tmp_path):
    whole = record(tmp_path, SOUND, 30).read_bytes()
    with guard(run, first=IMPATIENT) as process:
        line_of(process)
        (run / "rec10.wav").write_bytes(whole[:30])
        assert line_of(process)["left_out"]
        (run / "rec10.wav").write_bytes(whole)
        assert process.wait() == 3


def test_temporary_files_and_conflict_copies_are_no_records(run):
    with guard(run) as process:
        line_of(process)
        for name in ("rec{}.wav.part", "~syncthing~rec{}.wav.tmp", "rec03.sync-conflict-20310101-120000-AB.wav"):
            record(run, SOUND + 1, 30, name)
        record(run, SOUND)
        line = line_of(process)
        assert (line["records"], line["condition"], line["file"]) == (SOUND + 1, "good", str(run / "rec10.wav"))
        (run / "rec11.wav.part").rename(run / "rec11.wav")
        assert process.wait() == 3


def rows(number, gain=1):
    return "".join(f"{number + 1},{x:.3f}\n" for x in samples(number, gain))


def test_a_file_that_never_stops_growing_and_a_restart_after_its_alarm(tmp_path):
    (path := tmp_path / "run.csv").write_text("record,acc\n" + "".join(map(rows, range(SOUND))))
    flags = ["--rate", RATE, "--project", tmp_path / "rig.vibgui"]
    with guard(path, *flags, first=IMPATIENT) as process, path.open("a", buffering=1) as logger:
        line_of(process)
        logger.write(rows(SOUND, 30))
        for line in rows(SOUND + 1, 30).splitlines(keepends=True):
            logger.write(line)
            time.sleep(0.01)
            if process.poll() is not None:
                break
        assert (process.poll(), line_of(process)["file"]) == (3, f"{path}#{SOUND + 1}")
    with guard(path, *flags) as process:
        assert process.wait() == 3


def test_a_sound_machine_that_starts_is_no_alarm(tmp_path):
    for number in range(SOUND):
        noise = 0.005 * np.random.default_rng(number).standard_normal(RATE)
        soundfile.write(tmp_path / f"rec{number:02}.wav", noise, RATE, "FLOAT")
    with guard(tmp_path) as process:
        line_of(process)
        for number in range(SOUND, 2 * SOUND):
            record(tmp_path, number)
        lines = [line_of(process)]
        while not lines[-1]["file"].endswith(f"rec{2 * SOUND - 1}.wav"):
            lines.append(line_of(process))
        assert {line["condition"] for line in lines} <= {"good", "unknown"}
        record(tmp_path, 2 * SOUND, 30)
        assert (line_of(process)["condition"], process.wait()) == ("alarm", 3)
