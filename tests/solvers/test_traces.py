"""Values, fluxes and stresses on the boundary, against exact solutions."""

import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from scipy import special

import qbxgen as qbx
from qbxgen.symbols import d, gradient, n3, r

c, s = qbx.curves, qbx.surfaces
SOURCE = np.array([1.9, 1.4, 0.3])


def potential(points):
    return 1 / np.linalg.norm(points - SOURCE, axis=1)


def slopes(points):
    return (SOURCE - points) * potential(points)[:, None] ** 3


def on_seams(u):
    """In a side and at a corner of each patch."""
    count = len(u.boundary.patches)
    return u.boundary.nodes_at(np.repeat(np.arange(count), 2), np.tile([[1, 0.3], [-1, -1]], (count, 1)))


def close(found, exact, error):
    return np.abs(found - exact).max() < error


@pytest.fixture(scope="module")
def ball():
    return qbx.solve(qbx.kernel("laplace3d"), s.sphere(), "interior", dirichlet=potential, tol=1e-4)


@pytest.fixture(scope="module")
def plate():
    shape = s.box((0, 0, 0), (1, 1, 0.005))
    return qbx.solve(qbx.kernel("laplace3d"), shape, "interior", dirichlet={"left": 0, "right": 1}, neumann=0, tol=1e-2)


@pytest.mark.parametrize("depth", [0, 1e-12, 1e-6, 1e-4, 1e-3, 1e-2])
def test_no_spike_on_or_under_a_seam(ball, depth):
    points = on_seams(ball).points * (1 - depth)
    assert close(ball(points), potential(points), 1e-4)
    assert close(ball.gradient(points), slopes(points), 3e-3)


def test_rounded_and_far_points(ball):
    given = np.array([(0.577, 0.577, 0.577), (0, 30, 40), (0.1, 0, 0), (0, 0, 1)])
    radii = np.linalg.norm(given, axis=1)
    wall, feet = ball.on_boundary(given), given / radii[:, None]
    assert close(wall.points, feet, 1e-7)
    assert close(wall.normals, feet, 1e-7)
    assert close(wall.distance, np.abs(radii - 1), 1e-12)
    assert close(wall.value, potential(feet), 1e-4)
    assert close(wall.flux, np.vecdot(slopes(feet), feet), 3e-3)
    assert close(wall.gradient, slopes(feet), 3e-3)


def test_no_points_and_bad_requests(ball):
    nothing = ball.on_boundary(np.zeros((0, 3)))
    assert (nothing.flux.shape, nothing.gradient.shape, nothing.names.shape) == ((0,), (0, 3), (0,))
    with pytest.raises(qbx.QbxError, match=r"shape \(m, 3\)"):
        ball.on_boundary([[0, 1]])
    with pytest.raises(qbx.QbxError, match="use gradient"):
        _ = ball.on_boundary([0, 0, 1]).stress
    with pytest.raises(qbx.QbxError, match="declares no pressure"):
        _ = ball.on_boundary([0, 0, 1]).pressure


def test_thin_plate_and_its_copies(plate, tmp_path):
    plate.save(tmp_path / "plate.npz")
    for u in (plate, qbx.load(tmp_path / "plate.npz"), pickle.loads(pickle.dumps(plate))):
        wall = u.on_boundary([(1.1, 0.5, 0.002), (-1, 0.2, 0.001), (0.5, 0.5, 0.004)])
        assert wall.names.tolist() == ["right", "left", "top"]
        assert close(wall.value, [1, 0, 0.5], 1e-3)
        assert close(wall.flux, [1, -1, 0], 1e-2)
    inside = on_seams(plate).points.clip([0.1, 0.1, 1e-9], [0.9, 0.9, 0.005 - 1e-5])
    assert close(plate.gradient(inside), [1, 0, 0], 1e-2)


def test_an_offset_of_the_field_is_in_its_traces(plate):
    raised = replace(plate._fields[0], offset=np.array([300.0]), polynomial=np.array([[300.0], [0], [0]]))
    assert close(replace(plate, _fields={0: raised})([(0.4, 0.5, 0), (0.4, 0.5, 0.002)]), 300.4, 1e-3)


def test_tips_of_triangles(tmp_path):
    (tmp_path / "a.obj").write_text(
        "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\ng a\nf 1 3 2\ng b\nf 1 2 4\nf 2 3 4\nf 3 1 4\n"
    )
    slope = np.array([1, 2, -3])
    given = {"dirichlet": {"a": lambda p: p @ slope}, "neumann": lambda p, n: n @ slope}
    u = qbx.solve(qbx.kernel("laplace3d"), s.read(tmp_path / "a.obj"), "interior", tol=1e-3, **given)
    vertices = np.vstack([np.zeros(3), np.eye(3)])
    assert close(u.gradient(vertices), slope, 0.05)
    assert close(u.on_boundary(3 * vertices - 0.5).gradient, slope, 0.05)


def test_bent_beam():
    """Pure bending has the stress z along x, and a quadratic displacement."""
    nu, young = 0.3, 2.6

    def displacement(points):
        x, y, z = points.T
        return np.column_stack([x * z, -nu * y * z, -(x**2 + nu * (z**2 - y**2)) / 2]) / young

    G, beam = qbx.kernel("elasticity3d", mu=1, nu=nu), s.box((0, -0.5, -0.5), (2, 0.5, 0.5))
    loads = {"dirichlet": {"left": displacement}, "neumann": lambda p, n: n * [1, 0, 0] * p[:, 2:]}
    u = qbx.solve(G, beam, "interior", tol=1e-2, **loads)
    points = on_seams(u).points
    assert close(u(points), displacement(points), 1e-2)
    assert close(u.stress(points), np.diag([1, 0, 0]) * points[:, 2, None, None], 2e-2)


def test_stokes_ball():
    """The traction is −3μU/2a all over, and the pressure 3μU·n/2a."""
    u = qbx.solve(qbx.kernel("stokes3d", mu=2), s.sphere(), dirichlet=(1, 0, 0), tol=1e-3)
    normals = on_seams(u).normals
    wall = u.on_boundary(1.01 * normals)
    assert close(wall.flux, [-3, 0, 0], 3e-3)
    assert close(wall.pressure, 3 * normals[:, 0], 3e-3)
    assert close(u.pressure(wall.points), 3 * normals[:, 0], 3e-3)
    assert close(np.einsum("mij,mj->mi", wall.stress, normals), [-3, 0, 0], 3e-3)
    shear = -1.5 * ([1, 0, 0] - normals[:, :1] * normals)
    assert close(wall.gradient, shear[:, :, None] * normals[:, None], 3e-3)


def test_both_sides_of_a_dielectric():
    """In a unit field, the field within a ball is 3/(ε + 2)."""
    glass = qbx.Material(s.sphere(), 4)
    u = qbx.scatter(qbx.kernel("laplace3d"), [], qbx.uniform_field((0, 0, 1)), materials=[glass], tol=1e-3)
    wall = u.on_boundary([(0, 0, 0.9), (0, 0, 1.1), (0, 0, 1)])
    assert close(wall.value, 0.5, 2e-3)
    assert close(wall.flux, 2, 2e-2)
    assert close(wall.gradient[:, 2], [0.5, 2, 2], 2e-2)
    assert close(u.gradient([(0, 0, 1 - 1e-9), (0, 0, 1), (0, 0, 1 + 1e-9)])[:, 2], [-0.5, 1, 1], 2e-2)


def test_soft_ball_gives_the_total_field():
    u = qbx.scatter(qbx.kernel("helmholtz3d", k=1), s.sphere(), qbx.plane_wave(direction=(0, 0, 1)), tol=1e-4)
    wall, n = u.on_boundary(on_seams(u).points), np.arange(12)[:, None]
    hankel = special.spherical_jn(n, 1) + 1j * special.spherical_yn(n, 1)
    exact = (-1j * (2 * n + 1) * 1j**n * special.eval_legendre(n, wall.points[:, 2]) / hankel).sum(axis=0)
    assert close(wall.value, 0, 1e-4)
    assert close(wall.flux, exact, 1e-2)
    assert close(u(wall.points), -np.exp(1j * wall.points[:, 2]), 1e-4)


def test_anisotropic_flux_law():
    conductivity, slope = sp.diag(1, 1, 4), np.array([1, 2, 3])
    G = 1 / (8 * sp.pi * sp.sqrt(d[0] ** 2 + d[1] ** 2 + d[2] ** 2 / 4))
    crystal = qbx.Kernel("crystal", G, dim=3, conormal=sp.Matrix(n3).dot(conductivity * gradient(G, 3)))
    given = {"dirichlet": {"left": lambda p: p @ slope}, "neumann": lambda p, n: n @ (slope * [1, 1, 4])}
    u = qbx.solve(crystal, s.box((0, 0, 0), (1, 1, 1)), "interior", tol=1e-2, **given)
    wall = u.on_boundary([(0.5, 0.5, 2), (-1, 0.5, 0.5)])
    assert close(wall.flux, [12, -1], 0.05)
    assert close(wall.gradient, slope, 0.05)


def test_hole_in_a_stretched_plate():
    """Kirsch's hoop stress is 1 − 2cos 2θ, of which the far stress itself makes sin²θ."""
    u = qbx.solve(qbx.kernel("elasticity", mu=1, nu=0.3), c.circle(), neumann=lambda p, n: -n * [1, 0], tol=1e-8)
    angles = np.linspace(0, 3, 7)
    wall = u.on_boundary(np.column_stack([np.cos(angles), np.sin(angles)]).round(3))
    hoop = np.trace(wall.stress, axis1=1, axis2=2) + 1
    assert close(hoop, 1 - 2 * np.cos(2 * np.arctan2(*wall.points.T[::-1])), 1e-6)


def test_channel_flow():
    def velocity(points):
        return np.column_stack([1 - points[:, 1] ** 2, 0 * points[:, 0]])

    outlet = {"right": lambda p: np.column_stack([0 * p[:, 0], -6 * p[:, 1]])}
    channel = c.rectangle((-2, -1), (0, 1))
    u = qbx.solve(qbx.kernel("stokes", mu=3), channel, "interior", dirichlet=velocity, neumann=outlet, tol=1e-6)
    wall = u.on_boundary([(-1, 1.2), (-0.5, -1)])
    assert close(wall.pressure, [6, 3], 1e-4)
    assert close(wall.flux, [(-6, -6), (-6, 3)], 1e-4)
    assert close(wall.gradient[:, 0, 1], [-2, 2], 1e-4)


def test_each_face_of_a_strip():
    u = qbx.solve(qbx.kernel("laplace"), c.segment((-1, 0), (1, 0)), neumann=1, tol=1e-6)
    wall = u.on_boundary([(0.6, 0.5), (0.6, -0.5), (0.6, 0)])
    assert close(wall.value, [0.8, -0.8, -0.8], 1e-5)
    assert close(wall.flux, 1, 1e-4)
    assert close(wall.gradient[0], [-0.75, -1], 1e-4)


def test_a_drift_leaves_the_flux_as_given():
    G = qbx.kernel("advection_diffusion")
    G = G(**dict.fromkeys(G.parameters, 1.0))
    u = qbx.solve(G, c.rectangle((0, 0), (1, 1)), "interior", dirichlet={"left": 1}, neumann=0.5, tol=1e-6)
    wall = u.on_boundary([(2, 0.4), (0.3, 2)])
    assert close(wall.flux, 0.5, 1e-4)
    assert close(wall.gradient, u.gradient(wall.points - 1e-7 * wall.normals), 1e-4)


@pytest.mark.parametrize("name", ["flow", "flux", "hard", "penetrable", "small_hole"])
def test_released_files(name):
    """The traces continue the field beside the boundary."""
    loaded = qbx.load(Path(__file__).parents[1] / "release" / "results" / f"{name}.npz")
    u = loaded[0] if isinstance(loaded, list) else loaded
    widest = np.argsort(u.boundary.weights)[-40::8]
    step = 1e-8 * u.boundary.normals[widest] * (1 if u.region == "exterior" else -1)
    points = u.boundary.points[widest] + step
    assert close(u.on_boundary(points).value, u(points) if u._incident is None else u.total(points), 1e-5)


def test_a_flow_that_declares_no_pressure_still_has_a_gradient():
    """Its traction is then no law of its velocity, so the layers give the gradient, and there is no stress."""
    x, normal = sp.Matrix(d[:2]), sp.Matrix(n3[:2])
    stokeslet = (x * x.T / r**2 - sp.log(r) * sp.eye(2)) / (4 * sp.pi)
    G = qbx.Kernel("bare", stokeslet, conormal=-x * x.T * x.dot(normal) / (sp.pi * r**4))
    shear = {"dirichlet": lambda p: p[:, ::-1] * [1, 0], "neumann": {"top": (1, 0)}}
    u = qbx.solve(G, c.rectangle((0, 0), (1, 1)), "interior", tol=1e-4, **shear)
    wall = u.on_boundary([(0.4, -1)])
    assert close(wall.flux, (-1, 0), 1e-3)
    assert close(wall.gradient, [[0, 1], [0, 0]], 1e-3)
    with pytest.raises(qbx.QbxError, match="declare the pressure"):
        _ = wall.stress
