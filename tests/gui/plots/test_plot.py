"""A small plot stays readable."""

import numpy as np

from vibgui.gui.plots.divergence import DivergencePlot
from vibgui.gui.plots.kinds import SpectrumPlot


def test_a_name_longer_than_its_axis_stays_in_the_plot(qtbot):
    plot = SpectrumPlot(small=True)
    qtbot.addWidget(plot)
    plot.resize(400, 90)
    plot.show()
    name = plot.getAxis("left").label.sceneBoundingRect()
    assert name.height() > plot.getAxis("left").height()
    assert name.top() >= -0.5


def test_a_divergence_that_has_settled_is_drawn_level(qtbot):
    plot = DivergencePlot()
    qtbot.addWidget(plot)
    for costs, share in (([0.6332459, 0.6332460], 0), ([0.75, 0.74], 1)):
        plot.show_costs(np.array(costs))
        assert round(np.ptp(costs) / np.ptp(plot.home[1])) == share
