from pathlib import Path

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QPointF, Qt, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox
from shiboken6 import isValid

from tests.machines import Rig
from vibgui.gui.model import speaker
from vibgui.gui.widgets import asking
from vibgui.gui.widgets.redrawing import Soon, Turns
from vibgui.gui.window import MainWindow

LEFT = Qt.MouseButton.LeftButton
CALM_TURNS = 3  # of the event loop: a change brings a new layout, and that a paint
LONGEST_REDRAW_MS = 100  # a test waits for anything later with `until`


class User:
    """Drives a window through its widgets. Only the system's dialogs and its loudspeaker are stood in for."""

    def __init__(self, qtbot, monkeypatch):
        self.qtbot, self.monkeypatch = qtbot, monkeypatch
        self.questions, self.answer = [], QMessageBox.StandardButton.Discard
        monkeypatch.setattr(asking, "question", lambda *asked: self.questions.append(asked[2]) or self.answer)
        monkeypatch.setattr(speaker, "BACKENDS", ("NULL",))  # no test is heard
        self.windows = []
        self.start()

    def start(self):
        self.window = window = MainWindow()
        self.windows.append(window)
        self.document, self.tabs = window.document, window.tabs
        window.resize(1366, 730)
        window.show()
        window.activateWindow()
        self.qtbot.waitExposed(window)

    def settle(self):
        """Wait until no job runs and no redraw is due."""
        self.qtbot.waitUntil(lambda: all(self._is_calm_after_a_turn() for _ in range(CALM_TURNS)), timeout=90_000)

    def _is_calm_after_a_turn(self):
        self.qtbot.wait(1)
        if self.window.jobs.busy() or self.window.jobs._stopping:  # or a late word of a stopped job would go unseen
            return False
        timers = [each for each in self.window.findChildren(QTimer) if isinstance(each, Soon | Turns)]
        return not any(each.isActive() and each.interval() <= LONGEST_REDRAW_MS for each in timers)

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=60_000)

    def menu(self, name, path=None):
        """Trigger a menu entry; `path` answers its file dialog."""
        if path is not None:
            paths = [str(each) for each in (path if isinstance(path, list) else [path])]
            self.monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (paths, ""))
            self.monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (paths[0], ""))
            self.monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: paths[0])
        if name is not None:
            assert self.window.menus.actions[name].isEnabled()
            self.window.menus.actions[name].trigger()
            self.settle()
        if name == "report" and path is not None:  # as its dialog proposes
            self.click(QApplication.activeModalWidget().save)
            self.until(lambda: not self.window.exports.busy)

    def click(self, widget):
        assert widget.isVisible()
        assert widget.isEnabled()
        widget.click()

    def type(self, editor, text):
        editor.setFocus()
        editor.selectAll()
        self.qtbot.keyClick(editor, Qt.Key.Key_Delete)
        self.qtbot.keyClicks(editor, text)
        self.qtbot.keyClick(editor, Qt.Key.Key_Return)

    def pick(self, choice, text):
        index = choice.findText(text, Qt.MatchFlag.MatchStartsWith)
        assert index >= 0
        choice.setCurrentIndex(index)
        choice.activated.emit(index)

    def set(self, **texts):
        for name, text in texts.items():
            editor = self.window.parameters.form(name).editors[name]
            self.pick(editor, text) if hasattr(editor, "picked") else self.type(editor, text)

    def analyse(self, path=None, channel=None, **texts):
        if path is not None:
            self.menu("open", path)
            if channel is not None:
                self.window.session.opener.select(self.document.entry, channel)
                self.settle()
            self.set(shaft_rpm="1302", bearing="LDK")
        self.set(**texts)
        self.click(self.window.menus.buttons["analyse"])
        self.settle()
        return self.document.result

    def start_long_run(self, path):
        self.menu("open", path)
        self.set(method="ntf", iterations="100000", tolerance="0")
        self.click(self.window.menus.buttons["analyse"])
        self.until(lambda: len(self.document.costs) > 5)

    def show(self, name):
        self.menu(f"show {name}")
        return getattr(self.tabs, name.lower())

    def point(self, plot, x, y):
        return plot.mapFromScene(plot.view_box.mapViewToScene(QPointF(x, y)))

    def click_at(self, plot, x, y):
        self.qtbot.mouseClick(plot.viewport(), LEFT, pos=self.point(plot, x, y))
        self.settle()

    def drag(self, plot, from_x, to_x):
        y = sum(plot.view_box.viewRange()[1]) / 2
        points = [self.point(plot, from_x + share * (to_x - from_x), y) for share in (0, 0.5, 0.9, 1)]
        self.qtbot.mouseMove(plot.viewport(), points[0])
        self.qtbot.wait(30)
        self.qtbot.mousePress(plot.viewport(), LEFT, pos=points[0])
        for point in points[1:]:
            self.qtbot.wait(30)  # pyqtgraph drops moves that come faster
            self.qtbot.mouseMove(plot.viewport(), point)
        self.qtbot.mouseRelease(plot.viewport(), LEFT, pos=points[-1])
        self.settle()

    def in_dialog(self, act):
        """Have `act` fill in the next modal dialog."""

        def run():
            dialog = QApplication.activeModalWidget()
            try:
                act(dialog)
            finally:
                dialog.close()

        QTimer.singleShot(0, run)

    @property
    def headline(self):
        return self.window.banner.headline.text()

    @property
    def message(self):
        return "\n".join(self.window.messages.messages)


@pytest.fixture
def user(qtbot, monkeypatch):
    user = User(qtbot, monkeypatch)
    yield user
    user.answer = QMessageBox.StandardButton.Discard
    crashes = [window.crashes.dialog.details.toPlainText() for window in user.windows if window.crashes.dialog]
    for window in user.windows:
        window.close()
        window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not crashes
    assert not [widget for widget in QApplication.topLevelWidgets() if isValid(widget) and widget.isVisible()]


@pytest.fixture
def faulty(tmp_path) -> Path:
    """An inner-race fault in the first channel, and a healthy second."""
    return Rig(seconds=4).fault("inner", -6).save(tmp_path / "pump.wav", Rig(seconds=4, seed=1).x)
