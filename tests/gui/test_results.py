"""The verdict comes first, earlier results are kept, and a name stays with its class."""

import re
import shutil
from pathlib import Path
from threading import Event

import numpy as np
import pytest
from PySide6.QtWidgets import QLabel

from tests.machines import Rig
from vibgui.analysis.results.result import SeparationStep
from vibgui.gui.model import analyser
from vibgui.gui.model.results import MOST_EARLIER
from vibgui.support.progress import Progress

NAMES = {"outer": "the <b>crack", "knocks": "hammer", "tones": "hum", "noise": "hiss"}


@pytest.fixture
def mixed(tmp_path):
    rig = Rig(seconds=3).fault("outer", -3).knocks()
    rig.x += np.sin(2 * np.pi * 1234 * rig.time)
    return rig.save(tmp_path / "pump.wav")


@pytest.fixture
def gate(monkeypatch):
    """While it is cleared, an analysis waits after the first step of its separation."""
    gate, analyze = Event(), analyser.analyze

    def held(*arguments, progress, **options):
        def pass_on(report):
            progress.on_progress(report)
            while isinstance(report.partial, SeparationStep) and not gate.wait(0.01):
                progress.check()

        return analyze(*arguments, progress=Progress(pass_on, progress.cancel), **options)

    monkeypatch.setattr(analyser, "analyze", held)
    gate.set()
    return gate


def start_separating(user, gate):
    gate.clear()
    user.click(user.window.menus.buttons["analyse"])
    user.until(lambda: user.document.separating and len(user.document.separation_costs))


def name_all(user):
    for index, entry in enumerate(user.document.result.classes):
        user.document.name_class(index, NAMES[entry.kind])


def named(user):
    work = user.document.work
    return {entry.kind: name for entry, name in zip(work.result.classes, work.class_names, strict=True) if name}


def kinds(result):
    return [entry.kind for entry in result.classes]


def test_the_verdict_shows_while_the_classes_follow(user, mixed, gate):
    user.menu("open", mixed)
    user.set(shaft_rpm="1302", bearing="LDK")
    start_separating(user, gate)
    document, convergence = user.document, user.window.convergence
    assert (document.analysing, document.live, document.result.separated) == (True, None, False)
    user.until(lambda: user.headline.startswith("Outer race") and convergence.stage.value)
    assert "Separating" in user.window.banner.where.text()
    assert list(convergence.plot.line.getData()[1]) == document.separation_costs
    user.click(user.window.banner.more)
    user.until(lambda: "Impacts repeat at" in user.tabs.evidence.page.toPlainText())
    verdict = user.headline
    document.name_class(document.result.findings[0].class_index, "early")

    gate.set()
    user.settle()
    assert (user.headline, named(user), document.work.earlier) == (verdict, {"outer": "early"}, ())
    np.testing.assert_array_equal(convergence.plot.line.getData()[1], document.result.separation_costs)
    user.pick(convergence.stage, "Search")
    user.until(lambda: np.array_equal(convergence.plot.line.getData()[1], document.result.costs))


def test_stop_keeps_the_verdict_and_loses_no_name_or_number(user, mixed, gate, tmp_path):
    first = user.analyse(mixed)
    name_all(user)
    user.set(divergence="KL")
    start_separating(user, gate)
    user.menu("stop")
    assert (user.document.analysing, user.document.result.separated) == (False, False)
    assert user.headline.startswith("Outer race")
    assert "Stopped" in user.window.banner.where.text()
    user.menu("save as", tmp_path / "p.vibgui")
    user.menu("new")
    user.menu("open project", tmp_path / "p.vibgui")

    gate.set()
    assert (kinds(user.analyse()), named(user)) == (kinds(first), NAMES)
    assert [each.result.parameters for each in user.document.work.earlier] == [first.parameters]


def test_results_stand_side_by_side_and_one_goes_back(user, mixed):
    first = user.analyse(mixed)
    name_all(user)
    second = user.analyse(rank="2")
    assert (kinds(second), named(user)) == (["outer", "rest"], {"outer": NAMES["outer"]})
    user.document.name_class(0, "spall")
    band = user.show("Classes").details.factors.w.line.getData()
    left, right = user.show("Results").sides
    user.until(lambda: sum(row.isVisible() for row in (*left.rows, *right.rows)) == 6)
    np.testing.assert_array_equal(left.rows[0].band.line.getData(), band)
    assert (left.unlike.text(), right.unlike.text()) == ("Differs in: Rank 2", "Differs in: Rank automatic")
    for row, entry in zip(right.rows, first.classes, strict=True):
        assert (NAMES | {"outer": "spall"})[entry.kind] in row.title.text()
        assert row.spectrum.spectrum is entry.spectrum
    assert "66.9\u00a0Hz" in QLabel.text(right.verdict)
    np.testing.assert_array_equal(right.separation.line.getData()[1], first.separation_costs)

    user.click(right.back)
    assert (user.document.result, user.document.parameters.rank, user.document.outdated) == (first, None, False)
    assert named(user) == NAMES | {"outer": "spall"}
    assert [each.result for each in user.document.work.earlier] == [second]
    user.menu("undo")
    assert (user.document.result, user.document.parameters.rank, named(user)) == (second, 2, {"outer": "spall"})


def test_only_the_latest_results_are_kept_and_none_twice(user, tmp_path):
    user.analyse(Rig(8000, 1).fault("outer", 0).save(tmp_path / "pump.wav"), iterations="1")
    for iterations in (*range(2, MOST_EARLIER + 3), MOST_EARLIER + 2):
        user.analyse(iterations=str(iterations))
    kept = [each.result.parameters.iterations for each in user.document.work.earlier]
    assert kept == list(range(MOST_EARLIER + 1, 1, -1))


def test_a_name_from_release_1_3_moves_to_the_faults_class(user, tmp_path):
    Rig(8000, 2).fault("inner", -4).knocks().save(tmp_path / "pump.wav")
    user.menu("open project", shutil.copy(Path(__file__).parents[1] / "data/version2-names.vibgui", tmp_path))
    old = user.document.result
    assert (old.separated, user.document.work.class_names) == (False, ("the crack", "other 2"))
    assert user.analyse().separated
    work = user.document.work
    assert named(user)["inner"] == "the crack"
    assert "other 2" in (*work.class_names, *(name.text for name in work.spare_names))
    user.click(user.show("Results").sides[1].back)
    assert (user.document.result, user.document.work.class_names) == (old, ("the crack", "other 2"))


def test_the_envelope_shows_the_recording_in_which_the_fault_was_found(user, mixed):
    result = user.analyse(mixed)
    view, fault = user.show("Envelope"), result.classes[result.findings[0].class_index]
    assert view.plot.spectrum is fault.evidence.spectrum
    assert view.outcome.text().startswith("The whole recording through the band of class")
    user.document.pick_class(kinds(result).index("tones"))
    user.until(lambda: "alone, as it was separated" in view.outcome.text())


def test_any_beta_can_be_typed(user, faulty):
    user.menu("open", faulty)
    form = user.window.parameters.form("divergence")
    editor = form.editors["divergence"]
    for text, value in {"0,5": 0.5, "kl": "kl", "": None, "-1": -1.0}.items():
        user.type(editor.typed, text)
        assert user.document.parameters.divergence == value
    user.type(editor.typed, "nan")
    assert "or a finite number" in form.problems["divergence"].text()
    assert user.analyse() is None
    editor.typed.selectAll()
    user.qtbot.keyClicks(editor, "1.5")  # and no Return
    assert user.analyse(iterations="3").used.divergence == 1.5
    assert editor.currentText() == "β = 1.5"
    user.pick(editor, "IS")
    assert user.document.parameters.divergence == "is"


@pytest.mark.parametrize("method", ["ntf", "nmf"])
def test_the_headline_offers_a_window_that_fits(user, tmp_path, method):
    user.analyse(Rig(12_000, 3).fault("inner", 0).save(tmp_path / "pump.wav"), method=method)
    assert re.search(r"The window is too long for impacts at 10\d.\d Hz: it takes window 32, hop 8", user.headline)
    user.click(user.window.banner.remedy)
    user.settle()
    assert user.headline.startswith("Inner race")
    assert "window" not in user.headline
