"""Reads recordings: one module per format, listed in `formats.FORMATS`."""

from vibgui.readers.choices import DECIMALS, ENCODINGS, SEPARATORS, TIME_UNITS
from vibgui.readers.model import Channel, Contents, TablePreview
from vibgui.readers.quality import is_pulses
from vibgui.readers.reading import channel_name, preview, read, read_all, scan, survey
from vibgui.readers.stamps import start_time

__all__ = [
    "DECIMALS",
    "ENCODINGS",
    "SEPARATORS",
    "TIME_UNITS",
    "Channel",
    "Contents",
    "TablePreview",
    "channel_name",
    "is_pulses",
    "preview",
    "read",
    "read_all",
    "scan",
    "start_time",
    "survey",
]
