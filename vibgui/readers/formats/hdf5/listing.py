"""Walks an HDF5 file, in the helper process. Links to other files are never followed."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from vibgui.readers import limits, text
from vibgui.readers.formats.hdf5 import matlab, netcdf, values
from vibgui.readers.formats.hdf5.values import Item, Route
from vibgui.readers.formats.helper.process import Answer
from vibgui.readers.formats.helper.watchdog import Watchdog
from vibgui.readers.variables import arrays

_ELSEWHERE = {"unusable": ["data kept in other files", "Open those, or copy the data into this file.", True]}
_UNWRITTEN = {"unusable": ["data sets that were never written", "Record or export it again.", True]}


def list_file(request: dict, watchdog: Watchdog) -> Answer:
    """Every leaf of the file, and whether MATLAB wrote it."""
    with values.opened(request) as file:
        is_matlab = matlab.wrote(file)
        # The insides of MATLAB's objects are passed over, however many they are.
        links = 0 if is_matlab and "#subsystem#" in file else _count_links(file, watchdog)
        limits.check_items(links)
        items = list(_Walk(file, is_matlab, links, watchdog).node(file["/"], [], [], ()))
    return {"matlab": is_matlab, "items": items}, []


def _count_links(file: Any, watchdog: Watchdog) -> int:
    """As far as the limits. The library counts fifty times as fast as the walk goes."""
    limits.check_items(len(file))
    count = 0

    def counted(name: bytes) -> bool | None:
        nonlocal count
        count += 1
        watchdog.feed()
        return True if count > limits.MAX_ITEMS or name.count(b"/") > limits.MAX_DEPTH else None

    file.id.links.visit(counted)
    return count


class _Walk:
    def __init__(self, file: Any, is_matlab: bool, links: int, watchdog: Watchdog) -> None:
        self._file, self._is_matlab, self._links, self._watchdog = file, is_matlab, links, watchdog
        self._nodes = self._attribute_count = 0

    def node(self, node: Any, path: list[str], route: Route, above: tuple) -> Iterator[Item]:
        import h5py

        self._nodes += 1
        self._watchdog.feed(min(1.0, self._nodes / self._links) if self._links else None)
        limits.check_items(self._nodes + self._attribute_count)
        limits.check_depth(len(above))
        # A group may be linked into itself.
        if node.id in above or netcdf.is_bare_dimension(node):
            return
        above = (*above, node.id)
        kind = matlab.class_of(node) if self._is_matlab else ""
        if not self._is_matlab:
            yield from self._attributes(node, path)
        if self._is_matlab and (value := matlab.stand_in(node, kind)) is not None:
            yield path, value
        elif isinstance(node, h5py.Group):
            yield from self._group(node, path, route, above)
        elif isinstance(node, h5py.Dataset) and node.size:
            if node.is_virtual or node.external:
                yield path, _ELSEWHERE
            elif self._is_matlab and h5py.check_ref_dtype(node.dtype):
                yield from matlab.members(
                    node, kind, path, lambda to, step, place: self.node(self._file[to], step, [*route, place], above)
                )
            else:
                yield from self._dataset(node, kind, path, route)

    def _attributes(self, node: Any, path: list[str]) -> Iterator[Item]:
        self._attribute_count += len(node.attrs)
        limits.check_items(self._nodes + self._attribute_count)
        for name in node.attrs:
            self._watchdog.feed()
            # h5py has no NumPy type for some attributes; none of those is a rate or a unit.
            with suppress(OSError, TypeError):
                if not netcdf.is_bookkeeping(node, name) and (value := values.plain(node.attrs[name])) is not None:
                    fields = getattr(getattr(node, "dtype", None), "names", None) or ()
                    if name in ("unit", "units") and isinstance(value, list) and len(value) == len(fields):
                        yield from (
                            ([*path, f"/{field}", "@unit"], own) for field, own in zip(fields, value, strict=True)
                        )
                    elif not (name == "scale_factor" and hasattr(node, "dtype")):  # which is applied in reading
                        yield [*path, f"@{name}"], value

    def _group(self, node: Any, path: list[str], route: Route, above: tuple) -> Iterator[Item]:
        import h5py

        joint = "" if not path else "." if self._is_matlab else "/"
        for raw in node.id:  # as bytes, which need not be UTF-8
            link, name = node.id.links.get_info(raw).type, raw.decode(text.detect(raw + b"    "), "replace")
            if link == h5py.h5l.TYPE_EXTERNAL:
                yield [*path, joint + name], _ELSEWHERE
            # A soft link's target is listed under its own name, unless it is in another file.
            elif link == h5py.h5l.TYPE_HARD and not (self._is_matlab and matlab.is_internal(name)):
                yield from self.node(node[raw], [*path, joint + name], [*route, raw.decode("latin-1")], above)

    def _dataset(self, node: Any, kind: str, path: list[str], route: Route) -> Iterator[Item]:
        dtype = node.dtype
        limits.check_samples(max(node.shape, default=0), "".join(path))
        stored = node.id.get_storage_size()
        if unknown := _unknown_filter(node):
            remedy = "Save it with gzip or without compression."
            yield path, {"unusable": [f"data compressed with {unknown}", remedy, True]}
        elif not stored:
            yield path, _UNWRITTEN
        elif kind == "char":
            yield path, matlab.characters(node)
        elif dtype.kind == "c" or dtype.names in (("real", "imag"), ("r", "i")):
            yield path, {"unusable": [arrays.COMPLEX.what, arrays.COMPLEX.remedy]}
        elif kind != "logical":
            limits.check_packing(node.nbytes, min(stored, self._file.id.get_filesize()), whole=False)
            for field in dtype.names or (None,):
                if (value := values.describe(node, field, route)) is not None:
                    yield (path if field is None else [*path, f"/{field}"]), value


def _unknown_filter(node: Any) -> str | None:
    import h5py

    settings = node.id.get_create_plist()
    filters = (settings.get_filter(index) for index in range(settings.get_nfilters()))
    unknown = (name or b"an unknown filter" for code, _, _, name in filters if not h5py.h5z.filter_avail(code))
    return next((name[:20].decode(errors="replace") for name in unknown), None)
