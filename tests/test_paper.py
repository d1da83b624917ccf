"""Small versions of the experiments in examples/paper."""

import runpy
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
import reference_limits as ref
from threadpoolctl import threadpool_limits

import qbxgen as qbx

FOLDER = Path(__file__).parents[1] / "examples" / "paper"


@pytest.fixture
def example(monkeypatch):
    monkeypatch.syspath_prepend(FOLDER)
    with threadpool_limits(1, "blas"):  # on matrices this small, BLAS threads only wait for each other
        yield import_module


def test_error_strips_narrow_with_the_spacing(example):
    widths = [width for *_, width in example("error_strips").measure(60)]
    assert 0.35 < widths[1] / widths[0] < 0.6
    assert 0.35 < widths[3] / widths[2] < 0.6


def test_a_higher_order_needs_more_nodes(example):
    disk = example("expansion_disk")
    low, middle, aliased, resolved = (np.median(disk.contact_errors(*case)) for case in disk.CASES)
    assert low < 3e-3 and middle < 3e-5 and resolved < 1e-7
    assert aliased > 10 * middle


@pytest.mark.parametrize("name", ["circle", "ellipse3", "ellipse6", "starfish"])
def test_the_spectral_reference_matches_the_stored_limits(example, name):
    case = name, "helmholtz k=0.5"
    for op, values in example("spectral_reference").reference(ref.curve(name), ref.column(case, "t")).items():
        assert ref.relative_error(values, ref.limit(case, op, None)) < 1e-11


def test_operators_at_order_16(example):
    boundary = qbx.discretize(ref.curve("ellipse3"), panels=50)
    single, double, second = example("ten_operators").measure(boundary, ["S", "D", "S_xy"])
    assert max(single[:2]) < 2e-12 and max(double[:2]) < 3e-10 and max(second[:2]) < 2e-8
    # With closer centres, both ways of taking a principal value meet the bounds of the default method.
    for errors, bound in zip((single, double, second), ref.BOUNDS, strict=True):
        assert max(errors[2:]) < bound


def test_orders_of_convergence(example):
    panels = 15, 24
    results = example("convergence").measure("circle", panels, (1, 3, 5))
    assert len(results) == 12
    for (condition, _, p), runs in results.items():
        order = example("setting").empirical_order(panels, [run.error for run in runs])
        # Grids this coarse reach about nine tenths of the asymptotic order.
        assert 0.85 < order / (p + 1 if condition == "Dirichlet" else p) < 1.05
        assert all(run.residual < 1e-14 and run.iterations <= 15 for run in runs)


def test_calderon_identity(example):
    starfish = qbx.discretize(ref.curve("starfish"), panels=80)
    assert example("calderon").identity_error(starfish) < 1e-9


def test_neumann_without_a_hypersingular_operator(example):
    equations, circle = example("equations"), qbx.discretize(ref.curve("circle"), panels=12)
    direct, by_identity = (equations.solve(op, circle, 5) for op in (equations.NEUMANN, equations.CALDERON))
    for region, run in by_identity.items():
        assert run.error < 2 * direct[region].error < 1e-2 and run.residual < 1e-14


@pytest.mark.parametrize("condition", ["dirichlet", "neumann"])
def test_solve_reaches_rounding_at_order_1(example, condition):
    run = example("with_solve").first_order(ref.curve("circle"), 12, condition, "exterior")
    assert run.residual < 1e-14 and run.iterations <= 15
    assert run.error > 1e-4


def test_teardrop(example):
    teardrop = qbx.curves.teardrop()
    assert example("with_solve").solved(teardrop, teardrop, "dirichlet", "exterior").error < 1e-8


def test_centres_at_the_root_of_h_keep_converging(example):
    measure, panels = example("centre_distance").measure, [1024, 4096]
    half, root = measure(panels, 0.5), measure(panels, np.sqrt)
    assert min(half) > 1e-6 and root[1] < 1e-7
    assert 2.7 < example("setting").empirical_order(panels, root) < 3.1


def test_only_the_average_is_compact(example):
    (_, one_sided, _, stalled), (_, averaged, history, residual) = example("spectra").measure(12)
    assert np.median(np.abs(one_sided)) > 0.49 and stalled > 1e-10
    assert np.median(np.abs(averaged)) < 1e-2 and residual < 1e-14 and len(history) <= 15


@pytest.mark.usefixtures("example")
def test_the_command_writes_the_page(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["paper", "spectra", "--quick", "--out", str(tmp_path)])
    runpy.run_path(str(FOLDER), run_name="__main__")
    page = (tmp_path / "paper.md").read_text(encoding="utf-8")
    assert page.count("| averaged |") == 1 and page.count("Not run.") == 7
    assert 0 < (tmp_path / "images" / "paper" / "spectra.png").stat().st_size < 150_000
