"""The method of Ghilas, Hedtke, Weise and Van Woensel: a greedy start, then the neighbourhood search."""

import math

import numpy as np

from ftl_desktop.solver.alns import Operators, Parameters, Search
from ftl_desktop.solver.control import Control, Outcome, Status
from ftl_desktop.solver.draft import Draft
from ftl_desktop.solver.kernel import Tour
from ftl_desktop.solver.operators.builtin import NOT_CHOSEN_BY_THE_PAPER
from ftl_desktop.solver.problem import Problem

ITERATIONS = 25_000


def search(
    problem: Problem,
    operators: Operators,
    rng: np.random.Generator,
    control: Control,
    *,
    serve_all: bool,
    iterations: int,
    start: list[Tour],
) -> Outcome:
    """With `serve_all`, a load that fits no truck opens one, however little the others drive."""
    chosen = Operators(
        [entry for entry in operators.removal if entry[1].name not in NOT_CHOSEN_BY_THE_PAPER],
        [entry for entry in operators.insertion if entry[1].name not in NOT_CHOSEN_BY_THE_PAPER],
    )
    alns = Search(Draft(problem, count_shortfall=serve_all, open_freely=serve_all), chosen, Parameters(), rng)
    alns.start_from(start, control)
    while alns.iterations < iterations and not control.expired():
        control.report(Status(alns.saving, math.inf, alns.iterations))
        alns.step()
    return Outcome(
        alns.best_tours(), math.inf, alns.iterations, alns.operator_use(), alns.iterations == iterations
    )
