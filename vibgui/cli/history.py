"""`vibgui history`: what is new in a run of records, since when, and where."""

import argparse
import json
import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from vibgui.analysis.bulk.listing import files_under, is_own_table
from vibgui.analysis.history.files.listing import files_of_run
from vibgui.analysis.history.following.thinning import thin_out_spectra
from vibgui.analysis.history.model import Event, History
from vibgui.analysis.history.steps import Plan, history_of
from vibgui.cli.following import Writer, follow_run, in_own_process
from vibgui.cli.import_options import import_options
from vibgui.cli.options import (
    add_analysis_options,
    add_excel_option,
    add_reference_option,
    check_report_name,
    parameters_from,
)
from vibgui.cli.progress import progress_bar
from vibgui.cli.report import add_report_options, report_choices, write_run_report
from vibgui.export.project import SUFFIX, load_project, save_project
from vibgui.export.tables import write_history
from vibgui.export.work import RUN, Item, Project, Work
from vibgui.support.errors import InputError
from vibgui.support.files import on_another_share, real_path, refuse_overwriting, resolved
from vibgui.wording import changes
from vibgui.wording import run as run_wording
from vibgui.wording.card import card_of

_UNKEPT = "The baseline rests on these files. If old ones get deleted or archived, keep it with --project."


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", type=Path, nargs="+", metavar="PATH", help="the records of one machine, or folders of them")
    add("--json", action="store_true", help="print JSON instead of text")
    add("--export", type=Path, metavar="TABLE.csv", help="save each record's levels")
    add("--report", type=Path, metavar="REPORT", help="write a report that ends in .html or .pdf")
    add(
        "--project",
        type=Path,
        metavar=f"RUN{SUFFIX}",
        help="keep the history and its baseline there, even when files go",
    )
    add("--baseline", metavar="FIRST-LAST", help="records that are known to be sound, counted from 1")
    add("--repair", type=int, action="append", default=[], metavar="N", help="judge the machine anew from record N")
    add("--follow", action="store_true", help="go on, and judge each record as the rig writes it")
    add("--until", choices=("watch", "alarm"), help="with --follow: end with status 3 at this condition or a worse one")
    add_reference_option(parser)
    add_report_options(parser)
    add_excel_option(parser)
    add_analysis_options(parser, one_file=False)


def run(arguments: argparse.Namespace) -> int:
    parameters, options, paths = parameters_from(arguments), import_options(arguments), arguments.paths
    if arguments.until and not arguments.follow:
        raise InputError("--until needs --follow.")
    if arguments.report:
        check_report_name(arguments.report)
    choices = report_choices(arguments) if arguments.report else None
    if arguments.project and arguments.project.suffix != SUFFIX:
        raise InputError(f"A project's name ends in {SUFFIX}, and {arguments.project.name} does not.")
    if arguments.export and not is_own_table(arguments.export):
        refuse_overwriting(arguments.export, files_under([*paths, *arguments.reference]))
    project = load_project(arguments.project) if arguments.project and arguments.project.exists() else Project()
    whole = tuple(path.absolute() for path in paths)
    if arguments.project:
        whole = _as_stored(whole, arguments.project)
        paths = list(whole)
    same = (each for each in project.items if each.run and _as_stored(each.run, arguments.project) == whole)
    item = next(same, Item(whole[0], run=whole, works=(Work(RUN),)))
    work = item.works[0]
    baseline, events, marked_in = work.baseline, work.events, None
    if work.history is not None:
        marked_in = [record.file for record in work.history.records]
    # Marks that are given now count the records as they are now.
    given = (_baseline(arguments.baseline), tuple(Event(number - 1) for number in arguments.repair))
    references = arguments.reference or (work.history.references if work.history else ())
    plan = Plan(parameters, options, arguments.channel, baseline, events, references, marked_in, *given)

    writers: list[Writer] = []
    if arguments.project:
        writers.append(lambda result: save_project(arguments.project, _with_history(project, item, result)))
    if arguments.export:
        writers.append(lambda result: write_history(arguments.export, result, for_excel=arguments.bom))
    if choices is not None:
        report = partial(write_run_report, arguments, choices, whole[0].name)
        writers.append(in_own_process(report, arguments.report) if arguments.follow else report)

    if arguments.follow:
        return follow_run(paths, plan, work.history, writers, arguments.json, arguments.until)
    with progress_bar() as progress:
        result = history_of(files_of_run(paths), plan, work.history, progress)
    if not arguments.project and any(each.records for each in result.baselines):
        result = replace(result, notes=(*result.notes, _UNKEPT))
    for write in writers:
        write(result)
    print(json.dumps(result.to_dict(), indent=2, allow_nan=False) if arguments.json else "\n".join(_lines(result)))
    return 0


def _as_stored(run: tuple[Path, ...], project: Path) -> tuple[Path, ...]:
    """Without `..` and links to folders, as a project keeps its paths."""
    folder = resolved(project).parent
    return tuple(
        real_path(path, folder)
        if on_another_share(path, folder) or path.is_dir()
        else real_path(path.parent, folder) / path.name
        for path in run
    )


def _with_history(project: Project, item: Item, result: History) -> Project:
    calibration = {name: getattr(result.options, name) for name in ("unit", "sensitivity_mv", "full_scale_v")}
    marks: dict[str, Any] = {"parameters": result.parameters, "baseline": result.baseline, "events": result.events}
    if any(record.gone for record in result.records):  # such a run grows without end, though its folder does not
        result = thin_out_spectra(result)
    work = replace(item.works[0], history=result, **marks, **calibration)
    kept = replace(item, options=replace(result.options, **dict.fromkeys(calibration)), works=(work,))
    items = [kept if each is item else each for each in project.items]
    if item not in project.items:
        items.append(kept)
    # The window knows a reference as a recording of the project.
    items = [replace(each, reference="") if each.path in result.references else each for each in items]
    items += [Item(path, reference="") for path in result.references if all(each.path != path for each in items)]
    return replace(project, items=tuple(items))


def _baseline(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    if not (found := re.fullmatch(r"(\d+)[-:](\d+)", text)):
        raise InputError(f"--baseline takes the first and the last record, such as 1-20, not {text!r}.")
    return int(found[1]) - 1, int(found[2])


def _lines(result: History) -> list[str]:
    card = card_of(result)
    lines = [card.headline, f"Condition: {card.condition}. Status: {result.status}.", *card.lines, ""]
    lines += filter(None, [run_wording.growth_text(result)])
    lines += [f"{changes.name(each)}: {changes.facts(each)}. {changes.cause(each)}" for each in result.changes or ()]
    lines += [
        f"{run_wording.name(t)} at {t.channel} · {' · '.join(run_wording.facts(result, t))}" for t in result.sources
    ]
    lines += [f"Onset: {text}" for text in run_wording.onset_texts(result)]
    lines += [f"Left out: {text}" for text in run_wording.left_out_texts(result)]
    lines += [f"Note: {note}" for note in (*result.notes, *run_wording.mark_texts(result))]
    return lines + [f"Warning: {remedy.text}" for remedy in result.remedies]
