"""All that a plugin imports."""

from ftl_desktop.extensions.hookspecs import hookimpl
from ftl_desktop.extensions.operators import InsertionOperator, PlanDraft, PlanView, RemovalOperator

__all__ = ["InsertionOperator", "PlanDraft", "PlanView", "RemovalOperator", "hookimpl"]
