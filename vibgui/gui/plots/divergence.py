"""The divergence after each iteration of a factorization."""

import numpy as np

from vibgui.gui.plots.items import padded
from vibgui.gui.plots.plot import Plot
from vibgui.gui.widgets import theme

# The view spans at least this share of the divergence, or its rounding errors would look like a steep course.
_LEAST_SPAN = 1e-3


class DivergencePlot(Plot):
    def __init__(self) -> None:
        super().__init__(("Iteration", "number"), ("Divergence", "mean"), small=True)
        self.line = self.curve(theme.class_colour(0), 2)
        # The last digits are the ones that change.
        self.getAxis("left").setWidth(None)
        self.setToolTip("The misfit between the tensor and its model, per entry, after each iteration.")

    def show_costs(self, costs: np.ndarray) -> None:
        self.line.setData(np.arange(1, costs.size + 1), costs)
        self.frame((0, max(costs.size, 10)), _span_of(costs) if costs.size else (0, 1))


def _span_of(costs: np.ndarray) -> tuple[float, float]:
    low, high = costs.min(), costs.max()
    spare = max(0, _LEAST_SPAN * abs(high) - (high - low)) / 2
    return padded((low - spare, high + spare))
