"""All that a plugin imports."""

from ftl_desktop.extensions.distances import DistanceProvider
from ftl_desktop.extensions.hookspecs import hookimpl
from ftl_desktop.extensions.operators import InsertionOperator, PlanDraft, PlanView, RemovalOperator
from ftl_desktop.extensions.rates import (
    BadInputError,
    Column,
    Inputs,
    LaneRate,
    Load,
    Parameter,
    Quote,
    RateModel,
    Row,
    Sheet,
    Tier,
)
from ftl_desktop.model import Place

__all__ = [
    "BadInputError",
    "Column",
    "DistanceProvider",
    "Inputs",
    "InsertionOperator",
    "LaneRate",
    "Load",
    "Parameter",
    "Place",
    "PlanDraft",
    "PlanView",
    "Quote",
    "RateModel",
    "RemovalOperator",
    "Row",
    "Sheet",
    "Tier",
    "hookimpl",
]
