"""Turns the text that loggers and serial monitors write into a plain table, before its layout is looked for."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, pairwise

from vibgui.errors import InputError

_LOOKED_AT = 200
_ARROW = re.compile(r"^(\d\d:\d\d:\d\d\.\d+) -> *", re.MULTILINE)
_PAIR = re.compile(r"[ \t,;]*([^\W\d][^:=,;\t]{0,40}?) *[:=] *([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|nan|inf)\b")
_TAG = re.compile(r"^[;#%*/ ]*(?:headers?|columns?|fields?|labels?|names?) *[,;:\t] *", re.IGNORECASE)
_OPEN_QUOTE = re.compile(r'^[^"\n]*+(?:"[^"\n]*+"[^"\n]*+)*+"[^"\n]*+$', re.MULTILINE)
_QUOTED = re.compile(r'(?<![^,;\t\n])"(?:[^"]|""){0,2000}+"(?![^,;\t\n])')
_IN_DECIBELS = re.compile(r"(?i)\b(values|samples)\b.{0,20}\b(on|in)\b.{0,5}\bdB\b")


def untangled(pieces: Iterator[str]) -> Iterator[str]:
    if (first := next(pieces, None)) is None:
        return
    lines = first.split("\n", _LOOKED_AT)[:_LOOKED_AT]
    if any(_IN_DECIBELS.search(line[:400]) for line in lines[:20]):
        raise InputError("The samples are in dB, which drops their sign, so they are no waveform. Export them linear.")
    rewrite = _rewriting([line[:4000] for line in lines if line.strip()])
    rest = _on_single_lines(chain([_without_tag(first, lines)], pieces))
    yield from rewrite(rest) if rewrite else rest


def _rewriting(lines: list[str]) -> Callable[[Iterator[str]], Iterator[str]] | None:
    """What nearly all of the last lines call for; a heading of `name: value` lines is no such log."""
    last = lines[-min(20, max(4, len(lines) // 2)) :]
    stamped = sum(bool(_ARROW.match(line)) for line in last) > len(last) / 2
    bodies = [_ARROW.sub("", line) for line in last]
    labels, count = Counter(tuple(_pairs(body)) for body in bodies).most_common(1)[0] if bodies else ((), 0)
    if labels and count > max(2, len(last) / 2):
        return partial(_by_label, labels, stamped)
    if stamped:
        separator = next((each for each in "\t;," if sum(each in body for body in bodies) > len(bodies) / 2), " ")
        return lambda pieces: (_ARROW.sub(rf"\1{separator}", piece) for piece in pieces)
    return None


def _pairs(body: str) -> dict[str, str]:
    """Empty unless the whole line is `label:value` pairs, each label once."""
    pairs, at, end = {}, 0, len(body.rstrip(" \t,;"))
    while at < end:
        if (found := _PAIR.match(body, at)) is None or found[1] in pairs:
            return {}
        pairs[found[1]], at = found[2], found.end()
    return pairs


def _by_label(labels: tuple[str, ...], stamped: bool, pieces: Iterator[str]) -> Iterator[str]:
    """A line with other labels stays as it is, and is then reported as one that holds no samples."""

    def row(line: str) -> str:
        stamp = _ARROW.match(line)
        pairs = _pairs(line[stamp.end() :] if stamp else line)
        if not pairs or not set(pairs) <= set(labels) or bool(stamp) != stamped:
            return line
        return "\t".join([*([stamp[1]] if stamp else []), *(pairs.get(label, "") for label in labels)])

    names = "\t".join(["time"] * stamped + list(labels)) + "\n"
    for piece in pieces:
        yield names + "\n".join(map(row, piece.split("\n")))
        names = ""


def _without_tag(first: str, lines: list[str]) -> str:
    """A row of names that begins with a word for itself has one cell more than the data."""
    for line, below in pairwise(lines):
        if (tag := _TAG.match(line)) and re.match(r"\s*[-+.\d]", below):
            separator = max(",;\t", key=below.count)
            if line[tag.end() :].rstrip(separator).count(separator) == below.rstrip(separator).count(separator) > 0:
                return first.replace(line, line[tag.end() :], 1)
    return first


def _on_single_lines(pieces: Iterator[str]) -> Iterator[str]:
    """A line break within a quoted cell becomes a space."""
    for piece in pieces:
        if '"' in piece and _OPEN_QUOTE.search(piece):
            whole = piece + next(pieces, "") if piece.count('"') % 2 else piece
            yield _QUOTED.sub(lambda cell: cell[0].replace("\n", " "), whole)
        else:
            yield piece
