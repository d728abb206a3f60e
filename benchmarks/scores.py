"""Scores every method on labelled recordings, or `auto` on healthy simulations. docs/validation.md has the figures."""

import argparse
import csv
import os
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import vibgui
from vibgui.analysis.classic import CLASSIC_NAMES, second_opinion
from vibgui.analysis.result import BEARING_FAULTS
from vibgui.bearing import catalogue

METHODS = ("auto", "ntf", "nmf", *CLASSIC_NAMES)


def outcome(truth: str, findings: tuple) -> str:
    faults = [finding.fault for finding in findings if finding.fault in BEARING_FAULTS]
    if truth == "healthy":
        return "false alarm" if faults else "quiet"
    present = set(truth.split("+"))
    return "wrong" if faults and faults[0] not in present else "right" if present <= set(faults) else "missed"


def score_row(folder: Path, row: dict[str, str]) -> dict[str, str]:
    options = vibgui.ImportOptions(sample_rate_hz=float(row["sample_rate_hz"]))
    recording = vibgui.read(folder / row["file"], row["channel"], options)
    bearing = vibgui.Bearing(*(float(row[f"{name}_order"]) for name in ("bpfo", "bpfi", "bsf", "ftf")))
    parameters = vibgui.Parameters(shaft_rpm=float(row["shaft_rpm"]), bearing=bearing)
    outcomes = {}
    for method in METHODS:
        if method in CLASSIC_NAMES:
            findings = second_opinion(recording, parameters, method).findings
        else:
            findings = vibgui.analyze(recording, replace(parameters, method=method)).findings
        outcomes[method] = outcome(row["truth"], findings)
    return outcomes


def healthy_verdict(seed: int) -> str:
    """Noise that is white, pink, brown or has resonances, on a machine of random speed, bearing, rate and length."""
    rng = np.random.default_rng(seed)
    rate_hz = float(rng.choice([5_000, 12_000, 25_600, 50_000]))
    size = int(rate_hz * rng.choice([1, 3, 10, 20]))
    share = np.linspace(1e-3, 1, size // 2 + 1)
    peaks = sum(1 / np.hypot(1, (share - at) / 0.01) for at in rng.uniform(0.1, 0.9, 3))
    colour = (np.ones_like(share), share**-0.5, 1 / share, 1 + 30 * peaks)[seed % 4]
    noise = np.fft.irfft(np.fft.rfft(rng.standard_normal(size)) * colour, size)
    parameters = vibgui.Parameters(shaft_rpm=rng.uniform(400, 3600), bearing=catalogue()[seed % len(catalogue())])
    return vibgui.analyze(vibgui.Recording(noise, rate_hz), parameters).verdict


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("manifests", type=Path, nargs="*", help="CSV files with a row for each labelled channel")
    parser.add_argument("--healthy", type=int, default=0, metavar="N", help="also judge N healthy simulations")
    arguments = parser.parse_args()
    os.environ["OMP_NUM_THREADS"] = "1"
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        for manifest in arguments.manifests:
            rows = list(csv.DictReader(manifest.read_text(encoding="utf-8").splitlines()))
            results = list(pool.map(partial(score_row, manifest.parent), rows))
            print(manifest)
            for method in METHODS:
                print(f"  {method:10}", dict(sorted(Counter(result[method] for result in results).items())))
            for row, result in zip(rows, results, strict=True):
                if result["auto"] not in ("right", "quiet"):
                    print(f"  auto {result['auto']}: {row['file']} {row['channel']} ({row['truth']})")
        if arguments.healthy:
            print("healthy simulations:", dict(Counter(pool.map(healthy_verdict, range(arguments.healthy)))))


if __name__ == "__main__":
    main()
