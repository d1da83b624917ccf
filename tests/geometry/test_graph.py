"""The graph of edges and faces, and the shapes made from it, against Shapely, Euler's formula and closed forms."""

import pickle

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy import pi
from scipy.sparse import coo_matrix, csgraph

from qbxgen import Boundary, Curve, QbxError, curves, discretize
from qbxgen.geometry.curves.discretize import panelled
from qbxgen.geometry.curves.graph import Graph

POINT = st.tuples(st.integers(0, 5), st.integers(0, 5))
# On a small grid, shapes often touch, share edges and pass through each other's vertices.
BOXES = st.tuples(POINT, st.integers(1, 4), st.integers(1, 4)).map(lambda x: shapely.box(*x[0], *np.add(x[0], x[1:])))
TRIANGLES = st.lists(POINT, min_size=3, max_size=3).map(shapely.Polygon).filter(lambda x: x.area > 0)
DISCS = st.tuples(st.sampled_from([0.5, 1, 2, 2.5]), POINT)
MOVES = st.sampled_from([((0, 0), 0, 1), ((0.1, -0.7), 0.3, 1), ((40, 7), 2, 0.37), ((0, 0), pi / 2, 1e-6)])


def polygon(shape):
    return curves.polygon(shape.exterior.coords[:-1])


def area(shape):
    if not shape:
        return 0.0
    b = discretize(shape, corner_size=1)
    return b.weights @ ((b.points - b.points[0]) * b.normals).sum(axis=1) / 2


def assert_euler(graph):
    count, edges = len(graph.vertices), graph.edges
    links = coo_matrix((np.ones(len(edges.tail)), (edges.tail, edges.head)), (count, count))
    assert count - len(edges.tail) + graph.face_count == 1 + csgraph.connected_components(links, directed=False)[0]


def every_edge(graph):
    kept, faces = np.ones(len(graph.names), bool), np.arange(graph.face_count)
    return graph.atlas(kept, np.arange(len(kept)) % 3 == 0, faces, faces > 0)


@settings(derandomize=True, deadline=None, max_examples=12)
@given(st.lists(BOXES | TRIANGLES, min_size=2, max_size=4), MOVES)
def test_polygons_combine_as_in_shapely(shapes, move):
    ours = [polygon(shape).moved(*move) for shape in shapes]
    for combine, exact in [
        (curves.union, shapely.union_all(shapes)),
        (curves.intersection, shapely.intersection_all(shapes)),
        (curves.difference, shapes[0] - shapely.union_all(shapes[1:])),
    ]:
        assert area(combine(*ours)) / move[2] ** 2 == pytest.approx(exact.area, abs=1e-11)


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.lists(st.lists(POINT, min_size=2, max_size=5, unique=True), min_size=1, max_size=5), MOVES)
def test_the_faces_of_a_line_drawing_are_shapelys(lines, move):
    graph = Graph([curves.polyline(line).moved(*move) for line in lines])
    assert_euler(graph)
    noded = shapely.union_all([shapely.LineString(line) for line in lines], grid_size=1e-10)
    exact = sorted(face.area for face in shapely.polygonize([noded]).geoms if face.area > 1e-8)
    assert np.sort(graph.areas[1:]) / move[2] ** 2 == pytest.approx(exact, abs=1e-8)


@settings(derandomize=True, deadline=None, max_examples=12)
@given(st.lists(DISCS, min_size=1, max_size=3), st.lists(BOXES, max_size=2), MOVES)
def test_discs_and_boxes_that_overlap_and_touch(discs, boxes, move):
    shapes = [shapely.Point(centre).buffer(radius, quad_segs=1024) for radius, centre in discs] + boxes
    unmoved = [curves.circle().moved(centre, i, radius) for i, (radius, centre) in enumerate(discs)]
    ours = [curve.moved(*move) for curve in unmoved + [polygon(box) for box in boxes]]
    graph, (shift, angle, scale) = Graph(ours), move
    assert_euler(graph)
    exact = [pi * radius**2 for radius, _ in discs] + [box.area for box in boxes]
    assert graph.areas[1:] @ graph.winding[1:] / scale**2 == pytest.approx(exact, abs=1e-11)
    assert area(curves.union(*ours)) / scale**2 == pytest.approx(shapely.union_all(shapes).area, rel=1e-6)
    x, y = np.random.default_rng(0).uniform(-2, 8, (2, 300))
    z = complex(*shift) + scale * np.exp(1j * angle) * (x + 1j * y)
    faces = graph.face_at(np.column_stack([z.real, z.imag]))
    assert np.array_equal(graph.winding[faces].toarray().T, [shapely.contains_xy(shape, x, y) for shape in shapes])


def test_gauss_integral_picks_out_each_face():
    shapes = [curves.circle(), curves.starfish(center=(1, 0)), curves.rectangle((-1, -1), (3, 1))]
    graph = Graph([*shapes, curves.segment((-2, -0.3), (0, 0)), curves.circle(0.2, (2.6, 0))])
    b, points = (
        panelled(every_edge(graph), 1e-2, max_length=0.05),
        np.random.default_rng(1).uniform((-1.2, -1.2), (3.1, 1.2), (120, 2)),
    )
    gaps = (b.points - points[:, None]) @ [1, 1j]
    clear = np.abs(gaps).min(axis=1) > 0.04
    kernel = b.weights * (b.normals @ [1, 1j] / gaps[clear]).real / (2 * pi)
    faces, edges = b.region_at(points[clear]), b.atlas.edges
    assert len(set(faces)) >= 6
    for face in range(1, graph.face_count):
        outward = (1 * (edges.left == face) - (edges.right == face))[b.edge_index]
        assert np.abs(kernel @ outward - (faces == face)).max() < 1e-12
        assert (outward * b.weights) @ (b.points * b.normals).sum(axis=1) / 2 == pytest.approx(graph.areas[face], 1e-12)


@pytest.mark.parametrize("distance", [1e-3, 1e-14])
def test_faces_are_found_right_up_to_a_junction(distance):
    hub, angles = np.array([0.3, 0.1]), np.array([0.1, 0.5, 2, 2.2, 4, 6])
    spokes = [curves.segment(hub, hub + np.array([np.cos(a), np.sin(a)])) for a in angles]
    graph = Graph([curves.circle(1, hub), *spokes])
    middle = (angles + np.append(angles[1:], angles[0] + 2 * pi)) / 2
    rays = np.column_stack([np.cos(middle), np.sin(middle)])
    sectors = graph.face_at(hub + rays / 2)
    assert graph.areas[sectors] == pytest.approx(np.diff(angles, append=angles[0] + 2 * pi) / 2, abs=1e-14)
    assert np.array_equal(graph.face_at(hub + distance * rays), sectors)
    assert np.array_equal(graph.face_at(hub + (1 - distance) * rays), sectors)
    assert not graph.face_at(hub + (1 + distance) * rays).any()
    assert graph.face_at(hub)[0] in sectors


@pytest.mark.parametrize("angle", [0, 1, pi / 4, pi / 4 + 1e-9])
def test_curves_that_touch_meet_at_one_vertex(angle):
    way, disc = np.array([np.cos(angle), np.sin(angle)]), curves.circle()
    osculating = curves.ellipse(2, 2**0.5, -way, angle)
    for other, total in [
        (curves.circle(1, 2 * way), 2 * pi),
        (curves.circle(0.9, 0.1 * way), 0.19 * pi),
        (osculating, (8**0.5 - 1) * pi),
    ]:
        b = discretize([disc, other], 1e-6)
        assert b.weights @ (b.points * b.normals).sum(axis=1) / 2 == pytest.approx(total, abs=1e-13)
        (junction,) = b.atlas.vertices.high[b.atlas.is_junction]
        assert abs(junction - way @ [1, 1j]) < (1e-3 if other is osculating else 1e-11)


def test_a_curve_that_crosses_itself_winds_as_it_should():
    star = curves.polygon([(np.cos(a), np.sin(a)) for a in 0.8 * pi * np.arange(5)])
    graph = Graph(star)
    assert sorted(graph.winding.toarray().ravel()) == [0, 1, 1, 1, 1, 1, 2]
    assert len(graph.outline(graph.odd())) == 5
    (outline,) = curves.union(star)
    assert len(outline.corners) == 10
    assert area([outline]) == pytest.approx(5 * np.sin(pi / 5) * np.cos(0.4 * pi) / np.cos(pi / 5), abs=1e-14)


def test_combined_shapes_are_exact_and_keep_their_names():
    plate, bite = curves.rectangle((0, 0), (2, 1)), curves.circle(0.5, (2, 1)).named("bite")
    hole = curves.circle(0.2, (0.5, 0.5)).named("hole")
    shape = curves.difference(plate, bite, hole)
    assert shape[1] is hole
    b = discretize(pickle.loads(pickle.dumps(shape)), 1e-6)
    lengths = {"bottom": 2, "right": 0.5, "bite": pi / 4, "top": 1.5, "left": 1, "hole": 0.4 * pi}
    for copy in (b, Boundary.from_arrays(b.to_arrays())):
        assert {name: b.weights[copy.names == name].sum() for name in set(copy.names)} == pytest.approx(lengths, 1e-14)
    assert np.abs(np.hypot(*(b.points[b.names == "bite"] - (2, 1)).T) - 0.5).max() < 2e-15
    assert len(shape[0].corners) == 5
    assert curves.intersection(hole, bite) == [] == curves.difference(hole, hole)
    assert area(curves.union(shape, [], curves.circle(0.1, (0.5, 0.5)))) == pytest.approx(
        2 - pi * (1 / 16 + 0.03), 1e-14
    )
    with pytest.raises(QbxError, match="open curve"):
        curves.union(plate, curves.segment((0, 0), (1, 1)))


def test_a_rounded_rectangle_has_no_corners():
    ends = [curves.circle(1, (x, 0)) for x in (0, 3)]
    (stadium,) = curves.union(curves.rectangle((0, -1), (3, 1)), *ends)
    assert (len(stadium.corners), len(stadium.breaks)) == (0, 4)
    graph = Graph([stadium, curves.rectangle((-1, -1), (4, 1))])
    assert np.sort(graph.areas[1:]) == pytest.approx([1 - pi / 4] * 4 + [6 + pi], abs=1e-13)


def test_shapes_that_share_curved_edges_and_part_at_a_tangent():
    (stadium,) = curves.union(curves.circle(), curves.rectangle((0, -1), (2, 1)))
    a, b = (stadium.moved(shift, angle).moved((3, -1), 0.7) for shift, angle in (((0.5, 0), pi / 2), ((1, 1), 0)))
    both = curves.union(a, b)
    assert min(np.diff(curve.corners).min() for curve in both) > 1e-3
    assert area(curves.difference(both, b)) == pytest.approx(4 + pi / 2 - area(curves.intersection(a, b)), abs=1e-13)


def test_snapping_leaves_out_a_tiny_loop_and_a_sliver():
    looped = curves.polygon([(0, 0), (1 + 1e-5, 0), (1, -1e-5), (1, 1), (0, 1)])
    graph = Graph([looped, curves.rectangle((1 + 2e-5, 0), (2, 1))], snap=1e-4)
    assert graph.areas[1:] == pytest.approx([1, 1], abs=1e-4)
    (outline,) = graph.outline(graph.odd())
    assert area([outline]) == pytest.approx(2, abs=1e-4)


def test_shared_edges_belong_to_the_first_curve():
    left, right = curves.rectangle((0, 0), (1, 1)), curves.rectangle((1, 0.5), (2, 2)).named("b")
    graph = Graph([left, right])
    (shared,) = np.flatnonzero(graph.multiplicity() == 2)
    on = graph.stretches.edge == shared
    assert (graph.names[shared], *graph.stretches.name[on], *graph.stretches.sign[on]) == ("right", "right", "b", 1, -1)
    b = discretize([left, right], 1e-3)
    assert b.weights.sum() == pytest.approx(8, abs=1e-14)
    with pytest.raises(QbxError, match="no part of this boundary"):
        b.interpolate(b.t, 0.45)


@settings(derandomize=True, deadline=None, max_examples=8)
@given(st.lists(BOXES | TRIANGLES, min_size=2, max_size=4), st.integers(0, 100))
def test_snapping_closes_gaps_and_swallows_slivers(shapes, seed):
    random = np.random.default_rng(seed)
    sides = [side for shape in shapes for side in zip(shape.exterior.coords, shape.exterior.coords[1:], strict=False)]
    exact = Graph([curves.segment(*side) for side in sides])
    shaken = Graph([curves.segment(*(side + random.uniform(-1e-7, 1e-7, (2, 2)))) for side in sides], snap=1e-5)
    assert np.sort(shaken.areas[1:]) == pytest.approx(np.sort(exact.areas[1:]), abs=1e-4)
    assert area(shaken.outline(shaken.areas < np.inf)) == pytest.approx(exact.areas[1:].sum(), abs=1e-4)


def test_a_dense_hatch_has_its_strips():
    lines = [curves.segment((0, y), (1, y + 0.3)) for y in np.linspace(0, 0.7, 301)]
    graph = Graph([curves.rectangle((0, 0), (1, 1)), *lines, curves.circle(1e-4, (0.5, 0.5))])
    half, strip = pi * 1e-8 / 2, 0.7 / 300
    exact = [half] * 2 + [strip - half] * 2 + [strip] * 298 + [0.15] * 2
    assert np.sort(graph.areas[1:]) == pytest.approx(exact, abs=1e-14)


def test_many_lines_through_one_point():
    ends = np.exp(1j * pi * np.arange(40) / 40)
    graph = Graph([curves.circle(), *(curves.segment((z.real, z.imag), (-z.real, -z.imag)) for z in ends)])
    assert len(graph.vertices) == 81
    assert graph.areas[1:] == pytest.approx([pi / 80] * 80, abs=1e-14)


def test_a_function_meets_the_shape_that_it_traces():
    traced = Curve(lambda t: (np.cos(3 * t * t + t + 1), np.sin(3 * t * t + t + 1)), closed=False)
    graph = Graph([curves.circle(), traced])
    assert graph.face_count == 2
    assert len(graph.names) == 3
