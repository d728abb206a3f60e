"""The user's own bearings, from a CSV or xlsx table with a row of names."""

import csv
import re
import unicodedata
from pathlib import Path

from vibgui.bearing import Bearing
from vibgui.errors import InputError
from vibgui.readers import opening, text
from vibgui.readers.formats.excel import workbook
from vibgui.watch import UNWATCHED, Watch

_MOST_ROWS = 50_000
_ORDERS, _GEOMETRY = ("bpfo", "bpfi", "bsf", "ftf"), ("elements", "element_mm", "pitch_mm")
_COLUMNS = {
    "name": "designation|name|bearing|type|model|partnumber",
    "maker": "manufacturer|maker|make|brand",
    **{order: f"{order}(order)?" for order in _ORDERS},
    "elements": "(numberof)?(rolling)?(elements|balls|rollers)|n|nb|z",
    "element_mm": "(element|ball|roller)(diameter|dia)(mm)?|elementmm|bd",
    "pitch_mm": "pitch(diameter|dia)?(mm)?|pd",
    "angle_deg": "(contact)?angle(deg)?",
}
_NEEDS = "It needs a column Designation, and BPFO, BPFI, BSF and FTF, or Elements, Element diameter and Pitch diameter."


def read_bearings(path: Path, watch: Watch = UNWATCHED) -> tuple[list[Bearing], list[str]]:
    """The bearings, and a sentence on each row or column that was not used."""
    try:
        tables, doubts = _tables(path, watch)
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}.") from error
    except csv.Error as error:
        raise InputError(f"{path.name} is no table ({error}).") from error
    for rows in tables:
        for start, names in enumerate(rows[:20]):
            kinds = [_kind(name) for name in names]
            if "name" in kinds and any(set(needed) <= set(kinds) for needed in (_ORDERS, _GEOMETRY)):
                if twice := next((kind for kind in kinds if kind and kinds.count(kind) > 1), None):
                    both = " and ".join(name for name, kind in zip(names, kinds, strict=True) if kind == twice)
                    raise InputError(f"{path.name}: the columns {both} mean the same. Keep one of them.")
                unused = [
                    f"Column “{name}” was not used."
                    for name, kind in zip(names, kinds, strict=True)
                    if name.strip() and not kind
                ]
                found, problems = _bearings(rows[start + 1 :], kinds, start + 2, path.name)
                return found, [*problems, *unused, *doubts]
    raise InputError(f"{path.name} holds no table of bearings. {_NEEDS}")


def _tables(path: Path, watch: Watch) -> tuple[list[list[list[str]]], list[str]]:
    """Each sheet, or the text as each separator would split it; and doubts about the text."""
    if path.stat().st_size > 400 * _MOST_ROWS:
        raise InputError(f"{path.name} is too large for a table of bearings.")
    with path.open("rb") as handle:
        zipped = handle.read(4) == b"PK\x03\x04"
    if zipped:
        with opening.explained("Excel"):
            sheets, warnings = workbook.sheets(path, watch)
        return [[line.split("\t") for line in "".join(own).splitlines()] for own in sheets.values()], list(warnings)
    encoding, doubted = text.encoding_of(path, None)
    content = unicodedata.normalize("NFKC", "".join(text.pieces(path, encoding, watch))).replace("\0", "")
    lines = content.removeprefix("\ufeff").splitlines(keepends=True)
    doubts = [f"The text was read as {encoding}. If names look wrong, save it as UTF-8."] * bool(
        doubted or not (encoding.startswith("utf") or content.isascii())
    )
    return [list(csv.reader(lines, delimiter=separator, skipinitialspace=True)) for separator in ",;\t|"], doubts


def _kind(name: str) -> str | None:
    plain = re.sub(r"[\W_]", "", name.casefold())
    return next((kind for kind, pattern in _COLUMNS.items() if re.fullmatch(pattern, plain)), None)


def _bearings(
    rows: list[list[str]], kinds: list[str | None], first: int, source: str
) -> tuple[list[Bearing], list[str]]:
    if len(rows) > _MOST_ROWS:
        raise InputError(f"{source} has more than {_MOST_ROWS:,} rows.")
    found: dict[str, Bearing] = {}
    problems = []
    for number, row in enumerate(rows, first):
        if not "".join(row).strip():
            continue
        try:
            if "".join(row[len(kinds) :]).strip():
                raise InputError("It has more cells than there are names.")
            bearing = _bearing(
                {kind: cell.strip() for kind, cell in zip(kinds, row, strict=False) if kind and cell.strip()}, source
            )
            if found.setdefault(bearing.name, bearing) != bearing:
                raise InputError(f"An earlier row has other values for {bearing.name}.")
        except InputError as error:
            problems.append(f"Row {number} was left out. {error}")
    return list(found.values()), problems


def _bearing(cells: dict[str, str], source: str) -> Bearing:
    def number(kind: str) -> float:
        try:
            return float(cells.get(kind, "0").replace(",", ".").rstrip("°"))
        except ValueError:
            raise InputError(f"“{cells[kind]}” is not a number.") from None

    if "name" not in cells:
        raise InputError("It has no designation.")
    name = " ".join(f"{cells.get('maker', '')} {cells['name']}".split())
    if all(kind in cells for kind in _ORDERS):
        bpfo, bpfi, bsf, ftf = map(number, _ORDERS)
        return Bearing(bpfo, bpfi, bsf, ftf, name, source)
    if all(kind in cells for kind in _GEOMETRY):
        elements, element_mm, pitch_mm = map(number, _GEOMETRY)
        return Bearing.from_geometry(elements, element_mm, pitch_mm, number("angle_deg"), name, source)
    raise InputError("It has neither all four orders nor the whole geometry.")
