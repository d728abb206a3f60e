"""Work that must outlast renaming, stepping through a run, Stop, and another project."""

import shutil
import threading

import pytest

from tests.gui.test_report_walk import open_dialog
from tests.gui.test_route_walk import below, colour, go_to, move_to, named, row
from tests.machines import Rig, write_run
from vibgui.analysis.history.model import Event
from vibgui.export.project import load_project
from vibgui.gui.actions import exporting, saving
from vibgui.gui.model.records import open_record, step_record


@pytest.fixture
def sound(tmp_path):
    return Rig(8000, 2).save(tmp_path / "sound.wav")


@pytest.fixture
def run(user, tmp_path):
    user.menu("open run", write_run(tmp_path / "rig", records=6, onset=3))
    user.analyse(shaft_rpm="1302", bearing="LDK")
    return user.document.entry


def test_a_machines_summary_follows_its_name(user, sound):
    def summary(text=None):
        dialog = open_dialog(user)
        if text:
            dialog.summary.setPlainText(text)
        found = dialog.summary.toPlainText()
        dialog.close()
        return found

    user.analyse(sound)
    move_to(user, "Pump")
    summary("Regreased in May.")
    go_to(user, "Pump")
    named(user, "rename", "Pump 1")
    assert summary() == "Regreased in May."
    user.menu("undo")
    assert summary() == "Regreased in May."
    go_to(user, "Pump")
    user.window.arranging.remove()
    user.settle()
    move_to(user, "Pump")
    assert summary() == ""


def test_stepping_through_a_run_leaves_a_file_alone_that_was_open_already(user, run):
    result = user.analyse(run.works["run"].history.records[1].file)
    move_to(user, "Pump", "DE")
    own, session = user.document.entry, user.window.session
    open_record(session, run, 0, None)
    for _ in range(2):
        user.settle()
        step_record(session, 1)
    user.settle()
    assert user.window.banner.where.text().startswith("Record 3 of 6")
    assert own in user.document.entries
    assert (own.machine, own.of_run, [work.result for work in own.works.values()]) == ("Pump", None, [result])


def test_a_record_stays_with_its_run_and_counts_once_that_is_closed(user, run):
    move_to(user, "Rig", "DE")
    go_to(user, "Rig")
    named(user, "rename", "Rig 2")
    open_record(user.window.session, run, 5, None)
    user.settle()
    while user.document.edits.done[-1].what != "Moving":
        user.menu("undo")
    assert below(row(user)) == ["Rig"]
    user.analyse(shaft_rpm="1302", bearing="LDK")
    user.window.session.remove(run)
    user.settle()
    assert colour(user, "Rig") == user.document.result.condition


def test_an_export_replaces_no_record_of_an_open_run(user, run, sound):
    record = run.works["run"].history.records[2].file
    before = record.read_bytes()
    user.analyse(sound)
    user.menu("waveform", record)
    assert (record.read_bytes() == before, "recordings are only read" in user.message) == (True, True)


def test_a_project_whose_reading_was_stopped_can_be_analysed(user, sound, faulty, tmp_path):
    user.menu("open", [faulty, sound])
    user.menu("save", path := tmp_path / "two.vibgui")
    user.window.projects.take(load_project(path), path)
    user.window.stop()
    assert user.analyse() is not None
    user.menu("analyse all")
    assert list(user.document.entries[0].works) == ["all"]


def test_closing_one_recording_does_not_stop_the_analysis_of_another(user, sound, faulty):
    user.start_long_run(sound)
    user.window.open_paths([faulty])
    user.until(lambda: user.document.entry.path == faulty)
    user.window.session.remove(user.document.entry)
    assert user.document.analysing


@pytest.mark.parametrize(
    ("command", "name", "module", "writer"),
    [("save as", "copy.vibgui", saving, "save_project"), ("profiles", "w.csv", exporting, "write_profiles")],
)
def test_a_new_project_lets_a_file_be_written_to_its_end(user, sound, tmp_path, command, name, module, writer):
    user.analyse(sound)
    user.menu("save", tmp_path / "first.vibgui")
    go_on, write = threading.Event(), getattr(module, writer)
    user.monkeypatch.setattr(module, writer, lambda *given, **named: go_on.wait(20) and write(*given, **named))
    user.menu(None, tmp_path / name)
    for each in (command, "new"):
        user.window.menus.actions[each].trigger()
    go_on.set()
    user.settle()
    assert ((tmp_path / name).exists(), user.document.path, user.document.entries) == (True, None, [])


def test_a_relinked_reference_outdates_nothing(user, sound, tmp_path):
    user.menu("open", sound)
    user.menu("reference")
    user.analyse(Rig(8000, 2, seed=1).save(tmp_path / "now.wav"))
    user.window.session.opener.relink(user.document.entries[0], shutil.move(sound, tmp_path / "moved.wav"))
    user.settle()
    assert not user.document.outdated


def test_a_mark_that_is_undone_while_a_run_is_followed_stays_undone(user, run):
    follow, files = user.window.menus.actions["follow"], [each.file for each in user.document.history.records]
    follow.trigger()
    user.document.mark_run(events=(Event(4),))
    user.window.session.analyser.start()
    user.until(lambda: user.document.history.events)
    user.window.menus.actions["undo"].trigger()
    Rig(8000, 1, seed=98).save(files[0].with_name("pump 2024-01-07.wav"), Rig(8000, 1, seed=99).x)
    user.until(lambda: len(user.document.history.records) > len(files))
    assert (user.document.work.events, follow.isChecked()) == ((), True)
