"""A bearing's fault orders, and the catalogue that comes with vibgui."""

import math
import tomllib
from dataclasses import dataclass
from functools import cache

from vibgui.errors import InputError
from vibgui.files import shipped


@dataclass(frozen=True)
class Bearing:
    """Fault frequencies as multiples of the shaft speed. `bsf` is the spin order: a ball defect shows at twice it."""

    bpfo: float
    bpfi: float
    bsf: float
    ftf: float
    name: str = "Own orders"
    source: str = ""

    def __post_init__(self) -> None:
        if not all(0.01 <= order <= 1000 for order in (self.bpfo, self.bpfi, self.bsf, self.ftf)):
            raise InputError("BPFO, BPFI, BSF and FTF must each be between 0.01 and 1000 × the shaft speed.", "bearing")
        if 1 <= self.ftf < 1.3 and abs(self.ftf * (self.bpfo + self.bpfi) / self.bpfo - 2) < 0.4:
            raise InputError(f"FTF is {self.ftf:g}, which is the cage order doubled. Give half of it.", "bearing")
        if self.ftf >= 1:
            raise InputError(
                f"FTF is {self.ftf:g}, but a cage turns slower than its shaft. "
                "Give BPFO, BPFI, BSF and FTF as multiples of the shaft speed, not in Hz.",
                "bearing",
            )

    @classmethod
    def from_geometry(
        cls,
        elements: float,
        element_mm: float,
        pitch_mm: float,
        angle_deg: float = 0.0,
        name: str = "Own geometry",
        source: str = "",
    ) -> "Bearing":
        """The kinematic orders for a turning inner ring and a fixed outer one."""
        if not (3 <= elements <= 500 and elements == int(elements)):
            raise InputError(f"A bearing has a whole number of rolling elements from 3, not {elements:g}.", "bearing")
        if not 0 < element_mm < pitch_mm:
            raise InputError("The element diameter must be above 0 and smaller than the pitch diameter.", "bearing")
        if not 0 <= angle_deg <= 90:
            raise InputError(f"The contact angle must be from 0 to 90°, not {angle_deg:g}°.", "bearing")
        ratio = element_mm / pitch_mm * math.cos(math.radians(angle_deg))
        ftf = (1 - ratio) / 2
        bsf = pitch_mm / element_mm * (1 - ratio**2) / 2
        return cls(elements * ftf, elements * (1 - ftf), bsf, ftf, name, source)

    @property
    def fault_orders(self) -> dict[str, float]:
        """The order at which each fault repeats."""
        return {"outer": self.bpfo, "inner": self.bpfi, "ball": 2 * self.bsf, "cage": self.ftf}


@cache
def catalogue() -> tuple[Bearing, ...]:
    """The bearings of common test rigs, each with the source of its geometry."""
    entries = tomllib.loads(shipped("resources", "bearings.toml").read_text(encoding="utf-8"))
    return tuple(Bearing.from_geometry(name=name, **entry) for name, entry in entries.items())


def plain_name(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))


def find_bearing(name: str, own: tuple[Bearing, ...] = ()) -> Bearing:
    """The bearing of that name, or the only one whose name contains it; case and punctuation don't matter."""
    known = (*own, *catalogue())
    exact = [bearing for bearing in known if plain_name(bearing.name) == plain_name(name)]
    matches = exact[:1] or [
        bearing for bearing in known if plain_name(name) and plain_name(name) in plain_name(bearing.name)
    ]
    if len(matches) == 1:
        return matches[0]
    problem = "fits several bearings" if matches else "is not in the catalogue, which has"
    names = [bearing.name for bearing in matches or known]
    raise InputError(f"{name!r} {problem}: {', '.join(names[:30])}{' and more' * (len(names) > 30)}.", "bearing")
