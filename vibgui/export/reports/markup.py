"""Small pieces of HTML that Qt can set too. Every text that is handed in stays text."""

import base64
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from html import escape

from vibgui.export.report_choices import Logo
from vibgui.export.reports.measures import FIGURE_WIDTH, SCREEN_MARGIN
from vibgui.support.colours import CONDITION_COLOURS
from vibgui.support.errors import without_flags
from vibgui.wording.quantities import kept_together

_LOGO_BOX = (180, 56)
_STYLE = f"""
body {{ font-family: "Segoe UI", "Helvetica Neue", "DejaVu Sans", Arial, sans-serif; font-size: 12px; color: #1c2128;
       background: #ffffff; max-width: 680px; {SCREEN_MARGIN}; }}
h1 {{ margin-top: 0; margin-bottom: 6px; }} h2 {{ margin-top: 12px; margin-bottom: 3px; }}
table {{ border-collapse: collapse; }} td, th {{ text-align: left; vertical-align: top; overflow-wrap: anywhere; }}
.line {{ border-bottom: 1px solid #d8dce1; }} .dim, .kind, .under {{ color: #59626e; }} img {{ max-width: 100%; }}
.kind, .under {{ margin-top: 0; margin-bottom: 0; }} ul {{ margin-top: 2px; margin-bottom: 2px; }}
"""
_TINTS = {"alarm": "#fde7e1", "watch": "#fdf3d6", "good": "#e2f3ea", "unknown": "#e8eaed"}


class FigureSlot(Enum):
    """Where in a report a figure stands."""

    ANSWER = auto()
    EVIDENCE = auto()
    APPENDIX = auto()


@dataclass(frozen=True)
class Figure:
    caption: str
    png: bytes
    part: FigureSlot = FigureSlot.ANSWER


def as_text(text: str) -> str:
    """Safe in HTML, and with each number tied to its unit."""
    return escape(kept_together(text))


def page(title: str, parts: Iterable[str]) -> str:
    head = f"<meta charset='utf-8'><title>{escape(title)}</title><style>{_STYLE}</style>"
    body = "\n".join(parts)
    return f"<!DOCTYPE html>\n<html lang='en'><head>{head}</head><body>\n{body}\n</body></html>\n"


def box(condition: str, heading: str, lines: Iterable[str], small: bool = False) -> str:
    """The answer, in the colour of its condition."""
    return (
        f"<table width='100%' cellspacing='0' cellpadding='{7 if small else 10}' "
        "style='margin-top: 8px; margin-bottom: 2px'>"
        f"<tr><td style='background-color: {_TINTS[condition]}; "
        f"border-left: 5px solid {CONDITION_COLOURS[condition]}'>"
        f"<span style='font-size: {14 if small else 16}px; font-weight: bold'>{as_text(heading)}</span>"
        f"{''.join(f'<br>{as_text(line)}' for line in lines if line)}</td></tr></table>"
    )


def condition_cell(condition: str, text: str) -> str:
    style = f"background-color: {_TINTS[condition]}"
    return f"<td class='line' width='17%' style='{style}'>{dot(condition)} <b>{as_text(text)}</b></td>"


def chapter(title: str, new_page: bool = True) -> str:
    return f"<h1 style='{'page-break-before: always' if new_page else 'margin-top: 24px'}'>{as_text(title)}</h1>"


def dot(condition: str) -> str:
    return f"<span style='color: {CONDITION_COLOURS[condition]}'>●</span>"


def section(heading: str, body: str) -> str:
    return f"<h2>{as_text(heading)}</h2>{body}" if body else ""


def paragraph(text: str) -> str:
    """With its own line breaks."""
    text = text.strip()
    return f"<p style='white-space: pre-wrap; margin-top: 0; margin-bottom: 4px'>{as_text(text)}</p>" if text else ""


def bullets(lines: Iterable[str]) -> str:
    items = "".join(f"<li>{as_text(line)}</li>" for line in lines)
    return f"<ul>{items}</ul>" if items else ""


def remarks(lines: Iterable[str]) -> str:
    """Those that the analysis has stored, which may name a flag."""
    return bullets(map(without_flags, lines))


def table(rows: Iterable[Sequence[str]], header: Sequence[str] = ()) -> str:
    first = "" if header else " width='24%'"
    body = "".join(
        f"<tr><td class='line dim'{first}>{as_text(label)}</td>"
        + "".join(f"<td class='line'>{as_text(cell)}</td>" for cell in cells)
        + "</tr>"
        for label, *cells in rows
    )
    return framed(body, header)


def framed(rows_html: str, header: Sequence[str] = ()) -> str:
    if not rows_html:
        return ""
    cells = "".join(f"<th align='left' class='line'>{as_text(cell)}</th>" for cell in header)
    head = f"<thead><tr>{cells}</tr></thead>" if header else ""
    return f"<table width='100%' cellspacing='0' cellpadding='3'>{head}{rows_html}</table>"


def _source(png: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(png).decode()


def logo_html(logo: Logo | None) -> str:
    if logo is None or (size := logo.size) is None:
        return ""
    scale = min(1, *(room / own for room, own in zip(_LOGO_BOX, size, strict=True)))
    width, height = (max(1, round(scale * each)) for each in size)
    return f"<img src='{_source(logo.png.tobytes())}' width='{width}' height='{height}' alt='Logo'>"


def figures_html(figures: Iterable[Figure], numbers: Iterator[int], part: FigureSlot) -> str:
    return "".join(figure_html(next(numbers), figure) for figure in figures if figure.part is part)


def figure_html(number: int, figure: Figure) -> str:
    source = _source(figure.png)
    caption = as_text(f"Figure {number}. {figure.caption}")
    return (
        "<p style='margin-top: 10px; margin-bottom: 4px; page-break-inside: avoid'>"
        f"<img src='{source}' width='{FIGURE_WIDTH}' "
        f"alt='Figure {number}'><br><span class='dim'>{caption}</span></p>"
    )
