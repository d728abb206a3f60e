"""Handing a file or an address to the system's own program for it."""

import os
import sys

from PySide6.QtCore import QProcess, QProcessEnvironment, QUrl
from PySide6.QtGui import QDesktopServices


def open_outside(url: QUrl) -> bool:
    """False if no program could be started."""
    bundle = getattr(sys, "_MEIPASS", None)
    if bundle is None or sys.platform != "linux":
        return QDesktopServices.openUrl(url)
    # The bundle points the loader and Qt at its own libraries, with which the system's programs may not start.
    environment = QProcessEnvironment()
    for name, value in os.environ.items():
        kept = [part for part in value.split(os.pathsep) if not f"{part}/".startswith(f"{bundle}/")]
        if kept and not name.startswith("_PYI_"):
            environment.insert(name, os.pathsep.join(kept))
    opener = QProcess()
    opener.setProcessEnvironment(environment)
    opener.setProgram("xdg-open")
    opener.setArguments([url.toString(QUrl.ComponentFormattingOption.FullyEncoded)])
    return bool(opener.startDetached())
