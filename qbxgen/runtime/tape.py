"""A linear map as launches on buffers that stay on the device: recorded once, and then played for each vector."""

import threading
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import sparse

from qbxgen.codegen.request import SPARSE_PRODUCTS, Request
from qbxgen.errors import TooLarge
from qbxgen.runtime.devices import Device
from qbxgen.runtime.drivers import cl
from qbxgen.runtime.programs import Compiled
from qbxgen.support.indexing import bounds_of, expand

if TYPE_CHECKING:
    from pyopencl.array import Array

_LONGEST_ROW = 512  # a work-item sums no more entries than this, unless they come in blocks
_REAL, _COMPLEX = np.dtype(float), np.dtype(complex)


class Vector(NamedTuple):
    """`size` numbers in a buffer, `step` doubles apart from the double `first` on."""

    buffer: cl.Buffer
    size: int
    dtype: np.dtype
    first: int
    step: int

    @property
    def is_complex(self) -> bool:
        return self.dtype.kind == "c"

    def part(self, start: int, size: int) -> "Vector":
        return self._replace(size=size, first=self.first + start * self.step)

    def halves(self) -> list["Vector"]:
        """The real and the imaginary parts."""
        return [self._replace(dtype=_REAL, first=self.first + i) for i in (0, 1)]

    def as_doubles(self) -> "Vector":
        return self._replace(size=2 * self.size, dtype=_REAL, step=1) if self.is_complex else self


def require_indexable(doubles: int) -> None:
    if doubles >= 2**31:
        raise TooLarge(f"an array of {8e-9 * doubles:.3g} GB is beyond the indices of device code")


class Tape:
    """`record` adds the steps that make a result of `given`, which has `size` numbers, and returns that result."""

    def __init__(self, device: Device, size: int, dtype: np.dtype, record: Callable[["Tape", Vector], Vector]) -> None:
        self.device, self._queue, self._lock, self.nbytes = device, device.queue, threading.Lock(), 0
        self._steps: list[Callable[[], object]] = []
        self._changes: list[Callable[[], bool]] = []
        self._given = self.vector(size, dtype)
        self._result = record(self, self._given)

    def vector(self, size: int, dtype: np.dtype) -> Vector:
        """It holds zeros until a step writes to it."""
        require_indexable(size * (step := dtype.itemsize // 8))
        self.nbytes += size * dtype.itemsize
        return Vector(self._queue.zeros(size * dtype.itemsize), size, dtype, 0, step)

    def constant(self, array: np.ndarray, dtype: type | None = None) -> cl.Buffer:
        buffer = self._queue.upload(array, dtype)
        require_indexable(buffer.size // 8)
        self.nbytes += buffer.size
        return buffer

    def launch(self, program: Compiled, tiles: int, arguments: list[cl.Buffer | int]) -> None:
        if tiles:
            self._steps.append(partial(self._queue.enqueue, program, tiles, arguments))

    def cleared(self, size: int, dtype: np.dtype) -> Vector:
        """A vector that is set to zero at this step, for later ones to add to."""
        self._steps.append(partial(self._queue.clear, (vector := self.vector(size, dtype)).buffer))
        return vector

    def product(self, matrix: sparse.spmatrix, values: Vector, columns: int = 1) -> Vector:
        """`matrix` times values that have this many columns."""
        result = self.vector(matrix.shape[0] * columns, np.result_type(float, matrix.dtype, values.dtype))
        self._multiply(matrix, values, result, columns, False)
        return result

    def add_product(self, matrix: sparse.spmatrix, values: Vector, to: Vector, columns: int = 1) -> None:
        self._multiply(matrix, values, to, columns, True)

    def add(self, values: Vector, to: Vector) -> None:
        self._multiply(_number(1.0), values, to, values.size, True)

    def scaled(self, values: Vector, factor: complex, to: Vector | None = None) -> Vector:
        """In a buffer of its own, or in `to`."""
        to = to or self.vector(values.size, np.result_type(values.dtype, factor))
        self._multiply(_number(factor), values, to, values.size, False)
        return to

    def taken(self, values: Vector, rows: np.ndarray, columns: int = 1) -> Vector:
        return self.product(picking(rows, values.size // columns), values, columns)

    def as_complex(self, values: Vector) -> Vector:
        if values.is_complex:
            return values
        self.scaled(values, 1.0, (result := self.vector(values.size, _COMPLEX)).halves()[0])
        return result

    def _multiply(self, matrix: sparse.spmatrix, values: Vector, result: Vector, columns: int, adds: bool) -> None:
        if not (matrix.shape[0] and columns) or (adds and not matrix.nnz):
            return
        matrix = matrix if matrix.format == "bsr" else matrix.tocsr()
        if matrix.format == "csr" and np.diff(matrix.indptr).max() > _LONGEST_ROW:
            joining, pieces = _in_pieces(matrix)
            return self._multiply(joining, self.product(pieces, values, columns), result, columns, adds)
        values, is_complex = self.as_complex(values) if result.is_complex else values, matrix.dtype.kind == "c"
        if result.is_complex and not is_complex:
            values, result, columns = values.as_doubles(), result.as_doubles(), 2 * columns
        count, block = matrix.shape[0] * columns, getattr(matrix, "blocksize", (1, 1))
        sizes = np.array([count, columns, *block, values.first, values.step, result.first, result.step, adds])
        tables = [self.constant(x, np.int32) for x in (sizes, matrix.indptr, matrix.indices)]
        entries = self.constant(matrix.data, complex if is_complex else float)
        program = self._queue.program(Request(SPARSE_PRODUCTS[is_complex], self.device.schedule))
        self.launch(program, -(-count // program.items), [*tables, entries, values.buffer, result.buffer])

    def through_host(
        self, apply: Callable[[np.ndarray], np.ndarray], values: Vector, size: int, dtype: np.dtype
    ) -> Vector:
        """For what has no device code, such as an exchange among ranks. `values` must begin its buffer."""
        result = self.vector(size, dtype)

        def step() -> None:
            found = apply(self._queue.read(values.buffer, (values.size,), values.dtype))
            self._queue.write(result.buffer, np.ascontiguousarray(found, dtype))

        self._steps.append(step)
        return result

    def valid_until(self, has_changed: Callable[[], bool]) -> None:
        self._changes.append(has_changed)

    @property
    def is_outdated(self) -> bool:
        return any(has_changed() for has_changed in self._changes)

    def __call__(self, values: np.ndarray) -> np.ndarray:
        with self._lock:
            self._queue.write(self._given.buffer, np.ascontiguousarray(values, self._given.dtype))
            self._play()
            return self._queue.read(self._result.buffer, (self._result.size,), self._result.dtype)

    def on_device(self, values: "Array") -> "Array":
        """It returns as soon as all is queued."""
        with self._lock:
            self._queue.copy_from(values, self._given.buffer)
            self._play()
            return self._queue.as_array(self._result.buffer, self._result.size, self._result.dtype, values.queue)

    def _play(self) -> None:
        for step in self._steps:
            step()


def picking(rows: np.ndarray, count: int) -> sparse.csr_matrix:
    """The matrix that takes these of `count` rows."""
    return sparse.csr_matrix((np.ones(len(rows)), rows, np.arange(len(rows) + 1)), (len(rows), count))


def _number(value: complex) -> sparse.csr_matrix:
    return sparse.csr_matrix((np.array([value]), [0], [0, 1]), (1, 1))


def _in_pieces(matrix: sparse.csr_matrix) -> tuple[sparse.csr_matrix, sparse.csr_matrix]:
    """Two factors, of which the second has its long rows cut into short ones."""
    counts = -(-np.diff(matrix.indptr) // _LONGEST_ROW)
    row, piece = expand(counts)
    starts = np.append(matrix.indptr[row] + _LONGEST_ROW * piece, matrix.indptr[-1])
    joining = sparse.csr_matrix((np.ones(len(row)), np.arange(len(row)), bounds_of(counts)), (len(counts), len(row)))
    return joining, sparse.csr_matrix((matrix.data, matrix.indices, starts), (len(row), matrix.shape[1]))
