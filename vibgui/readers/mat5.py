"""MATLAB files up to v7."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from vibgui.readers.model import Parsed, Source, held
from vibgui.recording import ImportOptions
from vibgui.watch import Watch


def recognises(head: bytes) -> bool:
    return head[124:128] in (b"\x00\x01IM", b"\x01\x00MI")


def _walk(prefix: str, variables: dict) -> Iterator[tuple[str, np.ndarray]]:
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _walk(f"{prefix}{name}.", value)
        elif np.asarray(value).dtype.kind in "fiu":
            yield prefix + name, np.asarray(value)


def parse(path: Path, options: ImportOptions, watch: Watch) -> Parsed:
    from scipy.io import loadmat

    with path.open("rb") as handle:
        found = dict(_walk("", loadmat(handle, simplify_cells=True)))
    scalars = {name.split(".")[-1].lower(): float(value) for name, value in found.items() if value.ndim == 0}
    rate = next((value for name, value in scalars.items() if name in ("fs", "sr", "samplefrequency")), None)
    rpm = next((value for name, value in scalars.items() if name.endswith("rpm")), None)
    arrays = [(name, value) for name, value in found.items() if value.ndim == 1 and value.size]
    return Parsed("MAT v5", tuple(Source(name, value.size, held(value), rate) for name, value in arrays), rpm)
