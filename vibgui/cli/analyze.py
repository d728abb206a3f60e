"""`vibgui analyze`: the verdict on one channel."""

import argparse
import json
from pathlib import Path

from vibgui.analysis.pipeline import analyze
from vibgui.analysis.result import Result
from vibgui.cli.options import (
    add_analysis_options,
    add_reference_option,
    parameters_from,
    recording_from,
    references_from,
)
from vibgui.export.tables import write_profiles
from vibgui.files import refuse_overwriting
from vibgui.wording import changes
from vibgui.wording import recording as wording
from vibgui.wording.card import card_of


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")
    parser.add_argument("--export", type=Path, metavar="OUT", help="save profiles and spectra as .csv, .mat or .npz")
    add_reference_option(parser)
    add_analysis_options(parser)


def run(arguments: argparse.Namespace) -> int:
    parameters = parameters_from(arguments)
    if arguments.export:
        refuse_overwriting(arguments.export, [arguments.file, *arguments.reference])
    recording = recording_from(arguments)
    result = analyze(recording, parameters, references=references_from(arguments, recording))
    if arguments.export:
        write_profiles(arguments.export, result, [wording.class_label(index) for index in range(len(result.classes))])
    if arguments.json:
        print(json.dumps({**result.to_dict(), "channel": recording.channel}, indent=2, allow_nan=False))
    else:
        print("\n".join(_lines(result)))
    return 0


def _lines(result: Result) -> list[str]:
    card = card_of(result)
    lines = [card.headline, f"Condition: {card.condition}. Status: {result.status}.", *card.lines, ""]
    lines += [f"{changes.name(each)}: {changes.facts(each)}. {changes.cause(each)}" for each in result.changes or ()]
    for finding in result.findings:
        lines.append(wording.finding_text(finding))
        lines += [f"  {label:20}{value}" for label, value in wording.evidence_rows(finding, result)]
        lines += [f"  {caution}" for caution in finding.cautions]
    lines += ["", "Sources"] * bool(result.sources)
    for source in result.sources:
        lines.append(
            f"  {wording.source_name(source, result.findings)} · {' · '.join(wording.source_facts(source, result))}"
        )
        for each in (source.impacts, *source.explanations[:3]) if source.impacts else ():
            name = f"{wording.CAUSE_NAMES.get(each.name, 'Impacts')} {wording.chance_text(each.probability)}"
            lines.append(f"    {name:27} {'; '.join(wording.clue_lines(each.clues))}".rstrip())
    lines += ["", f"Method: {wording.method_text(result)}"]
    for index, entry in enumerate(result.classes):
        star = "*" if index == result.selected_class else " "
        lines.append(
            f"{star} Class {index + 1}: {wording.class_summary(index, result)} · {wording.class_figures(entry)}"
        )
    lines += [f"Note: {note}" for note in result.notes]
    return lines + [f"Warning: {warning}" for warning in result.warnings]
