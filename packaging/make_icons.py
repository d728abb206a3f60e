"""Draws resources/icon.png and the Windows and macOS icons from resources/icon.svg."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

ROOT = Path(__file__).resolve().parent.parent


def main() -> None:
    application = QGuiApplication(["icons", "-platform", "offscreen"])
    image = QImage(256, 256, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(ROOT / "resources/icon.svg")).render(painter)
    for name in ("resources/icon.png", "packaging/icon.ico", "packaging/icon.icns"):
        if not image.save(str(ROOT / name)):
            raise SystemExit(f"Cannot write {name}")
    application.quit()


if __name__ == "__main__":
    main()
