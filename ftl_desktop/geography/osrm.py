"""Road distances from the user's own OSRM server."""

from ftl_desktop.extensions import DistanceProvider, hookimpl


@hookimpl
def ftl_distance_providers() -> list[DistanceProvider]:
    return [DistanceProvider("OSRM", lambda places, wanted: None)]
