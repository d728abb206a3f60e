"""Reading for the window, in the worker."""

from dataclasses import replace
from pathlib import Path

from vibgui import readers
from vibgui.analysis.references import channel_like, read_reference
from vibgui.dsp.indicators import statistics
from vibgui.dsp.overview import Outline
from vibgui.dsp.simulation import Simulation, simulate
from vibgui.export.work import Sound
from vibgui.gui.model.document import Loaded
from vibgui.recording import ImportOptions, Recording
from vibgui.watch import Watch


def read_channel(source: Path | Simulation, channel: str, options: ImportOptions, watch: Watch) -> Loaded:
    if isinstance(source, Simulation):
        watch.report("Simulating")
        recording = simulate(source, watch=watch)
    else:
        recording = readers.read(source, channel, options, watch)
    # Until the rate is known, the signal is drawn against its sample numbers.
    outline = Outline(recording.timeline, 0.0, 1 / (recording.sample_rate_hz or 1.0), watch)
    return Loaded(recording, statistics(recording.samples), outline)


def read_sound(sound: Sound, like: Recording, watch: Watch) -> Recording:
    """The part of a reference that stands for `like`."""
    if sound.source is None:
        return simulate(sound.simulation, watch=watch)
    channel = sound.channel or channel_like(like, sound.source, sound.options, watch)
    recording = read_reference(sound.source, channel, sound.options, like.options.sample_rate_hz, watch)
    return replace(recording, shaft_rpm=sound.shaft_rpm or recording.shaft_rpm)
