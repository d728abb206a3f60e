"""Whatever is done to the list, in any order, its dots, the card and the report agree, and a project keeps them."""

import random
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import cache

import pytest

import vibgui
from tests.machines import BEARING, Rig
from vibgui.analysis.results.condition import CONDITIONS, RAISED
from vibgui.export.conclusion import SEVERITIES, Conclusion, Seen
from vibgui.gui.model import analyser, arranging
from vibgui.gui.model.offers import offers_of
from vibgui.gui.model.rows import explanation, rows_of
from vibgui.gui.model.settings import LIMITS, differing, settings_at
from vibgui.gui.model.standing import condition_of, summaries_of_machine
from vibgui.gui.widgets import theme
from vibgui.support.errors import InputError

MACHINES, POINTS = ("Pump", "Fan", "Mill"), ("", "DE", "NDE")
# Each file's channels. A channel's level tells the stand-in for the analysis which result to give.
LEVELS = {"good": 1, "unknown": 10, "alarm": 100}
FILES = {
    "a 2025-01-02": ["good"],
    "b 2025-02-02": ["alarm"],
    "c 2025-03-02": ["unknown"],
    "d 2025-04-02": ["good"],
    "e 2025-01-09": ["good", "alarm"],
    "f 2025-02-09": ["good", "good"],
    "undated": ["alarm"],
}


@cache
def result_that_is(condition):
    rig = Rig(8000, 2).fault("outer", 0) if condition == "alarm" else Rig(8000, 2)
    if condition == "unknown":
        rig.x[400:] = rig.x[:400].tolist() * 39
    result = vibgui.analyze(rig.recording, vibgui.Parameters(shaft_rpm=1302, bearing=BEARING), separate=False)
    assert result.condition == condition
    return result


def quick_analysis(recording, parameters, **_):
    sensors = (recording, *recording.companions)
    level = max(each.samples.std() for each in sensors)
    condition = min(LEVELS, key=lambda name: abs(LEVELS[name] - level))
    return replace(result_that_is(condition), parameters=parameters, channels=tuple(each.channel for each in sensors))


class Walk:
    def __init__(self, user, folder, seed):
        self.user, self.window, self.document = user, user.window, user.document
        self.opener, self.random, self.project = user.window.session.opener, random.Random(seed), folder / "walk.vibgui"
        self.pick = self.random.choice
        noise = [Rig(8000, 0.2, seed=each).x for each in range(2)]
        self.paths = []
        for name, conditions in FILES.items():
            rig, channels = Rig(8000, 0.2), [LEVELS[its] * x for its, x in zip(conditions, noise, strict=False)]
            rig.x = channels[0]
            self.paths.append(rig.save(folder / f"{name}.wav", *channels[1:]))

    def settle(self):
        self.user.qtbot.wait(1)
        while self.window.jobs.busy():
            self.user.qtbot.wait(2)
        self.user.qtbot.wait(1)

    def dots(self):
        return [(each.node.place, each.text, each.side, each.summary) for each in rows_of(self.document)]

    def place(self):
        return self.pick(MACHINES[:2]), self.pick(POINTS)

    def known_place(self):
        return self.pick([(each.machine, each.point) for each in self.document.places] or [("Pump", "")])

    def open(self):
        self.window.open_paths([self.pick(self.paths)], place=self.pick([None, self.place(), self.known_place()]))

    def look(self):
        before = self.dots()
        self.window.recordings.show_node(self.pick(list(rows_of(self.document))).node)
        self.settle()
        assert self.dots() == before

    def analyse(self):
        self.window.menus.actions[self.pick(["analyse", "analyse all"])].trigger()

    def enter(self):
        settings = {"shaft_rpm": (1302, 1500), "bearing": (BEARING, None), "iso_group": ("2-rigid", None)}
        name = self.pick(list(settings))
        self.document.set_parameters(**{name: self.pick(settings[name])})

    def conclude(self):
        result = self.document.result
        seen = result and Seen.of(result)
        self.document.conclude(Conclusion("So", self.pick(list(SEVERITIES)), date=datetime(2025, 5, 1), seen=seen))

    def mark(self):
        self.window.session.use_as_reference(self.document.entry.reference is None, self.pick([False, True]))

    def name_channel(self):
        self.document.rename(self.pick(["", "Motor", "Gear"]))

    def arrange(self):
        """Undo takes it back, and Redo makes it again."""
        document, entry, (machine, point) = self.document, self.document.entry, self.known_place()
        before, steps = self.dots(), len(document.edits.done)
        changes = [
            lambda: self.opener.move([entry], *self.pick([("", ""), self.place()])),
            lambda: self.opener.move([entry], machine, point),
            lambda: arranging.move_point(document, machine, point, self.known_place()[0]) if point else None,
            lambda: arranging.rename_place(document, machine, point, self.pick(POINTS[1:] if point else MACHINES)),
            lambda: arranging.remove_place(document, machine, point),
            lambda: arranging.set_date(document, entry, datetime(2025, self.random.randint(1, 5), 2)),
        ]
        with suppress(InputError):  # the name is taken
            self.pick(changes)()
        if len(document.edits.done) > steps:
            after = self.dots()
            self.window.session.step(back=True)
            assert self.dots() == before
            self.window.session.step(back=False)
            assert self.dots() == after

    def undo(self):
        self.window.menus.actions[self.pick(["undo", "undo", "redo"])].trigger()

    def close(self):
        self.window.session.remove(self.pick(self.document.entries))

    def reopen(self):
        before = self.dots(), self.document.places
        self.user.menu(None, self.project)
        for command in ("save", "open project"):
            self.window.menus.actions[command].trigger()
            self.settle()
        assert ((self.dots(), self.document.places), self.document.modified) == (before, False)

    def check(self):
        document, banner = self.document, self.window.banner
        assert self.window.crashes.dialog is None
        assert all(explanation(document, each.node) for each in rows_of(document))
        if document.entry and not document.outdated and (its := condition_of(document, document.entry, document.work)):
            assert banner.colour == theme.condition_colour(its)
        for entry in document.entries:
            for work in entry.works.values():
                assert {each.machine for each in document.references_for(entry, work)} <= {entry.machine}
                if entry.machine and work.result:
                    shared = settings_at(document.places, entry.machine, entry.point)
                    assert not shared or not differing(work.parameters, shared, LIMITS)
        for machine in arranging.places_of(document):
            dot = summaries_of_machine(document, machine)[""].condition
            readings = [each for each, reason in offers_of(document, machine).items() if not reason]
            assert {each.machine for each in readings} <= {machine}
            assert len({each.point for each in readings}) == len(readings)
            worst = min((each.condition for each in readings), key=CONDITIONS.index, default=None)
            if dot in RAISED or worst in RAISED or dot == "good":
                assert worst == dot


@pytest.mark.parametrize("seed", [12, 13])
def test_the_list_the_card_and_the_report_agree(user, tmp_path, monkeypatch, seed):
    monkeypatch.setattr(analyser, "analyze", quick_analysis)
    walk = Walk(user, tmp_path, seed)
    user.tabs.hide()  # drawing the plots would take most of the time
    weights = {walk.open: 4, walk.look: 4, walk.analyse: 5, walk.arrange: 4, walk.enter: 2, walk.conclude: 2}
    weights |= {walk.undo: 2, walk.mark: 1, walk.name_channel: 1, walk.close: 0.5, walk.reopen: 0.5}
    for _ in range(100):
        step = walk.random.choices(list(weights), list(weights.values()))[0] if user.document.entry else walk.open
        step()
        walk.settle()
        walk.check()
