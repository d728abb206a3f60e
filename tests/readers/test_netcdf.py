"""netCDF-4 as its library lays it out, and HDF5 behind a header of the writer's own."""

import h5py
import numpy as np
import pytest

from tests.readers.samples import COUNT, RATE_HZ, SIGNAL, TIMES
from vibgui.readers import read, scan

UNWRITTEN = 9.969209968386869e36


@pytest.fixture
def path(tmp_path):
    return tmp_path / "recording"


@pytest.mark.parametrize(("unit", "seconds"), [("days", 86400), ("seconds", 1), ("microseconds", 1e-6)])
def test_a_time_scale_gives_the_rate(path, unit, seconds):
    with h5py.File(path, "w") as file:
        scale = file.create_dataset("obs", data=TIMES / seconds)
        scale.attrs["units"] = f"{unit} since 2024-01-01 00:00:00"
        scale.make_scale("obs")
        file.create_dataset("acc", data=SIGNAL).dims[0].attach_scale(scale)
    assert [(each.name, each.sample_rate_hz) for each in scan(path).channels] == [("acc", pytest.approx(RATE_HZ))]


def test_a_dimension_without_coordinates_is_passed_over(path):
    with h5py.File(path, "w") as file:
        scale = file.create_dataset("obs", (COUNT,), "f4")
        scale.make_scale(f"This is a netCDF dimension but not a netCDF variable.{COUNT:10}")
        file.create_dataset("acc", data=SIGNAL).dims[0].attach_scale(scale)
    contents = scan(path)
    assert ([each.name for each in contents.channels], contents.warnings) == (["acc"], ())


@pytest.mark.parametrize(("dtype", "fill"), [("f4", UNWRITTEN), ("f8", UNWRITTEN), (">i2", -32767)])
def test_what_was_never_written_is_missing(path, dtype, fill):
    with h5py.File(path, "w") as file:
        file.create_dataset("acc", (COUNT,), dtype, fillvalue=fill)[5:] = SIGNAL[5:] * 1024
    recording = read(path)
    np.testing.assert_array_equal(recording.samples, np.r_[[SIGNAL[5]] * 5, SIGNAL[5:]] * 1024)
    assert "Bridged 5 " in " ".join(recording.warnings)


def test_unsigned_counts_with_scale_and_offset(path):
    with h5py.File(path, "w") as file:
        data = file.create_dataset("acc", data=(SIGNAL * 1024 + 2**15).astype("u2").view("i2"))
        data.attrs.update(_Unsigned="true", scale_factor=2**-10, add_offset=-32.0)
    np.testing.assert_array_equal(read(path).samples, SIGNAL)


@pytest.mark.parametrize("size", [512, 4096, 2**16])
@pytest.mark.parametrize(
    "header", [b"", b"<?xml version='1.0'?><rig/>", b"1,2\n3,4\n" * 60], ids=["zeros", "XML", "table"]
)
def test_a_user_block_may_hold_anything(path, size, header):
    with h5py.File(path, "w", userblock_size=size) as file:
        file["acc"] = SIGNAL
    with path.open("r+b") as handle:
        handle.write(header)
    np.testing.assert_array_equal(read(path, "acc").samples, SIGNAL)
