"""Telling a user who is not looking at the window."""

from PySide6.QtWidgets import QApplication, QSystemTrayIcon, QWidget

from vibgui.gui.widgets.theme import application_icon

_SHOWN_MS = 60_000


def notify(window: QWidget, title: str, text: str) -> None:
    """Through the desktop's notifications where it has any, and by the window's entry in the task bar."""
    QApplication.alert(window)
    if QSystemTrayIcon.isSystemTrayAvailable():
        tray = window.findChild(QSystemTrayIcon) or QSystemTrayIcon(application_icon(), window)
        tray.show()
        # Some desktops take a notification's text for markup.
        tray.showMessage(title, text.replace("<", "‹"), QSystemTrayIcon.MessageIcon.Warning, _SHOWN_MS)
