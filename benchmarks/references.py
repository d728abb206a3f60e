"""The comparison with sound references, beside the classic spectral mask. docs/validation.md has the figures."""

import argparse
import io
import json
import shlex
from collections import Counter
from contextlib import redirect_stdout
from pathlib import Path

import numpy as np
from scipy import signal
from scores import rows_of

import vibgui
from vibgui.cli import main as command

MASKS_DB = (6, 8, 12, 18)


def half_octaves_db(path: Path) -> np.ndarray:
    """The levels (sensors, bands) from 10 Hz up."""
    first = vibgui.read(path, "all")
    rate_hz, samples = first.require_rate(), np.array([each.samples for each in (first, *first.companions)])
    hz, density = signal.welch(samples, rate_hz, nperseg=int(rate_hz))
    edges = hz.searchsorted(10 * 2 ** (np.arange(2 * np.log2(rate_hz / 20)) / 2))
    return 10 * np.log10(np.add.reduceat(density, edges, axis=1) + 1e-300)


def outcomes(folder: Path, row: dict[str, str]) -> list[str]:
    path, references = folder / row["file"], [folder / name for name in row["references"].split()]
    over_db = (half_octaves_db(path) - np.max([half_octaves_db(each) for each in references], axis=0)).max()
    flags = [*shlex.split(row["arguments"]), *(f"--reference={each}" for each in references)]
    with redirect_stdout(io.StringIO()) as printed:
        command(["analyze", str(path), "--json", "--channel", "all", *flags])
    found = json.loads(printed.getvalue())
    changes, raised = found["changes"] or [], found["condition"] in ("watch", "alarm")
    kinds = [change["kind"] for change in changes]
    tests = {f"mask at {limit} dB": over_db >= limit for limit in MASKS_DB}
    tests |= {"a change": changes, "a change at alarm": any(each["condition"] == "alarm" for each in changes)}
    tests |= {"several changes": len(changes) > 1, "watch or alarm": raised, "alarm": found["condition"] == "alarm"}
    tests |= {"named": raised and row["truth"] in (found["verdict"], *set(kinds) & {"unbalance", "gear"})}
    return ["all", *(name for name, holds in tests.items() if holds)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("manifest", type=Path)
    manifest, tallies = parser.parse_args().manifest, {}
    for row in rows_of(manifest):
        group = row["dataset"], "sound" if row["truth"] == "sound" else "faulty"
        tallies.setdefault(group, Counter()).update(outcomes(manifest.parent, row))
    for group, tally in tallies.items():
        print(*group, dict(sorted(tally.items())))


if __name__ == "__main__":
    main()
