"""Discretization: accuracy against closed forms, refinement, interpolation and storage."""

import io
import pickle
import subprocess
import sys
from contextlib import suppress
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy import cos, pi, sin

from qbxgen import Boundary, Curve, QbxError, curves, discretize

TAU = 2 * pi
STARFISH, TEARDROP = curves.starfish(), curves.teardrop()
L_SHAPE = curves.polygon([(0, 0), (1, 0), (1, 1), (-1, 1), (-1, -1), (0, -1)])
CLOCKWISE = Curve(lambda t: (cos(TAU * t), -sin(TAU * t)))
NESTED = [curves.circle(3), curves.teardrop(scale=0.3), CLOCKWISE, curves.circle(0.1, (5, 0))]


def area(b):
    return b.weights @ (b.points * b.normals).sum(axis=1) / 2


def worst_ratio(b):
    ratio = b.panels.lengths / b.panels.lengths[b.panels.next]
    return max(ratio.max(), 1 / ratio.min())


def worst_gap(p):
    """Between one panel's end and the next one's start, over its length; in exact arithmetic."""
    gaps = []
    for part in (np.real, np.imag):
        starts = [Fraction(a) + Fraction(b) for a, b in zip(part(p.start), part(p.start_low), strict=True)]
        chords = [2 * sum(map(Fraction, row[1::2])) for row in part(p.shape)]
        gaps.append([float(starts[i] + chords[i] - starts[j]) for i, j in enumerate(p.next)])
    return (np.hypot(*gaps) / p.lengths).max()


@pytest.mark.parametrize("options", [{}, {"panels": 80}, {"nodes": 24}, {"min_panels": 7}])
def test_starfish_matches_its_formula(options):
    b = discretize(STARFISH, 1e-12, **options) if options else discretize(STARFISH)
    theta = TAU * b.t
    r, dr, ddr = 1 + sin(5 * theta) / 4, 1.25 * cos(5 * theta), -6.25 * sin(5 * theta)
    tangent = (dr + 1j * r) * np.exp(1j * theta) / np.hypot(r, dr)
    assert np.abs(b.points @ [1, 1j] - r * np.exp(1j * theta)).max() < 4e-15
    assert np.abs(b.tangents @ [1, 1j] - tangent).max() < 3e-14
    assert np.abs(b.normals @ [1, 1j] + 1j * tangent).max() < 3e-14
    assert np.abs(b.curvature - (r * r + 2 * dr * dr - r * ddr) / np.hypot(r, dr) ** 3).max() < 1e-11
    assert area(b) == pytest.approx(pi * (1 + 1 / 32), abs=1e-14)
    assert b.panels.shape.shape[1] == (36 if b.nodes > 16 else 20)


@pytest.mark.parametrize("tol", [1e-3, 1e-8, 1e-14])
def test_thin_ellipse_meets_the_tolerance(tol):
    b = discretize(curves.ellipse(50, 1, angle=0.3), tol)
    assert b.weights.sum() == pytest.approx(float(200 * mpmath.ellipe(1 - 1 / 2500)), rel=tol, abs=0)
    assert b.weights @ b.curvature == pytest.approx(TAU, rel=max(tol, 1e-13), abs=0)
    assert b.panels.turning.max() < 1.01 * pi / 3
    assert worst_ratio(b) < 2.11
    assert len(b.panels) < 150


def test_fixed_panels_are_equal_in_t_and_cut_only_at_corners():
    x = np.polynomial.legendre.leggauss(16)[0]
    expected = (np.arange(80)[:, None] + (x + 1) / 2).ravel() / 80
    for curve in (STARFISH, TEARDROP):
        assert np.abs(discretize(curve, panels=80).t - expected).max() < 1e-15
    assert len(discretize(L_SHAPE, panels=80).panels) == 80
    assert discretize(L_SHAPE, panels=3).weights.sum() == pytest.approx(8, abs=1e-14)
    assert discretize(curves.circle(), max_length=0.05).panels.lengths.max() <= 0.05


@pytest.mark.parametrize(
    "make",
    [
        lambda: discretize(STARFISH, panels=5),
        lambda: discretize(TEARDROP, 1e-14),
        lambda: discretize(curves.teardrop(center=(1e3, -1e2)), 1e-14),
        lambda: discretize([curves.circle(1e3), curves.teardrop(scale=1e-3)], 1e-14),
    ],
)
def test_panels_join_to_rounding_of_their_own_length(make):
    panels = make().panels
    assert worst_gap(panels) < 5e-15
    assert worst_gap(panels.mapped(np.array([[1.3, 0.4], [-0.1, 0.7]]))) < 1e-14


def test_the_smallest_panels_keep_their_geometry():
    b = discretize(TEARDROP, 1e-14)
    assert 1e-14 < b.panels.lengths.min() / 2.23 < 2e-14
    assert b.panels_at_floor[[0, -1]].all()
    assert b.panels.corner_end.nonzero()[0].tolist() == [len(b.panels) - 1]
    # At the corner γ′ = 1.7π(±1, -π/2) and γ″ = 1.7π²(0, ±1).
    norm = np.hypot(1, pi / 2)
    assert np.abs(b.tangents[:16] - np.array([1, -pi / 2]) / norm).max() < 1e-13
    assert np.abs(b.curvature[np.r_[:16, -16:0]] * 1.7 * norm**3 - 1).max() < 1e-11
    chord = (b.points[-1] - b.points[-2]) + (b.low[-1] - b.low[-2])
    assert np.abs(chord / np.hypot(*chord) - b.tangents[-1]).max() < 1e-13


def test_corner_size_and_sharp_wedges():
    wedge = curves.polygon([(0, 0), (1, -0.04), (1, 0.04)])
    for options, size in (({"tol": 1e-8}, 1e-8), ({"corner_size": 1e-3}, 1e-3)):
        b = discretize(wedge, **options)
        assert size / 4 < b.panels.lengths.min() <= b.panels.lengths[b.panels.corner_end].max() <= size
        assert area(b) == pytest.approx(0.04, abs=1e-15)
        assert worst_ratio(b) < 2.11


def test_nesting_sets_the_normals():
    b = discretize(NESTED, 1e-6)
    assert b.contains([(2, 0), (0.7, 0), (0, 0), (5, 0), (4, 0)]).tolist() == [True, False, True, True, False]
    assert b.orientation.tolist() == [1, 1, 1, 1]
    hole = discretize([curves.circle(2), curves.circle()])
    assert area(hole) == pytest.approx(3 * pi, abs=1e-14)
    inner = hole.curve_index == 1
    assert np.abs(hole.curvature[inner] + 1).max() < 1e-12
    assert np.abs(hole.curves[1](hole.t[inner]) + hole.normals[inner]).max() < 1e-14
    with pytest.raises(ValueError, match="read-only"):
        hole.points[0] = 0


def test_interpolation_in_the_users_parameter():
    b, t = discretize([curves.circle(2), curves.circle()]), np.linspace(0, 1, 37)
    for c in (0, 1):
        assert np.abs(b.interpolate(b.points, t, c) - b.curves[c](t)).max() < 1e-14
    assert b.interpolate(np.exp(1j * TAU * b.t), 0.25) == pytest.approx(1j, abs=1e-14)
    panel, s = b.locate(t, 1)
    at = b.sample(panel, s)
    assert np.abs(at.t - t).max() < 1e-15
    for order, exact in enumerate([at.points, at.tangents]):
        assert np.abs(b.interpolation(panel, s, order) @ b.points - exact).max() < 1e-14 * 1000**order


def test_refinement_ends_at_the_floor_and_places_exactly():
    coarse = discretize([curves.circle(4), L_SHAPE], corner_size=1)
    assert len(coarse.refined(2).panels) == 4 * len(coarse.panels)
    ends = coarse.panels.corner_end
    fine = coarse.graded(1000 * ends[coarse.panels.previous], 1000 * ends)
    assert fine.panels_at_floor[fine.panels.corner_end].all()
    assert worst_ratio(fine) < 2.11
    assert len(fine.refined(fine.panels_at_floor).panels) == len(fine.panels)
    finer = fine.refined(1)
    # A function that is ±1 at the ends of every panel, however small.
    s = np.tile(np.polynomial.legendre.leggauss(16)[0], len(fine.panels))
    there = finer.interpolation(*finer.place(fine)) @ (fine.interpolation(*fine.place(finer)) @ s)
    assert np.abs(there - s).max() < 1e-13
    assert np.abs(coarse.sample(*coarse.place(finer)).points - finer.points).max() < 1e-14
    with pytest.raises(QbxError, match="different curves"):
        coarse.place(discretize([curves.circle(4), TEARDROP]))


@pytest.mark.parametrize("count", [32, 33])
def test_trapezoidal_grid(count):
    geometry = [curves.circle(2), STARFISH]
    grid = discretize(geometry, rule="trapezoid", nodes=count)
    assert area(grid) == pytest.approx(4 * pi - pi * (1 + 1 / 32), abs=1e-13)
    assert np.abs(grid.points[count:] - STARFISH(grid.t[count:])).max() < 1e-14
    assert np.abs(grid.interpolate(grid.points, [0.123], 1) - STARFISH(0.123)).max() < 1e-14
    fine, up = grid.oversampled(3)
    assert np.abs(up @ grid.points - fine.points).max() < 1e-14
    matrix = up @ np.eye(len(grid))
    assert np.abs(matrix[::3] - np.eye(len(grid))).max() < 1e-14
    assert np.abs(up.T @ np.eye(len(fine)) - matrix.T).max() < 1e-14
    b = discretize(geometry)
    assert np.abs(b.interpolation(*b.place(grid)) @ b.points - grid.points).max() < 1e-13
    assert np.array_equal(pickle.loads(pickle.dumps(grid)).points, grid.points)


def test_a_boundary_survives_pickling_and_saving():
    b, file = discretize(NESTED, 1e-4), io.BytesIO()
    np.savez(file, **b.to_arrays())
    file.seek(0)
    for copy in (pickle.loads(pickle.dumps(b)), Boundary.from_arrays(np.load(file))):
        assert np.array_equal(copy.points, b.points)
        assert np.array_equal(copy.refined(1).normals, b.refined(1).normals)
        assert np.array_equal(copy.place(b)[0], np.arange(len(b)) // 16)


STRIP = curves.segment((2, 0), (3, 0)).named("strip")
SAVED = discretize([curves.circle(3), TEARDROP, STRIP], 1e-2).with_corners(3, 0.5).to_arrays()


@settings(derandomize=True, deadline=None, max_examples=100)
@given(
    st.sampled_from(sorted(SAVED)),
    st.integers(0, 1000),
    st.sampled_from([0, -1, 1, 7, 2**62, -(2**63), np.nan, 1e110, 1e-300, "text", "drop", "shorten"]),
)
def test_damaged_arrays_give_a_boundary_or_an_error(name, index, damage):
    arrays = dict(SAVED)
    array = arrays.pop(name)
    if damage == "shorten":
        arrays[name] = array.ravel()[:-1]
    elif damage != "drop":
        arrays[name] = array.astype(np.result_type(array, np.array(damage)))
        arrays[name].flat[index % array.size] = damage
    with suppress(QbxError):
        b = Boundary.from_arrays(arrays)
        assert np.isfinite(b.points).all()
        b.contains([0, 0])


@pytest.mark.parametrize(
    ("geometry", "options", "message"),
    [
        ([], {}, "Curve or a list"),
        ("wing.dat", {}, "curves.read"),
        (np.array(1.0), {}, "Curve or a list"),
        (STARFISH, {"tol": 2}, "tol"),
        (STARFISH, {"nodes": 33}, "nodes"),
        (STARFISH, {"panels": 8, "max_length": 1}, "cannot be combined"),
        (STARFISH, {"rule": "trapezoidal"}, "did you mean 'trapezoid'"),
        (STARFISH, {"panels": 10**7}, "above the limit"),
        (STARFISH, {"max_length": 1e-300}, "above the limit"),
        (STARFISH, {"nodes": 2, "tol": 1e-13}, "above the limit"),
        (TEARDROP, {"rule": "trapezoid"}, "is a corner"),
    ],
)
def test_bad_options_are_refused(geometry, options, message):
    with pytest.raises(QbxError, match=message):
        discretize(geometry, **options)


def test_plot_draws_every_node():
    from matplotlib.figure import Figure

    b = discretize(NESTED, 1e-2)
    assert len(b.plot(Figure().subplots()).lines[0].get_xdata()) >= len(b)


def test_a_small_problem_imports_only_numpy():
    script = """
import sys, qbxgen as qbx
from qbxgen.geometry.curves.proximity import near_pairs
b = qbx.discretize(qbx.curves.starfish())
b.contains([0, 0]), near_pairs(b.panels, b.points, b.low, b.panels.lengths)
assert not {"scipy", "sympy", "matplotlib"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
