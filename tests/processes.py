"""Real processes of vibgui, and files that another program holds."""

import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

WINDOWS = sys.platform == "win32"
# Unix has no lock that keeps a reader out, so there a process that runs this first is refused as Windows would.
HEED_LOCKS = """
import os, sys
def refuse(event, arguments):
    if event == "open" and isinstance(arguments[0], str | os.PathLike):
        folder, name = os.path.split(arguments[0])
        if os.path.exists(os.path.join(folder, f".{name}.locked")):
            raise PermissionError(13, "Permission denied")
sys.addaudithook(refuse)
"""


def vibgui_command(*arguments, first=""):
    """`first` is Python that runs before it."""
    script = f"{first}\nimport sys\nfrom vibgui.cli import main\nsys.exit(main())"
    return [sys.executable, "-c", script, *map(str, arguments)]


def hear_ctrl_c():
    """For `preexec_fn`. A shell's background job ignores SIGINT, and so would its children."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


# For `subprocess`: a Ctrl+C in that process reaches its children too, and nobody else.
OWN_TERMINAL = (
    {"creationflags": subprocess.CREATE_NO_WINDOW, "stdin": subprocess.PIPE}
    if WINDOWS
    else {"preexec_fn": hear_ctrl_c, "start_new_session": True}
)


@contextmanager
def held_open(path, share=0):
    """Windows only. Others may do what `share` allows: 0 is nothing, and 1 is reading, as Excel has it."""
    import _winapi

    handle = _winapi.CreateFile(str(path), _winapi.GENERIC_READ, share, 0, _winapi.OPEN_EXISTING, 0, 0)
    try:
        yield
    finally:
        _winapi.CloseHandle(handle)


@contextmanager
def arriving_locked(source: Path, path: Path):
    """Moves `source` to `path`, where nobody can read it until the block ends."""
    if WINDOWS:
        with held_open(source, share=4):  # it may only be renamed
            source.rename(path)
            yield
    else:
        (mark := path.with_name(f".{path.name}.locked")).touch()
        source.rename(path)
        yield
        mark.unlink()
