"""Opening and saving projects, and asking before unsaved work is lost."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from vibgui.export.project import SUFFIX, Project, foreign_shares, load_project, save_project
from vibgui.gui.model import preferences
from vibgui.gui.model.session import Session
from vibgui.gui.model.worker import Job
from vibgui.gui.widgets import asking


class ProjectFiles(QObject):
    said = Signal(str)
    replaced = Signal()

    def __init__(self, window: QWidget, session: Session) -> None:
        super().__init__(window)
        self._window, self._session, self._document = window, session, session.document
        session.opener.network.ask = self._may_connect

    def may_drop(self, after_saving: Callable[[], object]) -> bool:
        """Whether the present work can go now. If the user saves it first, `after_saving` is called then."""
        if not self._document.modified:
            return True
        text = "There are results or notes that are not saved in a project. Save them first?"
        return asking.may_discard(self._window, text, lambda: self.save(then=after_saving))

    def new(self) -> None:
        if self.may_drop(self.new):  # in its turn, since a project may be being saved
            self._session.jobs.queue("project", Job(lambda _: Project(), lambda empty: self.take(empty, None)))

    def ask_and_open(self) -> None:
        if paths := asking.ask_to_open(self._window, "Open a project", f"vibgui projects (*{SUFFIX})"):
            self.open(paths[0])

    def open(self, path: Path) -> None:
        def done(project: Project) -> None:
            self.take(project, path.absolute())
            preferences.remember(path.absolute())
            self.said.emit(f"Opened {path.name}")

        if self.may_drop(lambda: self.open(path)):
            self._session.jobs.queue("project", Job(lambda progress: load_project(path, progress), done))

    def take(self, project: Project, path: Path | None) -> None:
        session, document = self._session, self._document
        session.jobs.stop(but="export")
        session.opener.network.begin_project(foreign_shares(project, path))
        document.replace_with(project, path)
        self.replaced.emit()
        for entry in document.entries:
            session.opener.attach(entry)
        if document.entries:
            session.opener.select(document.entries[project.current_item or 0], project.current_channel)

    def _may_connect(self, shares: list[str]) -> bool:
        listed = "\n".join(share[:200] for share in shares[:10])
        if len(shares) > 10:
            listed += f"\nand {len(shares) - 10} more"
        text = (
            f"This project has recordings on the network:\n\n{listed}\n\n"
            "Connecting may send your sign-in to that computer. The stored results show either way. Connect?"
        )
        return asking.confirm(self._window, "Recordings on the network", text)

    def save(self, ask: bool = False, then: Callable[[], object] | None = None) -> None:
        document = self._document
        path = document.path
        if path is None or ask:
            stem = path.stem if path else Path(document.entry.name).stem if document.entry else "project"
            path = asking.ask_to_save(self._window, "Save the project", stem, {SUFFIX: "vibgui project"})
        if path is None:
            return
        project, revision = document.to_project(), document.revision

        def done(_: None) -> None:
            document.mark_saved(path, revision)
            preferences.remember(path)
            self.said.emit(f"Saved {path.name}")
            if then is not None:
                then()

        self._session.jobs.queue("project", Job(lambda progress: save_project(path, project, progress), done))
