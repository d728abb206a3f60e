"""The measurements at a point share a calibration, as far as their files are alike and have none of their own."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from vibgui.gui.model.entry import CALIBRATION, Entry
from vibgui.gui.model.undo import FieldChange
from vibgui.inputs.recording import ALL


def calibration_of(entry: Entry, channel: str) -> dict[str, Any]:
    options = entry.options_for(channel)
    return {name: getattr(options, name) for name in CALIBRATION}


def is_calibrated(entry: Entry) -> bool:
    return any(value for channel in entry.works for value in calibration_of(entry, channel).values())


def _storage(entry: Entry) -> tuple[object, ...] | None:
    if entry.contents is None or entry.path is None or not entry.shares_settings:
        return None
    return entry.contents.format, *((each.name, each.unit) for each in entry.contents.channels)


def _alike(entries: Iterable[Entry], entry: Entry) -> list[Entry]:
    """The other measurements there whose stored values mean the same, by their format, channels and units."""
    stored = _storage(entry)
    return [
        each for each in entries if stored and each is not entry and each.repeats(entry) and _storage(each) == stored
    ]


def taken_at_point(entries: Iterable[Entry], entry: Entry, moved: Entry) -> Iterator[FieldChange]:
    """What `entry` takes from the newest calibrated measurement at the place where it is `moved`."""
    sources = [each for each in _alike(entries, moved) if is_calibrated(each)]
    if sources and not is_calibrated(entry):
        newest = max(sources, key=lambda each: each.measured or datetime.min)
        for channel in newest.works | entry.works:
            yield FieldChange(entry, channel, calibration_of(newest, channel))


def in_recording(entry: Entry, channel: str, changes: dict[str, Any]) -> list[FieldChange]:
    """What is entered for all together reaches each sensor that has no other calibration of its own."""
    sensors = [name for name in entry.works if channel == ALL and name in entry.sensors and name != ALL]
    alike = [name for name in sensors if calibration_of(entry, name) == calibration_of(entry, ALL)]
    return [FieldChange(entry, name, changes) for name in (channel, *alike)]


def passed_on(entries: Iterable[Entry], entry: Entry, channel: str, changes: dict[str, Any]) -> list[FieldChange]:
    """A value that is entered for the first time reaches those that were calibrated alike until then.

    One that replaces another does not, since the sensor may have been exchanged.
    """
    before = calibration_of(entry, channel)
    if before == before | changes or any(before[name] not in (None, value) for name, value in changes.items()):
        return []
    others = (each for each in _alike(entries, entry) if calibration_of(each, channel) == before)
    return [change for each in others for change in in_recording(each, channel, changes)]
