"""What a program can rely on. `python -m tests.surface` prints it, to be kept with each release."""

import contextlib
import dataclasses
import inspect
import io
import json
import re
import tempfile
from pathlib import Path

import vibgui
from tests.machines import Rig, write_run
from vibgui.cli import main


def printed(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        main(list(map(str, arguments)))
    return out.getvalue()


def keys(value, path=""):
    if isinstance(value, dict):
        return {found for key, item in value.items() for found in {f"{path}/{key}", *keys(item, f"{path}/{key}")}}
    return {found for item in value for found in keys(item, path)} if isinstance(value, list) else set()


def surface():
    """Lists that may only grow at their end, and lists that may grow anywhere."""
    ordered, unordered = {}, {"names": sorted(vibgui.__all__)}
    for name in vibgui.__all__:
        thing = getattr(vibgui, name)
        if dataclasses.is_dataclass(thing) or inspect.isfunction(thing):
            parameters = inspect.signature(thing).parameters.values()
            ordered[name] = [each.name for each in parameters if each.kind != each.KEYWORD_ONLY]
            unordered[f"{name}()"] = [each.name + "=" * (each.default is not each.empty) for each in parameters]
        if inspect.isclass(thing):
            unordered[f"{name}."] = sorted(each for each in vars(thing) if not each.startswith("_"))
    for command in ("info", "analyze", "compare", "batch", "report", "study", "history"):
        unordered[f"{command} flags"] = sorted(set(re.findall(r"(?m)^  (--[\w-]+)", printed(command, "--help"))))
    with tempfile.TemporaryDirectory() as name:
        path = Rig(seconds=3).fault("inner", -3).impacts(1, -3, 0.4, slip=0).save(Path(name, "a.wav"))
        machine = ["--rpm", 1302, "--bearing", "UER204"]
        for command, more in {"info": [], "analyze": machine, "compare": machine}.items():
            unordered[f"{command} keys"] = sorted(keys(json.loads(printed(command, path, "--json", *more))))
        table, run = Path(name, "t.csv"), write_run(Path(name, "run"), records=24, onset=12)
        printed("batch", path, "--out", table)
        ordered["batch columns"] = table.read_text(encoding="utf-8").splitlines()[0].split(",")
        shown = printed("history", run, "--json", "--export", table, *machine)
        unordered["history keys"] = sorted(keys(json.loads(shown)))
        ordered["history columns"] = table.read_text(encoding="utf-8").splitlines()[0].split(",")[:3]
    return {"ordered": ordered, "unordered": unordered}


if __name__ == "__main__":
    print(
        json.dumps(
            {kind: {name: " ".join(items) for name, items in lists.items()} for kind, lists in surface().items()},
            indent=1,
        )
    )
