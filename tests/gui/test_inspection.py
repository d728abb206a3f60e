from datetime import datetime
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import Qt

from tests.machines import BEARING, Rig
from vibgui.export.library import load_library
from vibgui.gui.plots import ticks
from vibgui.gui.views.study import SbiFigure
from vibgui.gui.widgets import theme

BPFI_HZ = Rig().hz("inner")


def header(user, index):
    """That of a class's lane, clicked."""
    found = user.show("Classes").lanes.headers[index]
    user.qtbot.mouseClick(found.title, Qt.MouseButton.LeftButton)
    return found


def test_picking_and_naming_a_class_reaches_every_view(user, faulty):
    result = user.analyse(faulty)
    user.qtbot.keyClicks(header(user, 1).name, "<i>pump</i>")
    assert user.show("Envelope").plot.spectrum is result.classes[1].spectrum
    assert "<i>pump</i>" in user.window.banner.detail.text()
    assert user.headline.startswith("Inner race")
    user.qtbot.keyClicks(header(user, 0).name, "<b>race</b>")
    user.click(user.show("Evidence").details)
    user.settle()
    assert "Evidence in class 1 (<b>race</b>)" in user.tabs.evidence.page.toPlainText()


def test_overlays_follow_the_dock_at_once_and_the_scales_switch(user, faulty):
    user.analyse(faulty)
    view = user.show("Envelope")

    def marks():
        user.settle()
        return {mark.label: mark.step for mark in view.plot.overlays.marks}

    assert marks()["BPFI"] == pytest.approx(BPFI_HZ, rel=1e-3)
    user.set(shaft_rpm="600")
    for key in ("outer", "ball", "cage", "shaft"):
        user.click(view.overlays[key])
    orders = {"BPFO": BEARING.bpfo, "BPFI": BEARING.bpfi, "2×BSF": 2 * BEARING.bsf, "FTF": BEARING.ftf, "Shaft": 1}
    assert marks() == pytest.approx({name: 10 * order for name, order in orders.items()})
    percent = view.plot.trace.outline.extent[1]
    user.pick(view.in_orders, "Orders")
    user.pick(view.in_decibels, "dB")
    user.settle()
    assert view.plot.getAxis("bottom").scale == pytest.approx(0.1)
    assert view.plot.trace.outline.extent[1] == pytest.approx(20 * np.log10(percent / 100), abs=1e-3)


def test_cursors_snap_and_are_linked_to_the_peak_table(user, faulty):
    user.analyse(faulty)
    view = user.show("Envelope")
    assert view.origin.title.text() == "Time profile, whitened"
    cursor = view.cursor_lines
    user.click(view.sidebands)
    assert cursor.first.value() == pytest.approx(BPFI_HZ, abs=0.3)
    user.drag(view.plot, cursor.first.value(), 2 * BPFI_HZ + 4)
    assert cursor.first.value() == pytest.approx(2 * BPFI_HZ, abs=0.6)
    assert view.peaks.selectedItems()[-1].text() == "BPFI × 2"
    user.drag(view.plot, cursor.second.value(), 2 * BPFI_HZ - 24)
    assert "sidebands ± 21." in view.reading.text()
    first = view.peaks.visualItemRect(view.peaks.findItems("BPFI × 1", Qt.MatchFlag.MatchExactly)[0]).center()
    user.qtbot.mouseClick(view.peaks.viewport(), Qt.MouseButton.LeftButton, pos=first)
    assert cursor.first.value() == pytest.approx(BPFI_HZ, abs=0.3)


def test_the_period_cursor_reads_a_rate(user, faulty):
    user.menu("open", faulty)
    view = user.tabs.signal
    view.plot.setXRange(1, 1.1, padding=0)
    user.click(view.show_period)
    user.drag(view.plot, 1.05, 1.065)
    assert float(view.reading.text().split()[-2]) == pytest.approx(40, abs=0.5)


def test_the_class_is_shown_as_a_waveform_and_in_the_spectrogram(user, faulty):
    result = user.analyse(faulty)
    view = user.show("Signal")
    user.click(view.show_class)
    user.settle()
    assert 0.2 < view.class_trace.outline.values.std() < 0.8 * view.plot.trace.outline.values.std()
    assert view.spectrogram.band.getRegion() == pytest.approx(result.classes[0].measured.band_hz)
    view.plot.setXRange(1, 1.5)
    levels, hz = {}, view.spectrogram.sonogram.frequency_hz
    for layer in ("Recording", "Selected class", "Model", "Residual"):
        user.pick(view.spectrogram.layer, layer)
        user.settle()
        levels[layer] = view.spectrogram.map.image.image.copy()
    assert hz[levels["Selected class"].mean(axis=0).argmax()] == pytest.approx(3200, abs=300)
    np.testing.assert_allclose(levels["Recording"], levels["Model"] + levels["Residual"], atol=1e-3)
    band = np.abs(hz - 3200).argmin()
    assert np.corrcoef(levels["Recording"][:, band], levels["Model"][:, band])[0, 1] > 0.5


def test_second_opinions_share_the_spectrum_view(user, faulty):
    user.menu("open", faulty)
    user.set(shaft_rpm="1302", bearing="LDK")
    view = user.show("Envelope")
    for name in ("Kurtogram", "Cepstrum", "Band envelope"):
        user.pick(view.source, name)
        user.settle()
        assert view.outcome.text().startswith(f"At ch1. {name}")
        assert "Inner race" in view.outcome.text()
        assert (view.origin.map.image.image is not None) == (name == "Kurtogram")
    user.drag(view.origin.power, 2000, 5000)
    assert view.opinion.band_hz[0] == pytest.approx(5000, abs=100)
    assert view.opinion.verdict == "none"


def test_compare_fills_a_grid(user, faulty):
    user.menu("open", faulty)
    user.set(shaft_rpm="1302", bearing="LDK")
    user.menu("compare")
    view = user.tabs.compare
    user.until(lambda: sum(row.isVisible() for row in view.rows) == 10)
    assert [row.name.text() for row in view.rows[:7]] == [
        "auto",
        *(f"{m}-{d}" for m in ("NMF", "NTF") for d in ("EU", "KL", "IS")),
    ]
    assert view.rows[0].verdict.text().startswith("Inner race")
    assert all("SBI 0." in row.figures.text() and row.spectrum.spectrum for row in view.rows)


def test_compare_gives_no_all_clear_from_too_coarse_a_spectrogram(user, tmp_path):
    user.menu("open", Rig(seconds=4, shaft_hz=50).save(tmp_path / "fan.wav"))
    user.set(shaft_rpm="3000", bearing="LDK")
    user.tabs.compare.suited.show_value(False)
    user.menu("compare")
    user.until(lambda: sum(row.isVisible() for row in user.tabs.compare.rows) == 10)
    auto, nmf = user.tabs.compare.rows[:2]
    assert (auto.verdict.text(), nmf.verdict.text()) == ("No fault found", "Inconclusive")
    assert "Use window 32, hop 8" in nmf.figures.text()
    assert auto.verdict.palette().text().color() == theme.readable(theme.GOOD)
    assert nmf.verdict.palette().text().color() == theme.readable(theme.MUTED)


def test_the_study_fills_in_and_can_be_stopped(user):
    def choose(dialog):
        dialog.forms["folds"].editors["folds"].setText("3")
        dialog.accept()

    user.in_dialog(choose)
    user.window.menus.actions["study"].trigger()
    view = user.tabs.study
    user.until(lambda: view.study is not None and view.study.snr_db.size >= 2)
    user.click(user.window.menus.buttons["stop"])
    for figure in ("Frequency", "Time"):
        user.pick(view.figure, figure)
        user.settle()
    assert 2 <= view.study.snr_db.size < 26
    assert view.study.snr_db[0] == pytest.approx(-5.84, abs=0.1)


def test_the_legend_of_the_study_is_laid_out_without_an_event_loop(qtbot):
    figure = SbiFigure()
    qtbot.addWidget(figure)
    boxes = [label.geometry() for _, label in figure.plotItem.legend.items]
    assert len(boxes) == 6
    assert not any(one.intersects(other) for one, other in combinations(boxes, 2))


@pytest.mark.parametrize(
    ("days", "labels"),
    [
        (9, ["28 Feb", "1 Mar", "2 Mar"]),
        (0.1, ["23:45", "1 Mar", "00:15"]),
        (200, ["Feb 2025", "Mar 2025", "Apr 2025"]),
    ],
)
def test_dates_fall_on_whole_steps_and_name_the_day_or_the_year(days, labels):
    first = ticks.seconds_of(datetime(2025, 3, 1))
    step, places = ticks.date_ticks(first - days * 43_200, first + days * 43_200, 900)
    at = places.index(first)
    assert [ticks.date_label(place, step) for place in places[at - 1 : at + 2]] == labels


def test_the_simulation_dialog_explains_and_then_simulates(user):
    def fill(dialog):
        dialog.forms["duration_s"].editors["duration_s"].setText("2")
        dialog.forms["fault_carrier_hz"].editors["fault_carrier_hz"].setText("20000")
        dialog.accept()
        assert "below half" in dialog.forms["fault_carrier_hz"].problems["fault_carrier_hz"].text()
        dialog.forms["fault_carrier_hz"].editors["fault_carrier_hz"].setText("4000")
        dialog.accept()

    user.in_dialog(fill)
    user.menu("simulate")
    assert user.analyse().classes[0].peak_hz == pytest.approx(4000, abs=500)


def test_own_bearings_and_presets_outlive_the_window(user):
    def bearing(dialog):
        for name, text in {"elements": "9", "element_mm": "7,94", "pitch_mm": "39.04"}.items():
            dialog.forms[0].editors[name].setText(text)
        dialog.name.setText("Pump & fan")
        dialog.keep.click()
        dialog.accept()

    def preset(dialog):
        dialog.setTextValue("Rig 2")
        dialog.accept()

    def choose(text):
        menu = user.window.parameters.presets.menu()
        menu.aboutToShow.emit()
        next(action for action in menu.actions() if action.text().startswith(text)).trigger()

    user.in_dialog(bearing)
    user.set(bearing="Own geometry", rank="4")
    user.in_dialog(preset)
    choose("Save")
    assert load_library().bearings[0].bpfo == pytest.approx(3.5848, abs=1e-4)
    user.start()
    assert user.window.parameters.choice("bearing").findText("Pump & fan") > 0
    choose("Rig 2")
    assert (user.document.parameters.rank, user.document.parameters.bearing.name) == (4, "Pump & fan")


def test_a_batch_sorts_and_opens_its_recordings(user, tmp_path):
    (folder := tmp_path / "runs").mkdir()
    for day, level_db in enumerate((-60, -60, -6, 2), 1):
        Rig(seconds=2, seed=day).fault("outer", level_db).save(folder / f"2024-03-0{day}.wav")
    (folder / "notes.txt").write_text("nothing here")
    user.set(shaft_rpm="1302", bearing="LDK")
    user.menu("batch", folder)
    view = user.tabs.batch
    view.ask_for_folder()
    user.settle()
    assert "5 channels: 2 on watch or alarm, 1 with an error" in view.status.text()
    view.table.sortByColumn(8, Qt.SortOrder.DescendingOrder)
    top = view.table.visualRect(view.model.index(0, 1)).center()
    user.qtbot.mouseClick(view.table.viewport(), Qt.MouseButton.LeftButton, pos=top)
    user.until(lambda: user.document.result)
    assert (user.document.entry.name, user.document.result.verdict) == ("2024-03-04.wav", "outer")
    user.settle()
    user.menu(None, tmp_path / "table.csv")
    user.click(view.save)
    user.settle()
    assert len((tmp_path / "table.csv").read_text("utf-8").splitlines()) == 6


def test_a_batch_shows_a_real_fault_appear(user, recordings):
    user.set(shaft_rpm="2000", bearing="Rexnord")
    user.menu("batch")
    view = user.tabs.batch
    user.type(view.rate, "20480")
    user.pick(view.channels, "Selected")
    view.run([recordings / "ims_test2"])
    user.settle()
    assert [row.verdict == "outer" for row in view.model.rows] == [False] * 7 + [True] * 8


def test_counted_impacts_are_marked_and_their_gaps_shown_against_the_period(user, tmp_path):
    rig = Rig()
    starts, period = rig.rng.uniform(0, 130, 25), 1 / rig.bearing.fault_orders["ball"]
    result = user.analyse(rig.at_turns((starts[:, None] + period * np.arange(5)).ravel(), 0).save(tmp_path / "a.wav"))
    view = user.show("Signal")
    assert view.gaps.isVisible()
    view.plot.view_box.setXRange(0, 0.2, padding=0)
    times_s = result.impacts.times_s
    assert len(view.plot.impacts.data) == np.count_nonzero(times_s <= 0.2) > 0
    assert [(mark.label, mark.step) for mark in view.gaps.periods.marks] == [
        ("2×BSF", pytest.approx(1 / rig.hz("ball"), rel=0.01))
    ]
    user.click(view.show_impacts)
    assert (view.gaps.isVisible(), len(view.plot.impacts.data)) == (False, 0)
