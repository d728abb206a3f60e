"""One column of a table, as numbers."""

from dataclasses import dataclass

import numpy as np

from vibgui.readers.metadata import names


@dataclass(frozen=True, eq=False)
class Column:
    number: int  # from 1
    name: str  # empty where the table gives none
    unit: str | None
    values: np.ndarray
    is_clock: bool = False
    of_clock: bool = False  # the hours, minutes or the like of a split one

    @property
    def named_time(self) -> bool:
        named = self.is_clock or names.is_time(self.name) or bool(names.seconds_in(self.unit))
        return named and not self.of_clock
