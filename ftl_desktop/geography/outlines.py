"""Country outlines for drawing a map without a network connection."""

import json
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ftl_desktop.geography.store import MAP, read_member

MAP_CREDIT = "Outlines: Natural Earth. Places: GeoNames (CC BY 4.0)."
STEPS_PER_DEGREE = 1000


class Outline(NamedTuple):
    """`code` is the ISO code, or empty for a territory without one.

    Each ring is closed and has the shape (points, 2): longitude, latitude. Some are holes, so fill them
    together by the odd-even rule. A ring that crosses the date line runs on past 180°.
    """

    code: str
    name: str
    rings: tuple[NDArray[np.float64], ...]


def country_outlines(
    west: float = -180, south: float = -90, east: float = 180, north: float = 90
) -> list[Outline]:
    """The countries at 1:50 million, with those of their rings that reach into the box."""
    outlines = []
    for outline in _world():
        rings = tuple(
            ring
            for ring in outline.rings
            if (ring.max(axis=0) >= (west, south)).all() and (ring.min(axis=0) <= (east, north)).all()
        )
        if rings:
            outlines.append(outline._replace(rings=rings))
    return outlines


@cache
def _world() -> list[Outline]:
    countries = json.loads(read_member(MAP, "outlines.json"))
    return [Outline(code, name, tuple(map(_ring, rings))) for code, name, rings in countries]


def _ring(steps: list[int]) -> NDArray[np.float64]:
    ring = np.array(steps).reshape(-1, 2).cumsum(axis=0) / STEPS_PER_DEGREE
    ring.flags.writeable = False
    return np.asarray(ring)
