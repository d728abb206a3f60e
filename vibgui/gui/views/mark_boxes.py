"""The check boxes that choose which of the machine's frequencies a spectrum marks."""

from PySide6.QtWidgets import QCheckBox

from vibgui.analysis.diagnosis.machine import kind_of
from vibgui.analysis.inspection.peaks import MARK_NAMES
from vibgui.gui.widgets.texts import tip


class MarkBoxes(dict[str, QCheckBox]):
    def __init__(self, checked: set[str]) -> None:
        super().__init__({kind: QCheckBox(name) for kind, name in MARK_NAMES.items()})
        for box in self.values():
            box.setToolTip(tip("Mark the harmonics of this frequency. It follows the machine in the dock."))
        self.check(checked)

    def check(self, kinds: set[str]) -> None:
        for kind, box in self.items():
            box.setChecked(kind in kinds)

    def chosen(self, marks_hz: dict[str, float]) -> dict[str, float]:
        """Offer the kinds that there are, and give the marks of those that are checked."""
        kinds = set(map(kind_of, marks_hz))
        for kind, box in self.items():
            box.setEnabled(kind in kinds)
            box.setVisible(kind in kinds or kind not in ("cyclic", "gear", "mains"))
        return {key: hz for key, hz in marks_hz.items() if self[kind_of(key)].isChecked()}
