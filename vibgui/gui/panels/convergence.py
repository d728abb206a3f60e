"""The divergence of every iteration, live."""

import numpy as np
from PySide6.QtCore import QSize

from vibgui.gui.model.document import Document
from vibgui.gui.plots.items import padded
from vibgui.gui.plots.plot import Plot
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.redrawing import Soon


class ConvergencePlot(Plot):
    def __init__(self, document: Document) -> None:
        super().__init__(("Iteration", "number"), ("Divergence", "mean"), small=True)
        self._document = document
        self.line = self.curve(theme.class_colour(0), 2)
        # The last digits are the ones that change.
        self.getAxis("left").setWidth(None)
        self.setMinimumHeight(130)
        self.setToolTip("The misfit between the tensor and its model, per entry, after each iteration.")
        soon = Soon(self, self._draw, 40)
        document.live_changed.connect(soon.ask)
        document.result_changed.connect(soon.ask)
        self._draw()

    def sizeHint(self) -> QSize:
        return QSize(280, 160)

    def _draw(self) -> None:
        costs = np.array(self._document.costs)
        self.line.setData(np.arange(1, costs.size + 1), costs)
        self.frame((0, max(costs.size, 10)), padded((costs.min(), costs.max())) if costs.size else (0, 1))
