"""Boundary value problems on surfaces, against exact solutions."""

import numpy as np
import pytest
from in_space import CORNERS, CUBE, TRIANGLES, mie, point_force, relative, stl, wave
from scipy.special import elliprf

import qbxgen as qbx

s, LAPLACE, study = qbx.surfaces, qbx.kernel("laplace3d"), pytest.mark.study
ANGLES = np.linspace(0, np.pi, 9)
DIRECTIONS = np.column_stack([np.sin(ANGLES), 0 * ANGLES, np.cos(ANGLES)])
UP = qbx.plane_wave(direction=(0, 0, 2))


def test_capacitance_of_an_ellipsoid_in_si_units():
    a, b, c = 3e-6, 2e-6, 1e-6
    C = qbx.capacitance([s.ellipsoid(a, b, c, center=(0, 1e-3, 0))])
    np.testing.assert_allclose(C, [[4 * np.pi / elliprf(a * a, b * b, c * c)]], rtol=1e-6)


def test_capacitances_of_two_close_spheres():
    n, beta = np.arange(1, 200), np.arccosh(1.1)
    own, mutual = (4 * np.pi * np.sinh(beta) * (1 / np.sinh(j * beta)).sum() for j in (2 * n - 1, 2 * n))
    C = qbx.capacitance([s.sphere(), s.sphere(center=(2.2, 0, 0))], tol=1e-5)
    assert relative(C, np.array([[own, -mutual], [-mutual, own]])) < 1e-5


def test_capacitance_through_dielectric_shells_in_a_shield():
    shells = [qbx.Material(s.sphere(2), 4), qbx.Material(s.sphere(1.5), 2), qbx.Material(s.sphere(0.5), 9)]
    exact = 4 * np.pi / ((1 - 1 / 1.5) / 2 + (1 / 1.5 - 1 / 2) / 4 + (1 / 2 - 1 / 3))
    C = qbx.capacitance([s.sphere(), s.sphere(3)], materials=shells, tol=1e-4)
    assert relative(C, exact * np.array([[1, -1], [-1, 1]])) < 1e-4


@pytest.mark.parametrize("tol", [None, 1e-5])
def test_capacitance_of_the_cube(tol, tmp_path):
    (tmp_path / "cube.stl").write_text(stl(CORNERS[TRIANGLES]))
    cube = s.read(tmp_path / "cube.stl") if tol else s.box((0, 0, 0), (1, 1, 1))
    assert qbx.capacitance(cube, tol=tol)[0, 0] == pytest.approx(CUBE, rel=tol or 1e-3)


@pytest.mark.parametrize(
    ("kind", "k", "tol"),
    [
        ("soft", np.pi, 1e-3),
        ("soft", np.pi / 2, 1e-3),  # where the inside resonates with ∂u/∂n + u = 0
        ("hard", 2.0815759778181, 1e-3),  # as with π, a resonance of the inside
        ("impedance", 1, 1e-3),
        ("penetrable", 1, 1e-3),
        *(pytest.param(kind, k, 1e-6, marks=study) for kind in ("soft", "hard", "penetrable") for k in (1, 10)),
    ],
)
def test_spheres_match_mies_series(kind, k, tol):
    obstacle, series = {
        "soft": ("soft", {"value": 1}),
        "hard": ("hard", {"slope": 1}),
        "impedance": (qbx.impedance(0.5), {"value": 0.5j * k, "slope": 1}),
        "penetrable": (qbx.kernel("helmholtz3d", k=1.3 * k), {"inside": 1.3 * k}),
    }[kind]
    u = qbx.scatter(qbx.kernel("helmholtz3d", k=k), s.sphere(), UP, obstacle, tol=tol)
    exact = mie(k, np.cos(ANGLES), **series)
    assert relative(u.far_field(DIRECTIONS), exact) < tol
    if kind != "impedance":
        assert u.cross_section() == pytest.approx(4 * np.pi / k * exact[0].imag, rel=10 * tol)


def test_a_hard_box_obeys_the_optical_theorem_at_a_resonance_of_its_inside():
    k = np.pi * 3**0.5
    u = qbx.scatter(qbx.kernel("helmholtz3d", k=k), s.box(), qbx.plane_wave(direction=(1, 2, 2)), "hard", tol=1e-2)
    assert u.cross_section() == pytest.approx(4 * np.pi / k * u.far_field((1, 2, 2)).imag, rel=1e-2)


def test_drag_and_torque_of_a_sphere():
    centre, spin = np.array([1.0, 2, 3]), np.array([0, 0.5, -1])
    G, ball = qbx.kernel("stokes3d", mu=2), s.sphere(0.5, centre)
    u = qbx.solve(G, ball, dirichlet=lambda p: np.cross(spin, p - centre) + np.array([1, 0, 0]))
    assert relative(u.force(), -6 * np.pi * np.array([[1, 0, 0]])) < 1e-6
    assert relative(u.torque(about=centre), -2 * np.pi * spin[None]) < 1e-6
    assert np.isnan(u([centre])).all()


def inside(u, depths=(0.2, 1e-3, 0)):
    return np.vstack([u.boundary.points[::41] - depth * u.boundary.normals[::41] for depth in depths])


@pytest.mark.parametrize("condition", ["dirichlet", "neumann", "robin"])
@pytest.mark.parametrize(("G", "k"), [(LAPLACE, 0), pytest.param(qbx.kernel("yukawa3d", lam=2), 2j, marks=study)])
def test_each_condition_inside_an_ellipsoid(G, k, condition):
    value, slope = wave([1.4, 1, 0.8], k)
    data = {"dirichlet": value, "neumann": slope, "robin": (2, lambda p, n: slope(p, n) + 2 * value(p))}[condition]
    u = qbx.solve(G, s.ellipsoid(1, 0.8, 0.6), "interior", tol=1e-4, **{condition: data})
    found = u(points := inside(u))
    found += (value(points) - found).mean() * (condition == "neumann" and not k)
    assert relative(found, value(points)) < 1e-4


@pytest.mark.parametrize("solver", ["auto", "gmres"])
def test_mixed_conditions_on_named_faces(solver):
    bar = s.cylinder(0.5, 2).moved(angle=np.pi / 2, axis=(0, 1, 0))
    u = qbx.solve(LAPLACE, bar, "interior", dirichlet={"bottom": 0, "top": 1}, neumann=0, solver=solver)
    points = np.array([[0.3, 0.1, 0.2], [-0.5, 0.5, 0], [1, 0, 0]])
    assert relative(u(points), (points[:, 0] + 1) / 2) < 1e-3
    assert u.flux("top") == pytest.approx(np.pi / 8, rel=1e-3)


def test_a_floating_sphere_and_a_dielectric_one_in_a_uniform_field():
    u = qbx.solve(LAPLACE, s.sphere(2), floating=-8 * np.pi, tol=1e-4)
    assert relative(u([[0, 0, 2], [3, 4, 0]]), np.array([1, 0.4])) < 1e-4
    u = qbx.scatter(LAPLACE, [], qbx.uniform_field((0, 0, 1)), materials=[qbx.Material(s.sphere(), 4)], tol=1e-4)
    assert relative(u.total([[0.1, 0.2, 0.5], [0, 0, 2]]), np.array([0.25, 2 - 0.5 / 4])) < 1e-4


@study
@pytest.mark.parametrize("given", ["dirichlet", "neumann"])
def test_elasticity_around_a_cavity(given):
    value, traction = point_force([0.1, 0.1, 0], [1, 2, -1], 0.3)
    G, data = qbx.kernel("elasticity3d", mu=1, nu=0.3), value if given == "dirichlet" else traction
    u = qbx.solve(G, s.ellipsoid(1, 0.9, 0.8), tol=1e-4, **{given: data})
    assert relative(u(points := inside(u, (-1, -1e-3, 0))), value(points)) < 1e-4
    assert relative(u.force(), -np.array([[1, 2, -1]])) < 1e-4


@study
def test_a_free_elastic_box_under_tension_has_the_uniform_stress():
    G = qbx.kernel("elasticity3d", mu=1, nu=0.3)
    u = qbx.solve(G, s.box((0, 0, 0), (2, 1, 1)), "interior", neumann=lambda p, n: n * [1, 0, 0])
    assert relative(u.stress([[1, 0.4, 0.5]])[0], np.diag([1.0, 0, 0])) < 1e-3


@study
def test_an_interior_resonance_is_not_passed_in_silence():
    with pytest.warns(qbx.AccuracyWarning, match="resonance"):
        qbx.solve(qbx.kernel("helmholtz3d", k=np.pi), s.sphere(), "interior", dirichlet=1, tol=1e-3)


def test_a_given_boundary_is_used_as_it_is():
    boundary = qbx.discretize(s.sphere(), 1e-2)
    with pytest.warns(qbx.AccuracyWarning, match="used as given"):
        u = qbx.solve(LAPLACE, boundary, dirichlet=lambda p: np.cos(9 * p[:, 0]))
    assert u.boundary is boundary


def test_refinement_stops_with_a_warning_before_memory_runs_out(monkeypatch):
    monkeypatch.setattr("qbxgen.support.memory.available_memory", lambda: 7e7)
    with pytest.warns(qbx.AccuracyWarning, match="cannot be refined further, since .* GB"):
        assert qbx.capacitance(s.box(), tol=1e-9)[0, 0] == pytest.approx(CUBE, rel=1e-3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: qbx.solve(LAPLACE, qbx.curves.circle(), dirichlet=1), "a surface or a list of surfaces"),
        (lambda: qbx.solve(qbx.kernel("laplace"), s.sphere(), dirichlet=1), "two-dimensional"),
        (lambda: qbx.solve(LAPLACE, s.box(), dirichlet={"tpo": 1}), "no face is named 'tpo'.*'top'"),
        (lambda: qbx.solve(LAPLACE, s.box(), dirichlet={"top": 1}), "face 'left' of surface 0 has no condition"),
        (lambda: qbx.solve(LAPLACE, s.sphere(), "interior", neumann=1, tol=1e-3), "incompatible"),
        (lambda: qbx.capacitance(s.box(), materials=[qbx.Material(s.box((0, 0, -1), (1, 1, 0)), 4)]), "touch"),
        (lambda: qbx.capacitance(s.box(), materials=[qbx.Material(qbx.curves.circle(), 4)]), "give it a surface"),
        (lambda: qbx.scatter(qbx.kernel("helmholtz3d", k=1), s.sphere(), qbx.point_source((0, 2))), "2 coordinates"),
        (lambda: qbx.scatter(qbx.kernel("helmholtz3d", k=1), s.sphere(), qbx.point_source((0, 0, 1))), "on a surface"),
        (lambda: qbx.scatter(qbx.kernel("helmholtz3d", k=1e3), s.sphere(), UP), "wavelengths wide"),
        (lambda: qbx.plane_wave(direction=(0, 0, 0)), "zero"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(qbx.QbxError, match=message):
        call()


def test_a_list_among_the_surfaces_stands_for_its_own():
    inner, outer = s.sphere(), s.sphere(2)
    assert qbx.capacitance([[inner], outer], tol=1e-3)[0, 0] == pytest.approx(8 * np.pi, rel=1e-3)
    assert qbx.discretize([[inner], (outer,)], tol=1e-2).surfaces == (inner, outer)
