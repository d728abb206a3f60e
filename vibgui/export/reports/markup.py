"""Small pieces of HTML that Qt can set too. Every text that is handed in stays text."""

import base64
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape

from vibgui.version import __version__

FIGURE_WIDTH = 660
_STYLE = """
body { font-family: "Segoe UI", "Helvetica Neue", "DejaVu Sans", Arial, sans-serif; font-size: 13px; color: #1c2128;
       background: #ffffff; max-width: 680px; margin: 24px auto; }
h1 { font-size: 22px; margin-bottom: 2px; } h2 { font-size: 16px; margin-top: 22px; margin-bottom: 6px; }
table { border-collapse: collapse; } td, th { text-align: left; vertical-align: top; overflow-wrap: anywhere; }
.line { border-bottom: 1px solid #d8dce1; } .dim { color: #59626e; } img { max-width: 100%; }
"""
_TINTS = {"alarm": "#fde7e1", "watch": "#fdf3d6", "good": "#e2f3ea", "unknown": "#e8eaed"}
_INKS = {"alarm": "#d9480f", "watch": "#d49a00", "good": "#0ba37a", "unknown": "#8b929c"}


@dataclass(frozen=True)
class Figure:
    caption: str
    png: bytes


def page(title: str, parts: Iterable[str]) -> str:
    head = f"<meta charset='utf-8'><title>{escape(title)}</title><style>{_STYLE}</style>"
    body = "\n".join([*parts, f"<p class='dim' style='margin-top: 22px'>Made with vibgui {__version__}.</p>"])
    return f"<!DOCTYPE html>\n<html lang='en'><head>{head}</head><body>\n{body}\n</body></html>\n"


def box(condition: str, heading: str, lines: Iterable[str]) -> str:
    """The answer, in the colour of its condition."""
    return (
        "<table width='100%' cellpadding='12' style='margin-top: 10px'>"
        f"<tr><td style='background-color: {_TINTS[condition]}'>"
        f"<span style='font-size: 19px; font-weight: bold'>{escape(heading)}</span><br>"
        f"{'<br>'.join(map(escape, lines))}</td></tr></table>"
    )


def dot(condition: str) -> str:
    return f"<span style='color: {_INKS[condition]}'>●</span>"


def section(heading: str, body: str) -> str:
    return body and f"<h2>{escape(heading)}</h2>{body}"


def notes_html(notes: str) -> str:
    return section("Notes", notes.strip() and f"<p style='white-space: pre-wrap'>{escape(notes)}</p>")


def bullets(lines: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(line)}</li>" for line in lines)
    return items and f"<ul>{items}</ul>"


def table(rows: Iterable[Sequence[str]], header: Sequence[str] = ()) -> str:
    first = "" if header else " width='30%'"
    body = "".join(
        f"<tr><td class='line dim'{first}>{escape(label)}</td>"
        + "".join(f"<td class='line'>{escape(cell)}</td>" for cell in cells)
        + "</tr>"
        for label, *cells in rows
    )
    return framed(body, header)


def framed(rows_html: str, header: Sequence[str] = ()) -> str:
    head = "".join(f"<th align='left' class='line'>{escape(cell)}</th>" for cell in header)
    return rows_html and (
        f"<table width='100%' cellspacing='0' cellpadding='3'>{head and f'<tr>{head}</tr>'}{rows_html}</table>"
    )


def figure_html(number: int, figure: Figure) -> str:
    source = "data:image/png;base64," + base64.b64encode(figure.png).decode()
    caption = escape(f"Figure {number}. {figure.caption}")
    return (
        f"<p style='margin-top: 16px; page-break-inside: avoid'><img src='{source}' width='{FIGURE_WIDTH}' "
        f"alt='Figure {number}'><br><span class='dim'>{caption}</span></p>"
    )
