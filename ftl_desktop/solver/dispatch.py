"""Plans that take no search: one dealt out in order of time, and a given one made legal."""

import numpy as np

from ftl_desktop.solver.control import Control
from ftl_desktop.solver.draft import Draft
from ftl_desktop.solver.fleet import Fleet, fits, link, retime
from ftl_desktop.solver.kernel import NONE, Flags, Ints, Tour, kernel
from ftl_desktop.solver.problem import Problem, empty_leg, plan_saving, tour_savings

# Trucks looked at for one load, which keeps the largest tenders within a second.
MOST_ASKED = 1500
BATCH = 100


@kernel
def _deal(problem: Problem, fleet: Fleet, order: Ints, last: Ints, states: Ints) -> None:
    """Each load goes behind the nearest truck that it pays on, or else starts one. `last` is by truck."""
    loads, per_km, truck = problem.loads, problem.tariff.per_km, 0
    for load in order:
        margin, nearest, chosen = loads.prize[load] - per_km * loads.km[load], np.inf, NONE
        if margin <= 0:
            continue
        for _ in range(min(fleet.slots[0], MOST_ASKED)):
            truck = truck + 1 if truck + 1 < fleet.slots[0] else 0
            if fleet.free_at[last[truck]] <= loads.due[load]:
                km = empty_leg(problem, last[truck], load)
                if (
                    km < nearest
                    and per_km * km < margin
                    and fits(problem, fleet, last[truck], load, NONE, states)
                ):
                    nearest, chosen = km, truck
        if chosen < 0:
            chosen = fleet.slots[0]
        link(fleet, load, chosen, last[chosen])
        retime(problem, fleet, chosen, states)
        last[chosen] = load


def _paying_tours(draft: Draft) -> list[Tour]:
    draft.settle()
    tours = draft.tours()
    best = np.argsort(-tour_savings(draft.problem, tours), kind="stable")
    return [tours[index] for index in best[: draft.problem.tariff.most_trucks]]


def dealt_tours(problem: Problem) -> list[Tour]:
    draft = Draft(problem, count_shortfall=True, open_freely=True)
    order = np.lexsort((problem.loads.done, problem.loads.due))
    _deal(problem, draft.fleet, order, np.full(problem.size, NONE), problem.state_buffer())
    return _paying_tours(draft)


def topped_up(problem: Problem, tours: list[Tour], wanted: Flags, control: Control) -> list[Tour]:
    """With the other loads that are wanted inserted wherever they pay, the highest margins first."""
    draft = Draft(problem, count_shortfall=True, open_freely=False)
    draft.set_tours(tours)
    waiting = np.flatnonzero(wanted & (draft.fleet.truck_of < 0))
    margins = (problem.loads.prize - problem.tariff.per_km * problem.loads.km)[waiting]
    draft.insert_greedily(waiting[np.argsort(-margins, kind="stable")].tolist(), BATCH, control)
    return max(tours, _paying_tours(draft), key=lambda plan: plan_saving(problem, plan))


def legal_tours(problem: Problem, tours: list[Tour]) -> list[Tour]:
    """Less the loads that do not fit, the tours that do not pay, and the poorest ones over the maximum."""
    draft = Draft(problem, count_shortfall=True, open_freely=True)
    draft.set_tours(tour for tour in tours if tour)
    return _paying_tours(draft)
