"""Clamped plates against exact solutions."""

import numpy as np
import pytest
from exact_fields import PointField
from reference_limits import relative_error
from scipy import special

import qbxgen as qbx
from qbxgen.curves import circle, ellipse, rectangle

BIHARMONIC = qbx.kernel("biharmonic")


def loaded(p):
    """The deflection of point loads at (0, 0.4) and (2, 1)."""
    squares = [((p - centre) ** 2).sum(axis=1) for centre in ((0, 0.4), (2, 1))]
    return sum(s * np.log(s) for s in squares)


def loaded_slope(p, n):
    steps = [p - centre for centre in ((0, 0.4), (2, 1))]
    return sum(2 * (d * n).sum(axis=1) * (np.log((d**2).sum(axis=1)) + 1) for d in steps)


@pytest.mark.study
@pytest.mark.slice
def test_a_plate_with_a_hole():
    u = qbx.solve(
        BIHARMONIC, [ellipse(1, 0.8), circle(0.2, (0, 0.4))], "interior", dirichlet=loaded, neumann=loaded_slope
    )
    points = np.array([[0.1, -0.2], [1 - 1e-9, 0], [0, 0.6]])
    assert relative_error(u(points), loaded(points)) < 1e-10


@pytest.mark.study
def test_a_square_plate_under_a_uniform_load():
    """Its centre sinks by 0.00126532 q a⁴/D (Timoshenko and Woinowsky-Krieger give 0.00126)."""
    square = rectangle((-0.5, -0.5), (0.5, 0.5))
    data = {"dirichlet": lambda p: -(p[:, 0] ** 4) / 24, "neumann": lambda p, n: -(p[:, 0] ** 3) * n[:, 0] / 6}
    assert qbx.solve(BIHARMONIC, square, "interior", tol=1e-8, **data)([[0, 0]])[0] == pytest.approx(
        0.00126532, abs=1e-8
    )


@pytest.mark.study
def test_outside_a_clamped_hole_the_plate_may_tilt():
    def exact(p):
        return 1 + p[:, 0] + PointField(0, (0.1, 0))(p)

    def slope(p, n):
        return n[:, 0] + PointField(0, (0.1, 0)).flux(p, n)

    points = np.array([[2.0, 1], [1, 0], [-30, 5]])
    u = qbx.solve(BIHARMONIC, ellipse(1, 0.6), dirichlet=exact, neumann=slope, tol=1e-9)
    assert relative_error(u(points), exact(points)) < 1e-9


@pytest.mark.study
@pytest.mark.parametrize("k", [3.196220616582541, 8.0])  # at the first, the clamped disc resonates
def test_flexural_waves_outside_a_disc(k):
    waves = [PointField(k, (0.1, 0.2)), PointField(1j * k, (-0.3, 0))]
    assert k > 4 or abs(special.j0(k) * special.i1(k) + special.i0(k) * special.j1(k)) < 1e-13

    def exact(p):
        return sum(wave(p) for wave in waves)

    points = np.array([[2.0, 1], [1 + 1e-9, 0], [-5, 5]])
    u = qbx.solve(
        qbx.kernel("flexural", k=k),
        circle(),
        dirichlet=exact,
        neumann=lambda p, n: sum(w.flux(p, n) for w in waves),
        tol=1e-9,
    )
    assert relative_error(u(points), exact(points)) < 1e-9


@pytest.mark.parametrize(
    ("geometry", "arguments", "message"),
    [
        (circle(), {"dirichlet": 0, "neumann": 0, "robin": (1, 0)}, "together, and nothing else"),
        (rectangle((0, 0), (1, 1)), {"dirichlet": 0, "neumann": {"left": 0}}, "'bottom' of curve 0 has no neumann="),
        (qbx.curves.segment((0, 0), (1, 0)), {"dirichlet": 0, "neumann": 0}, "closed curves"),
    ],
)
def test_refusals(geometry, arguments, message):
    with pytest.raises(qbx.QbxError, match=message):
        qbx.solve(BIHARMONIC, geometry, **arguments)
