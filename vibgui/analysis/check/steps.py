"""The checks that every record passes. Each looks cheaply first, since nearly all records are sound."""

from collections.abc import Sequence
from dataclasses import replace

from vibgui.analysis.check.bias import with_steady_bias
from vibgui.analysis.check.clipping import with_clipping
from vibgui.analysis.check.hum import without_hum
from vibgui.analysis.check.signal import Signal
from vibgui.analysis.check.silence import with_silence
from vibgui.analysis.check.spikes import without_spikes
from vibgui.analysis.check.trouble import is_void
from vibgui.analysis.check.unit import with_true_units
from vibgui.support.progress import Progress


def checked(signals: Sequence[Signal], shafts_hz: Sequence[float], progress: Progress) -> list[Signal]:
    """The sensors of one record with their troubles, and without what can be taken out of them."""
    mended = []
    for signal in with_true_units(signals):
        progress.check()
        mended.append(without_spikes(with_steady_bias(without_hum(with_clipping(signal), shafts_hz))))
    return [_with_what_matters(each) for each in with_silence(mended)]


def _with_what_matters(signal: Signal) -> Signal:
    """An open cable also hums, clicks and drifts, which then says nothing more."""
    void = tuple(each for each in signal.troubles if is_void([each]))
    return replace(signal, troubles=void[:1]) if void else signal
