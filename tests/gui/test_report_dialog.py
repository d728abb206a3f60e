"""From a noisy recording to a report that is sent as it is, and the choices on the way."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from tests.gui.figures.test_findings import words_of
from tests.gui.test_listening import played, samples_of  # noqa: F401
from tests.machines import Rig
from vibgui.cli import main
from vibgui.export.report_choices import ReportChoices
from vibgui.gui.widgets.logo import read_logo
from vibgui.support.errors import InputError


@pytest.fixture
def logo(tmp_path):
    picture = QImage(1500, 300, QImage.Format.Format_RGB32)
    picture.fill(0x1F6FC0)
    assert picture.save(str(tmp_path / "logo.jpg"))
    return tmp_path / "logo.jpg"


def open_dialog(user):
    user.click(user.window.menus.buttons["report"])
    user.until(QApplication.activeModalWidget)
    return QApplication.activeModalWidget()


def test_a_fault_is_found_in_noise_heard_alone_exported_and_reported(user, tmp_path, played, logo):  # noqa: F811
    rig = Rig(seconds=3).fault("outer", -6)
    impacts = rig.last
    user.menu("open", rig.knocks().gears().save(tmp_path / "rec0007.wav"))
    user.type(user.window.recordings.details.form.editors["label"], "Motor DE")
    result = user.analyse(shaft_rpm="1302", bearing="LDK")
    assert user.headline.startswith("Outer race")
    view = user.tabs.currentWidget()
    assert view is user.tabs.classes
    assert [result.classes[index].kind for index in view.mixer.ticked] == ["outer"]

    user.menu("listen to class")
    user.until(lambda: played and user.window.player.playback is None)
    first = round(rig.rate * view.lanes.plot.view_box.viewRange()[0][0])  # it plays from the left edge
    heard = samples_of(played[0])[: impacts.size - first]
    assert np.corrcoef(heard, impacts[first:])[0, 1] > 0.9 > 10 * np.corrcoef(rig.x, impacts)[0, 1]

    user.menu(None, tmp_path / "fault.wav")
    user.click(view.export)
    user.settle()
    assert np.corrcoef(soundfile.read(tmp_path / "fault.wav")[0][first:], heard)[0, 1] > 0.99

    dialog = open_dialog(user)
    assert (dialog.title.placeholderText(), dialog.appendix.isChecked()) == ("Motor DE", False)
    user.qtbot.keyClicks(dialog.customer, "Water & <Sons>")
    user.qtbot.keyClicks(dialog.summary, "Order a <b>bearing.")
    user.menu(None, logo)
    user.click(dialog.logo.choose)
    user.until(lambda: dialog.preview.pages)
    assert dialog.minimumSizeHint().width() <= 1366
    assert dialog.minimumSizeHint().height() <= 700
    user.menu(None, sent := tmp_path / "sent.html")
    user.click(dialog.save)
    user.until(lambda: not user.window.exports.busy)
    html = sent.read_text("utf-8")
    told = ["Motor DE", "Water & <Sons>", f"{result.condition.title()}: {user.headline}", "Order a <b>bearing.", "Why"]
    places = [words_of(html).index(text) for text in (*told, "envelope spectrum", "separated impacts")]
    assert places == sorted(places)
    assert "width='180' height='36' alt='Logo'" in html


def test_the_project_keeps_the_choices_and_a_summary_stays_with_its_recording(user, faulty, tmp_path, logo):
    user.analyse(faulty)
    dialog = open_dialog(user)
    user.menu(None, logo)
    user.click(dialog.logo.choose)
    user.menu(None, faulty)
    user.click(dialog.logo.choose)
    assert "pump.wav cannot be the logo" in dialog.logo.problem.text()
    dialog.customer.setText("Waterworks")
    dialog.summary.setPlainText("Of the recording")
    user.click(dialog.appendix)
    user.pick(dialog.paper, "Letter")
    assert " Hz" in dialog.current.finding
    user.pick(dialog.frequency, "cpm")
    assert " Hz" not in dialog.current.finding
    assert "cpm" in (user.settle() or user.headline)
    user.pick(dialog.scope, "The whole machine")
    assert (dialog.summary.toPlainText(), dialog.points.isVisible()) == ("", True)
    dialog.summary.setPlainText("Of the machine")
    dialog.close()
    user.menu("save", tmp_path / "p.vibgui")
    logo.unlink()

    user.start()
    user.menu("open project", tmp_path / "p.vibgui")
    dialog = open_dialog(user)
    kept = dialog.choices
    assert (kept.customer, kept.paper, kept.appendix, kept.logo.size) == ("Waterworks", "Letter", True, (720, 144))
    assert (dialog.summary.toPlainText(), dialog.frequency.value) == ("Of the recording", "cpm")
    user.pick(dialog.scope, "The whole machine")
    assert dialog.summary.toPlainText() == "Of the machine"
    dialog.close()
    assert not user.document.modified
    user.analyse(Rig(seconds=2, seed=4).save(tmp_path / "other.wav"))
    dialog = open_dialog(user)
    assert (dialog.customer.text(), dialog.summary.toPlainText()) == ("Waterworks", "")
    dialog.close()


def test_a_bad_logo_is_refused_with_its_cause(qapp, tmp_path, logo):
    QImage(str(logo)).save(str(whole := tmp_path / "whole.png"))
    (tmp_path / "cut.png").write_bytes(whole.read_bytes()[:120])
    (tmp_path / "empty.png").touch()
    (tmp_path / "drawing.svg").write_text("<svg xmlns='http://www.w3.org/2000/svg' width='9' height='9'/>")
    causes = {"cut.png": "damaged", "empty.png": "no PNG", "drawing.svg": "no PNG", "gone.png": "", "": "not a file"}
    for name, cause in causes.items():
        with pytest.raises(InputError, match=f"{name} cannot be the logo: .*{cause}"):
            read_logo(tmp_path / name)


def test_the_command_has_the_dialogs_choices(qapp, faulty, tmp_path, logo, capsys):
    out = tmp_path / "r.html"
    command = ["report", str(faulty), "--channel", "1", "--out", str(out), "--rpm", "1302", "--bearing", "LDK UER204"]
    assert main([*command, "--logo", str(faulty)]) == 2
    assert "cannot be the logo" in capsys.readouterr().err
    assert not out.exists()
    words = [
        "--title",
        "Pump <4>",
        "--customer",
        "Waterworks",
        "--author",
        "Shop",
        "--summary",
        "Soon.",
        "--notes",
        "Wet.",
    ]
    units = ["--unit", "m/s²", "--velocity-unit", "in/s", "--frequency-unit", "cpm"]
    assert main([*command, *words, *units, "--logo", str(logo), "--no-evidence", "--appendix"]) == 0
    text = words_of(out.read_text("utf-8"))
    assert all(each in text for each in (*words[1::2], " cpm", " in/s", "Chance in noise", "its band (W)"))
    assert "Machine and method" not in text
    assert "alt='Logo'" in out.read_text("utf-8")


@pytest.mark.parametrize("version", [1, 2])
def test_a_released_project_is_reported_with_its_appendix(user, tmp_path, version):
    user.menu("open", Path(shutil.copy(Path(__file__).parents[1] / f"data/version{version}.vibgui", tmp_path)))
    user.document.set_report_choices(ReportChoices(appendix=True))
    user.menu("report", out := tmp_path / "r.html")
    assert all(each in words_of(out.read_text("utf-8")) for each in ("Inner race", "envelope spectrum", "Appendix"))
