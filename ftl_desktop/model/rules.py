"""The cost and driver rules of a tender."""

import math
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True, kw_only=True)
class Rules:
    """Durations are minutes. The minimum km is not here, since it can differ from period to period."""

    currency: str = "EUR"
    cost_per_km: float = 1.06
    fixed_cost: float = 0.0
    below_minimum: Literal["forbid", "pay"] = "forbid"
    driving_limit: int = 450
    shift_break: int = 990
    sunday_break: int = 1320
    loading_time: int = 120
    speed: float = 70.0
    maximum_trucks: int | None = None

    def __post_init__(self) -> None:
        for name in ("cost_per_km", "fixed_cost", "driving_limit", "shift_break", "loading_time"):
            if not 0 <= getattr(self, name) < math.inf:
                raise ValueError(f"{name} must be zero or more")
        if not 0 < self.speed < math.inf:
            raise ValueError("speed must be above zero")
        if self.shift_break and not self.driving_limit:
            raise ValueError("driving_limit must be above zero while breaks are on")
        if not 0 <= self.sunday_break <= 6 * 1440:
            raise ValueError("sunday_break must be between zero and six days")
        if self.below_minimum not in ("forbid", "pay"):
            raise ValueError("below_minimum must be 'forbid' or 'pay'")
        if self.maximum_trucks is not None and self.maximum_trucks < 0:
            raise ValueError("maximum_trucks must be zero or more")
