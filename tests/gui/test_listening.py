import os
import sys
from pathlib import Path

import pytest
from PySide6.QtGui import QDesktopServices


def test_a_sound_that_the_player_still_holds_is_left_alone(user, faulty, monkeypatch):
    played, held = [], set()
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: played.append(Path(url.toLocalFile())) or True)

    def as_on_windows(act):
        def refusing(*paths, **options):
            if held & set(paths):
                raise PermissionError(13, "The file is in use by another process")
            return act(*paths, **options)

        return refusing

    for name in ("replace", "unlink"):
        monkeypatch.setattr(Path, name, as_on_windows(getattr(Path, name)))
    user.menu("open", faulty)
    user.menu("listen")
    held.add(played[0])
    user.menu("listen")
    assert (user.message, [path.exists() for path in played]) == ("", [True, True])
    held.clear()
    user.menu("listen")
    assert [path.exists() for path in played] == [False, False, True]


@pytest.mark.skipif(sys.platform != "linux", reason="only there does the bundle set LD_LIBRARY_PATH")
@pytest.mark.parametrize("own", ["/opt/lib", None])
def test_the_player_does_not_get_the_bundles_libraries(user, faulty, tmp_path, monkeypatch, own):
    seen, bundle = tmp_path / "seen", tmp_path / "bundle"
    (opener := tmp_path / "xdg-open").write_text(f"#!/bin/sh\nenv > {seen}.part\nmv {seen}.part {seen}\n")
    opener.chmod(0o755)
    user.menu("open", faulty)
    # As Qt does it, though not on the platform that the tests run on.
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda _: os.system(opener) == 0)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    monkeypatch.setenv("LD_LIBRARY_PATH", f"{bundle}:{own}" if own else str(bundle))
    monkeypatch.setenv("QT_PLUGIN_PATH", str(bundle / "plugins"))
    monkeypatch.setattr(sys, "_MEIPASS", str(bundle), raising=False)
    user.menu("listen")
    user.until(seen.exists)
    given = dict(line.partition("=")[::2] for line in seen.read_text().splitlines())
    assert (given.get("LD_LIBRARY_PATH"), given.get("QT_PLUGIN_PATH")) == (own, None)
