"""When something was measured, and how that is known."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from vibgui.analysis.history.model import History
from vibgui.analysis.jobs.batch import recording_time
from vibgui.readers import start_time


@dataclass(frozen=True)
class Measured:
    first: datetime
    last: datetime
    stated: bool = True  # by a stamp or a name; a file's date may be only that of a copy

    @property
    def text(self) -> str:
        one_day = self.first.date() == self.last.date()
        form = "%Y-%m-%d %H:%M" if one_day and self.stated else "%Y-%m-%d"
        ends = (f"{moment:{form}}".removesuffix(" 00:00") for moment in (self.first, self.last))
        return " to ".join(dict.fromkeys(ends)) + " (file date)" * (not self.stated)


def measured_file(path: Path) -> Measured | None:
    """Reads the head of the file."""
    stamp = start_time(path)
    time, source = (stamp, "stamp") if stamp else recording_time(path)
    return Measured(_local(time), _local(time), source != "file date") if time else None


def measured_run(history: History) -> Measured | None:
    times = [_local(datetime.fromisoformat(record.time)) for record in history.records if record.time]
    return Measured(min(times), max(times)) if times else None


def _local(time: datetime) -> datetime:
    """As the recorder's clock showed it, so that times with and without a zone can be compared."""
    return time.replace(tzinfo=None)
