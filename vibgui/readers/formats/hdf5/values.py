"""The values of HDF5 data sets and attributes. It runs in the helper process."""

from typing import Any

import numpy as np

from vibgui.readers import limits, text
from vibgui.readers.formats.hdf5 import netcdf
from vibgui.readers.formats.helper.process import Answer
from vibgui.readers.formats.helper.watchdog import Watchdog
from vibgui.readers.variables import arrays

Item = tuple[list[str], object]  # a leaf's path, and its value as JSON
Route = list[str | int]  # from the root: names of members, a letter for each byte, and places in arrays of references


def opened(request: dict) -> Any:
    import h5py

    return h5py.File(request["file"], "r", locking=False)


def plain(value: object) -> object:
    """A small value as JSON: a number, text, or a list of either. None if it is something else."""
    values = np.asarray(value)
    if values.dtype.kind in "fiu" and 0 < values.size <= arrays.SMALL:
        return {"values": values.astype(float).squeeze().tolist()}
    if 0 < values.size <= limits.MAX_CHANNELS and all(isinstance(item, str | bytes) for item in values.flat):
        raw = [item.encode(errors="surrogateescape") if isinstance(item, str) else item for item in values.flat]
        texts = [item[:300].decode(text.detect(item[:300]), "replace") for item in raw]
        return texts[0] if len(texts) == 1 else texts
    return None


def describe(node: Any, field: str | None, route: Route) -> object:
    """A data set or one of its fields as JSON: a small one's value, or the entry by which `read` finds a large one."""
    dtype = node.dtype if field is None else node.dtype[field]
    dtype, inner = dtype.base, dtype.shape
    if dtype.kind not in "fiu" or node.size == 1:
        small = node.size <= limits.MAX_CHANNELS and dtype.kind in "fiuSO" and node.nbytes < 2**22
        return plain((node if field is None else node.fields(field))[()]) if small else None
    try:
        packing = netcdf.packing(node, field, node.shape + inner)
    except netcdf.Misfit as misfit:
        return {"unusable": [str(misfit), "Store one number for all channels, or one for each.", True]}
    return {
        "route": route,
        "field": field,
        "shape": node.shape + inner,
        "chunks": [*(node.chunks or [1] * node.ndim), *[1] * len(inner)],
        "dtype": "f8" if packing or dtype.itemsize > 8 else dtype.newbyteorder("=").str,
        "packing": packing,
        "axis": netcdf.axis_name(node),
    }


def read(request: dict, watchdog: Watchdog) -> Answer:
    """The part `where` of the data set that `entry` describes."""
    entry = request["entry"]
    index = tuple(slice(*step) if isinstance(step, list) else step for step in request["where"])
    with opened(request) as file:
        node = file
        for step in entry["route"]:
            is_name = isinstance(step, str)
            node = node[step.encode("latin-1")] if is_name else file[node[np.unravel_index(step, node.shape)]]
        stored = (node if entry["field"] is None else node.fields(entry["field"]))[index[: node.ndim]]
        stored = stored[(..., *index[node.ndim :])]  # a field may be an array itself
    values = netcdf.unpack(stored, entry["packing"], tuple(entry["shape"]), index) if entry["packing"] else stored
    return {}, [values.astype(entry["dtype"]).tobytes()]
