"""Dataclasses to plain JSON values and back. The declared types decide what is built, never the file."""

import types
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np


def encode(value: Any, store: Callable[[np.ndarray], str], place: Callable[[Path], Path] = Path) -> Any:
    """`store` keeps an array and returns the name that stands for it; `place` says how a path is written."""
    if is_dataclass(value):
        return {entry.name: encode(getattr(value, entry.name), store, place) for entry in fields(value)}
    if isinstance(value, np.ndarray):
        return store(value) if value.ndim == 1 else {"shape": list(value.shape), "values": store(value.ravel())}
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, tuple):
        return [encode(item, store, place) for item in value]
    if isinstance(value, Path):
        return place(value).as_posix()
    return value.item() if isinstance(value, np.generic) else value


def decode(kind: Any, value: Any, fetch: Callable[[str], np.ndarray], place: Callable[[Path], Path] = Path) -> Any:
    """Build a `kind` from `value`; raises TypeError or ValueError where it does not fit."""
    options = get_args(kind)
    if isinstance(kind, types.UnionType):
        if value is None and type(None) in options:
            return None
        return decode(next((option for option in options if type(value) is option), options[0]), value, fetch, place)
    if get_origin(kind) is tuple:
        items = _expect(list, value)
        kinds = [options[0]] * len(items) if options[-1] is Ellipsis else options
        return tuple(decode(each, item, fetch, place) for each, item in zip(kinds, items, strict=True))
    if isinstance(kind, type) and is_dataclass(kind):
        hints = _hints(kind)
        return kind(**{name: decode(hints[name], item, fetch, place) for name, item in _expect(dict, value).items()})
    if kind is datetime:
        return datetime.fromisoformat(_expect(str, value))
    if kind is np.ndarray and isinstance(value, dict):
        return fetch(_expect(str, value["values"])).reshape(_expect(list, value["shape"]))
    if kind is np.ndarray:
        return fetch(_expect(str, value))
    if kind is Path:
        return place(Path(_expect(str, value)))
    return float(value) if kind is float and type(value) is int else _expect(kind, value)


_hints = cache(get_type_hints)


def _expect(kind: type, value: Any) -> Any:
    if type(value) is not kind:
        raise TypeError(f"found {type(value).__name__} where {kind.__name__} belongs")
    return value
