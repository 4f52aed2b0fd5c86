"""A small result built by hand, whose figures can be worked out on paper."""

from dataclasses import replace

from ftl_desktop.model import OperatorUse, PeriodResult, Result, SpotLoad, SpotReason, Strategy, Truck
from tests.plans import A, C, at, costed, load, lone_truck, period_of, tender_of, timeline


def _period(name, week, ids):
    """At 1 a km, 100 a truck and a minimum of 300 km:

    all spot   400 + 600 + 150 + 500                                       = 1,650
    mixed      one tour of 490 km loaded and 70 empty, 100, and 150 + 500  = 1,310
    all fleet  that tour, 210 km + 90 short + 100 for the third load, 500  = 1,560
    """
    day = 7 * week
    first = load(ids[0], day=day, price_source="Own price", km_source="Own km", row=2)
    second = load(ids[1], C, A, day=day + 1, km=280.0, price=600.0)
    cheap = load(ids[2], day=day, price=150.0)
    saturday = load(ids[3], day=day + 5, price=500.0, row=5)
    steps = [("load", 120, first.id), ("drive", 180, first.id), ("unload", 120, first.id)]
    steps += [("drive", 60), ("break", 990)]
    steps += [("load", 120, second.id), ("drive", 240, second.id), ("unload", 120, second.id)]
    tour = Truck((first, second), (0.0, 70.0), timeline(at(day, 6), *steps))
    period = period_of([first, second, cheap, saturday], 300.0, name)
    closed = SpotLoad(saturday, SpotReason.ORIGIN_CLOSED)
    return period, {
        Strategy.ALL_SPOT: ([], [SpotLoad(each, SpotReason.STRATEGY) for each in period.shipments]),
        Strategy.ALL_FLEET: ([tour, lone_truck(cheap, at(day, 6), ("drive", 180))], [closed]),
        Strategy.MIXED: ([tour], [SpotLoad(cheap, SpotReason.SPOT_CHEAPER), closed]),
    }


def small_result(names=("March",), strategies=tuple(Strategy), ids=None, bound=1300.0, **tender_fields):
    built = [_period(name, n, ids or [f"S{n}{k}" for k in range(4)]) for n, name in enumerate(names)]
    tender = tender_of(*(period for period, _ in built), cost_per_km=1.0, fixed_cost=100.0)
    tender = replace(tender, **tender_fields)
    searched = {"lower_bound": bound, "operators": (OperatorUse("shaw", "removal", 40, 3, 55.5),)}
    periods = tuple(
        PeriodResult(
            period,
            {
                each: costed(tender, period, each, *plans[each], **searched if each is Strategy.MIXED else {})
                for each in strategies
            },
        )
        for period, plans in built
    )
    return Result(tender, periods, "best", 0, 1.5)
