"""Small tenders and plans built by hand, for tests that need no solver."""

import math
from datetime import date, datetime, timedelta

import numpy as np

from ftl_desktop.model import (
    Activity,
    Costs,
    Distances,
    Period,
    Place,
    Plan,
    Rules,
    Shipment,
    Tender,
    Truck,
)

MONDAY = date(2027, 3, 1)
A, B, C = Place("A"), Place("B"), Place("C")
KM = np.array([[0, 210, math.inf], [210, 0, 70], [280, 70, 0]], dtype=float)


def at(day, hour, minute=0):
    """A moment, with days counted from MONDAY."""
    return datetime(2027, 3, 1) + timedelta(days=day, hours=hour, minutes=minute)


def load(name, origin=A, destination=B, day=0, km=210.0, price=400.0, **more):
    return Shipment(name, origin, destination, MONDAY + timedelta(days=day), km, price, **more)


def timeline(start, *steps):
    """Activities without gaps, from (kind, minutes) or (kind, minutes, load) steps."""
    activities = []
    for kind, minutes, *shipment in steps:
        activities.append(Activity(kind, start, start + timedelta(minutes=minutes), *shipment))
        start = activities[-1].end
    return tuple(activities)


def lone_truck(shipment, start, *way, loading=120):
    """A truck with one load; `way` is the (kind, minutes) steps between loading and unloading."""
    steps = [("load", loading), *way, ("unload", loading)]
    return Truck((shipment,), (0.0,), timeline(start, *[(*step, shipment.id) for step in steps]))


def tender_of(*periods, minutes=None, **rules):
    places = {p.name: p for period in periods for s in period.shipments for p in (s.origin, s.destination)}
    return Tender("Test", periods, places, Distances(("A", "B", "C"), KM, minutes), Rules(**rules))


def period_of(shipments, minimum_km=0.0, name="2027-03"):
    return Period(name, tuple(shipments), minimum_km)


def costed(tender, period, strategy, trucks=(), spot=(), idle_trucks=0, **more):
    rate, size = tender.rules.cost_per_km, len(trucks) + idle_trucks
    paid_km = sum(max(truck.km, period.minimum_km) for truck in trucks) + idle_trucks * period.minimum_km
    costs = Costs(
        loaded=rate * sum(truck.loaded_km for truck in trucks),
        empty=rate * sum(truck.empty_km for truck in trucks),
        shortfall=rate * (paid_km - sum(truck.km for truck in trucks)),
        fixed=tender.rules.fixed_cost * size,
        spot=sum(each.shipment.spot_price for each in spot),
    )
    return Plan(strategy, tuple(trucks), tuple(spot), costs, idle_trucks=idle_trucks, **more)
