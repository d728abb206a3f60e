"""Numbers with their units. Every velocity and frequency that is shown is written here."""

import math
import re
from collections.abc import Sequence

from vibgui.dsp.indicators import Statistics
from vibgui.machine.bearing import Bearing
from vibgui.wording.units import shown_unit

_PLAIN = (1e-9, 1e12)  # beyond these, the zeros could not be counted
_UNITS = r"k?Hz|k?cpm|rpm|(?:mm|in|m)/s²?|mV(?:/\w+)?|dB|%|×|m?s|min|h|days|records|times|samples|g|V"
_QUANTITY = re.compile(
    rf"(?<=\d) (?:{_UNITS})(?: RMS)?(?!\w)|\b(?:[Rr]ecord|Figure|BPF[OI]|BSF|FTF) (?=\d)|\b[Zz]one (?=[A-D]\b)"
)


def kept_together(text: str) -> str:
    """With a space that does not break between each number and its unit or name."""
    return _QUANTITY.sub(lambda found: found[0].replace(" ", "\u00a0"), text)


def rounded_text(value: float, digits: int = 3) -> str:
    """To so many significant digits, and without an exponent: "0.000012", "4.5", "1800", "12,300"."""
    if not _PLAIN[0] <= abs(value) < _PLAIN[1]:
        return f"{value:.{digits}g}"
    value = float(f"{value:.{digits}g}")
    text = _fixed(value, max(0, digits - 1 - math.floor(math.log10(abs(value)))))
    return text.rstrip("0").rstrip(".") if "." in text else text


def _fixed(value: float, decimals: int) -> str:
    return f"{value:,.{decimals}f}" if abs(value) >= 10_000 else f"{value:.{decimals}f}"


def amount_text(value: float, unit: str | None, digits: int = 3) -> str:
    """For example "0.031 g"."""
    unit, factor = shown_unit(unit or "")
    return f"{rounded_text(factor * value, digits)} {unit}".strip()


def velocity_text(mm_s: float) -> str:
    return amount_text(mm_s, "mm/s")


def frequency_number(hz: float, finer: int = 0) -> str:
    """Without its unit. `finer` adds decimals, for a cursor."""
    value = hz * shown_unit("Hz")[1]
    return _fixed(value, finer + (2 if value < 10 else 1 if value < 1000 and value == hz else 0))


def frequency_text(hz: float, finer: int = 0) -> str:
    """For example "107.6 Hz" or "6456 cpm"."""
    return f"{frequency_number(hz, finer)} {shown_unit('Hz')[0]}"


def speed_text(rpm: float) -> str:
    return f"{_fixed(rpm, 0) if rpm >= 100 else rounded_text(rpm)} rpm"


def band_text(band_hz: tuple[float, float]) -> str:
    """For example "10–1000 Hz" or "2.4–3.4 kHz"."""
    in_thousands = band_hz[1] > 1000
    unit, factor = shown_unit("kHz" if in_thousands else "Hz")
    ends = [factor * (hz / 1000 if in_thousands else hz) for hz in band_hz]
    low, high = (_fixed(end, 1) if unit == "kHz" else rounded_text(round(end)) for end in ends)
    return f"{low}–{high} {unit}"


def density_unit(unit: str | None) -> str:
    unit = unit or "unit"
    return f"dB re 1 {unit}²/Hz" if unit.isalpha() else f"dB re 1 ({unit})²/Hz"


def percent_text(share: float, brief: bool = False) -> str:
    if share < 0.001:
        return "< 0.1 %" if brief else "under 0.1 %"
    return f"{100 * share:.2g} %" if share < 0.995 else "100 %"


def chance_text(probability: float) -> str:
    if probability > 0.99:
        return "over 99 %"
    return "under 1 %" if probability < 0.01 else f"{100 * probability:.0f} %"


def share_text(share: float) -> str:
    """A source's, which is not that of its class."""
    return f"{percent_text(share)} of the power above the shaft's lines"


def size_text(share: float, amplitude: float, unit: str | None) -> str:
    """For example "12 % of the power above the shaft's lines, 0.031 g RMS". A level needs a unit."""
    of_power = share_text(share)
    if share < 0.001 or not unit:
        return of_power
    return f"{of_power}, {amount_text(amplitude, unit, 2)} RMS"


def level_lines(numbers: Statistics, unit: str | None) -> list[str]:
    """An offset would hide the vibration's level, so one that matters is named and set aside."""
    rms_about_mean = numbers.peak / (numbers.crest or 1)
    lines = [f"RMS {amount_text(rms_about_mean, unit)}, peak {amount_text(numbers.peak, unit)}"]
    if numbers.rms > 1.01 * rms_about_mean:
        lines.append(f"about a mean of {amount_text(numbers.mean, unit)}")
    return lines


def sensors_text(channels: Sequence[str], levels: Sequence[float]) -> str:
    return "by sensor: " + ", ".join(
        f"{name} {100 * level:.0f} %" for name, level in zip(channels, levels, strict=True)
    )


def orders_text(bearing: Bearing) -> str:
    orders = f"BPFO {bearing.bpfo:.3f}, BPFI {bearing.bpfi:.3f}, BSF {bearing.bsf:.3f}, FTF {bearing.ftf:.3f}"
    if bearing.estimated:
        orders += ", all estimated"
    return f"{orders}; the outer ring turns" if bearing.turning == "outer" else orders
