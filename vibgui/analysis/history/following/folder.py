"""Watching a folder for files that the rig has finished writing."""

import time
from collections.abc import Collection
from pathlib import Path

from vibgui.analysis.bulk.listing import is_own_table
from vibgui.analysis.history.files.listing import can_be_read, files_by_name, fingerprint_of

POLL_S = 0.25
# A file that has stopped growing but is unfinished, or cannot be read, is tried for this long and then taken as it is.
PATIENCE_S = 30.0
# A file that never rests is looked at this often, for the records in it that are whole.
GROWING_S = 5.0


class WatchedFolder:
    """Which files have stopped changing, and which of those were taken."""

    def __init__(self, paths: list[Path]) -> None:
        self._paths = paths
        self._taken: dict[Path, tuple[int, int]] = {}
        self._seen = self._look()
        self._held: dict[Path, tuple[float, float]] = {}  # since when, and when it is tried next
        self._offered: set[Path] = set()  # all that were taken or held, however they have changed since
        self._growing: dict[Path, float] = {}  # since when, or when it was last looked at
        self._locked: set[Path] = set()
        self.had_files = not all(map(is_own_table, self._seen))
        time.sleep(POLL_S / 2)

    def _look(self) -> dict[Path, tuple[int, int]]:
        """The fingerprint of each file that is not empty."""
        try:
            found = {path: fingerprint_of(path) for path in files_by_name(self._paths)}
        except OSError:  # it is on a share that is away for a moment
            return {}
        return {path: (size, changed) for path, (size, changed) in found.items() if size}

    def due(self) -> list[Path]:
        """The files that are not yet taken as they are, and have come to rest or have grown for a while."""
        before, self._seen, now = self._seen, self._look(), time.monotonic()
        changed = [path for path, fingerprint in self._seen.items() if before.get(path) != fingerprint]
        self._growing = {path: self._growing.get(path, now) for path in changed}
        # However long a lock has lasted, its end is a change.
        released = {path for path in self._locked if path not in self._seen or can_be_read(path)}
        self._locked -= released
        for path in released:
            self._taken.pop(path, None)
        for path in (*changed, *released):
            self._held.pop(path, None)

        def is_due(path: Path) -> bool:
            if path in self._growing:
                return now - self._growing[path] >= GROWING_S
            return self._seen[path] != self._taken.get(path) and self._held.get(path, (0, 0))[1] <= now

        due = [path for path in self._seen if is_due(path) and not is_own_table(path)]
        self._growing |= dict.fromkeys(self._growing.keys() & due, now)
        self._locked.update(path for path in due if not can_be_read(path))
        return due

    def is_growing(self, path: Path) -> bool:
        return path in self._growing

    def files(self, fresh: list[Path]) -> list[Path]:
        wanted = {*self._offered, *fresh}
        return [path for path in self._seen if path in wanted]

    def may_wait(self, path: Path) -> bool:
        """A file that was finished long ago will not mend."""
        now = time.monotonic()
        recent = abs(time.time() - self._seen[path][1] / 1e9) < PATIENCE_S or bool(self._taken)
        return recent and now - self._held.get(path, (now, now))[0] < PATIENCE_S

    def take(self, whole: Collection[Path], held: list[Path]) -> None:
        """Notes which files are done with, and which are to be tried again."""
        now = time.monotonic()
        self._offered.update(whole, held)
        for path in whole:
            self._taken[path] = self._seen[path]
            self._held.pop(path, None)
        for path in held:
            since = self._held.get(path, (now, now))[0]
            self._held[path] = since, now + min(PATIENCE_S, max(POLL_S, (now - since) / 2))
