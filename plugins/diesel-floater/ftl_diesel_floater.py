"""A diesel floater: the share of a spot price that is fuel moves with the price of diesel."""

from ftl_desktop.extensions import BadInputError, Inputs, Load, Parameter, RateModel, hookimpl

NOW, BASE, SHARE = "Diesel price", "Diesel base price", "Diesel share of price (%)"


def factor(inputs: Inputs) -> float:
    now, base, share = (inputs.settings[label] for label in (NOW, BASE, SHARE))
    if now is None:
        return 1.0
    if not base:
        raise BadInputError(f'"{NOW}" is set, so "{BASE}" needs a value above zero in Settings.')
    return float(1 + share / 100 * (now / base - 1))


def adjust(load: Load, price: float, factor: float) -> float | None:
    return None if factor == 1 else round(price * factor, 2)


@hookimpl
def ftl_rate_models() -> list[RateModel]:
    parameters = [
        Parameter(
            NOW, None, "The price to plan with. Blank turns the floater off.", unit="per litre", minimum=0
        ),
        Parameter(BASE, None, "The price that the spot prices assume.", unit="per litre", minimum=0),
        Parameter(SHARE, 25, "How much of a spot price is fuel.", minimum=0, maximum=100),
    ]
    return [RateModel("Diesel floater", prepare=factor, adjust=adjust, parameters=parameters)]
