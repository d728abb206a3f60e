"""An input whose range is far too small for the signal."""

import numpy as np

from vibgui.analysis.check.signal import Signal
from vibgui.analysis.check.trouble import Trouble

# With this share of its samples clipped, noise is cut at two standard deviations, and no impact can rise over it.
_MOST_CLIPPED = 0.05


def with_clipping(signal: Signal) -> Signal:
    """It hides impacts, lowers the level and caps every rise, so it leaves no question. What still shows counts."""
    if not signal.is_clipped:
        return signal
    x = signal.x
    share = float(np.mean((x == x.min()) | (x == x.max())))
    if share < _MOST_CLIPPED:
        return signal
    return signal.with_trouble(Trouble("clipping", signal.channel, size=share))
