"""The built-in rate models, registered through the hook that any plugin uses."""

from collections.abc import Sequence

from ftl_desktop.extensions import Inputs, Load, Quote, RateModel, Tier, hookimpl
from ftl_desktop.model import InputError, Problem
from ftl_desktop.pricing.lanes import LaneTable

DEFAULT_TIERS = (Tier(0, 1.75, 240), Tier(150, 1.40, 240), Tier(350, 1.15, 240))


def _own_price(load: Load, inputs: Inputs) -> float | None:
    return load.own_price


class _Tiers:
    def __init__(self, inputs: Inputs) -> None:
        _refuse_contradictions(inputs.tiers)
        self.default = not inputs.tiers
        name = "Default rate" if self.default else "Spot rate"
        falling = sorted(inputs.tiers or DEFAULT_TIERS, key=lambda tier: -tier.from_km)
        self.tiers = [(tier, f"{name} from {tier.from_km:g} km") for tier in falling]

    def price(self, load: Load) -> Quote | None:
        for tier, source in self.tiers:
            if tier.from_km <= load.km:
                price = load.km * tier.price_per_km
                if price < tier.minimum_price:
                    return Quote(tier.minimum_price, f"{source}, minimum price", self.default)
                return Quote(price, source, self.default)
        return None


def _refuse_contradictions(tiers: Sequence[Tier]) -> None:
    first: dict[float, Tier] = {}
    problems = [
        Problem(
            f"The tier from {tier.from_km:g} km is also in row {first[tier.from_km].row}, at another price.",
            "Keep one of the two rows.",
            sheet="Spot rates",
            row=tier.row,
            column="From km",
        )
        for tier in tiers
        if first.setdefault(tier.from_km, tier)[:3] != tier[:3]
    ]
    if problems:
        raise InputError(problems)


@hookimpl
def ftl_rate_models() -> list[RateModel]:
    return [
        RateModel("Own price", price=_own_price, rank=0),
        RateModel("Lane rates", prepare=LaneTable, price=lambda load, table: table.price(load), rank=100),
        RateModel("Spot rates", prepare=_Tiers, price=lambda load, tiers: tiers.price(load), rank=300),
    ]
