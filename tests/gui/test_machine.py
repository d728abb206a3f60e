from PySide6.QtWidgets import QApplication, QMessageBox

from vibgui import Bearing
from vibgui.export.library import Library, load_library, save_library
from vibgui.export.project import load_project
from vibgui.gui.dialogs.catalogue import CatalogueDialog


def test_a_machine_is_typed_in_names_its_bearing_and_is_kept(user, faulty, tmp_path):
    user.menu("open", faulty)
    channel = user.document.work.channel

    def fill(dialog):
        dialog.tables[0].fill([("pump DE", "", "UER204"), ("fan", "fun", "5.3 7.7 2.7 0.41")])
        dialog.tables[1].fill([("fan", "23/71", "71", "7")])
        dialog.tables[2].fill([("<b>Housing", channel)])
        dialog.name.setText("Pump 4")
        dialog.accept()
        assert "“fun”" in dialog.problem.text()
        dialog.tables[0].item(1, 1).setText("fan")
        user.menu(None, tmp_path / "pump.toml")
        dialog.save.click()
        dialog.tables[0].fill([])
        dialog.load.click()
        dialog.accept()

    user.in_dialog(fill)
    user.analyse(machine="Edit", shaft_rpm="1302")
    assert user.headline.startswith("Inner race at pump DE")
    assert user.window.banner.where.text().startswith("Pump 4 · <b>Housing")
    assert user.window.recordings.tree.currentItem().text(0) == "<b>Housing"
    view = user.show("Envelope")
    assert [key for key, box in view.overlays.items() if box.isChecked()] == ["inner"]
    assert user.show("Spectrum").overlays["gear"].isEnabled()
    user.menu("report", tmp_path / "report.html")
    user.until(lambda: not user.window.exports.busy)
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert html.index("Pump 4") < html.index("&lt;b&gt;Housing") < html.index("Inner race")
    user.menu("save", tmp_path / "pump.vibgui")
    assert load_project(tmp_path / "pump.vibgui").items[0].works[0].parameters == user.document.parameters


def test_bearings_are_imported_and_found_by_designation(user, tmp_path):
    rows = "".join(f"X-{number},3.5,5.5,2.3,0.39\n" for number in range(3000))
    (path := tmp_path / "mine.csv").write_text(f"Designation,BPFO,BPFI,BSF,FTF\n{rows}bad,1,2\n")
    user.menu(None, path)
    said = []

    def fill(dialog):
        dialog.add.click()
        user.until(lambda: not dialog.jobs.busy())
        said.append(dialog.outcome.toPlainText())
        user.qtbot.keyClicks(dialog.search, "x 2718")
        dialog.accept()

    user.in_dialog(fill)
    user.set(bearing="Find or import")
    assert QApplication.activeModalWidget() is None
    assert said[0].startswith("3000 bearings added.\nRow 3002")
    assert (user.document.parameters.bearing.name, len(load_library().bearings)) == ("X-2718", 3000)
    assert user.window.parameters.choice("bearing").count() < 50


def test_the_whole_designation_comes_first_and_only_own_bearings_are_deleted(user):
    own = tuple(Bearing(3.5, 5.5, 2.3, 0.39, name) for name in ("22205", "SKF 2205 E"))
    save_library(Library(own))
    dialog = CatalogueDialog(user.window, own)
    dialog.search.setText("LDK")
    assert not dialog.remove.isEnabled()
    dialog.search.setText("2205")
    user.answer = QMessageBox.StandardButton.Yes
    dialog.remove.click()
    user.until(lambda: dialog.outcome.toPlainText() == "SKF 2205 E deleted.")
    assert (load_library().bearings, dialog.bearing) == (own[:1], own[0])
    dialog.reject()


def test_a_channel_is_renamed(user, faulty, monkeypatch):
    user.analyse(faulty)
    monkeypatch.setattr("vibgui.gui.widgets.asking.ask_for_text", lambda *_: "Drive end")
    user.menu("rename")
    assert user.window.recordings.tree.currentItem().text(0) == "Drive end"
    assert user.window.banner.where.text().startswith("Drive end")
    assert not user.document.outdated
    user.menu("undo")
    assert user.window.recordings.tree.currentItem().text(0) == user.document.work.channel
