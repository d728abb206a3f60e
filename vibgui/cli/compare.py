"""`vibgui compare`: every method on one channel."""

import argparse
import json

from vibgui.analysis.jobs.comparison import compare
from vibgui.cli.options import add_analysis_options, parameters_from, recording_from


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    own = "keep the paper's window and fold for its methods, even where they do not suit the machine"
    parser.add_argument("--paper-settings", action="store_true", help=own)
    add_analysis_options(parser)


def run(arguments: argparse.Namespace) -> int:
    parameters = parameters_from(arguments)
    trials = compare(recording_from(arguments), parameters, suited=not arguments.paper_settings)
    if arguments.json:
        print(json.dumps({"methods": [trial.to_dict() for trial in trials]}, indent=2, allow_nan=False))
        return 0
    print(f"{'method':24}{'verdict':9}{'Hz':>8}{'SBI':>7}{'time (s)':>10}  {'status':14}settings")
    for trial in trials:
        if (opinion := trial.opinion) is None:
            print(f"{trial.name:24}{trial.error}")
            continue
        hz = f"{opinion.findings[0].frequency_hz:.1f}" if opinion.findings else "–"
        sbi = "–" if opinion.sbi is None else f"{opinion.sbi:.2f}"
        figures = f"{hz:>8}{sbi:>7}{opinion.seconds:10.2f}"
        print(f"{trial.name:24}{opinion.verdict:9}{figures}  {opinion.status:14}{trial.settings}".rstrip())
    return 0
