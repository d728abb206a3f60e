"""Files that were once read as something else without a word."""

import h5py
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from scipy.io import savemat

from tests.readers.samples import SIGNAL, write_parquet, write_xlsx
from vibgui.cli import main
from vibgui.readers import is_pulses, read, scan
from vibgui.readers.metadata.facts import rate_hint
from vibgui.support.errors import InputError

NOISE = np.random.default_rng(0).normal(size=(600, 3))
GERMAN = str.maketrans(".,", ",.")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "recording"


@pytest.mark.parametrize(
    ("values", "spell"),
    [
        (0.1 * NOISE[:, 0], lambda x: f"{x:.3f}".translate(GERMAN)),
        (9.81 + 0.1 * NOISE[:, 0], lambda x: f"{x:.3f}".translate(GERMAN)),
        (9.81 + 0.1 * NOISE[:, 0], lambda x: f"{x:.3f}"),
        (3 * NOISE[:, 0], lambda x: f"{x:.3f}".translate(GERMAN).replace("-", "−")),
        (NOISE[:, 0], lambda x: f"{x:.5E}".translate(GERMAN)),
        (3000 * NOISE[:, 0], lambda x: f"{x:,.3f}"),
        (3000 * NOISE[:, 0], lambda x: f"{x:,.3f}".translate(GERMAN)),
        (3000 * NOISE[:, 0], lambda x: f"{x:,.3f}".replace(",", "\u202f").replace(".", ",")),
        (3000 * NOISE[:, 0], lambda x: f"{x:,.3f}".replace(",", "'")),
        (np.round(900 * NOISE[:, 0]), lambda x: f"{x:,.0f}"),
        (np.round(900 * NOISE[:, 0]), lambda x: f"{x:,.0f}".translate(GERMAN)),
        (np.r_[np.zeros(300), NOISE[:, 0]], lambda x: f"{x:.6g}".translate(GERMAN)),
    ],
)
def test_parquet_text_is_read_by_its_own_decimal_mark(path, values, spell):
    write_parquet(path, {"acc": [spell(x) for x in values], "other": [f"{x:.4f}" for x in values]})
    for name in ("acc", "other"):
        np.testing.assert_allclose(read(path, name).samples, values, atol=6e-4)


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("width", [2, 3])
@pytest.mark.parametrize("samples", [np.round(2048 + 90 * NOISE), np.round(90 * NOISE), NOISE.round(4)])
def test_columns_that_are_headed_by_their_numbers_keep_them(path, first, width, samples):
    names = [str(first + place) for place in range(width)]
    np.savetxt(path, samples[:, :width], "%g", ",;"[width == 2], header=",;"[width == 2].join(names), comments="")
    assert [each.name for each in scan(path).channels] == names
    np.testing.assert_allclose(read(path, "1").samples, samples[:, 1 - first])


@pytest.mark.parametrize("first", [0, 1])
def test_numbered_names_may_head_a_counter_too(path, first):
    counts = np.round(2048 + 90 * NOISE)
    write_xlsx(path, {"Data": [(first, first + 1, first + 2), *((n, *row[:2]) for n, row in enumerate(counts))]})
    np.testing.assert_array_equal(read(path, str(first + 2)).samples, counts[:, 1])


def test_a_first_row_that_may_be_samples_is_kept_with_a_warning(path):
    np.savetxt(path, np.vstack([[0, 1, 2], NOISE.round()]), "%d", ",")
    recording = read(path, 3)
    assert (recording.samples[0], recording.samples.size) == (2, 601)
    assert any("(0, 1, 2) was read as samples" in warning for warning in recording.warnings)


def test_a_first_time_and_sample_are_no_names(path):
    np.savetxt(path, np.column_stack([np.arange(600), np.r_[1, np.round(90 * NOISE[1:, 0])]]), "%d", ",")
    assert read(path).samples.size == 600


@pytest.mark.parametrize("stated", [(3,), (1, 3), (3, 1)])
@pytest.mark.parametrize("form", ["columns", "rows", "fields", "cube"])
def test_each_channel_has_its_own_scale_and_offset(path, stated, form):
    counts, scale, offset = (1000 * NOISE).astype("i2"), np.array([1e-3, 0.02, 0.5]), np.array([0, -1, 9.81])
    forms = {"columns": counts, "rows": counts.T, "fields": counts.view("i2,i2,i2")[:, 0], "cube": counts.T[None]}
    with h5py.File(path, "w") as file:
        data = file.create_dataset("acc", data=forms[form])
        data.attrs.update(scale_factor=scale.reshape(stated), add_offset=offset.reshape(stated))
    for place in range(3):
        recording = read(path, place + 1)
        np.testing.assert_allclose(recording.samples, counts[:, place] * scale[place] + offset[place])
        assert not recording.warnings


def test_scales_that_fit_no_channels_are_refused(path):
    with h5py.File(path, "w") as file:
        file.create_dataset("acc", data=NOISE).attrs["scale_factor"] = [1.0, 2.0]
    with pytest.raises(InputError, match="2 values of scale_factor for 3 channel"):
        read(path)


@pytest.mark.parametrize(("on", "name", "value"), [("acc", "gain", [1.0, 2.0, 3.0]), ("rig", "scale_factor", 2.0)])
def test_factors_of_no_standard_are_reported(path, on, name, value):
    with h5py.File(path, "w") as file:
        data = file.create_dataset("rig/acc", data=NOISE)
        (data if on == "acc" else data.parent).attrs[name] = value
    assert any(name in warning and "not applied" in warning for warning in read(path, 1).warnings)


@pytest.mark.parametrize("field", ["data_rate", "acq_freq", "Fe", "Taktrate", "logger"])
@pytest.mark.parametrize("form", ["mat", "hdf5", "csv", "parquet"])
def test_fields_that_may_be_the_missing_rate_are_named(path, form, field):
    stated = {field: 25600, "n_samples": 8192, "load": 270}
    if form == "mat":
        savemat(path, {"acc": SIGNAL, **stated}, appendmat=False)
    elif form == "hdf5":
        with h5py.File(path, "w") as file:
            file.create_dataset("acc", data=SIGNAL).attrs.update(stated)
    elif form == "csv":
        np.savetxt(path, SIGNAL, header="".join(f"{k}: {v}\n" for k, v in stated.items()) + "acc", comments="")
    else:
        pq.write_table(pa.table({"acc": SIGNAL}, metadata={k: str(v) for k, v in stated.items()}), path)
    recording = read(path)
    assert (recording.sample_rate_hz, recording.channel) == (None, "acc")
    assert rate_hint(recording.warnings).startswith(f"The sample rate may be “{field}” (25600).")


def test_the_refusal_names_the_field(path, capsys):
    savemat(path, {"acc": SIGNAL, "data_rate": 8000}, appendmat=False)
    assert main(["analyze", str(path)]) == 2
    assert "--rate HZ). The sample rate may be “data_rate” (8000)." in capsys.readouterr().err


def test_no_field_is_named_beside_a_known_rate(path):
    savemat(path, {"acc": SIGNAL, "fs": 8000, "data_rate": 100}, appendmat=False)
    assert (read(path).sample_rate_hz, read(path).warnings) == (8000, ())


def test_one_shock_to_one_side_is_no_tachometer():
    rng, time = np.random.default_rng(0), np.arange(2560)
    shocked = rng.standard_normal(time.size)
    shocked[1000:1070] -= 60 * rng.random(70)
    pulses = np.convolve(time % 512 < 24, np.ones(4) / 4, "same") + 0.01 * rng.standard_normal(time.size)
    assert (is_pulses(shocked), is_pulses(pulses)) == (False, True)


@pytest.mark.parametrize("seed", range(3))
def test_knocks_that_ring_at_a_third_of_the_rate_are_no_tachometer(seed):
    rng = np.random.default_rng(seed)
    knocked, lag = rng.standard_normal(18_000), np.arange(90)
    for at in 3 * rng.choice(5900, 20):
        knocked[at + lag] += 100 * np.exp(-lag / 3) * np.cos(2 * np.pi * lag / 3)
    assert not is_pulses(knocked)
