"""The tender, its rules and its plans: frozen data, with no input or output."""

from ftl_desktop.model.distances import Distances
from ftl_desktop.model.plan import Activity, Costs, OperatorUse, Plan, SpotLoad, SpotReason, Strategy, Truck
from ftl_desktop.model.problems import InputError, Problem, Severity
from ftl_desktop.model.result import PeriodResult, Progress, Result
from ftl_desktop.model.rules import Rules
from ftl_desktop.model.tender import Period, Place, Shipment, Tender

__all__ = [
    "Activity",
    "Costs",
    "Distances",
    "InputError",
    "OperatorUse",
    "Period",
    "PeriodResult",
    "Place",
    "Plan",
    "Problem",
    "Progress",
    "Result",
    "Rules",
    "Severity",
    "Shipment",
    "SpotLoad",
    "SpotReason",
    "Strategy",
    "Tender",
    "Truck",
]
