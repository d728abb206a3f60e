"""The spectrogram, or the model's view of it."""

import numpy as np

from vibgui.analysis.inspection.reconstruction import Layers
from vibgui.dsp.overview import Sonogram, Tile, display_window
from vibgui.gui.model.session import Session
from vibgui.gui.model.worker import Job
from vibgui.gui.plots.items import Heatmap, cell_edges, place, shade
from vibgui.gui.plots.kinds import FREQUENCY, TIME
from vibgui.gui.plots.plot import Links, Plot
from vibgui.gui.widgets.controls import Choice, Text
from vibgui.gui.widgets.layouts import column, row
from vibgui.gui.widgets.redrawing import Soon, View
from vibgui.wording.classes import class_band_hz
from vibgui.wording.quantities import density_unit

_LAYERS = {"Recording": "recording", "Selected class alone": "class", "Model": "model", "Residual": "residual"}
_RESIDUAL_DB = (-10.0, 15.0)


class SpectrogramView(View):
    RIGHT_MARGIN = 82  # what the colour bar takes

    def __init__(self, session: Session, links: Links) -> None:
        super().__init__()
        self._document, self._jobs = session.document, session.jobs
        self.sonogram: Sonogram | None = None
        self._layers: Layers | None = None
        self._shown: tuple[Tile, np.ndarray] | None = None
        self.plot = Plot(TIME, FREQUENCY)
        self.plot.extra_readout = self._level_at
        self.map = Heatmap(self.plot, "dB")
        self.band = shade(self.plot, "#ffffff", across=True)
        links.time.join(self.plot)
        links.frequency.join(self.plot, axis=1)

        self.layer = Choice(_LAYERS, "The residual is the recording over the model: what no class explains.")
        windows = {"automatic": None, **{f"{2**power} samples": 2**power for power in range(5, 13)}}
        self.window_length = Choice(windows, "For this picture only; the analysis has its own window.")
        self.remark = Text(dim=True, wrap=False)
        bar = row("Spectrogram of", self.layer, "Window", self.window_length, None, self.remark)
        self.setLayout(column(bar, (self.plot, 1)))

        document = self._document
        self._redraw = Soon(self, self._draw_tile)
        self.plot.view_box.sigXRangeChanged.connect(self._redraw.ask)
        self.plot.view_box.sigResized.connect(self._redraw.ask)
        self.plot.revealed.connect(self._redraw.ask)
        self.plot.revealed.connect(self._resume)
        self._sensor = session.sensor
        self._sensor.changed.connect(self._forget)
        self.follow(self._compute, self._sensor.changed, self.window_length.picked)
        self.follow(self._choose_layer, document.result_changed, document.class_changed, self.layer.picked)

    def _forget(self) -> None:
        self._jobs.stop("spectrogram")
        self.sonogram = self._layers = self._shown = None
        self.map.image.clear()

    def _resume(self) -> None:
        """After a Stop has left the picture empty."""
        if self.sonogram is None and not self._jobs.busy("spectrogram"):
            self.outdate(self._compute)

    def _compute(self) -> None:
        self._forget()
        self._choose_layer()
        loaded = self._sensor.loaded
        if loaded is None or (rate_hz := loaded.recording.sample_rate_hz) is None or loaded.outline.values.size < 16:
            return
        samples, window = loaded.recording.timeline, self.window_length.value or display_window(rate_hz)

        def done(sonogram: Sonogram) -> None:
            self.sonogram = sonogram
            self.plot.home = ((0, samples.size / rate_hz), (0, rate_hz / 2))
            self._choose_layer()

        self._jobs.start("spectrogram", Job(lambda progress: Sonogram(samples, rate_hz, window, progress), done))

    def _choose_layer(self) -> None:
        document, sonogram = self._document, self.sonogram
        result, entry, loaded = document.result, document.shown_class, self._sensor.loaded
        fits = result is not None and sonogram is not None and result.sample_rate_hz == sonogram.rate_hz
        self.layer.setEnabled(fits)
        self.band.setVisible(fits)
        self.remark.setText("")
        self._layers = None
        if result is None:
            self.layer.show_value("recording")
        if sonogram is None or loaded is None:
            return
        if fits and result and entry:
            if self.layer.value != "recording":
                self._layers = Layers(result, sonogram.frequency_hz, sonogram.mean_db)
            place(self.band, *class_band_hz(entry))
            self.remark.setText(f"Dashed: the band of class {document.class_index + 1}")
        residual = self._layers is not None and self.layer.value == "residual"
        self.map.set_label("Over the model (dB)" if residual else density_unit(loaded.recording.unit))
        self.map.bar.setLevels(_RESIDUAL_DB if residual else sonogram.levels_db)
        self._redraw.ask()

    def _draw_tile(self) -> None:
        if self.sonogram is None or not self.plot.isVisible():
            return
        start_s, stop_s = self.plot.view_box.viewRange()[0]
        tile = self.sonogram.tile(start_s, stop_s, max(100, int(self.plot.view_box.width()) // 2))
        values, layers = tile.decibels, self._layers
        if layers is not None and self.layer.value == "class":
            values = layers.class_db(self._document.class_index, tile)
        elif layers is not None:
            values = layers.model_db(tile) if self.layer.value == "model" else layers.residual_db(tile)
        self._shown = tile, values
        self.map.show(values, (tile.start_s, tile.stop_s), cell_edges(self.sonogram.frequency_hz))

    def _level_at(self, time_s: float, frequency_hz: float) -> str:
        if self._shown is None or self.sonogram is None:
            return ""
        tile, values = self._shown
        across = (time_s - tile.start_s) / (tile.stop_s - tile.start_s) * len(values)
        up = round(frequency_hz / self.sonogram.frequency_hz[1])
        return f"{values[int(across), up]:.1f} dB" if 0 <= across < len(values) and 0 <= up < values.shape[1] else ""
