"""The gradient along a boundary of what is known at its nodes. A *piece* is a panel or a patch."""

from typing import cast

import numpy as np

from qbxgen.geometry.curves.boundary import Boundary
from qbxgen.geometry.curves.nodes import Nodes
from qbxgen.geometry.discretizations import AnyBoundary, AnyNodes
from qbxgen.geometry.polynomials import gauss, lagrange
from qbxgen.geometry.surfaces.boundary import SurfaceBoundary, SurfaceNodes
from qbxgen.geometry.surfaces.closest import short_of_tips


def place_on(boundary: AnyBoundary, nodes: AnyNodes) -> tuple[np.ndarray, np.ndarray]:
    """The piece of each of some nodes on the same curves or surfaces, and its place there."""
    if isinstance(boundary, Boundary):
        return boundary.place(cast(Nodes, nodes))
    return boundary.find(cast(SurfaceNodes, nodes))


def gradient_along(
    boundary: AnyBoundary, known: np.ndarray, nodal: np.ndarray, piece: np.ndarray, places: np.ndarray
) -> np.ndarray:
    """(m, k, dim) at `places` on each `piece`, from (n, k) values at the nodes of the ascending pieces `known`."""
    values = nodal.reshape(len(known), boundary.nodes, -1)
    changes = (values - values[:, :1])[np.searchsorted(known, piece)]  # so that a tiny piece keeps its digits
    if isinstance(boundary, SurfaceBoundary):
        return _along_patches(boundary, changes, piece, places)
    slopes = np.einsum("mi,mik->mk", lagrange(boundary.nodes, places, derivative=True), changes)
    sample = boundary.sample(piece, places)
    return slopes[:, :, None] * (sample.tangents / sample.speed[:, None])[:, None]


def _along_patches(boundary: SurfaceBoundary, values: np.ndarray, patch: np.ndarray, places: np.ndarray) -> np.ndarray:
    """∂f/∂u·∇u + ∂f/∂v·∇v, from (m, nodes, k) values f on each place's own patch."""
    order = boundary.order
    places = short_of_tips(boundary.patches, patch, places)
    u, v = places.T
    # Toward a triangle's tip ∇u grows like 1/(1 − v). So ∂f/∂u must vanish there, and the quotient is interpolated.
    taper = np.where(boundary.patches.is_triangle[patch, None], (1 - v[:, None]) / (1 - gauss(order)[0]), 1)
    grid = values.reshape(len(patch), order, order, -1)
    along_u = np.einsum("mi,mj,mijk->mk", lagrange(order, u, derivative=True), lagrange(order, v) * taper, grid)
    along_v = np.einsum("mi,mj,mijk->mk", lagrange(order, u), lagrange(order, v, derivative=True), grid)
    _, x_u, x_v = boundary.patches.at(patch, places)
    area = np.cross(x_u, x_v)
    dual = area / np.vecdot(area, area)[:, None]
    return along_u[:, :, None] * np.cross(x_v, dual)[:, None] + along_v[:, :, None] * np.cross(dual, x_u)[:, None]
