"""Of several sensors, every plot says which it shows, and opens on the one that the card names."""

import re

import numpy as np
from scipy.io import savemat

from tests.machines import Rig
from vibgui.inputs.recording import ALL


def test_signal_and_spectrum_show_the_sensor_that_decided(user, tmp_path):
    sound, faulty = Rig(8000, 2, seed=1).x, 3 * Rig(8000, 2).fault("outer", 3).x
    user.menu("open", Rig(8000, 2, seed=1).save(tmp_path / "two.wav", faulty))
    user.window.session.opener.select(user.document.entry, ALL)
    user.settle()
    assert user.analyse(shaft_rpm="1302", bearing="LDK").findings[0].channel == "ch2"
    for name, samples in (("ch2", faulty), ("ch1", sound)):
        signal = user.show("Signal")
        if name == "ch1":
            user.pick(signal.sensor, name)
            user.settle()
        np.testing.assert_allclose(signal.plot.trace.outline.values, samples, atol=1e-5)
        assert name == "ch2" or not signal.show_impacts.isChecked()
        spectrum = user.show("Spectrum")
        assert signal.sensor.currentText() == spectrum.sensor.currentText() == name
        assert 0.7 < np.linalg.norm(spectrum.shown[0].rms) / samples.std() < 1.4
        assert f"At {name}:" in user.window.recordings.details.figures.text()

    user.click(user.show("Signal").show_impacts)
    user.settle()
    assert (signal.sensor.currentText(), signal.show_impacts.isChecked()) == ("ch2", True)
    assert signal.spectrogram.band.getRegion() == user.document.shown_class.measured.band_hz


def test_sensors_are_told_apart_in_their_box_however_narrow(user, tmp_path):
    rig = Rig(8000, 2)
    savemat(tmp_path / "two.mat", {"Gearbox_output_X": rig.x, "Gearbox_output_Y": rig.x[::-1], "fs": 8000})
    user.menu("open", tmp_path / "two.mat")
    box = user.show("Spectrum").sensor
    assert box.drawn_text == "Gearbox_output_X"
    box.setFixedWidth(box.minimumSizeHint().width())
    assert re.fullmatch("G.*….*X", box.drawn_text)
