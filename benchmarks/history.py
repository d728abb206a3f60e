"""`vibgui history` beside `vibgui batch`, its time and memory as the run grows, and a followed record."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import soundfile
from machines import BEARING, RPM, damaged

RATE_HZ, CHANNELS, DISTINCT = 20_480, 4, 50


def measured(*arguments: object) -> tuple[float, float]:
    """The seconds that a command takes, and the most megabytes that all its processes hold."""
    began, most = time.perf_counter(), 0
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    run = psutil.Popen([sys.executable, "-m", "vibgui", *map(str, arguments)], **quiet)
    while run.poll() is None:
        with suppress(psutil.Error):
            most = max(most, sum(each.memory_info().rss for each in (run, *run.children(recursive=True))))
        time.sleep(0.1)
    if run.returncode:
        raise SystemExit(f"{arguments[0]} failed")
    return time.perf_counter() - began, most / 1e6


def simulated_run(scratch: Path, records: int) -> Path:
    """Sound for two thirds, then damaged. The records are links to a few files, to spare the disk."""
    (folder := scratch / str(records)).mkdir()
    for number in range(records):
        kind = (3 * number >= 2 * records, number % DISTINCT)
        if not (source := scratch / "{}_{}.wav".format(*kind)).exists():
            samples = np.random.default_rng(kind).standard_normal((RATE_HZ, CHANNELS))
            samples[:, 0] = damaged(1, RATE_HZ, kind[1]).samples if kind[0] else 2.5 * samples[:, 0]
            soundfile.write(source, samples, RATE_HZ, "FLOAT")
        os.link(source, folder / f"{number}.wav")
    return folder


def new_record_s(scratch: Path, folder: Path, machine: list) -> float:
    """From a record's arrival in a followed run to its line."""
    command = [sys.executable, "-m", "vibgui", "history", folder, "--follow", *map(str, machine)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as run:
        run.stdout.readline()
        began = time.perf_counter()
        os.link(scratch / "True_0.wav", folder / "99999.wav")
        run.stdout.readline()
        run.terminate()
        return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", nargs=argparse.REMAINDER, help="a folder and its options; without it, simulated runs")
    with tempfile.TemporaryDirectory() as name:
        if run := parser.parse_args().run:
            batch_s, history_s = measured("batch", *run, "--out", Path(name, "t.csv"))[0], measured("history", *run)[0]
            print(f"batch {batch_s:.1f} s, history {history_s:.1f} s: {batch_s / history_s:.1f}× as fast")
            return
        machine = ["--rpm", RPM, "--bearing", BEARING.name]
        short_s, _ = measured("history", short := simulated_run(Path(name), 1000), *machine)
        print(
            f"1,000 records {short_s:.0f} s; a new one {new_record_s(Path(name), short, machine) / short_s:.3f}× that"
        )
        long_s, megabytes = measured("history", simulated_run(Path(name), 10_000), *machine)
        print(f"10,000 take {long_s / short_s:.1f}× as long, and {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
