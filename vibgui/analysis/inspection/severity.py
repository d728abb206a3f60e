"""What the overall velocity says of the machine, whatever its bearings' state."""

from bisect import bisect_left

from vibgui.analysis.diagnosis.finding import STATUSES
from vibgui.analysis.result import Result
from vibgui.parameters import ISO_LIMITS_MM_S


def zone_of(result: Result) -> str | None:
    """By the user's limits. Without any, C and D are still given where every ISO group would give them or worse."""
    if result.velocity_rms_mm_s is None:
        return None
    limits = result.used.velocity_limits
    zone = "ABCD"[bisect_left(limits or max(ISO_LIMITS_MM_S.values()), result.velocity_rms_mm_s)]
    return zone if limits or zone in "CD" else None


def condition(result: Result) -> str:
    """The status whose colour is shown: a machine that shakes is never green."""
    by_zone = {"C": "watch", "D": "damage"}.get(zone_of(result) or "")
    return min(filter(None, (result.status, by_zone)), key=STATUSES.index)
