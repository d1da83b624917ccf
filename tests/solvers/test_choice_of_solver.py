"""GMRES, the direct solver, and the choice between them; sweeps."""

import pickle

import numpy as np
import pytest
from reference_limits import relative_error
from scipy.special import hankel1, jv

import qbxgen as qbx
from qbxgen.solvers.costs import Costs
from qbxgen.solvers.iteration import LinearSolver

LAPLACE, HELMHOLTZ = qbx.kernel("laplace"), qbx.kernel("helmholtz", k=2.0)
ANGLES = np.linspace(0, 6, 7)


def far_field_of_soft_disc(incidence):
    m = np.arange(-25, 26)
    terms = jv(m, 2) / hankel1(m, 2) * np.exp(1j * np.outer(ANGLES - incidence, m))
    return -np.exp(-0.25j * np.pi) / np.sqrt(np.pi) * terms.sum(axis=1)


def test_a_sweep_shares_one_factorization_and_its_far_fields(monkeypatch):
    monkeypatch.setattr("qbxgen.solvers.attempt._VALUES_AT_ONCE", 10_000)
    incidences = np.linspace(0, 6, 60)
    sweep = qbx.scatter(HELMHOLTZ, qbx.curves.circle(), qbx.plane_wave(incidences))
    assert {u.iterations for u in sweep} == {1}
    for u, incidence in zip(sweep, incidences, strict=True):
        values = u.far_field(ANGLES)
        assert relative_error(values, far_field_of_soft_disc(incidence)) < 1e-10
        values[:] = 0
    for u in (sweep[-1], pickle.loads(pickle.dumps(sweep[-1]))):
        assert relative_error(u.far_field(ANGLES), far_field_of_soft_disc(6)) < 1e-10
    assert len(pickle.dumps(sweep[0])) < len(pickle.dumps(sweep)) / 2


def test_hundreds_of_waves_are_solved_in_the_span_of_a_few(monkeypatch):
    widths, solve = [], LinearSolver.solve_directly
    monkeypatch.setattr(LinearSolver, "solve_directly", lambda *x: widths.append(x[1].shape[1]) or solve(*x))
    incidences = np.linspace(0, 6, 300)
    circle = qbx.discretize(qbx.curves.circle(), panels=20)
    for u, incidence in zip(qbx.scatter(HELMHOLTZ, circle, qbx.plane_wave(incidences)), incidences, strict=True):
        assert relative_error(u.far_field(ANGLES), far_field_of_soft_disc(incidence)) < 1e-10
    assert 0 < sum(widths) < 60


@pytest.mark.parametrize(("factorization", "is_direct"), [(3.0, True), (np.inf, False)])
def test_slow_gmres_gives_way_unless_the_factors_would_not_fit(monkeypatch, factorization, is_direct):
    monkeypatch.setattr(Costs, "of", lambda equation: Costs(1.0, 1.0, 0.0, factorization))
    monkeypatch.setattr("qbxgen.solvers.costs._FEWEST_STEPS", 3)
    u = qbx.scatter(HELMHOLTZ, qbx.curves.circle(), qbx.plane_wave(0))
    assert (u.iterations == 1) == is_direct
    assert relative_error(u.far_field(ANGLES), far_field_of_soft_disc(0)) < 1e-10


@pytest.mark.parametrize("are_rough", [False, True])
def test_a_spot_check_finds_rough_factors_and_corrects_them(monkeypatch, are_rough, skeletons):
    if are_rough:
        monkeypatch.setattr("qbxgen.direct.factors._MARGIN", 1e6)
    boundary = qbx.discretize(qbx.curves.starfish(), panels=100)
    u = qbx.solve(LAPLACE, boundary, "interior", dirichlet=lambda p: p[:, 0] * p[:, 1], solver="direct")
    assert (u.iterations > 1) == are_rough and 0 < u.residual < 1e-11
    assert abs(u([[0.3, 0.2]])[0] - 0.06) < 1e-10
