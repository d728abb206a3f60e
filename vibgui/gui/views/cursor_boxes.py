"""A spectrum's harmonic cursor, with the two check boxes that show it."""

from PySide6.QtWidgets import QCheckBox

from vibgui.analysis.inspection.peaks import peak_near
from vibgui.gui.plots.cursors import HarmonicCursor
from vibgui.gui.plots.kinds import SpectrumPlot
from vibgui.gui.widgets.texts import tip


class CursorBoxes:
    def __init__(self, plot: SpectrumPlot) -> None:
        self._plot, self.lines = plot, HarmonicCursor(plot, self._snap)
        self.harmonics, self.sidebands = QCheckBox("Harmonic cursor"), QCheckBox("Sidebands")
        self.harmonics.setToolTip(tip("Drag the line, or click a peak. It snaps to the nearest one."))
        self.sidebands.setToolTip(tip("Drag the green line onto a sideband to read its spacing."))

    def place(self, frequency_hz: float, snap: bool = True) -> None:
        self.harmonics.setChecked(True)
        self.lines.move_to(frequency_hz, snap)

    def follow_boxes(self, shaft_hz: float | None) -> None:
        """Sidebands start at the shaft's speed."""
        if self.harmonics.isChecked():
            spacing_hz = shaft_hz or self.lines.first.value() / 5
            self.lines.set_sidebands(spacing_hz if self.sidebands.isChecked() else None)
        else:
            self.drop()

    def drop(self) -> None:
        self.harmonics.setChecked(False)
        self.sidebands.setChecked(False)
        self.lines.hide()

    def _snap(self, frequency_hz: float, reach_hz: float) -> float:
        spectrum = self._plot.spectrum
        return frequency_hz if spectrum is None else peak_near(spectrum, frequency_hz, reach_hz).frequency_hz
