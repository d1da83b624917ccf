"""Awkward proportions and physical data: each answer is right to `tol`, or the warning is honest."""

import io
import pickle
import re
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from in_space import CUBE

import qbxgen as qbx
from qbxgen.geometry.surfaces.atlas import SurfaceAtlas
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary
from qbxgen.runtime.devices import choose_device
from qbxgen.solvers.surfaces.features import following_features

c, s, study = qbx.curves, qbx.surfaces, pytest.mark.study
LAPLACE, LAPLACE3D = qbx.kernel("laplace"), qbx.kernel("laplace3d")


def decades(low, high):
    return st.floats(np.log10(low), np.log10(high)).map(lambda exponent: 10**exponent)


def over_half_space(height, reflection):
    """The capacitance of a unit ball, by images. The reflection is (ε − 1)/(ε + 1), and 1 for a conductor."""
    b, m = np.arccosh(height), np.arange(1, 200)
    return 4 * np.pi * np.sinh(b) * (reflection ** (m - 1) / np.sinh(m * b)).sum()


def block(width):
    return s.box((-width / 2, -width / 2, -width / 4), (width / 2, width / 2, 0))


def prism(outline, folder):
    """Of height 1, with the sides e0, e1, ... With no flux through its caps, it has the plane's solution."""
    n = len(outline)
    faces = {"bottom": range(n, 0, -1), "top": range(n + 1, 2 * n + 1)}
    faces |= {f"e{i}": [i + 1, (i + 1) % n + 1, n + (i + 1) % n + 1, n + i + 1] for i in range(n)}
    text = "".join(f"v {x} {y} {z}\n" for z in (0, 1) for x, y in outline)
    text += "".join(f"g {name}\nf {' '.join(map(str, face))}\n" for name, face in faces.items())
    (folder / "prism.obj").write_text(text)
    return s.read(folder / "prism.obj")


def first_patches(surfaces, sources=()):
    uncut = SurfaceBoundary.uncut(SurfaceAtlas.of(surfaces), 4, 1e-3)
    return following_features(uncut, np.reshape(sources, (-1, 3)), choose_device())


def length_of_patch_at(boundary, point, surface):
    own = np.flatnonzero(boundary.surface_index == surface)
    nearest = own[np.linalg.norm(boundary.points[own] - point, axis=1).argmin()]
    return 2 * boundary.patches.speeds[nearest // boundary.nodes].max()


@settings(max_examples=10)
@given(st.floats(-900, 900), st.floats(-900, 900), decades(1e-2, 1e3))
def test_a_plate_1000_times_a_ball_takes_few_patches_and_they_follow_it(x, y, thickness):
    plate = s.box((-1000, -1000, -thickness), (1000, 1000, 0))
    boundary = first_patches([s.sphere(1, (x, y, 1.5)), plate])
    assert len(boundary.patches) < 200
    assert length_of_patch_at(boundary, (x, y, 0), 1) < 8


def test_an_even_gap_is_no_feature_but_a_closing_one_and_a_source_are():
    assert len(first_patches([s.sphere(), s.sphere(1.001)]).patches) == 12
    way = np.array([0.6, 0.48, 0.64])
    assert length_of_patch_at(first_patches([s.sphere(), s.sphere(1, 2.0001 * way)]), way, 0) < 0.1
    assert length_of_patch_at(first_patches([s.sphere()], 1.001 * way), way, 0) < 0.004


@pytest.mark.parametrize("width", [40, 2000])
def test_a_ball_over_a_ground_plate(width):
    C = qbx.capacitance([s.sphere(1, (0, 0, 1.5)), block(width)])
    assert C[0, 0] == pytest.approx(over_half_space(1.5, 1), rel=1e-3)  # the width of 40 takes 5e-5 of it
    assert C[0, 1] == pytest.approx(C[1, 0], rel=2e-3)


def test_a_ball_over_a_substrate():
    C = qbx.capacitance([s.sphere(1, (0, 0, 1.5))], materials=[qbx.Material(block(1e4), 4)])
    assert C[0, 0] == pytest.approx(over_half_space(1.5, 0.6), rel=1e-3)


def test_a_ball_that_moves_toward_a_wall_has_brenners_drag():
    bodies = [s.sphere(1, (0, 0, np.cosh(1))), block(100)]
    u = qbx.solve(qbx.kernel("stokes3d", mu=1), bodies, dirichlet=[(0, 0, -1), (0, 0, 0)], tol=1e-2)
    assert u.force()[0, 2] / (6 * np.pi) == pytest.approx(3.03606, rel=1e-2)


def test_a_neck_has_the_resistance_of_its_section(tmp_path):
    outline = [(0, 0), (2, 0), (2, 1), (1, 0.01), (0, 1)]
    conditions = {"dirichlet": {"e4": 0, "e1": 1}, "neumann": 0}
    plane = qbx.solve(LAPLACE, c.polygon(outline, [f"e{i}" for i in range(5)]), "interior", tol=1e-6, **conditions)
    u = qbx.solve(LAPLACE3D, prism(outline, tmp_path), "interior", tol=3e-3, **conditions)
    assert u.flux("e1") == pytest.approx(plane.flux("e1"), rel=3e-3)


def test_a_thin_slab():
    slab = s.box((0, 0, 0), (0.01, 1, 1))
    u = qbx.solve(LAPLACE3D, slab, "interior", dirichlet={"left": 0, "right": 1}, neumann=0)
    assert u.flux("right") == pytest.approx(100, rel=1e-3)


def test_a_wire_over_a_wide_ground():
    C = qbx.capacitance([c.circle(1, (300, 1.5)), c.rectangle((-1e3, -500), (1e3, 0))], tol=1e-3)
    assert C[0, 0] == pytest.approx(2 * np.pi / np.arccosh(1.5), rel=1e-3)


@settings(max_examples=6)
@given(decades(1e-14, 1e14))
def test_a_coated_ball_at_any_contrast(contrast):
    C = qbx.capacitance([s.sphere()], materials=[qbx.Material(s.sphere(1.5), contrast)], tol=1e-3)
    assert C[0, 0] == pytest.approx(4 * np.pi / (1 / (3 * contrast) + 2 / 3), rel=1e-3, abs=0)


@settings(max_examples=12)
@given(decades(1e-14, 1e14), decades(1e-14, 1e14))
def test_a_cable_with_two_coats_at_any_contrasts(inner, outer):
    coats = [qbx.Material(c.circle(3), outer), qbx.Material(c.circle(2), inner)]
    C = qbx.capacitance([c.circle(1), c.circle(4)], materials=coats, tol=1e-8)
    exact = 2 * np.pi / (np.log(2) / inner + np.log(3 / 2) / outer + np.log(4 / 3))
    np.testing.assert_allclose(C, exact * np.array([[1, -1], [-1, 1]]), rtol=1e-8)


def test_a_stiff_inclusion_turns_as_a_whole():
    """Couette's flow between the radii 1 and 4, with a ring from 2 to 3 that is all but solid."""
    ring = qbx.Material([c.circle(3), c.circle(2)], 1e12)
    turning = [lambda p: p[:, ::-1] * [-1, 1], (0, 0)]
    G, walls = qbx.kernel("stokes", mu=1), [c.circle(1), c.circle(4)]
    u = qbx.solve(G, walls, "interior", dirichlet=turning, materials=[ring], tol=1e-6)
    inside, outside = 1 - 1 / 4, 1 / 9 - 1 / 16  # the spin falls across each gap like 1/r²
    np.testing.assert_allclose(u([[2.5, 0]]), [[0, 2.5 * outside / (inside + outside)]], atol=1e-6)


@settings(max_examples=6)
@given(decades(1e-10, 1e14), st.sampled_from([2, 3]))
def test_a_cooled_wall_at_any_robin_coefficient(a, dim):
    """It is held at 301 inside, and loses heat to 300 outside."""
    G, walls = (LAPLACE, [c.circle(1), c.circle(2)]) if dim == 2 else (LAPLACE3D, [s.sphere(1), s.sphere(2)])
    resistance = (np.log(2) + 1 / (2 * a)) / (2 * np.pi) if dim == 2 else (1 / 2 + 1 / (4 * a)) / (4 * np.pi)
    u = qbx.solve(G, walls, "interior", dirichlet={0: 301}, robin={1: (a, 300 * a)}, tol=1e-4)
    np.testing.assert_allclose(u.flux(), np.array([1, -1]) / resistance, rtol=1e-4)


def test_a_heated_shell_that_is_all_but_insulated():
    a = 1e-8
    u = qbx.solve(LAPLACE3D, [s.sphere(1), s.sphere(2)], "interior", neumann={0: 1}, robin={1: (a, 0)}, tol=1e-4)
    radii = np.array([1, 1.5, 2])
    np.testing.assert_allclose(u(np.outer(radii, [0.6, 0, 0.8])), 1 / (4 * a) + 1 / radii - 1 / 2, rtol=0, atol=5e-5)


@pytest.mark.parametrize("dim", [2, 3])
def test_an_offset_does_not_loosen_the_tolerance(dim, tmp_path):
    G, ball = (LAPLACE, c.circle) if dim == 2 else (LAPLACE3D, s.sphere)
    centre, step = np.eye(dim)[0] * 1e6, np.eye(dim)[0] / 2
    field = qbx.uniform_field(np.eye(dim)[0])
    u = qbx.scatter(G, [], field, materials=[qbx.Material(ball(1, centre), 4)], tol=1e-4)
    u.save(tmp_path / "ball.npz")
    slope = dim / (4 + dim - 1)
    for one in (u, qbx.load(tmp_path / "ball.npz")):
        assert one.total([centre + step])[0] - 1e6 == pytest.approx(slope / 2, abs=1e-4)
        assert one.on_boundary([centre + 3 * step]).value[0] - 1e6 == pytest.approx(slope, abs=1e-4)

    v = qbx.solve(G, ball(1), "interior", dirichlet=lambda p: 1e8 + p[:, 0] ** 2 - p[:, 1] ** 2, tol=1e-4)
    assert v([step])[0] - 1e8 == pytest.approx(0.25, abs=1e-4)


def test_the_density_of_greens_identity_holds_true_values():
    """Whatever the solver takes out of them, or solves for in their place."""
    conditions = {"dirichlet": {"left": 300}, "robin": {"right": (1e6, 301e6)}, "neumann": 0}
    stiff = qbx.Material(c.rectangle((1, -1), (2, 2)), 1e9)
    u = qbx.solve(LAPLACE, c.rectangle((0, 0), (3, 1)), "interior", materials=[stiff], tol=1e-8, **conditions)
    x, is_value = u.boundary.points[:, 0], u.boundary.points[:, 0] > 0
    exact = 300 + np.interp(x, [0, 1, 2, 3], [0, 1, 1, 2]) / (2 + 1e-6)
    np.testing.assert_allclose(u.density[is_value, 0], exact[is_value], rtol=0, atol=1e-7)


def test_the_flux_through_one_side_of_a_conductor():
    u = qbx.solve(LAPLACE3D, s.box((0, 0, 0), (1, 1, 0.1)), "interior", dirichlet=lambda p: p[:, 0])
    assert u.flux("right") == pytest.approx(0.1, rel=1e-3)
    cube = qbx.solve(LAPLACE3D, s.box(), dirichlet=1, tol=1e-2)
    assert cube.flux("top") == pytest.approx(-CUBE / 6, rel=1e-2)


def test_data_that_are_constant_but_for_rounding():
    u = qbx.solve(LAPLACE3D, s.sphere(), "interior", dirichlet=lambda p: np.linalg.norm(p, axis=1) ** 2)
    assert u([[0.1, 0.2, 0.3]])[0] == pytest.approx(1, abs=1e-12) and abs(u.flux()[0]) < 1e-10
    v = qbx.solve(LAPLACE, c.circle(), "interior", dirichlet=lambda p: np.linalg.norm(p, axis=1) ** 2)
    assert v([[0.1, 0.2]])[0] == pytest.approx(1, abs=1e-12) and abs(v.flux()[0]) < 1e-10


def test_a_transparent_body_has_a_field_of_zero():
    G = qbx.kernel("helmholtz3d", k=1)
    u = qbx.scatter(G, s.sphere(), qbx.plane_wave(direction=(0, 0, 1)), G, tol=1e-2)
    assert abs(u([[0, 0, 2]])[0]) < 1e-2


def thin_triangle(data):
    triangle = c.polygon([(0, 0), (1, 0), (1, 0.01)], ["base", "end", "slope"])
    return qbx.solve(LAPLACE, triangle, "interior", dirichlet=data, tol=1e-4)


def test_a_stored_solution_has_its_fluxes_confirmed(tmp_path):
    thin_triangle(lambda p: p[:, 0]).save(tmp_path / "triangle.npz")
    pickled = pickle.loads(pickle.dumps(thin_triangle(lambda p: p[:, 0])))
    for u in (qbx.load(tmp_path / "triangle.npz"), pickled):
        assert u.flux("end") == pytest.approx(0.01, rel=1e-4)


def test_a_stored_solution_in_space_warns_of_a_flux_that_was_not_confirmed(tmp_path):
    qbx.solve(LAPLACE3D, s.box((0, 0, 0), (1, 1, 0.1)), "interior", dirichlet=lambda p: p[:, 0]).save(
        tmp_path / "u.npz"
    )
    with pytest.warns(qbx.AccuracyWarning, match="before you save") as caught:
        flux = qbx.load(tmp_path / "u.npz").flux("right")
    assert abs(flux / 0.1 - 1) < 3 * figure_of(caught)


def test_data_that_change_after_the_solve_are_not_solved_for():
    slope = [1.0]
    u = thin_triangle(lambda p: slope[0] * p[:, 0])
    slope[0] = 5.0
    with pytest.warns(qbx.AccuracyWarning, match="solve again") as caught:
        flux = u.flux("end")
    assert abs(flux / 0.01 - 1) < min(3 * figure_of(caught), 0.1)


def figure_of(caught):
    return max(float(re.search(r"about (\S+),", str(x.message))[1]) for x in caught)


def test_a_rigid_rotation_has_no_force_to_confirm():
    G = qbx.kernel("stokes", mu=1)
    u = qbx.solve(G, [c.circle(2), c.circle(1, (0.5, 0))], "interior", dirichlet=lambda p: p[:, ::-1] * [-1, 1])
    assert np.abs(u.force()).max() < 1e-8


def test_a_cavity_near_its_resonance():
    k = np.pi * (1 + 1e-3)
    u = qbx.solve(qbx.kernel("helmholtz3d", k=k), s.sphere(), "interior", dirichlet=1, tol=1e-2)
    assert u([[0, 0, 0]])[0] == pytest.approx(k / np.sin(k), rel=1e-2)


def test_the_far_field_of_a_weak_scatterer_in_the_plane():
    """Rayleigh's limit for a change of density and of compressibility; the next term is (ka)² log ka smaller."""
    k, coefficient, index = 1e-3, 9, 0.5
    drop = qbx.Material(c.circle(), coefficient, qbx.kernel("helmholtz", k=index * k))
    u = qbx.scatter(qbx.kernel("helmholtz", k=k), [], qbx.plane_wave(0), materials=[drop], tol=1e-4)
    angles = np.array([0, 1, np.pi])
    pattern = coefficient * index**2 - 1 - 2 * (coefficient - 1) / (coefficient + 1) * np.cos(angles)
    exact = np.exp(0.25j * np.pi) * np.sqrt(np.pi * k**3 / 8) * pattern
    assert np.abs(u.far_field(angles) - exact).max() < 1e-4 * np.abs(exact).max()


@study
def test_a_metal_cube_agrees_with_itself_as_far_as_it_claims():
    cube, field = qbx.Material(s.box((-0.5,) * 3, (0.5,) * 3), -4 + 0.3j), qbx.uniform_field((-1, 0, 0))
    values, claims = [], []
    for tol in (1e-1, 1e-2):
        with warnings.catch_warnings(action="ignore", category=qbx.AccuracyWarning):
            u = qbx.scatter(LAPLACE3D, [], field, materials=[cube], tol=tol)
        values.append(u([[0.8, 0, 0]])[0])
        claims.append(u.error_estimate)
    assert abs(values[0] - values[1]) < 3 * sum(claims) * 0.5  # the applied field reaches 0.5 on the cube


@study
@pytest.mark.slice
def test_a_cantilever_has_the_stress_of_beam_theory_on_a_seam():
    loads = {"right": (0, 0, -1), ("top", "bottom", "front", "back"): (0, 0, 0)}
    G, beam = qbx.kernel("elasticity3d", mu=1, nu=0.3), s.box((0, 0, 0), (10, 1, 1))
    u = qbx.solve(G, beam, "interior", dirichlet={"left": (0, 0, 0)}, neumann=loads, tol=1e-2)
    assert u.stress([[5, 0.5, 1]])[0, 0, 0] == pytest.approx(30, rel=1e-2)
    np.testing.assert_allclose(u.force("left"), [0, 0, -1], atol=1e-2)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_long_solve_in_space_shows_its_rounds(monkeypatch, is_terminal):
    stream = io.StringIO()
    stream.isatty = lambda: is_terminal
    monkeypatch.setattr("sys.stderr", stream)
    monkeypatch.setattr("qbxgen.support.progress.DELAY_SECONDS", 0.01)
    monkeypatch.setattr("qbxgen.support.progress.LOG_SECONDS", 0.01)
    qbx.capacitance(s.box())
    assert re.search(r"round 2, [\d,]+ nodes, error so far \d", stream.getvalue())


@study
@pytest.mark.slice
def test_a_small_floating_pad_has_the_potential_of_a_square_sheet(tmp_path):
    """A sheet of side a has the capacitance 4π × 0.3667874a (Read 1997), and half of that on a large block."""
    a = 1e-3
    squares = [(1, -1), (1, 0), (a / 2, 0)]
    text = "".join(f"v {w * x} {w * y} {z}\n" for w, z in squares for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1)))
    text += "g ground\nf 4 3 2 1\ng pad\nf 9 10 11 12\ng rest\n"
    for first in (1, 5):
        for i, j in ((0, 1), (1, 2), (2, 3), (3, 0)):
            text += f"f {first + i} {first + j} {first + 4 + j} {first + 4 + i}\n"
    (tmp_path / "pad.obj").write_text(text)
    conditions = {"floating": {"pad": 1}, "dirichlet": {"ground": 0}, "neumann": 0}
    u = qbx.solve(LAPLACE3D, s.read(tmp_path / "pad.obj"), "interior", tol=3e-3, **conditions)
    assert u([[0, 0, 0]])[0] == pytest.approx(1 / (2 * np.pi * 0.3667874 * a), rel=3e-3)


@study
@pytest.mark.slice
def test_a_jump_elsewhere_does_not_loosen_a_flux():
    """Fourier's series for a cube with its top at 1, and the rest at 0."""
    m, n = np.meshgrid(*[np.arange(1, 12, 2)] * 2)
    rate = np.pi * np.hypot(m, n)
    exact = -(64 / (np.pi**4 * m**2 * n**2) * rate / np.sinh(rate)).sum()
    others = ("left", "right", "front", "back", "bottom")
    u = qbx.solve(LAPLACE3D, s.box(), "interior", dirichlet={"top": 1, others: 0}, tol=1e-2)
    assert u.flux("bottom") == pytest.approx(exact, rel=1e-2)
