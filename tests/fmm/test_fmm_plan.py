"""What a plan promises besides accuracy: odd input, repeatability, threads and ranks."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from test_fmm_support import case, check, cloud, starfish
from threadpoolctl import threadpool_info

from qbxgen.fmm.expansions import size_of
from qbxgen.fmm.grid import space_filling_order
from qbxgen.fmm.plan import FastSum, pays_off
from qbxgen.fmm.skeleton import OutOfRange
from qbxgen.support.processes import Processes


class ThreadTeam(Processes):
    """Ranks that are threads of this process."""

    def __init__(self, rank, posted, barrier):
        super().__init__()
        self.rank, self.size, self.posted, self.barrier = rank, len(posted), posted, barrier

    def gather(self, value):
        self.posted[self.rank] = value
        self.barrier.wait()
        values = list(self.posted)
        self.barrier.wait()
        return values

    in_turn = gather

    def sum(self, array):
        return sum(self.gather(array))

    def joined(self, rows):
        return np.concatenate(self.gather(rows))

    def exchange(self, values, sent, received):
        self.bytes_received += received.sum() * values.itemsize
        return np.concatenate([runs[self.rank] for runs in self.gather(np.split(values, sent.cumsum()[:-1]))])


def on_ranks(size, work):
    posted, barrier = [None] * size, threading.Barrier(size, timeout=120)
    with ThreadPoolExecutor(size) as pool:
        return list(pool.map(work, [ThreadTeam(rank, posted, barrier) for rank in range(size)]))


@pytest.mark.parametrize(("m", "n"), [(0, 0), (0, 500), (500, 0)])
def test_no_points(m, n):
    plan = FastSum(case("log")[0], cloud(np.ones((m, 2))), cloud(np.ones((n, 2))), 1e-6)
    np.testing.assert_array_equal(plan(np.ones((n, 1))), np.zeros((m, 1)))
    assert "no levels" in repr(plan)


def test_coincident_points_cost_nothing():
    points = cloud(np.full((300_000, 2), 0.3))
    assert not FastSum(case("log")[0], points, points, 1e-6)(np.ones((len(points), 1))).any()


def test_heaps_of_coincident_points():
    points = cloud(np.repeat(np.random.default_rng(0).random((6, 2)), 500, axis=0))
    assert max(check(case("log"), points, points, 1e-8).ranks) < 10


def test_complex_strengths_with_a_real_kernel():
    points, weights = starfish(2000)
    plan, weights = FastSum(case("log")[0], points, points, 1e-8), weights[:, None]
    np.testing.assert_allclose(plan((1 + 2j) * weights), (1 + 2j) * plan(weights), atol=1e-13)


def test_bits_repeat_across_plans_and_threads():
    points, weights = starfish(4000)
    first, second = (FastSum(case("combined", 2.0)[0], points, points, 1e-8) for _ in range(2))
    before = threadpool_info()
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(second, [weights[:, None]] * 6))
    np.testing.assert_array_equal(results, [first(weights[:, None])] * 6)
    assert threadpool_info() == before


def test_ranks_agree_with_one_and_keep_only_their_share():
    interaction, (points, weights) = case("combined", 2.0)[0], starfish(40_000)
    shares = [*np.array_split(space_filling_order(points), 3), np.empty(0, int)]

    def work(processes):
        plan = FastSum(interaction, points, points, 1e-10, shares[processes.rank], processes)
        return plan(weights[:, None]), plan.nbytes, processes.bytes_received / (16 * size_of(plan._levels[0]))

    values, sizes, received = zip(*on_ranks(4, work), strict=True)
    alone = FastSum(interaction, points, points, 1e-10)
    expected = alone(weights[:, None])[np.concatenate(shares)]
    assert np.abs(np.concatenate(values) - expected).max() < 1e-13 * np.abs(expected).max()
    assert max(sizes) < 0.7 * alone.nbytes
    assert 0 < max(received) < 1 / 3  # of all multipoles


def test_every_rank_learns_that_the_kernel_is_out_of_range():
    interaction, points = case("combined", 5000.0)[0], starfish(500)[0]

    def work(processes):
        with pytest.raises(OutOfRange):
            FastSum(interaction, points, points, 1e-6, np.arange(processes.rank, 500, 7), processes)

    on_ranks(7, work)


def test_space_filling_order_keeps_neighbours_together():
    points = np.random.default_rng(0).random((10_000, 2))
    order = space_filling_order(cloud(points))
    np.testing.assert_array_equal(np.sort(order), np.arange(len(points)))
    assert np.hypot(*np.diff(points[order], axis=0).T).mean() < 0.02
    assert not len(space_filling_order(cloud(np.empty((0, 2)))))


def test_pays_off_for_many_points_on_both_sides():
    log = case("log")[0]
    assert pays_off(log, 10**5, 10**5, 1e-10)
    assert not pays_off(log, 500, 500, 1e-10)
    assert not pays_off(log, 10, 10**7, 1e-10)
    assert pays_off(log, 6000, 6000, 1e-10) and not pays_off(log, 6000, 6000, 1e-10, applies=1)
