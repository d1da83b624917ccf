"""On the GPU schedule, applies after the first stay on the device."""

import pickle
from collections import Counter

import numpy as np
import pyopencl as cl
import pyopencl.array as cl_array
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_limits import relative_error
from scipy import sparse

import qbxgen as qbx
from qbxgen.runtime.devices import choose_device
from qbxgen.runtime.products import Factor, Job, record_products
from qbxgen.runtime.tape import Tape

LAPLACE, WAVES = qbx.kernel("laplace"), qbx.kernel("helmholtz", k=3.0)


@pytest.fixture(autouse=True, scope="module")
def gpu_schedule():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("QBXGEN_SCHEDULE", "tiles")
        yield


@pytest.fixture
def traffic(monkeypatch):
    """Counts transfers and allocations, and lists the work-groups of each launch."""
    counts, copy, launch = Counter(), cl.enqueue_copy, cl.enqueue_nd_range_kernel
    counts.groups = []

    def copied(queue, to, origin, **options):
        counts.update(["down"] * isinstance(to, np.ndarray) + ["up"] * isinstance(origin, np.ndarray))
        return copy(queue, to, origin, **options)

    def launched(queue, kernel, size, group):
        counts.groups.append(size[0] // group[0])
        return launch(queue, kernel, size, group)

    queue, buffer = (queue := choose_device().queue), queue._buffer
    monkeypatch.setattr(cl, "enqueue_copy", copied)
    monkeypatch.setattr(cl, "enqueue_nd_range_kernel", launched)
    monkeypatch.setattr(queue, "_buffer", lambda *x: counts.update(["allocated"]) or buffer(*x))
    return counts


def numbers(random, shape, is_complex):
    return random.normal(size=shape) + (1j * random.normal(size=shape) if is_complex else 0)


@settings(max_examples=25)
@given(st.integers(0, 999), st.booleans(), st.booleans(), st.sampled_from([(1, 1), (2, 5)]), st.integers(1, 3))
def test_sparse_products(seed, complex_matrix, complex_values, block, columns):
    random = np.random.default_rng(seed)
    shape = 2 * random.integers(1, 40), 5 * random.integers(1, 400)
    dense = numbers(random, shape, complex_matrix) * (random.random((shape[0], 1)) < random.random(shape))
    matrix = sparse.csr_matrix(dense) if block == (1, 1) else sparse.bsr_matrix(dense, blocksize=block)
    values = numbers(random, (shape[1], columns), complex_values)
    tape = Tape(choose_device(), values.size, values.dtype, lambda tape, x: tape.product(matrix, x, columns))
    assert np.allclose(tape(values), (dense @ values).ravel(), rtol=0, atol=1e-11)


@settings(max_examples=25)
@given(st.integers(1, 20), st.integers(1, 70), st.integers(1, 70), st.booleans(), st.booleans())
def test_dense_products_with_turned_factors(count, depth, width, is_complex, is_last):
    random = np.random.default_rng(count)
    picked, other = (width, depth) if is_last else (depth, width)
    table, places = numbers(random, (90, other), is_complex), random.integers(90, size=picked)
    signs, values = random.choice([-1.0, 1.0], picked), numbers(random, (count, depth), is_complex)

    def record(tape, given):
        job = Job(Factor(table, places, signs, is_last), depth * np.arange(count), width * np.arange(count)[::-1])
        record_products(tape, [job], given, results := tape.vector(count * width, given.dtype))
        return results

    matrix = table[places] * signs[:, None]
    expected = (values @ (matrix.T if is_last else matrix))[::-1].ravel()
    assert np.allclose(Tape(choose_device(), values.size, values.dtype, record)(values), expected, rtol=0, atol=1e-12)


def planned(name):
    star = qbx.discretize(qbx.curves.starfish(), panels=150)
    points = np.random.default_rng(0).uniform(-1.5, 1.5, (2500, 2))
    return {
        "waves": lambda: (qbx.I / 2 + qbx.D(WAVES) - 1j * qbx.S(WAVES)).on(star, method="fmm"),
        "field": lambda: (2j * qbx.D(LAPLACE)).at(points, star, method="fmm"),
        "corners": lambda: qbx.D(LAPLACE).on(qbx.discretize(qbx.curves.rectangle((0, 0), (1, 1))), method="fmm"),
        "composed": lambda: (qbx.S(LAPLACE) @ qbx.D(LAPLACE) + qbx.S(WAVES)).on(qbx.discretize(qbx.curves.circle())),
        "flow": lambda: qbx.S(qbx.kernel("stokes", mu=1)).on(star, method="fmm", tol=1e-6),
        "space": lambda: qbx.D(qbx.kernel("laplace3d")).on(
            qbx.discretize(qbx.surfaces.sphere(), 1e-3, nodes=3, max_length=0.2), method="fmm", tol=1e-3
        ),
    }[name]()


@pytest.mark.parametrize(
    ("name", "is_complex"),
    [("waves", False), ("field", False), ("corners", True), ("composed", True), ("flow", False), ("space", False)],
)
def test_later_applies_cross_the_bus_once_and_agree_with_the_first(name, is_complex, traffic, random):
    plan = planned(name)
    density = numbers(random, plan.shape[1], is_complex)
    first = plan @ density
    plan @ density[::-1]
    traffic.clear()
    assert relative_error(plan @ density, first) < 1e-11
    assert traffic == {"up": 1, "down": 1}


def test_device_arrays_cross_no_bus(traffic):
    boundary = qbx.discretize(qbx.curves.starfish(), panels=200)
    plan = qbx.D(LAPLACE).on(boundary, "interior", method="fmm")
    values = cl_array.to_device(plan.queue, np.ones(len(boundary)))
    for step in range(5):
        if step == 2:
            traffic.clear()
        values = plan @ values  # Gauss's law: it takes 1 to −1
    assert not traffic
    assert np.abs(values.get() + 1).max() < 1e-8
    assert np.abs(pickle.loads(pickle.dumps(plan)) @ np.ones(len(boundary)) + 1).max() < 1e-9


def test_a_users_own_queue(circle):
    context = cl.Context([choose_device().native])
    queue = cl.CommandQueue(context)
    ones, stokes = cl_array.to_device(queue, np.ones(len(circle))), qbx.S(qbx.kernel("stokes", mu=1))
    with pytest.raises(qbx.QbxError, match=r"plan\.queue"):
        qbx.D(LAPLACE).on(circle) @ ones
    plan, flow = qbx.D(LAPLACE).on(circle, device=queue), stokes.on(circle, device=queue)
    for _ in range(3):
        assert np.abs((plan @ ones).get() + 0.5).max() < 1e-10
        assert (plan.T @ ones).get().mean() == pytest.approx(-0.5, abs=1e-10)
        values = flow @ cl_array.to_device(queue, circle.normals.copy())
        assert values.shape == circle.normals.shape
        assert np.abs(values.get()).max() < 1e-10


def test_a_few_targets_fill_a_gpu(traffic):
    angles = np.linspace(0, 2 * np.pi, count := 300_000, endpoint=False)
    ring = 2 * np.column_stack([np.cos(angles), np.sin(angles)])
    values = qbx.point_sum(LAPLACE, ring, np.ones(count) / count, [[0, 0], [0.3, 1]], method="direct")
    assert np.abs(values + np.log(2) / (2 * np.pi)).max() < 1e-13
    assert max(traffic.groups) >= 1000


def test_a_solve_by_gmres():
    box = qbx.curves.rectangle((0, 0), (2, 1))
    u = qbx.solve(LAPLACE, box, "exterior", dirichlet=lambda p: (1 / (p @ [1, 1j] - 1 - 0.5j)).real, solver="gmres")
    assert u([[5, 0.5]])[0] == pytest.approx(0.25, abs=1e-9)
