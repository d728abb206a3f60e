"""The bearing's drop-down, and the line under it that gives its fault frequencies."""

from dataclasses import replace

from vibgui.analysis.diagnosis.machine import Machine
from vibgui.analysis.inspection.peaks import MARK_NAMES
from vibgui.bearing import Bearing, catalogue
from vibgui.errors import InputError
from vibgui.export.library import load_library
from vibgui.gui.dialogs.bearing import BearingDialog
from vibgui.gui.dialogs.catalogue import ask_for_bearing
from vibgui.gui.model.document import Document
from vibgui.gui.widgets.controls import Choice, Text
from vibgui.gui.widgets.texts import tip

OWN, FIND = "Own geometry or orders…", "Find or import…"
_MOST_LISTED = 20  # of the user's own, the latest


class BearingPicker(Text):
    def __init__(self, choice: Choice, document: Document) -> None:
        super().__init__(dim=True, scale=0.92)
        self._choice, self._document = choice, document
        self._own: tuple[Bearing, ...] | None = None
        choice.setMaxVisibleItems(24)
        choice.picked.connect(self._pick)

    def show_bearing(self) -> None:
        parameters = self._document.parameters
        bearing = parameters.bearing
        known = [*self._own_bearings()[-_MOST_LISTED:], *catalogue()]
        options: dict[str, object] = {"unknown": None}
        for each in known if bearing is None or bearing in known else [bearing, *known]:
            name = each.name
            while name in options or name in (OWN, FIND):
                name += " "
            options[name] = each
        self._choice.offer({**options, FIND: FIND, OWN: OWN})
        self._choice.show_value(bearing)
        self.setToolTip(tip(bearing.source) if bearing and bearing.source else "")
        if bearing is None:
            self.say(None)
            return
        in_hz = Machine.stated(replace(parameters, machine=None)).targets if parameters.shaft_rpm else None
        values = [
            f"{MARK_NAMES[fault]}\u00a0" + (f"{in_hz[fault]:.1f}\u00a0Hz" if in_hz else f"{order:.3f}×")
            for fault, order in bearing.fault_orders.items()
        ]
        self.say(f"{values[0]} · {values[1]}\n{values[2]} · {values[3]}")

    def _own_bearings(self) -> tuple[Bearing, ...]:
        if self._own is None:
            try:
                self._own = load_library().bearings
            except InputError:  # said when the user next adds to the library; until then the catalogue serves
                self._own = ()
        return self._own

    def _pick(self, value: object) -> None:
        if value == FIND:
            value = ask_for_bearing(self, self._own_bearings()) or self._document.parameters.bearing
            self._own = None
        elif value == OWN:
            dialog = BearingDialog(self, self._document.parameters.bearing)
            value = dialog.bearing if dialog.exec() else self._document.parameters.bearing
            dialog.deleteLater()
            self._own = None
        self._document.set_parameters(bearing=value)
        self.show_bearing()
