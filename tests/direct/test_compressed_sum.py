"""Kernels that depend on position, or repeat: sums against NumPy, and inverses."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_limits import relative_error

import qbxgen as qbx
from qbxgen.direct.compressed_sum import CompressedSum, is_compressible
from qbxgen.runtime.sums import Interaction
from qbxgen.support.points import Points
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.layers import Layer

pytestmark = pytest.mark.usefixtures("skeletons")
GROUNDED = qbx.kernel("laplace_half_plane")


def grounded_sum(targets, sources, strengths):
    x, y = (points @ [1, 1j] for points in (targets, sources))
    apart = np.abs(x[:, None] - y)
    return np.log(np.abs(x[:, None] - y.conj()) / np.where(apart, apart, 1)) * (apart > 0) @ strengths / (2 * np.pi)


@pytest.fixture(scope="module")
def interaction():
    return Interaction(Integrand.of((c, Layer(bound)) for c, bound in GROUNDED.parts))


def cloud(kind, count, random):
    u, v = random.random((2, count))
    if kind == "curve":
        return np.c_[np.cos(7 * u), 1.001 + np.sin(7 * u)]
    if kind == "corner":
        return [0.3, 0.5] + 2.0 ** (-30 * u[:, None]) * np.where(v[:, None] > 0.5, [1, 0.2], [0.1, 1])
    return np.c_[u, v] if kind == "volume" else [40, 3] + np.c_[u, v] / 10


KINDS = st.sampled_from(["curve", "corner", "volume", "distant"])


@settings(max_examples=8)
@given(KINDS, KINDS, st.sampled_from([1e-4, 1e-10]), st.integers(1, 1500))
def test_a_compressed_sum_meets_its_tolerance(interaction, of_targets, of_sources, tol, count):
    random = np.random.default_rng(count)
    targets, sources, strengths = cloud(of_targets, count, random), cloud(of_sources, 1500, random), random.random(1500)
    summed = CompressedSum(interaction, Points.at(targets), Points.at(sources), tol)
    assert relative_error(summed(strengths[:, None])[:, 0], grounded_sum(targets, sources, strengths)) < tol


def test_pairs_grow_little_faster_than_points(interaction, random):
    pairs = []
    for count in (2000, 8000):
        points = Points.at(cloud("curve", count, random))
        pairs.append(CompressedSum(interaction, points, points, 1e-10).pair_sums[0].pairs)
    assert pairs[1] < 6 * pairs[0]


def test_targets_among_the_images_are_summed_directly(interaction, random):
    sources = Points.at(cloud("curve", 50, random))
    assert is_compressible(interaction, sources, sources)
    assert not is_compressible(interaction, Points.at(-sources.high), sources)


def test_a_cylinder_above_the_ground_has_its_capacitance():
    boundary = qbx.discretize(qbx.curves.circle(1, (0, 1.1)), panels=128)
    plan = qbx.S(GROUNDED).on(boundary)
    inverse = plan.factorize()
    density = inverse.approximate(np.ones(len(boundary)))
    assert inverse.nbytes < 8 * len(boundary) ** 2 / 4 and "compressed" in repr(plan)
    assert abs(boundary.weights @ density * np.arccosh(1.1) / (2 * np.pi) - 1) < 1e-10
    assert relative_error(plan @ (1j * density), 1j * np.ones(len(boundary))) < 1e-10


@pytest.mark.study
def test_bodies_that_nearly_touch_across_a_period(random):
    shapes = [qbx.curves.circle(0.2, (0.2, 0)), qbx.curves.circle(0.2, (0.79, 0.02))]
    plan = (qbx.I + qbx.S(qbx.kernel("laplace_periodic", L=1.0))).on(qbx.discretize(shapes, panels=48))
    values = random.normal(size=plan.shape[0])
    assert relative_error(plan @ plan.factorize().approximate(values), values) < 1e-10
