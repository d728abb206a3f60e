"""The map with the user's own classes, pinned plots, and the report on all points."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

import vibgui
from tests.gui.test_report_walk import open_dialog, save
from tests.machines import BEARING, Rig


def draw(user, plot, begin, end):
    points = [user.point(plot, *(np.array(begin) + share * np.subtract(end, begin))) for share in (0, 0.5, 1)]
    user.qtbot.mouseMove(plot.viewport(), points[0])
    user.qtbot.wait(30)
    user.qtbot.mousePress(plot.viewport(), Qt.MouseButton.LeftButton, pos=points[0])
    for point in points[1:]:
        user.qtbot.wait(30)
        user.qtbot.mouseMove(plot.viewport(), point)
    user.qtbot.mouseRelease(plot.viewport(), Qt.MouseButton.LeftButton, pos=points[-1])
    user.settle()


def test_a_drawn_comb_or_box_starts_a_class_that_is_judged_like_the_others(user, tmp_path):
    path = Rig().fault("inner", -3).fault("outer", -10, share=0.35).save(tmp_path / "two.wav")
    outer_hz = BEARING.bpfo * 21.7
    assert [each.fault for each in user.analyse(path).classes[0].findings] == ["inner"]
    view, shown = user.show("Map"), user.document.result.cyclic_map
    band = np.searchsorted(shown.edges_hz, 5600) - 1
    assert shown.first_hz + shown.step_hz * shown.height_db[:, band].argmax() == pytest.approx(outer_hz, rel=0.01)

    user.pick(view.tool, "Draw a comb")
    draw(user, view.plot, (outer_hz + 1.5, 5000), (outer_hz, 6200))
    assert user.document.parameters.own_starts[0][2] == pytest.approx(outer_hz, rel=0.01)
    assert [each.fault for each in user.document.result.classes[user.document.work.own_classes[0]].findings] == [
        "outer"
    ]

    user.pick(view.tool, "Draw a box")
    draw(user, view.plot, (20, 600), (60, 1500))
    result = user.document.result
    assert (result.classes[user.document.work.own_classes[1]].findings, {each.fault for each in result.findings}) == (
        (),
        {"inner", "outer"},
    )
    user.click(view.clear)
    user.settle()
    assert [each.fault for each in user.document.result.classes[0].findings] == ["inner"]


@pytest.mark.parametrize("seed", range(4))
def test_no_fault_can_be_drawn_into_noise(seed):
    rig, combs = Rig(seed=seed), " ".join(f"2000:4000@{21.7 * order:.2f}" for order in BEARING.fault_orders.values())
    parameters = vibgui.Parameters(shaft_rpm=1302, bearing=BEARING, own_classes=combs)
    assert vibgui.analyze(vibgui.Recording(rig.x, rig.rate), parameters).status == "clear"


@pytest.mark.parametrize("text", ["3000", "4000:2000@50", "1:2@nan", "1:2@9:3", "1:2@0"])
def test_a_faulty_own_class_is_refused(text):
    with pytest.raises(vibgui.InputError, match="LOW:HIGH"):
        vibgui.Parameters(own_classes=text)


def test_a_pinned_plot_and_every_point_are_reported(user, faulty, tmp_path, monkeypatch):
    monkeypatch.setattr("vibgui.gui.widgets.asking.ask_for_text", lambda *_: "My <cursor>")
    user.analyse(faulty, "ch1")
    user.show("Envelope").plot.pin()
    entry = user.document.entry
    user.window.session.opener.select(entry, entry.channels[1])
    user.settle()
    user.analyse()
    user.menu("save", tmp_path / "p.vibgui")
    user.start()
    user.menu("open project", tmp_path / "p.vibgui")
    html = save(user, open_dialog(user), tmp_path / "all.html").decode()
    assert html.index("<b>Alarm</b>") < html.index("<b>Good</b>")
    assert html.count(". My &lt;cursor&gt;") == 1

    user.window.session.opener.select(user.document.entry, entry.channels[0])
    user.settle()
    user.menu("report", tmp_path / "one.html")
    user.until(lambda: not user.window.exports.busy)
    assert "Figure\u00a03. My &lt;cursor&gt;" in (tmp_path / "one.html").read_text(encoding="utf-8")
    user.menu("unpin")
    assert not user.document.work.pins


def test_the_map_names_the_lines_that_it_marks_and_not_only_their_class(user, recordings):
    user.menu("open", recordings / "cwru_12k_de/105.mat")
    user.type(user.window.banner.rate, "12000")
    user.settle()
    assert [each.kind for each in user.analyse(shaft_rpm="1797", bearing="SKF 6205").classes[:2]] == ["inner", "tones"]
    labels = [each.toPlainText() for each in user.show("Map").marks if hasattr(each, "toPlainText")]
    assert labels == ["Class 1: Inner race", "Harmonic or sideband of another line, in class 2"]
