"""Operators on open curves, at junctions and cusps, and between the parts of a boundary."""

import numpy as np
import pytest
from numpy import pi

import qbxgen as qbx
from qbxgen import curves

G = qbx.kernel("laplace")
S, D = qbx.S(G), qbx.D(G)
ARC = curves.arc(1, 0.3, 2.5, (0.2, 0.1))


def from_point(b, point):
    return ((b.points - point) + b.low) @ [1, 1j]


def to_the_floor(b):
    return b.graded(200 * b.panels.corner_start, 200 * b.panels.corner_end)


def test_the_double_layer_of_an_arc_is_the_angle_that_it_subtends():
    b = qbx.discretize(ARC, 1e-8)
    # Seen from its own circle, the arc subtends half of its angle at the centre.
    for side, jump in (("exterior", 0.5), ("interior", -0.5), (None, 0)):
        assert np.abs(D.on(b, side) @ np.ones(len(b)) - (jump - 2.2 / (4 * pi))).max() < 1e-10
    start, stop = ARC([0, 1]) @ [1, 1j]
    z = (np.array([start, stop]) + np.outer([1e-1, 1e-5], np.exp(1j * np.arange(9)))[..., None]).ravel()
    angle = np.angle((stop - z) / (start - z))
    in_lens = (np.abs(z - (0.2 + 0.1j)) < 1) & (((z - start) / (stop - start)).imag < 0)
    values = D.at(np.column_stack([z.real, z.imag]), b) @ np.ones(len(b))
    assert np.abs(values + angle / (2 * pi) + in_lens).max() < 1e-10


def test_a_segment_has_its_logarithmic_capacity():
    b = to_the_floor(qbx.discretize(curves.segment((0.3, 1), (0.9, 1.8))))
    assert b.panels.lengths.min() < 2e-30
    density = np.abs(from_point(b, (0.3, 1)) * from_point(b, (0.9, 1.8))) ** -0.5 / pi
    assert b.weights @ density == pytest.approx(1, abs=1e-14)
    assert np.abs(S.on(b) @ density - np.log(4) / (2 * pi)).max() < 1e-11


def test_a_strong_singularity_at_a_junction_is_integrated():
    hub = (0.7, -0.4)
    spokes = [curves.segment(hub, (2, 1)), curves.segment((0, 1), hub), curves.segment((0.7, -3), (0.7, 0))]
    b = to_the_floor(qbx.discretize(spokes, 1e-3))
    lengths = np.append(np.hypot([1.3, 0.7], 1.4), [2.6, 0.4])
    (junction,) = b.atlas.vertices.high[np.abs(b.atlas.vertices.high - complex(*hub)) < 1e-15]
    integral = b.weights @ np.abs(from_point(b, (junction.real, junction.imag))) ** -0.6
    assert integral == pytest.approx((lengths**0.4).sum() / 0.4, abs=1e-11)


@pytest.mark.parametrize("side", ["exterior", "interior"])
def test_the_hypersingular_operator_on_a_segment(side):
    b = qbx.discretize(curves.segment((-1, 0), (1, 0)), corner_size=1e-3)
    x = b.points[:, 0]
    exact = (x * np.log((1 + x) / (1 - x)) * 2 - 4) / (2 * pi)
    assert np.abs(D.diff("n").on(b, side, tol=1e-7) @ (1 - x**2) - exact).max() < 1e-7


JOUKOWSKI = qbx.Curve(
    lambda t: (lambda z: ((z + 1 / z).real, (z + 1 / z).imag))(-0.1 + 0.1j + (1.1 - 0.1j) * np.exp(2j * pi * t))
)


@pytest.mark.parametrize(
    "shapes",
    [
        [curves.circle(), curves.segment((-1, 0), (0, 1)), curves.arc(1, pi / 2, 3 * pi / 2, (1, 0))],
        [curves.circle(), curves.circle(0.5, (0.3, 0.4))],
        [JOUKOWSKI],
    ],
    ids=["junctions", "touching", "joukowski"],
)
def test_greens_identity_holds_on_the_part_around_each_region(shapes):
    b = qbx.discretize(shapes, 1e-6)
    edges, z = b.atlas.edges, b.points @ [1, 1j]
    u, flux = np.exp(z).real, (np.exp(z) * (b.normals @ [1, 1j])).real
    for region in range(1, len(b.atlas.enclosed)):
        outward = 1 * (edges.left == region) - (edges.right == region)
        part, own = b.part(outward != 0), b.nodes_of(outward != 0)
        assert np.array_equal(part.points, b.points[own])
        sign = outward[part.edge_index]
        for side, facing in (("interior", edges.left), ("exterior", edges.right)):
            field = S.on(part, side, targets=b) @ (sign * flux[own]) - D.on(part, side, targets=b) @ (sign * u[own])
            assert np.abs(field - u * (facing == region)[b.edge_index]).max() < 1e-9


@pytest.mark.study
def test_global_qbx_on_open_curves_and_junctions():
    b = qbx.discretize([ARC, curves.segment((0.2, 0.5), (0.2, 2))], corner_size=1e-2)
    density = np.cos(b.points @ [2, 1])
    for operator, side in ((S, None), (D, "exterior"), (D, "interior")):
        local, whole = (operator.on(b, side, tol=1e-8, method=m) @ density for m in ("local", "global"))
        assert np.abs(local - whole).max() < 1e-8


@pytest.mark.study
def test_global_qbx_keeps_its_centres_out_of_a_neighbour_or_refuses():
    close = qbx.discretize([curves.circle(), curves.circle(1, (2.001, 0))])
    assert np.abs(D.on(close, "exterior", method="global", tol=1e-6) @ np.ones(len(close))).max() < 1e-6
    touching = qbx.discretize([curves.circle(), curves.circle(1, (1.2, 1.6))], corner_size=1e-2)
    for side, exact in (("interior", -1), ("exterior", 0)):
        assert np.abs(D.on(touching, side, method="global", tol=1e-6) @ np.ones(len(touching)) - exact).max() < 1e-6
    with pytest.raises(qbx.QbxError, match=r"no room.*cusp"):
        D.on(qbx.discretize(touching.curves, 1e-6), "exterior", method="global", tol=1e-6)
