"""The drop-down for the machine, of which one bearing is the quick case, and the lines under it."""

from PySide6.QtWidgets import QWidget

from vibgui.analysis.diagnosis.kinematics import Kinematics
from vibgui.analysis.inspection.peaks import MARK_NAMES
from vibgui.analysis.remarks.notes import count_text
from vibgui.export.library import load_library
from vibgui.gui.dialogs.bearing import BearingDialog
from vibgui.gui.dialogs.catalogue import ask_for_bearing
from vibgui.gui.dialogs.machine import MachineDialog
from vibgui.gui.model.arranging import name_machine
from vibgui.gui.model.document import Document
from vibgui.gui.widgets.controls import Choice, Text, button
from vibgui.gui.widgets.layouts import column
from vibgui.gui.widgets.texts import tip
from vibgui.inputs.parameters import Parameters
from vibgui.machine.bearing import Bearing, catalogue
from vibgui.machine.description import Machine
from vibgui.support.errors import InputError
from vibgui.wording.quantities import (
    frequency_text,
)

OWN, FIND = "Own geometry or orders…", "Find or import…"
_MOST_LISTED = 20  # of the user's own, the latest
_MOST_TOLD = 4


def _summary(parameters: Parameters) -> str:
    """One bearing's fault frequencies, or a whole machine's bearings."""
    if parameters.machine is not None:
        positions = parameters.machine.bearings
        lines = [f"{position.name}: {position.bearing.name}" for position in positions[:_MOST_TOLD]]
        if len(positions) > _MOST_TOLD:
            lines.append(f"and {count_text(len(positions) - _MOST_TOLD, 'more bearing')}")
        lines += [f"Also {parameters.bearing.name}"] if parameters.bearing else []
        return "\n".join(lines) or "It has no bearing yet."
    if parameters.bearing is None:
        return ""
    in_hz = Kinematics.of(parameters).targets if parameters.shaft_rpm else None
    values = [
        f"{MARK_NAMES[fault]}\u00a0" + (frequency_text(in_hz[fault]) if in_hz else f"{order:.3f}×")
        for fault, order in parameters.bearing.fault_orders.items()
    ]
    turning = "\nThe outer ring turns." if parameters.bearing.turning == "outer" else ""
    estimated = "\nEstimated from the impacts." if parameters.bearing.estimated else ""
    return f"{values[0]} · {values[1]}\n{values[2]} · {values[3]}{turning}{estimated}"


class MachinePicker(QWidget):
    def __init__(self, choice: Choice, document: Document) -> None:
        super().__init__()
        self._choice, self._document = choice, document
        self._own: tuple[Bearing, ...] | None = None
        self._machines: dict[str, Machine] = {}  # those that were shown, so that one picked away is not lost
        self.summary = Text(dim=True, scale=0.92)
        self.edit = button("", self._edit, "Several bearings, further shafts, gears, blades and measuring points.")
        self.setLayout(column(self.summary, self.edit, spacing=3))
        choice.setMaxVisibleItems(24)
        choice.picked.connect(self._pick)
        document.replaced.connect(self._forget)

    def show_machine(self) -> None:
        parameters = self._document.parameters
        bearing, asset = parameters.bearing, parameters.machine
        self._machines |= {asset.name: asset} if asset else {}
        bearings = [*self._own_bearings()[-_MOST_LISTED:], *catalogue()]
        unlisted = [bearing] if bearing and bearing not in bearings else []
        known: list[Machine | Bearing] = [*self._machines.values(), *unlisted, *bearings]
        options: dict[str, object] = {"unknown": None}
        for each in known:
            name = each.name
            while name in options or name in (OWN, FIND):
                name += " "
            options[name] = each
        self._choice.offer({**options, FIND: FIND, OWN: OWN})
        self._choice.show_value(asset or bearing)
        self.summary.setToolTip(tip(bearing.source) if bearing and bearing.source else "")
        self.summary.say(_summary(parameters))
        self.edit.setText("Edit the Machine…" if asset else "More Bearings, Shafts, Gears…")

    def _forget(self) -> None:
        self._machines.clear()
        self.show_machine()

    def _own_bearings(self) -> tuple[Bearing, ...]:
        if self._own is None:
            try:
                self._own = load_library().bearings
            except InputError:  # said when the user next adds to the library; until then the catalogue serves
                self._own = ()
        return self._own

    def _pick(self, value: object) -> None:
        if value == FIND:
            chosen = ask_for_bearing(self, self._own_bearings())
        elif value == OWN:
            dialog = BearingDialog(self, self._document.parameters.bearing)
            chosen = dialog.bearing if dialog.exec() else None
            dialog.deleteLater()
        else:
            self._use(value)
            return
        self._own = None
        self._use(chosen) if chosen else self.show_machine()

    def _edit(self) -> None:
        document = self._document
        channels = document.entry.channels if document.entry and not document.is_run else []
        dialog = MachineDialog(self, document.parameters, channels, self._own_bearings())
        entry = document.entry
        if entry and entry.machine and (document.parameters.machine or not document.parameters.bearing):
            dialog.name.setText(entry.machine)
        if dialog.exec():
            changed = {"shaft_rpm": dialog.shaft_rpm} if dialog.shaft_rpm != document.parameters.shaft_rpm else {}
            self._use(dialog.described, **changed)
            if entry is document.entry and isinstance(dialog.described, Machine):
                name_machine(document, dialog.described.name)
        dialog.deleteLater()

    def _use(self, value: object, **others: float | None) -> None:
        """A bearing or a whole machine takes the place of either."""
        bearing, asset = (value if isinstance(value, kind) else None for kind in (Bearing, Machine))
        self._document.set_parameters(bearing=bearing, machine=asset, **others)
        self.show_machine()
