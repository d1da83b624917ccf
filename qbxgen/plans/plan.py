"""A planned operator, as SciPy's solvers expect it."""

from collections.abc import Callable, Iterable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from qbxgen.errors import QbxError, SingularOperator, warn_accuracy
from qbxgen.plans.entries import Flattened
from qbxgen.plans.inverse import Inverse
from qbxgen.plans.linear_map import LinearMap
from qbxgen.plans.parts import Sum
from qbxgen.plans.recording import Recorder
from qbxgen.plans.summation import require_finite
from qbxgen.runtime.device_arrays import is_device_array
from qbxgen.runtime.devices import choose_device
from qbxgen.runtime.drivers import cl
from qbxgen.support.arguments import as_tolerance
from qbxgen.support.indexing import blocks
from qbxgen.support.memory import require_memory
from qbxgen.support.points import Points
from qbxgen.support.processes import Processes

Indices = ArrayLike | slice

_SURELY_SINGULAR = 1e8  # no condition below this is refused, however loose the tolerance


class Planned(LinearMap):
    """A sum of products of potentials and matrices, which can be applied and can give its entries."""

    def __init__(self, total: Sum, label: str, components: tuple[int, int], processes: Processes) -> None:
        super().__init__(total.dtype, total.shape, label, components, processes)
        self._total = total
        self._device = next((x.rule.interaction.device for x in total.potentials()), None)
        self._recorder = Recorder(total, self._device, processes)

    def _apply(self, columns: np.ndarray, transposed: bool) -> np.ndarray:
        is_vector = not transposed and columns.shape[1] == 1
        if is_vector and (tape := self._recorder.tape_for(np.result_type(columns, float))):
            return tape(columns)[:, None]
        return (self._total.T if transposed else self._total) @ columns

    def toarray(self) -> np.ndarray:
        """The dense matrix."""
        with self._processes.together():
            return require_finite(self._total.toarray(), self._label)

    def block(self, rows: Indices, columns: Indices) -> np.ndarray:
        """The entries in these rows and columns, each a list of indices, a slice or a mask."""
        return self.blocks([(rows, columns)])[0]

    def blocks(self, wanted: Iterable[tuple[Indices, Indices]]) -> list[np.ndarray]:
        """`block` for each (rows, columns), in few launches of the device."""
        with self._processes.together():
            pairs = [(_indices(i, self.shape[0], "rows"), _indices(j, self.shape[1], "columns")) for i, j in wanted]
            self._processes.require_same(indices=np.concatenate([[], *(own for pair in pairs for own in pair)]))
            size = 2.0 * self.dtype.itemsize * sum(len(i) * len(j) for i, j in pairs)
            require_memory(size, "the entries", "ask for fewer at a time")
            flat = self._entries
            found = flat.blocks(pairs) if flat else [self._by_applies(*pair) for pair in pairs]
            return [require_finite(block, self._label) for block in found]

    @cached_property
    def _entries(self) -> Flattened | None:
        """None if an entry is itself a sum over the boundary, as in a composition."""
        if self._total.is_composed:
            return None
        count = self.shape[1]
        return Flattened(self._total, Points.at(np.zeros((count, 1))), np.ones(count))

    def _by_applies(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        result = np.empty((len(rows), len(columns)), self.dtype)
        for part in blocks(len(columns), max(2**22 // max(self.shape), 1)):
            result[:, part] = self.matvec(1.0 * np.equal.outer(np.arange(self.shape[1]), columns[part]))[rows]
        return result

    def _require_square(self) -> None:
        if self.shape[0] != self.shape[1]:
            raise QbxError(
                f"only a square operator has an inverse, and {self._label} is {self.shape[0]}x{self.shape[1]} here; "
                "plan it with on(boundary)"
            )

    @property
    def nbytes(self) -> int:
        """The memory that this rank's part of the plan holds, on host and device."""
        return sum(potential.rule.nbytes for potential in self._total.potentials()) + self._recorder.nbytes


def _indices(given: Indices, count: int, name: str) -> np.ndarray:
    try:
        index = given if isinstance(given, slice) else np.asarray(given) if np.size(given) else slice(0)
        found = np.arange(count)[index]
    except (IndexError, TypeError, ValueError):
        found = np.array(0)
    if found.ndim != 1:
        raise QbxError(f"{name} must be a list of whole numbers below {count}, a slice or a mask, not {given!r:.60}")
    return found


class Plan(Planned):
    """What `on` and `at` return. `A @ density` takes (n,), or (n, k) for k densities at once.

    For a matrix kernel it takes (n·cols,) node by node, or (n, cols), and answers in the same form. A
    `pyopencl.array` on `queue` gives another.
    """

    is_public = True

    def __init__(
        self,
        total: Sum,
        label: str,
        components: tuple[int, int],
        processes: Processes,
        recipe: tuple[Callable[..., "Plan"], tuple[object, ...]],
    ) -> None:
        super().__init__(total, label, components, processes)
        self._recipe = recipe

    def __reduce__(self) -> tuple[Callable[..., "Plan"], tuple[object, ...]]:
        """Device memory does not pickle, so the plan is made again where it is loaded."""
        return self._recipe

    @property
    def queue(self) -> cl.CommandQueue:
        """The pyopencl queue on which to make device arrays for `@`."""
        return (self._device or choose_device()).queue.native

    def matvec(self, density: ArrayLike) -> np.ndarray:
        if not is_device_array(density):
            return super().matvec(density)
        if self._device and density.context != self.queue.context:
            raise QbxError(
                "the density is not in the plan's OpenCL context; make it on plan.queue, or plan with device=queue"
            )
        (m, n), (rows, cols) = self.shape, self._components
        is_vector = m and density.shape in ((n,), (n // cols, cols)) and density.dtype in (float, complex)
        tape = is_vector and density.queue and density.flags.c_contiguous and self._recorder.ready(density.dtype)
        if not tape:
            return super().matvec(density)
        with self._processes.together():
            values = tape.on_device(density)
        return values if density.ndim == 1 or cols > rows == 1 else values.reshape(-1, rows if cols > 1 else 1)

    def factorize(self, tol: float | None = None) -> Inverse:
        """The inverse, as a `LinearOperator`, with residuals below `tol`: by default the plan's.

        It raises `SingularOperator` if the plan cannot be told from one that has no inverse.
        """
        with self._processes.together():
            self._require_square()
            (rows, cols), count, potentials = self._components, self.shape[1], self._total.potentials()
            own = min((potential.tol for potential in potentials), default=1e-14)
            tol = own if tol is None else as_tolerance(tol)
            points, weights = Points.at(np.zeros((count, 1))), np.zeros(count)
            if potentials:
                nodes = np.arange(count) // cols
                points, weights = potentials[0].points[nodes], potentials[0].grid.weights[nodes]
            inverse = Inverse(
                self._total, self._label, cols if rows == cols else 1, points, weights, tol, self._processes
            )
            doubt = inverse.condition * max(own, tol, 1e-14)
            if not (doubt < 0.1 or inverse.condition < _SURELY_SINGULAR):
                raise SingularOperator(self._label)
            if doubt > 0.1 and self._processes.rank == 0:
                warn_accuracy(
                    f"the inverse of {self._label} magnifies errors {inverse.condition:.0e} times, so the operator "
                    "may be singular; use a smaller tol"
                )
            inverse.is_public = True
            inverse.recipe = self.factorize, (tol,)
            return inverse

    def __repr__(self) -> str:
        rules = "".join(f"; {potential.rule}" for potential in self._total.potentials())
        return f"<{self.shape[0]}x{self.shape[1]} plan of {self._label}{rules}>"
