"""The pages are set apart from the window, which a text layout in one of its threads can freeze."""

import os
import subprocess
import sys
from threading import Event

import pytest

from vibgui.gui.figures import sheets
from vibgui.gui.figures.pdf import page_pictures, pdf_bytes
from vibgui.support.errors import Cancelled, InputError
from vibgui.support.progress import Progress


def test_no_text_is_laid_out_in_the_windows_process(monkeypatch):
    monkeypatch.delattr(sheets, "QTextDocument")
    assert b"/FontFile" in pdf_bytes("<p>Pump</p>", "A4")
    assert [page[:4] for page in page_pictures("<p>Pump</p>", "Letter", 200)] == [b"\x89PNG"]


def test_the_setting_can_be_stopped():
    (cancel := Event()).set()
    with pytest.raises(Cancelled):
        pdf_bytes("<p>Pump</p>", "A4", Progress(cancel=cancel))


def test_a_crash_of_qt_is_a_message(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(
        "import os, sys\n"
        "sys.addaudithook(lambda event, given: event == 'import' and given[0] == 'PySide6' and os._exit(9))"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    with pytest.raises(InputError, match="stopped abruptly"):
        pdf_bytes("<p>Pump</p>", "A4")


def test_that_process_loads_none_of_the_analysis():
    script = "import sys, vibgui.gui.figures.sheets; sys.exit('scipy' in sys.modules or 'pyqtgraph' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
