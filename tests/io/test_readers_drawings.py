"""SVG and DXF: exact geometry, loose ends, and files that must be refused."""

import numpy as np
import pytest
from ezdxf.math import rational_bspline_from_arc
from test_readers_support import dxf, measure, points_of, save, svg, table

from qbxgen.errors import QbxError
from qbxgen.geometry.discretizations import discretize
from qbxgen.io.drawings import read

PI = np.pi
SQUARE = '<rect width="2" height="2"/>'


def drawn(folder, body, **options):
    return read(save(folder, "a.SVG", svg(body)), **options)


def area_of(boundary):
    return boundary.weights @ np.sum(boundary.points * boundary.normals, axis=1) / 2


def check(curves, area, centroid, corners, error=1e-10):
    (curve,) = curves
    found = measure(curve)
    assert (found[0], found[2]) == pytest.approx((area, centroid), abs=error)
    assert len(curve.corners) == corners


@pytest.mark.parametrize(
    ("body", "area", "centroid", "corners"),
    [
        ('<circle cx="3" cy="4%" r="2"/>', 4 * PI, 3 - 4j, 0),
        ('<ellipse rx="2" ry="1" transform="translate(1,2) skewX(30)"/>', 2 * PI, 1 - 2j, 0),
        ('<rect x="1" width="4" height="2" rx="1"/>', 4 + PI, 3 - 1j, 0),
        (f'<g transform="rotate(90)"><g transform="scale(-2 1)">{SQUARE}</g></g>', 8, -1 + 2j, 4),
        ('<polygon points="0,0 3,0 0,3"/>', 4.5, 1 - 1j, 3),
        ('<path d="M0 0H3.L0 3"/>', 4.5, 1 - 1j, 3),
        ('<path d="M-1 0a1 1 0 012 0z"/>', PI / 2, 4j / (3 * PI), 2),
        ('<path d="M0 -2A2 1 90 0 0 0 2A2 1 90 0 0 0 -2"/>', 2 * PI, 0, 0),
        ('<path d="M-1 0Q0 2 1 0Z"/>', 4 / 3, -0.4j, 2),
        ('<path d="M0 0C0 0 3 0 3 0L0 3Z"/>', 4.5, 1 - 1j, 3),
        ('<path d="M0 0H3" fill="none"/><line y1="3" x2="3"/><line y2="3"/><line y2="3"/>', 4.5, 1 - 1j, 3),
        (f'<defs><g id="a">{SQUARE}</g></defs><use href="#a" x="3"/>', 4, 4 - 1j, 4),
        (f'<symbol id="a" viewBox="0 0 2 2">{SQUARE}</symbol><use href="#a" width="6" height="4"/>', 16, 3 - 2j, 4),
        (f'<style>.a{{display:none}}</style><circle class="a" r="9"/>{SQUARE}{SQUARE}', 4, 1 - 1j, 4),
        (f"<script>alert(1)</script><marker><circle r='9'/></marker>{SQUARE}", 4, 1 - 1j, 4),
    ],
)
def test_svg_is_exact(tmp_path, body, area, centroid, corners):
    check(drawn(tmp_path, body), area, centroid, corners)


def test_joins_are_classified(tmp_path):
    halves, stadium = drawn(
        tmp_path, '<path d="M0 0a1 1 0 0 0 2 0a1 1 0 0 0-2 0z M5 0h2a1 1 0 0 1 0 2h-2a1 1 0 0 1 0-2"/>'
    )
    assert [len(c.breaks) for c in (halves, stadium)] == [0, 4]


def test_rounding_makes_no_corners(tmp_path):
    quarter = 10 * np.exp(0.3j) * np.array([1 + 0.5523j, 0.5523 + 1j, 1j])
    steps = np.concatenate([(quarter - 10 * np.exp(0.3j)) * 1j**i for i in range(4)]) + 4e-4
    (curve,) = drawn(tmp_path, f'<path d="M0 0c{table(steps, "{:.3f},{:.3f}")}z"/>')
    assert (len(curve.corners), len(curve.breaks)) == (0, 4)
    assert measure(curve)[0] == pytest.approx(100 * PI, rel=1e-3)


def test_handles_of_no_length(tmp_path):
    (curve,) = drawn(tmp_path, '<path d="M0 0C0 0 2 0 2 2C2 3 0 2 0 2Z"/>')
    assert area_of(discretize(curve, tol=1e-10)) == pytest.approx(3.8, abs=1e-12)


def test_what_is_left_out_is_reported(tmp_path):
    body = f'<rect width="100%" height="100%" fill="#FFF"/><text>A</text><g id="body">{SQUARE}</g>'
    with pytest.warns(UserWarning, match="background.*<text>"):
        check(drawn(tmp_path, body), 4, 1 - 1j, 4)
    check(drawn(tmp_path, body + '<line x2="9"/>', layers="body"), 4, 1 - 1j, 4)
    with pytest.raises(QbxError, match="did you mean 'body'"):
        drawn(tmp_path, body, layers=["bdy"])


DOUBLING = "".join(f'<g id="a{i + 1}"><use href="#a{i}"/><use href="#a{i}"/></g>' for i in range(40))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (svg('<path d="M0 0H3V3" fill="none"/>'), r"line 2: .*open at \(3, -3\)"),
        (svg('<line x2="1"/><line y2="1"/><line x2="1" y2="1"/>'), "<line>: the outline is open"),
        (svg('<path d="M0 0H3L3 ?0 3Z"/>'), r"line 2: .*'\?'"),
        (svg('<path d="M0 0H3L3"/>'), "too few"),
        (svg('<circle r="1" transform="shift(3)"/>'), "transform"),
        (svg('<circle r="1e999"/>'), "NaN or beyond"),
        (svg("<text>A</text>"), "only 1 × <text>"),
        (svg("<g>"), "line 3: .*damaged"),
        (svg('<use href="other.svg#a"/>'), "not in the file"),
        (svg('<g id="a"><use href="#a"/></g>'), "refers to itself"),
        (svg(f'<defs><circle id="a0" r="1"/>{DOUBLING}</defs><use href="#a40"/>'), "expands"),
        (svg(f'<path d="M0 0{"h1z" * 9000}"/>'), "too many loops"),
        (svg(f'<path d="M0 0h{"1 " * 210000}"/>'), "more than 200000 segments"),
        (svg("<g>" * 5000 + "</g>" * 5000), "levels"),
        ('<!DOCTYPE svg [<!ENTITY a "x"><!ENTITY b "&a;&a;">]>' + svg("&b;"), "entity 'b'"),
        ('<!DOCTYPE svg [<!ENTITY a SYSTEM "other.txt">]>' + svg("&a;"), "entity 'a'"),
    ],
    ids=lambda case: case[-25:],
)
def test_svg_refusals(tmp_path, text, message):
    with pytest.raises(QbxError, match=f"a.svg.*{message}"):
        read(save(tmp_path, "a.svg", text))


def test_illustrator_prologue(tmp_path):
    text = '<?xml version="1.0" encoding="UTF-16"?><!DOCTYPE svg [<!ENTITY st "stroke:red">]>'
    check(read(save(tmp_path, "a.svg", (text + svg('<circle r="1" style="&st;"/>')).encode("utf-16"))), PI, 0, 0)


def slot(space, miss=0.0):
    space.add_line((0, 1), (2, 1))
    space.add_arc((0, 0), 1, 90, 270)
    space.add_line((0, -1), (2 - miss, -1))
    space.add_arc((2, 0), 1, -90, 90)


def insert(space):
    slot(space.doc.blocks.new("slot", base_point=(1, 0)))
    space.doc.blocks.new("outer").add_blockref("slot", (1, 0), {"xscale": -2, "rotation": 30})
    space.add_blockref("outer", (2, 5), {"extrusion": (0, 0, -1)})


def half_ellipse(space):
    space.add_ellipse((0, 0), (2, 0), 0.5, 0, PI, {"extrusion": (0, 0, -1)})
    space.add_line((-2, 0), (2, 0))


@pytest.mark.parametrize(
    ("draw", "area", "centroid", "corners"),
    [
        (slot, 4 + PI, 1, 0),
        (insert, 8 + 2 * PI, -3 + 5j, 0),
        (half_ellipse, PI, -4j / (3 * PI), 2),
        (lambda s: s.add_circle((3, 1), 2, {"extrusion": (0, 0, -1)}), 4 * PI, -3 + 1j, 0),
        (lambda s: s.add_lwpolyline([(1, 0, 1), (-1, 0, 0)], "xyb", close=True), PI / 2, 4j / (3 * PI), 2),
        (lambda s: s.add_polyline2d([(1, 0, -1), (-1, 0, 0)], "xyb", close=True), PI / 2, -4j / (3 * PI), 2),
        (lambda s: s.add_spline().apply_construction_tool(rational_bspline_from_arc((1, 2))), PI, 1 + 2j, 0),
        (lambda s: s.add_spline().set_closed([(1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0)], 2), 10 / 3, 0, 0),
    ],
)
def test_dxf_is_exact(tmp_path, draw, area, centroid, corners):
    check(dxf(tmp_path, draw), area, centroid, corners)


def test_closed_spline_through_fit_points(tmp_path):
    def draw(space):
        space.add_spline([(np.cos(a), np.sin(a)) for a in np.arange(40) * PI / 20]).closed = True

    check(dxf(tmp_path, draw), PI, 0, 0, error=1e-5)


def test_dxf_gaps(tmp_path):
    check(dxf(tmp_path, lambda s: slot(s, 1e-7), fmt="bin"), 4 + PI, 1, 0)
    with pytest.raises(QbxError, match=r"layer '0': .*open.*0\.05 away.*`gap`"):
        dxf(tmp_path, lambda s: slot(s, 0.05))
    check(dxf(tmp_path, lambda s: slot(s, 0.05), gap=0.1), 4 + PI, 1, 0)


def test_dxf_layers_grids_and_text(tmp_path):
    def draw(space):
        space.doc.blocks.new("pin").add_circle((0, 0), 1)
        space.add_blockref("pin", (0, 0), {"layer": "Pins"}).grid((2, 3), (5, 5))
        space.doc.layers.add("axes").off()
        space.add_line((0, 0), (9, 0), {"layer": "axes"})
        space.add_text("A")

    assert len(dxf(tmp_path, draw, layers="pins")) == 6
    with pytest.warns(UserWarning, match="1 × TEXT"):
        assert len(dxf(tmp_path, draw)) == 6


def recursive(space):
    space.doc.blocks.new("a").add_blockref("a", (0, 0))
    space.add_blockref("a", (0, 0))


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (recursive, "refers to itself"),
        (lambda s: s.add_blockref("a", (0, 0)).grid((30000, 30000), (1, 1)), "expands"),
        (lambda s: s.add_blockref("a", (0, 0)), "not in this file"),
        (lambda s: s.add_circle((0, 0), 1, {"extrusion": (0, 1, 1)}), "x-y plane"),
    ],
)
def test_dxf_refusals(tmp_path, draw, message):
    with pytest.raises(QbxError, match=message):
        dxf(tmp_path, draw)


def test_one_shape_in_three_formats(tmp_path):
    path = '<path d="M2 0A2 1 0 0 1 -2 0Z"/>'
    theta = np.linspace(0, PI, 300)
    points = table(2 * np.cos(theta) - 1j * np.sin(theta), "{:.10f},{:.10f}")
    for (curve,) in (drawn(tmp_path, path), dxf(tmp_path, half_ellipse), read(save(tmp_path, "a.csv", points))):
        boundary = discretize(curve, tol=1e-10)
        assert (area_of(boundary), boundary.weights.sum()) == pytest.approx((PI, 8.844224110273838), abs=1e-9)
        assert points_of(curve, np.linspace(0, 1, 99)).imag.max() < 1e-9
