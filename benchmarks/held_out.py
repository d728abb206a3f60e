"""Sets the two limits that decide a status with one rig left out, and tries them on that rig.

It also adds to each clear channel a fault as weak as its verdict says would have shown.
"""

import argparse
from collections import Counter
from pathlib import Path

import numpy as np
from scores import COSTS, case_of, outcome, rows_of

import vibgui
from vibgui.analysis import premises
from vibgui.analysis.diagnosis import limits
from vibgui.analysis.diagnosis.explain import explain
from vibgui.analysis.diagnosis.finding import status_of
from vibgui.analysis.diagnosis.grade import grade
from vibgui.analysis.stretch import Stretch

GRIDS = {"IMPACT_ODDS": np.arange(-8, 2.1, 0.5), "TRACE": np.geomspace(0.005, 0.32, 13)}


def outcomes_over(name: str, result: vibgui.Result, machine: object, truth: str) -> list[str]:
    shipped, found = getattr(limits, name), []
    for value in GRIDS[name]:
        setattr(limits, name, value)
        findings = grade(*explain(result.sources, machine), machine)
        found.append(outcome(truth, findings, status_of(findings, True)))
    setattr(limits, name, shipped)
    return found


def shows_as_promised(recording: vibgui.Recording, parameters: vibgui.Parameters, result: vibgui.Result) -> bool:
    rate_hz, fault_hz = result.sample_rate_hz, parameters.bearing.bpfo * result.shaft_hz
    shape = {"fault_hz": fault_hz, "fault_carrier_hz": rate_hz / 6, "slip_percent": 1, "noise_sigma": 0, "knocks": 0}
    fault = vibgui.simulate(vibgui.Simulation(duration_s=recording.duration_s, sample_rate_hz=rate_hz, **shape)).samples
    x = recording.samples + fault * result.sensitivity.amplitude / fault.std()
    return bool(vibgui.analyze(vibgui.Recording(x, rate_hz), parameters).findings)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("manifests", type=Path, nargs="+")
    cases, shown, shares = [], [], []
    for manifest in parser.parse_args().manifests:
        for row in rows_of(manifest):
            recording, parameters = case_of(manifest.parent, row)
            result = vibgui.analyze(recording, parameters)
            machine = premises.machine_of(Stretch.of(recording, parameters), parameters)
            rig = row["dataset"].split("_")[0]
            cases.append((rig, {name: outcomes_over(name, result, machine, row["truth"]) for name in GRIDS}))
            if (row["truth"], result.status) == ("healthy", "clear"):
                shown.append(shows_as_promised(recording, parameters, result))
                shares.append(result.sensitivity.share)
    for name, grid in GRIDS.items():
        print(f"{name}, shipped as {getattr(limits, name)}")
        for rig in dict.fromkeys(rig for rig, _ in cases):
            costs = np.sum([[COSTS[each] for each in found[name]] for at, found in cases if at != rig], axis=0)
            best = int(np.median(np.flatnonzero(costs == costs.min())))
            tally = Counter(found[name][best] for at, found in cases if at == rig)
            print(f"  without {rig}: {grid[best]:.3g}; on it {dict(tally)}")
    print(f"A fault of the promised size showed in {sum(shown)} of {len(shown)} clear channels.")
    print("Promised share of the vibration, least, median and most:", np.round(np.quantile(shares, [0, 0.5, 1]), 3))


if __name__ == "__main__":
    main()
