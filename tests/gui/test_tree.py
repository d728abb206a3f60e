"""The list of machines, and what follows it: colours, references, settings and conclusions."""

import shutil
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QDateTime
from PySide6.QtWidgets import QMessageBox

from tests.gui.test_own_work import conclude
from tests.gui.test_report_walk import listed, open_dialog
from tests.gui.test_route_walk import below, colour, drop, go_to, move_to, named, own_report, row
from tests.machines import BEARING, Rig, write_run
from vibgui.analysis.history.model import Event
from vibgui.export.conclusion import Conclusion
from vibgui.export.project import load_project, save_project
from vibgui.gui.model.records import open_record
from vibgui.gui.model.rows import Node, explanation
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.controls import no_dot
from vibgui.inputs.parameters import Parameters

Answer = QMessageBox.StandardButton


@pytest.fixture
def sound(tmp_path):
    seeds = iter(range(100))
    return lambda name: Rig(8000, 2, seed=next(seeds)).save(tmp_path / name)


def references(user):
    return [each.name for each in user.document.references_for(user.document.entry, user.document.work)]


def test_a_run_that_fails_after_it_was_concluded_good_is_red(user, tmp_path):
    later, folder = write_run(tmp_path / "later", records=26, onset=13), tmp_path / "pump"
    folder.mkdir()
    files = sorted(later.iterdir())
    for file in files[:12]:
        shutil.copy(file, folder)
    user.menu("open run", folder)
    user.analyse(shaft_rpm="1302", bearing="LDK")
    conclude(user, "Fine", "Good")
    assert colour(user, "pump") == "good"
    for file in files[12:]:
        shutil.copy(file, folder)
    user.analyse()
    dated = f"Concluded by the analyst on {date.today()}, before this evidence: “Good: Fine”"
    banner = user.window.banner
    assert (colour(user, "pump"), banner.colour, banner.remarks.text()) == ("alarm", theme.FAULT, dated)
    page = own_report(user, tmp_path / "pump.html")
    assert page.index("Outer race") < page.index(dated)

    # As release 1.3 would have stored it.
    user.menu("save", path := tmp_path / "pump.vibgui")
    project = load_project(path)
    work = replace(project.items[0].works[0], conclusion=Conclusion("Fine", "Good"))
    save_project(path, replace(project, items=(replace(project.items[0], works=(work,)),)))
    user.menu("open project", path)
    assert colour(user, "pump") == "alarm"
    assert "undated, perhaps before this evidence: “Good: Fine”" in banner.remarks.text()
    conclude(user, "It is the neighbour's", "Good")
    assert (colour(user, "pump"), banner.remarks.text()) == ("good", "")


def test_an_undated_conclusion_on_a_recording_still_leads(user, faulty, tmp_path):
    user.analyse(faulty)
    user.document.conclude(Conclusion("A test rig's seeded fault", "Good"))
    user.menu("save", tmp_path / "old.vibgui")
    user.menu("open project", tmp_path / "old.vibgui")
    assert (colour(user, "pump.wav"), user.headline[:5]) == ("good", "Good:")
    assert "undated. The program's verdict: Inner race" in user.window.banner.verdict.text()


def test_all_channels_are_judged_and_some_are_never_green(user, tmp_path):
    path = Rig(8000, 3).save(tmp_path / "two.wav", Rig(8000, 3, seed=1).fault("outer", -3).x)
    user.menu("open", path)
    user.set(shaft_rpm="1302", bearing="LDK")
    go_to(user, "two.wav", "ch1")
    assert user.analyse().condition == "good"
    only = "This holds for ch1 only: ch2 was not judged."
    assert (colour(user, "two.wav"), user.window.banner.remarks.text()) == ("unknown, in part", only)
    assert only in own_report(user, tmp_path / "one.html")
    user.menu("analyse all")
    assert colour(user, "two.wav") == "alarm"
    assert user.window.banner.remarks.text() == "The same recording shows Alarm at all channels together."

    user.menu("new")
    assert (user.analyse(path).verdict, colour(user, "two.wav")) == ("outer", "alarm")
    assert row(user, "two.wav", "ch2").icon(0).cacheKey() == no_dot().cacheKey()  # an empty one says "not analysed"
    assert "judged with the others" in explanation(user.document, Node(entry=user.document.entry, channel="ch2"))


def test_a_channel_of_another_length_is_judged_too_and_pulses_are_not(user, tmp_path):
    rig = Rig(8000, 3)
    channels = {"a": rig.x, "b": Rig(8000, 2, seed=1).fault("outer", -3).x, "c": 5.0 * (rig.turns % 1 < 0.1)}
    np.savez(tmp_path / "three.npz", fs=8000, **channels)
    assert user.analyse(tmp_path / "three.npz").channels == ("a",)
    assert (colour(user, "three.npz"), colour(user, "three.npz", "b")) == ("alarm", "alarm")
    assert user.window.banner.remarks.text() == "The same recording shows Alarm at b."


def test_a_second_reference_outside_a_machine_is_asked_about(user, sound):
    for name, answer in (("pump.wav", None), ("fan.wav", Answer.Yes)):
        user.menu("open", sound(name))
        user.answer = answer
        user.menu("reference")
    user.analyse(sound("today.wav"))
    assert "pump.wav and fan.wav were taken to be of this one machine" in user.window.banner.remarks.text()

    go_to(user, "fan.wav")
    user.menu("reference")
    user.answer = Answer.Cancel
    user.menu("reference")
    assert not user.window.menus.buttons["reference"].isChecked()
    user.answer = Answer.No
    user.menu("reference")
    assert (below(row(user, "pump")), below(row(user, "fan"))) == (["pump.wav", "today.wav"], ["fan.wav"])
    go_to(user, "pump", "today.wav")
    assert (references(user), user.document.outdated) == (["pump.wav"], True)
    user.menu("open", sound("other.wav"))
    assert references(user) == []


def test_moves_renames_and_removals_are_undone(user, sound):
    user.menu("open", sound("a 2025-01-02.wav"))
    user.menu("reference")
    move_to(user, "Pump", "DE")
    user.analyse(sound("b 2025-02-02.wav"))
    assert references(user) == []
    drop(user, ("Pump", "DE", "2025-01-02"))
    assert (references(user), user.document.outdated) == (["a 2025-01-02.wav"], True)
    user.menu("undo")
    assert (below(row(user)), user.document.outdated) == (["Pump", "b 2025-02-02.wav"], False)
    user.menu("redo")
    user.analyse()

    go_to(user, "Pump")
    named(user, "rename", "Pump 1")
    named(user, "new machine", "Fan")
    go_to(user, "Pump 1", "DE")
    drop(user, ("Fan",))
    assert (below(row(user, "Pump 1")), below(row(user, "Fan", "DE"))) == ([], ["2025-01-02", "2025-02-02"])
    assert not user.document.outdated
    go_to(user, "Fan")
    user.window.arranging.remove()
    assert [(each.machine, each.reference) for each in user.document.entries] == [("", None)] * 2
    for _ in range(4):
        user.menu("undo")
    assert (below(row(user)), references(user)) == (["Pump"], ["a 2025-01-02.wav"])


def test_only_a_stated_date_makes_an_alarm_old(user, sound, tmp_path):
    user.analyse(Rig(8000, 2).fault("outer", 0).save(tmp_path / "before 2025-01-02.wav"))
    move_to(user, "Pump", "DE")
    drop(user, ("Pump", "DE"), [sound("after the repair.wav")])
    assert (user.analyse().condition, colour(user, "Pump")) == ("good", "alarm")
    user.in_dialog(lambda dialog: (dialog.editor.setDateTime(QDateTime(2025, 2, 3, 0, 0, 0)), dialog.accept()))
    user.menu("date")
    user.menu("save", tmp_path / "pump.vibgui")
    user.menu("open project", tmp_path / "pump.vibgui")
    assert (below(row(user, "Pump", "DE")), colour(user, "Pump")) == (["2025-01-02", "2025-02-03"], "good")


def test_whatever_is_carried_over_is_named_and_stays_out_of_a_machine(user, sound):
    user.menu("open", sound("pump.wav"))
    user.set(shaft_rpm="1302", iso_group="2-rigid", change_watch_db="6", method="ntf")
    user.menu("open", sound("fan.wav"))
    dock = user.window.parameters
    assert dock.carried.text() == "Speed, method, ISO group and change limits carried over from pump.wav."
    move_to(user, "Fan")
    assert (user.document.parameters, dock.owner.text()) == (Parameters(), "Settings of Fan.")
    user.menu("undo")
    user.click(dock.discard)
    assert (user.document.parameters, dock.carried.isVisible()) == (Parameters(), False)

    go_to(user, "pump.wav")
    move_to(user, "Pump")
    assert user.document.parameters.iso_group == "2-rigid"
    user.menu("open", sound("third.wav"))
    assert user.document.parameters == Parameters()
    go_to(user, "Pump")
    user.menu("new")
    assert user.document.parameters == Parameters()


def test_limits_reach_the_whole_machine_a_bearing_its_point_and_a_speed_no_result(user, sound):
    user.analyse(sound("de 2025-01-02.wav"))
    move_to(user, "Pump", "DE")
    named(user, "new point", "NDE")
    for point, name in (("NDE", "nde 2025-01-02.wav"), ("DE", "de 2025-02-02.wav")):
        drop(user, ("Pump", point), [sound(name)])
        assert user.analyse().parameters.bearing == BEARING

    def others():
        return [each.works["ch1"].parameters for each in user.document.entries[:2]]

    before = others()
    user.set(shaft_rpm="1310", rank="3")
    assert others() == before
    user.set(bearing="Rexnord", iso_group="1-rigid")
    assert [(each.bearing.name[:3], each.iso_group) for each in others()] == [("Rex", "1-rigid"), ("LDK", "1-rigid")]
    drop(user, ("Pump", "NDE"), [sound("nde 2025-02-02.wav")])
    assert user.document.parameters == replace(before[1], rank=3, iso_group="1-rigid")
    go_to(user, "Pump", "DE", "2025-01-02")
    assert "has its own speed and method" in user.window.parameters.owner.text()
    for _ in range(3):
        user.menu("undo")
    assert others() == before


def test_the_spectrums_settings_and_class_colours_are_kept(user, faulty, tmp_path):
    user.analyse(faulty)
    user.show("Classes").lanes.headers[0].swatch.menu().actions()[1].trigger()
    view = user.show("Spectrum")
    picks = {"quantity": "Envelope", "scaling": "Peak", "axis": "Orders", "in_decibels": "dB"}
    for name, text in picks.items():
        user.pick(getattr(view, name), text)
    for choice, text in zip(view.choices.all, ("To 500", "800", "Peak hold"), strict=True):
        user.pick(choice, text)
    setup = view.choices.setup
    user.menu("save", tmp_path / "kept.vibgui")
    user.start()
    user.menu("open project", tmp_path / "kept.vibgui")
    view = user.show("Spectrum")
    assert ({name: getattr(view, name).currentText() for name in picks}, view.choices.setup) == (picks, setup)
    swatches = [each.swatch.icon().pixmap(32, 32).toImage() for each in user.show("Classes").lanes.headers[:2]]
    assert [each.pixelColor(16, 16).name() for each in swatches] == [theme.class_colour(1), theme.class_colour(0)]
    assert not user.document.modified


def test_a_project_of_release_1_3_opens_in_no_machine_and_unchanged(user, tmp_path):
    path = Path(shutil.copy(Path(__file__).parents[1] / "data/version2-release-1.3.vibgui", tmp_path))
    items = load_project(path).items
    user.menu("open project", path)
    assert (len(below(row(user))), user.document.modified) == (sum(each.of_run is None for each in items), False)
    for item, entry in zip(items, user.document.entries, strict=True):
        for work in (each for each in item.works if each.result or each.history):
            now = entry.works[work.channel]
            assert now.parameters == work.parameters
            assert (now.conclusion and now.conclusion.headline) == (work.conclusion and work.conclusion.headline)


def test_channels_that_are_points_keep_their_names_and_are_judged_alone_too(user, tmp_path):
    user.analyse(Rig(8000, 2).save(tmp_path / "2025-01-02.wav", Rig(8000, 2, seed=1).x))
    move_to(user, "Pump")
    for channel, name in (("ch1", "DE"), ("ch2", "NDE")):
        go_to(user, "Pump", "2025-01-02", channel)
        named(user, "rename", name)
    later = Rig(8000, 2, seed=2).save(tmp_path / "2025-02-02.wav", Rig(8000, 2, seed=3).fault("outer", 0).x)
    drop(user, ("Pump",), [later])
    user.analyse()
    assert [colour(user, "Pump", "2025-02-02", name) for name in ("DE", "NDE")] == ["good", "alarm"]
    dialog = open_dialog(user)
    assert [text.splitlines()[0] for text, ticked in listed(dialog) if ticked] == ["NDE: Alarm", "DE: Good"]
    dialog.close()


def test_the_papers_method_takes_the_channels_one_by_one(user, faulty):
    user.analyse(faulty, method="ntf", iterations="5")
    results = [user.document.entry.works[name].result for name in ("ch1", "ch2")]
    assert [(each.used.method, each.used.shaft_rpm) for each in results] == [("ntf", 1302)] * 2
    assert (user.document.entry.unjudged, user.message) == ([], "")


def test_a_good_file_stays_green_when_the_papers_method_judges_it_anew(user, tmp_path):
    user.analyse(Rig(8000, 4).save(tmp_path / "two.wav", Rig(8000, 4, seed=1).x))
    assert colour(user, "two.wav") == "good"
    user.set(method="ntf", iterations="20", window="32", hop="8")
    user.settle()
    assert colour(user, "two.wav") == "unknown"
    user.analyse()
    assert [colour(user, "two.wav", *below) for below in ((), ["ch1"], ["ch2"])] == ["good"] * 3
    dialog = open_dialog(user)
    assert [text.splitlines()[0] for text, ticked in listed(dialog) if ticked] == ["ch1: Good", "ch2: Good"]
    dialog.close()


@pytest.mark.parametrize("ended_by", ["repair", "conclusion"])
def test_a_record_concluded_to_be_faulty_colours_its_machine_and_its_report_alike(user, tmp_path, ended_by):
    def shown():
        user.settle()
        dialog = open_dialog(user)
        grades = {text.splitlines()[0].rpartition(": ")[2] for text, ticked in listed(dialog) if ticked}
        dialog.close()
        return colour(user, "Rig"), grades

    user.menu("open run", write_run(tmp_path / "rig", records=16, onset=None))
    user.analyse(shaft_rpm="1302", bearing="LDK")
    move_to(user, "Rig", "DE")
    run = user.document.entry
    open_record(user.window.session, run, 3, None)
    user.settle()
    user.document.conclude(Conclusion("I hear the cage", "Act now", date=datetime(2025, 5, 1)))
    assert shown() == ("alarm", {"Good", "Act now"})
    go_to(user, "Rig", "DE", "rig")
    if ended_by == "repair":
        user.document.mark_run(events=(Event(4),))
        user.analyse()
    else:
        conclude(user, "It was the fan beside it", "Good")
    assert shown() == ("good", {"Good"})


def test_a_batch_gives_each_listed_file_the_references_of_its_own_machine(user, tmp_path):
    for seed, (machine, gain) in enumerate((("Pump", 1), ("Fan", 30))):
        for day in (1, 2):
            rig = Rig(8000, 2, seed=2 * seed + day)
            rig.x *= 30 if day == 2 else gain
            user.menu("open", rig.save(tmp_path / f"{machine} {day}.wav"))
            move_to(user, machine)
            if day == 1:
                user.menu("reference")
    batch = user.show("Batch")
    user.click(batch.listed)
    user.settle()
    rises_db = {Path(each.file).stem: each.rise_db or 0 for each in batch.model.rows}
    assert (rises_db["Pump 2"], rises_db["Fan 2"]) == (pytest.approx(30, abs=3), pytest.approx(0, abs=3))
