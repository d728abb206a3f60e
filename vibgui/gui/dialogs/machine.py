"""Editing a whole machine, and its TOML file."""

import re
from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QDialog, QHeaderView, QTableWidget, QTableWidgetItem, QTabWidget, QWidget

from vibgui.asset import Asset, Point, Seat, Shaft
from vibgui.bearing import Bearing, find_bearing
from vibgui.errors import InputError
from vibgui.export.library import load_library
from vibgui.export.machine_file import load_machine, save_machine
from vibgui.gui.dialogs.settings import dialog_buttons
from vibgui.gui.widgets import asking
from vibgui.gui.widgets.controls import Problem, Text, button, line_edit
from vibgui.gui.widgets.layouts import column, holder, row
from vibgui.gui.widgets.texts import number_text, parse_number
from vibgui.recording import ALL

_PAGES = {
    "Bearings": (
        ("Name", "Shaft", "Designation, or BPFO BPFI BSF FTF"),
        "Leave Shaft empty for the one whose speed you state. Orders count turns of the bearing's own shaft.",
    ),
    "Shafts": (
        ("Name", "Ratio", "Teeth", "Blades"),
        "Ratio is the shaft's speed over the stated one, such as 0.25 or 23/71. List several gears with spaces.",
    ),
    "Measuring points": (("Name", "Channel"), "A point's name stands for its channel in the list and the report."),
}


class Rows(QTableWidget):
    """A table of text that always ends in an empty row."""

    def __init__(self, headers: Sequence[str]) -> None:
        super().__init__(1, len(headers))
        self.setHorizontalHeaderLabels(list(headers))
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.horizontalHeader().setStretchLastSection(True)
        self.verticalHeader().hide()
        self.setEditTriggers(self.EditTrigger.AllEditTriggers)
        self.itemChanged.connect(lambda item: self.setRowCount(max(self.rowCount(), item.row() + 2)))

    def fill(self, rows: Sequence[Sequence[str]]) -> None:
        self.setRowCount(0)
        self.setRowCount(len(rows) + 1)
        for number, cells in enumerate(rows):
            for place, cell in enumerate(cells):
                self.setItem(number, place, QTableWidgetItem(cell))

    def filled(self) -> list[list[str]]:
        self.setCurrentCell(-1, -1)  # takes what is still being typed
        items = [[self.item(r, c) for c in range(self.columnCount())] for r in range(self.rowCount())]
        return [cells for each in items if any(cells := [item.text().strip() if item else "" for item in each])]


class MachineDialog(QDialog):
    def __init__(self, parent: QWidget, asset: Asset | None, channels: Sequence[str]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Whole machine")
        self.asset = asset
        self.name, self.mains, self.problem = line_edit("such as Cooling fan 2"), line_edit("50 or 60"), Problem()
        self.mains.setMaximumWidth(80)
        self.tabs, self.tables = QTabWidget(), [Rows(headers) for headers, _ in _PAGES.values()]
        for (title, (_, hint)), table in zip(_PAGES.items(), self.tables, strict=True):
            self.tabs.addTab(holder(column(Text(hint, dim=True), (table, 1), margin=8)), title)
        self.load, self.save = (
            button("Open…", lambda: self._try(self._open)),
            button("Save…", lambda: self._try(self._save)),
        )
        top = row("Name", (self.name, 1), "Mains", self.mains, "Hz")
        buttons = row(self.load, self.save, (dialog_buttons(self, "Use"), 1))
        self.setLayout(column(top, (self.tabs, 1), self.problem, buttons, margin=12, spacing=10))
        self.resize(620, 420)
        self._channels, self._bearings = channels, dict[str, Bearing]()
        self._show(asset)

    def accept(self) -> None:
        def take() -> None:
            self.asset = self._typed()
            QDialog.accept(self)

        self._try(take)

    def _try(self, act: Callable[[], None]) -> None:
        self.problem.say(None)
        try:
            act()
        except InputError as error:
            self.problem.say(str(error))

    def _show(self, asset: Asset | None) -> None:
        seats, shafts, points = (asset.bearings, asset.shafts, asset.points) if asset else ((), (), ())
        self.name.setText(asset.name if asset else "")
        self.mains.setText(number_text(asset.mains_hz) if asset and asset.mains_hz else "")
        self.tables[0].fill([(seat.name, seat.shaft, self._label(seat.bearing)) for seat in seats])
        self.tables[1].fill(
            [(s.name, f"{s.ratio:.10g}", *(" ".join(map(str, n)) for n in (s.teeth, s.blades))) for s in shafts]
        )
        unnamed = [
            ("", name) for name in self._channels[:50] if name not in {ALL, *(point.channel for point in points)}
        ]
        self.tables[2].fill([*((point.name, point.channel) for point in points), *unnamed])

    def _label(self, bearing: Bearing) -> str:
        """Text that stands for exactly this bearing, which need not be in any catalogue."""
        label = bearing.name
        if label.startswith("Own ") or self._bearings.get(label, bearing) != bearing:
            label = " ".join(f"{order:.6g}" for order in (bearing.bpfo, bearing.bpfi, bearing.bsf, bearing.ftf))
        self._bearings[label] = bearing
        return label

    def _bearing(self, text: str) -> Bearing:
        if text in self._bearings:
            return self._bearings[text]
        if re.fullmatch(r"([\d.,]+[\s;]+){3}[\d.,]+", text):
            bpfo, bpfi, bsf, ftf = (
                parse_number(part.rstrip(","), "An order") or 0 for part in re.split(r"[\s;]+", text)
            )
            return Bearing(bpfo, bpfi, bsf, ftf)
        return find_bearing(text, load_library().bearings)

    def _typed(self) -> Asset:
        seats, shafts, points = (table.filled() for table in self.tables)
        return Asset(
            self.name.text().strip(),
            tuple(Shaft(name, _ratio(ratio), _counts(teeth), _counts(blades)) for name, ratio, teeth, blades in shafts),
            tuple(Seat(name, self._bearing(text), shaft) for name, shaft, text in seats),
            tuple(Point(name, channel) for name, channel in points if name),
            parse_number(self.mains.text(), "The mains frequency"),
        )

    def _open(self) -> None:
        if paths := asking.ask_to_open(self, "Open a machine", "Machines (*.toml)"):
            self._show(load_machine(paths[0]))

    def _save(self) -> None:
        asset = self._typed()
        if path := asking.ask_to_save(self, "Save the machine", asset.name, {".toml": "Machine"}):
            save_machine(path, asset)


def _ratio(text: str) -> float:
    above, _, below = text.partition("/")
    numbers = [parse_number(part or "1", "A ratio") for part in (above, below)]
    return numbers[0] / numbers[1] if numbers[0] and numbers[1] else 0.0


def _counts(text: str) -> tuple[int, ...]:
    if not re.fullmatch(r"[\d\s,;]*", text):
        raise InputError(f"Teeth and blades are whole numbers, not “{text}”.")
    return tuple(int(count[:9]) for count in re.findall(r"\d+", text))
