"""Each example runs, saves its picture, and agrees with something that it did not compute."""

import re
import runpy
from functools import partialmethod
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from scipy.special import h1vp, hankel1, iv, jv, jvp, kv

import qbxgen as qbx

matplotlib.use("Agg")
ROOT = Path(__file__).parents[1]
NAMES = ["scattering", "lens", "capacitor", "airfoil", "stokes", "new_kernel"]
NAMES += ["microstrip", "double_slit", "coated_particle", "plate_with_hole", "ring", "bracket", "drag"]


@pytest.fixture
def example(tmp_path, monkeypatch):
    import matplotlib.pyplot as plt

    def run(name):
        variables = runpy.run_path(str(ROOT / "examples" / f"{name}.py"))
        assert plt.imread(f"{name}.png").std() > 0.1
        return variables

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(qbx.Solution, "plot", partialmethod(qbx.Solution.plot, resolution=30))
    monkeypatch.setattr(qbx.Solution, "plot_surface", partialmethod(qbx.Solution.plot_surface, resolution=10))
    yield run
    plt.close("all")


def extinction(u, k):
    """The cross-section by the optical theorem, for a wave toward angle 0."""
    return -np.sqrt(8 * np.pi / k) * (np.exp(0.25j * np.pi) * u.far_field(0.0)).real


def test_scattering_obeys_the_optical_theorem(example):
    u = example("scattering")["u"]
    assert u.cross_section() == pytest.approx(extinction(u, u.kernel.parameters["k"]), rel=1e-6)


def test_lens_absorbs_nothing_and_focuses(example):
    found = example("lens")
    assert found["u"].cross_section() == pytest.approx(extinction(found["u"], 14), rel=1e-6)
    # Rays near the axis of this thick lens meet at x = 6.2; those near its rim meet much sooner.
    assert 3 < found["x"][found["amplitude"].argmax()] < 6
    assert found["amplitude"].max() > 2


def test_capacitor_matches_the_closed_form(example):
    exact = 2 * np.pi / np.arccosh((1 + 0.25**2 - 0.45**2) / (2 * 0.25))
    np.testing.assert_allclose(example("capacitor")["C"], [[exact, -exact], [-exact, exact]], rtol=1e-9)


def test_airfoil_has_the_lift_of_its_conformal_circle(example):
    found = example("airfoil")
    # Kutta–Joukowski: Γ = 4πa·sin α, where a is the radius of that circle. Symm's equation gives it here.
    ends = np.dot([1, 1j], found["naca"]((1 - np.cos(np.linspace(0, np.pi, 1201))) / 2))
    edges, middles = np.diff(ends), (ends[1:] + ends[:-1]) / 2
    z = (middles[:, None] - ends[:-1]) / edges
    mean_log = (z * np.log(z) - (z - 1) * np.log(z - 1)).real - 1 + np.log(abs(edges))
    mean_log[np.diag_indices(len(z))] = np.log(abs(edges) / 2) - 1
    radius = np.exp(1 / np.linalg.solve(mean_log, np.ones(len(z))).sum())
    assert found["gamma"] == pytest.approx(4 * np.pi * radius * np.sin(found["alpha"]), rel=1e-4)


def test_stokes_forces_balance(example):
    forces = example("stokes")["forces"]
    assert abs(forces.sum(axis=0)).max() < 1e-6 < abs(forces[1]).max()


@pytest.mark.study
def test_stokes_forces_match_the_stress(example):
    found = example("stokes")
    u, forces = found["u"], found["forces"]
    angles = np.linspace(0, 2 * np.pi, 64, endpoint=False)
    normals = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    ring = (-2, -0.5) + 0.8 * normals
    gradient = u.gradient(ring)
    traction = np.einsum("mij,mj->mi", gradient + gradient.mT, normals) - u.pressure(ring)[:, None] * normals
    np.testing.assert_allclose(2 * np.pi * 0.8 * traction.mean(axis=0), forces[1], rtol=1e-6)


def test_new_kernel_matches_its_series(example):
    points, a, n = np.array([(-2, 0), (2, 0), (1, 1.5)]), 1.5, np.arange(-25, 26)[:, None]
    z = points @ [1, 1j]
    terms = iv(n, -a) * kv(n, a * abs(z)) / kv(n, a) * np.cos(n * np.angle(z))
    exact = np.exp(a * z.real) * terms.sum(axis=0)
    np.testing.assert_allclose(example("new_kernel")["u"](points), exact, atol=1e-7)


def shielded_trace(permittivity, sign, modes):
    """One trace's capacitance in the even or odd mode, by Galerkin's method in the sine series of the shield."""
    k, m = np.pi * np.arange(1, modes + 1) / 10, np.arange(12)[:, None]
    green = 1 / (5 * k * (permittivity / np.tanh(k) + 1 / np.tanh(3 * k)))
    # The sine transforms of the charges T_m(x)/√(1 - x²) on one trace, and of their mirror images on the other.
    own, mirrored = (jv(m, 0.75 * k) * np.sin(k * x + way * m * np.pi / 2) for x, way in ((6, 1), (4, -1)))
    return np.linalg.inv((own * green) @ (own + sign * mirrored).T)[0, 0]


@pytest.mark.study
def test_microstrip_matches_the_series_of_its_shield(example):
    found = example("microstrip")
    for mode, sign in (("even", 1), ("odd", -1)):
        # The series converges like 1/modes, which Richardson's step removes.
        filled, empty = (2 * shielded_trace(e, sign, 80000) - shielded_trace(e, sign, 40000) for e in (4.4, 1))
        assert found[mode] == pytest.approx(376.730313 / np.sqrt(filled * empty), rel=1e-6)


def test_double_slit_absorbs_nothing_and_has_youngs_fringes(example):
    u = example("double_slit")["u"]
    assert u.cross_section() == pytest.approx(extinction(u, 10), rel=1e-6)
    angles = np.linspace(0.05, 0.3, 251)
    amplitude = abs(u.total(4 * np.stack([np.cos(angles), np.sin(angles)], axis=1)))  # deep in the shadow
    assert angles[amplitude.argmin()] == pytest.approx(np.arcsin(np.pi / (10 * 1.9)), abs=0.03)


def test_coated_particle_matches_its_series(example):
    def waves(n, permittivity, radius):
        index = np.sqrt(complex(permittivity))
        return np.array([[f(n, index * radius) for f in pair] for pair in ((jv, hankel1), (jvp, h1vp))]) / [
            [1],
            [index],
        ]

    total = 0
    for n in range(-12, 13):
        in_metal = np.linalg.solve(waves(n, -6 + 0.3j, 0.7), waves(n, 2.25, 0.7)[:, 0])
        incoming, outgoing = np.linalg.solve(waves(n, 1, 1), waves(n, -6 + 0.3j, 1) @ in_metal)
        total += 4 * abs(outgoing / incoming) ** 2
    assert example("coated_particle")["u"].cross_section() == pytest.approx(total, rel=1e-8)


@pytest.mark.study
def test_plate_with_hole_matches_complex_potentials(example):
    """Kolosov's potentials as Laurent series, fitted to the tractions on a quarter of the plate."""
    s, powers = (1 - np.cos(np.pi * (np.arange(200) + 0.5) / 200)) / 2, np.arange(-60, 61, 2)

    def stresses(z):
        """σxx + σyy and σyy - σxx + 2iσxy, for each term of Φ and then of Ψ."""
        terms = (z[:, None] / np.where(powers > 0, 4.4, 1)) ** powers
        return np.hstack([4 * terms.real, 0 * terms.real]), 2 * np.hstack(
            [(z.conj() / z)[:, None] * powers * terms, terms]
        )

    z = np.concatenate([np.exp(0.5j * np.pi * s), 4 + 2j * s, 4 * s + 2j])
    normals, pull = np.concatenate([z[:200], np.repeat([1, 1j], 200)]), np.repeat([0, 1, 0], 200)
    trace, shear = stresses(z)
    traction = (trace - shear * normals[:, None] ** 2) / 2
    series = np.linalg.lstsq(np.vstack([traction.real, traction.imag]), np.append(pull, 0 * pull), rcond=1e-14)[0]
    trace, shear = stresses(np.array([1j]))
    assert example("plate_with_hole")["concentration"] == pytest.approx(
        ((trace - shear.real) @ series)[0] / 2, rel=1e-5
    )


def test_ring_obeys_the_optical_theorem(example):
    u = example("ring")["u"]
    assert u.cross_section() == pytest.approx(4 * np.pi / 7 * u.far_field((1, 0, 0)).imag, rel=1e-3)


def test_bracket_has_the_charge_that_its_far_potential_shows(example):
    found = example("bracket")
    far = 1e4 * np.vstack([np.eye(3), -np.eye(3)])
    assert found["C"] == pytest.approx(-4e4 * np.pi * found["u"](far).mean(), rel=1e-3)
    # It holds a plate whose capacitance is that of a sphere of radius 12.8, and lies in a ball of radius 28.7.
    assert 12.8 < found["C"] / (4 * np.pi) < 28.7


def test_drag_matches_oberbecks_formula(example):
    e = 0.75**0.5
    log = np.log((1 + e) / (1 - e))
    along, across = 16 * np.pi * e**3 / ((1 + e * e) * log - 2 * e), 32 * np.pi * e**3 / ((3 * e * e - 1) * log + 2 * e)
    np.testing.assert_allclose(example("drag")["u"].force(), [[-along, 0, -across]], atol=1e-4 * across)


@pytest.mark.parametrize("name", NAMES)
def test_example_is_short_and_shown(name):
    assert len((ROOT / "examples" / f"{name}.py").read_text("utf-8").splitlines()) <= 25
    page = (ROOT / "docs" / "gallery.md").read_text("utf-8")
    assert f"../examples/{name}.py" in page
    assert f"images/{name}.png" in page


def test_pictures_exist_and_are_small():
    for name in re.findall(r"images/\w+\.png", (ROOT / "docs" / "gallery.md").read_text("utf-8")):
        assert (ROOT / "docs" / name).stat().st_size < 200_000
