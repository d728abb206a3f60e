import csv
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from datetime import datetime
from pathlib import Path

import psutil
import pytest

from tests.machines import Rig
from tests.processes import OWN_TERMINAL, hear_ctrl_c, vibgui_command
from vibgui.analysis.jobs.batch import Task, recording_time, run_batch
from vibgui.cli import main
from vibgui.inputs.parameters import Parameters
from vibgui.inputs.recording import ImportOptions

MACHINE = ["--rpm", "1302", "--bearing", "UER204"]
VIBGUI = [sys.executable, "-m", "vibgui"]


@pytest.fixture
def faulty(tmp_path):
    return str(Rig(seconds=2).fault("outer", -5).save(tmp_path / "run.wav", Rig(seconds=2, seed=1).x))


def run(capsys, *arguments):
    try:
        status = main([str(argument) for argument in arguments])
    except SystemExit as exit:
        status = exit.code
    return status, *capsys.readouterr()


def table(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def test_analyze_prints_the_agreed_json(capsys, faulty):
    status, out, err = run(capsys, "analyze", faulty, "--json", *MACHINE, "--iterations", 9, "--tolerance", 0)
    result = json.loads(out)
    assert (status, err, result["verdict"], result["iterations"]) == (0, "", "outer", 9)
    finding = result["findings"][0]
    assert {"fault", "frequency_hz", "band_hz", "class"} <= set(finding)
    assert {"peak_hz", "skewness", "sbi"} <= set(result["classes"][finding["class"]])
    assert result["selected_class"] == finding["class"]
    assert result["parameters"]["window"] > 0


@pytest.mark.parametrize("bearing", [["--orders", "3.083,4.917,2.067,0.385"], ["--geometry", "8,7.92,34.55"]])
def test_orders_geometry_and_channels(capsys, faulty, bearing):
    assert run(capsys, "analyze", faulty, "--rpm", 1302, *bearing)[1].startswith("Outer race · 66.")
    assert run(capsys, "analyze", faulty, "--rpm", 1302, *bearing, "--channel", 2)[1].startswith("No fault found")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--rank", "0"], "Rank"),
        (["--rpm", "nan"], "Shaft speed"),
        (["--rate", "-1"], "sample rate"),
        (["--orders", "1,2"], "BPFO,BPFI,BSF,FTF"),
        (["--bearing", "9999"], "catalogue"),
        (["--channel", "9"], "no channel"),
        (["--method", "x"], "invalid choice"),
        (["--preset", "x"], "no preset"),
        (["--start", "99"], "starts after"),
        (["--export", "no/such/folder/x.csv"], "Cannot write"),
    ],
)
def test_bad_input_gives_one_message_and_status_2(capsys, faulty, arguments, cause):
    status, out, err = run(capsys, "analyze", faulty, *arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_info_and_analyze_need_no_qt_and_no_streams(faulty):
    script = (
        "import sys; from vibgui.cli import main; sys.stdout = sys.stderr = None\n"
        f"statuses = [main([command, {faulty!r}]) for command in ('info', 'analyze')] + [main(['info', 'absent'])]\n"
        "sys.exit(statuses != [0, 0, 2] or 'PySide6' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_compare_lists_all_methods(capsys, faulty):
    methods = json.loads(run(capsys, "compare", faulty, "--json", *MACHINE)[1])["methods"]
    verdicts = {entry["method"]: entry["verdict"] for entry in methods}
    assert len(verdicts) == 10
    assert verdicts["auto"] == verdicts["NTF-IS"] == verdicts["Kurtogram"] == "outer"
    assert all(0 <= entry["sbi"] <= 1 and entry["seconds"] > 0 for entry in methods)


def test_study_writes_its_table_and_figures(tmp_path):
    done = subprocess.run([*VIBGUI, "study", "--levels", "2", "--folds", "12", "--out", tmp_path], capture_output=True)
    assert done.returncode == 0, done.stderr
    noisy = {row["method"]: float(row["sbi"]) for row in table(tmp_path / "study.csv")[6:]}
    assert noisy["NTF-EU"] > 2 * noisy["NMF-EU"]
    assert {path.name for path in tmp_path.glob("*.png")} == {"sbi.png", "time-noise.png", "frequency-noise.png"}


def test_report_is_self_contained_html_or_pdf(tmp_path, faulty):
    for name in ("r.html", "r.pdf"):
        assert subprocess.run([*VIBGUI, "report", faulty, *MACHINE, "--out", tmp_path / name]).returncode == 0
    html = (tmp_path / "r.html").read_text("utf-8")
    assert "Outer race · " in html
    # The envelope spectrum, the separated impacts and the plain spectrum.
    assert html.count("src=") == html.count("src='data:image/png") == 3
    assert (tmp_path / "r.pdf").read_bytes().count(b"/Subtype /Image") >= 3


def test_batch_gives_a_row_to_every_channel_and_every_bad_file(capsys, faulty, tmp_path):
    (tmp_path / "broken.wav").write_bytes(b"RIFF")
    out = tmp_path / "table.csv"
    for _ in range(2):  # the first table must not be taken for a recording
        status, _, err = run(capsys, "batch", tmp_path, "--out", out, *MACHINE)
        rows = [(Path(row["file"]).name, row["verdict"], bool(row["error"])) for row in table(out)]
        assert (status, rows) == (
            0,
            [("broken.wav", "", True), ("run.wav", "outer", False), ("run.wav", "none", False)],
        )
        assert "2 of 2 files" in err


def test_recordings_are_never_written_over(capsys, faulty, tmp_path):
    before = Path(faulty).read_bytes()
    for arguments in (("batch", tmp_path, "--out", faulty), ("analyze", faulty, "--export", faulty)):
        assert run(capsys, *arguments)[0] == 2
    assert Path(faulty).read_bytes() == before


@pytest.mark.skipif(sys.platform == "win32", reason="signals work differently there")
@pytest.mark.parametrize("number", [signal.SIGINT, getattr(signal, "SIGKILL", None)])
def test_an_interrupted_batch_keeps_its_rows_and_leaves_no_workers(tmp_path, faulty, number):
    (folder := tmp_path / "many").mkdir()
    for index in range(400):
        (folder / f"{index}.wav").symlink_to(faulty)
    out = tmp_path / "table.csv"
    command = [*VIBGUI, "batch", folder, "--out", out]
    with psutil.Popen(command, stderr=subprocess.DEVNULL, preexec_fn=hear_ctrl_c) as process:
        while not (out.exists() and table(out)):
            assert process.poll() is None
            time.sleep(0.05)
        workers = process.children()
        process.send_signal(number)
    assert 0 < len(table(out)) < 800
    assert all(row["verdict"] for row in table(out))
    alive = psutil.wait_procs(workers, timeout=10)[1]
    assert all(worker.status() == psutil.STATUS_ZOMBIE for worker in alive)


def test_a_batch_outlives_a_killed_worker(faulty):
    results = run_batch([Task(Path(faulty), ImportOptions())] * 8, Parameters(), "1")
    done = dict([next(results)])
    next(child for child in psutil.Process().children() if "spawn_main" in " ".join(child.cmdline())).kill()
    done |= dict(results)
    assert [rows[0].verdict for _, rows in sorted(done.items())] == ["cyclic"] * 8


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("2004.02.12.10.32.39", (2004, 2, 12, 10, 32, 39)),
        ("pump_20240131_0705.wav", (2024, 1, 31, 7, 5)),
        ("a 2023-11-02T08-15-59Z.csv", (2023, 11, 2, 8, 15, 59)),
        ("2022-05-06.mat", (2022, 5, 6)),
    ],
)
def test_time_comes_from_the_name(name, expected):
    assert recording_time(Path(name)) == (datetime(*expected), "name")


def test_time_falls_back_to_the_files_date(tmp_path):
    (path := tmp_path / "20481399.wav").touch()
    assert recording_time(path) == (datetime.fromtimestamp(int(path.stat().st_mtime)), "file date")


@pytest.mark.parametrize("module", ["argparse", "numpy._core._multiarray_umath", "vibgui.cli.options"])
def test_ctrl_c_while_the_program_loads_prints_no_traceback(faulty, module):
    hook = f"lambda event, given: event == 'import' and given[0] == {module!r} and signal.raise_signal(signal.SIGINT)"
    command = vibgui_command("analyze", faulty, first=f"import signal, sys; sys.addaudithook({hook})")
    done = subprocess.run(command, capture_output=True, text=True, **OWN_TERMINAL)
    assert (done.returncode, done.stderr) == (130, "vibgui: Interrupted.\n")


CTRL_C_IN_A_WORKER = """
import os, signal, sys
def at_numpy(event, given):
    if event == "import" and given[0] == "numpy":
        os.kill(0, signal.CTRL_C_EVENT)
if "--multiprocessing-fork" in sys.argv:
    # On Windows nothing shields Python's own start.
    sys.addaudithook(at_numpy) if os.name == "nt" else os.killpg(0, signal.SIGINT)
"""


def test_ctrl_c_while_the_workers_load_prints_no_traceback(tmp_path, faulty, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(CTRL_C_IN_A_WORKER)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    if os.name == "nt":  # a second worker might still be in that start
        monkeypatch.setenv("OMP_NUM_THREADS", "1")
    command = [*VIBGUI, "batch", faulty, shutil.copy(faulty, tmp_path / "b.wav"), "--out", tmp_path / "table.csv"]
    done = subprocess.run(command, capture_output=True, text=True, **OWN_TERMINAL)
    assert (done.returncode, "Traceback" in done.stderr) == (130, False), done.stderr


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no device that is always full")
def test_output_to_a_full_disk_is_an_error_in_one_line(faulty):
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([*VIBGUI, "info", faulty], stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr == "vibgui: Cannot write the output: No space left on device. Send it elsewhere.\n"
