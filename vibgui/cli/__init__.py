"""The command line. Each command is a module with `configure(parser)` and `run(arguments)`."""

import argparse
import io
import os
import sys
from collections.abc import Callable
from importlib import import_module
from typing import NoReturn

from vibgui.errors import InputError

COMMANDS = {
    "info": "list the channels of a file",
    "analyze": "diagnose one channel",
    "compare": "run every method on one channel",
    "batch": "diagnose many files into a table",
    "report": "write an HTML or PDF report",
    "study": "repeat the paper's simulation study",
}


class Parser(argparse.ArgumentParser):
    """Reports a bad argument in one line, as all bad input is."""

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"vibgui: {message}. See '{self.prog} --help'.\n")


def main(arguments: list[str]) -> int:
    """Run the command named by the first argument; returns the exit status."""
    name = arguments[0]
    command = import_module(f"vibgui.cli.{name}")
    parser = Parser(prog=f"vibgui {name}", description=COMMANDS[name].capitalize() + ".", allow_abbrev=False)
    command.configure(parser)
    parsed = parser.parse_args(arguments[1:])
    return guarded(lambda: command.run(parsed))


def guarded(work: Callable[[], int]) -> int:
    """Turn bad input into one message and status 2, and Ctrl+C into status 130."""
    for stream in (sys.stdout, sys.stderr):
        # A legacy console cannot show ×, µ or every file name.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        status = work()
        sys.stdout.flush()
        return status
    except InputError as error:
        print(f"vibgui: {error}", file=sys.stderr)
        return 2
    except MemoryError:
        print("vibgui: Out of memory. Analyse a shorter stretch, or close other programs.", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("vibgui: Interrupted.", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # The reader of a pipe has had enough; keep Python from complaining again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
