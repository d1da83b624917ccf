"""Each example runs, saves its picture, and agrees with something that it did not compute."""

import re
import runpy
from functools import partialmethod
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from scipy.special import iv, kv

import qbxgen as qbx

matplotlib.use("Agg")
ROOT = Path(__file__).parents[1]
NAMES = ["scattering", "lens", "capacitor", "airfoil", "stokes", "new_kernel"]


@pytest.fixture
def example(tmp_path, monkeypatch):
    import matplotlib.pyplot as plt

    def run(name):
        variables = runpy.run_path(str(ROOT / "examples" / f"{name}.py"))
        assert plt.imread(f"{name}.png").std() > 0.1
        return variables

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(qbx.Solution, "plot", partialmethod(qbx.Solution.plot, resolution=30))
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


@pytest.mark.parametrize("name", NAMES)
def test_example_is_short_and_shown(name):
    assert len((ROOT / "examples" / f"{name}.py").read_text("utf-8").splitlines()) <= 25
    page = (ROOT / "docs" / "gallery.md").read_text("utf-8")
    assert f"../examples/{name}.py" in page
    assert f"images/{name}.png" in page


def test_pictures_exist_and_are_small():
    for name in re.findall(r"images/\w+\.png", (ROOT / "docs" / "gallery.md").read_text("utf-8")):
        assert (ROOT / "docs" / name).stat().st_size < 200_000
