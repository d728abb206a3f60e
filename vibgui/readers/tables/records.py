"""The records in a table of text, be they its rows or below each other."""

from vibgui.readers.model import Part
from vibgui.readers.tables import dialect, layout, stacked, wide
from vibgui.readers.tables.excerpts import Text
from vibgui.recording import ImportOptions
from vibgui.watch import Watch


def parts(whole: Text, start: str, options: ImportOptions, watch: Watch) -> dict[int, Part]:
    """`start` is its first piece. Empty if it is one record."""
    lines = start.split("\n")[: 2 * layout.HEAD_LINES]
    if wide.seems_so(lines):
        return wide.parts(whole, lines, options, watch)
    style = dialect.detect(lines, options)
    if style.obstacle:
        raise style.obstacle
    return stacked.parts(whole, lines, style, options, watch)
