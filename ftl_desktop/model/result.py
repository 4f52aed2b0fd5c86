"""What a solve reports while it runs, and what it returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from ftl_desktop.model.plan import Plan, Strategy
from ftl_desktop.model.problems import Problem
from ftl_desktop.model.tender import Period, Tender


class CancelledError(Exception):
    """The run was stopped before it had anything to keep."""

    def __str__(self) -> str:
        return "it was stopped before it had a plan"


@dataclass(frozen=True, slots=True)
class Progress:
    """`message` is for the user. Cost and bound are those of the period and strategy being searched."""

    stage: Literal["compiling", "searching", "verifying"]
    message: str
    fraction: float = 0.0
    seconds_left: float | None = None
    period: str | None = None
    strategy: Strategy | None = None
    cost: float | None = None
    lower_bound: float | None = None


@dataclass(frozen=True, slots=True)
class PeriodResult:
    period: Period
    plans: Mapping[Strategy, Plan]


@dataclass(frozen=True, eq=False)
class Result:
    """Verified plans for each period. `notes` are the solve's own; the reader's are in `tender.notes`."""

    tender: Tender
    periods: tuple[PeriodResult, ...]
    method: Literal["best", "paper"]
    seed: int
    seconds: float
    stopped: bool = False
    notes: tuple[Problem, ...] = ()
