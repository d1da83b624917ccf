"""SVG by its specification, DXF by CAD's rules, and shapes that overlap, against exact areas and Shapely."""

import warnings

import numpy as np
import pytest
import shapely
from ezdxf.xclip import XClip
from hypothesis import given, settings
from hypothesis import strategies as st
from test_readers_support import dxf, save, svg

import qbxgen as qbx

PI = np.pi
PLATE, SMALL = '<rect x="1" y="1" width="8" height="8"/>', '<rect x="3" y="3" width="2" height="2"/>'
TWO_DISCS = '<circle cx="9" cy="9" r="1"/><g id="g"><circle class="b a" cx="20" cy="9" r="2" {}/></g>'
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def area(curves):
    boundary = qbx.discretize(curves, 1e-8, corner_size=0.1)
    return boundary.weights @ np.sum(boundary.points * boundary.normals, axis=1) / 2


def drawn(folder, body, **options):
    return qbx.curves.read(save(folder, "a.svg", svg(body)), **options)


def path(data, more=""):
    return f'<path d="{data}" {more}/>'


AREAS = {
    "nonzero": (path("M1 1h8v8H1zM3 3h2v2H3z"), 64),
    "nonzero hole": (path("M1 1h8v8H1zM3 3v2h2V3z"), 60),
    "inherited evenodd": (f'<g fill-rule="evenodd">{path("M1 1h8v8H1zM3 3h2v2H3z")}</g>', 60),
    "evenodd overlap": (path("M1 1h4v4H1zM3 3h4v4H3z", 'style="fill-rule:evenodd"'), 24),
    "unpainted frame": (PLATE.replace("/>", ' fill="none"/>') + SMALL, 4),
    "clear frame": (PLATE.replace("/>", ' fill="rgba(0,0,0,0)" stroke="red" stroke-opacity="0"/>') + SMALL, 4),
    "white hole": (PLATE + SMALL.replace("/>", ' fill="#fff"/>'), 60),
    "white notch": (PLATE + '<circle cx="5" cy="9" r="1" fill="white"/>', 64 - PI / 2),
    "S after Q": (path("M0 0Q10 20 20 20S40 10 40 0Z"), 1580 / 3),
    "T after C": (path("M0 0C0 10 10 20 20 20T40 0Z"), 505),
    "T after T": (path("M0 9q1 -2 2 0t2 0t2 0v5h-6z"), 30 + 4 / 3),
    "small radii": (path("M1 2A1 1 0 0 0 4 9A1 1 0 0 0 1 2Z"), 14.5 * PI),
    "large arc": (path("M5 5h2a2 2 0 1 0-2 2z"), 3 * PI),
    "nested percentages": ('<svg width="20" height="20"><rect width="50%" height="50%"/></svg>', 100),
    "viewport clips": (f'<svg width="3" height="5">{PLATE}</svg>', 8),
    "clip path": (f'<clipPath id="c"><circle cx="1" cy="1" r="2"/></clipPath><g clip-path="url(#c)">{PLATE}</g>', PI),
    "rule order": ("<style>.a{display:inline}.b{display:none}</style>" + TWO_DISCS.format(""), PI),
    "descendant": ("<style>#g circle{display:none}</style>" + TWO_DISCS.format(""), PI),
    "specificity": ("<style>g>.a{fill:red}.a{fill:none}</style>" + TWO_DISCS.format('fill="none"'), 5 * PI),
    "important": ("<style>[r='2']{DISPLAY:none!important}</style>" + TWO_DISCS.format('style="display:block"'), PI),
    "media": ("<style>@media print{.a{display:none}}</style>" + TWO_DISCS.format(""), 5 * PI),
    "overlap": ('<rect x="1" y="1" width="4" height="4"/><rect x="3" y="3" width="4" height="4"/>', 28),
    "shared edge": ('<rect x="1" y="1" width="4" height="4"/><rect x="5" y="2" width="2" height="2"/>', 20),
    "touching": (path("M1 1h4v4H1zM5 5h2v2H5z"), 20),
    "bow tie": (path("M1 1l4 4v-4l-4 4z"), 8),
    "cusp": (path("M1 1H5A4 4 0 0 0 1 5z"), 16 - 4 * PI),
    "spike": (path("M1 1h4.01H5v4H1z"), 16),
    "tiny loop": (path("M1 1H5.01L5 .99V5H1z"), 16),
    "stray subpath": (path("M1 1h4v4H1zM7 7h.01z"), 16),
}


@pytest.mark.parametrize("name", AREAS)
def test_svg_areas(tmp_path, name):
    body, right = AREAS[name]
    assert area(drawn(tmp_path, body)) == pytest.approx(right, abs=1e-10)


@pytest.mark.parametrize(
    ("body", "message", "ours", "seen"),
    [
        (PLATE + SMALL, "read as a hole", 60, 64),
        ('<circle cx="5" cy="5" r="3" fill="none" stroke="red" stroke-width="2"/>', "wide stroke", 9 * PI, 12 * PI),
        (PLATE.replace("/>", ' stroke="red" stroke-linejoin="round"/>'), "wide stroke", 64, 80 + PI / 4),
        ('<rect x="-10" y="0" width="200" height="100"/>', "beyond the page", 2e4, 1e4),
        (path("M2 2h4v4", 'fill="none" stroke="red" stroke-linecap="square"'), "as bands", 9, 9),
    ],
)
def test_another_reading_than_the_screens_is_warned_of(tmp_path, body, message, ours, seen):
    with pytest.warns(UserWarning, match=f"{message}.*as_seen=True"):
        assert area(drawn(tmp_path, body)) == pytest.approx(ours)
    assert area(drawn(tmp_path, body, as_seen=True)) == pytest.approx(seen)


def test_the_band_of_a_tight_curve(tmp_path):
    s = np.linspace(0, 1, 2000)[:, None]
    middle = shapely.LineString((1 - s) ** 2 * [5, 5] + 2 * s * (1 - s) * [7, 25] + s**2 * [9, 5])
    body = path("M5 5Q7 25 9 5", 'fill="none" stroke="red" stroke-width="2" stroke-linecap="round"')
    assert area(drawn(tmp_path, body, as_seen=True)) == pytest.approx(middle.buffer(1, 200).area, rel=2e-4)


@pytest.mark.parametrize(
    "data",
    [
        "M5 1c0 0 4 0 4 4c0 0 0 4-4 4c0 0-4 0-4-4c0 0 0-4 4-4z",
        "M2 1h6a1 1 0 0 1 1 .95v6.1a1 1 0 0 1-1 .95H2a1 1 0 0 1-1-.95v-6.1A1 1 0 0 1 2 1z",
    ],
)
def test_what_looks_smooth_costs_few_nodes(tmp_path, data):
    (curve,) = drawn(tmp_path, path(data))
    assert not len(curve.corners) and len(qbx.discretize(curve, 1e-6)) < 1200


def test_positions_and_names(tmp_path):
    body = """<circle id="hole" cx="30" cy="30" r="1" fill="none" stroke="red" stroke-width="0.01"/>
        <g id="pair"><rect x="1" y="1" width="4" height="4"/><rect id="tab" x="3" y="3" width="4" height="4"/></g>
        <rect id="plate" x="20" y="20" width="20" height="20"/>"""
    assert [set(curve.names) for curve in drawn(tmp_path, body)] == [{"hole"}, {"pair", "tab"}, {"plate"}]
    assert [curve.names for curve in drawn(tmp_path, body, merge=False)] == [("hole",), ("pair",), ("tab",), ("plate",)]


def test_open_curves(tmp_path):
    body = PLATE + '<polyline id="screen" points="20,1 22,1 22,5" fill="none" stroke="red" stroke-width="0.01"/>'
    with pytest.warns(UserWarning, match='loose stroke .*id="screen".*open_curves=True'):
        assert len(drawn(tmp_path, body)) == 1
    _, screen = drawn(tmp_path, body, open_curves=True)
    np.testing.assert_allclose(screen([0, 1 / 3, 1]), [(20, -1), (22, -1), (22, -5)], atol=1e-13)


POINTS = st.lists(st.tuples(st.integers(1, 7), st.integers(1, 7)), min_size=3, max_size=6, unique=True)


def faces_of(rings):
    return list(shapely.polygonize([shapely.union_all([shapely.LinearRing(ring) for ring in rings])]).geoms)


def winding(ring, point):
    z = np.array(ring) @ [1, 1j] - complex(point.x, point.y)
    return round(np.angle(np.roll(z, -1) / z).sum() / (2 * PI))


@settings(max_examples=20)
@given(st.lists(st.tuples(st.lists(POINTS, min_size=1, max_size=2), st.booleans()), min_size=1, max_size=3))
def test_random_shapes_that_overlap_and_touch(tmp_path_factory, shapes):
    def is_painted(point):
        totals = [(sum(winding(ring, point) for ring in rings), is_odd) for rings, is_odd in shapes]
        return any(total % 2 if is_odd else total for total, is_odd in totals)

    body = "".join(
        path(
            "".join("M" + " ".join(f"{x},{y}" for x, y in ring) + "z" for ring in rings), 'fill-rule="evenodd"' * is_odd
        )
        for rings, is_odd in shapes
    )
    faces = faces_of([ring for rings, _ in shapes for ring in rings])
    right = sum(face.area for face in faces if is_painted(face.representative_point()))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if right:
            assert area(drawn(tmp_path_factory.mktemp("a"), body, as_seen=True)) == pytest.approx(right, abs=1e-7)


def box(space, x=0, y=0, width=4, height=2, **attributes):
    corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
    for i in range(4):
        space.add_line(corners[i - 1], corners[i], attributes)


@pytest.mark.parametrize(
    ("extra", "right", "message"),
    [
        (lambda s: s.add_line((0, 0), (2, 0)), 8, ""),
        (lambda s: box(s), 8, ""),
        (lambda s: s.add_line((0, 0), (4, 2)), 8, "loose stroke"),
        (lambda s: s.add_line((4, 2), (6, 3)), 8, "loose stroke"),
        (lambda s: box(s, 4, 0, 1, 2), 10, "loose stroke"),
        (lambda s: s.add_lwpolyline([(1, 2), (1, 3), (2, 3), (2, 2)]), 9, ""),
        (lambda s: s.add_circle((1, 1), 0.5, {"linetype": "HIDDEN2"}), 8, "hidden line .*CIRCLE"),
        (lambda s: (s.doc.layers.add("a", linetype="CENTER"), s.add_circle((1, 1), 9, {"layer": "a"})), 8, "centre"),
        (lambda s: (s.add_circle((1, 1), 0.5), s.add_line((-1, 1), (5, 1))), 8 - PI / 4, "loose stroke"),
        (lambda s: (s.add_circle((1, 1), 0.5), s.add_line((1, 0), (1, 2))), 8 - PI / 4, "loose stroke"),
        (lambda s: s.add_circle((1, 1), 1), 8 - PI, ""),
        (lambda s: s.add_circle((2, 2), 1), 8 + PI / 2, "united"),
        (lambda s: box(s, -9, -9, 297, 210), 297 * 210 - 8, "curve 1 has the size of a sheet"),
    ],
)
def test_dxf_as_it_is_drawn(tmp_path, extra, right, message):
    with pytest.warns(UserWarning, match=message) if message else warnings.catch_warnings():
        assert area(dxf(tmp_path, lambda space: (box(space), extra(space)))) == pytest.approx(right, abs=1e-9)


@pytest.mark.parametrize(("hide", "right"), [("off", 24 * PI), ("freeze", 25 * PI)])
def test_only_a_frozen_layer_hides_a_whole_block(tmp_path, hide, right):
    def draw(space):
        block = space.doc.blocks.new("holes")
        block.add_circle((2, 0), 1, {"layer": "cut"})
        block.add_circle((-2, 0), 1)
        getattr(space.doc.layers.add("parts"), hide)()
        space.add_blockref("holes", (0, 0), {"layer": "parts"})
        space.add_circle((0, 0), 5)

    assert area(dxf(tmp_path, draw)) == pytest.approx(right)


def test_a_clipped_block(tmp_path):
    def draw(space):
        box(block := space.doc.blocks.new("part"))
        block.add_circle((2, 1), 0.5)
        block.add_circle((9, 9), 1)
        insert = space.add_blockref("part", (5, 5), {"xscale": 2, "yscale": 2})
        XClip(insert).set_block_clipping_path([(-1, -1), (2, 3)])

    assert area(dxf(tmp_path, draw)) == pytest.approx(4 * (4 - PI / 8))


def test_hatches(tmp_path):
    def hatch(space):
        paths = space.add_hatch().paths
        paths.add_polyline_path([(5, 0), (9, 0), (9, 4), (5, 4)])
        paths.add_edge_path().add_arc((7, 2), 1)

    assert area(dxf(tmp_path, hatch)) == pytest.approx(16 - PI)
    with pytest.warns(UserWarning, match="1 × HATCH.*hatches=True"):
        assert area(dxf(tmp_path, lambda space: (box(space), hatch(space)))) == pytest.approx(8)
    assert area(dxf(tmp_path, lambda space: (box(space), hatch(space)), hatches=True)) == pytest.approx(24 - PI)


@pytest.mark.parametrize(
    "entities",
    [
        "0 LINE 8 Ø 10 0 11 4 20 0 21 0 0 LINE 8 Ø 10 4 11 0 20 0 21 4 0 LINE 8 Ø 10 0 11 0 20 4 21 0",
        "0 LWPOLYLINE 8 Ø 70 1 10 0 20 0 10 4 20 0 10 0 20 4",
    ],
    ids=["codes out of order", "no subclass"],
)
def test_damaged_dxf_is_recovered(tmp_path, entities):
    text = "\n".join(f"0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF".split())
    (curve,) = qbx.curves.read(save(tmp_path, "a.dxf", text))
    assert (area(curve), curve.names) == (pytest.approx(8), ("Ø",))


@settings(max_examples=10)
@given(st.lists(st.tuples(*[st.integers(1, 3)] * 4), min_size=1, max_size=4))
def test_random_boxes_of_separate_lines_that_meet_make_one_body(tmp_path_factory, boxes):
    """Each reaches the origin's corner, so that all are connected and none is a hole."""
    rings = [shapely.box(0, 0, 1, 1), *(shapely.box(1 - x % 2, 1 - y % 2, 1 + w, 1 + h) for x, y, w, h in boxes)]

    def draw(space):
        for ring in rings:
            x, y, right, top = ring.bounds
            box(space, x, y, right - x, top - y)

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = area(dxf(tmp_path_factory.mktemp("a"), draw))
    assert found == pytest.approx(shapely.union_all(rings).area, abs=1e-8)
