"""What the solvers read from a formula, and the double layer and fluxes that are derived from it."""

import numpy as np
import pytest
import sympy as sp

import qbxgen as qbx
from qbxgen.io.kernels.kernel_records import from_record, to_record
from qbxgen.solvers.medium import Medium
from qbxgen.symbolic.checks import reference_values
from qbxgen.symbolic.layers import Layer
from qbxgen.symbols import d, gradient, n, r, sigma, source, target, traction

k = sp.Symbol("k")


@pytest.mark.parametrize(
    ("formula", "value", "wavenumber", "amplitude"),
    [
        (sp.hankel1(0, k * sp.sqrt(d[0] ** 2 + d[1] ** 2)), 2 + 1j, 2 + 1j, -4j),
        (-sp.I / 4 * sp.hankel2(0, k * r), 2 - 1j, -2 + 1j, 1),
        (sp.besselk(0, -sp.I * k * r) / (2 * sp.pi), 3, 3, 1),
        ((sp.I * sp.besselj(0, k * r) - sp.bessely(0, k * r)) / 2, 1e-8, 1e-8, 2),
    ],
)
def test_a_wave_is_known_in_any_spelling(formula, value, wavenumber, amplitude):
    medium = Medium.of(qbx.Kernel("wave", formula)(k=value))
    assert medium.wavenumber == pytest.approx(wavenumber, rel=1e-15)
    assert medium.amplitude == pytest.approx(amplitude, rel=1e-15)


def test_kernels_that_radiate_otherwise():
    stretched = Medium.of(qbx.Kernel("stretched", sp.hankel2(0, 3 * sp.sqrt(d[0] ** 2 + 4 * d[1] ** 2)) * sp.I))
    assert (stretched.wavenumber, stretched.oscillation) == (None, pytest.approx(-6))
    plate = Medium.of(qbx.kernel("flexural", k=2))
    assert (plate.order, plate.oscillation) == (4, pytest.approx(2))
    standing = Medium.of(qbx.Kernel("standing", sp.bessely(0, r)))
    assert standing.oscillation is None
    assert standing.may_oscillate


@pytest.mark.parametrize(
    ("name", "values", "grows", "free_modes", "is_reciprocal"),
    [
        ("laplace_periodic", {"L": 3}, True, "constants", True),
        ("laplace_half_plane", {}, False, "constants", True),
        ("laplace_half_plane", {"reflection": 1}, True, "constants", True),
        ("laplace_axisymmetric", {}, False, "constants", False),
        ("advection_diffusion", {"bx": 1, "by": 2}, False, "constants", False),
        ("yukawa", {"lam": 1e-20}, False, "none", True),
        ("stokes", {"mu": 2}, True, "rigid", True),
    ],
)
def test_what_a_kernel_does_far_away_and_to_constants(name, values, grows, free_modes, is_reciprocal):
    medium = Medium.of(qbx.kernel(name, **values))
    assert (medium.grows, medium.free_modes, medium.is_reciprocal) == (grows, free_modes, is_reciprocal)
    assert not medium.may_oscillate


def test_a_stress_law_gives_the_traction_that_books_print():
    G = qbx.kernel("stokes", mu=1.5)
    mine = qbx.Kernel("mine", G.formula, conormal=traction(G.formula, lambda g: 1.5 * (g + g.T), G.pressure.formula))
    derived, printed = (
        reference_values(Layer(x.parts[0][1], "S", ("traction",)), [0.3, -0.7], [0.6, 0.8]) for x in (mine, G)
    )
    np.testing.assert_allclose(derived, printed, rtol=1e-14)
    with pytest.raises(qbx.QbxError, match="stress law must give a matrix"):
        traction(G.formula, lambda g: g.trace())


@pytest.mark.parametrize(("name", "values"), [("stokes", {"mu": 1.5}), ("elasticity", {"mu": 1.5, "nu": 0.3})])
def test_the_double_layer_of_a_rigid_motion_has_no_traction(name, values):
    angles = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    circle = np.c_[np.cos(angles), np.sin(angles)]
    layer = Layer(qbx.kernel(name, **values).parts[0][1], "D", ("traction",))
    entries = reference_values(layer, [0.2, -0.1] - circle, [0.6, 0.8], circle)
    assert np.abs(np.einsum("sij,sj->i", entries, circle[:, ::-1] * [-1, 1] + [2, 1])).max() < 1e-12
    assert np.abs(np.einsum("sij,sj->i", entries, circle * [1, -1])).max() > 1


def test_a_jump_that_depends_on_the_place():
    G = qbx.Kernel("graded", -sp.log(r) / (2 * sp.pi * sp.sqrt((2 + source[0] ** 2) * (2 + target[0] ** 2))))
    assert sp.simplify(qbx.jump(qbx.D(G)) - sigma / (4 + 2 * source[0] ** 2)) == 0


def test_an_unsymmetric_kernel_whose_conormal_is_no_flux_is_refused():
    F = sp.Matrix([[sp.log(r), 0], [r**2 * sp.log(r), sp.log(r)]])
    G = qbx.Kernel("odd", F, conormal=sp.eye(2) * gradient(sp.log(r)).dot(n) * sp.exp(d[0] * d[1]))
    with pytest.raises(qbx.QbxError, match="cannot be derived: the kernel is not symmetric"):
        qbx.jump(qbx.D(G))


@pytest.mark.parametrize(
    "G",
    [
        qbx.kernel("laplace_periodic", L=2.5),
        qbx.kernel("laplace_axisymmetric"),
        qbx.Kernel("more", sp.gamma(k) * sp.expint(2, r**2) + sp.atan2(target[1], 2 + source[0]))(k=0.3),
        qbx.Kernel("rare", sp.LambertW(k) * sp.log(k * r))(k=0.3),
    ],
)
def test_a_record_holds_every_kind_of_formula(G):
    (_, original), (_, copy) = G.parts[0], from_record(to_record(G)).parts[0]
    assert copy.period == original.period
    np.testing.assert_allclose(*(reference_values(Layer(x), [0.3, 0.4]) for x in (copy, original)), rtol=1e-15)
