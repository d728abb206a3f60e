"""How long work reports its progress and learns that it should stop."""

from collections.abc import Callable
from dataclasses import dataclass
from threading import Event

from vibgui.errors import Cancelled


@dataclass(frozen=True)
class Progress:
    """One report. `fraction` runs from 0 to 1 within the stage; `partial` is an immutable interim result."""

    stage: str
    fraction: float | None = None
    partial: object = None


@dataclass(frozen=True)
class Watch:
    """A progress callback and a cancel flag, both optional."""

    on_progress: Callable[[Progress], None] | None = None
    cancel: Event | None = None

    def check(self) -> None:
        """Raise `Cancelled` if the flag is set."""
        if self.cancel is not None and self.cancel.is_set():
            raise Cancelled

    def report(self, stage: str, fraction: float | None = None, partial: object = None) -> None:
        """Check the flag, then tell the callback."""
        self.check()
        if self.on_progress is not None:
            self.on_progress(Progress(stage, fraction, partial))

    def muted(self) -> "Watch":
        """The same flag without the callback, for a step of a larger job that does its own reporting."""
        return Watch(cancel=self.cancel)


UNWATCHED = Watch()
