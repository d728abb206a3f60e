"""Builds dist/vibgui/ and an archive of it, on any system."""

import platform
import shutil
import subprocess
import sys
from pathlib import Path

import PyInstaller.__main__

from vibgui import __version__

HERE = Path(__file__).resolve().parent
DIST = HERE.parent / "dist"


def main() -> None:
    places = ["--distpath", str(DIST), "--workpath", str(HERE.parent / "build")]
    PyInstaller.__main__.run([str(HERE / "vibgui.spec"), "--noconfirm", "--clean", "--log-level", "WARN", *places])
    folder = DIST / "vibgui"
    shutil.copy(folder / "_internal/THIRD-PARTY-NOTICES.txt", folder)
    if sys.platform == "linux":
        for name in ("vibgui.desktop", "add-to-menu.sh"):
            shutil.copy(HERE / name, folder)
        # Only Python's own files: stripping breaks the libraries that wheels have had patched.
        own = [*folder.glob("_internal/libpython*"), *folder.glob("_internal/**/lib-dynload/*.so")]
        subprocess.run(["strip", "--strip-debug", *own], check=True)
    name = f"vibgui-{__version__}-{platform.system()}-{platform.machine()}".lower()
    kind = "zip" if sys.platform == "win32" else "gztar"
    archive = shutil.make_archive(str(DIST / name), kind, DIST, "vibgui.app" if sys.platform == "darwin" else "vibgui")
    size = sum(path.lstat().st_size for path in folder.rglob("*"))
    print(f"{folder}: {size / 1e6:.0f} MB; {archive}: {Path(archive).stat().st_size / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
