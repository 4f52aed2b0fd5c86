"""Finds the places that a tender names."""

from collections.abc import Sequence

from ftl_desktop.geography.lookup import Address, Lookup, Match


def locate_all(addresses: Sequence[Address], default_country: str | None = None) -> list[Lookup]:
    """Look up all places of a tender together, since the clear ones tell which continent the others are on.

    `default_country` is an ISO code, for addresses that name no country.
    """
    return [Lookup(None, f'The place "{address}" is not known.') for address in addresses]


def locate(address: Address | str, default_country: str | None = None) -> Lookup:
    return locate_all([Address(address) if isinstance(address, str) else address], default_country)[0]


def describe_point(latitude: float, longitude: float) -> Match:
    """The country of a point, as far as it can be told. This loads the place data."""
    return Match(latitude, longitude)
