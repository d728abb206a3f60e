"""The figures of a history's report."""

from collections.abc import Iterator

from vibgui.analysis.history.model import History
from vibgui.export.reports.markup import FIGURE_WIDTH
from vibgui.gui.figures.reporting import Drawn, render
from vibgui.gui.plots import history as plots
from vibgui.gui.plots.kinds import SpectrumPlot
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.layouts import column, holder, row
from vibgui.wording import run as run_wording


def history_figures(history: History) -> Iterator[Drawn]:
    """Widgets are involved, so this must run in the window's thread."""
    for index, trend in enumerate(history.sources):
        if trend.finding is None:
            continue
        level = plots.TrendPlot()
        level.show_trend(history, index)
        yield f"{run_wording.trend_text(history, trend)}: its level in each record.", render(level, FIGURE_WIDTH, 200)
        spectrum, bands, sensors = SpectrumPlot(small=True), plots.BandsPlot(), plots.SensorsPlot()
        plots.show_spectrum(spectrum, history, index)
        bands.show_bands(history, index)
        sensors.show_sensors(history.channels, trend.sensors, theme.class_colour(index))
        parts = holder(row((spectrum, 2), (bands, 1), (sensors, 1), spacing=0))
        yield "Its envelope spectrum, its bands, and its level at each sensor.", render(parts, FIGURE_WIDTH, 160)
    channel = history.channels.index(history.sources[0].channel) if history.sources else 0
    rms, kurtosis = plots.ChannelsPlot(("RMS", history.unit or ""), False), plots.ChannelsPlot(("Kurtosis", ""), False)
    rms.show_channels(history, history.rms, channel)
    kurtosis.show_channels(history, history.kurtosis, channel)
    waterfall = plots.WaterfallPlot()
    waterfall.show_waterfall(history, channel)
    caption = f"RMS, kurtosis and envelope spectra of {history.channels[channel]}; the other sensors are grey."
    yield caption, render(holder(column((rms, 1), (kurtosis, 1), (waterfall, 2), spacing=0)), FIGURE_WIDTH, 340)
