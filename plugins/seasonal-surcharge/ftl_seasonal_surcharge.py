"""Surcharges on spot prices between dates, from the tender's own sheet Seasons."""

from collections.abc import Sequence

from ftl_desktop.extensions import BadInputError, Column, Inputs, Load, RateModel, Row, Sheet, hookimpl

SEASONS = Sheet(
    "Seasons",
    [
        Column("From", "date", help="The first pickup date."),
        Column("Until", "date", help="The last pickup date."),
        Column("Surcharge (%)", help="15 adds 15%, and -5 takes 5% off."),
    ],
    "Seasons that overlap add up.",
)


def seasons(inputs: Inputs) -> Sequence[Row]:
    for row in inputs.rows:
        if row["Until"] < row["From"]:
            raise BadInputError("The season ends before it starts.", row)
        if row["Surcharge (%)"] <= -100:
            raise BadInputError("A discount must be less than 100%.", row)
    return inputs.rows


def adjust(load: Load, price: float, seasons: Sequence[Row]) -> float | None:
    percent = sum(row["Surcharge (%)"] for row in seasons if row["From"] <= load.pickup_date <= row["Until"])
    return round(price * (1 + percent / 100), 2) if percent else None


@hookimpl
def ftl_rate_models() -> list[RateModel]:
    return [RateModel("Seasonal surcharge", prepare=seasons, adjust=adjust, sheet=SEASONS)]
