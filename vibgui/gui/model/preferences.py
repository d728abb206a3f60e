"""What the window remembers between runs."""

from pathlib import Path

from PySide6.QtCore import QSettings

from vibgui.files import user_folder

_MOST_RECENT = 10


def settings() -> QSettings:
    return QSettings(str(user_folder() / "window.ini"), QSettings.Format.IniFormat)


def scheme() -> str:
    return str(settings().value("scheme", "System"))


def csv_for_excel() -> bool:
    return bool(settings().value("csv_for_excel", True, bool))


def set_csv_for_excel(wanted: bool) -> None:
    settings().setValue("csv_for_excel", wanted)


def recent_files() -> list[Path]:
    stored = settings().value("recent") or []
    # An INI file gives back a list of one as a plain string.
    return [Path(name) for name in ([stored] if isinstance(stored, str) else stored) if isinstance(name, str)]


def remember(path: Path) -> None:
    paths = [path, *(each for each in recent_files() if each != path)]
    settings().setValue("recent", [str(each) for each in paths[:_MOST_RECENT]])
