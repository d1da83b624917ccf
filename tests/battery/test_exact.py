"""The battery's answers agree with each other, with their limits and with published values."""

import in_space
import numpy as np
import pytest
from exact_fields import disc_scattering, layered_disc_far_field
from in_space import relative
from scipy.special import ellipk

from battery.exact import boxes, ellipsoids, layers, pairs, plane, sections
from battery.exact.dielectric_pair import DielectricPair
from battery.exact.mie import Mie, slopes_over_core
from battery.exact.pairs import Pair

ANGLES = np.linspace(0.01, 3.13, 9)
MERIDIAN = np.column_stack([np.sin(ANGLES), 0 * ANGLES, np.cos(ANGLES)])
AWKWARD = [Pair(2, 1), Pair(1, 1e-3), Pair(1e3, 1e-3), Pair(1e3, 10)]
NESTED = [Pair(3, 1.2, True), Pair(1.01, 1e-3, True), Pair(1001, 1, True)]


def on_second(pair):
    return pair.radius * MERIDIAN + [0, 0, pair.centre]


@pytest.mark.parametrize("pair", AWKWARD + NESTED)
def test_images_give_each_sphere_its_potential(pair):
    assert np.abs(pairs.sphere_potential(pair, 0, MERIDIAN) - 1).max() < 1e-9
    assert np.abs(pairs.sphere_potential(pair, 0, on_second(pair))).max() < 1e-9
    assert np.abs(pairs.circle_potential(pair, MERIDIAN[:, ::2]) - 1).max() < 1e-8
    assert np.abs(pairs.circle_potential(pair, on_second(pair)[:, ::2])).max() < 1e-8


@pytest.mark.parametrize("pair", AWKWARD)
def test_images_against_maxwells_series(pair):
    b, distance = pair.radius, -pair.centre
    U, n = np.arccosh((distance**2 - 1 - b**2) / (2 * b)), np.arange(pair.terms)
    factor, lower, upper = 4 * np.pi * b * np.sinh(U), np.sinh(n * U), np.sinh((n + 1) * U)
    first, second, mutual = np.sum([1 / (lower + b * upper), 1 / (b * lower + upper), -1 / (distance * upper)], axis=1)
    assert np.allclose(pairs.sphere_capacitances(pair), factor * np.array([[first, mutual], [mutual, second]]), 1e-8, 0)


@pytest.mark.parametrize("pair", [Pair(2, 1), Pair(300, 1e-2)])
def test_images_of_dipoles_let_no_fluid_through(pair):
    def outward_speed(points, step=1e-6):
        ahead, behind = (pairs.flow_potential(pair, points + side * step * MERIDIAN) for side in (1, -1))
        return (ahead - behind) / (2 * step)

    assert np.abs(outward_speed(MERIDIAN) - MERIDIAN[:, 2]).max() < 1e-7
    assert np.abs(outward_speed(on_second(pair))).max() < 1e-7


@pytest.mark.parametrize("pair", [Pair(0.3, 3), Pair(2, 0.1), Pair(300, 1e-2)])
def test_a_dielectric_sphere_between_none_and_a_floating_conductor(pair):
    assert relative(DielectricPair(pair, 1).potential(1.005 * MERIDIAN), 1 / 1.005) < 1e-8
    (own, mutual), (_, other) = pairs.sphere_capacitances(pair)
    # The series is ill-conditioned at a huge permittivity, so the limit is extrapolated in 1/ε.
    high, higher = (DielectricPair(pair, permittivity).charge() for permittivity in (1e5, 2e5))
    assert relative(2 * higher - high, own - mutual**2 / other) < 1e-7


def test_a_large_dielectric_sphere_tends_to_a_half_space():
    xi, m, reflection = np.arccosh(1.5), np.arange(1, 60), (4 - 1) / (4 + 1)
    by_images = 4 * np.pi * np.sinh(xi) * np.sum(reflection ** (m - 1) / np.sinh(m * xi))
    assert relative(DielectricPair(Pair(3e3, 0.5), 4).charge(), by_images) < 2e-3


def test_drags_against_brenner_and_stimson_and_jeffery():
    stokes = -6 * np.pi
    assert relative(pairs.drags(Pair(1e9, 1), (1, 0))[0] / stokes, 2.12553556676) < 1e-7

    xi, n = np.arccosh(1.005), np.arange(1, 400)
    m = 2 * n + 1
    shielding = (4 * np.sinh(m * xi / 2) ** 2 - m**2 * np.sinh(xi) ** 2) / (2 * np.sinh(m * xi) + m * np.sinh(2 * xi))
    equal_spheres = 4 / 3 * np.sinh(xi) * np.sum(n * (n + 1) / ((m - 2) * (m + 2)) * (1 - shielding))
    assert relative(pairs.drags(Pair(1, 1e-2), (1, 1)) / stokes, equal_spheres) < 1e-9


def test_drags_are_reciprocal():
    pair = Pair(10, 1e-2)
    assert relative(pairs.drags(pair, (1, 0))[1], pairs.drags(pair, (0, 1))[0]) < 1e-7


def test_a_centred_sphere_in_a_vessel_by_two_series():
    exact = layers.Layers(layers.translation(0.5), [1, 3], [1], ("value", [1, 1]), ("value", [0, 0]))
    normal, shear = exact.at([1], "flux")[0]
    assert relative(pairs.drags(Pair(3, 2 - 1e-4, True), (1, 0))[0], 4 * np.pi * (normal + 2 * shear) / 3) < 1e-7


def test_a_displaced_sphere_and_lames_shell():
    nu = 0.3
    moved = layers.Layers(layers.translation(nu), [1, np.inf], [1], ("value", [1, 1]), ("amounts", [0, 0]))
    assert np.allclose(moved.at([1], "flux"), -6 * (1 - nu) / (5 - 6 * nu), 1e-12)
    shell = layers.Layers(layers.swelling(3, nu), [1, 2], [1], ("flux", [-1]), ("flux", [0]))
    assert relative(shell.at([1])[0, 0], ((1 - 2 * nu) / (2 + 2 * nu) + 2**3 / 4) / (2**3 - 1)) < 1e-12


@pytest.mark.parametrize("mu", [1e-8, 4, 1e12])
def test_the_field_within_a_shield(mu):
    shield = layers.Layers(layers.dipole(3), [0, 1, 1.001, np.inf], [1, mu, 1], ("amounts", [0]), ("amounts", [1]))
    within = 9 * mu / ((2 * mu + 1) * (mu + 2) - 2 * (mu - 1) ** 2 / 1.001**3)
    assert relative(shield.at([0.5])[0, 0], 0.5 * within) < 1e-10


def test_a_spheroid_against_its_elementary_forms():
    axes, focus = np.array([30.0, 1, 1]), np.sqrt(30**2 - 1)
    e, stretch = focus / 30, np.arctanh(focus / 30)
    assert relative(ellipsoids.capacitance(axes), 4 * np.pi * focus / stretch) < 1e-12
    assert relative(ellipsoids.drag(axes, 1)[0], -8 * np.pi * 30 * e**3 / ((1 + e**2) * stretch - e)) < 1e-12
    assert relative(ellipsoids.torque(axes, 1)[0], -16 / 3 * np.pi * 30 * e**3 / (e - (1 - e**2) * stretch)) < 1e-12


def test_an_ellipsoids_fields_meet_their_conditions():
    axes, heading = np.array([7.0, 3, 1]), np.array([1, 2, 2]) / 3
    on_sphere = 0.8 * MERIDIAN + np.array([0, 0.6, 0])
    points, normals, step = on_sphere * axes, on_sphere / axes, 1e-7
    assert np.abs(ellipsoids.flow(axes, heading, points) - heading).max() < 1e-12
    outside, on, inside = (ellipsoids.disturbance(axes, 5, heading, points + s * normals) for s in (step, 0, -step))
    assert relative((outside - on) / step + normals @ heading, 5 * ((on - inside) / step + normals @ heading)) < 1e-5


@pytest.mark.parametrize("k", [1e-3, 1, 6])
def test_mie_against_the_plain_series(k):
    cosines = np.cos(ANGLES)
    assert relative(Mie(3, k).far_field(cosines), in_space.mie(k, cosines, value=1)) < 1e-9
    assert relative(Mie(3, k, -2j).far_field(cosines), in_space.mie(k, cosines, value=2j, slope=1)) < 1e-9
    assert relative(Mie(3, k, inside=1.3 * k).far_field(cosines), in_space.mie(k, cosines, inside=1.3 * k)) < 1e-7
    r = np.linspace(0.1, 3, len(ANGLES))
    points = r[:, None] * MERIDIAN[:, ::-2]
    assert np.abs(Mie(2, k, inside=1.3 * k).scattered(r, cosines) - disc_scattering(k, 1.3 * k, points)).max() < 1e-9


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("k", [1e-3, 6])
def test_a_close_source_is_cancelled_on_a_soft_ball(dim, k):
    exact, r, cosines = Mie(dim, k, source=1.01), np.ones(len(ANGLES)), np.cos(ANGLES)
    assert relative(exact.scattered(r, cosines), -exact.incident(r, cosines)) < 1e-8


def test_a_coated_core():
    n = Mie(2, 2).n
    coated = Mie(2, 2, 5 * slopes_over_core(2, n, 3, 0.6, "hard"))
    expected = layered_disc_far_field(2, [(0.6, 3, 5), (1, 3, 5)], ANGLES, impedance=0)
    assert relative(coated.far_field(np.cos(ANGLES)), expected) < 1e-10
    # A coat that is like the background leaves the bare core.
    bare = Mie(3, 2, slopes_over_core(3, n, 2, 0.6, "soft"))
    assert relative(bare.cross_section(), 0.6**2 * Mie(3, 1.2).cross_section()) < 1e-10


def test_a_narrow_bearing_against_sommerfeld():
    clearance, e = 1e-4, 0.7
    exact = plane.JournalBearing(Pair(1 + clearance, clearance * (1 - e), True))
    load = 12 * np.pi * e / (clearance**2 * (2 + e**2) * np.sqrt(1 - e**2))
    assert relative(abs(exact.force()[0]), load) < 10 * clearance
    friction = 4 * np.pi * (1 + 2 * e**2) / (clearance * (2 + e**2) * np.sqrt(1 - e**2))
    assert relative(exact.torque(0), -friction) < 10 * clearance
    assert np.abs(exact.velocity(MERIDIAN[:, ::2]) - MERIDIAN[:, ::-2] * [-1, 1]).max() < 1e-6


def test_equal_strips():
    m = (0.3 / 2.3) ** 2
    assert relative(plane.coplanar_strips(1, 0.3, 1), ellipk(1 - m) / ellipk(m)) < 1e-12


def test_boxes_in_their_limits():
    assert relative(boxes.under_lid(np.ones(3), np.full((1, 3), 0.5)), 1 / 6) < 1e-10
    length, cooling = 300, 1e-6
    fin, rate = boxes.Fin((length, 1, 0.5), cooling), np.sqrt(cooling * 3 / 0.5)
    assert relative(fin.heat(), 0.5 * rate * np.tanh(rate * length)) < 1e-6
    assert relative(fin.at(length, 0.5, 0.25), 1 / np.cosh(rate * length)) < 1e-6


@pytest.mark.study
@pytest.mark.parametrize("pair", [Pair(2, 1), Pair(1e3, 1e-2)])
def test_bodies_of_revolution_against_images(pair):
    other = sections.ball_section(pair.radius, pair.centre)
    found = sections.capacitances_with_ball(other, pair.gap, pair.radius - pair.centre)
    assert np.allclose(found, pairs.sphere_capacitances(pair), 1e-7, 0)


def test_a_huge_sphere_that_settles_with_a_small_one_has_stokess_drag():
    assert pairs.drags(pairs.Pair(155, 10), (-1, -1))[1] == pytest.approx(6 * np.pi * 155, rel=1e-4)
