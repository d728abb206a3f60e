"""Text on its way into and out of widgets."""

import re
from html import escape

from vibgui.support.errors import InputError


def tip(text: str) -> str:
    """Text for a tooltip, which wraps only markup."""
    return f"<qt>{escape(text)}</qt>"


def parse_number(text: str, label: str, name: str | None = None) -> float | None:
    """None for an empty field. A decimal comma is understood, unless it could be a thousands separator."""
    text = text.strip().replace(" ", "")
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        raise InputError(
            f"{text} could be {text.replace(',', '')} or {text.replace(',', '.')}. Type one of these.", name
        )
    try:
        number = float(text.replace(",", ".")) if text else None
    except ValueError:
        raise InputError(f"{label} must be a number, not “{text}”.", name) from None
    return number


def number_text(value: float | None) -> str:
    return "" if value is None else f"{value:.10g}"


def menu_text(text: str) -> str:
    """Text for a menu, which takes an ampersand for a shortcut."""
    return text.replace("&", "&&")
