"""The paper's insertion procedure, in greedy or k-regret order, with its rules for spot and new trucks."""

from typing import NamedTuple

import numpy as np

from ftl_desktop.solver.fleet import Fleet, cheapest_place, link, retime, spare_truck
from ftl_desktop.solver.kernel import NONE, Floats, Ints, kernel
from ftl_desktop.solver.problem import Problem, is_short

# Stands for a truck that a load does not fit, so that loads with few options are placed first.
MISSING_OPTION = 1e9


class Ranking(NamedTuple):
    """Buffers, by position in the list of loads to insert."""

    costs: Floats  # [load, truck]
    cheapest: Floats  # [load, k] ascending
    truck: Ints  # [load] where it is cheapest
    urgency: Floats  # [load]


@kernel
def _rank(ranking: Ranking, row: int, trucks: int) -> None:
    costs, cheapest = ranking.costs[row], ranking.cheapest[row]
    depth = len(cheapest)
    for i in range(depth):
        cheapest[i] = np.inf
    for truck in range(trucks):
        cost, i = costs[truck], depth - 1
        if cost < cheapest[i]:
            while i and cheapest[i - 1] > cost:
                cheapest[i] = cheapest[i - 1]
                i -= 1
            cheapest[i] = cost
            if i == 0:
                ranking.truck[row] = truck
    regret = 0.0
    for i in range(1, depth):
        regret += min(cheapest[i], MISSING_OPTION) - cheapest[0]
    ranking.urgency[row] = regret


@kernel
def _next_row(problem: Problem, loads: Ints, ranking: Ranking) -> int:
    """The load with the highest regret, then the lowest cost. If none fits: the lowest price per km."""
    chosen, fallback, lowest_rate = NONE, NONE, np.inf
    for row in range(len(loads)):
        if loads[row] < 0:
            continue
        if ranking.cheapest[row, 0] == np.inf:
            # Rounded, so that loads at one tier's rate tie and the caller's shuffle decides.
            rate = np.rint(1e6 * problem.loads.prize[loads[row]] / max(problem.loads.km[loads[row]], 1e-3))
            if rate < lowest_rate:
                fallback, lowest_rate = row, rate
        elif (
            chosen < 0
            or ranking.urgency[row] > ranking.urgency[chosen]
            or (
                ranking.urgency[row] == ranking.urgency[chosen]
                and ranking.cheapest[row, 0] < ranking.cheapest[chosen, 0]
            )
        ):
            chosen = row
    return chosen if chosen >= 0 else fallback


@kernel
def _all_well_used(problem: Problem, fleet: Fleet) -> bool:
    for truck in range(fleet.slots[0]):
        if fleet.length[truck] and is_short(problem.tariff, fleet.km[truck]):
            return False
    return True


@kernel
def insert_by_regret(
    problem: Problem, fleet: Fleet, loads: Ints, ranking: Ranking, rules: tuple[bool, bool], states: Ints
) -> None:
    """Insert `loads`, which is used up. The width of `ranking.cheapest` is k; 1 gives the greedy order.

    `rules` is (count the shortfall in insertion costs, open a truck although another is under the minimum).
    """
    count_shortfall, open_freely = rules
    for row in range(len(loads)):
        for truck in range(ranking.costs.shape[1]):
            ranking.costs[row, truck] = np.inf
            if truck < fleet.slots[0] and fleet.length[truck]:
                cost, _ = cheapest_place(problem, fleet, loads[row], truck, count_shortfall, states)
                ranking.costs[row, truck] = cost
        _rank(ranking, row, fleet.slots[0])
    may_open = open_freely or _all_well_used(problem, fleet)
    for _ in range(len(loads)):
        row = _next_row(problem, loads, ranking)
        load, loads[row] = loads[row], NONE
        prize, truck, before = problem.loads.prize[load], NONE, NONE
        if ranking.cheapest[row, 0] < prize:
            truck = ranking.truck[row]
            _, before = cheapest_place(problem, fleet, load, truck, count_shortfall, states)
        elif may_open and problem.tariff.per_km * problem.loads.km[load] <= prize:
            truck = spare_truck(problem, fleet)
        if truck < 0:
            continue
        link(fleet, load, truck, before)
        retime(problem, fleet, truck, states)
        may_open = open_freely or _all_well_used(problem, fleet)
        for row in range(len(loads)):
            if loads[row] >= 0:
                old = ranking.costs[row, truck]
                new, _ = cheapest_place(problem, fleet, loads[row], truck, count_shortfall, states)
                ranking.costs[row, truck] = new
                if new != old and min(old, new) <= ranking.cheapest[row, -1]:
                    _rank(ranking, row, fleet.slots[0])
