"""The table of formats. A file is recognised by its first bytes, never by its name."""

from types import ModuleType

from vibgui.errors import InputError
from vibgui.readers import audio, delimited, mat5

HEAD_BYTES = 4096

# Each has `recognises(head)` and `parse(path, options, watch)`; a table also has `preview(path, options)`.
FORMATS: tuple[tuple[str, ModuleType], ...] = (
    ("MAT", mat5),
    ("sound", audio),
    ("text", delimited),
)


def recognise(head: bytes) -> tuple[str, ModuleType]:
    """The name and module of the format that starts with `head`."""
    for name, module in FORMATS:
        if module.recognises(head):
            return name, module
    raise InputError("The file's format is not supported. Export the signal as WAV, CSV, MAT, TDMS or UFF.")
