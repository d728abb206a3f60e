"""The box that names the sensor in the plots, where a recording has several."""

from PySide6.QtCore import QSize

from vibgui.gui.model.sensor import ShownSensor
from vibgui.gui.widgets.controls import Choice

_MOST_LETTERS = 24


class SensorChoice(Choice):
    def __init__(self, sensor: ShownSensor) -> None:
        super().__init__(help_text="The sensor that is drawn; first the one that decided the condition.", narrow=True)
        self._sensor = sensor
        self.setAccessibleName("Sensor")
        self.hide()
        self.picked.connect(sensor.choose)
        sensor.changed.connect(self._show)

    def sizeHint(self) -> QSize:
        """Wide enough for the names where the row has room; it can still shrink."""
        hint, metrics = super().sizeHint(), self.fontMetrics()
        widest = max(map(metrics.horizontalAdvance, self._sensor.names), default=0)
        return hint.expandedTo(QSize(min(widest, _MOST_LETTERS * metrics.averageCharWidth()) + 2 * hint.height(), 0))

    def _show(self) -> None:
        self.offer({name: name for name in self._sensor.names})
        self.show_value(self._sensor.name)
        self.setVisible(bool(self._sensor.names))
        self.updateGeometry()
