"""From sums and products of potentials to one matrix of kernel values, by way of hidden unknowns."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csr_matrix

from qbxgen.direct.matrix import KernelMatrix
from qbxgen.direct.terms import Side, Term
from qbxgen.plans.parts import LowRank, Part, Potential, Sum
from qbxgen.plans.summation import applied_rarely
from qbxgen.quadrature.rule import for_each_component
from qbxgen.runtime.sums import Interaction
from qbxgen.runtime.tape import picking
from qbxgen.support.indexing import blocks
from qbxgen.support.memory import require_memory
from qbxgen.support.points import Points


class _Kernel(NamedTuple):
    """`left` · K · `right`."""

    interaction: Interaction
    left: csr_matrix
    targets: Points
    sources: Points
    right: csr_matrix


class _Form(NamedTuple):
    """Σ `kernels` + `local`, of the unknowns that there were when it was made."""

    kernels: list[_Kernel]
    local: csr_matrix

    def after(self, matrix: csr_matrix) -> "_Form":
        return _Form([x._replace(left=_times(matrix, x.left)) for x in self.kernels], _times(matrix, self.local))


def _is_identity(matrix: csr_matrix) -> bool:
    count = matrix.shape[0]
    if matrix.shape[1] != count or matrix.nnz != count:
        return False
    return bool((matrix.diagonal() == 1).all())


def _times(first: csr_matrix, second: csr_matrix) -> csr_matrix:
    return second if _is_identity(first) else first if _is_identity(second) else first @ second


def _widened(matrix: csr_matrix, width: int) -> csr_matrix:
    return csr_matrix((matrix.data, matrix.indices, matrix.indptr), (matrix.shape[0], width))


def _added(matrices: list[csr_matrix]) -> csr_matrix:
    width = max(matrix.shape[1] for matrix in matrices)
    while len(matrices) > 1:  # in pairs, so that many small ones do not each cost a pass over the total
        pairs = [_widened(a, width) + _widened(b, width) for a, b in zip(matrices[::2], matrices[1::2], strict=False)]
        matrices = pairs + matrices[2 * len(pairs) :]
    return _widened(matrices[0], width)


def _total(forms: list[_Form]) -> _Form:
    return _Form([x for form in forms for x in form.kernels], _added([form.local for form in forms]))


class Flattened:
    """`matrix` has the equations and unknowns of `total`, then hidden ones, whose elimination gives `total`.

    A potential of a potential hides the density between them, and a term of low rank hides its coefficients.
    `points` and `weights` are extended to them. A weight of 0 means no place, and a kernel may read only what has one.
    """

    def __init__(self, total: Sum, points: Points, weights: np.ndarray) -> None:
        self.points, self.weights, self._shape = points, weights, total.shape
        self._hidden: list[_Form] = []
        with applied_rarely():
            forms = [self._applied(total, _Form([], sparse.identity(total.shape[1], format="csr"))), *self._hidden]
            if total.shape[0] == total.shape[1]:
                forms[0] = self._made_sparse(forms[0], weights == 0)
        count = len(self.weights)
        height, first, terms = sum(form.local.shape[0] for form in forms), 0, []
        for form in forms:
            rows = sparse.eye(height, form.local.shape[0], -first, format="csr")
            terms += [
                _term(x._replace(left=_times(rows, x.left), right=_widened(x.right, count))) for x in form.kernels
            ]
            first += form.local.shape[0]
        parts = [_widened(form.local, count) for form in forms]
        local = sparse.vstack(parts, format="csr") if self._hidden else parts[0]
        self.matrix = KernelMatrix(terms, local)

    def blocks(self, wanted: list[tuple[np.ndarray, np.ndarray]]) -> list[np.ndarray]:
        """Entries of `total`, provided that no hidden unknown meets a potential or another hidden unknown."""
        found, local, (height, width) = self.matrix.blocks(wanted), self.matrix.local, self._shape
        if self._hidden:
            for block, (rows, columns) in zip(found, wanted, strict=True):
                block += local[rows][:, width:] @ local[height:][:, columns].toarray()
        return found

    def _applied(self, part: Part, form: _Form) -> _Form:
        if isinstance(part, Potential):
            return self._integrated(part, self._without_kernels(form, part))
        if isinstance(part, LowRank):
            inner = form.after(csr_matrix(part.right))
            count = inner.local.shape[0]
            nowhere = Points.at(np.zeros((count, self.points.high.shape[1])))
            coefficients = self._hide(self._made_sparse(inner, np.ones(count, bool)), nowhere, np.zeros(count))
            return coefficients.after(csr_matrix(part.left))
        if not isinstance(part, Sum):
            return form.after(csr_matrix(part))
        if readers := [chain[-1] for chain in part.chains if isinstance(chain[-1], Potential)]:
            form = self._without_kernels(form, readers[0])
        results = []
        for chain in part.chains:
            result = form
            for factor in reversed(chain):
                result = self._applied(factor, result)
            results.append(result)
        return _total(results)

    def _without_kernels(self, form: _Form, reader: Potential) -> _Form:
        if not form.kernels:
            return form
        nodes = np.repeat(np.arange(len(reader.grid)), reader.rule.interaction.shape[1])
        return self._hide(form, reader.points[nodes], reader.grid.weights[nodes])

    def _hide(self, form: _Form, points: Points, weights: np.ndarray) -> _Form:
        """New unknowns that equal `form`."""
        own = sparse.eye(len(weights), len(self.weights) + len(weights), len(self.weights), format="csr")
        self.points = Points.joined(*(Points.at(x.high, x.low) for x in (self.points, points)))
        self.weights = np.concatenate([self.weights, weights])
        self._hidden.append(_total([form, _Form([], -own)]))
        return _Form([], own)

    def _integrated(self, potential: Potential, density: _Form) -> _Form:
        (rows, cols), inner = potential.rule.interaction.shape, density.local
        if not inner.nnz:
            return _Form([], csr_matrix((potential.shape[0], inner.shape[1])))
        parts = []
        if (is_extra := self.weights[inner.indices] == 0).any():
            extra = np.unique(inner.indices[is_extra])
            _require_room(potential.shape[0], len(extra))
            parts.append(csr_matrix(potential @ inner[:, extra].toarray()) @ picking(extra, inner.shape[1]))
            inner = inner @ sparse.diags((self.weights[: inner.shape[1]] > 0).astype(float))
        local = _added([_times(potential.correction(), inner), *parts])
        if (plain := potential.rule.plain_sum()) is None:
            return _Form([], local)
        left = sparse.identity(len(plain.targets) * rows, format="csr")
        right = _times(for_each_component(plain.strengths, cols), inner)
        return _Form([_Kernel(potential.rule.interaction, left, plain.targets, plain.sources, right)], local)

    def _made_sparse(self, form: _Form, chosen: np.ndarray) -> _Form:
        """With the kernels summed into the sparse part, in the rows `chosen`."""
        kernels, parts = [], [form.local]
        for x in form.kernels:
            if len(rows := np.flatnonzero(chosen & (np.diff(x.left.indptr) > 0))):
                _require_room(x.right.shape[0], len(rows))
                # Entries, not a transposed sum, since only they leave out the pairs that the correction expects.
                left, total = x.left[rows].tocsc(), np.zeros((len(rows), x.right.shape[0]), x.interaction.dtype)
                height = x.interaction.shape[0]
                used = np.flatnonzero(np.diff(left.indptr).reshape(-1, height).any(axis=1))
                for part in blocks(len(used), max(2**20 // len(x.sources), 16)):
                    slots = (used[part, None] * height + np.arange(height)).ravel()
                    total = total + left[:, slots] @ x.interaction.matrix(x.targets[used[part]], x.sources)
                parts.append(sparse.identity(len(chosen), format="csc")[:, rows].tocsr() @ csr_matrix(total @ x.right))
                x = x._replace(left=sparse.diags((~chosen).astype(float), format="csr") @ x.left)
            kernels.append(x)
        return _Form(kernels, _added(parts))


def _require_room(length: int, count: int) -> None:
    require_memory(64.0 * length * count, f"{count} dense rows or columns", "solve by GMRES")


def _term(kernel: _Kernel) -> Term:
    rows, cols = kernel.interaction.shape
    left, right = kernel.left * kernel.interaction.integrand.scale, kernel.right.T.tocsr()
    return Term(kernel.interaction, Side(kernel.targets, rows, left), Side(kernel.sources, cols, right))
