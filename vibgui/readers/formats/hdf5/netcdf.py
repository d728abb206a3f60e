"""netCDF's conventions for values that are packed or missing, and for dimensions."""

import math
from typing import Any

import numpy as np

# What the library leaves where nothing was written, unless a variable names its own fill value.
_DEFAULT_FILLS = {
    "f4": 9.969209968386869e36, "f8": 9.969209968386869e36, "i2": -32767, "u2": 65535, "i4": -2147483647,
    "u4": 4294967295, "i8": -9223372036854775806, "u8": 18446744073709551614,
}  # fmt: skip
_BOOKKEEPING = ("CLASS", "NAME", "DIMENSION_LIST", "REFERENCE_LIST", "_Netcdf4Dimid", "_Netcdf4Coordinates")
_BY_CHANNEL = {"scale": "scale_factor", "offset": "add_offset", "least": "valid_min", "most": "valid_max"}


class Misfit(Exception):
    """Its text completes "the file holds …"."""


def is_bare_dimension(node: Any) -> bool:
    """A dimension without coordinates is a data set too, but holds nothing."""
    name = node.attrs.get("NAME") if "NAME" in node.attrs else None
    return isinstance(name, bytes) and name.startswith(b"This is a netCDF dimension but not")


def is_bookkeeping(node: Any, attribute: str) -> bool:
    return attribute in _BOOKKEEPING and ("CLASS" in node.attrs or "DIMENSION_LIST" in node.attrs)


def axis_name(node: Any) -> str | None:
    """The name of the scale on the longest dimension, unless that is only a dimension's place-holder."""
    if "DIMENSION_LIST" not in node.attrs:
        return None
    scales = node.dims[node.shape.index(max(node.shape))]
    name = scales[0].name if len(scales) and not is_bare_dimension(scales[0]) else None
    return name.lstrip("/") if isinstance(name, str) else None


def packing(node: Any, field: str | None, shape: tuple[int, ...]) -> dict | None:
    """What `unpack` needs to know of a data set or its field, as JSON. None if its values are taken as they are.

    Raises `Misfit` if a setting has neither one value nor one for each channel.
    """
    fills = _numbers(node, "_FillValue").ravel().tolist()
    default = _DEFAULT_FILLS.get(node.dtype.str[1:])
    if not fills and default is not None and node.fillvalue == node.dtype.type(default):
        fills = [default]
    unsigned = node.dtype.kind == "i" and node.attrs.get("_Unsigned") in ("true", b"true")
    found = {key: _by_channel(node, name, field, shape) for key, name in _BY_CHANNEL.items()}
    if (limits := _numbers(node, "valid_range").ravel().tolist())[1:]:
        found |= {"least": limits[:1], "most": limits[1:2]}
    missing = fills + _numbers(node, "missing_value").ravel().tolist()
    return {**found, "missing": missing, "unsigned": unsigned} if missing or unsigned or any(found.values()) else None


def unpack(stored: np.ndarray, packing: dict, shape: tuple[int, ...], index: tuple) -> np.ndarray:
    """The values that `stored`, the part `index` of an array of that shape, stands for; NaN for missing ones."""

    def own(key: str, otherwise: float) -> np.ndarray:
        return np.broadcast_to(np.array(packing[key] or otherwise), shape)[index]

    missing = np.isin(stored, np.array(packing["missing"], stored.dtype if stored.dtype.kind == "f" else float))
    if packing["unsigned"]:
        stored = stored.view(stored.dtype.str.replace("i", "u"))
    else:  # the limits of unsigned values may be stated with either sign
        missing |= (stored < own("least", -np.inf)) | (stored > own("most", np.inf))
    return np.where(missing, np.nan, stored.astype(float) * own("scale", 1.0) + own("offset", 0.0))


def _by_channel(node: Any, attribute: str, field: str | None, shape: tuple[int, ...]) -> list:
    """An attribute's values, nested so that they broadcast to `shape`, whose first longest axis is time."""
    values, fields = _numbers(node, attribute), node.dtype.names or ()
    if np.unique(values).size <= 1:
        return values.ravel()[:1].tolist()
    if field is not None and values.size == len(fields):
        return [values.flat[fields.index(field)]]
    across = list(shape)
    across[shape.index(max(shape))] = 1
    if values.ndim == len(shape) and all(size in (1, most) for size, most in zip(values.shape, across, strict=True)):
        return values.tolist()
    if values.size == math.prod(across):
        transposed = values.ndim > 1 and values.squeeze().shape != tuple(size for size in across if size > 1)
        return (values.T if transposed else values).reshape(across).tolist()
    if across.count(values.size) == 1:
        return values.reshape([size if size == values.size else 1 for size in across]).tolist()
    raise Misfit(f"{values.size} values of {attribute} for {math.prod(across) * (len(fields) or 1)} channel(s)")


def _numbers(node: Any, attribute: str) -> np.ndarray:
    """Some writers store them as text."""
    values = np.asarray(node.attrs.get(attribute, []))
    try:
        return values.astype(float) if values.dtype.kind in "fiuSUO" else np.empty(0)
    except (ValueError, TypeError):
        if attribute in ("scale_factor", "add_offset"):
            raise Misfit(f"values whose {attribute} is no number") from None
        return np.empty(0)
