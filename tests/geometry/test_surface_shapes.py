"""Surfaces: their measures, their nesting, and what is refused."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qbxgen as qbx

s = qbx.surfaces


def ring(u, v, major=1.0, minor=0.3):
    radius = major + minor * np.cos(2 * np.pi * v)
    return radius * np.cos(2 * np.pi * u), radius * np.sin(2 * np.pi * u), minor * np.sin(2 * np.pi * v)


SHAPES = {
    "sphere": (lambda: s.sphere(2, (1, 2, 3)), 16 * np.pi, 32 * np.pi / 3),
    "spheroid": (lambda: s.ellipsoid(3, 3, 5), 18 * np.pi * (1 + 25 / 12 * np.arcsin(0.8)), 60 * np.pi),
    "torus": (lambda: s.torus(1, 0.3), 1.2 * np.pi**2, 0.18 * np.pi**2),
    "function": (lambda: qbx.Surface(ring), 1.2 * np.pi**2, 0.18 * np.pi**2),
    "reversed": (lambda: qbx.Surface(lambda u, v: ring(v, u)), 1.2 * np.pi**2, 0.18 * np.pi**2),
    "box": (lambda: s.box((1, 2, 3), (0, 0, 0)), 22, 6),
    "cylinder": (lambda: s.cylinder(1, 3), 8 * np.pi, 3 * np.pi),
}


@pytest.mark.parametrize("name", SHAPES)
@settings(max_examples=3)
@given(st.floats(-3, 3), st.sampled_from([1e-9, 1.0, 1e6]))
def test_areas_and_volumes_however_it_is_moved(name, angle, scale):
    make, area, volume = SHAPES[name]
    boundary = qbx.discretize(make().moved(scale * np.array([5, -3, 1]), angle, scale, (1, 2, 3)), 1e-3, nodes=8)
    found = (
        boundary.weights.sum() / scale**2,
        boundary.weights @ np.vecdot(boundary.points, boundary.normals) / scale**3,
    )
    assert found == pytest.approx((area, 3 * volume), rel=1e-8)


def test_a_sphere_is_round_to_rounding():
    boundary = qbx.discretize(s.sphere())
    assert np.abs(np.linalg.norm(boundary.points, axis=1) - 1).max() < 5e-15
    assert np.abs(boundary.normals - boundary.points).max() < 1e-12


def test_faces_have_their_names():
    boundary = qbx.discretize([s.box((2, 2, 2), (3, 3, 3)), s.cylinder(1, 1)], 1e-2)
    normals = {"left": (-1, 0, 0), "back": (0, 1, 0), "bottom": (0, 0, -1), "top": (0, 0, 1)}
    for name, normal in normals.items():
        assert np.abs(boundary.normals[boundary.names == name] - normal).max() < 1e-9
    assert s.box().named("all").names == ("all",)


def test_normals_point_out_of_a_shell_however_thin():
    boundary = qbx.discretize([s.sphere(0.9999), s.sphere(), s.sphere(0.2), s.sphere(0.1, (0.7, 0.7, 0.7))], 1e-2)
    centres = np.outer(boundary.surface_index == 3, [0.7] * 3)
    outward = np.bincount(boundary.surface_index, np.vecdot(boundary.points - centres, boundary.normals))
    assert np.sign(outward).tolist() == [-1, 1, 1, 1]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: [s.sphere(), s.sphere(center=(1.2, 1.6, 0))], r"touch or cross near \(0.[56]"),
        (lambda: [s.sphere(), s.sphere(0.5, (0.3, 0, 0.4))], "touch or cross"),
        (lambda: [s.sphere(), s.torus(1, 0.1)], "touch or cross"),
        (lambda: [s.box(), s.sphere(0.5, (0.3, 0.4, 1.5))], "touch or cross"),
        (lambda: [s.box(), s.box((1, 0.2, 0.2), (2, 0.4, 0.4))], "touch or cross"),
        (lambda: [s.box(), s.box()], "touch or cross"),
        (lambda: [s.box(), qbx.curves.circle()], "a list of surfaces"),
        (lambda: qbx.Surface(lambda u, v: (u, v, 0)), "does not close"),
        (lambda: qbx.Surface(lambda u, v: ring(u, v, 0.0, 1.0)), "no normal"),
        (lambda: qbx.Surface(lambda u, v: (*ring(u, v)[:2], abs(np.sin(2 * np.pi * v + 1)))), "not smooth"),
        (lambda: qbx.Surface(lambda u, v: (*ring(u, v)[:2], 0.2 * np.sin(4 * np.pi * v))), "crosses itself"),
        (lambda: qbx.Surface(lambda u, v: (u, v)), "three arrays"),
        (lambda: s.torus(1, 1), "minor < major"),
        (lambda: s.box((0, 0, 0), (1, 1, 0)), "differ in x, y and z"),
        (lambda: s.sphere(center=(0, 0)), "three numbers"),
    ],
)
def test_bad_shapes_are_refused(call, message):
    with pytest.raises(qbx.QbxError, match=message):
        qbx.discretize(call(), 1e-2)
