"""The rules once more, by trying everything at every tick of the clock. It uses nothing of the solver.

A tick longer than a minute is exact only if every duration and opening is a multiple of it.
"""

import math
from datetime import datetime, time, timedelta
from functools import cache

MONDAY = datetime(2027, 2, 22)
DAY, WEEK = 1440, 10080


def minute(moment):
    return int((moment - MONDAY).total_seconds() // 60)


class BruteForce:
    def __init__(self, tender, tick, horizon_days=0):
        self.tender, self.rules, self.tick = tender, tender.rules, tick
        self.period = tender.periods[0]
        last = max((s.pickup_date for s in self.period.shipments), default=MONDAY.date())
        self.days = [
            MONDAY.date() + timedelta(d) for d in range((last - MONDAY.date()).days + horizon_days + 1)
        ]
        self.ends = cache(self._ends)

    def _open_ticks(self, place, days, start, end):
        if start and end:
            return set(range(minute(start), minute(end), self.tick))
        ticks = set()
        for day in days:
            if day.weekday() in place.days and day not in place.closed_dates:
                midnight = minute(datetime.combine(day, time()))
                length = (place.closes - place.opens) % DAY or DAY
                ticks |= set(range(midnight + place.opens, midnight + place.opens + length, self.tick))
        return {t for t in ticks if (not start or t >= minute(start)) and (not end or t < minute(end))}

    def _in_sunday(self, now):
        return (now + DAY) % WEEK < self.rules.sunday_break

    def _starts(self, *window):
        free = {t for t in self._open_ticks(*window) if not self._in_sunday(t)}
        return {t for t in free if free.issuperset(range(t, t + self.rules.loading_time, self.tick))}

    def _minutes(self, km):
        return math.ceil(km * 60 / self.rules.speed - 1e-9)

    def _leg(self, departures, minutes, starts):
        """From {time: least driven} at the end of one stop to the same at the end of the next."""
        rules, tick, served, states = self.rules, self.tick, {}, {}
        if not departures or not starts:
            return served
        for now in range(min(departures), max(starts) + 1, tick):
            if now in departures:
                states[minutes, 0] = min(states.get((minutes, 0), math.inf), departures[now])
            following = {}
            for (left, idle), driven in states.items():
                if not left and now in starts:
                    served[now + rules.loading_time] = min(
                        served.get(now + rules.loading_time, math.inf), driven
                    )
                rested = idle + tick >= rules.shift_break
                options = [((left, 0 if rested else idle + tick), 0 if rested else driven)]
                may_drive = not rules.shift_break or driven + tick <= rules.driving_limit
                if left and may_drive and not self._in_sunday(now):
                    options.append(((left - tick, 0), driven + tick))
                for key, value in options:
                    following[key] = min(following.get(key, math.inf), value)
            states = following
        return served

    def _ends(self, tour):
        """When the tour, a tuple of positions in the period, can end. Empty if it has no timetable."""
        load = self.period.shipments[tour[-1]]
        pickups = self._starts(load.origin, [load.pickup_date], load.pickup_from, load.pickup_until)
        if len(tour) == 1:
            loaded = {start + self.rules.loading_time: 0 for start in pickups}
        elif (km := self.empty_km(*tour[-2:])) == math.inf:
            return {}
        else:
            loaded = self._leg(self.ends(tour[:-1]), self._minutes(km), pickups)
        if not loaded:
            return {}
        deliveries = self._starts(load.destination, self.days, load.deliver_from, load.deliver_until)
        return self._leg(loaded, self._minutes(load.km), deliveries)

    def empty_km(self, before, after):
        shipments = self.period.shipments
        return self.tender.distances.km_between(
            shipments[before].destination.name, shipments[after].origin.name
        )

    def tours(self, head=()):
        for load in range(len(self.period.shipments)):
            if load not in head and self.ends((*head, load)):
                yield (*head, load)
                yield from self.tours((*head, load))

    def optimum(self, all_fleet=False):
        """(cost, trucks) of the cheapest plan, and of those the one with the fewest trucks."""
        rules, shipments, minimum = self.rules, self.period.shipments, self.period.minimum_km
        offers = {}
        for tour in self.tours():
            km = sum(shipments[i].km for i in tour) + sum(map(self.empty_km, tour, tour[1:]))
            if km >= minimum or all_fleet or rules.below_minimum == "pay":
                cost = rules.fixed_cost + rules.cost_per_km * max(km, minimum)
                offers[frozenset(tour)] = min(cost, offers.get(frozenset(tour), math.inf))

        @cache
        def cheapest(loads, trucks):
            if not loads:
                return 0.0, 0
            first, options = min(loads), []
            if not (all_fleet and self.ends((first,))):
                options.append((shipments[first].spot_price, 0, frozenset([first])))
            if trucks:
                options += [
                    (cost, 1, tour) for tour, cost in offers.items() if first in tour and tour <= loads
                ]
            rests = [(cost, used, cheapest(loads - tour, trucks - used)) for cost, used, tour in options]
            return min((round(cost + rest[0], 6), used + rest[1]) for cost, used, rest in rests)

        most = len(shipments) if all_fleet or rules.maximum_trucks is None else rules.maximum_trucks
        return cheapest(frozenset(range(len(shipments))), most)
