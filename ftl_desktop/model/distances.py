"""Road distances between the places of a tender."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Distances:
    """Square matrices in the order of `names`, from row to column.

    `km` is zero on the diagonal, and infinite where no road is known: no truck runs empty there.
    `minutes` holds the driving times that the tender gives, and NaN where they follow from the speed.
    """

    names: tuple[str, ...]
    km: NDArray[np.float64]
    minutes: NDArray[np.float64] | None = None
    index: dict[str, int] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "index", {name: i for i, name in enumerate(self.names)})

    def km_between(self, start: str, end: str) -> float:
        return float(self.km[self.index[start], self.index[end]])
