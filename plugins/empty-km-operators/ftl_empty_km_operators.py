"""Two search operators in plain Python. The solver checks each move, so they need to know no rules."""

from collections.abc import Sequence
from itertools import pairwise

from numpy.random import Generator

from ftl_desktop.extensions import InsertionOperator, PlanDraft, PlanView, RemovalOperator, hookimpl

# Python is slow beside the compiled operators, so look at a sample of a large plan.
TRUCKS_TRIED, LOADS_TRIED = 40, 60


def longest_empty_runs(plan: PlanView, count: int, rng: Generator) -> list[int]:
    """Take out the loads on both sides of the longest empty runs. The noise varies the choice."""
    runs = [
        (plan.empty_km(before, after) * rng.uniform(0.5, 1.5), before, after)
        for truck in rng.permutation(plan.trucks())[:TRUCKS_TRIED]
        for before, after in pairwise(plan.tour(truck))
    ]
    loads = [load for _, *pair in sorted(runs, reverse=True) for load in pair]
    return list(dict.fromkeys(loads))[:count]


def dearest_first(draft: PlanDraft, loads: Sequence[int], rng: Generator) -> None:
    """Give the loads with the highest spot prices the first pick, and insert each where it pays."""
    for load in sorted(loads[:LOADS_TRIED], key=lambda load: -draft.spot_price[load]):
        trucks = rng.permutation(draft.trucks())[:TRUCKS_TRIED]
        if offers := [(draft.insertion_cost(load, truck), truck) for truck in trucks]:
            cost, truck = min(offers)
            if cost < draft.spot_price[load]:
                draft.insert(load, truck)
                continue
        if draft.can_open_truck():
            draft.open_truck(load)


@hookimpl
def ftl_removal_operators() -> list[RemovalOperator]:
    return [RemovalOperator("Longest empty runs", longest_empty_runs)]


@hookimpl
def ftl_insertion_operators() -> list[InsertionOperator]:
    return [InsertionOperator("Dearest first", dearest_first)]
