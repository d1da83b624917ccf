"""The near correction, the FMM and a field on a grid, against SciPy and fmm2dpy."""

from functools import partial
from importlib import reload

import numpy as np
from scipy.special import hankel1

import qbxgen as qbx
from benchmarks.harness import Row, best, direct_sum, hankel_seconds, peer_fmm, relative_error, runtimes, seconds, timed
from qbxgen.fmm import memo
from qbxgen.quadrature.centres import Centres
from qbxgen.quadrature.correction import Correction
from qbxgen.quadrature.model import Model
from qbxgen.quadrature.near import CurveNearField, NearWeights
from qbxgen.quadrature.options import Options
from qbxgen.quadrature.source_grid import node_points
from qbxgen.quadrature.targets import locate
from qbxgen.runtime.sums import Interaction
from qbxgen.support.startup import environment
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.layers import Layer

SOURCE = np.array([0.1, 0.2])


def starfish(nodes):
    return qbx.discretize(qbx.curves.starfish(), panels=nodes // 16)


def combined(k):
    G = qbx.kernel("helmholtz", k=k) if k else qbx.kernel("laplace")
    return G, -1j if k else 1.0


def correction_row():
    boundary, bound = starfish(100_000), combined(0.5)[0].parts[0][1]
    integrand = Integrand.of([(1.0, Layer(bound, "D")), (-1j, Layer(bound))])

    def build():
        model, targets = Model.of(integrand, boundary, Options()), locate(boundary, boundary)
        near, sources = NearWeights(Interaction(integrand), boundary), node_points(boundary, 0.45 * boundary.weights)
        return Correction(CurveNearField(near, [Centres(targets, model, 0, None)]), np.arange(len(boundary)), sources)

    size, arguments = build().nbytes / len(boundary), np.random.default_rng(0).uniform(0, 1.3, 30 * len(boundary))
    ours, peer = np.min([(timed(build)[0], hankel_seconds(arguments)) for _ in range(5)], axis=0)
    return Row(
        "Near correction of D − iS, 100k nodes",
        f"{seconds(ours)}, {size:.0f} B a row",
        f"`hankel1`, 30 a row: {seconds(peer)}",
        f"{ours / peer:.2f}× the time",
        "< 1×, ≤ 1500 B",
    )


def apply_rows(k, devices):
    (G, c), boundary = combined(k), starfish(160_000)
    op, name = qbx.D(G) + c * qbx.S(G), f"Helmholtz D − iS, k = {k}" if k else "Laplace D + S"
    density, some = np.sin(10 * np.pi * boundary.t) + (0.5j if k else 0.5), np.arange(0, len(boundary), 6007)
    exact = op.at(boundary.points[some], boundary, tol=1e-13, method="local") @ density
    dipoles = density * boundary.weights
    if peer := peer_fmm(k, boundary, c * dipoles, dipoles):
        theirs = relative_error(peer[1][some], direct_sum(k, boundary, c * dipoles, dipoles, boundary.points[some]))
    against = f"`{'h' if k else 'r'}fmm2d`: {seconds(peer[0])} ({theirs:.0e})" if peer else "fmm2dpy is not installed"
    for runtime, device in devices.items():
        op.on(starfish(1600), method="local", device=device)  # compiles
        reload(memo)  # so that no FMM data is left from another plan
        planning, plan = timed(partial(op.on, boundary, device=device))
        first, values = timed(apply := partial(plan.matvec, density))
        with environment(QBXGEN_STORE_GB="0"):
            computed = best(apply, 5)
        ours = f"{seconds(computed)} ({relative_error(values[some], exact):.0e})"
        yield Row(
            f"{name}, 160k nodes: one apply, {runtime}", ours, against, faster(peer, computed), "8×" if k else "5×"
        )
        ratio = f"{(planning + first) / peer[0]:.2f}× the time" if peer else ""
        yield Row(
            "… planning and the first apply", seconds(planning + first), "the same call", ratio, "≤ 1×" if k else ""
        )
        yield stored_row(op.on(boundary, device=device), density, peer)


def stored_row(plan, density, peer):
    plan @ density  # plans the FMM, which takes memory too
    held, times = plan.nbytes, []
    while plan.nbytes == held and len(times) < 100:
        times.append(timed(lambda: plan @ density)[0])
    stored = best(lambda: plan @ density)
    size = (plan.nbytes - held) / 1e6
    ours = f"{seconds(stored)}; apply {len(times) + 1} took {seconds(times[-1])} to store {size:.0f} MB"
    return Row("… an apply with stored values", ours, "the same call", faster(peer, stored))


def faster(peer, ours):
    return f"{peer[0] / ours:.1f}× faster" if peer else ""


def field_rows():
    def exact(points):
        return hankel1(0, 0.5 * np.linalg.norm(points - SOURCE, axis=1))

    boundary, peer = starfish(10_000), None
    grid = np.stack(np.meshgrid(*[np.linspace(-2, 2, 1000)] * 2), axis=-1).reshape(-1, 2)
    against = "fmm2dpy is not installed"
    for runtime, device in runtimes().items():
        u = qbx.solve(combined(0.5)[0], boundary, dirichlet=exact, device=device)
        values, ours = u(grid), best(partial(u, grid), 4)
        outside, dipoles = ~np.isnan(values), u.density * boundary.weights
        if not peer and (peer := peer_fmm(0.5, boundary, -1j * dipoles, dipoles, grid)):
            theirs = relative_error(peer[1][::5003], direct_sum(0.5, boundary, -1j * dipoles, dipoles, grid[::5003]))
            against = f"`hfmm2d`, no near correction: {seconds(peer[0])} ({theirs:.0e})"
        text = f"{seconds(ours)} ({relative_error(values[outside], exact(grid[outside])):.0e})"
        yield Row(
            f"1000 × 1000 field from 10k nodes, near targets too, {runtime}", text, against, faster(peer, ours), "3×"
        )


def rows():
    yield correction_row()
    yield from apply_rows(0.5, runtimes())
    for k in (100, 0):
        yield from apply_rows(k, dict([next(iter(runtimes().items()))]))
    yield from field_rows()
