import numpy as np
import pytest
import soundfile

from vibgui.gui.widgets import theme


def test_the_spectrum_shows_unbalance_in_velocity_under_another_channel(user, tmp_path):
    turning = np.sin(2 * np.pi * 21.7 * np.arange(48_000) / 8000) * 2**0.5 * 2 * np.pi * 21.7 / 9806.65
    noise = np.random.default_rng(0).normal(0, 0.01, (48_000, 2))
    soundfile.write(path := tmp_path / "fan.wav", np.outer(turning, [22, 3]) + noise, 8000, "FLOAT")
    user.analyse(path)
    view = user.show("Spectrum")
    user.pick(view.quantity, "Velocity")
    user.settle()
    assert (user.window.banner.colour, view.remark.text()[:17]) == (theme.SOUND, "Shown as recorded")

    user.type(user.window.recordings.details.form.editors["unit"], "g")
    user.settle()
    user.analyse()
    assert (user.headline, user.window.banner.colour) == (
        "High vibration, 22 mm/s; no bearing fault found",
        theme.FAULT,
    )
    user.pick(view.quantity, "Velocity")
    user.pick(view.scaling, "Peak")
    user.settle()
    user.click_at(view.plot, 23, 10)
    assert view.reading.text().startswith("31.1 mm/s · Cursor 21.7")

    user.pick(view.other, "1. fan.wav")
    user.settle()
    assert "its unit is not known" in view.remark.text()
    entry = user.document.entry
    user.window.session.select(entry, entry.channels[1], calibration={"unit": "g"})
    user.settle()
    user.pick(view.other, "1. fan.wav")
    user.settle()
    assert [each.within(20, 24) for each in view.shown] == pytest.approx([3, 22], rel=0.01)


@pytest.mark.parametrize("what", ["listen", "listen to class"])
def test_listening_hands_the_player_a_sound_at_its_true_pitch(user, faulty, monkeypatch, what):
    played = []
    monkeypatch.setattr("PySide6.QtGui.QDesktopServices.openUrl", lambda url: played.append(url.toLocalFile()))
    user.analyse(faulty)
    user.menu(what)
    sound, rate_hz = soundfile.read(played[0])
    assert (sound.size / rate_hz, np.abs(sound).max()) == pytest.approx((4, 0.5), rel=0.01)
    assert "no player" in user.message


def test_the_envelope_is_in_the_recordings_unit_and_the_waterfall_follows_a_run_up(user, tmp_path):
    time_s = np.arange(80_000) / 8000
    carrier = (2 + np.cos(2 * np.pi * 50 * time_s)) * np.sin(2 * np.pi * 2400 * time_s)
    soundfile.write(path := tmp_path / "a.wav", carrier + np.sin(2 * np.pi * (20 + 2 * time_s) * time_s), 8000, "FLOAT")
    user.menu("open", path)
    view = user.show("Spectrum")
    user.click(view.through_time)
    user.settle()
    image = view.waterfall.heatmap.image
    peaks_hz = image.image.argmax(axis=0) * image.transform().m11()
    assert peaks_hz[[0, -1]] == pytest.approx([20, 60], abs=3)
    user.click(view.through_time)
    user.pick(view.quantity, "Envelope")
    user.settle()
    assert view.shown[0].within(45, 55) == pytest.approx(0.5**0.5, rel=0.01)


def test_an_overlay_that_fails_or_is_closed_leaves_the_own_spectrum(user, faulty, tmp_path):
    np.save(tmp_path / "rateless.npy", np.random.default_rng(0).standard_normal(5000))
    user.menu("open", [tmp_path / "rateless.npy", faulty])
    view = user.show("Spectrum")
    user.pick(view.other, "1. rateless")
    user.settle()
    assert (len(view.shown), view.remark.text()[:25]) == (1, "rateless.npy is not drawn")
    user.window.session.remove(user.document.entries[0])
    user.settle()
    assert (len(view.shown), view.remark.text()) == (1, "")
