"""Tests of what is shipped: the bundle in dist/, moved and in an empty environment, and the wheel.

They need a screen (or xvfb-run) and a finished `make bundle`.
"""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtGui import QImage
from scipy import signal

from tests.machines import Rig
from tests.readers.samples import SIGNAL, write_samples
from tests.sound_server import null_sink, running

ROOT = Path(__file__).resolve().parent.parent
WINDOWS, LINUX = sys.platform == "win32", sys.platform == "linux"
MACHINE = ["--rpm", "1302", "--bearing", "UER204"]


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    return Path(shutil.copytree(ROOT / "dist/vibgui", tmp_path_factory.mktemp("moved") / "ü folder", symlinks=True))


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    scratch = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "build", "--outdir", scratch, ROOT], check=True, capture_output=True)
    subprocess.run([sys.executable, "-m", "venv", scratch / "env"], check=True)
    programs = scratch / "env" / ("Scripts" if WINDOWS else "bin")
    subprocess.run([programs / "python", "-m", "pip", "install", "--quiet", *scratch.glob("*.whl")], check=True)
    return programs


@pytest.fixture(params=["bundle", "wheel"])
def vibgui(request, tmp_path):
    name = "vibgui-console" if WINDOWS and request.param == "bundle" else "vibgui"
    program = request.getfixturevalue(request.param) / name

    def run(*arguments, screen=False):
        kept = ["SYSTEMROOT", "TEMP", "USERPROFILE"] if WINDOWS else []
        if screen:
            kept += ["DISPLAY", "XAUTHORITY"]
        environment = {key: os.environ[key] for key in kept if key in os.environ} | {
            "VIBGUI_HOME": str(tmp_path / ".home")
        }
        if WINDOWS:  # no Windows is without it, and PySide adds to it
            environment["PATH"] = str(Path(os.environ["SYSTEMROOT"], "System32"))
        if LINUX and screen:
            environment["QT_QPA_PLATFORM"] = "xcb"
        command = [program, *map(str, arguments)]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, timeout=180)
        assert done.returncode == 0, done.stderr.decode(errors="replace")
        assert not (tmp_path / ".home/vibgui.log").exists()
        return done.stdout.decode(errors="replace")

    return run


def test_the_demo_finds_its_fault_on_screen(vibgui, tmp_path):
    vibgui("--demo", "--screenshot", "demo.png", screen=True)
    image = QImage(str(tmp_path / "demo.png"))
    upper = (image.pixelColor(x, y).name() for x in range(0, image.width() // 2, 2) for y in range(0, 250, 4))
    assert "#d9480f" in upper  # the banner's colour for a bearing fault


@pytest.mark.skipif(not LINUX, reason="the null sink and the key press are Linux's")
def test_the_bundle_plays_the_demos_fault(bundle, tmp_path):
    rate_hz, screen = 48_000, {key: os.environ[key] for key in ("DISPLAY", "XAUTHORITY") if key in os.environ}
    with null_sink(rate_hz) as sink:
        environment = {"VIBGUI_HOME": str(tmp_path), "QT_QPA_PLATFORM": "xcb", "PULSE_SERVER": sink.address, **screen}
        with running([bundle / "vibgui", "--demo"], env=environment) as window:
            search = ["xdotool", "search", "--all", "--onlyvisible", "--pid", str(window.pid), "--name", "vibgui"]
            press = [*search, "windowfocus", "--sync", "key", "F8"]
            deadline = time.monotonic() + 180
            while np.count_nonzero(sink.samples) < 3 * rate_hz:
                assert window.poll() is None and time.monotonic() < deadline
                if not sink.samples.any():  # the key does nothing until the classes are there
                    subprocess.run(press, capture_output=True, timeout=60)
                time.sleep(3)
        heard = sink.samples[np.flatnonzero(sink.samples)[0] :]
    # By the impacts' spacing: the harmonics of their envelope are almost equally high, and a busy machine leaves gaps.
    envelope = np.abs(signal.hilbert(heard))
    impacts, _ = signal.find_peaks(envelope, height=envelope.max() / 3, distance=rate_hz // 200)
    assert rate_hz / np.median(np.diff(impacts)) == pytest.approx(52.6, abs=1)
    frequencies_hz, power = signal.welch(heard, rate_hz, nperseg=512)
    assert frequencies_hz[power.argmax()] == pytest.approx(2500, abs=150)
    assert not (tmp_path / "vibgui.log").exists()


def test_every_format_opens(vibgui, tmp_path):
    for path in write_samples(tmp_path):
        channel = json.loads(vibgui("info", path, "--json"))["channels"][0]
        assert channel["rms"] == pytest.approx(np.sqrt(np.mean(SIGNAL**2)), rel=1e-4), path.name


def test_batch_export_and_pdf(vibgui, tmp_path):
    (tmp_path / "runs").mkdir()
    for number in range(4):
        Rig(seconds=2, seed=number).fault("outer", -5).save(tmp_path / f"runs/{number}.wav")
    vibgui("batch", "runs", "--out", "table.csv", *MACHINE)
    assert [row["verdict"] for row in csv.DictReader((tmp_path / "table.csv").read_text().splitlines())] == [
        "outer"
    ] * 4
    vibgui("analyze", "runs/0.wav", "--export", "profiles.mat")
    assert (tmp_path / "profiles.mat").read_bytes().startswith(b"MATLAB")
    logo = QImage(60, 30, QImage.Format.Format_RGB32)
    logo.fill(0x336699)
    assert logo.save(str(tmp_path / "logo.jpg"))
    assert "Outer race" in vibgui("report", "runs/0.wav", "--out", "report.pdf", "--logo", "logo.jpg", *MACHINE)
    pdf = (tmp_path / "report.pdf").read_bytes()
    assert pdf.count(b"/Subtype /Image") >= 3
    assert b"/FontFile" in pdf


def test_the_wheel_holds_the_manual(wheel):
    script = "from vibgui.support.files import shipped; assert shipped('docs', 'method.md').exists()"
    subprocess.run([wheel / "python", "-c", script], cwd=wheel, check=True)


def test_the_bundle_is_small_and_its_lgpl_parts_are_replaceable(bundle):
    files = list(bundle.rglob("*"))
    assert sum(path.lstat().st_size for path in files) <= 310e6
    names = " ".join(path.name for path in files)
    assert all(part in names for part in ("QtCore", "libsndfile", "tdms.py", "walkthrough.md"))
    assert "readline" not in names
    assert not re.search("libasound|libpulse", names)  # they must fit the host's sound server
    notices = (bundle / "THIRD-PARTY-NOTICES.txt").read_text("utf-8")
    assert all(f"\n{name}" in notices for name in ("Python 3", "numpy ", "scipy ", "PySide6", "h5py ", "npTDMS "))
    assert "matplotlib" not in [*names.split(), *re.findall(r"\n={100}\n(\S+)", notices)]
    assert "David Reid" in notices  # miniaudio
    sections = re.split(r"\n={100}\n(\S+).*\n={100}\n", notices)
    texts = dict(zip(sections[1::2], sections[2::2], strict=True))
    assert re.search(r"GNU LESSER GENERAL PUBLIC LICENSE\s+Version 3", texts["npTDMS"])
    assert re.search(r"GNU GENERAL PUBLIC LICENSE\s+Version 3", texts["scipy"])
    assert re.search(r"Apache License\s+Version 2.0", texts["numpy"])


@pytest.mark.skipif(not WINDOWS, reason="only Windows has a program without streams")
def test_the_windowed_program_needs_no_streams(bundle, tmp_path):
    subprocess.run([bundle / "vibgui", "--demo", "--screenshot", tmp_path / "demo.png"], check=True, timeout=180)
    assert (tmp_path / "demo.png").exists()
