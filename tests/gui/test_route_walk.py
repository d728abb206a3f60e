"""Two machines with two points each, through three months."""

from datetime import date

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent

from tests.gui.test_own_work import conclude
from tests.gui.test_report_walk import first_page, open_dialog, save
from tests.machines import Rig
from vibgui.gui.widgets import asking, theme

MONTHS = ("2025-01-14", "2025-02-11", "2025-03-11")
POINTS = [(machine, point) for machine in ("Pump", "Fan") for point in ("DE", "NDE")]
FAILING = ("Pump", "DE", MONTHS[2])


def write_route(folder):
    """The fan turns faster and shakes ten times as much, so that a wrong reference or speed would show."""
    files = {}
    for seed, key in enumerate((*place, month) for place in POINTS for month in MONTHS):
        is_fan = key[0] == "Fan"
        rig = Rig(8000, 3, 29.5 if is_fan else 21.7, seed=seed)
        if key == FAILING:
            rig.fault("outer", 0)
        rig.x *= 10 if is_fan else 1
        files[key] = rig.save(folder / f"{key[0].lower()} {key[1]} {key[2]}.wav")
    return files


def row(user, *texts):
    item = user.window.recordings.tree.invisibleRootItem()
    for text in texts:
        item = next(item.child(at) for at in range(item.childCount()) if item.child(at).text(0) == text)
    return item


def below(item):
    return [item.child(at).text(0) for at in range(item.childCount())]


def go_to(user, *texts):
    tree = user.window.recordings.tree
    tree.scrollToItem(row(user, *texts))
    middle = tree.visualItemRect(row(user, *texts)).center()
    user.qtbot.mouseClick(tree.viewport(), Qt.MouseButton.LeftButton, pos=middle)
    user.settle()


def colour(user, *texts):
    """That of the dot's left half, and whether its right half is filled too."""
    image = row(user, *texts).icon(0).pixmap(32, 32).toImage()
    names = {theme.condition_colour(each): each for each in ("good", "watch", "alarm", "unknown")}
    left, right = image.pixelColor(13, 16), image.pixelColor(20, 16)
    return None if not left.alpha() else names[left.name()] + ("" if right.alpha() else ", in part")


def drop(user, onto, paths=None):
    """Files from outside, or else the selected rows."""
    tree = user.window.recordings.tree
    data = tree.mimeData(tree.selectedItems())
    if paths:
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    tree.scrollToItem(row(user, *onto))
    at, keys = QPointF(tree.visualItemRect(row(user, *onto)).center()), Qt.KeyboardModifier.NoModifier
    actions = Qt.DropAction.CopyAction | Qt.DropAction.MoveAction
    tree.dropEvent(QDropEvent(at, actions, data, Qt.MouseButton.LeftButton, keys))
    user.settle()


def named(user, command, name):
    user.monkeypatch.setattr(asking, "ask_for_text", lambda *_: name)
    user.menu(command)


def move_to(user, machine, point=""):
    def fill(dialog):
        dialog.machine.setEditText(machine)
        dialog.point.setEditText(point)
        dialog.accept()

    user.in_dialog(fill)
    user.menu("move")


def machine_report(user, path):
    return first_page(save(user, open_dialog(user), path))


def own_report(user, path):
    user.menu("report", path)
    return first_page(path.read_bytes())


def test_one_point_fails_after_it_was_concluded_good(user, tmp_path):
    files, banner = write_route(tmp_path), user.window.banner
    concluded = f"Concluded by the analyst on {date.today()}"

    # January: the machines are set up, and their first measurements are the references.
    for machine, point in POINTS:
        if point == "DE":
            named(user, "new machine", machine)
        named(user, "new point", point)
        assert not user.window.parameters.form("shaft_rpm").isEnabled()  # it still shows another point's
        drop(user, (machine, point), [files[machine, point, MONTHS[0]]])
        user.click(user.window.menus.buttons["reference"])
        user.until(lambda: banner.detail.text() == "Other recordings of this point are compared with it.")
        if (machine, point) == ("Pump", "DE"):
            user.set(shaft_rpm="1302", bearing="LDK", iso_group="2-rigid")
        elif (machine, point) == ("Fan", "DE"):
            assert (user.document.parameters.shaft_rpm, user.document.parameters.iso_group) == (None, None)
            user.set(shaft_rpm="1770", bearing="LDK")
    assert not user.questions

    # February: the files are opened, and dragged to their points.
    user.menu("open", [files[*place, MONTHS[1]] for place in POINTS])
    for place in POINTS:
        go_to(user, files[*place, MONTHS[1]].name)
        drop(user, place)
    user.click(user.window.menus.buttons["analyse all"])
    user.settle()
    for machine, point in POINTS:
        go_to(user, machine, point)
        result = user.document.result
        assert result.difference.references == (files[machine, point, MONTHS[0]].name,)
        expected = {"Pump": (1302, "2-rigid"), "Fan": (1770, None)}[machine]
        assert (result.parameters.shaft_rpm, result.parameters.iso_group) == expected
    assert (colour(user, "Pump"), colour(user, "Fan"), user.message) == ("good", "good", "")
    go_to(user, "Pump", "DE")
    conclude(user, "Runs as new", "Good")
    page = machine_report(user, tmp_path / "february.html")
    assert "Every point is in good condition" in page
    assert "Fan" not in page
    user.menu("save", tmp_path / "route.vibgui")
    user.window.close()

    # March, in a new window.
    user.start()
    user.menu("open project", tmp_path / "route.vibgui")
    banner = user.window.banner
    assert (user.headline, user.window.isWindowModified()) == ("Good: Runs as new", False)
    assert concluded in banner.verdict.text()
    for place in POINTS:
        drop(user, place, [files[*place, MONTHS[2]]])
    assert below(row(user, "Pump", "DE")) == list(MONTHS)
    assert colour(user, "Pump") is None  # February's green says nothing of March
    go_to(user, "Pump")
    page = machine_report(user, tmp_path / "too early.html")
    assert "Not known to be good now: DE and NDE" in page
    assert f"A newer measurement, of {MONTHS[2]}, is not analysed yet" in page
    user.menu("analyse all")
    dots = [colour(user, *place) for place in (("Pump",), *POINTS, ("Fan",), ("Pump", "DE", MONTHS[1]))]
    assert dots == ["alarm", "alarm", "good", "good", "good", "good", "good"]

    go_to(user, "Pump")
    earlier = f"{concluded}, for the measurement of {MONTHS[1]}: “Good: Runs as new”"
    assert (user.headline[:10], banner.colour, banner.remarks.text()) == ("Outer race", theme.FAULT, earlier)
    assert banner.where.text().startswith(f"Pump · DE · {MONTHS[2]}")
    for page in (own_report(user, tmp_path / "de.html"), machine_report(user, tmp_path / "pump.html")):
        assert page.index(MONTHS[2]) < page.index("Outer race") < page.index(earlier)
        assert "Fan" not in page
        assert "good condition" not in page

    go_to(user, "Pump", "DE", MONTHS[1])
    newer = f"A newer measurement, of {MONTHS[2]}, shows Alarm."
    assert (user.headline, banner.remarks.text()) == ("Good: Runs as new", newer)
    page = own_report(user, tmp_path / "old.html")
    assert newer in page
    assert concluded in page

    go_to(user, "Fan")
    page = machine_report(user, tmp_path / "fan.html")
    assert "Every point is in good condition" in page
    assert MONTHS[2] in page
    assert not [text for text in ("Pump", "Outer race", MONTHS[1]) if text in page]

    go_to(user, "Pump", "DE")
    seen = []

    def read(dialog):
        seen.extend(dialog.table.topLevelItem(at).text(1) for at in range(3))
        seen.append(list(dialog.marks[0].getData()[1]))

    user.in_dialog(read)
    user.menu("trend")
    assert seen == ["", "Good", "Alarm", [0, pytest.approx(100 * user.document.result.findings[0].share)]]


def test_a_second_drag_draws_no_frame_on_a_row_that_the_first_has_replaced(user, tmp_path):
    """Drawing it ended the program."""
    named(user, "new machine", "Pump")
    user.window.open_paths([Rig(8000, 1).save(tmp_path / "a.wav")])
    user.settle()
    tree = user.window.recordings.tree
    data = tree.mimeData(tree.selectedItems())
    at = QPointF(tree.visualItemRect(row(user, "Pump")).center())
    over_pump = (at, Qt.DropAction.MoveAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)

    def drawn_while_dragging(*events):
        for event in events:
            (tree.dragEnterEvent if isinstance(event, QDragEnterEvent) else tree.dragMoveEvent)(event)
        tree.setState(tree.State.DraggingState)
        return tree.viewport().grab().toImage()

    assert drawn_while_dragging(QDragEnterEvent(*over_pump)) != drawn_while_dragging(QDragMoveEvent(*over_pump))
    drop(user, ("Pump",))
    at_rest = tree.viewport().grab().toImage()
    assert drawn_while_dragging(QDragEnterEvent(*over_pump)) == at_rest


def test_a_calibration_is_entered_once_for_a_point(user, tmp_path):
    files, opener = write_route(tmp_path), user.window.session.opener
    named(user, "new machine", "Pump")
    for point, months in (("NDE", MONTHS[:1]), ("DE", MONTHS[:2])):
        named(user, "new point", point)
        drop(user, ("Pump", point), [files["Pump", point, month] for month in months])

    def sensitivities():
        return [each.options_for("ch1").sensitivity_mv for each in user.document.entries]

    opener.calibrate(sensitivity_mv=100)
    assert sensitivities() == [None, 100, 100]
    assert files["Pump", "DE", MONTHS[0]].name in user.message
    opener.calibrate(sensitivity_mv=500)  # another sensor from February on
    user.menu("open", files[FAILING])
    stored = user.document.loaded.statistics.rms
    drop(user, ("Pump", "DE"))
    assert sensitivities() == [None, 100, 500, 500]
    assert f"now holds for {files[FAILING].name}" in user.message
    assert user.document.loaded.statistics.rms == pytest.approx(2 * stored)
    user.menu("undo")
    assert user.document.loaded.statistics.rms == stored


def test_the_card_does_not_say_compared_of_a_reference_that_could_not_serve(user, tmp_path):
    user.menu("open", Rig(8000, 2).save(tmp_path / "sound.wav"))
    user.click(user.window.menus.buttons["reference"])
    user.menu("open", Rig(8000, 2, seed=1).save(tmp_path / "now.wav"))
    user.analyse()
    assert "Compared with sound.wav" in user.window.banner.where.text()
    user.window.session.opener.calibrate(unit="g")
    assert user.analyse().difference is None
    assert "Its reference: sound.wav" in user.window.banner.where.text()


def test_an_empty_point_shows_no_other_card_and_takes_what_is_opened(user, tmp_path):
    user.menu("open", Rig(8000, 1).save(tmp_path / "other.wav"))
    named(user, "new machine", "Pump")
    named(user, "new point", "DE")
    assert not user.window.banner.isVisible()
    assert "Pump · DE has no measurement yet" in user.window.empty_place.text()
    user.menu("open", Rig(8000, 1).save(tmp_path / "new.wav"))
    assert [(each.machine, each.point) for each in user.document.entries] == [("", ""), ("Pump", "DE")]
    assert user.window.banner.isVisible()


def test_a_report_says_that_the_speed_is_another_recordings_until_it_is_kept(user, tmp_path):
    user.analyse(Rig(8000, 2).save(tmp_path / "pump.wav"))
    user.menu("open", Rig(8000, 2, seed=1).save(tmp_path / "fan.wav"))
    user.analyse()
    assert "not confirmed: the speed and the bearing." in own_report(user, tmp_path / "carried.html")
    user.document.confirm_machine()
    assert "not confirmed" not in own_report(user, tmp_path / "kept.html")
