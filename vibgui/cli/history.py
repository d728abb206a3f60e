"""`vibgui history`: what is new in a run of records, since when, and where."""

import argparse
import json
import re
from dataclasses import replace
from pathlib import Path

from vibgui.analysis.history.model import Event, History
from vibgui.analysis.history.run import history
from vibgui.analysis.listing import files_under
from vibgui.cli.import_options import import_options
from vibgui.cli.options import add_analysis_options, add_excel_option, check_report_name, parameters_from
from vibgui.cli.progress import progress_bar
from vibgui.errors import InputError
from vibgui.export.project import SUFFIX, load_project, save_project
from vibgui.export.tables import is_own_table, write_history
from vibgui.export.work import RUN, Item, Project, Work
from vibgui.files import refuse_overwriting
from vibgui.wording import run as run_wording


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", type=Path, nargs="+", metavar="PATH", help="the records of one machine, or folders of them")
    add("--json", action="store_true", help="print JSON instead of text")
    add("--export", type=Path, metavar="TABLE.csv", help="save each record's levels")
    add("--report", type=Path, metavar="REPORT", help="write a report that ends in .html or .pdf")
    add("--project", type=Path, metavar=f"RUN{SUFFIX}", help="keep the history there, and read only what it lacks")
    add("--baseline", metavar="FIRST-LAST", help="records that are known to be sound, counted from 1")
    add("--repair", type=int, action="append", default=[], metavar="N", help="judge the machine anew from record N")
    add_excel_option(parser)
    add_analysis_options(parser, one_file=False)


def run(arguments: argparse.Namespace) -> int:
    parameters, options, paths = parameters_from(arguments), import_options(arguments), arguments.paths
    if arguments.report:
        check_report_name(arguments.report)
    if arguments.project and arguments.project.suffix != SUFFIX:
        raise InputError(f"A project's name ends in {SUFFIX}, and {arguments.project.name} does not.")
    if arguments.export and not is_own_table(arguments.export):
        refuse_overwriting(arguments.export, files_under(paths))
    project = load_project(arguments.project) if arguments.project and arguments.project.exists() else Project()
    whole = tuple(path.absolute() for path in paths)
    item = next((each for each in project.items if each.run == whole), Item(whole[0], run=whole, works=(Work(RUN),)))
    work = item.works[0]
    baseline = _baseline(arguments.baseline) or work.baseline
    events = tuple(Event(number - 1) for number in arguments.repair) or work.events
    with progress_bar() as watch:
        result = history(
            paths,
            parameters,
            options,
            channel=arguments.channel,
            baseline=baseline,
            events=events,
            earlier=work.history,
            watch=watch,
        )
    if arguments.project:
        calibration = {name: getattr(options, name) for name in ("unit", "sensitivity_mv", "full_scale_v")}
        work = replace(work, parameters=parameters, history=result, baseline=baseline, events=events, **calibration)
        kept = replace(item, options=replace(options, **dict.fromkeys(calibration)), works=(work,))
        items = [kept if each is item else each for each in project.items] + [kept] * (item not in project.items)
        save_project(arguments.project, replace(project, items=tuple(items)))
    if arguments.export:
        write_history(arguments.export, result, for_excel=arguments.bom)
    if arguments.report:
        from vibgui.gui import headless

        headless.write_history_report(arguments.report, whole[0].name, result)
    print(json.dumps(result.to_dict(), indent=2, allow_nan=False) if arguments.json else "\n".join(_lines(result)))
    return 0


def _baseline(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    if not (found := re.fullmatch(r"(\d+)[-:](\d+)", text)):
        raise InputError(f"--baseline takes the first and the last record, such as 1-20, not {text!r}.")
    return int(found[1]) - 1, int(found[2])


def _lines(result: History) -> list[str]:
    lines = [run_wording.headline(result), f"Status: {result.status}. {run_wording.meaning(result)}", ""]
    lines += [
        f"{run_wording.name(t)} at {t.channel} · {' · '.join(run_wording.facts(result, t))}" for t in result.sources
    ]
    lines += [f"Onset: {text}" for text in run_wording.onset_texts(result)]
    lines += [f"Left out: {text}" for text in run_wording.left_out_texts(result)]
    lines += [f"Note: {note}" for note in (*result.notes, *run_wording.mark_texts(result))]
    return lines + [f"Warning: {remedy.text}" for remedy in result.remedies]
