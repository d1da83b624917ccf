"""Problems from textbooks, most in SI units, against closed forms and published values. Each gives (found, exact)."""

import ezdxf
import numpy as np
import pytest
import sympy as sp
from mpmath import legenp, legenq
from scipy import special

import qbxgen as qbx
from qbxgen import curves, surfaces
from qbxgen.symbols import r

LAPLACE, IN_SPACE = qbx.kernel("laplace"), qbx.kernel("laplace3d")
PROBLEMS = {}


def within(tol):
    return lambda problem: PROBLEMS.setdefault(problem.__name__, (problem, tol))[0]


def ratio_of_periods(k):
    """K(k′)/K(k)"""
    return special.ellipk(1 - k**2) / special.ellipk(k**2)


def cylinder_cross_section(k, a, slope_over_value):
    """Where mode m has ∂u/∂r = slope_over_value(m)·u on the circle of radius a."""
    m = np.arange(-60, 61)
    g = slope_over_value(m)
    c = (k * special.jvp(m, k * a) - g * special.jv(m, k * a)) / (
        k * special.h1vp(m, k * a) - g * special.hankel1(m, k * a)
    )
    return 4 / k * np.sum(np.abs(c) ** 2)


def torus_capacitance(major, minor):
    terms = [
        (2 - (n == 0)) * (legenq(n - 0.5, 0, major / minor, type=3) / legenp(n - 0.5, 0, major / minor, type=3)).real
        for n in range(20)
    ]
    return 8 * np.sqrt(major**2 - minor**2) * float(sum(terms))


@within(1e-9)
def twin_lead():
    wires = [curves.circle(0.4e-3, (x, 0)) for x in (-1.25e-3, 1.25e-3)]
    return qbx.capacitance(wires)[0, 0], np.pi / np.arccosh(2.5 / 0.8)


@within(1e-9)
def stripline():
    shapes = [curves.rectangle((-8e-3, -0.5e-3), (8e-3, 0.5e-3)), curves.segment((-0.3e-3, 0), (0.3e-3, 0))]
    return qbx.capacitance(shapes)[1, 1], 4 * ratio_of_periods(1 / np.cosh(0.3 * np.pi))


@within(1e-9)
def stripline_between_two_dielectrics():
    shapes = [curves.rectangle((-8e-3, -0.5e-3), (8e-3, 0.5e-3)), curves.segment((-0.3e-3, 0), (0.3e-3, 0))]
    board = qbx.Material(curves.rectangle((-9e-3, -1e-3), (9e-3, 0)), 9.8)
    return qbx.capacitance(shapes, materials=[board])[1, 1], 5.4 * 4 * ratio_of_periods(1 / np.cosh(0.3 * np.pi))


@within(1e-9)
def coplanar_strips():
    strips = [curves.segment((x, 0), (x + 20e-6, 0)) for x in (0, 25e-6)]
    return qbx.capacitance(strips)[0, 0], ratio_of_periods(5 / 45)


@within(1e-9)
def square_coaxial_line():
    """Bowman's, where the inner side is half the outer."""
    return qbx.capacitance([curves.rectangle((-x, -x), (x, x)) for x in (2e-3, 1e-3)])[1, 1], 10.23409256936806


@within(1e-9)
def coaxial_cable_from_a_drawing():
    drawing = ezdxf.new()
    for radius, x, layer in ((3.5, 0, "shield"), (1, 1.2, "core")):
        drawing.modelspace().add_circle((1000 + x, 500), radius, dxfattribs={"layer": layer})
    drawing.saveas("cable.dxf")
    u = qbx.solve(LAPLACE, curves.read("cable.dxf"), "interior", dirichlet={"core": 1, "shield": 0})
    return u.flux("core"), 2 * np.pi / np.arccosh((3.5**2 + 1 - 1.2**2) / 7)


@within(1e-9)
def van_der_pauw_disc():
    disc = curves.circle(5e-3).named("in", (0.1, 0.35)).named("out", (0.6, 0.85))
    return qbx.solve(LAPLACE, disc, "interior", dirichlet={"in": 1, "out": 0}, neumann=0).flux("in"), 1


@within(1e-9)
def floating_shell():
    shells = [curves.circle(x * 1e-2) for x in (4, 3, 2, 1)]
    u = qbx.solve(LAPLACE, shells, "interior", dirichlet={0: 0, 3: 1e3}, floating={(1, 2): 0})
    return u([[0.02, 0]])[0], 1e3 * np.log(4 / 3) / np.log(8 / 3)


@within(1e-8)
def cooling_fin():
    length, half, biot = 0.05, 0.002, 150 / 200  # h/k, per metre
    roots = np.arange(4000) * np.pi + 0.03
    for _ in range(2000):
        roots = (roots + np.arange(4000) * np.pi + np.arctan(biot * half / roots)) / 2
    weights = 4 * np.sin(roots) / (2 * roots + np.sin(2 * roots))
    fin = curves.rectangle((0, -half), (length, half))
    u = qbx.solve(LAPLACE, fin, "interior", dirichlet={"left": 80}, neumann={"right": 0}, robin=(biot, 0))
    return u.flux("left"), 160 * np.sum(weights * np.sin(roots) * np.tanh(roots * length / half))


@within(1e-9)
def twisted_square_bar():
    u = qbx.solve(LAPLACE, curves.rectangle((-1, -1), (1, 1)), "interior", dirichlet=lambda p: (p**2).sum(axis=1) / 4)
    n = np.arange(1, 60, 2)
    return u([[0, 0]])[0], 0.5 - 16 / np.pi**3 * np.sum((-1) ** (n // 2) / n**3 / np.cosh(n * np.pi / 2))


@within(1e-8)
def lossy_nanowire_in_a_uniform_field():
    wire = qbx.Material(curves.ellipse(30e-9, 10e-9), epsilon := -8 + 1.5j)
    u = qbx.scatter(LAPLACE, [], qbx.uniform_field((1e6, 0)), materials=[wire])
    return u.total([[15e-9, 0]])[0], 15e-3 * 4 / (3 + epsilon)


@within(1e-9)
def declared_kernel_across_junctions():
    """Diffusion with decay through two layers, which meet the insulated walls."""
    rate = sp.Symbol("rate", positive=True)
    G = qbx.Kernel("decay", sp.besselk(0, rate * r) / (2 * sp.pi))
    layer = qbx.Material(curves.rectangle((1e-3, -1e-3), (3e-3, 2e-3)), 0.2, G(rate=2e3))
    box = curves.rectangle((0, 0), (2e-3, 1e-3))
    u = qbx.solve(G(rate=500), box, "interior", dirichlet={"left": 1}, neumann=0, materials=[layer])
    load = 0.2 * 2e3 * np.tanh(2) / 500
    return u([[1e-3, 0.3e-3]])[0], 1 / (np.cosh(0.5) + load * np.sinh(0.5))


@within(1e-9)
def wire_above_ground():
    u = qbx.solve(qbx.kernel("laplace_half_plane"), curves.circle(0.015, (0, 12)), dirichlet=400e3)
    return -u.flux()[0] / 400e3, 2 * np.pi / np.arccosh(800)


@within(1e-9)
def ring_as_a_body_of_revolution():
    u = qbx.solve(qbx.kernel("laplace_axisymmetric"), curves.circle(0.03, (0.1, 0)), dirichlet=1)
    near, far = u([[0, 3e3], [0, 6e3]]) * 4 * np.pi * np.array([3e3, 6e3])
    return (4 * far - near) / 3, torus_capacitance(0.1, 0.03)


@within(1e-9)
def absorbing_pillar():
    k, admittance = 2 * np.pi * 2000 / 343, 0.4 - 0.3j
    u = qbx.scatter(qbx.kernel("helmholtz", k=k), curves.circle(0.25), qbx.plane_wave(), qbx.impedance(admittance))
    return u.cross_section(), cylinder_cross_section(k, 0.25, lambda m: -1j * k * admittance)


def penetrable_cylinder(k, a, inner, coefficient):
    body = qbx.Material(curves.circle(a), coefficient, qbx.kernel("helmholtz", k=inner))
    u = qbx.scatter(qbx.kernel("helmholtz", k=k), [], qbx.plane_wave(1), materials=[body])
    exact = cylinder_cross_section(
        k, a, lambda m: coefficient * inner * special.jvp(m, inner * a) / special.jv(m, inner * a)
    )
    return u.cross_section(), exact


@within(1e-8)
def gold_wire():
    return penetrable_cylinder(k := 2 * np.pi / 633e-9, 150e-9, k * np.sqrt(-11.7 + 1.2j), 1 / (-11.7 + 1.2j))


@within(1e-8)
def air_tube_in_water():
    return penetrable_cylinder(2e4 * np.pi / 1480, 0.02, 2e4 * np.pi / 343, 1000 / 1.2)


@within(1e-8)
def impedance_tube_with_two_gases():
    k, inner, a = 2 * np.pi * 500 / 343, 2 * np.pi * 500 / 965, 7.2
    helium = qbx.Material(curves.rectangle((0.6, 0), (1, 0.1)), a, qbx.kernel("helmholtz", k=inner))
    given = {"dirichlet": {"left": 1}, "robin": {"right": (-1j * a * inner, 0)}, "neumann": 0, "materials": [helium]}
    u = qbx.solve(qbx.kernel("helmholtz", k=k), curves.rectangle((0, 0), (1, 0.1)), "interior", **given)
    return u([[0.6, 0.05]])[0], 1 / (np.cos(0.6 * k) - 1j * a * inner / k * np.sin(0.6 * k))


@within(1e-7)
def screen_in_a_layered_body_is_reciprocal():
    layers = [
        qbx.Material(curves.circle(x), 1 / n**2, qbx.kernel("helmholtz", k=4 * n)) for x, n in ((1, 1.3), (0.5, 2))
    ]
    screen, waves = curves.segment((-0.2, 0.1), (1.4, 0.3)), qbx.plane_wave([0.4, 2.0])
    first, second = qbx.scatter(qbx.kernel("helmholtz", k=4), screen, waves, "hard", materials=layers, tol=1e-8)
    return first.far_field(2.0 + np.pi), second.far_field(0.4 + np.pi)


@within(1e-8)
def barrier_on_hard_ground_and_its_image():
    def wave(p):
        return 1e-3 * np.cos(3 * p[:, 1]) * np.exp(4j * p[:, 0])

    boxes = [curves.rectangle((0, y), (0.3, y + 1)) for y in (0.2, -1.2)]
    above = qbx.solve(qbx.kernel("helmholtz_half_plane", k=5, reflection=1), boxes[0], dirichlet=wave)
    return above([[2, 0.5]])[0], qbx.solve(qbx.kernel("helmholtz", k=5), boxes, dirichlet=wave)([[2, 0.5]])[0]


@within(1e-7)
def couette_viscometer():
    gap, spin = [curves.circle(0.0155), curves.circle(0.015)], [(0, 0), lambda p: 10 * p[:, ::-1] * [-1, 1]]
    u = qbx.solve(qbx.kernel("stokes", mu=1e-3), gap, "interior", dirichlet=spin, tol=1e-8)
    return u.stress([[0.0152, 0]])[0, 0, 1], -2e-2 * (0.015 * 0.0155 / 0.0152) ** 2 / (0.0155**2 - 0.015**2)


@within(1e-7)
def oil_over_water():
    def velocity(p):
        return np.column_stack([np.where(p[:, 1] < 1e-3, 50 * p[:, 1], 0.05 + (p[:, 1] - 1e-3)), 0 * p[:, 0]])

    oil, box = qbx.Material(curves.rectangle((-1, 1e-3), (1, 1)), 50), curves.rectangle((0, 0), (4e-3, 2e-3))
    u = qbx.solve(qbx.kernel("stokes", mu=1e-3), box, "interior", dirichlet=velocity, materials=[oil], tol=1e-8)
    return u.stress([[2e-3, 1.5e-3]])[0, 0, 1], 0.05


@within(1e-7)
def microchannel_driven_by_pressure():
    def traction(p, n):
        shear = 1e5 * (50e-6 - p[:, 1])
        return -(50 - 1e5 * p[:, :1]) * n + shear[:, None] * n[:, ::-1]

    channel = curves.rectangle((0, 0), (500e-6, 100e-6))
    given = {"dirichlet": {("top", "bottom"): (0, 0)}, "neumann": traction, "tol": 1e-8}
    return qbx.solve(qbx.kernel("stokes", mu=1e-3), channel, "interior", **given)([[2e-4, 5e-5]])[0, 0], 0.125


@within(1e-7)
def flow_through_a_porous_channel():
    def velocity(p):
        return np.column_stack([1 - np.cosh(3e3 * p[:, 1]) / np.cosh(3), 0 * p[:, 0]])

    G, channel = qbx.kernel("brinkman", mu=1e-3, a=3e3), curves.rectangle((0, -1e-3), (3e-3, 1e-3))
    u = qbx.solve(G, channel, "interior", dirichlet=velocity, tol=1e-8)
    return np.diff(u.pressure([[2e-3, 0], [1e-3, 0]]))[0], 9


@within(1e-8)
def steel_pipe_under_pressure():
    pipe, load = [curves.circle(0.06), curves.circle(0.05)], [(0, 0), lambda p, n: -20e6 * n]
    u = qbx.solve(qbx.kernel("elasticity", mu=80e9, nu=0.3), pipe, "interior", neumann=load)
    return u.stress([[0.055, 0]])[0, 1, 1], 20e6 * 25 / 11 * (1 + (6 / 5.5) ** 2)


@within(1e-6)
def griffith_crack():
    crack = curves.segment((-1e-3, 0), (1e-3, 0))
    u = qbx.solve(qbx.kernel("elasticity", mu=30e9, nu=0.22), crack, neumann=lambda p, n: -5e6 * n, tol=1e-7)
    return u([[0.6e-3, 1e-13]])[0, 1], 0.78 / 30e9 * 5e6 * 0.8e-3


@within(1e-8)
def fibre_in_a_matrix():
    fibre = qbx.Material(curves.circle(4e-6), 25, qbx.kernel("elasticity", mu=1.2e9, nu=0.2))
    G, cell = qbx.kernel("elasticity", mu=1.2e9, nu=0.35), curves.circle(8e-6)
    u = qbx.solve(G, cell, "interior", dirichlet=lambda p: 1e-3 * p, materials=[fibre])
    inner, outer = 25 / (1 - 0.4), 1 / (1 - 0.7)  # λ + μ, in units of the matrix's μ
    spread = (outer - inner) / (inner + 1)  # u = A(r + spread·a²/r) in the matrix
    return u([[2e-6, 0]])[0, 0], 2e-9 * (1 + spread) / (1 + spread / 4)


@within(1e-6)
def cantilever():
    """Timoshenko and Goodier's, with its own displacements at the wall."""
    load, length, half, nu = 1e3, 0.4, 0.02, 0.3 / 0.7
    rigidity = 2 * 80e9 / 0.7 * 2 * half**3 / 3

    def displacement(p):
        x, y = p.T
        along = -y * ((6 * length - 3 * x) * x + (2 + nu) * (y**2 - half**2))
        across = 3 * nu * y**2 * (length - x) + (4 + 5 * nu) * half**2 * x + (3 * length - x) * x**2
        return load / (6 * rigidity) * np.column_stack([along, across])

    def shear(p):
        return np.column_stack([0 * p[:, 0], 0.75 * load / half**3 * (half**2 - p[:, 1] ** 2)])

    given = {"dirichlet": {"left": displacement}, "neumann": {"right": shear, ("top", "bottom"): (0, 0)}}
    beam = curves.rectangle((0, -half), (length, half))
    u = qbx.solve(qbx.kernel("elasticity", mu=80e9, nu=0.3), beam, "interior", tol=1e-7, **given)
    return u([[length, 0]])[0, 1], displacement(np.array([[length, 0]]))[0, 1]


@within(1e-7)
def clamped_elliptic_window():
    def value(p):
        return -(p[:, 0] ** 4) / 24

    window = curves.ellipse(0.3, 0.2)
    given = {"dirichlet": value, "neumann": lambda p, n: -(p[:, 0] ** 3) / 6 * n[:, 0], "tol": 1e-9}
    return qbx.solve(qbx.kernel("biharmonic"), window, "interior", **given)([[0, 0]])[0], 1 / (
        24 / 0.3**4 + 16 / 0.06**2 + 24 / 0.2**4
    )


@within(1e-8)
def solute_carried_along_a_duct():
    G, duct = qbx.kernel("advection_diffusion", bx=800, by=0), curves.rectangle((0, 0), (0.01, 0.004))
    u = qbx.solve(G, duct, "interior", dirichlet={"left": 0, "right": 1}, neumann=0)
    return u([[0.009, 0.001]])[0], np.expm1(7.2) / np.expm1(8)


@within(1e-5)
def sphere_gap():
    balls, n, beta = [surfaces.sphere(0.05, (x, 0, 0)) for x in (0, 0.12)], np.arange(1, 200), np.arccosh(1.2)
    return qbx.capacitance(balls)[0, 1], -0.2 * np.pi * np.sinh(beta) * np.sum(1 / np.sinh(2 * n * beta))


@within(1e-5)
def corona_ring():
    return qbx.capacitance(surfaces.torus(0.1, 0.03))[0, 0], torus_capacitance(0.1, 0.03)


@within(1e-5)
def slender_spheroid():
    focus = np.sqrt(63) * 1e-3
    return qbx.capacitance(surfaces.ellipsoid(8e-3, 1e-3, 1e-3))[0, 0], 4 * np.pi * focus / np.arccosh(8)


@within(2e-3)
def octahedron_from_a_file():
    faces = [f"f {x} {y} {z}" for x in (1, 4) for y in (2, 5) for z in (3, 6)]
    with open("solid.obj", "w") as file:
        print(
            *(f"v {x} {y} {z}" for x, y, z in np.vstack([np.eye(3), -np.eye(3)]) / 2**0.5), *faces, sep="\n", file=file
        )
    return qbx.capacitance(surfaces.read("solid.obj"))[0, 0] / (4 * np.pi), 0.50946


@within(1e-3)
def magnetic_shield():
    shell, mu = qbx.Material([surfaces.sphere(0.1), surfaces.sphere(0.08)], 20), 20
    u = qbx.scatter(IN_SPACE, [], qbx.uniform_field((0, 0, 40)), materials=[shell], tol=1e-5)
    return u.total([[0, 0, 0.05]])[0], 2 * 9 * mu / ((2 * mu + 1) * (mu + 2) - 2 * 0.8**3 * (mu - 1) ** 2)


@within(1e-5)
def charged_colloid():
    u = qbx.solve(qbx.kernel("yukawa3d", lam=1e8), surfaces.sphere(25e-9), neumann=-1e6)
    return u([[0, 25e-9, 0]])[0], 1e6 * 25e-9 / 3.5


@within(1e-4)
def pulsating_sphere():
    k = 2 * np.pi * 800 / 343
    u = qbx.solve(qbx.kernel("helmholtz3d", k=k), surfaces.sphere(0.1), neumann=6e3j, tol=1e-5)
    return u([[0, 0.6, 0.8]])[0], 6e3j * 0.01 * np.exp(0.9j * k) / (0.1j * k - 1)


@within(1e-4)
def absorbing_ball():
    k, n = 20.0, np.arange(20)
    j, y = ([f(n, 2.0, slope) for slope in (False, True)] for f in (special.spherical_jn, special.spherical_yn))
    c = (j[1] + 0.7j * j[0]) / (j[1] + 1j * y[1] + 0.7j * (j[0] + 1j * y[0]))
    wave = qbx.plane_wave(direction=(1, 2, 2))
    u = qbx.scatter(qbx.kernel("helmholtz3d", k=k), surfaces.sphere(0.1), wave, qbx.impedance(0.7), tol=1e-5)
    return u.cross_section(), 4 * np.pi / k**2 * np.sum((2 * n + 1) * np.abs(c) ** 2)


@within(1e-3)
def ball_turning_in_a_cavity():
    shells, spin = [surfaces.sphere(2e-6), surfaces.sphere(1e-6)], [(0, 0, 0), lambda p: np.cross((0, 0, 30), p)]
    u = qbx.solve(qbx.kernel("stokes3d", mu=1e-3), shells, "interior", dirichlet=spin, tol=1e-4)
    return u.torque()[1, 2], -8 * np.pi * 1e-3 * 30 * 1e-18 * 8 / 7


@within(1e-3)
def magma_chamber():
    rock = qbx.kernel("elasticity3d", mu=30e9, nu=0.25)
    u = qbx.solve(rock, surfaces.sphere(1e3), neumann=lambda p, n: -10e6 * n, tol=1e-4)
    return u([[0, 0, 3e3]])[0, 2], 10e6 * 1e9 / (4 * 30e9 * 9e6)


@pytest.mark.study
@pytest.mark.parametrize("name", PROBLEMS)
def test_against_the_book(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    problem, tol = PROBLEMS[name]
    found, exact = problem()
    assert abs(found / exact - 1) < tol
