"""The plain spectrum through the recording, in which a run-up's orders fan out and resonances stand."""

import numpy as np

from vibgui.dsp.levels import Levels
from vibgui.gui.plots.items import Heatmap
from vibgui.gui.plots.kinds import TIME
from vibgui.gui.plots.plot import Plot

_MOST_BINS, _RANGE_DB = 1000, 60


class Waterfall(Plot):
    def __init__(self) -> None:
        super().__init__(("Frequency", "Hz"), TIME)
        self.heatmap = Heatmap(self, "dB", adjustable=False)

    def show_rows(self, rows: list[Levels], span_s: tuple[float, float], top_hz: float | None = None) -> None:
        if not rows:
            self.heatmap.image.clear()
            return
        rms = np.stack([each.up_to(top_hz).rms[: None if top_hz else _MOST_BINS] for each in rows], axis=1)
        # Of more bins than can be drawn, each group shows its highest.
        group = -(-len(rms) // _MOST_BINS)
        decibels = 20 * np.log10(np.maximum.reduceat(rms, np.arange(0, len(rms), group)) + 1e-30)
        span_hz = (-0.5 * rows[0].step_hz, (group * len(decibels) - 0.5) * rows[0].step_hz)
        self.heatmap.show(decibels, span_hz, span_s)
        self.heatmap.set_label(f"dB re 1 {rows[0].unit or 'as stored'}, RMS")
        self.heatmap.bar.setLevels((decibels.max() - _RANGE_DB, decibels.max()))
        self.frame((0, span_hz[1] if top_hz else span_hz[1] / 2), span_s)
