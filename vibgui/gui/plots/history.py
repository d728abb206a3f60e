"""The plots of a run, which the window and the report share."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any

import numpy as np
from PySide6.QtCore import Qt

from vibgui.analysis.assessment.model import Criterion, Quantity
from vibgui.analysis.assessment.trends import JudgedTrend, Spell, change_of, class_of, gaps_of, velocity_limits
from vibgui.analysis.diagnosis.kinematics import kind_of
from vibgui.analysis.diagnosis.source import BEARING_FAULTS
from vibgui.analysis.history.model import BANDS, History, Trend
from vibgui.analysis.inspection.peaks import marks_hz
from vibgui.gui.plots.items import Curves, Heatmap, Mark, Marks, Spans, padded
from vibgui.gui.plots.kinds import FREQUENCY, SpectrumPlot, useful_range_hz
from vibgui.gui.plots.limits import Limit, Limits
from vibgui.gui.plots.plot import Plot
from vibgui.gui.plots.strip import Block, Blocks
from vibgui.gui.plots.ticks import seconds_of
from vibgui.gui.widgets import theme
from vibgui.wording import run as run_wording
from vibgui.wording import trends as trend_wording

_WATERFALL_COLUMNS, _WATERFALL_CELLS = 400, 120
_DASHED = Qt.PenStyle.DashLine
_LABEL_ROOM = 0.1  # the share of the height that is kept free for a row of labels
_APART = 0.05  # two lines that lie closer than this share of the run read as one


class Clock:
    """Where each record lies on the axis: at its time if all have one and most differ, else at its number."""

    def __init__(self, history: History) -> None:
        stamps = [record.time for record in history.records]
        moments = [datetime.fromisoformat(stamp) for stamp in stamps if stamp]
        self.dated = len(moments) == len(stamps) > 1
        self.x = np.arange(1.0, len(stamps) + 1)
        if self.dated:  # on the first record's clock, so that a change to summer time leaves no jump
            x = seconds_of(moments[0]) + np.array([(moment - moments[0]).total_seconds() for moment in moments])
            self.dated = bool((np.diff(x) >= 0).all() and np.median(np.diff(x)) > 0)
            self.x = x if self.dated else self.x
        self._moments = moments
        margin = float(np.median(np.diff(self.x))) / 2 if self.x.size > 1 else 0.5
        # Each record stands for the time half-way to its neighbours.
        self.edges = np.concatenate([[self.x[0] - margin], (self.x[1:] + self.x[:-1]) / 2, [self.x[-1] + margin]])
        self.span = (float(self.edges[0]), float(self.edges[-1]))

    def axis_from(self, record: int) -> tuple[str, str]:
        """Its name and unit. The unit is what the ticks leave out."""
        if not self.dated:
            return "Record", "number"
        first, last = self._moments[record], self._moments[-1]
        if first.date() == last.date():
            return "Time", f"{first:%d %b %Y}"
        return "Date", " to ".join(dict.fromkeys((str(first.year), str(last.year))))

    def span_from(self, record: int) -> tuple[float, float]:
        return float(self.edges[record]), self.span[1]

    def record_at(self, x: np.ndarray | float) -> Any:
        return np.clip(np.searchsorted(self.edges, x) - 1, 0, self.x.size - 1)


def _line(x: float, label: str = "", colour: str | None = None, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> Mark:
    return Mark(x, 1e15, label, 1, style, colour)


class RecordPlot(Plot):
    """Values through a run."""

    def __init__(self, y: tuple[str, str], with_axis: bool = True) -> None:
        super().__init__(("Record", "number"), y, small=True)
        self.curves, self.marks, self.chosen = Curves(self), Marks(self), Marks(self)
        self.history: History | None = None
        self.clock: Clock | None = None
        self.quantity, self._with_axis, self.logarithmic = y, with_axis, False
        self.first = 0  # the record at which the view begins
        self.limits = Limits(self)
        self.setMinimumHeight(55)
        self.getAxis("left").setWidth(self.getAxis("left").width() + 8)
        if not with_axis:
            self.getAxis("bottom").setStyle(showValues=False)
            self.getAxis("bottom").setHeight(4)
            self.set_axis("bottom", "", "")

    def show_run(self, history: History | None, marks: Sequence[Mark] = (), labelled: bool = False) -> None:
        """Sets the axis, and marks the events. Without a history the axis counts records."""
        self.history = history
        self.clock = clock = Clock(history) if history else None
        self.getAxis("bottom").dated, self.getAxis("bottom").picture = bool(clock and clock.dated), None
        if self._with_axis:
            self.set_axis("bottom", *(clock.axis_from(self.first) if clock else ("Record", "number")))
        events = []
        if history and clock:
            events = [_line(clock.edges[each.record], each.label if labelled else "") for each in history.events]
        self.marks.show_marks([*marks, *events])
        self.extra_readout = history and clock and (lambda x, _: run_wording.record_text(history, clock.record_at(x)))

    def choose(self, index: int | None) -> None:
        self.chosen.show_marks(
            [_line(self.clock.x[index], "", theme.ACCENT)] if self.clock and index is not None else []
        )

    def show_rows(
        self,
        x: np.ndarray,
        rows: list[np.ndarray],
        colour_of: Callable[[int], str],
        dots: bool = False,
        limits: Sequence[tuple[str, str, np.ndarray]] = (),
    ) -> None:
        """`limits` have a name, a colour and a level in each record. The view reaches the first that is not passed."""
        in_view = [row[self.first if self.clock else 0 :] for row in rows]
        values = np.concatenate([row[row > 0] for row in in_view] or [np.empty(0)])
        levels = [level[level > 0] for _, _, level in limits if (level > 0).any()]
        top = float(values.max(initial=0))
        top = min((level.max() for level in levels if level.max() > top), default=top) or 1.0
        bottom = min([values.min(initial=top), *(level.min() for level in levels)])
        self.set_axis("left", *self.quantity)
        self.set_logarithmic("left", self.logarithmic)

        def scaled(level: Any) -> Any:
            return np.log10(np.where(level > 0, level, np.nan)) if self.logarithmic else level

        self.curves.show(x, [scaled(row) for row in rows], colour_of, dots)
        # Each record's limit spans the time that the record stands for.
        steps = np.repeat(self.clock.edges, 2)[1:-1] if self.clock else np.empty(0)
        self.limits.show_limits([Limit(name, colour, steps, scaled(y).repeat(2)) for name, colour, y in limits])
        low, high = float(scaled(bottom / 1.2)) if self.logarithmic else 0.0, float(scaled(1.08 * top))
        span = self.clock.span_from(self.first) if self.clock else (-0.5, x[-1] + 0.5) if x.size else (0, 1)
        headroom = _LABEL_ROOM * min(2, sum(bool(mark.label) for mark in self.marks.marks))
        self.frame(span, padded((low, high + headroom * (high - low))))


class LevelPlot(RecordPlot):
    """One quantity with its baseline and limits, and since when it has risen."""

    def __init__(self, with_axis: bool = True) -> None:
        super().__init__(("Level", "RMS"), with_axis)
        self.gaps = Spans(self, label_below=True)

    def show_run(self, history: History | None, marks: Sequence[Mark] = (), labelled: bool = False) -> None:
        super().show_run(history, marks, labelled)
        self.gaps.show_spans([])

    def show_trend(self, history: History, trend: JudgedTrend) -> None:
        criterion, x = trend.criterion, Clock(history).x
        colour, self.quantity = colour_of(history, criterion), trend_wording.axis(history, criterion)
        marks = [
            _line(x[record], f"{what} {run_wording.when(history, record)}", colour, _DASHED)
            for record, what in _turning_points(history, trend)
        ]
        names, colours = trend_wording.limit_names(criterion), (theme.GOOD, theme.CAUTION, theme.FAULT)
        limits = list(zip(names, colours, (trend.baseline, trend.watch, trend.alarm), strict=True))
        self.show_run(history, marks, labelled=True)
        edges = Clock(history).edges
        self.gaps.show_spans(
            (edges[gap.first], edges[gap.stop], trend_wording.gap_label(history, gap))
            for gap in gaps_of(history, trend)
        )
        rows = [trend.values] if trend.lines_alone is None else [trend.values, trend.lines_alone]
        self.show_rows(x, rows, lambda at: theme.MUTED if at else colour, True, limits)
        self.curves.items[0].setZValue(1)
        zones = trend_wording.zones_remark(history) if criterion.quantity is Quantity.VELOCITY else ""
        self.set_heading(trend_wording.heading(history, criterion) + zones)


def _turning_points(history: History, trend: JudgedTrend) -> list[tuple[int, str]]:
    """The records that the card names, each with the words before its time."""
    criterion = trend.criterion
    if criterion.quantity is Quantity.IMPACTS:
        onset = history.sources[criterion.index or 0].onset
        return [] if onset is None else [(onset, "since")]
    if criterion.quantity is Quantity.VELOCITY or (change := change_of(history, criterion)).onset is None:
        return []
    over = run_wording.over_limit_from(change)
    if over <= change.onset + _APART * len(history.records):
        return [(change.onset, "since")]
    named = change.kind in BEARING_FAULTS
    return [(change.onset, "impacts since" if named else "rising since"), (over, "over the limit:")]


class StripPlot(RecordPlot):
    """Each record's condition as it was judged then; hatched where the quantity above it did not raise it."""

    def __init__(self) -> None:
        super().__init__(("", ""), with_axis=False)
        self.blocks = Blocks(self)
        self.getAxis("left").setTicks([[(0.5, "State")]])
        self.setFixedHeight(32)

    def show_strip(self, history: History, spells: Sequence[Spell]) -> None:
        self.show_run(history)
        edges, blocks = Clock(history).edges, []
        for spell in spells:
            colour = theme.condition_colour(spell.condition) if spell.condition else theme.FAINT
            labels = trend_wording.spell_labels(history, spell)
            blocks.append(Block(edges[spell.first], edges[spell.stop], colour, spell.by_another, labels))
        self.blocks.show_blocks(blocks)
        self.frame((edges[self.first], edges[-1]), (0, 1))


class ChannelsPlot(RecordPlot):
    """The RMS, kurtosis or velocity of every sensor; the chosen one is drawn in front of the others."""

    def show_channels(self, history: History, what: str, chosen: int) -> None:
        if what == "Speed":
            self._show_speed(history)
            return
        values, unit = {
            "RMS": (history.rms, history.unit or ""),
            "Kurtosis": (history.kurtosis, ""),
            "Velocity": (history.velocities, "mm/s"),
        }[what]
        limits = _zones(history) if what == "Velocity" else []
        columns, self.quantity = history.by_channel(values).T, (what, unit)
        rows = [*np.delete(columns, chosen, axis=0), columns[chosen]]
        others = "; other sensors in grey" if len(rows) > 1 else ""
        zones = trend_wording.zones_remark(history) if limits else ""
        self.set_heading(f"{what} at {history.channels[chosen]}{others}{zones}")
        self.show_run(history)
        self.show_rows(
            Clock(history).x, rows, lambda at: theme.ACCENT if at == len(rows) - 1 else theme.MUTED, limits=limits
        )

    def _show_speed(self, history: History) -> None:
        rpm = np.array(
            [60 * each.shaft_hz if each.shaft_hz and not each.left_out else np.nan for each in history.records]
        )
        self.quantity = ("Speed", "rpm")
        self.set_heading("The speed at which each record was judged")
        self.show_run(history)
        self.show_rows(Clock(history).x, [rpm], lambda _: theme.ACCENT, True)


def _zones(history: History) -> list[tuple[str, str, np.ndarray]]:
    zones = list(zip("CD", (theme.CAUTION, theme.FAULT), velocity_limits(history), strict=True))
    if history.parameters.velocity_limits:
        zones.insert(0, ("B", theme.GOOD, history.parameters.velocity_limits[0]))
    return [(f"zone {zone}", colour, np.full(len(history.records), level)) for zone, colour, level in zones]


class WaterfallPlot(RecordPlot):
    """One sensor's envelope spectra through the run."""

    def __init__(self) -> None:
        super().__init__(("Envelope", "Hz"))
        self.map = Heatmap(self, "dB over the floor", adjustable=False, with_bar=False)

    def show_waterfall(self, history: History, channel: int) -> None:
        self.show_run(history)
        image, clock = (
            history.waterfall.reshape(len(history.channels), history.waterfall_rows, -1)[channel],
            Clock(history),
        )
        # A line is one cell high, and would be lost between the pixels.
        pooled = max(1, image.shape[1] // _WATERFALL_CELLS)
        cells = image.shape[1] // pooled
        image = image[:, : cells * pooled].reshape(-1, cells, pooled).max(axis=2)
        records = clock.record_at(np.linspace(*clock.span, _WATERFALL_COLUMNS))
        top_hz = cells * pooled * history.waterfall_step_hz
        self.map.show(image[records * len(image) // len(history.records)], clock.span, (0, top_hz))
        self.map.bar.setLevels((2, max(10, int(image.max()))))
        self.frame(clock.span_from(self.first), (0, top_hz))


class BandsPlot(Plot):
    """A source's W at its strongest sensor, in front of the others'."""

    def __init__(self) -> None:
        super().__init__(FREQUENCY, ("W", "rel."), small=True)
        self.curves = Curves(self)

    def show_bands(self, history: History, index: int, colour: str) -> None:
        trend, centres_hz = history.sources[index], np.mean(history.bands_hz, axis=1)
        bands, own = trend.bands.reshape(-1, BANDS), history.channels.index(trend.channel)
        rows = [*np.delete(bands, own, axis=0), bands[own]]
        self.curves.show(centres_hz, rows, lambda at: colour if at == len(rows) - 1 else theme.FAINT, True)
        self.frame((0, history.bands_hz[-1][1]), (0, 1.08))


def show_spectrum(plot: SpectrumPlot, history: History, index: int, colour: str) -> None:
    trend: Trend = history.sources[index]
    findings, shaft_hz = (trend.finding,) if trend.finding else (), history.speed.shaft_hz if history.speed else None
    marks = marks_hz(history.parameters, shaft_hz)
    plot.show_spectrum(trend.spectrum, findings, colour)
    plot.show_overlays({key: hz for key, hz in marks.items() if kind_of(key) == trend.source.name}, shaft_hz)
    plot.setXRange(*useful_range_hz(trend.spectrum, findings, {"own": 2 * trend.frequency_hz}), padding=0)


def colour_of(history: History, criterion: Criterion) -> str:
    index = class_of(history, criterion)
    return theme.ACCENT if index is None else theme.class_colour(index)
