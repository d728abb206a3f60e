"""File dialogs that start where the last one ended, and questions."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QInputDialog, QMessageBox, QWidget

from vibgui.gui.model.preferences import settings


def _folder() -> Path:
    return Path(str(settings().value("folder", "")))


def ask_to_open(parent: QWidget, title: str, filters: str = "All files (*)") -> list[Path]:
    paths = [Path(name) for name in QFileDialog.getOpenFileNames(parent, title, str(_folder()), filters)[0]]
    if paths:
        settings().setValue("folder", str(paths[0].parent))
    return paths


def ask_for_folder(parent: QWidget, title: str) -> Path | None:
    if not (name := QFileDialog.getExistingDirectory(parent, title, str(_folder()))):
        return None
    settings().setValue("folder", name)
    return Path(name)


def ask_to_save(parent: QWidget, title: str, stem: str, kinds: dict[str, str]) -> Path | None:
    """A path that ends in one of the suffixes of `kinds` (suffix: description)."""
    filters = {f"{description} (*{suffix})": suffix for suffix, description in kinds.items()}
    proposal = _folder() / (re.sub(r'[<>:"/\\|?*]', "_", stem) + next(iter(kinds)))
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(proposal), ";;".join(filters))
    if not name:
        return None
    path = Path(name)
    if path.suffix.lower() not in kinds:
        path = path.with_name(path.name + filters.get(chosen, next(iter(kinds))))
        # The dialog asked about the name without its suffix.
        if path.exists() and not confirm(parent, title, f"{path.name} exists. Replace it?"):
            return None
    settings().setValue("folder", str(path.parent))
    return path


def ask_for_text(parent: QWidget, title: str, label: str, text: str) -> str | None:
    answer, given = QInputDialog.getText(parent, title, label, text=text)
    return answer if given else None


def question(parent: QWidget, title: str, text: str, buttons: QMessageBox.StandardButton) -> int:
    box = QMessageBox(QMessageBox.Icon.Question, title, "", buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    answer = box.exec()
    box.deleteLater()
    return answer


def may_discard(parent: QWidget, text: str, save: Callable[[], object]) -> bool:
    """Ask Save, Discard or Cancel. Saving takes time, so it is for `save` to carry on afterwards."""
    button = QMessageBox.StandardButton
    answer = question(parent, "Unsaved work", text, button.Save | button.Discard | button.Cancel)
    if answer == button.Save:
        save()
    return answer == button.Discard


def confirm(parent: QWidget, title: str, text: str) -> bool:
    yes = QMessageBox.StandardButton.Yes
    return question(parent, title, text, yes | QMessageBox.StandardButton.No) == yes
