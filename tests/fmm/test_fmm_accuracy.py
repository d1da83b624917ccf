"""The FMM against direct sums in NumPy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_fmm_support import case, check, cloud, corner, starfish

from qbxgen.fmm.plan import FastSum
from qbxgen.fmm.skeleton import OutOfRange


@pytest.mark.parametrize("tol", [1e-3, 1e-8, 1e-13])
@pytest.mark.parametrize("kernel", [("log",), ("hypersingular",), ("combined", 2.0), ("stresslet",)], ids=str)
def test_tolerance_is_met_on_a_curve(kernel, tol):
    points, weights = starfish(3000)
    assert len(check(case(*kernel), points, points, tol, weights).ranks) > 2


@pytest.mark.parametrize(
    "kernel", [("combined", 1e-8), ("combined", 100.0), ("combined", 30 + 20j), ("yukawa", 3.0), ("no_pde",)], ids=str
)
def test_other_kernels(kernel):
    points, weights = starfish(3000)
    check(case(*kernel), points, points, 1e-10, weights)


def test_a_decayed_kernel_has_no_coarse_expansions():
    points, weights = starfish(6000)
    ranks = check(case("yukawa", 200.0), points, points, 1e-10, weights).ranks
    assert ranks[min(ranks)] == 0 < ranks[max(ranks)]


@pytest.mark.parametrize(("kernel", "tol"), [(("combined", 1e-8), 1e-13), (("log",), 1e-3)], ids=str)
def test_errors_do_not_grow_down_a_deep_tree(kernel, tol):
    points, weights = corner(56)
    assert max(check(case(*kernel), points, points, tol, weights).ranks) > 50


def test_a_grid_around_a_curve():
    points, weights = starfish(2000)
    grid = np.stack(np.meshgrid(*[np.linspace(-2, 2, 200)] * 2), axis=-1).reshape(-1, 2)
    check(case("combined", 2.0), cloud(grid), points, 1e-8, weights, samples=80)


@pytest.mark.parametrize("counts", [(1, 1), (10, 50_000), (50_000, 10)])
def test_lopsided_counts_are_summed_directly(counts):
    rng = np.random.default_rng(0)
    assert not check(case("log"), *(cloud(rng.random((n, 2))) for n in counts), 1e-12).ranks


@pytest.mark.parametrize(("centre", "width"), [(1e9, 1.0), (-3.0, 1e-17), (0.0, 1e-40), (0.0, 1e30)])
def test_any_place_and_scale(centre, width):
    low = np.random.default_rng(0).normal(size=(2000, 2)) * width
    points = cloud(np.full_like(low, centre), low)
    assert check(case("log"), points, points, 1e-10).ranks


def test_sources_within_reach_stay_out_of_expansions():
    rng = np.random.default_rng(0)
    targets = cloud(rng.normal(size=(4000, 2)) * 10 ** rng.uniform(-3, 0, (4000, 1)))
    sources = cloud(targets.high[:1500], reach=10 ** rng.uniform(-5, 1.5, 1500))
    check(case("log"), targets, sources, 1e-6, samples=1000)


@settings(derandomize=True, deadline=None, max_examples=15, database=None)
@given(st.integers(0, 2**32), st.integers(1, 1500), st.integers(1, 1500), st.sampled_from([0, 1e-4, 0.3]))
def test_random_clusters(seed, m, n, reach):
    rng = np.random.default_rng(seed)
    centres, widths = rng.random((4, 2)), rng.choice([0, 1e-5, 1e-2, 0.3], (4, 1))
    widths[0] = 0.3
    targets, sources = (
        centres[which] + widths[which] * rng.uniform(-1, 1, (len(which), 2))
        for which in (rng.integers(4, size=m), rng.integers(4, size=n))
    )
    check(case("log"), cloud(targets), cloud(sources, reach=reach * rng.random(n)), 1e-5, samples=100)


def test_too_many_wavelengths_are_refused():
    points, _ = starfish(2000)
    with pytest.raises(OutOfRange, match="oscillates"):
        FastSum(case("combined", 5000.0)[0], points, points, 1e-6)


@pytest.mark.parametrize("decay", [2.0, 6.0, 12.0, 25.0, 200.0])
def test_a_sum_of_tails_is_right_or_refused(decay):
    rng = np.random.default_rng(0)
    sources, targets = (cloud(0.05 * rng.random((500, 2)) + [x, 0]) for x in (0, 0.94))
    if decay < 20:
        assert check(case("yukawa", decay), targets, sources, 1e-8).ranks
    else:
        with pytest.raises(OutOfRange, match="vanished"):
            FastSum(case("yukawa", decay)[0], targets, sources, 1e-8)


@pytest.mark.parametrize("growth", [0.5, 2.0, 10.0, 20.0])
def test_a_growing_wave_is_right_or_refused(growth):
    (sources, weights), kernel = starfish(1500), case("combined", 3 - 1j * growth)
    targets = cloud(np.random.default_rng(0).uniform(-1.3, 1.3, (1500, 2)))
    if growth < 5:
        assert check(kernel, targets, sources, 1e-8, weights).ranks
    else:
        with pytest.raises(OutOfRange, match="grows"):
            FastSum(kernel[0], targets, sources, 1e-8)
