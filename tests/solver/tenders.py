"""Synthetic tenders for the solver's tests."""

import math
import random
from datetime import timedelta

import numpy as np

from ftl_desktop.model import Distances, Period, Place, Rules, Shipment, Tender
from tests.plans import MONDAY, at

ALWAYS = {"opens": 0, "closes": 0, "days": frozenset(range(7))}


def tender_from(shipments, km, minimum_km=0.0, **rules):
    """`km` is a square matrix over places that are called A, B, C and so on."""
    places = {p.name: p for s in shipments for p in (s.origin, s.destination)}
    names = tuple(chr(ord("A") + i) for i in range(len(km)))
    period = Period("2027-03", tuple(shipments), minimum_km)
    return Tender("Test", (period,), places, Distances(names, np.array(km, float)), Rules(**rules))


def _lopsided_km(rng, places, unit, most):
    """Neither symmetric nor within the triangle inequality, and now and then without a road."""
    km = [[unit * rng.randint(0, most) * (a != b) for b in range(places)] for a in range(places)]
    km[0][places - 1] = math.inf if rng.random() < 0.2 else km[0][places - 1]
    return km


def minute_tender(seed):
    """A few loads of a few minutes each, with windows around the start of a Sunday. A km is a minute."""
    rng = random.Random(seed)
    places, km = [Place(name) for name in "ABC"], _lopsided_km(rng, 3, 1, 9)
    shipments, now = [], at(6, 0) - timedelta(minutes=rng.randint(0, 70))
    for number in range(3):
        windows = []
        for _ in "pickup", "delivery":
            now += timedelta(minutes=rng.randint(0, 24))
            windows += [now, now + timedelta(minutes=rng.randint(3, 30))]
        ends = rng.choices(places, k=2)
        shipments.append(
            Shipment(f"S{number}", *ends, windows[0].date(), rng.randint(0, 16), 50, None, *windows)
        )
    rules = {"driving_limit": rng.randint(3, 12), "shift_break": rng.choice([0, 4, 7, 11, 15])}
    rules |= {"sunday_break": rng.choice([0, 3, 6, 10, 18]), "loading_time": rng.randint(1, 3)}
    return tender_from(shipments, km, speed=60, **rules)


def hour_tender(seed):
    """Up to six loads over a weekend, with every kind of rule, in whole hours."""
    rng = random.Random(seed)
    hours = [(6, 18), (6, 22), (20, 5), (0, 0), (8, 12)]
    places = [
        Place(name, opens=60 * opens, closes=60 * closes, days=frozenset(range(rng.choice([5, 6, 7, 7]))))
        for name, (opens, closes) in zip("ABC", rng.choices(hours, k=3), strict=True)
    ]
    km, shipments = _lopsided_km(rng, 3, 70, 4), []
    for number in range(rng.randint(3, 6)):
        day, length, window = rng.randint(3, 8), 70 * rng.choice([0, 1, 2, 3, 5, 9]), {}
        if rng.random() < 0.2:
            window = {
                "pickup_from": at(day, rng.randint(0, 12)),
                "pickup_until": at(day, rng.randint(14, 40)),
            }
        if rng.random() < 0.2:
            window["deliver_until"] = at(day + rng.randint(0, 3), 20)
        price = round(rng.uniform(0.9, 2.2) * length + rng.choice([0, 100, 240]))
        load = (*rng.choices(places, k=2), MONDAY + timedelta(day), length, price)
        shipments += [
            Shipment(f"S{number}{twin}", *load, **window) for twin in "ab"[: 1 + (rng.random() < 0.2)]
        ]
    rules = {
        "fixed_cost": rng.choice([0, 0, 150]),
        "below_minimum": rng.choice(["forbid", "pay"]),
        "driving_limit": rng.choice([240, 420, 540]),
        "shift_break": rng.choice([0, 660, 960]),
        "sunday_break": rng.choice([0, 360, 1320]),
        "loading_time": rng.choice([60, 120]),
        "maximum_trucks": rng.choice([None, None, 1, 2]),
    }
    return tender_from(shipments[:6], km, rng.choice([0, 280, 700]), **rules)


def month_tender(seed, loads=150, places=8, days=12, minimum_km=2000.0, **rules):
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, 600, (places, 2))
    km = np.rint(np.hypot(*(points[:, None] - points).T))
    sites = [Place(chr(ord("A") + i), days=frozenset(range(6))) for i in range(places)]
    rates, shipments = rng.uniform(1.0, 1.7, (places, places)), []
    for number in range(loads):
        (a, b), day = rng.choice(places, 2, replace=False), MONDAY + timedelta(int(rng.integers(days)))
        price = max(240.0, float(round(rates[a, b] * km[a, b])))
        shipments.append(Shipment(f"S{number}", sites[a], sites[b], day, float(km[a, b]), price))
    return tender_from(shipments, km, minimum_km, **rules)
