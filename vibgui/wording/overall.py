"""A result in words, where the overall velocity counts beside the bearings' state."""

from vibgui.analysis.inspection.severity import condition, zone_of
from vibgui.analysis.result import Result
from vibgui.dsp.levels import VELOCITY_BAND_HZ
from vibgui.wording import recording as wording

_MEANINGS = {"A": "low", "B": "fit for long running", "C": "unfit for long running", "D": "enough to cause damage"}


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
