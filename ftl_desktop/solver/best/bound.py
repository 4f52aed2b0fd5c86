"""Proves a ceiling on the saving.

Give each load and each truck any price of zero or more. A plan saves at most the sum of all prices, plus
what its tours gain beyond theirs. The optimistic graph holds every tour and is searched in full, so that
second part is known; the better the prices, the lower the ceiling.
"""

from collections.abc import Iterator

import numpy as np

from ftl_desktop.solver.best.expansion import Grid, expand
from ftl_desktop.solver.best.generation import Generation, money_scale
from ftl_desktop.solver.best.graph import Graph
from ftl_desktop.solver.best.groups import Groups
from ftl_desktop.solver.best.master import Master
from ftl_desktop.solver.best.moves import Moves
from ftl_desktop.solver.best.pricing import Valuation, affordable_buckets
from ftl_desktop.solver.best.survey import COARSE, Survey, arcs_per_move
from ftl_desktop.solver.control import Control
from ftl_desktop.solver.kernel import Flags, Floats, Ints
from ftl_desktop.solver.problem import Problem

# Each grid with the number of times that its graph is usually larger than the coarse one.
FINER = (
    (Grid(120, 75, optimistic=True), 13),
    (Grid(240, 150, optimistic=True), 6),
    (Grid(240, 0, optimistic=True), 2),
)
COMPLETE_ARCS_PER_SECOND, FINE_ARCS_PER_SECOND, CELLS_PER_SECOND = 500_000, 80_000, 30_000_000
MOST_ARCS, MOST_BUCKETS = 40_000_000, 1024
# A share of the money scale for each load: a ceiling this close to the programme's value is good enough.
ENOUGH = 2.5e-4
# What a load's best tour still gains is added to its price in these portions.
PORTIONS = (0.07, 0.12, 0.2, 0.35, 0.6, 0.0)
ROUNDS_PER_PROOF = 42
MOST_PROOFS = 6


def has_instant_loads(problem: Problem) -> bool:
    """A load that takes no time could follow itself, which no graph without cycles can show."""
    return problem.clock.service == 0 and bool((problem.loads.minutes == 0).any())


def margin_ceiling(problem: Problem) -> float:
    """Without empty km, and with every truck full of work. It needs no search."""
    tariff = problem.tariff
    margins = np.maximum(problem.loads.prize - tariff.per_km * problem.loads.km, 0)
    if tariff.fixed < 0:
        with_trucks = float(margins.sum()) - tariff.fixed * min(tariff.most_trucks, problem.size)
        return min(with_trucks, float(problem.loads.prize.sum()))
    return float(margins.sum())


def _excess(gains: Floats, supply: Ints) -> float:
    """The most that tours gain together: each has a load of its own, and there are only so many trucks."""
    order = np.argsort(-gains)
    trucks = np.diff(np.minimum(np.cumsum(supply[order]), supply[-1]), prepend=0)
    return float(trucks @ gains[order])


def ceilings_at(
    problem: Problem, graph: Graph, prices: Floats, supply: Ints, buckets: int, control: Control
) -> Iterator[float]:
    """Each is proven. Raising the prices of loads whose tours still gain lowers it, up to a point."""
    prices = prices.copy()
    for portion in PORTIONS:
        valuation = Valuation(problem, graph, prices, supply, buckets, control)
        gains = np.maximum(valuation.best + valuation.noise, 0)
        yield float(prices @ supply) + _excess(gains, supply)
        prices[:-1] += portion * gains


def _tighten(generation: Generation, time_share: float, enough: float) -> Iterator[float]:
    """Better prices and a proof in turn, until the ceiling is within `enough` of the programme's value."""
    problem, graph, master, control = (
        generation.problem,
        generation.graph,
        generation.master,
        generation.control,
    )
    lowest, own = np.inf, control.share(time_share)
    for _ in range(MOST_PROOFS):
        # Time is kept for the proof, without which the prices are worth nothing.
        generation.converge(0.55 * time_share, ROUNDS_PER_PROOF, tolerance=0.5)
        before = lowest
        for ceiling in ceilings_at(problem, graph, master.prices, master.supply, generation.buckets, control):
            lowest = min(lowest, ceiling)
            yield ceiling
        if own.expired() or lowest - master.value() < enough or before - lowest < enough / 3:
            return


def _every_move(problem: Problem) -> Flags:
    return Moves.by_distance(problem).best(len(problem.empty_km))


def _finest_graph(problem: Problem, coarse: Graph, most_arcs: int, control: Control) -> Graph:
    for grid, growth in FINER:
        if growth * coarse.size <= most_arcs and (
            finer := expand(problem, _every_move(problem), grid, int(1.3 * most_arcs), control)
        ):
            return finer
    return coarse


def complete_graph(problem: Problem, survey: Survey, seconds: float, control: Control) -> Graph | None:
    """A graph with a path for every tour, if there is one that can be searched in so many seconds."""
    if has_instant_loads(problem):
        return None
    if survey.complete:
        return survey.graph
    most_arcs = min(int(COMPLETE_ARCS_PER_SECOND * max(seconds, 2)), MOST_ARCS)
    if arcs_per_move(problem) * len(np.unique(problem.loads.origin)) > 1.5 * most_arcs:
        return None
    return expand(problem, _every_move(problem), COARSE, most_arcs, control)


def ceilings(
    groups: Groups, graph: Graph, prices: Floats, seconds: float, rng: np.random.Generator, control: Control
) -> Iterator[float]:
    """From a quick one to the lowest that can be had in about so many seconds. `graph` is complete."""
    problem, supply, cells = groups.problem, groups.supply, CELLS_PER_SECOND * seconds
    enough = ENOUGH * money_scale(problem) * len(groups.of_load)
    master, buckets = Master(supply, prices, rng), affordable_buckets(graph, cells / 15, MOST_BUCKETS)
    yield from _tighten(Generation(problem, graph, master, buckets, control), 0.3, 10 * enough)
    graph = _finest_graph(problem, graph, min(int(FINE_ARCS_PER_SECOND * seconds), MOST_ARCS // 4), control)
    # A new pool: the old one holds paths that are now known to be no tours.
    master, buckets = Master(supply, master.prices, rng), affordable_buckets(graph, cells, MOST_BUCKETS)
    yield from _tighten(Generation(problem, graph, master, buckets, control), 1.0, enough)
