"""The flux through groups of edges, from the layers of an equation of the second kind."""

from collections.abc import Mapping
from functools import partial

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import breadth_first_order

from qbxgen.errors import accuracy_checked_elsewhere
from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.solvers.domain import Domain
from qbxgen.solvers.field import Field, flux_of
from qbxgen.solvers.medium import Medium


def over_each_edge(boundary: Boundary, values: np.ndarray) -> np.ndarray:
    """(edges, cols): the integrals of (n, cols) nodal values."""
    totals = np.zeros((len(boundary.atlas.names), values.shape[1]), values.dtype)
    np.add.at(totals, boundary.edge_index, boundary.weights[:, None] * values)
    return totals


def obeys_gauss(domain: Domain, groups: np.ndarray) -> bool:
    """Whether Gauss's law gives the flux through each of the (edges,) `groups`: they must hold whole loops."""
    loop = domain.atlas.components()
    is_whole = len(np.unique([loop, groups], axis=1).T) == len(np.unique(loop))
    return is_whole and domain.present == [0] and domain.medium.is_scale_free and domain.medium.jump is not None


def by_gauss(domain: Domain, field: Field) -> np.ndarray:
    """(edges, cols), with each loop's flux on its first edge. Only the charges within a loop send flux through it."""
    loop, on_edges = domain.atlas.components(), over_each_edge(field.boundary, field.density_of("S"))
    _, first, loop = np.unique(loop, return_index=True, return_inverse=True)
    own = np.zeros((len(first), on_edges.shape[1]), on_edges.dtype)
    np.add.at(own, loop, on_edges)
    # The cells form a tree whose links are the loops.
    (left, right), count = domain.cells[:, first], len(domain.filling)
    order, outer = breadth_first_order(coo_matrix((np.ones(len(first)), (left, right)), (count, count)), 0, False)
    inner = np.where(outer[left] == right, left, right)
    within = np.zeros((count, own.shape[1]), own.dtype)
    within[inner] = own
    for cell in order[:0:-1]:
        within[outer[cell]] += within[cell]
    enclosed = within[inner] - own * (domain.filling[inner] == 0)[:, None]
    flux = np.zeros_like(on_edges)
    flux[first] = -2 * (domain.medium.jump or 0) * enclosed * np.where(inner == left, 1, -1)[:, None]
    return flux


def by_differentiation(domain: Domain, fields: Mapping[int, Field], options: Mapping[str, object]) -> np.ndarray:
    """(edges, cols): of the layers alone, on the right of each edge unless that is void."""
    flux, side = np.zeros((len(domain.is_wall), domain.components)), 1 * domain.is_live[1]
    for region, field in fields.items():
        medium, coefficient = Medium(field.G), domain.regions[region].coefficient
        for i, name in enumerate(("interior", "exterior")):
            if (wanted := (side == i) & (domain.beside[i] == region)).any():
                with accuracy_checked_elsewhere():  # rounding at a corner is large only over a tiny length
                    values = field.derived(partial(flux_of, medium), domain.components, field.boundary, name, **options)
                if field.polynomial is not None:
                    values = values + field.boundary.normals @ field.polynomial[1:]
                flux = flux + coefficient * wanted[:, None] * over_each_edge(field.boundary, values)
    return flux
