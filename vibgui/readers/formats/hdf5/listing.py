"""The process that lists and reads HDF5 files for `hdf5_process`. Links to other files are never followed."""

import faulthandler
import json
import math
import os
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from vibgui.errors import InputError
from vibgui.readers import limits, text
from vibgui.readers.formats import mat5
from vibgui.readers.variables import arrays

Item = tuple[list[str], object]  # a leaf's path, and its value as JSON
Route = list[str | int]  # from the root: names of members, a letter for each byte, and places in arrays of references

_MATLAB_NUMBERS = ("double", "single", *(f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)))
_ELSEWHERE = {"unusable": ["data kept in other files", "Open those, or copy the data into this file.", True]}


def serve() -> int:
    """Answer requests until the input closes."""
    import h5py

    if sys.platform == "linux":
        import resource

        with suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_AS, (limits.MAX_BYTES, limits.MAX_BYTES))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with os.fdopen(0, "rb") as requests, os.fdopen(1, "wb") as replies:
        for line in requests:
            request, data = json.loads(line), b""
            watchdog = _Watchdog(request["patience_s"])
            try:
                with h5py.File(request["file"], "r", locking=False) as file:
                    if "entry" in request:
                        reply, data = {}, _read(file, request["entry"], request["where"])
                    else:
                        reply = _Listing(file, watchdog).reply()
            except InputError as error:
                reply = {"refusal": str(error)}
            except Exception as error:
                reply = {"error": str(error) or type(error).__name__}
            faulthandler.cancel_dump_traceback_later()
            replies.write(json.dumps(reply | {"bytes": len(data)}).encode() + b"\n" + data)
            replies.flush()
    return 0


class _Watchdog:
    """Ends the process unless it is fed. faulthandler's timer runs even while the library holds the GIL."""

    def __init__(self, patience_s: float) -> None:
        self._patience_s, self._fed = patience_s, -math.inf
        self.feed()

    def feed(self) -> None:
        if time.monotonic() - self._fed > self._patience_s / 10:
            self._fed = time.monotonic()
            faulthandler.dump_traceback_later(self._patience_s, exit=True, file=2)


def _read(file: Any, entry: dict, where: list) -> bytes:
    node = file
    for step in entry["route"]:
        node = node[step.encode("latin-1")] if isinstance(step, str) else file[node[np.unravel_index(step, node.shape)]]
    index = tuple(slice(*step) if isinstance(step, list) else step for step in where)
    stored = (node if entry["field"] is None else node.fields(entry["field"]))[index[: node.ndim]]
    stored = stored[(..., *index[node.ndim :])]  # a field may be an array itself
    values = stored.astype(entry["dtype"])
    if entry["packing"]:
        scale, offset, *fills = entry["packing"]
        values = np.where(
            np.isin(stored, np.array(fills, stored.dtype if stored.dtype.kind == "f" else float)),
            np.nan,
            values * scale + offset,
        )
    return values.tobytes()


def _plain(value: object) -> object:
    """A small value as JSON: a number, text, or a list of either. None if it is something else."""
    values = np.asarray(value)
    if values.dtype.kind in "fiu" and 0 < values.size <= arrays.SMALL:
        return {"values": values.astype(float).squeeze().tolist()}
    if 0 < values.size <= limits.MAX_CHANNELS and all(isinstance(item, str | bytes) for item in values.flat):
        raw = [item.encode(errors="surrogateescape") if isinstance(item, str) else item for item in values.flat]
        texts = [item[:300].decode(text.detect(item[:300]), "replace") for item in raw]
        return texts[0] if len(texts) == 1 else texts
    return None


class _Listing:
    def __init__(self, file: Any, watchdog: _Watchdog) -> None:
        self._file, self._watchdog, self._count = file, watchdog, 0
        with open(file.filename, "rb") as handle:  # noqa: PTH123
            self._matlab = handle.read(6) == b"MATLAB"

    def reply(self) -> dict:
        return {"matlab": self._matlab, "items": list(self._node(self._file["/"], [], [], ()))}

    def _node(self, node: Any, path: list[str], route: Route, above: tuple) -> Iterator[Item]:
        import h5py

        self._watchdog.feed()
        self._count += 1
        limits.check_items(self._count)
        limits.check_depth(len(above))
        # A group may be linked into itself.
        if node.id in above:
            return
        above = (*above, node.id)
        kind = str(_plain(node.attrs.get("MATLAB_class", "")) or "") if self._matlab else ""
        if not self._matlab:
            yield from self._attributes(node, path)
        if self._matlab and "MATLAB_sparse" in node.attrs:
            yield path, {"unusable": ["a sparse matrix"]}
        elif kind not in ("", "struct", "cell", "char", "logical", "canonical empty", *_MATLAB_NUMBERS):
            yield path, {"object": kind}
        elif isinstance(node, h5py.Group):
            limits.check_items(self._count + len(node))
            for raw in node.id:  # as bytes, which need not be UTF-8
                link, name = node.id.links.get_info(raw).type, raw.decode(text.detect(raw + b"    "), "replace")
                step = [*path, ("." if self._matlab else "/") * bool(path) + name]
                if link == h5py.h5l.TYPE_EXTERNAL:
                    yield step, _ELSEWHERE
                # A soft link's target is listed under its own name, unless it is in another file.
                elif link == h5py.h5l.TYPE_HARD and not (self._matlab and name.startswith("#")):
                    yield from self._node(node[raw], step, [*route, raw.decode("latin-1")], above)
        elif isinstance(node, h5py.Dataset) and node.size:
            if node.is_virtual or node.external:
                yield path, _ELSEWHERE
            elif self._matlab and node.attrs.get("MATLAB_empty"):
                yield path, ""
            elif self._matlab and h5py.check_ref_dtype(node.dtype):
                yield from self._references(node, kind, path, route, above)
            else:
                yield from self._dataset(node, kind, path, route)

    def _attributes(self, node: Any, path: list[str]) -> Iterator[Item]:
        for name in node.attrs:
            self._count += 1
            # h5py has no NumPy type for some attributes; none of those is a rate or a unit.
            with suppress(OSError, TypeError):
                if (value := _plain(node.attrs[name])) is not None:
                    yield [*path, f"@{name}"], value

    def _references(self, node: Any, kind: str, path: list[str], route: Route, above: tuple) -> Iterator[Item]:
        """A cell array, or one field of a struct array."""
        limits.check_items(node.size)
        found: list[Item] = []
        for index, reference in enumerate(node[()].flat):
            step = [*path, f"{{{index + 1}}}"] if kind == "cell" else [*path[:-1], f"({index + 1})", path[-1]]
            found += self._node(self._file[reference], step, [*route, index], above)
        texts = [value for step, value in found if isinstance(value, str) and len(step) == len(path) + 1]
        if kind == "cell" and len(texts) == len(found) == node.size:
            found = [(path, texts if len(texts) > 1 else texts[0])]
        yield from found

    def _dataset(self, node: Any, kind: str, path: list[str], route: Route) -> Iterator[Item]:
        dtype = node.dtype
        limits.check_samples(max(node.shape, default=0), "".join(path))
        stored = node.id.get_storage_size()
        if unknown := self._unknown_filter(node):
            yield (
                path,
                {"unusable": [f"data compressed with {unknown}", "Save it with gzip or without compression.", True]},
            )
        elif not stored:
            yield path, {"unusable": ["data sets that were never written", "Record or export it again.", True]}
        elif kind == "char":
            letters = node[()].astype("<u2").tobytes().decode("utf-16-le", "replace") if node.size < 2**16 else ""
            yield path, mat5.char_rows(letters, node.shape[-1])
        elif dtype.kind == "c" or dtype.names in (("real", "imag"), ("r", "i")):
            yield path, {"unusable": [arrays.COMPLEX.what, arrays.COMPLEX.remedy]}
        elif kind != "logical":
            limits.check_packing(node.nbytes, min(stored, self._file.id.get_filesize()), whole=False)
            for field in dtype.names or (None,):
                step = path if field is None else [*path, f"/{field}"]
                if (value := self._values(node, field, route)) is not None:
                    yield step, value

    def _unknown_filter(self, node: Any) -> str | None:
        import h5py

        settings = node.id.get_create_plist()
        filters = (settings.get_filter(index) for index in range(settings.get_nfilters()))
        unknown = (name or b"an unknown filter" for code, _, _, name in filters if not h5py.h5z.filter_avail(code))
        return next((name[:20].decode(errors="replace") for name in unknown), None)

    def _values(self, node: Any, field: str | None, route: Route) -> object:
        dtype = node.dtype if field is None else node.dtype[field]
        dtype, inner = dtype.base, dtype.shape
        if dtype.kind not in "fiu" or node.size == 1:
            small = node.size <= limits.MAX_CHANNELS and dtype.kind in "fiuSO" and node.nbytes < 2**22
            return _plain((node if field is None else node.fields(field))[()]) if small else None
        # The convention of netCDF for values stored as whole numbers.
        packing = [np.ravel(node.attrs.get(key, default))[0] for key, default in _PACKING.items()]
        packing += [
            value
            for key in _FILLS
            for value in np.ravel(node.attrs.get(key, []))
            if np.isreal(value) and not isinstance(value, str | bytes)
        ]
        packed = len(packing) > len(_PACKING) or any(key in node.attrs for key in _PACKING)
        return {
            "route": route,
            "field": field,
            "shape": node.shape + inner,
            "chunks": [*(node.chunks or [1] * node.ndim), *[1] * len(inner)],
            "dtype": "f8" if packed or dtype.itemsize > 8 else dtype.newbyteorder("=").str,
            "packing": [float(value) for value in packing] if packed else None,
        }


_PACKING = {"scale_factor": 1.0, "add_offset": 0.0}
_FILLS = ("_FillValue", "missing_value")

if __name__ == "__main__":
    sys.exit(serve())
