"""Runs one of the two search methods on a task."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from ftl_desktop.model import Strategy
from ftl_desktop.solver import paper
from ftl_desktop.solver.alns import Operators
from ftl_desktop.solver.control import Control, Outcome
from ftl_desktop.solver.dispatch import dealt_tours
from ftl_desktop.solver.kernel import Tour
from ftl_desktop.solver.problem import plan_saving
from ftl_desktop.solver.task import Task

Method = Literal["best", "paper"]


def search(
    task: Task,
    method: Method,
    operators: Operators,
    control: Control,
    *,
    seed: int,
    iterations: int | None = None,
    start: Sequence[Tour] = (),
) -> Outcome:
    """`start` is a legal plan. However little time is left, the outcome is a sensible plan, and no worse."""
    problem, rng = task.problem, np.random.default_rng(seed)
    if not min(problem.size, problem.tariff.most_trucks):
        return Outcome([], ceiling=0.0, finished=True)
    steps = paper.ITERATIONS if iterations is None else iterations
    serve_all = task.strategy is Strategy.ALL_FLEET
    outcome = paper.search(
        problem, operators, rng, control, serve_all=serve_all, iterations=steps, start=list(start)
    )
    if not outcome.iterations and not outcome.finished:
        return Outcome(
            max(outcome.tours, dealt_tours(problem), key=lambda tours: plan_saving(problem, tours))
        )
    return outcome
