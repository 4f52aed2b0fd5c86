"""Where places are, and how far apart, without a network connection."""

from ftl_desktop.geography.countries import country_code, country_name
from ftl_desktop.geography.lookup import Address, Lookup, Match
from ftl_desktop.geography.matrix import Roads, complete_distances
from ftl_desktop.geography.resolving import describe_point, locate, locate_all
from ftl_desktop.geography.sources import GivenDistance, Lane

__all__ = [
    "Address",
    "GivenDistance",
    "Lane",
    "Lookup",
    "Match",
    "Roads",
    "complete_distances",
    "country_code",
    "country_name",
    "describe_point",
    "locate",
    "locate_all",
]
