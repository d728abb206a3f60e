"""What is not plainly samples is understood or reported, never skipped or merged in silence."""

import struct

import h5py
import numpy as np
import pytest
import soundfile

import vibgui
from tests.readers.samples import write_mat, write_parquet, write_xlsx

X = np.random.default_rng(5).normal(0, 1, (1200, 2)).round(4)
A, B = X.T
T = np.arange(len(X)) / 1000


@pytest.fixture
def path(tmp_path):
    return tmp_path / "recording"


def table(path, *rows):
    path.write_text("".join((row if isinstance(row, str) else ",".join(map(str, row))) + "\n" for row in rows))
    return path


def signals(path):
    return {each.name: vibgui.read(path, each.name) for each in vibgui.scan(path).channels if not each.auxiliary}


def said(path):
    return " ".join(vibgui.read(path).warnings)


def test_lines_of_two_instruments_keep_their_names_and_units(path):
    found = signals(table(path, *(f"Accel X: {a}, Y: {b} m/s^2\nGyro X: {b}, Y: {a} rad/s" for a, b in X)))
    units = {"Accel X": "m/s^2", "Accel Y": "m/s^2", "Gyro X": "rad/s", "Gyro Y": "rad/s"}
    assert {name: each.unit for name, each in found.items()} == units
    np.testing.assert_array_equal([each.samples for each in found.values()], [A, B, B, A])


def test_a_column_with_numbers_among_its_text_is_reported(path):
    assert "Column 1 was left out" in said(table(path, *((f"I (imu) reading {a}", b) for a, b in X)))


@pytest.mark.parametrize("writer", ["text", "parquet"])
@pytest.mark.parametrize("order", ["blocks", "turns"])
def test_sensor_and_axis_both_part_the_rows(path, monkeypatch, writer, order):
    monkeypatch.setattr("vibgui.readers.text.PIECE", 8000)  # so that some pieces hold one sensor alone
    keys = [("DE", "x", A), ("DE", "y", B), ("NDE", "x", -A), ("NDE", "y", -B)]
    rows = [(T[n], "rig", sensor, axis, own[n]) for sensor, axis, own in keys for n in range(len(T))]
    rows = sorted(rows, key=lambda row: row[0]) if order == "turns" else rows
    titles = ("time", "device", "sensor", "axis", "acc")
    if writer == "text":
        table(path, titles, *rows)
    else:
        write_parquet(path, dict(zip(titles, zip(*rows, strict=True), strict=True)))
    found = signals(path)
    assert list(found) == [f"{sensor}/{axis}/acc" for sensor, axis, _ in keys]
    np.testing.assert_array_equal([each.samples for each in found.values()], [own for *_, own in keys])
    assert {each.sample_rate_hz for each in found.values()} == {1000}


def test_one_sensors_name_changes_nothing(path):
    found = signals(table(path, "time,sensor,acc", *((t, "DE", a) for t, a in zip(T, A, strict=True))))
    assert (list(found), found["acc"].warnings) == (["acc"], ())


def test_numbers_that_go_round_under_one_stamp_are_reported(path):
    rows = ((t, 104 + n, pair[n]) for t, pair in zip(T, X, strict=True) for n in range(2))
    assert "goes round 2 values" in said(table(path, "time,which,acc", *rows))


def test_a_comment_between_blocks_is_reported(path):
    assert "“# Channel 2”, after sample 1,200" in said(table(path, "# Channel 1", *zip(A), "# Channel 2", *zip(B)))


@pytest.mark.parametrize("title", ["Level [dB]", "level_dB", "LAeq dB(A)", "L (dB re 1 um/s2)", "Lv [VdB]"])
def test_a_level_in_decibels_is_no_waveform(path, title):
    table(path, (title, "DB"), *zip(A + 80, B, strict=True))
    assert vibgui.read(path).channel == "DB"
    with pytest.raises(vibgui.InputError, match="level in dB"):
        vibgui.read(path, 1)
    assert vibgui.read(path, 1, vibgui.ImportOptions(unit="g")).unit == "g"


@pytest.mark.parametrize(
    ("header", "scale"), [([25600], 1), ([1, 25600, 1480], 1), ([1200, 1000], 100)], ids=["rate", "three", "count"]
)
def test_numbers_that_cannot_be_samples_are_a_header(path, header, scale):
    recording = vibgui.read(table(path, *zip(header), *zip(A * scale)))
    np.testing.assert_array_equal(recording.samples, A * scale)
    assert "taken for a header" in recording.warnings[0]


def test_an_impact_at_the_start_is_no_header(path):
    ringing = (A + 5000 * np.exp(-np.arange(A.size) / 10) * np.cos(np.arange(A.size))).round()
    recording = vibgui.read(table(path, *zip(ringing)))
    assert (recording.samples.size, recording.warnings) == (A.size, ())


@pytest.mark.parametrize(
    ("values", "place"), [(np.r_[1.7e9, A], "1 "), (np.r_[A, -900], "1,201 ")], ids=["start", "end"]
)
def test_a_stray_at_either_end_is_named(path, values, place):
    write_mat(path, {"acc": values})
    assert said(path).startswith(f"Sample {place}is")


def test_a_total_without_a_time_is_no_sample(path):
    write_xlsx(path, {"Run": [("time", "acc"), *zip(T, A, strict=True), (None, 3.5)]})
    np.testing.assert_array_equal(vibgui.read(path).samples, A)
    assert "no time" in said(path)


def test_formulas_without_values_are_reported(path):
    write_xlsx(path, {"Run": [("raw", "acc"), *((a, f"=A{row}*9.81") for row, a in enumerate(A, 2))]})
    assert "formulas have no stored value" in said(path)


def test_a_data_frames_index_settings_and_label_are_no_samples(path):
    table(path, ("", "fs", *range(1200), "label"), (0, 25600, *A, 3), (1, 25600, *B, 3))
    found = signals(path).values()
    np.testing.assert_array_equal([each.samples for each in found], [A, B])
    assert {each.sample_rate_hz for each in found} == {25600}
    assert "samples: fs, label" in said(path)


@pytest.mark.parametrize(
    ("titles", "parts"),
    [
        ("hour,minute,second,microsecond", lambda s, ms: (s // 3600 % 24, s // 60 % 60, s % 60, ms * 1000)),
        ("h,min,s,ms", lambda s, ms: (s // 3600 % 24, s // 60 % 60, s % 60, ms)),
        ("sec,nanosec", lambda s, ms: (1_741_000_000 + s, ms * 10**6)),
    ],
)
def test_a_split_clock_keeps_its_columns_and_gives_the_rate(path, titles, parts):
    rows = ((*parts(86399 + n // 1000, n % 1000), a) for n, a in enumerate(A))
    *clock, acc = vibgui.scan(table(path, f"{titles},acc", *rows)).channels
    assert [each.name for each in clock if each.auxiliary] == titles.split(",")
    assert (acc.name, acc.sample_rate_hz, vibgui.scan(path).warnings) == ("acc", 1000, ())


def test_a_time_in_two_units_is_no_split_clock(path):
    rows = ((t, round(t * 1000), a) for t, a in zip(T[:900], A, strict=False))
    assert [each.sample_rate_hz for each in vibgui.scan(table(path, "t_s,t_ms,acc", *rows)).channels] == [1000]


@pytest.mark.parametrize(
    ("times", "how"), [(T[::-1], "run backwards"), (np.random.default_rng(0).permutation(T), "out of order")]
)
def test_rows_that_are_not_in_time_order(path, times, how):
    assert how in said(table(path, "time,acc", *zip(times, A, strict=True)))


def test_each_signal_goes_by_its_own_scale(path):
    with h5py.File(path, "w") as file:
        for name, axis, times in (("acc", "slow", T), ("mic", "fast", T / 4)):
            scale = file.create_dataset(axis, data=times)
            scale.attrs["units"] = "s"
            scale.make_scale()
            file.create_dataset(name, data=A).dims[0].attach_scale(scale)
    assert {name: each.sample_rate_hz for name, each in signals(path).items()} == {"acc": 1000, "mic": 4000}


def test_two_axes_that_fit_alike_are_reported(path):
    write_mat(path, {"t": T, "time": T / 4, "acc": A})
    assert "Both t and time fit" in said(path)


def test_attributes_for_units_limits_and_factors(path):
    rows = np.zeros(len(X), [("count", "i4"), ("acc", "f8", 2)])
    rows["acc"] = X
    with h5py.File(path, "w") as file:
        file.attrs.update(sample_rate=1, sample_rate_units="kHz")
        file.create_dataset("log", data=rows).attrs["units"] = ["counts", "g"]
        file.create_dataset("raw", data=np.r_[-9999, A[1:]]).attrs.update(valid_range=[-10, 10], gain=0.5)
    assert [vibgui.read(path, f"log/acc[:,{axis}]").unit for axis in range(2)] == ["g", "g"]
    raw = vibgui.read(path, "raw")
    assert (raw.sample_rate_hz, raw.samples[0]) == (1000, A[1])
    assert "gain = 0.5 was not applied" in raw.warnings[0]


@pytest.mark.parametrize(
    ("tail", "reported"), [(struct.pack("<500h", *range(500)), True), (bytes(1000), False)], ids=["samples", "padding"]
)
def test_a_short_tail_after_a_wav_is_reported_unless_blank(path, tail, reported):
    soundfile.write(path, A / 10, 8000, "PCM_16", format="WAV")
    path.write_bytes(path.read_bytes() + tail)
    assert ("1,000 bytes follow" in said(path), vibgui.read(path).samples.size) == (reported, A.size)


def test_a_clocks_names_are_no_units_in_any_order(path):
    rows = ((a, n % 1000, n // 1000) for n, a in enumerate(A))
    assert list(signals(table(path, "a,millisecond,second", *rows))) == ["a"]
