"""The three steps on plain data, and what the user is told of whole recordings."""

import json
from dataclasses import replace

import numpy as np
import pytest
import soundfile

import vibgui
from tests.machines import BEARING, Rig, diagnose
from vibgui import Bearing, InputError, Parameters, Recording, Simulation, simulate
from vibgui.analysis.diagnosis.explain import explain
from vibgui.analysis.diagnosis.grade import grade
from vibgui.analysis.diagnosis.kinematics import Kinematics
from vibgui.analysis.diagnosis.shaft import ShaftLine
from vibgui.analysis.diagnosis.source import Line, Shape, Sidebands, Source
from vibgui.analysis.diagnosis.steps import conclude
from vibgui.inputs.parameters import stated_machine
from vibgui.wording.classes import class_summary
from vibgui.wording.findings import first_finding_text
from vibgui.wording.recording import meaning

STATED = Kinematics.of(Parameters(shaft_rpm=1200, bearing=BEARING))
MACHINE = replace(STATED, shaft_lines=(ShaftLine(20.0, 0.02, 40, 0.7, 3),))


def source(hz, spacing_hz=None, **changes):
    shape = Shape(depth=0.8, clarity=9, overtones=200, evenness=0.6, dominance=1, alignment=0.99)
    spacings = (Sidebands(spacing_hz, 0.03, 0.2),) if spacing_hz else ()
    made = Source(hz, 0.02, (2e3, 3e3), 0, 100, (Line(hz, 30, 1),), shape, 0.2, 1.0, (), spacings, 0.01, 0.8)
    return replace(made, **changes)


def verdict(*sources, machine=MACHINE):
    explained, speed = explain(sources, machine)
    return [(finding.fault, finding.alternatives) for finding in grade(explained, speed, machine)]


def test_sidebands_tell_causes_at_one_frequency_apart():
    machine = replace(MACHINE, machine=stated_machine(Parameters(bearing=Bearing(4.1, 5.9, 2.05, 0.41))))
    assert verdict(source(82), machine=machine) == [("outer", ("ball",))]
    assert verdict(source(82, spacing_hz=8.2), machine=machine)[0][0] == "ball"


def test_slip_tells_a_bearing_from_the_mains():
    machine = replace(MACHINE, machine=stated_machine(Parameters(bearing=Bearing(5.0, 7.0, 2.9, 0.417))))
    locked = source(100, share=0.1, slip_percent=0.0, shape=replace(source(1).shape, survival=0.0, evenness=0.1))
    assert verdict(source(100), machine=machine)[0][0] == "outer"
    assert verdict(locked, machine=replace(machine, shaft_hz=20.1, shaft_lines=())) == []


def test_explaining_names_every_source_and_removes_none():
    rng = np.random.default_rng(0)
    for _ in range(20):
        sources = [source(hz, share=rng.random() ** 4) for hz in np.exp(rng.uniform(1, 7, 4))]
        explained, _ = explain(sources, MACHINE)
        assert [each.frequency_hz for each in explained] == [each.frequency_hz for each in sources]
        for each in explained:
            chances = [explanation.probability for explanation in each.explanations]
            assert chances == sorted(chances, reverse=True)
            assert sum(chances) == pytest.approx(1, abs=0.03)


def test_two_faults_together_find_a_speed_that_neither_shows():
    both = [source(order * 18) for order in (BEARING.bpfo, BEARING.bpfi)]
    explained, speed = explain([replace(each, sideband_floor=1) for each in both], STATED)
    assert [each.name for each in explained] == ["outer", "inner"]
    assert (speed.basis, speed.shaft_hz) == ("fit", pytest.approx(18, rel=0.003))


@pytest.mark.parametrize("level_db", [-16, -8, 0])
def test_the_size_is_the_faults_own_in_the_recordings_unit(level_db):
    rig = Rig(seconds=10).fault("outer", level_db).knocks() if level_db == -16 else Rig().fault("outer", level_db)
    parameters = Parameters(shaft_rpm=60 * rig.shaft_hz, bearing=BEARING)
    result = diagnose(Recording(0.02 * rig.x, rig.rate, unit="g"), parameters)
    (finding,) = result.findings
    assert finding.amplitude == pytest.approx(0.02 * rig.last.std(), rel=0.25)
    assert finding.share == pytest.approx(rig.last.var() / (1 + rig.last.var()), rel=0.45)
    assert (result.status, finding.trace) == (("watch", True) if level_db == -16 else ("damage", False))
    assert ("a trace" in first_finding_text(result.findings)) == finding.trace
    assert " g RMS" in meaning(result)


@pytest.mark.parametrize("seed", range(6))
def test_a_fault_as_weak_as_clear_promises_does_show(seed):
    rig = Rig(seconds=[1, 4, 12][seed % 3], seed=seed)
    sound = rig.diagnose()
    assert sound.status == "clear"
    assert "No bearing impacts" in meaning(sound)
    assert sound.sensitivity.share < 0.2
    rig.fault(["outer", "inner"][seed % 2], 20 * np.log10(sound.sensitivity.amplitude))
    assert rig.diagnose().findings


@pytest.mark.parametrize("factor", [0.86, 0.93, 1.07, 1.14])
@pytest.mark.parametrize("fault", ["outer", "inner"])
def test_a_speed_within_15_per_cent_is_found_and_said(fault, factor):
    rig = Rig(seconds=4).fault(fault, -8)
    result = rig.diagnose(shaft_rpm=1302 * factor)
    assert (result.verdict, result.speed.basis) == (fault, "signal")
    assert result.shaft_hz == pytest.approx(21.7, rel=0.002)
    assert f"not the stated {1302 * factor:.6g}" in meaning(result)


def test_a_speed_that_the_signal_does_not_show_is_not_confirmed():
    rig = Rig(shaft_line=0)
    rig.x += np.sin(2 * np.pi * 2 * rig.turns) + np.sin(2 * np.pi * 5 * rig.turns)
    result = rig.fault("outer", -8).analyze()
    assert (result.verdict, result.speed.basis) == ("outer", "stated")
    assert not any("shows a" in note for note in result.notes)


@pytest.mark.parametrize("factor", [0.5, 0.67, 1.5, 2])
def test_a_speed_that_the_signal_contradicts_is_questioned_and_its_remedy_works(factor):
    rig = Rig(seconds=4).fault("inner", -4)
    result = rig.diagnose(shaft_rpm=1302 * factor)
    assert (result.status, result.verdict, result.findings[0].alternatives[0]) == ("watch", "cyclic", "inner")
    changes = dict(result.remedies[0].changes)
    assert changes["shaft_rpm"] == pytest.approx(1302, abs=3)
    assert rig.diagnose(**changes).verdict == "inner"


def test_inconclusive_says_what_to_change_and_that_works():
    rig = Rig(seconds=2, rate=12_000, shaft_hz=30)
    coarse = rig.diagnose(method="ntf")
    assert (coarse.status, coarse.remedies[0].action) == ("inconclusive", "Use window 32, hop 8")
    assert rig.diagnose(method="ntf", **dict(coarse.remedies[0].changes)).status == "clear"
    assert "It takes 0.28 s or more" in meaning(rig.diagnose(stop_s=0.1))
    assert rig.diagnose(stop_s=0.28).status == "clear"
    assert "It takes 2000 Hz" in meaning(Rig(rate=1000, shaft_hz=10).diagnose())
    assert Rig(run_up=1.6).diagnose(method="ntf", window=32, dft=32).remedies[0].action == "Use auto"


def test_pauses_are_found_and_left_out_and_times_stay_true():
    rig = Rig(seconds=8).fault("inner", -8)
    rig.x[16_000:48_000] *= 0.01
    rig.x[64_000:64_800] = 0
    rig.x[96_000:] = 0
    result = rig.analyze()
    assert result.verdict == "inner"
    assert [pause.reason for pause in result.left_out] == ["standstill", "no signal", "no signal"]
    spans = [(pause.start_s, pause.stop_s) for pause in result.left_out]
    np.testing.assert_allclose(spans, [(1, 3), (4, 4.05), (6, 8)], atol=0.05)
    time_s, profile = result.profile_time_s, result.classes[0].time_profile
    assert time_s[-1] == pytest.approx(6, abs=0.05)
    assert not profile[(time_s > 1.1) & (time_s < 2.9)].any()
    assert any("s of standstill" in warning for warning in result.warnings)


def test_the_quiet_between_slow_impacts_is_no_standstill():
    result = diagnose(simulate(Simulation(duration_s=20, fault_hz=1.5, noise_sigma=0.01, knocks=0)))
    assert result.left_out == ()
    assert result.findings[0].frequency_hz == pytest.approx(1.5, rel=0.01)


@pytest.mark.parametrize("fault", ["outer", "none"])
def test_samples_keep_their_true_times_across_a_loggers_gaps(tmp_path, fault):
    rig = Rig(seconds=3, rate=8000, shaft_line=5)
    kept = np.arange(rig.x.size) % 500 < 440
    x = (rig if fault == "none" else rig.fault(fault, -6)).x
    np.savetxt(tmp_path / "log.csv", np.c_[rig.time, x][kept], "%.6f", ",", header="time,acc", comments="")
    recording = vibgui.read(tmp_path / "log.csv")
    assert recording.samples.size == kept.sum()
    np.testing.assert_allclose(recording.timeline[kept[:-60]], x[kept], atol=1e-5)
    result = diagnose(recording, Parameters(shaft_rpm=1302, bearing=BEARING))
    assert result.verdict == fault
    assert [pause.reason for pause in result.left_out] == ["lost samples"] * 47
    assert all(each.frequency_hz == pytest.approx(rig.hz("outer"), rel=0.004) for each in result.findings)


@pytest.mark.parametrize("run_up", [2, 0.5])
@pytest.mark.parametrize(("fault", "shaft_line"), [("outer", 0.7), ("inner", 0.7), ("outer", 0), ("inner", 0)])
def test_a_run_up_is_followed_without_a_tachometer(fault, shaft_line, run_up):
    rig = Rig(seconds=8, run_up=run_up, shaft_line=shaft_line).fault(fault, -8)
    result = rig.diagnose()
    assert [(each.fault, each.alternatives) for each in result.findings] == [(fault, ())]
    course = result.speed_course
    true_rpm = 60 * np.interp(course.time_s, rig.time, np.gradient(rig.turns) * rig.rate)
    assert np.median(np.abs(course.mean_rpm * course.relative / true_rpm - 1)) < 0.01


def tachometers(rig):
    pulses = 5.0 * (rig.turns % 1 < 0.1) + 0.1 * rig.rng.standard_normal(rig.x.size)
    times_s = np.interp(np.arange(1, int(rig.turns[-1])), rig.turns, rig.time)
    spikes = np.zeros(rig.x.size)
    spikes[rig.rng.integers(0, rig.x.size, 3)] = 40
    return {
        "drift": pulses + 8 * np.sin(0.5 * rig.time),
        "spikes": pulses + spikes,
        "missing": np.where(np.isin(rig.turns.astype(int), [20, 55, 56]), 0, pulses),
        "inverted": -pulses,
        "sine": np.sin(2 * np.pi * rig.turns) * (1 + rig.time),
        "seconds": times_s,
        "sample numbers": np.rint(np.delete(times_s, 30) * rig.rate),
    }


@pytest.mark.parametrize("kind", tachometers(Rig(seconds=3)))
def test_a_tachometer_may_be_untidy(kind):
    rig = Rig(run_up=2, shaft_line=0).fault("outer", -14)
    result = diagnose(
        rig.recording, Parameters(bearing=BEARING), tachometer=Recording(tachometers(rig)[kind], rig.rate)
    )
    assert (result.verdict, result.speed.basis) == ("outer", "tachometer")
    assert result.shaft_hz == pytest.approx(21.7, rel=0.004)


def test_a_tachometer_goes_on_after_a_standstill():
    rig = Rig(seconds=3, wander=0.05).fault("outer", -8)
    pulses, idle = 1.0 * (rig.turns % 1 < 0.2), np.zeros(2 * rig.rate)
    x, pulses = (np.concatenate([each, idle, each]) for each in (rig.x, pulses))
    result = diagnose(Recording(x, rig.rate), Parameters(bearing=BEARING), tachometer=Recording(pulses, rig.rate))
    assert result.verdict == "outer"
    assert result.shaft_hz == pytest.approx(rig.turns[-1] / 3, rel=0.01)


def test_an_inverter_is_no_bearing_fault_even_at_a_fault_order():
    rig = Rig()
    pulsing = 1 + sum(0.5 * np.cos(2 * np.pi * k * 4.12 * rig.turns) for k in (1, 2, 3))
    rig.x += 3 * pulsing * (np.arange(rig.x.size) % 5 == 0)
    result = rig.diagnose()  # 2 × BSF is 4.13
    assert (result.sources[0].name, result.status != "damage") == ("drive", True)


@pytest.mark.parametrize("times", [2, 3, 4])
def test_another_shafts_harmonic_is_no_bearing_fault(times):
    result = Rig().impacts(BEARING.bpfi / times, -4, slip=0).diagnose()
    assert (result.status, result.verdict) == ("watch", "cyclic")
    assert result.findings[0].order == pytest.approx(BEARING.bpfi / times, rel=0.003)


def test_a_codecs_frames_are_no_fault(tmp_path):
    rig = Rig(rate=44_100, seconds=4)
    with soundfile.SoundFile(tmp_path / "a.ogg", "w", rig.rate, 1, compression_level=1) as file:
        for block in np.array_split(0.1 * rig.x, 40):
            file.write(block)
    assert diagnose(vibgui.read(tmp_path / "a.ogg")).status == "clear"


@pytest.mark.parametrize("hz", [20, 30, 40, 50, 100])
def test_the_papers_signal_is_reported_at_its_own_rate_blind(hz):
    (finding,) = diagnose(simulate(Simulation(duration_s=5, fault_hz=hz))).findings
    assert finding.frequency_hz == pytest.approx(hz, rel=0.002)


def test_a_doubled_cage_order_is_said():
    result = Rig().fault("ball", -8).diagnose(bearing=replace(BEARING, ftf=2 * BEARING.ftf))
    assert result.verdict == "ball"
    assert "cage order (FTF 0.771) is doubled" in result.warnings[0]
    with pytest.raises(InputError, match="cage order doubled"):
        Bearing(11.0, 9.0, 4.0, 1.1)


def test_each_source_has_its_own_class_and_no_class_echoes_another():
    rig = Rig().fault("inner", 0).impacts(1, -6, share=0.4, slip=0)
    result = rig.analyze()
    titles = [class_summary(index, result) for index in range(len(result.classes))]
    assert titles[:2] == ["Inner race", "Shaft, 21.7 Hz"]
    at_fault = round(result.findings[0].frequency_hz / result.classes[0].spectrum.step_hz)
    heights = [entry.spectrum.amplitude[at_fault] / entry.spectrum.floor[at_fault] for entry in result.classes]
    assert heights[0] > 10 > 3.5 > max(heights[1:])


def test_json_has_the_status_and_every_sources_explanations():
    printed = json.loads(json.dumps(Rig().fault("outer", -6).analyze().to_dict(), allow_nan=False))
    assert (printed["status"], printed["findings"][0]["alternatives"]) == ("damage", [])
    best = printed["sources"][0]["explanations"][0]
    assert (best["name"], "from BPFO" in best["clues"][0]["text"], best["clues"][0]["factor"] > 10) == ("outer", 1, 1)


@pytest.mark.parametrize(
    ("name", "rate", "rpm", "orders", "status", "fault"),
    [
        ("mfpt_field/IntermediateSpeedBearing.mat", None, 379.73, (8.2, 10.72, 3.69, 0.436), "damage", "ball"),
        ("cwru_12k_de/105.mat", 12_000, 2000, (3.585, 5.415, 2.357, 0.398), "damage", "inner"),
        ("hit_mfs/IR2_1200.mat", 51_200, 1796, (3.585, 5.415, 2.357, 0.398), "watch", "cyclic"),
        ("uestc/N_800_1.mat", 20_000, 793.1, (3.083, 4.917, 2.067, 0.385), "watch", "cyclic"),
        ("train_axle/E.mat", 32_000, 600, (8.61, 11.39, 3.53, 0.43), "damage", "inner"),
    ],
)
def test_real_recordings_under_awkward_premises(recordings, name, rate, rpm, orders, status, fault):
    recording = vibgui.read(recordings / name, None, vibgui.ImportOptions(sample_rate_hz=rate))
    result = diagnose(recording, Parameters(shaft_rpm=rpm, bearing=Bearing(*orders)))
    assert (result.status, result.verdict) == (status, fault)


@pytest.mark.parametrize("seed", range(3))
def test_a_window_too_coarse_for_a_balls_impacts_does_not_call_their_swell_a_cage(seed):
    rig = Rig(seconds=12, shaft_hz=45, seed=seed)
    rig.impacts(rig.bearing.fault_orders["ball"], 0, modulation=lambda at: np.cos(np.pi * rig.bearing.ftf * at) ** 8)
    recording, machine = vibgui.Recording(rig.x, rig.rate), {"shaft_rpm": 2700, "bearing": rig.bearing}
    coarse = diagnose(recording, vibgui.Parameters(**machine, method="ntf", window=256, hop=64))
    assert coarse.verdict == "cyclic"
    assert "ball" in coarse.findings[0].alternatives
    fine = diagnose(
        vibgui.Recording(Rig(seed=seed, shaft_hz=45).fault("cage", -5).x, rig.rate), vibgui.Parameters(**machine)
    )
    assert fine.verdict == "cage"


def test_a_trace_in_the_band_of_heavy_damage_is_part_of_it():
    heavy, crumb = source(20 * BEARING.bpfo, share=0.4), source(20 * BEARING.bpfi, 20, share=0.02, strength=30)
    assert [each.fault for each in conclude([heavy, crumb], MACHINE, 1e4)[2]] == ["outer"]
    elsewhere = replace(crumb, band_hz=(5e3, 6e3))
    assert [each.fault for each in conclude([heavy, elsewhere], MACHINE, 1e4)[2]] == ["outer", "inner"]


@pytest.mark.parametrize(
    ("fault", "rail", "status"), [(None, 3.5, "clear"), (None, 1, "inconclusive"), ("outer", 1, "damage")]
)
def test_heavy_clipping_is_never_green_and_hides_no_fault_that_still_shows(tmp_path, fault, rail, status):
    rig = Rig(8000, 3).fault(fault, 0) if fault else Rig(8000, 3)
    path = Rig(8000, 3, seed=1).save(tmp_path / "two.wav", np.clip(rig.x, -rail, rail))
    result = vibgui.analyze(path, channel="all", shaft_rpm=1302, bearing=BEARING)
    assert (result.status, result.condition == "good") == (status, status == "clear")
