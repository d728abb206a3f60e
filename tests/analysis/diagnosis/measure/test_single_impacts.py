"""Impacts that do not repeat evenly, and what green may promise."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import signal, stats

import vibgui
from tests.machines import BEARING, Rig, diagnose, write_table
from vibgui import Bearing, Parameters, Recording, history
from vibgui.analysis.diagnosis.grade.merging import merge_side_effects
from vibgui.analysis.diagnosis.measure import Gaps
from vibgui.analysis.inspection.gaps import gap_counts
from vibgui.cli import main
from vibgui.dsp.impacts import find_impacts, impact_power
from vibgui.wording.findings import first_finding_text
from vibgui.wording.recording import meaning

MACHINE = Parameters(shaft_rpm=1302, bearing=BEARING)
# Its outer race lies near 3 × and its inner race near 5 × the shaft speed.
NEARLY_WHOLE = Bearing(3.048, 4.952, 1.992, 0.381)


def impacts_of(x, rate):
    x = x.astype(np.float32)
    return find_impacts(*impact_power(x, rate, 0.3), x, x, rate, 0.002)


@pytest.mark.parametrize("seed", range(3))
def test_each_impact_is_found_at_its_place_and_in_its_band(seed):
    rig = Rig(seed=seed, shaft_line=0)
    places = 500 * rig.rng.choice(190, 60, replace=False) + 300
    found = impacts_of(rig.x + rig.ringing(places, 12, 0.2), rig.rate)
    assert np.abs(found.places[:, None] - places).min(axis=0).max() <= 10
    assert found.places.size <= 63
    assert found.band_hz[0] < 3200 < found.band_hz[1] < found.band_hz[0] + 2500


def test_prominence_is_the_plain_formula():
    x = Rig(shaft_line=0).fault("outer", -3).x
    power = np.convolve(x**2, np.ones(8), "same")
    power /= np.median(power)
    assert impacts_of(x, 16_000).prominence == pytest.approx(np.maximum(power - 4, 0).sum() / power.sum(), rel=0.1)


def test_the_odds_of_gaps_bound_the_binomial_tail_and_random_times_keep_no_period():
    times_s = np.cumsum(np.random.default_rng(0).choice([1, 2, 2.37], 60)) / 100
    gaps = np.array([b - a for a in times_s for b in times_s if 0.5 < 100 * (b - a) < 4.5]) * 100
    exact = -stats.binom.logsf(np.sum(np.abs(gaps - np.rint(gaps)) < 0.04) - 1, gaps.size, 0.08) / np.log(10)
    assert exact - 2 < Gaps.between(times_s).best(100, 100.01)[1] <= exact
    for seed in range(100):
        assert Gaps.between(np.sort(np.random.default_rng(seed).uniform(0, 10, 300))).best(20, 300)[1] < 7


@pytest.mark.parametrize("blind", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_many_strong_impacts_without_a_rhythm_are_watch(seed, blind):
    rig = Rig(seed=seed)
    result = rig.at_turns(rig.rng.uniform(0, 130, 180), -1, heights=rig.rng.uniform(0.7, 1.4, 180)).analyze(blind)
    (finding,) = result.findings
    assert (result.status, result.verdict, finding.pattern) == ("watch", "cyclic", "irregular")
    assert finding.frequency_hz == pytest.approx(30, rel=0.15)
    assert finding.amplitude == pytest.approx(rig.last.std(), rel=0.2)
    assert finding.band_hz[0] < 3200 < finding.band_hz[1]
    assert first_finding_text(result.findings).startswith("Irregular impacts")
    assert "usual causes" in meaning(result)
    assert len(json.loads(json.dumps(result.to_dict(), allow_nan=False))["impact_times_s"]) == finding.singles.count


@pytest.mark.parametrize(("fault", "seed"), [("inner", 10), ("inner", 12), ("ball", 10), ("ball", 13)])
def test_stray_knocks_lend_a_fault_neither_their_band_nor_their_size(fault, seed):
    rig = Rig(seed=seed).fault(fault, -3).knocks()
    finding = diagnose(Recording(rig.x, rig.rate), MACHINE).findings[0]
    assert finding.fault == fault
    assert finding.band_hz[0] < 3200 < finding.band_hz[1] < 4500
    assert 0.5 < finding.amplitude / rig.last.std() < 1.3


def test_stray_knocks_spikes_and_a_louder_spell_are_no_finding():
    assert Rig(seconds=10).knocks().analyze().status == "clear"
    spiky = Rig().spikes().analyze()
    assert spiky.status == "clear"
    assert any("jump without ringing" in note for note in spiky.notes)
    rig = Rig()
    rig.x[30_000:60_000] *= 3
    assert rig.analyze().findings == ()


@pytest.mark.parametrize("seed", range(3))
def test_a_ball_that_strikes_in_short_runs_is_named_by_its_gaps(seed):
    rig, period = Rig(seed=seed), 1 / BEARING.fault_orders["ball"]
    starts = rig.rng.uniform(0, 130, 22)
    result = rig.at_turns(
        (starts[:, None] + period * rig.rng.normal(np.arange(5), 0.015, (22, 5))).ravel(), -2
    ).diagnose()
    assert (result.status, result.verdict) == ("damage", "ball")
    edges_s, counts = gap_counts(result)
    assert edges_s[counts.argmax()] == pytest.approx(1 / rig.hz("ball"), rel=0.05)


@pytest.mark.parametrize("times", [1, 2])
def test_a_ball_is_named_by_bursts_that_keep_step_with_the_cage(times):
    rig = Rig(seed=times)
    bursts = np.arange(1, 100) / (times * BEARING.ftf)
    result = rig.at_turns((bursts[:, None] + rig.rng.normal(0, 0.15, (99, 4))).ravel(), 0).diagnose()
    assert result.status == "damage"
    assert "ball" in (result.verdict, *result.findings[0].alternatives * (times == 1))


@pytest.mark.parametrize("through_a_ball", [False, True])
def test_heavy_knocks_once_a_turn_are_watch_and_blame_no_race(through_a_ball):
    rig, turns = Rig(bearing=NEARLY_WHOLE), np.arange(1.0, 130)
    turns = np.rint(turns * 3.048) / 3.048 if through_a_ball else turns + rig.rng.normal(0, 0.004, turns.size)
    result = rig.at_turns(turns, 2).diagnose()
    assert (result.status, result.verdict, result.findings[0].pattern) == ("watch", "cyclic", "knocks")
    assert "looseness or rubbing" in meaning(result)


@pytest.mark.parametrize("fault", ["outer", "inner"])
def test_a_race_at_a_nearly_whole_order_is_still_named(fault):
    result = Rig(bearing=NEARLY_WHOLE).fault(fault, 2).diagnose()
    assert [(each.fault, each.trace) for each in result.findings] == [(fault, False)]


@pytest.mark.parametrize("knocks_db", [-3, 3])
@pytest.mark.parametrize("seed", range(2))
def test_knocks_in_another_band_do_not_explain_a_race_away(seed, knocks_db):
    result = Rig(seconds=3, seed=seed).fault("inner", -3).impacts(1, knocks_db, 0.4, slip=0).diagnose()
    assert (result.status, result.verdict) == ("damage", "inner")


def test_a_window_too_coarse_for_the_lines_names_no_fault_by_gaps_alone(recordings):
    recording = vibgui.read(
        recordings / "cwru_12k_de/105.mat", "X105_DE_time", vibgui.ImportOptions(sample_rate_hz=12_000)
    )
    parameters = vibgui.Parameters(shaft_rpm=1797, bearing=vibgui.find_bearing("SKF 6205-2RS"), method="nmf")
    assert diagnose(recording, parameters).verdict == "cyclic"


def test_what_could_hide_a_developed_fault_is_not_clear():
    rig = Rig()
    rig.x *= 1 + 0.5 * np.sin(2 * np.pi * 37 * rig.time)
    result = rig.diagnose()
    assert (result.status, result.sensitivity.share > 1 / 3) == ("watch", True)
    narrow = Rig(seconds=0.6)
    narrow.x = signal.lfilter(*signal.iirpeak(0.4, 20), narrow.x)
    result = narrow.diagnose()
    assert result.status == "inconclusive"
    assert "could be lost in this record's noise" in meaning(result)
    assert Rig().impacts(7, 0).diagnose().status == "watch"
    assert [each.kind for each in Rig().impacts(7, 0, slip=0).diagnose().observations] == ["gear"]


@pytest.mark.parametrize("fault", ["outer", "inner", "ball"])
@pytest.mark.parametrize("seed", range(2))
def test_a_voice_is_no_damage(fault, seed):
    rig = Rig(seconds=8, shaft_hz=30, seed=seed)
    result = rig.voice(rig.hz(fault)).diagnose()
    assert result.status in ("watch", "inconclusive")
    assert "voice" in [source.name for source in result.sources]


@pytest.mark.parametrize(("scale", "unit"), [(300, "g"), (80, "deg/s")])
def test_each_sensor_is_judged_on_its_own_scale(tmp_path, scale, unit):
    loud = Recording(scale * Rig(seed=1).x, 16_000, "loud", unit)
    motor = Recording(Rig().fault("outer", -4).x, 16_000, "motor", "g")
    (finding,) = diagnose(replace(loud, companions=(motor,)), MACHINE).findings
    assert (finding.fault, finding.trace, finding.channel) == ("outer", False, "motor")
    assert finding.amplitude == pytest.approx(10 ** (-4 / 20), rel=0.25)
    for day in range(16):
        near = Rig(8000, 1, seed=day)
        columns = [scale * Rig(8000, 1, seed=99 + day).x, (near.fault("outer", -2) if day > 8 else near).x]
        write_table(tmp_path / f"{day}.csv", f"Sample rate: 8000 Hz\nloud ({unit}),motor (g)", columns, "%.3f")
    run = history(tmp_path, MACHINE)
    assert (run.status, run.sources[0].channel, run.sources[0].sensors) == ("damage", "motor", (0, 1))


def test_all_sensors_together_do_no_worse_than_the_best_alone(recordings):
    path, options = recordings / "cwru_12k_de/222.mat", vibgui.ImportOptions(sample_rate_hz=12_000)
    result = diagnose(
        vibgui.read(path, "all", options), Parameters(shaft_rpm=1796, bearing=vibgui.find_bearing("6205-2RS"))
    )
    assert (result.status, result.verdict, len(result.sources[0].amplitudes)) == ("damage", "ball", 3)


@pytest.mark.parametrize(
    ("alternatives", "size", "told"),
    [((), 0.7, ["ball"]), (("outer",), 1.5, ["ball"]), (("outer",), 0.7, ["cage", "ball"])],
)
def test_a_cage_is_told_with_a_ball_unless_it_is_both_larger_and_surer(alternatives, size, told):
    result = Rig().fault("cage", -3, slip=0.003).diagnose()
    source, cage = result.sources[0], result.findings[0]
    harmonic = replace(source, frequency_hz=11 * source.frequency_hz, share=size * source.share)
    ball = replace(cage, fault="ball", frequency_hz=harmonic.frequency_hz, alternatives=alternatives)
    assert [each.fault for each in merge_side_effects([source, harmonic], [cage, ball], 21.7)[1]] == told


def test_a_load_zone_is_told_with_its_fault(tmp_path):
    def narrow_zone(rig):
        return rig.impacts(BEARING.bpfi, 3, modulation=lambda at: np.cos(np.pi * at) ** 4)

    (source,) = narrow_zone(Rig()).diagnose().sources
    assert source.name == "inner"
    assert any(hz == pytest.approx(21.7, rel=0.01) for hz in source.side_effects_hz)
    for day in range(20):
        rig = Rig(8000, 1, seed=day)
        (narrow_zone(rig) if day > 10 else rig).save(tmp_path / f"{day}.wav")
    assert [trend.fault for trend in history(tmp_path, MACHINE).sources] == ["inner"]


def test_where_the_outer_ring_turns_the_cage_is_faster_and_the_outer_race_has_the_sidebands(tmp_path, capsys):
    wheel = Bearing.from_geometry(8, 10, 31, turning="outer")
    assert (wheel.ftf, wheel.turning, wheel.has_doubled_cage) == (pytest.approx((1 + 10 / 31) / 2), "outer", False)
    assert wheel.with_turning("inner").ftf == pytest.approx(Bearing.from_geometry(8, 10, 31).ftf)
    path = Rig(bearing=wheel).fault("cage", -5).save(tmp_path / "a.wav")
    assert main(["analyze", str(path), "--json", "--rpm", "1302", "--geometry", "8,10,31", "--turning", "outer"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["verdict"], printed["warnings"]) == ("cage", [])
    rig = Rig(bearing=wheel).impacts(wheel.bpfo, -5, modulation=lambda at: 1 + 0.7 * np.cos(2 * np.pi * at))
    clues = rig.diagnose().sources[0].explanations[0].clues
    standing = rig.diagnose(bearing=wheel.with_turning("inner")).sources[0].explanations[0].clues
    assert [each.factor for each in clues if "sidebands" in each.text] > [
        3 * each.factor for each in standing if "sidebands" in each.text
    ]


@pytest.mark.parametrize(
    ("name", "rpm", "fault"), [("284", 1755, "ball"), ("291", 1775, "ball"), ("298", 1797, "outer")]
)
def test_real_faults_that_come_and_go(recordings, name, rpm, fault):
    path, options = recordings / f"cwru_12k_fe/{name}.mat", vibgui.ImportOptions(sample_rate_hz=12_000)
    parameters = Parameters(shaft_rpm=rpm, bearing=vibgui.find_bearing("6203-2RS"))
    assert diagnose(vibgui.read(path, f"X{name}_FE_time", options), parameters).verdict == fault
