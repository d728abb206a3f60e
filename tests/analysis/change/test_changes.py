"""A recording beside its sound references."""

import csv
import json

import numpy as np
import pytest
from scipy import signal

import vibgui
from tests.machines import BEARING, Rig, diagnose
from vibgui.analysis.change.band_spectrum import GRID_HZ, band_spectrum_of
from vibgui.analysis.change.model import ChangeIteration
from vibgui.analysis.results.condition import answers_of
from vibgui.cli import main
from vibgui.support.progress import NO_PROGRESS, Progress
from vibgui.wording.card import card_of

MACHINE = vibgui.Parameters(shaft_rpm=1302, bearing=BEARING)
FLAGS = ["--rpm", "1302", "--bearing", "LDK"]


def rig(seed=0, **options):
    return Rig(**{"seconds": 4, "seed": seed, **options})


def beside(now, *references):
    return diagnose(now.recording, MACHINE, references=[each.recording for each in references or [rig(99)]])


def plus(machine, more):
    machine.x += more
    return machine


def order(machine, times, amplitude):
    return plus(machine, amplitude * np.sin(2 * np.pi * times * machine.turns))


def hiss(machine, level):
    band = signal.butter(4, [3000, 5000], "bandpass", fs=machine.rate, output="sos")
    return plus(machine, level * signal.sosfilt(band, machine.rng.standard_normal(machine.x.size)))


@pytest.mark.parametrize("seed", range(3))
def test_the_bands_hold_the_power_that_welch_finds_there(seed):
    x = hiss(rig(seed, shaft_line=0), 5).x
    hz, density = signal.welch(x, 16_000, nperseg=16_000)
    found = band_spectrum_of(x, 1.0, 16_000, None, (), 1.0, NO_PROGRESS)
    for band in range(40, found.count - 1):
        weights = np.maximum(0, 1 - 6 * np.abs(np.log2(np.maximum(hz, 1e-9) / GRID_HZ[band])))
        assert found.bands[band] == pytest.approx(weights @ density, rel=0.08)


@pytest.mark.parametrize("options", [{}, {"seconds": 9}, {"shaft_hz": 21.7 * 1.03}, {"shaft_hz": 21.7 * 0.97}], ids=str)
@pytest.mark.parametrize("seed", range(2))
def test_the_same_machine_again_has_not_changed(options, seed):
    found = beside(rig(seed).gears().resonance(), rig(seed + 50, **options).gears().resonance())
    assert (found.changes, found.answers.change, found.condition) == ((), "good", "good")


@pytest.mark.parametrize(
    ("now", "kind", "rise_db", "hz"),
    [
        (lambda: rig(shaft_line=0.7 * 5), "unbalance", 14, 21.7),
        (lambda: order(order(rig(), 2, 1.5), 3, 1), "harmonics", None, 43.4),
        (lambda: order(rig(), 37.3, 3), "tone", None, 809.4),
        (lambda: hiss(rig(), 5), "noise", 14, 4000),
        (lambda: rig().fault("outer", 3), "outer", None, 3200),
    ],
)
def test_a_change_has_its_name_its_place_and_its_size(now, kind, rise_db, hz):
    found = beside(now())
    change = found.changes[0]
    assert (change.kind, found.condition in ("watch", "alarm")) == (kind, True)
    assert change.band_hz[0] <= hz <= change.band_hz[1]
    assert rise_db is None or change.rise_db == pytest.approx(rise_db, abs=1.5)
    assert (found.status == "damage") == (kind == "outer")
    assert found.to_dict()["changes"][0]["kind"] == kind


def test_two_changes_are_two_classes_and_their_fit_can_be_watched():
    seen = []
    now = hiss(rig(shaft_line=14), 4).recording
    found = vibgui.analyze(
        now, MACHINE, references=rig(9).recording, progress=Progress(lambda step: seen.append(step.partial))
    )
    assert [(each.kind, each.condition) for each in found.changes] == [("unbalance", "alarm"), ("noise", "watch")]
    costs = [each.cost for each in seen if isinstance(each, ChangeIteration)]
    assert costs[-1] < costs[0]
    assert card_of(found).headline.startswith("Unbalance or a bent shaft. Vibration 20 ×")


def test_one_knock_on_the_machine_is_no_change():
    now = rig(seconds=6)
    now.x += now.ringing([40_000], [3000], 0.1)
    assert beside(now).changes == ()


def test_what_the_references_vary_by_is_no_change():
    assert beside(rig(shaft_line=2.5), rig(1)).changes
    assert beside(rig(shaft_line=2.5), rig(1), rig(2, shaft_line=2.2)).changes == ()


@pytest.mark.parametrize(("shaft_line", "kinds"), [(0.7, []), (3.5, ["unbalance"])])
def test_a_reference_may_have_another_rate_and_unit(shaft_line, kinds):
    sound = vibgui.Recording(signal.resample_poly(rig(7).x, 3, 4) * 9.80665, 12_000, unit="m/s²")
    now = vibgui.Recording(rig(shaft_line=shaft_line).x, 16_000, unit="g")
    assert [each.kind for each in diagnose(now, MACHINE, references=sound).changes] == kinds


@pytest.mark.parametrize(
    ("sound", "why"),
    [
        (lambda: vibgui.Recording(rig(1).x, 16_000, unit="Pa"), "its unit is Pa"),
        (lambda: vibgui.Recording(rig(1).x, 16_000), "is g. A comparison needs the unit of both"),
        (lambda: vibgui.Recording(rig(1, shaft_hz=33).x, 16_000, unit="g"), "about 1980 rpm"),
        (lambda: vibgui.Recording(1000 * rig(1).x, 16_000, unit="g"), "No signal"),
    ],
)
def test_what_cannot_be_compared_is_not_and_says_why(sound, why):
    found = diagnose(vibgui.Recording(rig().x, 16_000, unit="g"), MACHINE, references=sound())
    assert (found.changes, found.answers.change) == (None, "unknown")
    assert why in card_of(found).answers[2].text


def test_a_damaged_reference_excuses_no_damage():
    found = beside(rig().fault("outer", -3), rig(1).fault("outer", -3))
    assert (found.changes, found.condition) == ((), "alarm")
    assert any("is not sound itself" in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("status", "zone", "change", "condition"),
    [
        ("clear", None, None, "good"),
        ("clear", "D", "good", "alarm"),
        ("clear", "A", "watch", "watch"),
        ("damage", "A", "good", "alarm"),
        ("inconclusive", "A", None, "unknown"),
        ("inconclusive", None, "good", "good"),
    ],
)
def test_the_worst_answer_is_the_condition(status, zone, change, condition):
    assert answers_of(status, False, zone, change).condition == condition


def test_analyze_batch_and_report_take_a_reference(tmp_path, capsys):
    (tmp_path / "now").mkdir()
    sound = rig(1).save(tmp_path / "sound.wav", rig(2).x)
    now = rig(3).save(tmp_path / "now" / "fan.wav", rig(4, shaft_line=3.5).x)
    flags = [*FLAGS, "--channel", "all", "--reference", str(sound)]
    assert main(["analyze", str(now), *flags, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["condition"], found["changes"][0]["channel"]) == ("watch", "ch2")
    assert main(["batch", str(now.parent), *flags, "--out", str(tmp_path / "table.csv")]) == 0
    rows = list(csv.DictReader((tmp_path / "table.csv").read_text("utf-8-sig").splitlines()))
    assert (rows[-1]["condition"], rows[-1]["change"]) == ("watch", "unbalance")
    assert main(["report", str(now), *flags, "--out", str(tmp_path / "fan.html")]) == 0
    assert "Unbalance or a bent shaft" in (tmp_path / "fan.html").read_text("utf-8")


def standing(seed, gain=0.2):
    """A neighbour, with a shaft line of its own."""
    return vibgui.Recording(gain * rig(seed, shaft_hz=13.7).x, 16_000)


def test_a_standing_reference_or_a_standing_machine_is_not_compared():
    running = vibgui.Recording(rig().x + standing(1).samples, 16_000)
    for now, reference in ((running, standing(2)), (standing(2), running)):
        found = diagnose(now, MACHINE, references=reference)
        assert (found.answers.change, "stand" in found.not_compared) == ("unknown", True)
    assert found.condition == "unknown"


@pytest.mark.parametrize("parameters", [MACHINE, vibgui.Parameters()])
def test_a_machine_that_has_got_far_louder_did_not_stand_before(parameters):
    now = order(rig(), 37.3, 200)
    now.x += 20 * now.rng.standard_normal(now.x.size) + 20 * np.sin(2 * np.pi * now.turns)
    found = diagnose(now.recording, parameters, references=rig(1).recording)
    assert found.answers.change == "alarm"


@pytest.mark.parametrize("parameters", [MACHINE, vibgui.Parameters()])
@pytest.mark.parametrize("speed", [0.98, 1.02])
def test_tones_that_move_with_the_speed_are_no_change(parameters, speed):
    def toned(machine):
        for times in (23.3, 41.9, 77.7, 130.1):
            order(machine, times, 30)
        return machine.recording

    now, sound = toned(rig(shaft_hz=21.7 * speed, shaft_line=0)), toned(rig(1, shaft_line=0))
    assert diagnose(now, parameters, references=sound).changes == ()
