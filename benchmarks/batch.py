"""`vibgui batch` on 1,000 one-second files: its time, and its memory early and late."""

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

FILES, RATE_HZ = 1000, 20_480


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder, table = Path(scratch, "files"), Path(scratch, "table.csv")
        folder.mkdir()
        for number in range(FILES):
            soundfile.write(folder / f"{number}.wav", damaged(1, RATE_HZ, number).samples, RATE_HZ, "FLOAT")
        options = ["--out", str(table), "--rpm", str(RPM), "--bearing", BEARING.name]
        began, sizes = time.perf_counter(), []
        run = psutil.Popen([sys.executable, "-m", "vibgui", "batch", str(folder), *options], stderr=subprocess.DEVNULL)
        while run.poll() is None:
            with suppress(psutil.Error):
                sizes.append(sum(each.memory_info().rss for each in (run, *run.children(recursive=True))))
            time.sleep(0.25)
        seconds, rows = time.perf_counter() - began, len(table.read_text().splitlines()) - 1
    fifths = [np.median(part) / 1e6 for part in np.array_split(sizes, 5)]
    print(f"{rows} rows in {seconds:.0f} s; MB of all processes, by fifths of the run: {np.round(fifths).astype(int)}")


if __name__ == "__main__":
    main()
