"""Runs whose records differ: in rate, sensors, unit and loudness, or in whether they can be read."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import soundfile
from scipy import signal

import vibgui
from tests.machines import BEARING, Rig, write_table
from vibgui import Parameters, history, readers
from vibgui.analysis.history.features import extraction
from vibgui.cli import main
from vibgui.export.project import load_project, save_project
from vibgui.export.work import RUN, Item, Project, Work
from vibgui.wording import run as run_wording

MACHINE = Parameters(shaft_rpm=1302, bearing=BEARING)
RATE, COUNT, LATE = 12_000, 20, 13


@cache
def record(number, level_db=None, rate=RATE, sensor=0):
    """The same machine at any rate: its noise has one density, and its fault rings at 2.4 kHz."""
    rig = Rig(48_000, 1, seed=100 * sensor + number)
    rig.x += np.sqrt(3) * rig.rng.standard_normal(rig.x.size)
    if level_db is not None:
        rig.fault("outer", level_db, share=0.05)
    x = signal.resample_poly(rig.x, rate, 48_000)
    x.flags.writeable = False
    return x


def wav(folder, number, x, rate=RATE):
    soundfile.write(folder / f"rec{number:02}.wav", x, rate, "FLOAT")


def table(folder, number, columns):
    heading = f"# Sample rate: {RATE} Hz\n# " + ",".join(columns)
    write_table(folder / f"rec{number:02}.csv", heading, [*columns.values()])


def warnings(found):
    return " ".join(remedy.text for remedy in found.remedies)


def stored(found, folder):
    """As it comes back from a project."""
    save_project(folder / "p.vibgui", Project((Item(folder, run=(folder,), works=(Work(RUN, history=found),)),)))
    return load_project(folder / "p.vibgui").items[0].works[0].history


@pytest.mark.parametrize("rate", [8000, 24_000, 48_000])
@pytest.mark.parametrize("level_db", [None, 0])
def test_records_at_another_rate_are_judged_with_the_rest(tmp_path, rate, level_db):
    for number in range(COUNT):
        own = rate if number >= LATE - 2 else RATE
        wav(tmp_path, number, record(number, level_db if number >= LATE else None, own), own)
    found = history(tmp_path, MACHINE)
    assert (len(found.records), found.left_out) == (COUNT, ())
    assert f"{rate} Hz in records 12–20" in warnings(found)
    if level_db is None:
        assert (found.condition, found.changes) == ("good", ())
        rms = found.by_channel(found.rms)
        assert rate < RATE or rms[-5:].mean() == pytest.approx(rms[:5].mean(), rel=0.05)
    else:
        assert (found.status, found.verdict, found.sources[0].onset) == ("damage", "outer", LATE)
        assert found.sources[0].level[-5:].mean() == pytest.approx(1, abs=0.25)
    assert stored(found, tmp_path).to_dict() == found.to_dict()


@pytest.mark.parametrize("first", [True, False])
def test_a_standing_fault_is_neither_new_nor_growing_at_a_higher_rate(tmp_path, first):
    for number in range(COUNT):
        rate = 24_000 if (number < 7 if first else number >= LATE) else RATE
        wav(tmp_path, number, record(number, 0, rate), rate)
    found = history(tmp_path, MACHINE)
    assert (found.verdict, found.sources[0].onset, found.sources[0].course) == ("outer", None, "steady")
    assert found.changes == ()


@pytest.mark.parametrize(
    ("early", "late", "faulty", "onset"),
    [
        ("DE", "DE NDE", "DE", LATE),
        ("DE", "NDE DE", "DE", LATE),
        ("DE", "DE NDE", "NDE", None),
        ("NDE DE", "DE", "DE", LATE),
        ("DE NDE", "DE fan", "DE", LATE),
        ("DE NDE", "NDE", None, None),
    ],
)
def test_records_with_a_sensor_more_or_less_are_judged_with_the_rest(tmp_path, early, late, faulty, onset):
    for number in range(COUNT):
        names = (late if number >= LATE else early).split()
        levels = {faulty: 0 if number >= LATE else None}
        loudness = {name: 100 if name == "DE" and faulty is None else 1 for name in names}
        table(tmp_path, number, {n: loudness[n] * record(number, levels.get(n), sensor=len(n)) for n in names})
    found = history(tmp_path, MACHINE)
    assert [each.left_out for each in found.records] == [""] * COUNT
    assert "is missing" in warnings(found) or "fan" in late
    if faulty:
        assert (found.status, found.sources[0].channel, found.sources[0].onset) == ("damage", faulty, onset)
    else:
        assert found.condition == "good"
    assert stored(found, tmp_path).to_dict() == found.to_dict()


@pytest.mark.parametrize(("unit", "factor"), [("m/s^2", 9.80665), ("mg", 1000), ("in/s2", 386.09)])
def test_a_unit_that_changes_is_converted(tmp_path, unit, factor):
    for number in range(COUNT):
        x = record(number, 0)
        table(tmp_path, number, {f"acc ({unit})": factor * x} if number >= LATE else {"acc (g)": x})
    found = history(tmp_path, MACHINE)
    trend = found.sources[0]
    assert (found.unit, trend.onset, trend.course, found.changes) == ("g", None, "steady", ())
    assert found.rms[-5:].mean() == pytest.approx(found.rms[:5].mean(), rel=0.05)
    assert trend.level[-5:].mean() == pytest.approx(trend.level[:5].mean(), rel=0.15)
    assert "in records 14–20, and g in most others. It was converted" in warnings(found)


SPOILERS = {
    "is empty": lambda folder, n: (folder / f"rec{n}.csv").touch(),
    "too short": lambda folder, n: table(folder, n, {"acc (g)": record(n)[:2000]}),
    "is zero": lambda folder, n: table(folder, n, {"acc (g)": np.zeros(RATE)}),
    "Its unit is V": lambda folder, n: table(folder, n, {"acc (V)": record(n)}),
    "no usable signal of acc": lambda folder, n: table(folder, n, {"a (g)": record(n), "b (g)": record(n)}),
}


@pytest.mark.parametrize("reason", SPOILERS)
def test_a_run_whose_newest_records_cannot_be_judged_is_not_green_and_says_why(tmp_path, reason):
    for number in range(12):
        table(tmp_path, number, {"acc (g)": 0.05 * record(number)})
    for number in (12, 13):
        SPOILERS[reason](tmp_path, number)
    found = history(tmp_path, MACHINE)
    assert (found.condition, found.status, found.conditions[-2]) == ("unknown", "inconclusive", "good")
    what, why = run_wording.unjudged(found)
    assert (what, why.startswith("rec13.csv"), reason in why) == ("The newest 2 records cannot be judged", True, True)
    assert why in found.unjudged
    assert ". " not in why, "the remedy stays out of the headline"
    table(tmp_path, 14, {"acc (g)": 0.05 * record(14)})
    assert history(tmp_path, MACHINE, earlier=found).condition == "good"


def test_newest_records_too_slow_for_impacts_are_not_green(tmp_path):
    for number in range(12):
        rate = 2000 if number >= 9 else RATE
        wav(tmp_path, number, record(number, rate=rate), rate)
    found = history(tmp_path, MACHINE)
    assert (len(found.records), found.condition) == (12, "unknown")
    assert found.unjudged.startswith("The newest 3 records cannot be judged in full. The sample rate fell")


def test_files_beside_the_records_do_not_pass_for_the_newest(tmp_path):
    for number in range(12):
        wav(tmp_path, number, record(number))
        (tmp_path / f"rec{number:02}_temperature.csv").write_text("T\n70\n71\n")
    (tmp_path / "summary.txt").write_text("All is well.")
    found = history(tmp_path, MACHINE)
    assert (len(found.left_out), found.condition, found.unjudged) == (13, "good", "")


@pytest.mark.parametrize("parameters", [MACHINE, Parameters()])
def test_sound_records_beside_long_loud_damage_are_no_standstill_but_a_stop_is(tmp_path, parameters):
    stops = (0, 9, 21)
    for number in range(24):
        x = record(number, 24 if 7 <= number < 22 else None)
        wav(tmp_path, number, 0.02 * np.random.default_rng(number).standard_normal(RATE) if number in stops else x)
    found = history(tmp_path, parameters)
    assert tuple(index for index, each in enumerate(found.records) if each.left_out) == stops
    assert found.sources[0].onset == 7


def test_a_run_that_ends_in_a_standstill_says_so(tmp_path):
    for number in range(12):
        wav(tmp_path, number, record(number) * (1e-3 if number >= 10 else 1))
    assert "stands in the newest 2 records" in warnings(history(tmp_path, MACHINE))


def test_a_readers_warning_is_told_once_with_its_records(tmp_path):
    for number in range(12):
        x = record(number)
        wav(tmp_path, number, np.c_[record(number, sensor=1), x.clip(-2.5, 2.5) if number in (2, 8, 9, 10) else x])
    (text,) = (remedy.text for remedy in history(tmp_path, MACHINE).remedies if "clipp" in remedy.text)
    assert text.startswith("In records 3, 9–11 at ch2, such as record 11: The signal is clipped")


@pytest.mark.parametrize("error", [MemoryError(), OSError(5, "Input/output error")])
@pytest.mark.parametrize("failing", ["file", "channel"])
def test_a_passing_error_hides_no_fault_for_good(tmp_path, monkeypatch, error, failing):
    for number in range(COUNT):
        wav(tmp_path, number, np.c_[record(number, sensor=1), record(number, 0 if number >= LATE else None)])
    read_all = readers.read_all

    def fails(path, *rest):
        channels = list(read_all(path, *rest))
        if int(path.stem[3:]) < LATE:
            return channels
        if failing == "file":
            raise error
        refusal = vibgui.InputError("It cannot be read.")
        refusal.__cause__ = error
        return [channels[0], (channels[1][0], refusal)]

    with monkeypatch.context() as patched:
        patched.setattr(extraction.readers, "read_all", fails)
        first = history(tmp_path, MACHINE)
    assert (first.condition, len(first.left_out)) == ("unknown", COUNT - LATE)
    assert history(tmp_path, MACHINE, earlier=first).status == "damage"


def test_warnings_keep_their_kinds_in_a_project_and_those_of_release_1_3_get_them(tmp_path, capsys):
    (folder := tmp_path / "run").mkdir()
    for number in range(12):
        wav(folder, number, record(number).clip(-2, 2))
    project = tmp_path / "rig.vibgui"
    for _ in range(2):
        assert main(["history", str(folder), "--project", str(project)]) == 0
        assert capsys.readouterr().out.count("The signal is clipped") == 1
    found = load_project(project).items[0].works[0].history
    stored = [replace(each, sensors=(replace(each.sensors[0], warning_kinds=()),)) for each in found.features]
    assert history(folder, earlier=replace(found, digests=tuple(stored))).warnings == found.warnings


def test_a_full_stop_in_a_name_does_not_cut_the_cause_short(tmp_path):
    for number in range(13):
        table(tmp_path, number, {"Lg. 1 (g)": record(number) * (number < 12)})
    assert history(tmp_path, MACHINE).unjudged_summary[1] == "rec12.csv: Every sample of Lg. 1 is zero."
