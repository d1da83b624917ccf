"""The condition that holds on each edge, and its data at any nodes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.atlas import Atlas
from qbxgen.geometry.discretizations import AnyNodes
from qbxgen.solvers.data import Datum, groups
from qbxgen.solvers.domain import SIGNS, Domain
from qbxgen.support.arguments import as_numbers

# The Biot number, a·length/coefficient, up to which a Robin condition counts as one on the flux. The flux g − a·u
# magnifies the error of the value by that number, and a tenfold margin is what every plan has.
MILD_ROBIN = 10


class Kind:
    """No enum: NumPy would run Python code of its class in each comparison, and drop a Ctrl-C that lands there."""

    INTERFACE = 0  # the field and the flux are continuous
    VALUE = 1
    FLUX = 2  # with a multiple of the value, in a Robin or impedance condition
    FLOATING = 3
    CLAMPED = 4


class Condition(NamedTuple):
    """Data that are None are zero. The second is a clamped edge's slope, or a floating conductor's total flux."""

    kind: int  # a Kind
    data: tuple[Datum | None, Datum | None] = (None, None)
    robin: Datum | None = None
    impedance: Datum | None = None
    varies: bool = False  # some of them are functions, which may have narrow features


@dataclass(frozen=True)
class Impedance:
    value: complex | Callable[..., object]


def impedance(value: complex | Callable[..., object]) -> Impedance:
    """An obstacle on which the total field has ∂u/∂n + ikλu = 0, with n pointing into the field.

    λ = `value` is a number or a function of (n, 2) points. 0 is a hard wall, and 1 absorbs a head-on wave.

    Examples:
        >>> u = qbx.scatter(qbx.kernel("helmholtz", k=1), qbx.curves.circle(), qbx.plane_wave(), qbx.impedance(1))
        >>> round(u.cross_section(), 2)
        2.03
    """
    if not callable(value) and as_numbers(value, "an impedance").ndim:
        raise QbxError(f"an impedance must be a number or a function of the points, not {value!r:.60}")
    return Impedance(value)


@dataclass(frozen=True, eq=False)
class Conditions:
    domain: Domain
    entries: tuple[Condition, ...]
    of_edge: np.ndarray  # (edges,) a position in `entries`. The edges of a floating entry are one conductor.

    @cached_property
    def kind(self) -> np.ndarray:
        """(edges,)"""
        return np.array([entry.kind for entry in self.entries])[self.of_edge]

    @property
    def conductors(self) -> np.ndarray:
        """The floating entries."""
        return np.unique(self.of_edge[self.kind == Kind.FLOATING])

    def data(self, nodes: AnyNodes) -> np.ndarray:
        """(2, n, components)"""
        cols = self.domain.components
        return np.stack([self._gathered([entry.data[i] for entry in self.entries], nodes, cols) for i in (0, 1)])

    def robin(self, nodes: AnyNodes) -> np.ndarray:
        """(2, n): on each side, the a of flux + a·u = g."""
        domain, edge = self.domain, nodes.edge_index
        given = self._gathered([entry.robin for entry in self.entries], nodes, 1)[:, 0]
        if not any(entry.impedance for entry in self.entries):
            return np.stack([given, given])
        rates = [1j * a * (medium.wavenumber or 0) for medium, a in domain.regions]
        impedances = self._gathered([entry.impedance for entry in self.entries], nodes, 1)[:, 0]
        return given + SIGNS[:, None] * domain.on_sides(rates, 0)[:, edge] * impedances

    def value_factors(self, nodes: AnyNodes) -> np.ndarray:
        """(n,) by how much the first datum grows if a constant 1 is added to the field."""
        return (self.kind == Kind.VALUE)[nodes.edge_index] + self.robin(nodes)[0]

    def is_stiff_robin(self, boundary: AnyNodes) -> np.ndarray:
        """(edges,) where a of flux + a·u = g is so large that the condition all but gives the value."""
        domain, edge = self.domain, boundary.edge_index
        lengths = np.minimum(domain.atlas.size[domain.atlas.edges.curve] / 2, domain.length)
        resistances = np.abs(domain.compliances / domain.coefficients) * lengths
        biot_numbers = (np.abs(self.robin(boundary)) * resistances[:, edge]).max(axis=0)
        is_ever_mild = np.bincount(edge, biot_numbers < MILD_ROBIN) > 0
        return ~is_ever_mild & ~domain.is_live.all(axis=0)

    def holds_value(self, boundary: AnyNodes) -> np.ndarray:
        """(edges,) where the data give the value, or all but do."""
        return (self.kind == Kind.VALUE) | self.is_stiff_robin(boundary)

    def _gathered(self, data: list[Datum | None], nodes: AnyNodes, cols: int) -> np.ndarray:
        values = np.zeros((len(nodes), cols))
        for entry, some in groups(self.of_edge[nodes.edge_index]) if any(data) else ():
            if datum := data[entry]:
                own = datum(nodes, some)
                values = values.astype(np.result_type(values, own), copy=False)
                values[some] = own
        return values

    def changes(self) -> np.ndarray:
        """(vertices,) where one condition gives way to another."""
        atlas = cast(Atlas, self.domain.atlas)
        edges, count = atlas.edges, len(atlas.vertices.high)
        ends, entries = np.concatenate([edges.tail, edges.head]), np.tile(self.of_edge, 2)
        any_entry = np.zeros(count, int)
        any_entry[ends] = entries
        return np.bincount(ends, entries != any_entry[ends], count) > 0
