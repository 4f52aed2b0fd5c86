import numpy as np

from ftl_desktop.geography.outlines import country_outlines


def countries_at(longitude, latitude):
    codes = []
    for outline in country_outlines(longitude, latitude, longitude, latitude):
        crossings = 0
        for ring in outline.rings:
            (x, y), (next_x, next_y) = ring[:-1].T, ring[1:].T
            spans = (y > latitude) != (next_y > latitude)
            share = (latitude - y[spans]) / (next_y - y)[spans]
            crossings += np.sum(x[spans] + share * (next_x - x)[spans] > longitude)
        codes += [outline.code] * (crossings % 2)
    return codes


def test_points_lie_in_their_countries():
    assert countries_at(7.01, 51.45) == ["DE"]
    assert countries_at(34.1, 44.95) == ["UA"]
    assert countries_at(28.2, -29.5) == ["LS"]  # a hole in South Africa
    assert countries_at(3, 56) == []


def test_rings_are_closed_and_never_jump_across_the_map():
    for outline in country_outlines():
        for ring in outline.rings:
            assert (ring[0] == ring[-1]).all()
            assert np.abs(np.diff(ring[:, 0])).max() < 90
