"""The time and memory of a run in one file, over those of the same records in a file each."""

import argparse
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import pyarrow as pa
import pyarrow.parquet as pq
from scipy.io import savemat

RATE = 8192
LAYOUTS = ("rows", "stacked", "lists", "parquet", "matrix")


def write(layout: str, records: np.ndarray, one: Path, many: Path) -> None:
    seconds, starts = np.arange(RATE) / RATE, np.datetime64("2024-01-01T00:00:00") + 600 * np.arange(len(records))
    for number, x in enumerate(records):
        if layout == "rows":
            append(one, f"{starts[number]}," + ",".join(map("{:.4f}".format, x)) + "\n")
            np.savetxt(many / f"{number}.csv", x, "%.4f")
        elif layout == "stacked":
            rows = list(map("{:.6f},{:.4f}\n".format, seconds, x))
            append(one, "record,time,acc\n" * (not number) + "".join(f"{number},{row}" for row in rows))
            append(many / f"{number}.csv", "time,acc\n" + "".join(rows))
        elif layout == "matrix":
            savemat(many / f"{number}.mat", {"acc": x})
        else:
            pq.write_table(pa.table({"time": seconds, "acc": x}), many / f"{number}.parquet")
    if layout == "matrix":
        savemat(one, {"acc": records}, appendmat=False)
    elif layout == "lists":
        pq.write_table(pa.table({"timestamp": starts, "acc": list(records)}), one)
    elif layout == "parquet":
        numbers = np.repeat(np.arange(len(records)), RATE)
        pq.write_table(
            pa.table({"record": numbers, "time": np.tile(seconds, len(records)), "acc": records.ravel()}), one
        )


def append(path: Path, text: str) -> None:
    with path.open("a") as handle:
        handle.write(text)


def measure(path: Path, *flags: str) -> tuple[float, float]:
    """The seconds, and the most megabytes that all its processes held together."""
    command = [sys.executable, "-m", "vibgui", "history", str(path), "--rate", str(RATE), "--rpm", "1800", *flags]
    began, most, process = time.perf_counter(), 0, psutil.Popen(command, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            most = max(most, sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))
        time.sleep(0.1)
    if process.returncode:
        sys.exit(f"{path} was refused.")
    return time.perf_counter() - began, most / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("layouts", nargs="*", default=LAYOUTS, help=", ".join(LAYOUTS))
    parser.add_argument("--records", type=int, default=1000)
    arguments = parser.parse_args()
    records = np.random.default_rng(0).standard_normal((arguments.records, RATE), np.float32)
    for layout in arguments.layouts:
        with tempfile.TemporaryDirectory() as folder:
            one, many = Path(folder, "one"), Path(folder, "many")
            many.mkdir()
            write(layout, records, one, many)
            (seconds, megabytes), (usual_s, usual_mb) = measure(one, "--layout", "rows"), measure(many)
        print(
            f"{layout}: {seconds / usual_s:.2f} times the {usual_s:.0f} s, "
            f"{megabytes / usual_mb:.2f} times the {usual_mb:.0f} MB",
            flush=True,
        )


if __name__ == "__main__":
    main()
