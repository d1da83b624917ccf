"""Sound, in space and in the plane. The bodies have the radius 1, so that k is ka."""

from functools import partial

import numpy as np
from scipy.optimize import brentq
from scipy.special import spherical_jn

import qbxgen as qbx
from battery import outputs, probes
from battery.exact.mie import Mie
from battery.outputs import CHEAP, DEAR, DEARER, Output, Problem

ALL_AROUND = np.cos(np.linspace(0, np.pi, 181))


def wavenumber(draw):
    """The skew favours the bodies that are not small beside a wavelength."""
    return draw.decades("ka", 6 if draw.dim == 3 else 30, 1e-3, skew=1.5)


def helmholtz(draw, ka):
    return draw.kernel("helmholtz", k=ka / draw.place.scale)


def phase_at_centre(place, k, headings):
    """Of plane waves, whose phase is zero at the origin."""
    return np.exp(1j * k * place.vectors(headings) @ place.shift / place.scale)


def _obstacle(draw, kind, k):
    """The arguments for `scatter`, and those for `Mie`."""
    ball = draw.place.ball()
    if kind == "penetrable":
        index, loss = draw.decades("index", 0.3, 2), draw.choice("loss", 0, 0, 0.1)
        inside = k * index * (1 + 1j * loss if loss else 1)
        if draw.choice("density", "equal", "other") == "equal":
            return {"geometry": ball, "obstacle": helmholtz(draw, inside)}, {"inside": inside}
        coefficient = draw.decades("coefficient", 1e-3, 1e3)
        material = qbx.Material(ball, coefficient, helmholtz(draw, inside))
        return {"geometry": [], "materials": [material]}, {"inside": inside, "coefficient": coefficient}
    if kind == "impedance":
        admittance = draw.decades("admittance", 1e-3, 1e3) * np.exp(1j * draw.between("phase", -1.2, 1.2))
        return {"geometry": ball, "obstacle": qbx.impedance(admittance)}, {"slope": -1j * k * admittance}
    return {"geometry": ball, "obstacle": kind}, {"slope": np.inf if kind == "soft" else 0}


def ball_outputs(draw, exact, heading, amplitude):
    """`amplitude` is the incident field in its place, over that of the series."""
    place, points = draw.place, probes.around_ball(draw, pole=1) @ _frame(heading)
    if exact.inside:
        points = np.vstack([points, probes.in_layers(draw, [0, 1])])
    r = np.linalg.norm(points, axis=1)
    scattered = amplitude * exact.scattered(r, points @ heading / r)

    # A source's field is unbounded, so its size is taken on the body.
    radii = [*([0.01, 0.3, 0.6, 0.8] if exact.inside else []), 1, *([] if exact.source else [1.2, 1.5, 2, 3])]
    grid = [x.ravel() for x in np.meshgrid(radii, ALL_AROUND[::4])]
    incident = exact.incident(*grid)
    size = abs(amplitude) * max(np.abs(incident).max(), np.abs(incident + exact.scattered(*grid)).max())

    directions = np.vstack([heading, -heading, draw.directions("far", 40)])
    far_unit = amplitude * place.scale ** ((draw.dim - 1) / 2)
    phases = phase_at_centre(place, exact.k, -directions)
    far = far_unit * phases * exact.far_field(directions @ heading)
    return [
        outputs.field(place, points, scattered, size),
        outputs.far_field(place.vectors(directions), far, np.abs(far_unit * exact.far_field(ALL_AROUND)).max()),
        outputs.cross_section(abs(far_unit) ** 2 * exact.cross_section()),
    ]


def _frame(heading):
    """The reflection that exchanges the last axis and `heading`."""
    normal = np.eye(len(heading))[-1] - heading
    return np.eye(len(heading)) - 2 * np.outer(normal, normal) / (normal @ normal)


def ball_in_plane_wave(draw, kind):
    place, k, heading = draw.place, wavenumber(draw), draw.direction("heading")
    for_scatter, for_series = _obstacle(draw, kind, k)
    wave = qbx.plane_wave(direction=place.vectors(heading))
    at_centre = phase_at_centre(place, k, heading)
    asked = ball_outputs(draw, Mie(draw.dim, k, **for_series), heading, at_centre)
    is_dear = draw.dim == 3 and kind != "soft" and k > 2
    return Problem(
        partial(qbx.scatter, helmholtz(draw, k), incident=wave, **for_scatter), asked, DEAR if is_dear else CHEAP
    )


def source_by_ball(draw):
    place, k, heading = draw.place, wavenumber(draw), draw.direction("heading")
    for_scatter, for_series = _obstacle(draw, draw.choice("kind", "soft", "hard", "impedance", "penetrable"), k)
    distance = 1 + draw.decades("gap", 3, 1e-2)
    source = qbx.point_source(place.points(distance * heading))
    asked = ball_outputs(draw, Mie(draw.dim, k, source=distance, **for_series), heading, 1 / place.flux_unit)
    solve = partial(qbx.scatter, helmholtz(draw, k), incident=source, **for_scatter)
    return Problem(solve, asked, DEAR if draw.dim == 3 else CHEAP)


def cavity(draw):
    """A spherical cavity is driven in the pattern Pₙ(cos θ), near a resonance of that pattern or of another.

    The field is jₙ(kr)·Pₙ over jₙ(k), or over k·jₙ′(k) for a given flux. (Rayleigh, Theory of Sound, ch. 17.)
    """
    place, heading = draw.place, draw.direction("heading")
    is_flux, driven = draw.choice("given", "value", "flux") == "flux", draw.choice("driven", 0, 1)
    resonant = draw.choice("resonant", 0, 1)
    bracket = ((4, 5), (1, 3)) if is_flux else ((3, 4), (4, 5))
    resonance = brentq(lambda k: spherical_jn(resonant, k, is_flux), *bracket[resonant])
    k = resonance * (1 + draw.choice("side", -1, 1) * draw.decades("detuning", 0.1, 1e-4))
    on_wall = k * spherical_jn(driven, k, True) / place.scale if is_flux else spherical_jn(driven, k)

    points = probes.in_layers(draw, [0, 0.5, 1])
    r = np.linalg.norm(points, axis=1)
    exact = spherical_jn(driven, k * r) * (points @ heading / r) ** driven / on_wall
    size = np.abs(spherical_jn(driven, k * np.linspace(0, 1, 200)) / on_wall).max()

    condition = {"neumann" if is_flux else "dirichlet": lambda p: (place.local(p) @ heading) ** driven}
    solve = partial(qbx.solve, helmholtz(draw, k), place.ball(), "interior", **condition)
    return Problem(solve, [outputs.field(place, points, exact, size)], DEAR)


def box_in_plane_waves(draw):
    """Reciprocity and the optical theorem. (Colton and Kress, Inverse Acoustic and Electromagnetic Scattering, ch. 3.)

    Each error is the least that the far fields must have, to break the identity by as much as they do.
    """
    place, k, kind = draw.place, draw.decades("ka", 5, 0.03, skew=1.5), draw.choice("kind", "soft", "hard")
    sides = (1, draw.decades("width", 1, 0.1), draw.decades("height", 1, 0.03))
    box, headings = place.shape(qbx.surfaces.box((0, 0, 0), sides)), draw.directions("headings", 2)
    all_around = draw.directions("far", 400)

    def size(u):
        return np.abs(u.far_field(all_around)).max()

    def reciprocity(waves):
        """u∞(−b) for a wave along a equals u∞(−a) for a wave along b."""
        there, back = waves[0].far_field(-headings[1:])[0], waves[1].far_field(-headings[:1])[0]
        return abs(there - back) / (size(waves[0]) + size(waves[1]))

    def optical_theorem(waves):
        """Im u∞ in the forward direction is k/4π times the cross-section."""
        u = waves[0]
        scattered = k / place.scale * u.cross_section() / (4 * np.pi)
        return abs(u.far_field(headings[:1])[0].imag - scattered) / (size(u) + 2 * scattered)

    solve = partial(qbx.scatter, helmholtz(draw, k), box, qbx.plane_wave(direction=headings), kind)
    return Problem(solve, [Output("reciprocity", reciprocity), Output("optical theorem", optical_theorem)], DEARER)
