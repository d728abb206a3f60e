import json

import numpy as np
import pytest
from scipy import signal

import vibgui
from tests.machines import BEARING, Rig, diagnose
from vibgui import Bearing, InputError, Parameters, Recording, analyze
from vibgui.analysis.jobs.second_opinion import second_opinion

TROUBLES = ["knocks", "spikes", "gears", "resonance"]


@pytest.mark.parametrize("fault", ["outer", "inner", "ball", "cage"])
@pytest.mark.parametrize(("level_db", "slip"), [(-14, 0.01), (-12, 0), (15, 0)])
def test_each_fault_is_named_alone_with_its_evidence(fault, level_db, slip):
    rig = Rig(seconds=8).fault(fault, level_db, slip=slip)
    result = rig.analyze()
    (finding,) = result.findings
    assert result.verdict == finding.fault == fault
    assert finding.frequency_hz == pytest.approx(rig.hz(fault), rel=0.005)
    assert finding.order == pytest.approx(BEARING.fault_orders[fault], rel=0.005)
    assert abs(finding.deviation_percent) < 0.5
    assert finding.band_hz[0] < 3200 < finding.band_hz[1]
    assert len(finding.harmonics) >= 3
    assert bool(finding.sidebands) == (fault in ("inner", "ball"))
    assert finding.class_index == result.selected_class
    assert result.classes[finding.class_index].findings == (finding,)


@pytest.mark.parametrize("trouble", TROUBLES)
@pytest.mark.parametrize("fault", ["outer", "inner", "none"])
def test_trouble_neither_hides_a_fault_nor_makes_one(trouble, fault):
    rig = getattr(Rig(seconds=10, seed=TROUBLES.index(trouble) + 10), trouble)()
    if fault != "none":
        rig.fault(fault, -15)
    assert rig.diagnose(shaft_rpm=60 * rig.shaft_hz * 1.015).verdict == fault


@pytest.mark.parametrize("seed", range(24))
def test_healthy_noise_of_any_colour_gives_none(seed):
    rig = Rig(seconds=[1, 3][seed % 2], shaft_hz=8 + 2 * seed, seed=seed)
    rig.x = signal.lfilter([1], [1, [0, -0.95, 0.7][seed % 3]], rig.x)
    assert rig.diagnose(blind=seed % 4 == 0).verdict == "none"


@pytest.mark.parametrize(
    "options",
    [{"rate": 5000, "seconds": 1}, {"rate": 200_000, "seconds": 1}, {"shaft_hz": 2, "seconds": 40, "rate": 8000}],
)
def test_extremes_of_rate_length_and_speed(options):
    assert Rig(**options).fault("outer", -4).analyze().verdict == "outer"


@pytest.mark.parametrize("scale", [1e-25, 1e-12, 1e6, 1e25])
def test_scale_and_offset_change_nothing(scale):
    rig = Rig(seconds=3).fault("inner", -8)
    plain = rig.diagnose()
    rig.x = (rig.x + 500) * scale
    assert rig.analyze().findings[0].height_db == pytest.approx(plain.findings[0].height_db, abs=0.05)


def test_two_faults_come_out_as_two_classes():
    result = Rig(seconds=10).fault("outer", -14).fault("inner", -14, share=0.38).analyze()
    peaks = {finding.fault: result.classes[finding.class_index].peak_hz for finding in result.findings}
    assert peaks == {"outer": pytest.approx(3200, abs=300), "inner": pytest.approx(6080, abs=400)}


def test_wander_is_followed_from_the_signal():
    rig = Rig(seconds=14, wander=0.02).fault("inner", -18)
    result = rig.analyze()
    assert result.verdict == "inner"
    assert any("varied by ±2." in note or "varied by ±1.9" in note for note in result.notes)


def test_wander_is_followed_from_a_tachometer_channel(tmp_path):
    rig = Rig(seconds=14, wander=0.02, shaft_line=0).fault("inner", -18)
    recording = vibgui.read(rig.save(tmp_path / "run.wav", rig.turns * 2 % 1 < 0.3), 1)
    result = diagnose(recording, Parameters(bearing=BEARING, tacho_channel="2", tacho_pulses=2))
    assert result.verdict == "inner"
    assert result.shaft_hz == pytest.approx(rig.turns[-1] / 14, rel=1e-3)
    assert rig.diagnose().verdict == "none"
    with pytest.raises(InputError, match="another channel"):
        diagnose(recording, Parameters(tacho_channel="1"))


def test_a_run_up_is_followed_by_a_tachometer():
    rig = Rig(seconds=8, wander=0.3).fault("outer", -12)
    pulses = Recording(1.0 * (rig.turns % 1 < 0.1), rig.rate)
    assert diagnose(rig.recording, Parameters(bearing=BEARING), tachometer=pulses).verdict == "outer"


@pytest.mark.parametrize("fault", ["outer", "inner"])
@pytest.mark.parametrize("level_db", [-12, 10])
def test_blind_gives_the_fundamental(fault, level_db):
    rig = Rig().fault(fault, level_db)
    (finding,) = rig.diagnose(blind=True).findings
    assert (finding.fault, finding.order) == ("cyclic", None)
    assert finding.frequency_hz == pytest.approx(rig.hz(fault), rel=0.003)


@pytest.mark.parametrize(
    ("name", "rate", "hz"),
    [
        ("mfpt/OuterRaceFault_vload_1.mat", None, 80.1),
        ("cwru_12k_de/144.mat", 12_000, 107.8),
        ("cwru_12k_de/169.mat", 12_000, 162.0),
    ],
)
def test_blind_gives_the_fundamental_of_real_faults(recordings, name, rate, hz):
    result = diagnose(vibgui.read(recordings / name, 1, vibgui.ImportOptions(sample_rate_hz=rate)))
    assert result.findings[0].frequency_hz == pytest.approx(hz, abs=0.3)


def test_impacts_that_match_no_order_are_cyclic():
    result = Rig().impacts(2.41, -10).diagnose()
    assert result.verdict == "cyclic"
    assert result.findings[0].order == pytest.approx(2.41, abs=0.01)


def test_shaft_and_mains_are_named_and_are_no_fault():
    rig = Rig(shaft_hz=20.2).impacts(1, -9, slip=0).impacts(100 / 20.2, -9, share=0.36, slip=0)
    result = rig.analyze()  # the mains lies within 1 % of the inner race's frequency
    assert result.verdict == "none"
    assert {source.name for entry in result.classes for source in entry.sources} == {"shaft", "mains"}


def test_an_order_on_a_shaft_harmonic_is_not_named_and_says_why():
    result = Rig(bearing=Bearing(3.0, 5.0, 1.87, 0.375)).fault("outer", -5, slip=0).diagnose()
    assert result.verdict == "cyclic"
    assert "3× the shaft" in result.findings[0].cautions[0]
    assert any("cannot be told from the shaft harmonic" in warning for warning in result.warnings)


def test_a_smooth_swell_at_the_pass_frequency_is_no_fault():
    rig = Rig(seconds=10)
    rig.x *= 1 + 0.08 * np.cos(2 * np.pi * BEARING.bpfo * rig.turns)
    assert rig.diagnose().verdict == "none"


def test_weak_tones_that_beat_at_the_pass_frequency_are_no_fault():
    rig = Rig(seconds=10)
    for k in range(40, 52):
        rig.x += 0.085 * np.sin(2 * np.pi * (k * BEARING.bpfo * rig.turns + rig.rng.random()))
    result = rig.diagnose()
    assert result.verdict == "none"
    (swell,) = (source for source in result.sources if source.frequency_hz == pytest.approx(rig.hz("outer"), rel=0.01))
    assert not swell.is_impacts


def test_a_ball_that_strikes_in_bursts_is_found():
    rig = Rig(seconds=10, shaft_hz=28)
    period = rig.rate / rig.hz("ball")
    firsts = rig.rng.uniform(0, rig.x.size - 6 * period, 130)
    rig.x += rig.ringing((firsts[:, None] + period * np.arange(2)).astype(int).ravel(), 9, 0.25)
    (finding,) = rig.diagnose().findings
    assert finding.fault == "ball"
    assert "bursts" in finding.cautions[0]


def test_a_fault_in_half_the_record_is_present_in_those_folds():
    rig = Rig(seconds=12)
    rig.impacts(BEARING.bpfo, -10, modulation=lambda at: 1.0 * (at > at[-1] / 2))
    result = rig.analyze(folds=6)
    assert result.findings[0].folds_present == (3, 4, 5)
    v = result.classes[result.selected_class].v
    assert v[3:].min() > 10 * v[:3].max()
    assert rig.analyze(stop_s=5.5).verdict == "none"


def test_a_short_record_says_so():
    assert any("too short" in warning for warning in Rig(seconds=1, shaft_hz=2).diagnose().warnings)


def test_choices_are_shown_and_can_be_overridden():
    rig = Rig().fault("outer", -8)
    changes = {"window": 48, "hop": 10, "folds": 3, "rank": 4, "divergence": "kl"}
    chosen = rig.analyze().used
    assert all(getattr(chosen, name) is not None for name in changes)
    result = rig.analyze(**changes)
    assert {name: getattr(result.used, name) for name in changes} == changes
    assert (len(result.classes), result.classes[0].v.size, result.verdict) == (4, 3, "outer")


def test_the_classs_waveform_is_nearer_the_fault_and_not_delayed():
    rig = Rig().fault("outer", -10)
    waveform = vibgui.class_waveform(rig.recording, rig.analyze()).samples
    assert np.corrcoef(waveform, rig.last)[0, 1] > 2 * np.corrcoef(rig.x, rig.last)[0, 1]
    assert signal.correlate(waveform, rig.last).argmax() == rig.x.size - 1


@pytest.mark.parametrize("method", ["envelope", "cepstrum", "kurtogram"])
def test_classic_methods_name_a_plain_fault_and_pass_a_healthy_machine(method):
    parameters = Parameters(shaft_rpm=60 * Rig().shaft_hz, bearing=BEARING)
    assert second_opinion(Rig().fault("inner", -3).recording, parameters, method).verdict == "inner"
    assert second_opinion(Rig().recording, parameters, method).verdict == "none"


@pytest.mark.parametrize(
    ("samples", "rate", "message"),
    [
        (np.zeros(5000), 1000, "silent"),
        (np.arange(50), 1000, "too short"),
        (np.r_[np.nan, np.arange(5000)], 1000, "not numbers"),
        (np.arange(5000), None, "sample rate"),
    ],
)
def test_unusable_recordings_are_refused_by_cause(samples, rate, message):
    with pytest.raises(InputError, match=message):
        analyze(Recording(samples, rate))


@pytest.mark.parametrize("seed", range(120))
def test_any_settings_on_any_signal_give_a_result_or_our_error(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.choice([1024, 1500, 4000, 20_000]))
    steps, noise = np.arange(size), rng.standard_normal(size)
    signals = [
        noise,
        np.sin(steps * 0.3),
        1.0 * (steps == 700),
        1.0 * steps,
        1.0 * (steps % 97 == 0),
        noise * (steps > 900),
    ]
    offers = {
        "method": ["auto", "ntf", "nmf"],
        "shaft_rpm": [1, 50, 1800, 200_000],
        "bearing": [BEARING, Bearing(900, 1000, 0.01, 0.01)],
        "fault_hz": [0.1, 40, 20_000],
        "rank": [1, 9],
        "divergence": ["eu", "kl", -1, 3],
        "window": [4, 5, 100, 1000],
        "hop": [1, 3, 200],
        "dft": [4, 256, 1001],
        "fold_s": [0.001, 0.1, 50],
        "fold_periods": [1, 20],
        "folds": [1, 7, 1000],
        "seed": [3],
        "start_s": [0.01],
    }
    chosen = {name: values[rng.integers(len(values))] for name, values in offers.items() if rng.random() < 0.3}
    recording = Recording(signals[seed % 6], float(rng.choice([1, 500, 12_000, 1e6])))
    try:
        result = analyze(recording, Parameters(iterations=8, **chosen))
    except InputError as error:
        assert len(str(error)) > 30
    else:
        assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["classes"]
        assert np.isfinite(vibgui.class_waveform(recording, result).samples).all()


@pytest.mark.parametrize(
    ("name", "channel", "rate", "rpm", "bearing", "verdict"),
    [
        ("cwru_12k_de/169.mat", 1, 12_000, None, "SKF 6205", "inner"),
        ("cwru_12k_de/246.mat", 1, 12_000, None, "SKF 6205", "outer"),
        ("cwru_12k_de/185.mat", 1, 12_000, None, "SKF 6205", "ball"),
        ("cwru_12k_de/222.mat", 1, 12_000, None, "SKF 6205", "ball"),
        ("cwru_normal/97.mat", 2, 48_000, None, "SKF 6203", "none"),
        ("hit_mfs/Normal_1200.mat", "VarName5", 51_200, 1200, "SKF 6205", "none"),
        ("ims_test2/2004.02.14.04.12.39", 1, 20_480, 2000, "ZA-2115", "none"),
        ("ims_test2/2004.02.16.07.52.39", 1, 20_480, 2000, "ZA-2115", "outer"),
    ],
)
def test_real_recordings(recordings, name, channel, rate, rpm, bearing, verdict):
    recording = vibgui.read(recordings / name, channel, vibgui.ImportOptions(sample_rate_hz=rate))
    assert analyze(recording, Parameters(shaft_rpm=rpm, bearing=vibgui.find_bearing(bearing))).verdict == verdict


@pytest.mark.parametrize("times", [2, 3])
def test_impacts_at_a_multiple_of_a_fault_frequency_are_not_that_fault(times):
    # A faint train at the fault's own rate supplies the lines in between, as sidebands do on a real machine.
    rig = Rig(shaft_hz=12).impacts(times * BEARING.bpfo, 0, slip=0.002).impacts(BEARING.bpfo, -10, slip=0.002)
    assert rig.diagnose().findings[0].frequency_hz == pytest.approx(times * rig.hz("outer"), rel=0.005)


def test_half_the_true_speed_names_no_fault_and_is_warned_of(recordings):
    recording = vibgui.read(recordings / "cwru_12k_de/130.mat", 1, vibgui.ImportOptions(sample_rate_hz=12_000))
    result = diagnose(recording, Parameters(shaft_rpm=880, bearing=vibgui.find_bearing("SKF 6205-2RS")))
    assert (result.verdict, round(result.findings[0].frequency_hz)) == ("cyclic", 108)
    assert "the file states 1796 rpm" in result.warnings[0]
