"""Every plan found so far. Any of them can be costed for any fleet size and any level of spot prices.

So each figure of a bid is the cheapest of all plans, whichever search they came from, and luck in one search
helps its neighbours too.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ftl_desktop.model import Period, Plan, Rules, Tender
from ftl_desktop.model.bid import LEAN_SHARE

HALF_CENT = 0.005
HIGHEST_PRICE_LEVEL = 10.0

Floats = NDArray[np.float64]
TourIds = tuple[tuple[str, ...], ...]


class Tours(NamedTuple):
    """A verified plan in brief. By tour: its loads' IDs, their spot prices, and its km."""

    loads: TourIds
    spot_value: Floats
    km: Floats

    @classmethod
    def of(cls, plan: Plan) -> "Tours":
        return cls(
            tuple(tuple(load.id for load in truck.shipments) for truck in plan.trucks),
            np.array([math.fsum(load.spot_price for load in truck.shipments) for truck in plan.trucks]),
            np.array([truck.km for truck in plan.trucks], np.float64),
        )


class PeriodBook:
    """The plans of one period. `level` multiplies every spot price."""

    def __init__(self, rules: Rules, period: Period) -> None:
        self.period = period
        self.all_spot_cost = math.fsum(load.spot_price for load in period.shipments)
        self.plans = [Tours((), np.zeros(0), np.zeros(0))]
        self._per_km = rules.cost_per_km
        self._commitment = rules.fixed_cost + rules.cost_per_km * period.minimum_km

    def _gains(self, tours: Tours, level: float) -> Floats:
        """What each tour brings in on a truck that is paid for anyway."""
        return level * tours.spot_value - self._per_km * np.maximum(tours.km - self.period.minimum_km, 0)

    def _total_gains(self, tours: Tours, most: int, level: float) -> Floats:
        """By fleet size. A small fleet drives the best tours; a large one has idle trucks."""
        gains, best = np.zeros(most + 1), np.sort(np.maximum(self._gains(tours, level), 0))[::-1][:most]
        gains[1 : len(best) + 1] = best
        return np.cumsum(gains)

    def savings(self, most: int, level: float = 1.0) -> Floats:
        """Against all spot, for each fleet size from none to `most`."""
        gains: Floats = np.max([self._total_gains(tours, most, level) for tours in self.plans], axis=0)
        return gains - self._commitment * np.arange(most + 1)

    def best_tours(self, trucks: int, level: float = 1.0) -> TourIds:
        tours = max(self.plans, key=lambda each: self._total_gains(each, trucks, level)[-1])
        gains = self._gains(tours, level)
        return tuple(tours.loads[i] for i in np.argsort(-gains, kind="stable")[:trucks] if gains[i] > 0)


def smallest_reaching(savings: Floats, share: float = 1.0) -> int:
    """The smallest fleet with this share of the highest saving."""
    return int(np.argmax(savings >= share * savings.max() - HALF_CENT))


class Book:
    """The plans of all periods of a tender."""

    def __init__(self, tender: Tender) -> None:
        self.periods: Sequence[PeriodBook] = [PeriodBook(tender.rules, period) for period in tender.periods]
        self._maximum = tender.rules.maximum_trucks

    def allowed(self, trucks: int) -> int:
        return trucks if self._maximum is None else min(trucks, self._maximum)

    def _most_driving(self) -> int:
        return self.allowed(max(len(tours.loads) for period in self.periods for tours in period.plans))

    def savings(self, most: int, level: float = 1.0) -> Floats:
        """Means per period, for each fleet size from none to `most`."""
        means: Floats = np.mean([period.savings(most, level) for period in self.periods], axis=0)
        return means

    def best_size(self) -> int:
        return smallest_reaching(self.savings(self._most_driving()))

    def lean_size(self) -> int:
        return smallest_reaching(self.savings(self._most_driving()), LEAN_SHARE)

    def sizes_by_period(self) -> list[int]:
        """The best size of each period on its own."""
        most = self._most_driving()
        return [smallest_reaching(period.savings(most)) for period in self.periods]

    def break_even(self, trucks: int) -> float | None:
        """The level of spot prices above which this fleet pays; None if no plan so far ever would."""
        low, high = 0.0, HIGHEST_PRICE_LEVEL
        if self.savings(trucks, high)[-1] <= 0:
            return None
        while high - low > 1e-7:
            middle = (low + high) / 2
            low, high = (low, middle) if self.savings(trucks, middle)[-1] > 0 else (middle, high)
        return high
