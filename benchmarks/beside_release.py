"""The time of `analyze` and of `history`, as ratios to the last release's."""

import argparse
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import numpy as np
from history import simulated_run
from machines import BEARING, RPM

ROOT = Path(__file__).parents[1]
RECORDS, RUN = [(1, 20_000), (10, 12_000), (40, 50_000)], 500
TIMING = f"""
from analysis import best
from machines import PARAMETERS, damaged, sound_sensors
print([best(each, PARAMETERS).seconds for each in [*(damaged(*record) for record in {RECORDS}), sound_sensors(3)]])
"""


def seconds(source: Path, run: Path) -> list[float]:
    options = {"cwd": ROOT / "benchmarks", "env": os.environ | {"PYTHONPATH": str(source)}}
    began = time.perf_counter()
    command = ["-m", "vibgui", "history", run, "--rpm", str(RPM), "--bearing", BEARING.name]
    subprocess.run([sys.executable, *command], capture_output=True, check=True, **options)
    history_s = time.perf_counter() - began
    return [*json.loads(subprocess.check_output([sys.executable, "-c", TIMING], **options)), history_s]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", nargs="?", default="2431ee9", help="release 1.2 unless given")
    with tempfile.TemporaryDirectory() as name:
        archive = Path(name, "commit.tar")
        subprocess.run(["git", "archive", "-o", archive, parser.parse_args().commit], cwd=ROOT, check=True)
        with tarfile.open(archive) as members:
            members.extractall(name, filter="data")
        # In turns, so that a busy spell of the machine hits both.
        run = simulated_run(Path(name), RUN)
        then, now = np.min([[seconds(Path(name), run), seconds(ROOT, run)] for _ in range(2)], axis=0)
    names = [f"{duration_s} s at {rate_hz / 1000:g} kHz" for duration_s, rate_hz in RECORDS]
    for what, then_s, now_s in zip([*names, "3 sound sensors together", f"{RUN} records"], then, now, strict=True):
        print(f"{what}: {now_s:.2f} s, {now_s / then_s:.2f}× the time")


if __name__ == "__main__":
    main()
