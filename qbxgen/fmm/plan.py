"""Plan a fast sum once, and apply it to many strengths."""

import logging
import math
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from qbxgen.fmm.bases import Basis, find_bases, memo_of
from qbxgen.fmm.conversion import Conversion, images_of
from qbxgen.fmm.exchange import Exchange
from qbxgen.fmm.expansions import Expansions, allocate, conversions, matrix_tasks, size_of
from qbxgen.fmm.grid import Grid
from qbxgen.fmm.lists import Lists, interaction_lists
from qbxgen.fmm.memo import pool
from qbxgen.fmm.moves import Route, record_routes
from qbxgen.fmm.passes import Effort, Expanded, Far, Gather, Leaves, Near
from qbxgen.fmm.proxies import View
from qbxgen.fmm.rows import into_one_period
from qbxgen.fmm.scales import Scales, overstatement
from qbxgen.fmm.skeleton import OutOfRange
from qbxgen.fmm.symmetry import symmetry_of
from qbxgen.fmm.translation import Translation
from qbxgen.fmm.tree import Tree
from qbxgen.runtime.sums import Interaction, PairSum
from qbxgen.runtime.tape import Tape, Vector, picking
from qbxgen.support.blas import serial_blas, side_by_side
from qbxgen.support.double_double import EPS
from qbxgen.support.indexing import bounds_of
from qbxgen.support.memory import require_memory
from qbxgen.support.points import Points
from qbxgen.support.processes import Processes
from qbxgen.symbolic.loci import loci_of

logger = logging.getLogger(__name__)

_MARGINS = {2: 0.3, 3: 0.6}  # the goal of each skeleton, as a part of the tolerance, by dimension
_MARGIN_OF_WAVES = 0.2
_HARMLESS = 30  # a kernel that is this much larger between boxes than between points
_LEAF_RANKS = 1.5  # the most points in a leaf, in units of the typical rank
_BYTES_PER_POINT = 400


def _typical_rank(interaction: Interaction, tol: float) -> int:
    """In pairs of a direct sum, what a point pays for one expansion."""
    digits = min(max(-math.log10(tol), 3), 14)
    if interaction.integrand.dim == 2:
        return round(8 + 4 * digits)
    fields = 1 if interaction.integrand.cells else min(interaction.shape)
    return round((2 + 2.1 * digits) ** 2 * fields**0.7)


def _host_share(interaction: Interaction) -> float:
    """NumPy's work counts for less against a dearer kernel."""
    return 0.3 if np.dtype(interaction.dtype).kind == "c" else 1.0


def obstacle(interaction: Interaction, targets: Points, sources: Points) -> str | None:
    """Why the FMM cannot serve this sum, if it cannot."""
    integrand = interaction.integrand
    if integrand.depends_on_position:
        return "the FMM needs a kernel that depends on target − source alone"
    if any(layer.kernel.period != integrand.period for layer in integrand.layers):
        return "the FMM needs the terms of a kernel to share one period"
    loci = [locus for layer in integrand.layers for locus in loci_of(layer.kernel)] * (integrand.dim == 2)
    if not (loci and len(targets) and len(sources)):
        return None
    extent = 2 * Grid.around(targets, sources).size
    return next((f"{locus}, which the FMM cannot compress" for locus in loci if locus.may_be_within(extent)), None)


def pays_off(interaction: Interaction, n_targets: int, n_sources: int, tol: float, applies: int = 20) -> bool:
    """Whether planning a `FastSum` and calling it `applies` times is faster than summing directly."""
    # Measured costs, in pairs of a direct sum.
    host, points = _host_share(interaction), n_targets + n_sources
    rank = _typical_rank(interaction, tol)
    plan = host * (2e8 + 400 * points) + (interaction.integrand.dim - 2) * (2e4 * rank**2 + 20 * rank**3)
    apply = host * 6e6 + rank * (1.5 * points + 8 * min(n_targets, n_sources))
    return plan / max(applies, 1) + apply < n_targets * n_sources


class FastSum:
    """The sum over all sources beyond their reach, to `tol` times its largest value, in linear time.

    It takes strengths (n, cols) to values (m, rows), or to those of the targets `owned`. With a `processes`,
    planning and calling are collective, and every rank passes all the points and all the strengths. It is planned
    to be fastest over so many `applies`.
    """

    def __init__(
        self,
        interaction: Interaction,
        targets: Points,
        sources: Points,
        tol: float,
        owned: np.ndarray | None = None,
        processes: Processes | None = None,
        applies: float = math.inf,
    ) -> None:
        self.dtype = np.dtype(interaction.dtype)
        self.tol, self.processes = tol, processes or Processes()
        self._takes = len(sources), interaction.shape[1]
        self._gives = len(targets if owned is None else owned), interaction.shape[0]
        self._empty = not (len(targets) and len(sources))
        self.ranks: dict[int, int] = {}
        self.pair_sums: list[PairSum] = []
        self._host_bytes = 0
        if not self._empty:
            size = (len(targets) + len(sources)) * _BYTES_PER_POINT * (0.2 + 0.8 / self.processes.size)
            require_memory(size, "the FMM", "use fewer points or more ranks")
            targets = replace(targets, vectors=targets.vectors[:, : interaction.target_vectors])
            sources = replace(sources, vectors=sources.vectors[:, : interaction.source_vectors])
            if period := interaction.integrand.period:
                targets, sources = into_one_period(np.array(period), targets, sources)
            self._plan(interaction, targets, sources, owned, applies)
        logger.debug("planned %r", self)

    def _plan(
        self, interaction: Interaction, targets: Points, sources: Points, owned: np.ndarray | None, applies: float
    ) -> None:
        # Trees, lists and bases come from all the points, so that no result depends on the processes.
        grid = Grid.around(targets, sources)
        rank = _typical_rank(interaction, self.tol)
        # In space the host's translations are dear beside the pairs of a real scalar kernel.
        is_cheap = interaction.integrand.dim == 3 and interaction.shape == (1, 1) and self.dtype.kind != "c"
        leaf = round(_LEAF_RANKS * rank * (2 if is_cheap else 1))
        price_of_level = _host_share(interaction) * 1.5e4 * rank**2 / applies
        lists = interaction_lists(
            grid, targets, sources, leaf, rank, interaction.integrand.period, price_of_level, self.processes
        )
        s, t = lists.sources, lists.targets
        s_carrier = s.carriers(np.concatenate([lists.m2l[1], lists.m2p[1]]))
        t_carrier = t.carriers(np.concatenate([lists.m2l[0], lists.p2l[0]]))
        s_carries, t_carries = s_carrier == np.arange(len(s)), t_carrier == np.arange(len(t))
        scales = _scales(interaction, grid.size, self.tol, lists, targets, sources)
        s_bases, t_bases = self._bases(scales, s.level[s_carries], t.level[t_carries])

        leaves, bounds, members, self._back = _owned_leaves(t, owned)
        outgoing = Expansions(grid, s, s_carries, s_bases)
        incoming = Expansions(grid, t, t_carries & t.with_ancestors(leaves), t_bases)
        everywhere = incoming if owned is None else Expansions(grid, t, t_carries, t_bases)
        homes = np.flatnonzero((s.rest > s.start) & (s_carrier >= 0) & outgoing.held[s_carrier])
        homes = homes[s.start[homes].argsort()]
        homes = homes[self.processes.share(s.rest[homes] - s.start[homes])]

        self._levels, self._exchange = (outgoing.levels, incoming.levels), None
        if self.processes.size > 1:
            in_space = {x.key: x for x in (*s_bases.values(), *t_bases.values()) if x.rank and x.view.dim == 3}
            pool([partial(images_of, x) for x in in_space.values()], memo_of(scales[0].view), self.processes)
            pool(matrix_tasks(lists.m2l, everywhere, outgoing), memo_of(scales[0].view), self.processes)
            needs = np.zeros(len(s), bool)
            needs[lists.m2l[1, incoming.held[lists.m2l[0]]]] = True
            needs[lists.m2p[1, np.isin(lists.m2p[0], leaves)]] = True
            self._exchange = Exchange(outgoing, s.with_ancestors(homes), needs, self.processes)
        builds: list[Callable[[], Mapping[int, Translation | Conversion]]] = [
            partial(outgoing.shifts, s.with_ancestors(homes)),
            partial(incoming.shifts, incoming.held),
            partial(conversions, lists.m2l, everywhere, incoming, outgoing),
        ]
        with serial_blas():
            self._m2m, self._l2l, self._m2l = side_by_side(lambda build: build(), builds)
        # An expansion magnifies the errors of its terms a few times.
        smallest, farthest = grid.size * 2.0 ** -max(self.ranks, default=0), np.abs(grid.origin).max() + grid.size
        effort = Effort(slack := min(scales[0].eps, self.tol) / 10, rounded=EPS * farthest < slack * smallest / 3)
        self._gather = Gather(interaction, sources, lists, outgoing, incoming, homes, s_carrier[homes], effort)
        own = Leaves(leaves, bounds, targets[members])
        self._near = Near(interaction, own, sources, lists, effort)
        self._far = Far(interaction, own, lists, outgoing, incoming, t_carrier[leaves], effort)
        steps = [step for steps in (self._m2m, self._m2l, self._l2l) for step in steps.values()]
        indices = self._back, self._gather.index, self._near.index, self._near.rows
        self._host_bytes = sum(step.nbytes for step in steps) + sum(index.nbytes for index in indices)
        self.pair_sums = [self._gather.sum, self._near.sum, self._far.sum]

    @property
    def nbytes(self) -> int:
        return self._host_bytes + sum(x.nbytes for x in self.pair_sums)

    def _bases(
        self, scales: list[Scales], s_levels: np.ndarray, t_levels: np.ndarray
    ) -> tuple[dict[int, Basis], dict[int, Basis]]:
        # Coarse levels come first: they are the ones that may be out of range.
        wanted = sorted((int(l), side) for side, ls in enumerate((s_levels, t_levels)) for l in np.unique(ls))
        boxes = [(scales[side], scales[side].extent * 2.0**-level) for level, side in wanted]
        found: tuple[dict[int, Basis], dict[int, Basis]] = {}, {}
        bases = find_bases(boxes, self.processes)
        for (level, side), basis in zip(wanted, bases, strict=True):
            found[side][level] = basis
            self.ranks[level] = max(self.ranks.get(level, 0), basis.rank)
        return found

    def __call__(self, strengths: np.ndarray) -> np.ndarray:
        if strengths.dtype.kind == "c" and self.dtype.kind != "c":
            return self(strengths.real) + 1j * self(strengths.imag)
        if self._empty:
            return np.zeros(self._gives, self.dtype)
        strengths = strengths.astype(self.dtype, copy=False)
        whole, multipoles = allocate(self._levels[0], self.dtype)
        locals_ = allocate(self._levels[1], self.dtype)[1]
        with ThreadPoolExecutor(1) as helper:
            with serial_blas():
                self._gather(strengths, multipoles, locals_)
                # The device takes the near pairs while the host translates.
                near = helper.submit(self._near, strengths)
                for level, shift in sorted(self._m2m.items(), reverse=True):
                    shift(multipoles[level], multipoles[level - 1])
            if self._exchange:
                self._exchange(whole)
            with serial_blas():
                for level in locals_:
                    if level in self._l2l:
                        self._l2l[level](locals_[level - 1], locals_[level])
                    if level in self._m2l:
                        self._m2l[level](multipoles[level], locals_[level])
                values = self._far(multipoles, locals_)
            values[self._near.rows] += near.result()
        return values.take(self._back, axis=0)

    def record(self, tape: Tape, strengths: Vector) -> Vector:
        """The steps of a call."""
        if self._empty:
            return tape.cleared(math.prod(self._gives), np.result_type(self.dtype, strengths.dtype))
        strengths = tape.as_complex(strengths) if self.dtype.kind == "c" else strengths
        up, down = (Expanded(tape.cleared(size_of(x), strengths.dtype), x) for x in self._levels)
        self._gather.record(tape, strengths, up, down)
        for level, shift in sorted(self._m2m.items(), reverse=True):
            record_routes(tape, [Route(shift.moves(), up.levels[level], up.levels[level - 1])], up.vector, up.vector)
        if self._exchange:
            self._exchange.record(tape, up.vector)
        across = [Route(x.moves(), up.levels[i], down.levels[i], x.scale) for i, x in self._m2l.items()]
        record_routes(tape, across, up.vector, down.vector)
        for level, shift in sorted(self._l2l.items()):
            route = Route(shift.moves(), down.levels[level - 1], down.levels[level])
            record_routes(tape, [route], down.vector, down.vector)
        rows, far = self._gives[1], self._far.record(tape, up, down)
        tape.add_product(picking(self._near.rows, far.size // rows).T, self._near.record(tape, strengths), far, rows)
        return tape.taken(far, self._back, rows)

    def __repr__(self) -> str:
        levels = f"levels {min(self.ranks)} to {max(self.ranks)}" if self.ranks else "no levels"
        return (
            f"<FastSum of {self._takes[0]} sources at {self._gives[0]} targets, tol {self.tol:g}, {levels}, "
            f"ranks {list(self.ranks.values())}, {self.nbytes / 1e6:.3g} MB>"
        )


def _scales(
    interaction: Interaction, extent: float, tol: float, lists: Lists, targets: Points, sources: Points
) -> list[Scales]:
    """For multipoles and for local expansions."""
    # Waves in space cancel in a sum, but their errors do not.
    dim = interaction.integrand.dim
    margin = _MARGIN_OF_WAVES if dim == 3 and interaction.dtype.kind == "c" else _MARGINS[dim]
    eps, symmetry = margin * tol, symmetry_of(interaction, extent)
    factor, cause = overstatement(Scales(View(interaction, True, symmetry), extent, eps), lists, targets, sources)
    if factor > _HARMLESS and eps / factor < 1e-15:
        raise OutOfRange(f"the kernel {cause} from a source to a target, so the FMM cannot reach a relative tolerance")
    eps /= 4.0 ** max(math.ceil(math.log(max(factor, 1), 4)) - 1, 0)  # in steps, so that skeletons are reused
    return [Scales(View(interaction, outgoing, symmetry), extent, eps) for outgoing in (True, False)]


def _owned_leaves(tree: Tree, owned: np.ndarray | None) -> tuple[np.ndarray, ...]:
    """The leaves with owned targets, their bounds, those targets in order, and the way back to `owned`."""
    leaves = np.flatnonzero(tree.rest > tree.start)
    leaves = leaves[tree.start[leaves].argsort()]
    place = np.empty_like(tree.order)
    place[tree.order] = np.arange(len(place))
    if owned is None:
        return leaves, bounds_of(tree.count(leaves)), tree.order, place
    place = place[np.asarray(owned, np.intp)]
    mine = np.zeros(len(tree.order), bool)
    mine[place] = True
    before = bounds_of(mine)
    counts = before[tree.stop[leaves]] - before[tree.start[leaves]]
    return leaves[counts > 0], bounds_of(counts[counts > 0]), tree.order[mine], before[place]
