"""`point_sum`: a kernel summed over a user's points, and checked."""

import numpy as np
from numpy.typing import ArrayLike

from qbxgen.errors import QbxError, warn_accuracy
from qbxgen.plans.placement import processes_and_device
from qbxgen.plans.summation import Assembly, PlannedSum, require_finite, share_of
from qbxgen.quadrature.model import rounding_floor
from qbxgen.runtime.sums import Interaction
from qbxgen.support.arguments import as_choice, as_numbers, as_points, as_tolerance
from qbxgen.support.double_double import to_complex, to_pairs
from qbxgen.support.limits import MAX_NODES
from qbxgen.support.points import Points
from qbxgen.support.processes import Processes
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.kernel import Kernel, as_kernel
from qbxgen.symbolic.layers import Layer
from qbxgen.symbolic.loci import reduced


def point_sum(
    G: Kernel,
    sources: ArrayLike,
    strengths: ArrayLike,
    targets: ArrayLike | None = None,
    tol: float = 1e-10,
    *,
    method: str = "auto",
    device: object = None,
    comm: object = None,
) -> np.ndarray:
    """Σ_j G(target − source_j)·strength_j at each target, to `tol` times the largest value.

    `sources` is (n, dim) and `targets` (m, dim); with no targets, the sum is taken at the sources. A source is
    left out at its own place, unless `targets` is given and G is finite there. `strengths` is (n,), or
    (n, cols) for a matrix kernel, with one more axis for several sets at once. `method` is "auto", "direct"
    or "fmm".

    Examples:
        >>> (4 * np.pi * qbx.point_sum(qbx.kernel("laplace3d"), [[0, 0, 0]], [1], [[0, 0, 2]])).round(8)
        array([0.5])
    """
    processes, device = processes_and_device(comm, device)
    with processes.together():
        integrand = Integrand.of((c, Layer(bound)) for c, bound in as_kernel(G).parts)
        tol, method = as_tolerance(tol), as_choice(method, "method", ("auto", "direct", "fmm"))
        sources = as_points(sources, "sources", G.dim)
        at = sources if targets is None else as_points(targets, "targets", G.dim)
        if max(len(sources), len(at)) > MAX_NODES:
            raise QbxError(f"sources and targets may be {MAX_NODES:,} points each at most; sum them in parts")
        (rows, cols), strengths = G.shape, as_numbers(strengths, "strengths")
        lead = (len(sources),) if cols == 1 else (len(sources), cols)
        if strengths.shape[: len(lead)] != lead or strengths.ndim > len(lead) + 1:
            raise QbxError(f"strengths must have shape {lead}, one row for each source, not {strengths.shape}")
        processes.require_same(sources=sources, strengths=strengths, targets=at)
        more = strengths.shape[len(lead) :]
        sets = np.moveaxis(strengths.reshape(len(sources), cols, *(more or (1,))), -1, 0)

        interaction = Interaction(integrand, device)
        values = _checked_sums(interaction, Points.at(at), Points.at(sources), sets, tol, method, processes)
        if targets is not None:
            values += _at_own_places(interaction, at, sources, np.moveaxis(sets, 0, -1))
        return require_finite(values, G.name).reshape(len(at), *(rows,) * (rows > 1), *more)


def _checked_sums(
    interaction: Interaction,
    targets: Points,
    sources: Points,
    sets: np.ndarray,
    tol: float,
    method: str,
    processes: Processes,
) -> np.ndarray:
    """(m, rows, sets). Strengths may cancel far below the FMM's usual error, so each set is checked."""
    owned, floor, error = share_of(targets, processes), float(rounding_floor(0, 1.0)), 0.0
    values = np.empty((len(targets), interaction.shape[0], len(sets)), np.result_type(interaction.dtype, sets))
    summed = PlannedSum(interaction, targets, sources, max(tol / 2, floor), method, len(sets), owned, processes)
    assembled = Assembly(owned, processes)
    for i, strengths in enumerate(sets):
        part, own_error = summed.checked(strengths, cancelling=False)
        values[..., i], error = assembled(part), max(error, own_error)
    if max(error, floor) > tol and processes.rank == 0:
        warn_accuracy(f"rounding limits this sum to about {max(error, floor):.0e}, not tol={tol:g}; ask for less")
    return values


def _at_own_places(
    interaction: Interaction, targets: np.ndarray, sources: np.ndarray, strengths: np.ndarray
) -> np.ndarray | float:
    """What the sum has left out: the sources at exactly a target's place, where G has a limit that is not zero."""
    integrand = interaction.integrand
    places = targets if integrand.depends_on_position else np.zeros((1, integrand.dim))
    each = np.arange(len(places) + 1)
    near, nearer = (
        interaction.blocks(Points.at(places, np.tile(step, (len(places), 1))), Points.at(places), each, each[:-1], 1)[
            :, 0
        ]
        for step in np.array([[3e-21, 4e-21, 1e-21], [-8e-31, 1e-31, 5e-31]])[:, : integrand.dim]
    )
    with np.errstate(all="ignore"):
        has_limit = np.abs(near - nearer).max(axis=(1, 2)) < 1e-14 * np.abs(nearer).max(axis=(1, 2))
    if not has_limit.any():
        return 0.0
    both = np.concatenate([targets, sources])
    if (period := integrand.period) is not None:
        both = to_pairs(reduced(to_complex(both), period))
    distinct, number = np.unique(both + 0.0, axis=0, return_inverse=True)
    totals = np.zeros((len(distinct), *strengths.shape[1:]), strengths.dtype)
    np.add.at(totals, number[len(targets) :], strengths)
    return np.where(has_limit[:, None, None], nearer, 0) @ totals[number[: len(targets)]]
