"""What views and actions are given: the document, its jobs, the opener and the analyser."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal

from vibgui.gui.model import demo, preferences
from vibgui.gui.model.analyser import Analyser
from vibgui.gui.model.document import Document
from vibgui.gui.model.entry import Entry
from vibgui.gui.model.opener import Opener
from vibgui.gui.model.sensor import ShownSensor
from vibgui.gui.model.undo import FieldChange
from vibgui.gui.model.worker import Job, Jobs
from vibgui.inputs.recording import ALL, ImportOptions
from vibgui.wording.units import Units


class Session(QObject):
    """Its own methods are those that concern both the open recordings and their analyses."""

    told = Signal(str)  # a problem, in the user's words
    mended = Signal(str)  # a problem that was told, and holds no more

    def __init__(self, document: Document, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self.document, self.jobs = document, jobs
        self.sensor = ShownSensor(document, jobs, self)
        self.opener = Opener(document, jobs, self)
        self.analyser = Analyser(self.opener, self)
        for part in (self.opener, self.analyser):
            part.told.connect(self.told)
            part.mended.connect(self.mended)

    def open_demo(self) -> None:
        if not any(entry.simulation == demo.reference_simulation() for entry in self.document.entries):
            reference = Entry(None, demo.reference_simulation(), reference="")
            self.document.add(reference)
            self.opener.attach(reference)
        self.opener.open_simulation(demo.simulation())
        self.document.set_parameters(**demo.machine())
        self.analyser.start()

    def open_demo_run(self) -> None:
        def done(folder: Path) -> None:
            self.opener.open_run([folder], ImportOptions(unit="g"))
            self.document.set_parameters(**demo.machine(), iso_group="2-rigid")
            self.analyser.start()

        self.jobs.queue("open", Job(demo.write_run, done))

    def take_shown_sensor(self) -> None:
        """From all together to the one that is drawn, for what takes one sensor at a time."""
        entry, work = self.document.entry, self.document.work
        if entry is not None and work.channel == ALL and len(entry.sensors) > 1:
            name = self.sensor.name or entry.sensors[0]
            if name not in entry.works or entry.works[name].result is None:
                self.document.pass_settings(entry, work, name)
            self.opener.select(entry, name)

    def use_as_reference(self, wanted: bool, one_point: bool = False) -> None:
        if (entry := self.document.entry) is not None and not entry.run:
            channel = self.document.work.channel
            reference = (channel if one_point and channel != ALL else "") if wanted else None
            self.document.edit("Reference", [FieldChange(entry, None, {"reference": reference})])

    def step(self, back: bool) -> None:
        """Undo or redo, and show the channel in which that happened."""
        change = self.document.step(back).first
        if change.entry is None or change.channel is None:
            return
        if (change.entry, change.channel) != (self.document.entry, self.document.work.channel):
            self.opener.select(change.entry, change.channel)
        is_under_way = self.document.analysing or self.analyser.follower.entry is change.entry
        if is_under_way and change.moves_marks:  # the next history would bring its own marks back
            self.analyser.start()

    def choose_units(self, units: Units) -> None:
        preferences.set_units(units)
        self.document.set_units(units)

    def remove(self, entry: Entry) -> None:
        if entry is self.document.entry:
            self.jobs.stop("load", "compare")
        if self.document.is_analysing(entry):
            self.jobs.stop("analysis")
        if entry is self.analyser.follower.entry:
            self.analyser.follower.stop()
        others = [each for each in self.document.entries if each is not entry]
        self.document.remove(entry)
        if entry is self.document.entry:
            if others:
                self.opener.select(others[-1])
            else:
                self.document.select(None)
