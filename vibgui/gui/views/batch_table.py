"""The batch's rows as a sortable table."""

from datetime import datetime
from pathlib import Path
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt

from vibgui.analysis.jobs.batch import Row
from vibgui.analysis.remarks.notes import FAULT_NAMES
from vibgui.analysis.results.condition import BY_STATUS, CONDITIONS
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.texts import tip
from vibgui.support.errors import without_flags
from vibgui.wording.changes import kind_name
from vibgui.wording.quantities import frequency_number, rounded_text
from vibgui.wording.units import shown_unit

_COLUMNS = {
    "time": "Time",
    "file": "File",
    "channel": "Channel",
    "verdict": "Bearings",
    "condition": "Condition",
    "zone": "Zone",
    "change": "Change",
    "frequency_hz": "Hz",
    "strength_db": "Fault (dB)",
    "rms": "RMS",
    "kurtosis": "Kurtosis",
    "troubles": "Trouble",
    "error": "Error",
}
_NAMES = list(_COLUMNS)
_Role = Qt.ItemDataRole


def _condition(row: Row) -> str:
    """Release 1.2 stored only the status."""
    return row.condition or BY_STATUS.get(row.status, "")


def _sort_key(row: Row, name: str) -> Any:
    """Conditions go by urgency: in the alphabet, "good" comes before "watch"."""
    return CONDITIONS.index(row.condition) if name == "condition" else getattr(row, name)


class RowModel(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.rows: list[Row] = []
        self._order = (0, Qt.SortOrder.AscendingOrder)

    def show_rows(self, rows: list[Row]) -> None:
        name = _NAMES[self._order[0]]
        descending = self._order[1] == Qt.SortOrder.DescendingOrder
        rows = sorted(rows, key=lambda row: (row.file, row.channel))
        # Empty cells go last either way.
        filled = [row for row in rows if getattr(row, name) not in (None, "")]
        empty = [row for row in rows if getattr(row, name) in (None, "")]
        self.beginResetModel()
        self.rows = sorted(filled, key=lambda row: _sort_key(row, name), reverse=descending) + empty
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = (column, order)
        self.show_rows(self.rows)

    def rowCount(self, parent: Any = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Any = None) -> int:
        return len(_NAMES)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        return (
            shown_unit(_COLUMNS[_NAMES[section]])[0]
            if role == _Role.DisplayRole and orientation == Qt.Orientation.Horizontal
            else None
        )

    def data(self, index: Any, role: int = _Role.DisplayRole) -> Any:
        if role not in _ANSWERED:
            return None
        row, name = self.rows[index.row()], _NAMES[index.column()]
        if role == _Role.ToolTipRole:
            return tip(f"{row.file} {without_flags(row.error) or row.warnings}")
        if role == _Role.ForegroundRole:
            return theme.readable(theme.condition_colour(_condition(row))) if name == "condition" else None
        if row.error and name in ("verdict", "error"):
            return "error" if name == "verdict" else without_flags(row.error)
        value = _condition(row) if name == "condition" else getattr(row, name)
        if name == "verdict":
            return "inconclusive" if row.status == "inconclusive" else FAULT_NAMES.get(value, value)
        if name == "change" and value not in ("", "none"):
            return kind_name(value)
        if name == "frequency_hz" and isinstance(value, float):
            return frequency_number(value)
        if isinstance(value, datetime):
            return value.isoformat(" ")
        return rounded_text(value) if isinstance(value, float) else Path(value).name if name == "file" else value


# Qt asks for a dozen roles for every cell it paints.
_ANSWERED = frozenset(int(role) for role in (_Role.DisplayRole, _Role.ToolTipRole, _Role.ForegroundRole))
