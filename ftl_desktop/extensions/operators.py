"""What a removal or insertion operator sees and may do."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray


class PlanView(Protocol):
    """The plan being searched, to read only. Loads and trucks are numbers that count from 0."""

    @property
    def spot_price(self) -> NDArray[np.float64]:
        """By load: what leaving it off the fleet costs."""

    @property
    def loaded_km(self) -> NDArray[np.float64]:
        """By load."""

    @property
    def pickup_minute(self) -> NDArray[np.int64]:
        """By load: when its pickup window opens, in minutes from the Monday before the period."""

    def planned(self) -> NDArray[np.int64]:
        """The loads that are on a truck."""

    def trucks(self) -> NDArray[np.int64]:
        """The trucks that have a load."""

    def tour(self, truck: int) -> list[int]:
        """A truck's loads, in order."""

    def empty_km(self, before: int, after: int) -> float:
        """From the destination of one load to the origin of another; infinite without a road."""


class PlanDraft(PlanView, Protocol):
    """A trial plan to insert loads into. It refuses any move that breaks a rule."""

    def insertion_cost(self, load: int, truck: int) -> float:
        """The extra cost at the load's cheapest place in that tour; infinite if it has none."""

    def insert(self, load: int, truck: int) -> None:
        """Put the load at its cheapest place in that tour."""

    def can_open_truck(self) -> bool:
        """Whether the maximum number of trucks allows one more."""

    def open_truck(self, load: int) -> int:
        """Start a new truck with this load, and return the truck."""


@dataclass(frozen=True)
class RemovalOperator:
    """`choose(plan, count, rng)` returns planned loads to take off their trucks, about `count` of them."""

    name: str
    choose: Callable[[PlanView, int, np.random.Generator], Iterable[int]]


@dataclass(frozen=True)
class InsertionOperator:
    """`place(draft, loads, rng)` puts any of `loads` on trucks. The others go to the spot market."""

    name: str
    place: Callable[[PlanDraft, Sequence[int], np.random.Generator], None]
