"""The figures of a report's appendix: the factors, and the signal from end to end."""

from collections.abc import Iterator
from dataclasses import replace

from vibgui.analysis.history.model import History
from vibgui.analysis.inspection.gaps import rests_on_impacts
from vibgui.analysis.results.result import Result
from vibgui.dsp.overview import Sonogram
from vibgui.export.reports.markup import FigureSlot
from vibgui.export.reports.measures import FIGURE_WIDTH
from vibgui.export.reports.traces import Overview, Traces
from vibgui.export.work import Work
from vibgui.gui.figures.reporting import Drawing
from vibgui.gui.figures.spectra import BLUE
from vibgui.gui.plots import history as plots
from vibgui.gui.plots.change import SensorsPlot
from vibgui.gui.plots.factors import FactorPlots
from vibgui.gui.plots.items import Heatmap, cell_edges, place, shade
from vibgui.gui.plots.kinds import FREQUENCY, TIME, GapsPlot, SignalPlot, SpeedPlot
from vibgui.gui.plots.plot import Plot
from vibgui.gui.widgets import theme
from vibgui.gui.widgets.layouts import column, holder, row
from vibgui.wording import run as run_wording
from vibgui.wording.classes import class_band_hz, class_label, class_summary
from vibgui.wording.quantities import amount_text, density_unit, level_lines


def recording_facts(result: Result | None, traces: Traces) -> tuple[tuple[str, str], ...]:
    if result is None or (overview := traces.overview) is None:
        return ()
    return (
        ("Length", amount_text(overview.duration_s, "s")),
        ("Level", " ".join(level_lines(overview.statistics, overview.unit))),
        ("Kurtosis", f"{overview.statistics.kurtosis:.1f}"),
    )


def recording_appendix(result: Result, work: Work, overview: Overview | None) -> Iterator[Drawing]:
    for index in range(len(result.classes)):
        factors = FactorPlots()
        factors.show_class(result, index, work.class_colour(index))
        caption = f"{class_label(index, work.class_names)}, {class_summary(index, result)}: {factors.meaning}."
        yield Drawing(caption, holder(row(*factors.plots, spacing=0)), 150, FigureSlot.APPENDIX)
    if rests_on_impacts(result):
        gaps = GapsPlot()
        gaps.show_gaps(result)
        yield Drawing(
            "The gaps between the impacts. Those of a fault gather at its lines.", gaps, 160, FigureSlot.APPENDIX
        )
    if overview is not None and overview.sonogram is not None:
        yield from _whole_recording(result, overview, overview.sonogram)


def signal_figure(result: Result, overview: Overview) -> Drawing:
    """From end to end, with whatever troubles it."""
    signal = SignalPlot(overview.unit)
    signal.show_left_out(result.left_out)
    signal.show_outline(overview.outline, theme.SIGNAL)
    caption = f"The signal at {overview.channel} as it was recorded."
    if result.used.start_s or result.used.stop_s:
        place(shade(signal, theme.ACCENT), result.used.start_s or 0, result.used.stop_s or overview.outline.stop)
        caption += " The analysed part is shaded."
    return Drawing(caption, signal, 160)


def _whole_recording(result: Result, overview: Overview, sonogram: Sonogram) -> Iterator[Drawing]:
    outline = overview.outline
    if not result.troubles:  # else it has been shown already
        yield replace(signal_figure(result, overview), part=FigureSlot.APPENDIX)
    if result.speed_course is not None:
        speed = SpeedPlot()
        speed.show_speed_profile(result.speed_course, (0, outline.stop))
        yield Drawing("The speed that was followed.", speed, 140, FigureSlot.APPENDIX)

    index = result.findings[0].class_index if result.findings else result.selected_class
    plot, tile = Plot(TIME, FREQUENCY), sonogram.tile(0, outline.stop, FIGURE_WIDTH // 2)
    heatmap = Heatmap(plot, density_unit(overview.unit), adjustable=False)
    heatmap.show(tile.decibels, (tile.start_s, tile.stop_s), cell_edges(sonogram.frequency_hz))
    heatmap.bar.setLevels(sonogram.levels_db)
    plot.frame((0, outline.stop), (0, sonogram.rate_hz / 2))
    place(shade(plot, "#ffffff", across=True), *class_band_hz(result.classes[index]))
    yield Drawing(f"Spectrogram, with the band of class {index + 1} dashed.", plot, 210, FigureSlot.APPENDIX)


def run_appendix(history: History) -> Iterator[Drawing]:
    found = [(index, trend) for index, trend in enumerate(history.sources) if trend.finding]
    for index, trend in found:
        bands, caption = plots.BandsPlot(), f"{run_wording.trend_text(history, trend)}: its bands"
        bands.show_bands(history, index, BLUE)
        layout = row((bands, 2), spacing=0)
        if len(history.channels) > 1:
            sensors = SensorsPlot()
            sensors.show_sensors(history.channels, trend.sensors, BLUE)
            layout.addWidget(sensors, 1)
            caption += ", and its level by sensor"
        yield Drawing(f"{caption}.", holder(layout), 160, FigureSlot.APPENDIX)
    changed = history.difference.nearest.sensor if history.difference else 0
    channel = history.channels.index(found[0][1].channel) if found else changed
    kurtosis, waterfall = plots.ChannelsPlot(("Kurtosis", ""), False), plots.WaterfallPlot()
    kurtosis.show_channels(history, "Kurtosis", channel)
    waterfall.show_waterfall(history, channel)
    caption = f"Kurtosis and envelope spectra of {history.channels[channel]}."
    yield Drawing(caption, holder(column((kurtosis, 1), (waterfall, 2), spacing=0)), 270, FigureSlot.APPENDIX)
