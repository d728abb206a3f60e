"""Looking at a run's records one by one."""

from vibgui.export.work import RUN
from vibgui.gui.model.document import Document
from vibgui.gui.model.entry import Entry
from vibgui.gui.model.session import Session
from vibgui.inputs.recording import ALL


def open_record(session: Session, run: Entry, index: int, column: str | None) -> None:
    """One record of a run on its own, with the run's machine at that record's speed."""
    history, document = run.works[RUN].history, session.document
    assert history is not None
    record = history.records[index]
    rpm = round(60 * record.shaft_hz, 1) if record.shaft_hz else history.parameters.shaft_rpm

    def analyse() -> None:
        assert document.entry is not None
        document.revise(document.entry, of_run=run.path, machine=run.machine, point=run.point)
        # Records that were only looked at make way for the next.
        for other in [each for each in document.entries if each.of_run == run.path and each is not document.entry]:
            if not other.holds_own_words and other.reference is None:
                document.remove(other)
        if document.result is None:
            settings = history.parameters.only("Machine", "Velocity limits", "Change limits")
            document.set_parameters(**{**vars(settings), "shaft_rpm": rpm})
            document.confirm_machine()
            session.analyser.start()

    known = session.opener.entry_of(record.file)
    if known is None or known.of_run:
        session.opener.open(record.file, history.options, column, analyse)
    else:  # the user has opened it as a measurement of its own, which keeps its place and its settings
        session.opener.open(record.file, channel=column)


def place_in_run(document: Document) -> tuple[Entry, int] | None:
    """The run that the current recording is a record of, and its index there."""
    entry = document.entry
    if entry is None or entry.run:
        return None
    for run in (each for each in document.entries if RUN in each.works and entry.of_run in (None, each.path)):
        history = run.works[RUN].history
        files = [record.file for record in history.records] if history else []
        if entry.path in files:
            return run, files.index(entry.path)
    return None


def step_record(session: Session, by: int) -> None:
    """To the previous or the next record of the run, at the same sensor."""
    document = session.document
    place, entry = place_in_run(document), document.entry
    history = place[0].works[RUN].history if place else None
    if place and entry and history:
        channel, index = document.work.channel, place[1] + by
        column = channel if channel == ALL or channel not in entry.channels else str(entry.channels.index(channel) + 1)
        if 0 <= index < len(history.records):
            open_record(session, place[0], index, column)
