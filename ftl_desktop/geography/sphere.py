"""Distances over the globe, and the road km that they suggest."""

import math
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

EARTH_RADIUS_KM = 6371.0088
KM_PER_DEGREE = math.radians(EARTH_RADIUS_KM)
# Roads are longer than the great circle, and short trips the more so.
DETOUR, SHORT_DETOUR = 1.25, 1.32
SHORT_KM, LONG_KM = 100, 150


class Point(Protocol):
    @property
    def latitude(self) -> float: ...
    @property
    def longitude(self) -> float: ...


def km_apart(first: Point, second: Point) -> float:
    """The great circle for one pair, where arrays would be slow."""
    north, other = math.radians(first.latitude), math.radians(second.latitude)
    turn = math.cos(math.radians(first.longitude - second.longitude))
    cosine = math.sin(north) * math.sin(other) + math.cos(north) * math.cos(other) * turn
    return EARTH_RADIUS_KM * math.acos(max(-1.0, min(cosine, 1.0)))


def unit_vectors(latitude: ArrayLike, longitude: ArrayLike) -> NDArray[np.float64]:
    """Shape (..., 3)."""
    north, east = (np.radians(np.asarray(angle, dtype=np.float64)) for angle in (latitude, longitude))
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1)


def great_circle_km(start: NDArray[np.float64], end: NDArray[np.float64]) -> NDArray[np.float64]:
    """Between unit vectors, which broadcast against each other."""
    chord = np.sqrt(sum((start[..., axis] - end[..., axis]) ** 2 for axis in range(3)))
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / 2, 1)))


def estimate_road_km(direct_km: NDArray[np.float64]) -> NDArray[np.float64]:
    """Whole km. The factor changes gradually, so that a farther place is never a shorter drive."""
    detour = np.interp(direct_km, (SHORT_KM, LONG_KM), (SHORT_DETOUR, DETOUR))
    return np.asarray(np.floor(direct_km * detour + 0.5))
