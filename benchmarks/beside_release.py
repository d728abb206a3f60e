"""The time that `auto` takes, as a ratio to an earlier commit's."""

import argparse
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[1]
RECORDS = [(1, 20_000), (10, 12_000), (40, 50_000), (200, 50_000)]
TIMING = f"""
from analysis import best
from machines import PARAMETERS, damaged
print([best(damaged(*record), PARAMETERS).seconds for record in {RECORDS}])
"""


def seconds(source: Path) -> list[float]:
    environment = os.environ | {"PYTHONPATH": str(source)}
    return json.loads(subprocess.check_output([sys.executable, "-c", TIMING], cwd=ROOT / "benchmarks", env=environment))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", nargs="?", default="4f8f6ff", help="release 1.0 unless given")
    with tempfile.TemporaryDirectory() as name:
        archive = Path(name, "commit.tar")
        subprocess.run(["git", "archive", "-o", archive, parser.parse_args().commit], cwd=ROOT, check=True)
        with tarfile.open(archive) as members:
            members.extractall(name, filter="data")
        # In turns, so that a busy spell of the machine hits both.
        then, now = np.min([[seconds(Path(name)), seconds(ROOT)] for _ in range(3)], axis=0)
    for (duration_s, rate_hz), then_s, now_s in zip(RECORDS, then, now, strict=True):
        print(f"{duration_s} s at {rate_hz / 1000:g} kHz: {now_s:.2f} s, {now_s / then_s:.2f}× the time")


if __name__ == "__main__":
    main()
