"""Lane rates: the most specific row that covers a load prices it."""

from ftl_desktop.extensions import Inputs, Load, Quote


class LaneTable:
    def __init__(self, inputs: Inputs) -> None:
        self.rates = inputs.lane_rates

    def price(self, load: Load) -> Quote | None:
        for rate in self.rates:
            day = load.pickup_date
            on_lane = (rate.origin, rate.destination) == (load.origin.name, load.destination.name)
            if on_lane and (rate.valid_from or day) <= day <= (rate.valid_until or day):
                return Quote(rate.price, f"Lane rate {rate.origin} → {rate.destination}")
        return None
