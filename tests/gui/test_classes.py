"""The Classes tab: lanes, the chosen class, and what is done with the ticked ones."""

from dataclasses import replace

import numpy as np
import pytest
import soundfile

from tests.machines import BEARING, Rig
from vibgui.dsp.simulation import Simulation
from vibgui.gui.model import demo
from vibgui.gui.plots import pictures
from vibgui.support.files import user_folder


def index_of(result, kind):
    return [each.kind for each in result.classes].index(kind)


def test_the_demos_lanes_add_up_and_stand_beside_their_headers(user):
    user.menu("demo")
    view, result = user.show("Classes"), user.document.result
    plot = view.lanes.plot
    assert (result.verdict, result.unit) == ("outer", "g")
    assert {each.kind for each in result.classes} == {"outer", "knocks", "tones", "noise"}
    assert view.mixer.ticked == (index_of(result, "outer"),)
    assert not view.notice.isVisible()
    whole, *classes = plot.lanes
    total = sum(lane.outline.values for lane in classes)
    np.testing.assert_allclose(total, whole.outline.values - whole.mean, atol=1e-4)
    assert sum(float(each.share.text().split()[-2]) for each in view.lanes.headers) == pytest.approx(100, abs=2)
    for number, header in enumerate([view.lanes.recording, *view.lanes.headers]):
        middle = plot.mapToGlobal(user.point(plot, 0, number + 0.5))
        assert header.mapToGlobal(header.rect().center()).y() == pytest.approx(middle.y(), abs=4)
    assert not view.lanes.verticalScrollBar().isVisible()

    assert len(set(plot.reaches)) == 1
    user.click(view.lanes.own_scales)
    assert len(set(plot.reaches)) > 1
    for number, trace in enumerate(plot.traces):
        drawn = trace.item.transform().map(0.0, 0.1 + plot.lanes[number].mean)[1]
        assert not number < drawn < number + 1 or plot.value_at(drawn) == pytest.approx(0.1)

    user.click(view.but_knocks)
    user.settle()
    knocks = classes[index_of(result, "knocks")].outline.values
    np.testing.assert_allclose(plot.overlay.outline.values, total - knocks, atol=1e-4)
    assert [each.tick.isChecked() for each in view.lanes.headers] == [each.kind != "knocks" for each in result.classes]

    on_bearings = user.window.banner.answers.detail.text()
    user.document.pick_class(index_of(result, "knocks"))
    user.settle()
    assert user.window.banner.answers.detail.text().startswith(on_bearings)


def test_the_chosen_class_shows_its_impacts_and_a_click_goes_there(user, faulty):
    result = user.analyse(faulty, start_s="0.5")
    view, train = user.show("Classes"), result.classes[result.selected_class].impacts
    details, picture = view.details, view.details.periods.picture
    assert picture.peaks.shape[1] == train.times_s.size > details.periods.view_box.height()
    drawn = details.periods.map.image.image
    assert details.periods.heading.startswith("A row: the highest of")
    assert (drawn.shape[1] <= details.periods.view_box.height(), drawn.max()) == (True, picture.peaks.max())
    details.periods.view_box.setYRange(0, 50, padding=0)
    assert details.periods.heading == "Every period as a row"
    np.testing.assert_array_equal(details.periods.map.image.image, picture.peaks)
    lags_s = np.linspace(*picture.lags_s, len(picture.peaks))
    assert lags_s[picture.peaks.mean(axis=1).argmax()] == pytest.approx(0, abs=1e-3)
    assert details.factors.sizes.outline.extent[1] == pytest.approx(train.sizes.max())
    user.click_at(details.factors.v, 2.5, train.sizes.max() / 2)
    assert np.mean(view.lanes.plot.view_box.viewRange()[0]) == pytest.approx(2.5, abs=0.05)

    user.pick(details.units, "Spectrum as stored")
    spectrum = details.spectrum.spectrum
    assert details.spectrum.getAxis("left").labelText.startswith("Peak")
    assert spectrum.frequency_hz[spectrum.amplitude.argmax()] == pytest.approx(Rig().hz("inner"), rel=0.01)

    noise = index_of(result, "noise")
    user.click_at(view.lanes.plot, 2.5, noise + 1.5)
    assert (user.document.class_index, details.periods.heading) == (noise, "Rows of one mean shaft turn")


def test_the_ticked_classes_are_exported_at_the_chosen_sensor(user, faulty, tmp_path):
    user.menu("open", faulty)
    user.window.session.opener.select(user.document.entry, "all")
    user.settle()
    result, view = user.analyse(shaft_rpm="1302", bearing="LDK"), user.show("Classes")
    user.pick(view.sensor, "ch2")
    user.settle()
    assert "at ch1" in view.details.caption.text()
    for header in view.lanes.headers[: len(result.classes)]:
        if not header.tick.isChecked():
            user.click(header.tick)
    user.menu(None, tmp_path / "sum.wav")
    user.click(view.export)
    user.settle()
    second = soundfile.read(faulty)[0][:, 1]
    np.testing.assert_allclose(
        soundfile.read(tmp_path / "sum.wav")[0], second - second.mean(), atol=1e-4 * second.std()
    )


def test_the_ticked_classes_become_a_recording_that_a_project_keeps(user, faulty, tmp_path):
    user.menu("open", faulty)
    user.window.session.opener.calibrate(unit="g")
    user.settle()
    user.analyse(shaft_rpm="1302", bearing="LDK")
    view, original = user.show("Classes"), user.document.entry
    user.qtbot.keyClicks(view.lanes.headers[0].name, "../race?")
    for _ in range(2):
        user.window.session.opener.select(original)
        user.settle()
        samples = user.show("Classes").mixer.parts.classes[0].values
        user.click(view.analyse)
        user.until(lambda: user.document.entry is not original and user.document.result)
        user.settle()
    names = ["pump, ch1, .._race_ (2).wav", "pump, ch1, .._race_.wav"]
    assert sorted(path.name for path in (user_folder() / "Classes").iterdir()) == names

    user.menu("save", tmp_path / "a.vibgui")
    user.start()
    user.menu("open", tmp_path / "a.vibgui")
    document = user.document
    np.testing.assert_allclose(document.loaded.recording.samples, samples, rtol=1e-6)
    assert (document.result.verdict, document.result.unit, document.outdated) == ("inner", "g", False)
    assert (document.parameters.shaft_rpm, document.parameters.bearing, document.work.carried) == (1302, BEARING, ())


def test_classes_that_were_not_separated_keep_their_names_and_say_so(user, faulty):
    user.menu("open", faulty)
    user.document.result_changed.connect(lambda: user.document.separating and user.window.stop())
    result, view = user.analyse(shaft_rpm="1302", bearing="LDK"), user.show("Classes")
    user.document.name_class(0, "race")
    user.document.restored.emit()
    user.settle()
    assert not result.separated
    assert view.notice.text().startswith("Not separated")
    assert (view.lanes.headers[0].name.currentText(), view.lanes.headers[0].share.text()) == ("race", "")
    assert all(lane.outline is not None for lane in view.lanes.plot.lanes)


def test_waveforms_that_were_stopped_or_no_longer_fit_say_why(user, faulty):
    user.menu("open", faulty)
    user.window.session.opener.select(user.document.entry, "all")
    user.analyse(shaft_rpm="1302", bearing="LDK")
    view = user.show("Classes")
    user.pick(view.sensor, "ch2")
    view.catch_up()
    user.window.stop()
    user.settle()
    assert ("stopped" in view.notice.text(), view.export.isEnabled()) == (True, False)
    user.click(view.retry)
    user.settle()
    assert view.export.isEnabled()
    assert not pictures.image_of(view.lanes.plot).isNull()

    user.window.session.opener.set_rate(8000)
    user.settle()
    assert ("Press Analyse" in view.notice.text(), view.play.isEnabled()) == (True, False)


def test_the_demo_of_earlier_releases_keeps_its_names():
    today = Simulation(
        duration_s=20,
        fault_hz=demo.simulation().fault_hz,
        slip_percent=1,
        noise_sigma=0.7,
        fault_amplitude=5.5,
        knock_amplitude=14,
    )
    new = replace(today, duration_s=10, fault_amplitude=0, knocks=15, seed=1)
    assert [demo.name_of(each) for each in (today, new, Simulation())] == [
        "Demo, today",
        "Demo, when new",
        "Simulation",
    ]


def test_the_smallest_share_leaves_room_for_the_name_and_the_colour(user):
    user.menu("demo")
    lanes, result = user.show("Classes").lanes, user.document.result
    tiny = replace(result, classes=tuple(replace(each, share=1e-5) for each in result.classes))
    user.monkeypatch.setattr(type(user.document), "result", tiny)
    lanes.draw_headers(0)
    header = lanes.headers[0]
    header.layout().activate()
    assert header.name.geometry().right() < header.swatch.x() < header.swatch.geometry().right() < header.share.x()
    assert header.share.width() >= header.share.sizeHint().width()
