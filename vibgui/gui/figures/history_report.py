"""The trend that leads a run's report."""

from collections.abc import Iterator
from dataclasses import replace

from vibgui.analysis.assessment.model import Criterion, Quantity
from vibgui.analysis.assessment.trends import first_shown, judged_trend, opening_criterion, sensor_of, spells_of
from vibgui.analysis.history.model import History
from vibgui.export.reports.markup import FigureSlot
from vibgui.gui.figures.reporting import Drawing
from vibgui.gui.plots import history as plots
from vibgui.gui.widgets.layouts import column, holder
from vibgui.wording import trends as trend_wording


def earlier_faults(history: History) -> Iterator[Drawing]:
    """Each fault that has gone, through the whole run."""
    for index, trend in enumerate(history.sources):
        criterion = Criterion(Quantity.IMPACTS, trend.channel, index)
        if trend.finding and trend.course == "gone" and criterion != opening_criterion(history):
            yield replace(trend_figure(history, criterion), part=FigureSlot.EVIDENCE)


def trend_figure(history: History, criterion: Criterion | None = None) -> Drawing:
    """By default of what decided the condition."""
    level, strip, below = plots.LevelPlot(with_axis=False), plots.StripPlot(), plots.ChannelsPlot(("RMS", ""))
    level.logarithmic = below.logarithmic = True
    criterion = criterion or opening_criterion(history)
    level.first = strip.first = below.first = first_shown(history, criterion)
    judged = judged_trend(history, criterion) if criterion else None
    channel, spells = sensor_of(history, criterion) if criterion else 0, spells_of(history, judged)
    if judged:
        level.show_trend(history, judged)
    else:
        level.hide()
    what = "Velocity" if history.velocity and history.velocity.mm_s else "RMS"
    if criterion and criterion.quantity is Quantity.VELOCITY:
        what = "RMS"
    strip.show_strip(history, spells)
    # The card speaks of the sensor whose velocity is worst.
    loudest = history.velocity_channel if what == "Velocity" else ""
    shown = history.channels.index(loudest) if loudest in history.channels else channel
    below.show_channels(history, what, shown)
    lower = f"the {what if what == 'RMS' else what.lower()} of {history.channels[shown]}"
    caption = f"The trend; under it each record's condition as it was then, and {lower}."
    if judged:
        caption += f" {trend_wording.legend(history, judged, spells)}"
    return Drawing(caption, holder(column((level, 3), strip, (below, 2), spacing=0)), 330, FigureSlot.ANSWER)
