"""The nearest point of a boundary, against closed forms and against dense samples."""

import numpy as np
import pytest
from scipy.spatial import KDTree

import qbxgen as qbx
from qbxgen.geometry.nearest import CurveSearch, SurfaceSearch


def nearest(surfaces, points):
    return SurfaceSearch(qbx.discretize(surfaces, tol=1e-2)).nearest(points)


def at_all_distances(count, dim=3):
    rng = np.random.default_rng(0)
    return rng.normal(size=(count, dim)) * 10 ** rng.uniform(-2, 3, (count, 1))


def test_ball():
    points = at_all_distances(200)
    found = nearest(qbx.surfaces.sphere(), points)
    assert np.allclose(found.nodes.points, points / np.linalg.norm(points, axis=1)[:, None], rtol=0, atol=1e-7)
    assert np.allclose(found.nodes.points + found.offsets, points)
    assert np.isclose(nearest(qbx.surfaces.sphere(), np.zeros((1, 3))).distances, 1)


def test_torus():
    points = np.vstack([at_all_distances(200), [(0, 0, 0), (0, 0, 2), (1, 0, 0)]])
    from_ring = np.hypot(np.hypot(*points[:, :2].T) - 1, points[:, 2])
    assert np.allclose(nearest(qbx.surfaces.torus(1, 0.3), points).heights, from_ring - 0.3, rtol=0, atol=1e-10)


def test_cylinder():
    points = at_all_distances(200)
    beyond = np.column_stack([np.hypot(*points[:, :2].T) - 1, np.abs(points[:, 2]) - 0.05])
    exact = np.where((beyond < 0).all(axis=1), -beyond.max(axis=1), np.hypot(*beyond.clip(0).T))
    assert np.allclose(nearest(qbx.surfaces.cylinder(1, 0.1), points).distances, exact, rtol=0, atol=1e-10)


def test_thin_plate_and_its_edges():
    points = np.array([(0.3, 0.4, 4e-5), (0.3, 0.4, 6e-5), (1.5, 0.4, 0.1), (1.1, 0.4, 0.5), (-3, -1, -2)])
    found = nearest(qbx.surfaces.box((0, 0, 0), (1, 1, 1e-4)), points)
    assert found.nodes.names.tolist() == ["bottom", "top", "right", "top", "left"]
    exact = [(0.3, 0.4, 0), (0.3, 0.4, 1e-4), (1, 0.4, 1e-4), (1, 0.4, 1e-4), (0, 0, 0)]
    assert np.allclose(found.nodes.points, exact, rtol=0, atol=1e-14)


def test_triangles(tmp_path):
    """The nearest point q of a convex body has (p − q)·(v − q) ≤ 0 for each vertex v."""
    vertices = np.array([(0, 0, 0), (1, 0, 0), (0, 0.05, 0), (0.2, 0, 3)])
    text = "".join(f"v {x} {y} {z}\n" for x, y, z in vertices) + "f 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n"
    (tmp_path / "spike.obj").write_text(text)
    found = nearest(qbx.surfaces.read(tmp_path / "spike.obj"), at_all_distances(400))
    is_outside = found.heights > 0
    ahead = np.einsum("pc,pvc->pv", found.offsets / found.distances[:, None], vertices - found.nodes.points[:, None])
    assert is_outside.sum() > 350
    assert ahead[is_outside].max() < 1e-5


@pytest.mark.parametrize("axes", [(1, 0.7, 0.02), (1, 0.1, 0.1)])
def test_flat_and_slender_ellipsoids(axes):
    directions = np.random.default_rng(1).normal(size=(50_000, 3))
    samples = directions / np.linalg.norm(directions, axis=1)[:, None] * axes
    points = np.vstack([at_all_distances(50), 0.97 * samples[:50], 1.03 * samples[50:100]])
    found = nearest(qbx.surfaces.ellipsoid(*axes), points)
    assert (found.distances <= KDTree(samples).query(points)[0] + 1e-12).all()
    assert np.allclose(np.abs(found.heights), found.distances, rtol=1e-9)


def test_curves():
    boundary = qbx.discretize([qbx.curves.starfish(), qbx.curves.rectangle((2, 0), (3, 1e-3))])
    samples = boundary.sample(np.arange(len(boundary.panels))[:, None], np.linspace(-1, 1, 201)).points.reshape(-1, 2)
    points = at_all_distances(300, 2)
    found = CurveSearch(boundary).nearest(points)
    excess = KDTree(samples).query(points)[0] - found.distances
    assert -1e-11 < excess.min() < excess.max() < 1e-3
    assert np.allclose(found.nodes.points + found.offsets, points)
