from dataclasses import replace

import numpy as np
import pytest

import vibgui
from tests.machines import Rig, diagnose
from vibgui import InputError, Parameters, Simulation, analyze, simulate

NTF = Parameters(method="ntf", folds=40)


def selected(result):
    return result.classes[result.selected_class]


@pytest.mark.parametrize(("sigma", "seed"), [(0.5, 101), (3, 102), (3, 103)])
@pytest.mark.parametrize("divergence", ["eu", "kl", "is"])
def test_ntf_finds_the_papers_fault_and_beats_nmf_in_noise(sigma, seed, divergence):
    recording = simulate(Simulation(noise_sigma=sigma, seed=seed))
    ntf = diagnose(recording, replace(NTF, divergence=divergence))
    assert selected(ntf).peak_hz == pytest.approx(2500, abs=60)
    assert selected(ntf).sbi >= 0.55
    assert ntf.fault_hz == pytest.approx(30, abs=0.05)
    assert ntf.fault_hz_estimated
    assert any("estimated" in note for note in ntf.notes)
    if sigma == 3:
        nmf = diagnose(recording, Parameters(method="nmf", divergence=divergence, fault_hz=30))
        assert selected(nmf).sbi < selected(ntf).sbi - 0.2


def test_the_papers_settings_are_the_defaults_and_each_can_change():
    recording = simulate(Simulation(duration_s=3.5))
    used = diagnose(recording, Parameters(method="ntf")).used
    assert (used.window, used.hop, used.dft, used.taper, used.fold_s, used.folds) == (128, 28, 512, "hamming", 1, 3)
    assert (used.rank, used.iterations, used.tolerance) == (2, 100, 1e-5)
    assert diagnose(recording, Parameters(method="nmf")).used.folds == 1
    changes = {"window": 64, "hop": 16, "dft": 128, "fold_s": 0.5, "folds": 5, "rank": 3, "iterations": 7}
    result = diagnose(recording, Parameters(method="ntf", tolerance=0, divergence=0.5, scale="magnitude", **changes))
    entry = result.classes[2]
    assert (entry.w.size, entry.h.size, entry.v.size, result.iterations) == (65, 778, 5, 7)


def test_folds_of_whole_periods_keep_an_odd_frequency_in_phase():
    recording = simulate(Simulation(duration_s=20, fault_hz=30.37, noise_sigma=2))
    plain = diagnose(recording, Parameters(method="ntf", fault_hz=30.37))
    for fault_hz in (30.37, None):
        whole = diagnose(recording, Parameters(method="ntf", fault_hz=fault_hz, fold_periods=30))
        assert whole.axes.fold_s == pytest.approx(30 / 30.37, rel=1e-3)
        assert selected(whole).sbi > 0.55 > selected(plain).sbi


def test_starts_are_repeatable_and_seeds_differ():
    recording = simulate(Simulation(duration_s=2))
    costs = [
        diagnose(recording, Parameters(method="ntf", seed=seed, iterations=3)).costs for seed in (None, None, 1, 1, 2)
    ]
    assert np.array_equal(costs[0], costs[1])
    assert np.array_equal(costs[2], costs[3])
    assert len({each[0] for each in costs}) == 3


def test_a_coarse_window_and_hop_are_warned_of():
    recording = Rig(rate=12_000, seconds=2).recording
    coarse = " ".join(diagnose(recording, Parameters(method="ntf", fault_hz=162)).warnings)
    assert "window is too long" in coarse
    assert "hop is too coarse" in coarse
    assert not diagnose(recording, Parameters(method="ntf", fault_hz=162, window=32)).warnings


def test_a_tensor_too_large_for_memory_is_refused_with_advice():
    with pytest.raises(InputError, match=r"GB of memory.*longer hop"):
        diagnose(simulate(), Parameters(method="ntf", hop=1, dft=131_072))


def test_the_classes_waveforms_add_up_to_the_signal():
    recording = simulate(Simulation(duration_s=3))
    result = analyze(recording, Parameters(method="ntf", start_s=0.5))
    total = sum(vibgui.class_waveform(recording, result, index).samples for index in range(2))
    segment = recording.samples[12_500:]
    np.testing.assert_allclose(total, segment - segment.mean(), atol=1e-4)


def test_ntf_shows_the_outer_race_of_a_real_bearing(recordings):
    result = analyze(vibgui.read(recordings / "mfpt/OuterRaceFault_vload_1.mat"), Parameters(method="ntf"))
    spectrum = selected(result).spectrum
    assert spectrum.frequency_hz[spectrum.amplitude.argmax()] == pytest.approx(80.1, abs=0.3)
    assert result.costs[-1] < result.costs[0]
