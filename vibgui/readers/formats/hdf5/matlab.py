"""How MATLAB v7.3 lays its variables out in HDF5."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from vibgui.readers import limits
from vibgui.readers.formats import mat5
from vibgui.readers.formats.hdf5.values import Item, plain

_NUMBERS = ("double", "single", *(f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)))
_NO_OBJECTS = ("", "struct", "cell", "char", "logical", "canonical empty", *_NUMBERS)


def wrote(file: Any) -> bool:
    with Path(file.filename).open("rb") as handle:
        return handle.read(6) == b"MATLAB"


def is_internal(name: str) -> bool:
    """These groups hold what cells and objects refer to."""
    return name.startswith("#")


def class_of(node: Any) -> str:
    return str(plain(node.attrs.get("MATLAB_class", "")) or "")


def stand_in(node: Any, kind: str) -> object:
    """The value as JSON of a node that is not to be looked into, else None."""
    if "MATLAB_sparse" in node.attrs:
        return {"unusable": ["a sparse matrix"]}
    if kind not in _NO_OBJECTS:
        return {"object": kind}
    # An empty array stores its shape in place of values.
    return "" if node.attrs.get("MATLAB_empty") else None


def characters(node: Any) -> str | tuple[str, ...]:
    letters = node[()].astype("<u2").tobytes().decode("utf-16-le", "replace") if node.size < 2**16 else ""
    return mat5.char_rows(letters, node.shape[-1])


def members(node: Any, kind: str, path: list[str], walk: Callable[[Any, list[str], int], Iterator[Item]]) -> list[Item]:
    """A cell array, or one field of a struct array. `walk` lists a member, given its reference, path and place."""
    limits.check_items(node.size)
    found: list[Item] = []
    for index, reference in enumerate(node[()].flat):
        step = [*path, f"{{{index + 1}}}"] if kind == "cell" else [*path[:-1], f"({index + 1})", path[-1]]
        found += walk(reference, step, index)
    texts = [value for step, value in found if isinstance(value, str) and len(step) == len(path) + 1]
    if kind == "cell" and len(texts) == len(found) == node.size:
        return [(path, texts if len(texts) > 1 else texts[0])]
    return found
