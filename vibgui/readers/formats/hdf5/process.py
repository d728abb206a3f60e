"""Keeps the HDF5 library in a process of its own, since a damaged file can make it crash or loop for ever.

A request is a line of JSON; the reply is a line of JSON and as many raw bytes as that announces.
"""

import atexit
import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from threading import Lock, Thread

from vibgui.errors import InputError
from vibgui.watch import Watch

HELPER_FLAG = "--serve-hdf5"  # of `vibgui info`: a bundle has no other way to start Python
PATIENCE_S = 10.0  # for one step of the library

_lock = Lock()
_helpers: dict[int, subprocess.Popen] = {}  # by the process that owns it, so that a fork starts its own


def ask(request: dict, watch: Watch) -> tuple[dict, bytes]:
    """The helper's reply. It is started when first needed, and ended if the work is stopped."""
    while not _lock.acquire(timeout=0.05):
        watch.check()
    try:
        replies: list[tuple[dict, bytes]] = []
        line = json.dumps(request | {"patience_s": PATIENCE_S}).encode() + b"\n"
        talk = Thread(target=_exchange, args=(_helper(), line, replies), daemon=True)
        talk.start()
        try:
            while talk.is_alive():
                talk.join(0.05)
                watch.check()
        finally:
            if not replies:
                stop()
    finally:
        _lock.release()
    if not replies:
        raise RuntimeError("the HDF5 library could not get through it")
    reply, data = replies[0]
    if "refusal" in reply:
        raise InputError(reply["refusal"])
    if "error" in reply:
        raise RuntimeError(reply["error"])
    return reply, data


@atexit.register
def stop() -> None:
    """End this process's helper, if it has one."""
    if helper := _helpers.pop(os.getpid(), None):
        helper.kill()
        # Leaving the block closes the pipes and collects the exit status.
        with suppress(OSError), helper:
            pass


def _helper() -> subprocess.Popen:
    helper = _helpers.get(os.getpid())
    if helper and helper.poll() is None:
        return helper
    stop()
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "HDF5_PLUGIN_PRELOAD": "::"}
    if getattr(sys, "frozen", False):
        command = [sys.executable, "info", HELPER_FLAG, "-"]
    else:
        # -P: a file in the working folder must not stand in for a module.
        command = [sys.executable, "-P", "-m", "vibgui.readers.formats.hdf5.listing"]
        environment["PYTHONPATH"] = os.pathsep.join([str(Path(__file__).parents[4]), *filter(None, sys.path[1:])])
    try:
        helper = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        raise InputError(f"Cannot start the HDF5 reader: {error.strerror}. Close other programs and retry.") from error
    _helpers[os.getpid()] = helper
    return helper


def _exchange(helper: subprocess.Popen, line: bytes, replies: list[tuple[dict, bytes]]) -> None:
    assert helper.stdin and helper.stdout
    with suppress(OSError, ValueError):
        helper.stdin.write(line)
        helper.stdin.flush()
        reply = json.loads(helper.stdout.readline())
        if len(data := helper.stdout.read(reply["bytes"])) == reply["bytes"]:
            replies.append((reply, data))
