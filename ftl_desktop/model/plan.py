"""A plan for one period: which truck carries which load and when, and what goes to the spot market."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import Literal, NamedTuple

from ftl_desktop.model.tender import Shipment

ActivityKind = Literal["load", "drive", "unload", "break", "sunday", "wait"]


class Strategy(StrEnum):
    ALL_SPOT = "all_spot"
    ALL_FLEET = "all_fleet"
    MIXED = "mixed"


class SpotReason(StrEnum):
    """Why a load is not on a truck. The value is shown to the user."""

    STRATEGY = "All loads go to spot in this strategy"
    ORIGIN_CLOSED = "Origin is closed on the pickup date"
    PICKUP_TOO_SHORT = "Pickup window is shorter than the loading time"
    SUNDAY_PICKUP = "Pickup falls in the Sunday break"
    NO_DELIVERY = "No truck can unload within the destination's hours or delivery window"
    SPOT_CHEAPER = "Spot is cheaper than the loaded km on a truck"
    TRUCK_LIMIT = "The fleet is at its maximum, and no cheaper plan with this load on it was found"
    NO_PAYING_TOUR = "No tour was found that pays for it, with empty km and truck costs"


class Activity(NamedTuple):
    """A stretch of a truck's timeline. `shipment` is the ID of the load on board, if there is one."""

    kind: ActivityKind
    start: datetime
    end: datetime
    shipment: str | None = None


@dataclass(frozen=True, slots=True)
class Truck:
    """A tour. `empty_legs[i]` is the km driven empty to reach `shipments[i]`; activities leave no gaps."""

    shipments: tuple[Shipment, ...]
    empty_legs: tuple[float, ...]
    activities: tuple[Activity, ...]

    @property
    def loaded_km(self) -> float:
        return sum(shipment.km for shipment in self.shipments)

    @property
    def empty_km(self) -> float:
        return sum(self.empty_legs)

    @property
    def km(self) -> float:
        return self.loaded_km + self.empty_km


class SpotLoad(NamedTuple):
    shipment: Shipment
    reason: SpotReason


@dataclass(frozen=True, slots=True)
class Costs:
    """`shortfall` is paid for km under the minimum that are not driven."""

    loaded: float = 0.0
    empty: float = 0.0
    shortfall: float = 0.0
    fixed: float = 0.0
    spot: float = 0.0

    @property
    def total(self) -> float:
        return self.loaded + self.empty + self.shortfall + self.fixed + self.spot


@dataclass(frozen=True, slots=True)
class OperatorUse:
    """How often the search called an operator, and what the best plan gained in those calls."""

    name: str
    kind: Literal["removal", "insertion"]
    calls: int
    improvements: int
    gain: float


@dataclass(frozen=True, slots=True)
class Plan:
    """`lower_bound` is proven: no plan of this strategy costs less. It is None if there is no proof.

    `idle_trucks` are committed trucks without a load; `costs` holds their fixed cost and minimum km.
    """

    strategy: Strategy
    trucks: tuple[Truck, ...]
    spot: tuple[SpotLoad, ...]
    costs: Costs
    lower_bound: float | None = None
    idle_trucks: int = 0
    iterations: int = 0
    operators: tuple[OperatorUse, ...] = ()

    @property
    def cost(self) -> float:
        return self.costs.total

    @property
    def gap(self) -> float | None:
        """The share of the cost that the cheapest possible plan could still save, at the most."""
        if self.lower_bound is None:
            return None
        return max(0.0, 1 - self.lower_bound / self.cost) if self.cost else 0.0
