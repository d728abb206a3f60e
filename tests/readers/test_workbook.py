"""Excel workbooks."""

import datetime
import zipfile

import numpy as np

from tests.readers.samples import SIGNAL, write_xlsx
from vibgui.readers import preview, read, scan

X, Y = SIGNAL[:400], SIGNAL[400:800]
MIDNIGHT = datetime.datetime(2024, 2, 29, 23, 59, 59, 980000)


def test_workbook_with_stamps_notes_and_two_runs(tmp_path):
    times = [MIDNIGHT + datetime.timedelta(milliseconds=n) for n in range(X.size)]
    sheets = {
        "Notes": [("Sample rate", 8000, "Hz")],
        "One": [("Pump",), (), (None, "acc"), (None, "g"), *((None, x) for x in X)],
        "Two": [("Time", "acc"), *zip(times, Y, strict=True)],
    }
    write_xlsx(path := tmp_path / "book", sheets)
    one, two = scan(path).channels
    assert (one.name, one.unit, one.sample_rate_hz, two.name, two.sample_rate_hz) == (
        "One/acc",
        "g",
        8000,
        "Two/acc",
        1000,
    )
    np.testing.assert_array_equal(read(path, "Two/acc").samples, Y)
    assert preview(path).rows[1] == ("", "acc")


def test_numbers_stored_as_text_under_a_wrong_extent(tmp_path):
    write_xlsx(first := tmp_path / "first", {"Run": [("acc",), *((f"{x:.10f}".replace(".", ","),) for x in X)]})
    with zipfile.ZipFile(first) as source, zipfile.ZipFile(path := tmp_path / "book", "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"<sheetData", b'<dimension ref="A1:A2"/><sheetData'))
    np.testing.assert_array_equal(read(path, "acc").samples, X)
