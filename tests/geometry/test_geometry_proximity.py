"""Near pairs and the inside test."""

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial.chebyshev import chebval

from qbxgen import curves, discretize
from qbxgen.geometry.curves import candidates
from qbxgen.geometry.curves.proximity import ellipse_reach, near_pairs
from qbxgen.support.double_double import to_pairs

STARFISH = curves.starfish()
L_VERTICES = np.array([(0, 0), (1, 0), (1, 1), (-1, 1), (-1, -1), (0, -1)])


def in_starfish(points):
    z = points @ [1, 1j]
    return np.abs(z) < 1 + np.sin(5 * np.angle(z)) / 4


def grid(extent, count):
    x = np.linspace(-extent, extent, count)
    return np.stack(np.meshgrid(x, x), axis=-1).reshape(-1, 2)


@pytest.mark.parametrize("tree", [False, True])
def test_near_pairs_on_a_circle_are_exactly_those_within_reach(tree, monkeypatch):
    monkeypatch.setattr(candidates, "DIRECT_PAIRS", 0 if tree else 10**9)
    panels, points = discretize(curves.circle(), panels=12).panels, grid(3, 150)
    reach = np.linspace(0.1, 2.5, 12) * panels.lengths
    pairs = near_pairs(panels, points, np.zeros_like(points), reach)
    z, middle = points @ [1, 1j], np.exp(1j * np.pi * (2 * np.arange(12)[:, None] + 1) / 12)
    s = np.clip(np.angle(z / middle) * 12 / np.pi, -1, 1)
    offset = z - middle * np.exp(1j * np.pi * s / 12)
    panel, point = np.nonzero(np.abs(offset) < reach[:, None])
    assert np.array_equal(pairs.panel, panel)
    assert np.array_equal(pairs.point, point)
    assert np.abs(np.abs(pairs.offset) - np.abs(offset[panel, point])).max() < 1e-14
    unique = np.abs(offset[panel, point]) < 0.9
    assert np.abs(pairs.s - s[panel, point])[unique].max() < 1e-12


@pytest.mark.parametrize("count", [6, 40])
def test_no_place_on_a_panel_is_closer(count):
    panels, points = discretize(STARFISH, panels=count).panels, grid(1.5, 25)
    pairs = near_pairs(panels, points, np.zeros_like(points), panels.lengths)
    dense = panels.start[:, None] + chebval(np.linspace(-1, 1, 400), panels.shape.T)
    least = np.abs((points @ [1, 1j])[pairs.point, None] - dense[pairs.panel]).min(axis=1)
    assert (np.abs(pairs.offset) < least + 1e-14).all()


def test_tiny_offsets_beside_a_joint_have_small_relative_error():
    b = discretize(curves.teardrop(center=(10, 20)), 1e-14)
    p = b.panels
    for i in (0, 1, 40, len(p) - 1):
        points = np.repeat(to_pairs(p.start[i : i + 1]), 8, axis=0)
        low = to_pairs(p.start_low[i] + 1e-13 * p.lengths[i] * np.exp(1j * np.arange(8)))
        pairs = near_pairs(p, points, low, 1e-3 * p.lengths)
        assert set(pairs.panel) == {i, p.previous[i]}
        with mpmath.workdps(60):
            for point, panel, s, offset in zip(*pairs, strict=True):
                end = np.sign(s)
                terms = [mpmath.chebyt(k, s) - end**k for k in range(20)]
                exact = mpmath.mpc(*low[point]) - p.start_low[i] - mpmath.fdot(p.shape[panel].tolist(), terms)
                assert abs(offset - exact) < 1e-14 * 1e-13 * p.lengths[i]


def test_nodes_find_themselves_on_graded_panels():
    b = discretize(curves.polygon(L_VERTICES + 0.1), 1e-14)
    pairs = near_pairs(b.panels, b.points, b.low, 0.7 * b.panels.lengths)
    own = pairs.point // 16 == pairs.panel
    assert np.abs(pairs.s[own].reshape(-1, 16) - np.polynomial.legendre.leggauss(16)[0]).max() < 2e-15
    assert own.sum() == len(b) > len(own) / 6
    assert len(near_pairs(b.panels, np.empty((0, 2)), np.empty((0, 2)), b.panels.lengths).s) == 0


def test_ellipse_reach():
    straight = discretize(curves.polygon(L_VERTICES)).panels
    assert ellipse_reach(straight, 3) / straight.lengths == pytest.approx(1.05 * (3 - 1 / 3) / 4)
    arcs = discretize(curves.circle(), panels=8).panels
    exact = np.expm1(np.pi / 8 * (3 - 1 / 3) / 2)
    assert (exact <= ellipse_reach(arcs, 3)).all()
    assert (ellipse_reach(arcs, 3) < 1.1 * exact).all()
    assert ellipse_reach(arcs, 100) == pytest.approx(2.5 * arcs.lengths)


@pytest.mark.parametrize("count", [30, 400])
def test_contains_on_a_grid(count):
    points = grid(1.5, count)
    b = discretize([curves.circle(0.5), STARFISH])
    assert np.array_equal(b.contains(points), in_starfish(points) & (np.hypot(*points.T) > 0.5))


@pytest.mark.parametrize("distance", [1e-2, 1e-7, 1e-14])
def test_contains_right_up_to_the_curve(distance):
    b = discretize(STARFISH)
    points = STARFISH(np.linspace(0, 1, 16 * 1024 + 1))
    assert b.contains(points * (1 - distance)).all()
    assert not b.contains(points * (1 + distance)).any()
    around = distance * to_pairs(np.exp(2j * np.pi * (np.arange(16) + 0.5) / 16))
    x, y = (points := (L_VERTICES[:, None] + around).reshape(-1, 2)).T
    exact = (np.abs(x) < 1) & (np.abs(y) < 1) & ~((x > 0) & (y < 0))
    for options in ({"tol": 1e-14}, {"panels": 8}):
        assert np.array_equal(discretize(curves.polygon(L_VERTICES), **options).contains(points), exact)


def test_contains_on_the_chords_and_at_the_heights_of_their_ends():
    b = discretize(STARFISH, panels=40)
    ends = b._outline.start
    points = to_pairs(np.concatenate([ends + b._outline.chord / 2, 1j * ends.imag, ends.imag * 1j - 2]))
    clear = in_starfish(points * (1 + 1e-13)) == in_starfish(points * (1 - 1e-13))
    assert np.array_equal(b.contains(points)[clear], in_starfish(points)[clear])
    assert b.contains(np.empty((0, 2))).shape == (0,)
    assert not b.contains([(1e100, 0.1), (-1e100, 0.1), (0, 1e100)]).any()


@settings(derandomize=True, deadline=None, max_examples=8)
@given(st.permutations(range(7)), st.sampled_from([0, 1e3]), st.floats(0.1, 0.9))
def test_deep_nesting_of_any_sizes(order, shift, ratio):
    radii = ratio ** np.array(order)
    b = discretize([curves.circle(r, (shift, 0)) for r in radii])
    assert b.orientation.tolist() == [(-1) ** depth for depth in order]
    within = np.column_stack([shift + radii * (1 + ratio) / 2, np.zeros(7)])
    assert np.array_equal(b.contains(within), np.array(order) % 2 == 0)
