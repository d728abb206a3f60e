"""netCDF's conventions for values that are packed or missing, and for dimensions."""

from typing import Any

import numpy as np

# What the library leaves where nothing was written, unless a variable names its own fill value.
_DEFAULT_FILLS = {
    "f4": 9.969209968386869e36, "f8": 9.969209968386869e36, "i2": -32767, "u2": 65535, "i4": -2147483647,
    "u4": 4294967295, "i8": -9223372036854775806, "u8": 18446744073709551614,
}  # fmt: skip
_BOOKKEEPING = ("CLASS", "NAME", "DIMENSION_LIST", "REFERENCE_LIST", "_Netcdf4Dimid", "_Netcdf4Coordinates")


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


def packing(node: Any) -> dict | None:
    """What `unpack` needs to know of a data set, as JSON. None if its values are to be taken as they are."""
    fills = _numbers(node, "_FillValue")
    default = _DEFAULT_FILLS.get(node.dtype.str[1:])
    if not fills and default is not None and node.fillvalue == node.dtype.type(default):
        fills = [default]
    unsigned = node.dtype.kind == "i" and node.attrs.get("_Unsigned") in ("true", b"true")
    found = {
        "scale": _numbers(node, "scale_factor")[:1],
        "offset": _numbers(node, "add_offset")[:1],
        "missing": fills + _numbers(node, "missing_value"),
        "unsigned": unsigned,
        "least": _numbers(node, "valid_range")[:1] or _numbers(node, "valid_min")[:1],
        "most": _numbers(node, "valid_range")[1:2] or _numbers(node, "valid_max")[:1],
    }
    return found if any(found.values()) else None


def unpack(stored: np.ndarray, packing: dict) -> np.ndarray:
    """The values that `stored` stands for, with NaN for those that are missing."""
    missing = np.isin(stored, np.array(packing["missing"], stored.dtype if stored.dtype.kind == "f" else float))
    if packing["unsigned"]:
        stored = stored.view(stored.dtype.str.replace("i", "u"))
    else:  # the limits of unsigned values may be stated with either sign
        missing |= (stored < (packing["least"] or [-np.inf])[0]) | (stored > (packing["most"] or [np.inf])[0])
    (scale,), (offset,) = packing["scale"] or [1.0], packing["offset"] or [0.0]
    return np.where(missing, np.nan, stored.astype(float) * scale + offset)


def _numbers(node: Any, attribute: str) -> list[float]:
    values = np.ravel(node.attrs.get(attribute, []))
    return values.astype(float).tolist() if values.dtype.kind in "fiu" else []
