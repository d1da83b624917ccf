"""The near correction, the FMM and a field on a grid, against SciPy and fmm2dpy."""

import numpy as np
from scipy.special import hankel1

import qbxgen as qbx
from benchmarks.harness import Row, best, direct_sum, hankel_seconds, peer_fmm, relative_error, seconds, timed
from qbxgen.quadrature.centres import Centres
from qbxgen.quadrature.correction import Correction
from qbxgen.quadrature.model import Model
from qbxgen.quadrature.near import NearWeights
from qbxgen.quadrature.options import Options
from qbxgen.quadrature.sources import node_points
from qbxgen.quadrature.targets import locate
from qbxgen.runtime.sums import Interaction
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
        return Correction(near, Centres(targets, model, 0, None), np.arange(len(boundary)), sources)

    size, arguments = build().nbytes / len(boundary), np.random.default_rng(0).uniform(0, 1.3, 30 * len(boundary))
    ours, peer = np.min([(timed(build)[0], hankel_seconds(arguments)) for _ in range(5)], axis=0)
    return Row(
        "Near correction of D − iS, 100k nodes",
        f"{seconds(ours)}, {size:.0f} B a row",
        f"`hankel1`, 30 a row: {seconds(peer)}",
        f"{ours / peer:.2f}× the time",
        "< 1×, ≤ 1500 B",
    )


def apply_rows(k):
    (G, c), boundary = combined(k), starfish(160_000)
    op, name = qbx.D(G) + c * qbx.S(G), f"Helmholtz D − iS, k = {k}" if k else "Laplace D + S"
    density = np.sin(10 * np.pi * boundary.t) + (0.5j if k else 0.5)
    op.on(starfish(1600), method="local")  # compiles, and leaves no FMM data behind
    planning, plan = timed(lambda: op.on(boundary))
    first, values = timed(lambda: plan @ density)
    apply = best(lambda: plan @ density, 4)
    some = np.arange(0, len(boundary), 6007)
    error = relative_error(values[some], op.at(boundary.points[some], boundary, tol=1e-13, method="local") @ density)
    dipoles = density * boundary.weights
    if (peer := peer_fmm(k, boundary, c * dipoles, dipoles)) is None:
        yield Row(f"{name}, 160k nodes: one apply", f"{seconds(apply)} ({error:.0e})", "fmm2dpy is not installed")
        return
    theirs = relative_error(peer[1][some], direct_sum(k, boundary, c * dipoles, dipoles, boundary.points[some]))
    against = f"`{'h' if k else 'r'}fmm2d`: {seconds(peer[0])} ({theirs:.0e})"
    yield Row(
        f"{name}, 160k nodes: one apply",
        f"{seconds(apply)} ({error:.0e})",
        against,
        f"{peer[0] / apply:.1f}× faster",
        "8×" if k else "5×",
    )
    yield Row(
        "… planning and the first apply",
        seconds(planning + first),
        "the same call",
        f"{(planning + first) / peer[0]:.2f}× the time",
        "≤ 1×" if k else "",
    )


def field_row():
    def exact(points):
        return hankel1(0, 0.5 * np.linalg.norm(points - SOURCE, axis=1))

    boundary = starfish(10_000)
    u = qbx.solve(combined(0.5)[0], boundary, dirichlet=exact)
    grid = np.stack(np.meshgrid(*[np.linspace(-2, 2, 1000)] * 2), axis=-1).reshape(-1, 2)
    values, ours = u(grid), best(lambda: u(grid), 3)
    outside = ~np.isnan(values)
    ours_text = f"{seconds(ours)} ({relative_error(values[outside], exact(grid[outside])):.0e})"
    dipoles = u.density * boundary.weights
    if (peer := peer_fmm(0.5, boundary, -1j * dipoles, dipoles, grid)) is None:
        return Row("1000 × 1000 field from 10k nodes", ours_text, "fmm2dpy is not installed")
    theirs = relative_error(peer[1][::5003], direct_sum(0.5, boundary, -1j * dipoles, dipoles, grid[::5003]))
    return Row(
        "1000 × 1000 field from 10k nodes, near targets included",
        ours_text,
        f"`hfmm2d`, no near correction: {seconds(peer[0])} ({theirs:.0e})",
        f"{peer[0] / ours:.1f}× faster",
        "3×",
    )


def rows():
    yield correction_row()
    for k in (0.5, 100, 0):
        yield from apply_rows(k)
    yield field_row()
