"""Wherever a number is taken, NumPy's will do. The numbers here are exact in single precision."""

import matplotlib.pyplot as plt
import meshio
import numpy as np
import pytest
import sympy as sp

import qbxgen as qbx
from qbxgen.symbols import d, gradient, laplacian, r, traction

curves, surfaces = qbx.curves, qbx.surfaces
LAPLACE, LAPLACE_3D, WAVES = qbx.kernel("laplace"), qbx.kernel("laplace3d"), qbx.kernel("helmholtz", k=1)
TOL, LOOSE = 2.0**-14, 2.0**-6
POINT, POINT_3D = [[3, 0.5]], [[3, 0.5, 1]]

# Each gives a real number, and a count.
KINDS = {
    "float64": (np.float64, np.int64),
    "float32": (np.float32, np.uint8),
    "int64": (lambda x: np.int64(x) if x == int(x) else x, np.int32),
    "array": (np.array, np.array),
}


def outlines(*shapes):
    return [shape([0.1, 0.7]) for shape in shapes]


def measures(*shapes):
    return [[shape.area, *shape.bounds.ravel()] for shape in shapes]


def applied(op, shape, shape_tol, **options):
    boundary = qbx.discretize(shape, shape_tol)
    return op.on(boundary, **options) @ boundary.points[:, 0]


def ready_made_curves(x, n):
    center = (x(1), x(0.5))
    return outlines(
        curves.circle(x(2), center),
        curves.ellipse(x(2), x(1), center, x(1)),
        curves.starfish(center=center, scale=x(2)),
        curves.teardrop(center=center, scale=x(2)),
        curves.polygon([(x(0), x(0)), center, (x(0), x(2))]),
        curves.rectangle((x(0), x(0)), center),
        curves.segment((x(0), x(0)), center),
        curves.polyline([(x(0), x(0)), center, (x(0), x(2))]),
        curves.arc(x(2), x(0), x(1), center),
        curves.circle().moved(center, x(1), x(2)).named("top", (x(0), x(0.5))),
        qbx.Curve(lambda t: (t, abs(t - 0.5)), x(0.5), breaks=[x(0.25)], closed=False),
    )


def ready_made_surfaces(x, n):
    center = (x(1), x(0.5), x(0))
    return measures(
        surfaces.sphere(x(2), center),
        surfaces.ellipsoid(x(3), x(2), x(1), center),
        surfaces.torus(x(3), x(1), center),
        surfaces.cylinder(x(1), x(2), center),
        surfaces.box(center, (x(2), x(2), x(2))).moved(center, x(1), x(2), center),
    )


def boundaries(x, n):
    square, sizes = curves.rectangle((0, 0), (1, 1)), {"max_length": x(1), "corner_size": x(LOOSE)}
    even = qbx.discretize(curves.circle(), x(TOL), panels=n(40), nodes=n(16))
    return [
        *even.interpolate(even.points, x(0.25), n(0)).ravel(),
        len(qbx.discretize(square, x(TOL), min_panels=n(20), nodes=n(16), **sizes)),
        len(qbx.discretize(curves.circle(), x(TOL), nodes=n(200), rule="trapezoid")),
        len(qbx.discretize(surfaces.box(), x(LOOSE), nodes=n(3), **sizes)),
    ]


def declarations(x, n):
    U = sp.log(r)
    own = qbx.Kernel("own", U, dim=n(2), jumps={"S": x(0)})
    row = qbx.Kernel("row", sp.log(sp.cosh(sp.pi * d[1]) - sp.cos(sp.pi * d[0])), period=(x(2), x(0)))
    formulas = [own.formula, laplacian(r**2, n(3)), gradient(U, n(3)), traction(U, lambda g: g, dim=n(3))]
    return str([*formulas, row.parts[0][1].period, qbx.kernel("helmholtz", k=x(2)), WAVES(k=x(2))])


def algebra(x, n):
    S, two = qbx.S(LAPLACE), x(2)
    operators = [x(2) * S, S * x(2), S / x(2), x(0) + S, qbx.dipole(LAPLACE, (x(1), x(2)))]
    return str([*operators, two * LAPLACE, LAPLACE * two, LAPLACE / two])


def operators_in_the_plane(x, n):
    op, circle = qbx.S(LAPLACE), qbx.discretize(curves.circle())
    plan = (qbx.I + op).on(circle, tol=x(TOL))
    return [
        applied(op, curves.circle(), TOL, tol=x(TOL), order=n(8), oversampling=n(3))[0],
        applied(op, curves.circle(), TOL, order=n(4), oversampling=n(16), center_distance=x(0.5))[0],
        (op.at([[x(3), x(0)]], circle, tol=x(TOL), center=(x(3.125), x(0))) @ circle.weights)[0],
        plan.block([n(0)], [n(1)])[0, 0],
        (plan.factorize(x(TOL)) @ circle.weights)[0],
    ]


def operators_in_space(x, n):
    ball = qbx.discretize(surfaces.sphere(), x(LOOSE))
    return [
        applied(qbx.S(LAPLACE_3D), surfaces.box(), x(LOOSE), tol=x(LOOSE), order=n(4))[0],
        (qbx.S(LAPLACE_3D).at(POINT_3D, ball, tol=x(TOL)) @ ball.weights)[0],
    ]


def point_sums(x, n):
    return [qbx.point_sum(G, [[x(0)] * G.dim], [x(2)], [[x(1)] * G.dim], x(TOL)) for G in (LAPLACE, LAPLACE_3D)]


def conditions(x, n):
    bodies = [curves.circle(center=(0, 3 * i)) for i in range(4)]
    given = {"dirichlet": {0: x(1)}, "neumann": {1: x(2)}, "robin": {2: (x(-1), x(2))}, "floating": {3: x(1)}}
    return [
        qbx.solve(LAPLACE, bodies, **given, tol=x(LOOSE))(POINT),
        qbx.solve(LAPLACE, bodies[:2], dirichlet=[x(1), x(2)], tol=x(TOL), order=n(8))(POINT),
        qbx.solve(LAPLACE_3D, surfaces.sphere(), dirichlet={np.int64(0): x(2)}, tol=x(LOOSE))(POINT_3D),
    ]


def scattering(x, n):
    two = x(2)
    waves = [qbx.plane_wave(x(1), two), qbx.plane_wave(direction=(x(1), x(2))), qbx.point_source((x(4), x(0)), two)]
    found = qbx.scatter(WAVES, curves.circle(), waves, qbx.impedance(x(1)), tol=x(TOL))
    disc = qbx.Material(curves.circle(), x(3))
    polarized = qbx.scatter(LAPLACE, [], qbx.uniform_field((x(1), x(0))), materials=[disc], tol=x(TOL))
    return [*(u.far_field(x(1)) for u in found), polarized([x(3), x(0)])[0]]


def capacitances(x, n):
    in_the_plane = qbx.capacitance([curves.circle(2), curves.circle()], tol=x(TOL))
    return [in_the_plane[0, 0], qbx.capacitance(surfaces.sphere(), tol=x(LOOSE))[0, 0]]


def lift(x, n):
    flow = qbx.potential_flow(curves.circle(), x(0.5), trailing_edge=x(0), chord=x(2), tol=x(TOL))
    return [flow.lift, *flow.surface(n(200)).shape]


CASES = [
    *(ready_made_curves, ready_made_surfaces, boundaries, declarations, algebra, operators_in_the_plane),
    *(operators_in_space, point_sums, conditions, scattering, capacitances, lift),
]


@pytest.fixture(scope="module", params=CASES)
def case_and_answer(request):
    return request.param, request.param(float, int)


@pytest.mark.parametrize("kind", KINDS)
def test_numpy_numbers_give_what_pythons_do(case_and_answer, kind):
    case, answer = case_and_answer
    found = case(*KINDS[kind])
    if isinstance(answer, str):
        assert found == answer
    else:
        np.testing.assert_allclose(found, answer, rtol=1e-12, atol=1e-14)


@pytest.mark.parametrize("factor", [np.array([2.0]), np.array("2")])
def test_other_arrays_are_no_factors(factor):
    with pytest.raises(TypeError):
        LAPLACE * factor
    with pytest.raises(qbx.QbxError, match="only a number"):
        qbx.S(LAPLACE) * factor


@pytest.fixture(scope="module")
def wave():
    return qbx.scatter(WAVES, curves.circle(), qbx.plane_wave(), tol=TOL)


@pytest.fixture(scope="module")
def ball():
    """It moves along x through a fluid."""
    return qbx.solve(qbx.kernel("stokes3d", mu=1), surfaces.sphere(), dirichlet=(1, 0, 0), tol=LOOSE)


def pixels(ax):
    ax.figure.canvas.draw()
    image = np.array(ax.figure.canvas.buffer_rgba())
    plt.close(ax.figure)
    return image


def pictures(wave, ball, x, n):
    plt.switch_backend("agg")
    view = {"window": (x(-2), x(2), x(1), x(2.5)), "resolution": n(8), "vmin": x(-1), "vmax": x(1.5)}
    return [
        pixels(wave.plot(**view, add=lambda points: x(0.5))),
        pixels(wave.plot_far_field(linewidth=x(2))),
        pixels(ball.plot(**view, plane={"z": x(0.5)})),
        pixels(ball.plot_surface(**view, plane={"z": x(0.5)})),
    ]


@pytest.fixture(scope="module")
def plain_pictures(wave, ball):
    return pictures(wave, ball, float, int)


@pytest.mark.parametrize("kind", KINDS)
def test_plots(wave, ball, plain_pictures, kind):
    np.testing.assert_equal(pictures(wave, ball, *KINDS[kind]), plain_pictures)


@pytest.mark.parametrize("kind", KINDS)
def test_vtk_files(wave, ball, kind, tmp_path):
    def written(u, window, x, n):
        u.save_vtk(tmp_path / "u.vtu", window=window and [x(end) for end in window], resolution=n(8))
        mesh = meshio.read(tmp_path / "u.vtu")
        return np.column_stack([mesh.points, *mesh.point_data.values()])

    for u, window in [(wave, (0, 2, 0, 1.5)), (ball, None), (ball, (2, 4, 0, 0.5, 0, 0.5))]:
        np.testing.assert_allclose(written(u, window, *KINDS[kind]), written(u, window, float, int), atol=1e-12)


@pytest.mark.parametrize("kind", KINDS)
def test_a_torque_about_a_point(ball, kind):
    """Stokes's drag, 6π, acts at the centre."""
    x, _ = KINDS[kind]
    torque = ball.torque(about=(x(0), x(2), x(0.5)))[0]
    assert torque / (6 * np.pi) == pytest.approx([0, 0.5, -2], abs=2 * LOOSE)


@pytest.mark.parametrize("kind", KINDS)
def test_the_gap_that_a_reader_closes(kind, tmp_path):
    x, _ = KINDS[kind]
    path = tmp_path / "square.svg"
    outline = '<path d="M 0 0 H 8 V 8 H 0 V 0.25" fill="none" stroke="black" stroke-width="0.01"/>'
    path.write_text(f'<svg xmlns="http://www.w3.org/2000/svg">{outline}</svg>')
    np.testing.assert_array_equal(outlines(*curves.read(path, gap=x(1))), outlines(*curves.read(path, gap=1.0)))
    with pytest.raises(qbx.QbxError, match="open"):
        curves.read(path, gap=x(0.125))
