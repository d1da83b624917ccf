"""Open curves, names, cusps, and the parts and refinements of a boundary with junctions."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy import pi

from qbxgen import Boundary, Curve, QbxError, curves, discretize

TEE = [curves.rectangle((0, 0), (2, 1)), curves.segment((0.7, 0), (0.7, 1)).named("baffle")]


def traced(function, **options):
    return Curve(lambda t: (function(t).real, function(t).imag), **options)


def airfoil(power, start=0.0):
    """Kármán and Trefftz's, with a circle's parameter; Joukowski's for the power 2."""

    def position(t):
        zeta = -0.1 + 0.1j + (1.1 - 0.1j) * np.exp(2j * pi * (t - start))
        ratio = ((zeta - 1) / (zeta + 1)) ** power
        return power * (1 + ratio) / (1 - ratio)

    return position


def area(b):
    return b.weights @ (b.points * b.normals).sum(axis=1) / 2


@pytest.mark.parametrize(
    ("curve", "length", "last_normal"),
    [
        (curves.segment((1, 1), (1, 4)), 3, (1, 0)),
        (curves.polyline([(0, 0), (1, 0), (1, 0), (1, -2)]), 3, (-1, 0)),
        (curves.arc(2, pi, 0, (5, 5)), 2 * pi, (-1, 0)),
        (curves.arc(1, 0, 2 * pi), 2 * pi, (1, 0)),
        (Curve(lambda t: (t, np.cosh(t - 1)), closed=False), np.sinh(1), (0, -1)),
        (curves.segment((0, 0), (1, 0)).moved((3, 4), pi / 2, 2), 2, (1, 0)),
    ],
)
def test_open_curves_have_their_normals_on_the_right(curve, length, last_normal):
    b = discretize(curve)
    assert not curve.closed
    assert b.weights.sum() == pytest.approx(length, abs=1e-14)
    assert b.normals[-1] == pytest.approx(last_normal, abs=1e-11)
    assert np.abs(b.points - curve(b.t)).max() < 1e-14
    assert np.abs(b.interpolate(b.points, [0, 0.3, 1]) - curve([0, 0.3, 1])).max() < 1e-13
    assert b.panels.lengths[[0, -1]].max() < 1e-10 * length
    assert not b.contains([(0.1, 0.1), (5, 5.5)]).any()


def test_names_follow_a_curve_and_cost_only_a_panel_end():
    curve = curves.circle().named("wall").named("pad", between=(0.9, 0.13)).named(None, between=(0.5, 0.6))
    b = discretize([curves.circle(9), pickle.loads(pickle.dumps(curve.moved((1, 0), 1, 2)))])
    lengths = [b.weights[(b.curve_index == 1) & (b.names == name)].sum() / (4 * pi) for name in ("wall", "pad", "")]
    assert lengths == pytest.approx([0.67, 0.23, 0.1], abs=1e-14)
    assert b.panels.smooth_end.all()
    assert (np.diff(b.t[b.curve_index == 1]) < 0).all()
    assert area(b) == pytest.approx(77 * pi, abs=1e-12)
    grid = discretize(b.curves, rule="trapezoid", nodes=10)
    assert grid.names[[10, 12, 17, 19]].tolist() == ["pad", "wall", "wall", "pad"]
    plain = discretize([curves.circle(9), curves.circle().moved((1, 0), 1, 2)])
    assert np.abs(plain.sample(*plain.place(b)).points - b.points).max() < 1e-14


def test_polygons_and_rectangles_name_their_edges():
    b = discretize(curves.polygon([(0, 0), (0, 4), (3, 0), (0, 0)], names=["inlet", "wall", "wall"]), 1e-2)
    assert [b.weights[b.names == name].sum() for name in ("inlet", "wall")] == pytest.approx([4, 8])
    b = discretize(curves.rectangle((2, 1), (0, 0)), panels=6)
    for name, normal in {"left": (-1, 0), "right": (1, 0), "bottom": (0, -1), "top": (0, 1)}.items():
        assert np.abs(b.normals[b.names == name] - normal).max() < 1e-15
    assert curves.rectangle((2, 1), (0, 0)).named("trace").names == ("trace",)
    b = discretize(curves.rectangle((0, 0), (2, 1)).named("port", between=(1 / 3 + 1e-16, 0.4)), panels=6)
    assert b.atlas.names.tolist() == ["bottom", "port", "right", "top", "left"]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: curves.circle().named(3), "must be text"),
        (lambda: curves.circle().named("a", between=(0.2, 0.2)), "start < stop"),
        (lambda: curves.circle().named("a", between=(0, 90)), r"in \[0, 1\]"),
        (lambda: TEE[1].named("a", between=(0.9, 0.1)), "start < stop"),
        (lambda: curves.polygon([(0, 0), (1, 0), (0, 1)], names=["a", "b"]), "each of the 3 edges"),
        (lambda: curves.polygon([(0, 0), (1, 0), (0, 1)], names="abc"), r"\.named"),
        (lambda: curves.rectangle((0, 0), (1, 0)), "curves.segment"),
        (lambda: curves.segment((1, 1), (1, 1)), "2 distinct points"),
        (lambda: curves.arc(1, 0, 90), "radians"),
        (lambda: curves.circle().moved(scale=0), "scale"),
        (lambda: curves.circle().moved((1e20, 0)), "lost in noise"),
        (lambda: curves.circle().moved(1), "one point"),
        (lambda: TEE[1](1.5), "open curve"),
        (lambda: Curve(lambda t: (t, t)), "closed=False"),
        (lambda: discretize(TEE[1], rule="trapezoid"), "an end"),
        (lambda: curves.union([curves.circle(), curves.circle(1, (1, 0))]), r"put \* before the list"),
        (lambda: curves.union(curves.circle(), "disc"), "Curve or a list of them in curves.union"),
    ],
)
def test_bad_shapes_are_refused(make, message):
    with pytest.raises(QbxError, match=message):
        make()


@pytest.mark.parametrize(
    ("position", "corners", "exact"),
    [
        (airfoil(2), [0], pi * 1.22 * (1 - 1 / 1.2**2)),
        (airfoil(2, 0.3), [0.3], pi * 1.22 * (1 - 1 / 1.2**2)),
        (lambda t: (1 + np.cos(2 * pi * (t - 0.1))) * np.exp(2j * pi * t), [0.6], 1.5 * pi),
        (lambda t: np.cos(2 * pi * t) ** 3 + 1j * np.sin(2 * pi * t) ** 3, [0, 0.25, 0.5, 0.75], 3 * pi / 8),
        (lambda t: (1 - 2 * t) ** 2 + 16j * (1 - 2 * t) * (t - t * t) ** 2, [0], 32 / 105),
        (lambda t: np.exp(2j * pi * t * t), [0], pi),
    ],
    ids=["joukowski", "joukowski, turned", "cardioid", "astroid", "horn", "from rest"],
)
def test_cusps_and_parameters_that_come_to_rest(position, corners, exact):
    curve = traced(position)
    b = discretize(curve)
    assert curve.corners == pytest.approx(corners, abs=1e-11)
    assert area(b) == pytest.approx(exact, abs=1e-13)
    assert np.abs(b.points @ [1, 1j] - position(b.t)).max() < 2e-11


def test_an_airfoil_with_a_wedge_and_a_circles_parameter():
    b, first = (discretize(traced(airfoil(1.94, start))) for start in (0.3, 0))
    assert area(b) == pytest.approx(area(first), abs=1e-12)
    assert b.curves[0].corners == pytest.approx([0.3], abs=1e-6)


def test_panels_agree_on_a_junction_and_reach_far_below_rounding():
    b = discretize([curve.moved((10, 3), 0.4) for curve in TEE], 1e-2)
    baffle = b.panels.curve == 1
    b = b.graded(200 * baffle * b.panels.corner_start, 200 * baffle * b.panels.corner_end)
    p, junctions = b.panels, np.flatnonzero(b.atlas.is_junction)
    for vertex in junctions:
        leaving, arriving = p.start_vertex == vertex, p.end_vertex == vertex
        assert set(p.start[leaving]) | set(p.end[arriving]) == {b.atlas.vertices.high[vertex]}
        assert (leaving | arriving).sum() == 3
        assert p.lengths[leaving | arriving].max() < 5e-30
    ends = np.abs(p.shape.sum(axis=1) - ((p.end - p.start) + (p.end_low - p.start_low)))
    assert (ends / p.lengths).max() < 1e-14
    finer, s = b.refined(1), np.tile(np.polynomial.legendre.leggauss(16)[0], len(p))
    assert np.abs(finer.interpolation(*finer.place(b)) @ (b.interpolation(*b.place(finer)) @ s) - s).max() < 1e-13
    copy = Boundary.from_arrays(b.to_arrays())
    assert np.array_equal(copy.low, b.low)
    assert np.array_equal(copy.region_at([(10.2, 3.5), (11, 4), (0, 0)]), b.region_at([(10.2, 3.5), (11, 4), (0, 0)]))


def test_parts_cuts_and_added_corners():
    b = discretize(TEE, 1e-2)
    part, own = b.part(b.atlas.names == "bottom"), b.nodes_of(b.atlas.names == "bottom")
    assert np.array_equal(part.points, b.points[own])
    assert np.array_equal(np.flatnonzero(part.find(b)[0] >= 0), own)
    assert part.panels.corner_start.sum() == 2 == part.panels.corner_end.sum()
    assert part.contains([(1, 0.5), (3, 0)]).tolist() == [True, False]
    with pytest.raises(QbxError, match="only one of the two"):
        part.place(b)
    marked = b.with_corners(*b.locate([0.05, 0.6], 0))
    added = np.setdiff1d(
        marked.panels.end[marked.panels.corner_end].round(12), b.panels.end[b.panels.corner_end].round(12)
    )
    assert added.tolist() == [0.3, 1.4 + 1j]
    assert len(b.cut([0, 0, 1, 1], [-1 + 1e-9, 0.5, 1, -1]).panels) == len(b.panels) + 2
    ends = b.nodes_at(np.arange(len(b.panels))[:, None], np.array([-1, 1]))
    assert np.array_equal(b.place(ends)[0], np.arange(len(b.panels)).repeat(2))


def test_the_first_format_still_opens():
    with np.load(Path(__file__).parents[1] / "reference" / "solution-1.npz") as file:
        arrays = {key.removeprefix("boundary_"): file[key] for key in file}
    assert arrays["format"] == 1
    b = Boundary.from_arrays(arrays)
    again = discretize(b.curves)
    assert area(b) == pytest.approx(area(again), rel=1e-9)
    assert b.contains(b.points - 1e-3 * b.weights[:, None] * b.normals).all()


def test_plot_leaves_an_open_curve_open():
    from matplotlib.figure import Figure

    line = discretize(curves.arc(1, 0, pi), 1e-2).plot(Figure().subplots()).lines[0].get_xydata()
    assert np.nansum(np.hypot(*np.diff(line, axis=0).T)) == pytest.approx(pi, abs=1e-3)
