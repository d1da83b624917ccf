"""`point_sum` against sums written in NumPy."""

import numpy as np
import pytest
import sympy as sp
from reference_limits import relative_error
from scipy import special

import qbxgen as qbx
from qbxgen.symbols import r


def distances(targets, sources):
    return np.linalg.norm(targets[:, None] - sources, axis=2)


@pytest.mark.parametrize(("name", "k"), [("laplace3d", 0), ("helmholtz3d", 2 + 0.5j)])
def test_three_dimensions_leave_out_the_self_term(random, name, k):
    sources, strengths = random.normal(size=(50, 3)), random.normal(size=50)
    apart = distances(sources, sources) + np.eye(50)
    exact = (np.exp(1j * k * apart) / (4 * np.pi * apart) * (1 - np.eye(50))) @ strengths
    G = qbx.kernel(name, **({"k": k} if k else {}))
    assert relative_error(qbx.point_sum(G, sources, strengths), exact) < 1e-14
    assert relative_error(qbx.point_sum(G, sources, strengths, method="fmm"), exact) < 1e-10


@pytest.mark.parametrize(
    ("G", "radial"),
    [
        (qbx.kernel("yukawa", lam=3), lambda x: special.k0(3 * x) / (2 * np.pi)),
        (qbx.kernel("biharmonic"), lambda x: x**2 * np.log(x) / (8 * np.pi)),
        (qbx.Kernel("damped", sp.exp(-(r**2)) * sp.log(r)), lambda x: np.exp(-(x**2)) * np.log(x)),
    ],
)
def test_fmm_with_several_sets_of_strengths(random, G, radial):
    sources, targets, strengths = (random.normal(size=(count, 2)) for count in (3000, 2000, 3000))
    values = qbx.point_sum(G, sources, strengths, targets, method="fmm")
    assert relative_error(values[::10], radial(distances(targets[::10], sources)) @ strengths) < 1e-10


def test_stokeslets_by_fmm(random):
    sources, targets, forces = (random.normal(size=(count, 2)) for count in (3000, 2000, 3000))
    d = targets[::10, None] - sources
    square = (d**2).sum(axis=2)
    exact = -np.log(square) / 2 @ forces + np.einsum("mni,mn->mi", d, (d * forces).sum(axis=2) / square)
    values = qbx.point_sum(qbx.kernel("stokes", mu=1 / (4 * np.pi)), sources, forces, targets, method="fmm")
    assert relative_error(values[::10], exact) < 1e-10


def test_a_smooth_kernel_counts_a_source_under_a_target(random):
    points, strengths = random.normal(size=(20, 2)), random.normal(size=20)
    G, matrix = qbx.Kernel("gauss", sp.exp(-(r**2))), np.exp(-(distances(points, points) ** 2))
    assert relative_error(qbx.point_sum(G, points, strengths, points), matrix @ strengths) < 1e-14
    assert relative_error(qbx.point_sum(G, points, strengths), matrix @ strengths - strengths) < 1e-14


@pytest.mark.parametrize("method", ["direct", "fmm"])
def test_empty_single_and_coincident(method):
    G, none = qbx.kernel("laplace"), np.empty((0, 2))
    assert qbx.point_sum(G, none, [], [[1, 2]], method=method).tolist() == [0]
    assert qbx.point_sum(G, [[1, 2]], [1], none, method=method).shape == (0,)
    assert qbx.point_sum(G, [[1, 2]], [1], method=method).tolist() == [0]
    assert not qbx.point_sum(G, np.ones((500, 2)), np.ones(500), method=method).any()


def test_wrong_strengths_are_named():
    with pytest.raises(qbx.QbxError, match=r"strengths must have shape \(3,\)"):
        qbx.point_sum(qbx.kernel("laplace"), np.ones((3, 2)), np.ones(2))


a, b = sp.symbols("a b")


@pytest.mark.parametrize(
    ("formula", "values"),
    [
        (sp.besselk(0, sp.sqrt(a - b) * r) + sp.log(a - b) * r, {"a": 1, "b": 2}),
        (sp.besselk(0, sp.sqrt(a - b) * r) + sp.log(a - b) * r, {"a": 3, "b": 1}),
        (sp.besselk(0, (a - b) * r) + sp.log(a * r) + sp.sqrt(a * r), {"a": -1.5, "b": 1}),
        (sp.sin(a * r) * sp.tanh(a * r) + r**a + sp.sqrt(a) * sp.sqrt(b + sp.I * r), {"a": 1 + 2j, "b": -1}),
    ],
)
def test_parameters_take_sympys_branches(formula, values):
    exact = complex(formula.xreplace({r: sp.S.Half}).subs(values))
    (value,) = qbx.point_sum(qbx.Kernel("branches", formula)(**values), [[0, 0]], [1], [[0.3, 0.4]])
    assert abs(value - exact) < 1e-14 * abs(exact)
    assert np.iscomplexobj(value) == bool(exact.imag)


def test_a_formula_that_leaves_its_domain_is_refused():
    with pytest.raises(qbx.QbxError, match="NaN"):
        qbx.point_sum(qbx.Kernel("short", sp.besselk(0, sp.sqrt(1 - r**2))), [[0, 0]], [1], [[2, 0]])
