"""The paper's timing case on each CPU runtime, derived against declared expansions, and the share of peak."""

import numpy as np
import sympy as sp

import qbxgen as qbx
from benchmarks.harness import Row, best, hankel_seconds, runtimes, seconds
from qbxgen.codegen.counting import operations_per_pair
from qbxgen.runtime.sums import Interaction, PairSum
from qbxgen.support.points import Points
from qbxgen.support.startup import environment
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.layers import Layer
from qbxgen.symbols import r

GRAF = qbx.kernel("helmholtz", k=0.5)
DERIVED = qbx.Kernel("derived", sp.I / 4 * sp.hankel1(0, sp.Symbol("k") * r))(k=0.5)


def single_layer(G):
    return Integrand.of([(1.0, Layer(G.parts[0][1]))])


def rows():
    boundary = qbx.discretize(qbx.curves.starfish(), panels=80)
    fine = qbx.discretize(qbx.curves.starfish(), panels=480)
    density, pairs = np.sin(10 * np.pi * boundary.t) + 0j, 1280 * 7680
    centres = boundary.points + np.repeat(boundary.panels.lengths / 2, 16)[:, None] * boundary.normals
    peer = hankel_seconds(0.5 * np.linalg.norm(centres[:, None] - fine.points, axis=2))
    square = np.random.default_rng(0).random((2000, 2000))
    peak = 2000**3 / best(lambda: square @ square)
    yield Row("Multiply-adds a second in a BLAS matrix product (the peak)", f"{peak / 1e9:.3g}e9")

    def apply_time(G, order, device):
        plan = qbx.S(G).on(boundary, "exterior", method="global", order=order, oversampling=6, device=device)
        if "7680 oversampled" not in repr(plan):
            raise RuntimeError(f"this is not the paper's case: {plan}")
        return best(lambda: plan @ density, 12)

    def share(G, order, elapsed):
        count = operations_per_pair(single_layer(G), order)["*"]
        return f"{count} multiplies a pair, {100 * count * pairs / elapsed / peak:.0f}% of peak"

    for name, device in runtimes().items():
        ours = apply_time(GRAF, 5, device)
        yield Row(
            f"Paper's timing case, {name}",
            f"{seconds(ours)}; {share(GRAF, 5, ours)}",
            f"`hankel1`: {seconds(peer)}",
            f"{peer / ours:.0f}× faster",
            "100×",
        )
        for G in (GRAF, qbx.kernel("laplace")):
            plain = PairSum.dense(Interaction(single_layer(G), device), Points.at(centres), Points.at(fine.points))
            ours = best(lambda plain=plain: plain(np.ones((7680, 1))), 12)
            yield Row(f"Plain {G.name} sum of the same pairs, {name}", f"{seconds(ours)}; {share(G, None, ours)}")
    with environment(QBXGEN_SCHEDULE="items"):
        yield Row("Timing case on the default device with the `items` schedule", seconds(apply_time(GRAF, 5, None)))
    for order in (5, 16):
        derived, graf = apply_time(DERIVED, order, None), apply_time(GRAF, order, None)
        yield Row(
            f"Timing case with the derived expansion, order {order}",
            seconds(derived),
            f"Graf's: {seconds(graf)}",
            f"{derived / graf:.2f}× the time",
            "≤ 3×",
        )
