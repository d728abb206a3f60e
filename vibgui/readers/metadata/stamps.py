"""When a recording was made, by its own account."""

import re
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from vibgui.readers import text

_HEAD_BYTES, _HEAD_LINES = 8192, 60
# Only year-first dates: 03/04 could be March or April.
_DATE = r"((?:19|20)\d\d)[-/.:](\d\d?)[-/.:](\d\d?)"
_CLOCK = r"(\d\d?)[-:.](\d\d)(?:[-:.](\d\d))?"
_LABELLED_CLOCK = re.compile(rf"(?im)^\W*(?:start ?)?(?:time|zeit|uhrzeit)\W+{_CLOCK}")
_EPOCH = re.compile(r"(?m)^(1\d{9})(?:\d{3}){0,3}(?:[.,]\d+)?[,;\t ]")
_UFF = re.compile(r"(?m)^(\d\d)-([A-Za-z]{3})-(\d\d(?:\d\d)?) +(\d\d):(\d\d):(\d\d)")
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]


def start_time(path: Path) -> datetime | None:
    """From a Broadcast WAV, TDMS, UFF, LVM or text file that states it. Counts of UTC are given in UTC."""
    with suppress(Exception):  # a file that is damaged gets its message when it is read
        with path.open("rb") as handle:
            head = handle.read(_HEAD_BYTES)
        if head.startswith(b"TDSm"):
            return _of_tdms(path)
        if head.startswith((b"RIFF", b"RF64", b"BW64")):
            # The chunk's date and time follow 320 bytes of description.
            at = head.index(b"bext") + 328
            return _of_text(f"{head[at : at + 10].decode()} {head[at + 10 : at + 18].decode()}")
        if "\0" not in (start := text.start_of(head)) and not head.startswith((b"MATLAB", b"fLaC", b"PK", b"\x89HDF")):
            return _of_text("\n".join(start.splitlines()[:_HEAD_LINES]))
    return None


def _of_tdms(path: Path) -> datetime | None:
    from nptdms import TdmsFile

    channels = (channel for group in TdmsFile.read_metadata(path).groups() for channel in group.channels())
    stamps = (channel.properties["wf_start_time"] for channel in channels if "wf_start_time" in channel.properties)
    moment: datetime = next(stamps).astype("datetime64[s]").item()
    return moment if moment.year > 1904 else None  # LabVIEW's zero


def _of_text(head: str) -> datetime | None:
    if uff := _UFF.search(head):
        day, month, year, *clock = uff.groups()
        whole_year = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 70 else 1900)
        return _moment(whole_year, _MONTHS.index(month.lower()) + 1, day, *clock)
    # A calibration or a program's version has a date too.
    head = re.sub(r"(?im)^.*(calib|version|firmware|expir|due).*$", "", head)
    if whole := re.search(rf"(?<!\d){_DATE}[ T_]{_CLOCK}", head):
        return _moment(*whole.groups())
    if (date := re.search(rf"(?im)^\W*(?:start ?)?(?:date|datum)\W+{_DATE}", head)) is not None:
        clock_line = _LABELLED_CLOCK.search(head)
        return _moment(*date.groups(), *(clock_line.groups() if clock_line else ()))
    seconds = [int(found) for found in _EPOCH.findall(head)]
    if len(seconds) > 10 and 0 <= seconds[-1] - seconds[0] <= _HEAD_LINES:
        return datetime.fromtimestamp(seconds[0], UTC).replace(tzinfo=None)
    return None


def _moment(*parts: str | int | None) -> datetime:
    year, month, day, hour, minute, second = (int(part or 0) for part in (*parts, 0, 0, 0)[:6])
    return datetime(year, month, day, hour, minute, second)
