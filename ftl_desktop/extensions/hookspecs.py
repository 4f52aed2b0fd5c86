"""The hooks that a plugin may implement. Each returns a list, so one plugin can offer several."""

from collections.abc import Iterable

import pluggy

from ftl_desktop.extensions.distances import DistanceProvider
from ftl_desktop.extensions.operators import InsertionOperator, RemovalOperator
from ftl_desktop.extensions.rates import RateModel

hookspec = pluggy.HookspecMarker("ftl_desktop")
hookimpl = pluggy.HookimplMarker("ftl_desktop")


@hookspec
def ftl_rate_models() -> Iterable[RateModel]:
    """Ways to find or adjust the spot price of a load."""
    return ()


@hookspec
def ftl_distance_providers() -> Iterable[DistanceProvider]:
    """Sources of the road distances that a tender does not give. They are asked in order of name."""
    return ()


@hookspec
def ftl_removal_operators() -> Iterable[RemovalOperator]:
    """Ways to take loads off their trucks. The search calls those more often that lead to better plans."""
    return ()


@hookspec
def ftl_insertion_operators() -> Iterable[InsertionOperator]:
    """Ways to put loads on trucks. The search calls those more often that lead to better plans."""
    return ()
