"""Two whole jobs as a newcomer does them, on public recordings, and the same features on simulated ones.

The two jobs use the dark scheme, since other tests have the light one.
"""

import numpy as np
import soundfile
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from tests.machines import Rig, write_run
from vibgui import Bearing
from vibgui.gui.widgets import notifying, theme


def drop(user, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    keys = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    user.window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, *keys))
    user.settle()


def follow_reason(user, index):
    user.show("Evidence").page.anchorClicked.emit(QUrl(f"#{index}"))
    user.settle()
    return user.tabs.currentWidget()


def report(user, path):
    user.menu("report", path)
    user.until(path.exists)
    assert user.window.minimumSizeHint().width() <= 1366
    assert user.window.minimumSizeHint().height() <= 730
    return path.read_text("utf-8")


def test_an_unbalanced_machine_beside_its_reference(user, recordings, tmp_path):
    user.window.set_scheme("Dark")
    adi = recordings.parent / "machines" / "adi"
    user.menu("open", adi / "1800_00lb_sound.flac")
    user.set(shaft_rpm="1800")
    user.document.set_parameters(bearing=Bearing(3.048, 4.95, 1.992, 0.378))
    user.click(user.window.menus.buttons["reference"])
    user.menu("open", adi / "1800_00lb_unbalance4.flac")
    user.analyse()
    assert user.headline.startswith("Unbalance or a bent shaft")
    assert user.window.banner.colour in (theme.CAUTION, theme.FAULT)
    assert user.window.banner.detail.text().startswith("Knocks once a turn")
    assert user.show("Spectrum").plot.view_box.viewRange()[0][1] < 400
    assert "10⁻⁶" in user.tabs.spectrum.plot.getAxis("left").labelText
    assert "rise at the shaft's own speed" in user.show("Evidence").page.toPlainText()
    assert "Unbalance or a bent shaft" in report(user, tmp_path / "fan.html")


def test_a_run_to_failure(user, recordings, tmp_path):
    user.window.set_scheme("Dark")
    drop(user, recordings.parent / "histories" / "xjtu_1_1")
    assert user.tabs.history._empty.text().startswith("123 files")
    user.analyse(shaft_rpm="2100", bearing="LDK")
    assert user.headline.startswith("Outer race")
    assert all(words in user.headline for words in ("since record", "× its baseline"))
    view, run = follow_reason(user, 0), user.document.entry
    onset = user.document.history.sources[0].onset
    assert view.marks.chosen == onset
    user.click(view.marks.open)
    user.settle()
    for button, number in ((user.window.banner.next, onset + 2), (user.window.banner.previous, onset + 1)):
        user.click(button)
        user.settle()
        assert user.document.entry.path.name == f"{number:03}.flac"
    assert all(int(name[:3]) <= onset for name in user.document.result.difference.references)
    user.click(user.window.banner.next)
    user.settle()
    user.click(user.window.banner.back)
    user.settle()
    assert (user.document.entry, view.marks.chosen) == (run, onset + 1)
    # The first impacts come long before the level rises, which it does with a jump.
    rms = user.document.history.by_channel(user.document.history.rms)[:100, 0]
    jump = int(np.diff(np.log(rms)).argmax()) + 1
    assert f"over its limit since record {jump + 1}" in user.window.banner.answers.change.text()
    user.in_dialog(lambda dialog: (dialog.label.setText("regreased"), dialog.accept()))
    user.click(view.marks.add_event)
    user.settle()
    assert user.document.history.sources[0].onset == onset
    assert "regreased" in report(user, tmp_path / "run.html")


def test_each_reason_shows_its_place_and_the_odds_wait_behind_details(user, faulty):
    user.analyse(faulty)
    evidence = user.show("Evidence")
    text = evidence.page.toPlainText()
    assert (text.count("Show\u00a0in") + text.count("Show in"), "inner race (BPFI)" in text, "for ×" in text) == (
        2,
        True,
        False,
    )
    user.document.pick_class((user.document.class_index + 1) % len(user.document.result.classes))
    assert follow_reason(user, 0) is user.tabs.envelope
    assert user.document.class_index == user.document.result.findings[0].class_index
    assert follow_reason(user, 1) is user.tabs.classes
    user.click(user.show("Evidence").details)
    user.settle()
    assert "for ×" in evidence.page.toPlainText()


def test_what_is_new_can_be_exported_and_the_reference_is_kept_in_the_project(user, tmp_path):
    user.menu("open", Rig(seconds=4, seed=1).save(tmp_path / "sound.wav"))
    user.click(user.window.menus.buttons["reference"])
    now = Rig(seconds=4)
    now.x += (tone := 3 * np.sin(2 * np.pi * 810 * now.time))
    user.analyse(now.save(tmp_path / "now.wav"))
    assert follow_reason(user, 0) is user.tabs.change
    user.menu(None, tmp_path / "new.wav")
    user.click(user.tabs.change.export)
    user.until((tmp_path / "new.wav").exists)
    assert np.corrcoef(soundfile.read(tmp_path / "new.wav")[0], tone)[0, 1] > 0.97
    headline = user.headline
    user.menu("save", tmp_path / "p.vibgui")
    user.start()
    user.menu("open project", tmp_path / "p.vibgui")
    assert (user.headline, user.document.outdated) == (headline, False)
    assert headline.startswith("A new tone")


def test_following_takes_in_a_record_and_tells_of_a_worse_condition(user, tmp_path, monkeypatch):
    told = []
    monkeypatch.setattr(notifying, "notify", lambda _, title, text: told.append(title))
    user.menu("open run", write_run(tmp_path / "run", records=12, onset=None))
    user.analyse(shaft_rpm="1302", bearing="LDK")
    user.click(user.tabs.history.follow_run)
    loud = 30 * np.stack([Rig(8000, 1, seed=n).x for n in (70, 71)], axis=1)
    soundfile.write(tmp_path / "run" / "pump 2024-01-13.wav", loud, 8000, "FLOAT")
    user.until(lambda: told)
    assert (told, len(user.document.history.records)) == (["run: Alarm"], 13)
    user.click(user.tabs.history.follow_run)
    user.settle()
    assert user.window.banner.colour == theme.FAULT
