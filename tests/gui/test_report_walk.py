"""From a machine's points to one report that can be sent."""

import re
from dataclasses import replace
from html import unescape

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QTextDocument
from PySide6.QtWidgets import QApplication

from tests.gui.test_own_work import conclude
from tests.machines import BEARING, Rig, write_run
from vibgui.export.reports import markup
from vibgui.gui.figures.pagination import paginate
from vibgui.gui.model.records import open_record
from vibgui.gui.widgets import theme
from vibgui.machine.description import BearingPosition, Machine, Point, Shaft

FAN = Machine(
    "Fan <3>",
    (Shaft("Motor", 1, (20,)), Shaft("Fan", 20 / 53, (53,), (7,))),
    (BearingPosition("Motor DE", BEARING, "Motor"), BearingPosition("Fan bearing", BEARING, "Fan")),
    (Point("Motor DE", "ch1"), Point("Gearbox", "ch2"), Point("Fan housing", "ch3")),
)


def analyse(user, path, channel, machine=FAN):
    user.window.open_paths([path], channel=channel)
    user.settle()
    user.document.set_parameters(shaft_rpm=1302, machine=machine)
    return user.analyse()


def open_dialog(user):
    user.click(user.window.menus.buttons["report all"])
    user.until(QApplication.activeModalWidget)
    return QApplication.activeModalWidget()


def listed(dialog):
    items = [dialog.points.item(at) for at in range(dialog.points.count())]
    return [(item.text(), item.checkState() == Qt.CheckState.Checked) for item in items]


def save(user, dialog, path):
    user.menu(None, path)
    user.click(dialog.save)
    user.until(lambda: path.exists() and not user.window.exports.busy)
    return path.read_bytes()


def first_page(html):
    body = html.decode().partition("<body>")[2].partition("<h1 style")[0]
    return " ".join(unescape(re.sub("<[^>]*>", " ", body)).split())


def test_three_points_of_a_geared_fan_give_one_report(user, tmp_path):
    user.window.set_scheme("Dark")  # the pages stay white
    motor, rattle = Rig(seconds=4).fault("inner", -3), Rig(seconds=4, seed=2).impacts(1.37, -4, 0.33, slip=0)
    path = motor.save(tmp_path / "fan 2025-03-04.wav", Rig(seconds=4, seed=1).x + motor.last / 2, rattle.x)
    assert analyse(user, path, "3").condition == "watch"
    conclude(user, "The <b>guard</b> rattles", "Good", "Tighten the guard.")
    assert [analyse(user, path, channel).verdict for channel in "21"] == ["inner", "inner"]

    dialog = open_dialog(user)
    assert [(text.splitlines()[0], ticked) for text, ticked in listed(dialog)] == [
        ("Motor DE: Alarm", True),
        ("Gearbox: Alarm", True),
        ("Fan housing: Good", True),
    ]
    dialog.author.setText("Maintenance")
    user.pick(dialog.paper, "Letter")
    user.until(lambda: dialog.preview.pages)
    assert dialog.minimumSizeHint().boundedTo(user.window.size()) == dialog.minimumSizeHint()
    assert dialog.width() <= 1366
    picture, pages = QImage.fromData(dialog.preview.pages[0]), len(dialog.preview.pages)
    assert picture.height() / picture.width() == pytest.approx(11 / 8.5, abs=0.01)
    assert picture.pixelColor(2, 2).name() == "#ffffff"
    user.click(dialog.preview.forward)
    assert dialog.preview.place.text() == f"Page 2 of {pages}"
    pdf = save(user, dialog, tmp_path / "fan.pdf")
    assert len(re.findall(rb"/MediaBox \[0 0 612\.0+ 792\.0+\]", pdf)) == pages

    page = first_page(save(user, open_dialog(user), tmp_path / "fan.html"))
    told = [
        "Fan <3>",
        "Measured 2025-03-04",
        "Speed Motor 1302 rpm, Fan 491 rpm",
        "Author Maintenance",
        "Inner race at Motor DE",
        "The same fault shows at Gearbox",
        "Next: Plan a replacement",
        "The same fault as at Motor DE",
        "The <b>guard</b> rattles Next: Tighten the guard. Concluded by",
        "The program's verdict",
        "Evidence at Motor DE Impacts repeat at",
        "Figure 1.",
        "Figure 2.",
    ]
    places = [page.index(text) for text in told]
    assert places == sorted(places)
    assert page.count("Plan a replacement") == 1


def test_a_file_for_each_point_is_named_under_the_list(user, tmp_path):
    for seed, point in enumerate(("Motor DE", "Fan NDE")):
        user.analyse(Rig(seconds=4, seed=seed).save(tmp_path / f"{seed}.wav"))
        assert not user.window.recordings.details.form.editors["label"].text()
        user.type(user.window.recordings.details.form.editors["label"], point)
    assert not user.document.outdated
    dialog = open_dialog(user)
    assert [text.partition(":")[0] for text, _ in listed(dialog)] == ["Motor DE", "Fan NDE"]
    dialog.close()


def test_demos_references_and_clicked_records_start_unticked(user, tmp_path):
    user.menu("demo")
    user.menu("open run", write_run(tmp_path / "pump", records=24, onset=12))
    user.document.set_parameters(shaft_rpm=1302, bearing=BEARING)
    user.analyse()
    open_record(user.window.session, user.document.entry, 23, "2")
    user.until(lambda: user.document.result)
    dialog = open_dialog(user)
    (run, ticked), *others = listed(dialog)
    assert (run, ticked) == ("pump: Alarm", True)
    assert sorted((text.splitlines()[1], on) for text, on in others) == [
        ("A demo or simulation", False),
        ("A record of a run", False),
    ]
    dialog.points.item(0).setCheckState(Qt.CheckState.Unchecked)
    assert not dialog.save.isEnabled()
    dialog.points.item(0).setCheckState(Qt.CheckState.Checked)
    dialog.evidence.setChecked(False)
    user.until(lambda: dialog.preview.pages)
    assert len(dialog.preview.pages) == 1
    page = first_page(save(user, dialog, tmp_path / "pump.html"))
    assert "2024-01-01 to 2024-01-24" in page
    assert "Trend at pump" in page


def test_the_newest_measurement_of_this_machine_is_reported(user, tmp_path):
    other = replace(FAN, name="Fan 4")
    analyse(user, Rig(seconds=4, seed=3).fault("inner", -3).save(tmp_path / "other.wav"), "1", other)
    analyse(user, Rig(seconds=4).fault("inner", -3).save(tmp_path / "2025-03-04.wav"), "1")
    before = analyse(user, Rig(seconds=4, seed=1).save(tmp_path / "2025-02-04.wav"), "1")
    dialog = open_dialog(user)
    assert [(text.splitlines()[1].partition(" · ")[0], on) for text, on in listed(dialog)] == [
        ("2025-03-04.wav", True),
        ("Another machine", False),
        ("Measured again later", False),
    ]
    dialog.points.item(1).setCheckState(Qt.CheckState.Checked)
    page = first_page(save(user, dialog, tmp_path / "fans.html"))
    assert f"{before.condition.title()} on 2025-02-04" in page
    assert page.count("Plan a replacement") == 2


def test_a_page_ends_between_rows_and_repeats_the_header(qapp):
    rows = markup.table([(f"Point {n}", "word " * 40) for n in range(30)], ("Point", "Finding"))
    document = QTextDocument()
    document.setHtml(markup.page("", [markup.section("Points", rows), markup.paragraph("line\n" * 200)]))
    document.setTextWidth(672)
    pages, layout = paginate(document, 800), document.documentLayout()
    assert all(sum(bottom - top for top, bottom in page) <= 800 for page in pages)
    assert [page[-1][0] for page in pages[1:]] == [page[-1][1] for page in pages[:-1]]
    header = layout.blockBoundingRect(document.find("Finding").block())
    assert pages[1][0][0] <= header.top() < header.bottom() <= pages[1][0][1]
    cuts = [page[-1][1] for page in pages]
    blocks = [document.findBlockByNumber(at) for at in range(document.blockCount())]
    cells = [layout.blockBoundingRect(block) for block in blocks if block.text().startswith("word")]
    assert len(cells) == 30
    assert not [cell for cell in cells for cut in cuts if cell.top() < cut < cell.bottom()]


def test_a_tables_remarks_stay_on_its_page(qapp):
    document = QTextDocument()
    parts = [markup.paragraph("line\n" * 30), markup.table([("Cage", "9 Hz")]), markup.bullets(["A remark"])]
    document.setHtml(markup.page("", parts))
    document.setTextWidth(672)
    row, remark = (document.documentLayout().blockBoundingRect(document.find(t).block()) for t in ("Cage", "remark"))
    first, _ = paginate(document, remark.top() + 2)
    assert first[-1][1] <= row.top()


@pytest.mark.parametrize("condition", ["alarm", "watch", "good", "unknown"])
def test_a_condition_has_the_colour_that_it_has_in_the_window(condition):
    assert theme.condition_colour(condition) in markup.condition_cell(condition, "")
