"""What the overall velocity says of the machine, whatever its bearings' state."""

from bisect import bisect_left

from vibgui.analysis import wording
from vibgui.analysis.result import STATUSES, Result
from vibgui.dsp.levels import VELOCITY_BAND_HZ
from vibgui.parameters import ISO_LIMITS_MM_S

_MEANINGS = {"A": "low", "B": "fit for long running", "C": "unfit for long running", "D": "enough to cause damage"}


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


def headline(result: Result) -> str:
    bearings = wording.headline(result.findings, result.status)
    if condition(result) == result.status:
        return bearings
    bearings = "no bearing fault found" if result.status == "clear" else f"bearings: {bearings}"
    return f"High vibration, {result.velocity_rms_mm_s:.3g} mm/s; {bearings}"


def velocity_text(result: Result) -> str:
    if result.velocity_rms_mm_s is None:
        return ""
    top_hz, used = min(VELOCITY_BAND_HZ[1], result.sample_rate_hz / 2), result.used
    text = f"Velocity {result.velocity_rms_mm_s:.3g} mm/s RMS from {VELOCITY_BAND_HZ[0]:g} to {top_hz:.4g} Hz"
    if (zone := zone_of(result)) is None:
        return f"{text}."
    if used.velocity_limits is None:
        return f"{text}: zone {zone}{' or worse' * (zone == 'C')} in every ISO 20816-3 group, {_MEANINGS[zone]}."
    by = "your limits" if used.zone_ab or used.zone_bc or used.zone_cd else f"ISO 20816-3, group {used.iso_group}"
    return f"{text}: zone {zone} by {by}, {_MEANINGS[zone]}."


def meaning(result: Result) -> str:
    return f"{wording.meaning(result)} {velocity_text(result)}".rstrip()
