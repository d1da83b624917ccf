"""Scattering against series solutions and physical identities."""

import numpy as np
import pytest
from exact_fields import disc_scattering
from reference_limits import relative_error
from scipy import special

import qbxgen as qbx

POINTS = np.array([[2.0, 1.0], [-1 - 1e-9, 0], [0.3, -1.2], [0.2, 0.5], [1 - 1e-9, 0]])


def helmholtz(k):
    return qbx.kernel("helmholtz", k=k)


@pytest.mark.parametrize("obstacle", ["soft", "hard", "penetrable"])
@pytest.mark.parametrize("k", [1.0, 50.0, special.jn_zeros(0, 2)[1], special.jnp_zeros(1, 1)[0]])
def test_discs(k, obstacle):
    inside, points = (1.3 * k, POINTS) if obstacle == "penetrable" else (obstacle, POINTS[:3])
    given = helmholtz(inside) if obstacle == "penetrable" else obstacle
    u = qbx.scatter(helmholtz(k), qbx.curves.circle(), qbx.plane_wave(angle=0.0), obstacle=given)
    assert relative_error(u(points), disc_scattering(k, inside, points)) < 1e-10


def test_a_whispering_gallery_resonance():
    k = 4.419970699143143
    u = qbx.scatter(helmholtz(k), qbx.curves.circle(), qbx.plane_wave(), obstacle=helmholtz(3 * k), tol=1e-4)
    assert relative_error(u(POINTS), disc_scattering(k, 3 * k, POINTS)) < 1e-4


@pytest.mark.parametrize("obstacle", ["soft", "hard", helmholtz(7)], ids=["soft", "hard", "penetrable"])
def test_optical_theorem_and_reciprocity_with_many_angles(obstacle):
    angles = np.array([0.3, 2.0])
    first, second = qbx.scatter(helmholtz(5), qbx.curves.starfish(), qbx.plane_wave(angles), obstacle)
    extinction = -np.sqrt(8 * np.pi / 5) * (np.exp(0.25j * np.pi) * first.far_field(angles[0])).real
    assert abs(first.cross_section() / extinction - 1) < 1e-10
    assert abs(first.far_field(angles[1] + np.pi) - second.far_field(angles[0] + np.pi)) < 1e-10
    assert first.boundary is second.boundary


@pytest.mark.parametrize("obstacle", ["hard", helmholtz(3)], ids=["hard", "penetrable"])
def test_point_sources_are_reciprocal_around_corners(obstacle):
    places = np.array([[2.0, 0.3], [-1.0, 1.5]])
    first, second = qbx.scatter(helmholtz(2), qbx.curves.teardrop(), qbx.point_source(places), obstacle, tol=1e-7)
    assert relative_error(first.total(places[1]), second.total(places[0])) < 1e-7


def test_the_total_field_vanishes_on_soft_obstacles():
    curves = [qbx.curves.circle(0.5, (x, 0)) for x in (-0.6, 0.6)]
    u = qbx.scatter(helmholtz(4), curves, qbx.point_source((0, 1), amplitude=2j))
    assert np.abs(u.total(np.vstack([curve(np.linspace(0, 1, 9)) for curve in curves]))).max() < 1e-10


@pytest.mark.parametrize(
    ("G", "incident", "obstacle", "message"),
    [
        (qbx.kernel("laplace"), qbx.plane_wave(), "soft", "needs a Helmholtz kernel"),
        (helmholtz(1), 0.0, "soft", "incident must be"),
        (helmholtz(1), qbx.plane_wave(), "rigid", "obstacle must be 'soft', 'hard' or .*Helmholtz kernel"),
        (helmholtz(1), qbx.point_source((1, 0)), "soft", "lies on a curve"),
        (helmholtz(1), qbx.point_source((0, 0)), helmholtz(2), "inside a penetrable"),
    ],
)
def test_refusals(G, incident, obstacle, message):
    with pytest.raises(qbx.QbxError, match=message):
        qbx.scatter(G, qbx.curves.circle(), incident, obstacle)
