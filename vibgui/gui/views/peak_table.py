"""The highest peaks of a spectrum."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from vibgui.analysis.diagnosis.finding import Finding, Spectrum
from vibgui.analysis.inspection.peaks import found_line, highest_peaks, nearest_mark

_HEADERS = ("Hz", "Order", "%", "dB", "Near")


class _Number(QTableWidgetItem):
    """Sorts by its value, not by its text."""

    def __init__(self, value: float, text: str) -> None:
        super().__init__(text)
        self.value = value
        self.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)

    def __lt__(self, other: Any) -> bool:
        return bool(self.value < other.value)


class PeakTable(QTableWidget):
    picked = Signal(float)

    def __init__(self) -> None:
        super().__init__(0, len(_HEADERS))
        self._step_hz = 0.0
        self.setHorizontalHeaderLabels(_HEADERS)
        self.setToolTip(
            "Each peak's depth in % and its height over the floor in dB. “BPFI × 2 − 1” is the first sideband\n"
            "below the second harmonic. Click a peak to put the cursor on it."
        )
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setStretchLastSection(True)
        self.sortByColumn(2, Qt.SortOrder.DescendingOrder)
        self.itemSelectionChanged.connect(self._announce)

    def show_peaks(self, spectrum: Spectrum | None, marks_hz: dict[str, float], findings: tuple[Finding, ...]) -> None:
        peaks = highest_peaks(spectrum) if spectrum else []
        self._step_hz = spectrum.step_hz if spectrum else 0.0
        shaft_hz, reach_hz = marks_hz.get("shaft"), 2 * self._step_hz
        self.setSortingEnabled(False)
        self.setRowCount(0)
        self.setRowCount(len(peaks))
        for index, peak in enumerate(peaks):
            hz = peak.frequency_hz
            cells = (
                _Number(hz, f"{hz:.2f}"),
                _Number(hz, f"{hz / shaft_hz:.3f}" if shaft_hz else ""),
                _Number(peak.amplitude, f"{100 * peak.amplitude:.1f}"),
                _Number(peak.height_db, f"{peak.height_db:.0f}"),
                QTableWidgetItem(found_line(hz, findings, reach_hz, shaft_hz) or nearest_mark(hz, marks_hz, reach_hz)),
            )
            for place, item in enumerate(cells):
                item.setData(Qt.ItemDataRole.UserRole, hz)
                self.setItem(index, place, item)
        self.setSortingEnabled(True)

    def point_at(self, frequency_hz: float) -> None:
        """Select the peak at that frequency, if there is one, without announcing it."""
        self.blockSignals(True)
        self.clearSelection()
        for index in range(self.rowCount()):
            item = self.item(index, 0)
            if item and abs(item.data(Qt.ItemDataRole.UserRole) - frequency_hz) <= 2 * self._step_hz:
                self.selectRow(index)
        self.blockSignals(False)

    def _announce(self) -> None:
        if items := self.selectedItems():
            self.picked.emit(items[0].data(Qt.ItemDataRole.UserRole))
