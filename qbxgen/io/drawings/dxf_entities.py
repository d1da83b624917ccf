"""The segments of one DXF entity. One that cannot be a plane outline is a ValueError."""

from collections.abc import Iterable
from math import pi, radians

import numpy as np
from ezdxf.entities.boundary_paths import BoundaryPaths, PolylinePath
from ezdxf.entities.dxfentity import DXFEntity
from ezdxf.entities.ellipse import Ellipse
from ezdxf.entities.lwpolyline import LWPolyline
from ezdxf.entities.polygon import DXFPolygon
from ezdxf.entities.polyline import Polyline
from ezdxf.entities.spline import Spline
from ezdxf.explode import virtual_boundary_path_entities
from ezdxf.math import OCS, UVec

from qbxgen.io.drawings.segments import Affine, Segment, arc, bezier_spans, bulged

CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "LWPOLYLINE", "POLYLINE", "SPLINE")
_MAX_DEGREE = 15
_TILTED = "it does not lie parallel to the x-y plane"


def segments_of(entity: DXFEntity) -> tuple[list[Segment], list[complex]]:
    """The segments in the coordinates of the entity's block, and the points as the file wrote them."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        ends = _flat([dxf.start, dxf.end])
        return [Segment(tuple(ends))], ends
    if isinstance(entity, Spline):
        return _spline(entity)
    if isinstance(entity, Ellipse):
        require_plane(entity)
        center, major = _flat([dxf.center]) + _flat([dxf.major_axis])
        minor = 1j * major * dxf.ratio * (1 if dxf.extrusion[2] > 0 else -1)
        sweep = _sweep(dxf.start_param, dxf.end_param)
        return [arc(center, major, minor, dxf.start_param, sweep)], [center, major]
    if not isinstance(entity, LWPolyline | Polyline):
        (center,) = _flat([dxf.center])
        first, last = (radians(dxf.start_angle), radians(dxf.end_angle)) if kind == "ARC" else (0, 2 * pi)
        radius = abs(dxf.radius)
        segments = [arc(center, radius, 1j * radius, first, _sweep(first, last))]
        points = [center, complex(radius)]
    else:
        points, bulges = _vertices(entity)
        count = len(points) if entity.is_closed else len(points) - 1
        segments = [bulged(points[i], points[(i + 1) % len(points)], bulges[i]) for i in range(count)]
        if isinstance(entity, Polyline) and entity.is_3d_polyline:
            return segments, points
    # These entities have coordinates of their own, which mirror x when they are seen from below.
    require_plane(entity)
    ocs = OCS(dxf.extrusion)
    to = Affine(complex(ocs.ux.x, ocs.ux.y), complex(ocs.uy.x, ocs.uy.y))
    return [segment.mapped(to) for segment in segments], points


def borders_of(hatch: DXFPolygon) -> list[DXFEntity]:
    """As ordinary entities. ezdxf makes those of edges, but fails on a border that is a polyline."""
    of_edges, found = hatch.copy(), list[DXFEntity]()
    of_edges.paths = BoundaryPaths([path for path in hatch.paths if not isinstance(path, PolylinePath)])
    for path in hatch.paths:
        if isinstance(path, PolylinePath):
            found.append(border := LWPolyline.new(dxfattribs={"extrusion": hatch.dxf.extrusion, "flags": 1}))
            border.set_points(path.vertices, "xyb")
    return found + [edge for path in virtual_boundary_path_entities(of_edges) for edge in path]


def require_plane(entity: DXFEntity) -> None:
    x, y, z = entity.dxf.extrusion
    if not abs(x) + abs(y) < 1e-9 * abs(z):
        raise ValueError(_TILTED)


def _flat(points: Iterable[UVec]) -> list[complex]:
    xyz = np.array([tuple(point) for point in points], float).reshape(-1, 3)
    if len(xyz) and np.ptp(xyz[:, 2]) > 1e-6 * np.ptp(xyz[:, :2], axis=0).max() + 1e-12 * abs(xyz).max():
        raise ValueError(_TILTED)
    return [complex(x, y) for x, y, _ in xyz.tolist()]


def _sweep(first: float, last: float) -> float:
    """Counterclockwise; a full turn stays one although 2π was rounded in the file."""
    if first == last:
        return 0.0
    return 2 * pi if abs(abs(last - first) - 2 * pi) < 2e-5 else (last - first) % (2 * pi)


def _vertices(entity: LWPolyline | Polyline) -> tuple[list[complex], list[float]]:
    if isinstance(entity, LWPolyline):
        rows = entity.get_points("xyb")
        return [complex(x, y) for x, y, _ in rows], [float(bulge) for _, _, bulge in rows]
    if not (entity.is_2d_polyline or entity.is_3d_polyline):
        raise ValueError("it is a mesh, not an outline")
    drawn = [v.dxf for v in entity.vertices if not v.dxf.flags & v.SPLINE_FRAME_CONTROL_POINT]
    return _flat(vertex.location for vertex in drawn), [vertex.bulge for vertex in drawn]


def _spline(entity: Spline) -> tuple[list[Segment], list[complex]]:
    written = _flat(entity.control_points if len(entity.control_points) else entity.fit_points)
    if not 1 <= entity.dxf.degree <= _MAX_DEGREE:
        raise ValueError(f"its degree is not from 1 to {_MAX_DEGREE}")
    if entity.closed and not len(entity.control_points):
        return _closed_fit(written), written
    if len(entity.control_points) and len(entity.knots):
        degree, given, control, weights = entity.dxf.degree, list(entity.knots), written, list(entity.weights)
    else:
        tool = entity.construction_tool()
        degree, control = tool.degree, _flat(tool.control_points)
        given, weights = list(tool.knots()), list(tool.weights())
    knots, w = np.array(given, float), np.array(weights if len(weights) else [1] * len(control), float)
    if len(knots) != len(control) + degree + 1 or len(w) != len(control) or len(control) <= degree:
        raise ValueError("its knots, weights and control points do not match in number")
    if not ((np.diff(knots) >= 0).all() and (w > 1e-12 * w.max()).all() and w.max() > 0):
        raise ValueError("its knots decrease, or a weight is not positive")
    if np.ptp(w) == 0:
        return [Segment(tuple(p)) for p in bezier_spans(knots, np.array(control), degree).tolist()], written
    spans = bezier_spans(knots, w / w.max(), degree)
    points = bezier_spans(knots, w / w.max() * control, degree) / spans
    return [Segment(tuple(p), tuple(q)) for p, q in zip(points.tolist(), spans.tolist(), strict=True)], written


def _closed_fit(points: list[complex]) -> list[Segment]:
    """What CAD programs draw through the fit points of a closed spline: a periodic cubic in chord length."""
    from scipy.interpolate import make_interp_spline

    z = np.array([*points, points[0]])
    z = z[np.append(True, np.diff(z) != 0)]
    t = np.append(0, np.cumsum(abs(np.diff(z))))
    spline = make_interp_spline(t, np.column_stack([z.real, z.imag]), bc_type="periodic")
    return [Segment(tuple(p)) for p in bezier_spans(spline.t, spline.c @ [1, 1j], 3).tolist()]
