"""What VTK files and pictures show on a boundary."""

import matplotlib
import meshio
import numpy as np
import pytest

import qbxgen as qbx

s = qbx.surfaces


def written(u, folder, name="field.vtu", **options):
    u.save_vtk(folder / name, **options)
    return meshio.read(folder / name)


def colour_range(u, **options):
    matplotlib.use("agg")
    figure = u.plot_surface(**options).figure
    limits = figure.axes[-1].get_ylim()
    matplotlib.pyplot.close(figure)
    return limits


def test_thin_plate(tmp_path):
    plate = s.box((0, 0, 0), (1, 1, 0.005))
    u = qbx.solve(qbx.kernel("laplace3d"), plate, "interior", dirichlet={"left": 0, "right": 1}, neumann=0, tol=1e-2)
    mesh = written(u, tmp_path)
    assert np.allclose(mesh.point_data["u"], mesh.points[:, 0], atol=1e-3)
    assert np.allclose(mesh.point_data["flux"], mesh.point_data["normal"][:, 0], atol=1e-2)
    assert np.allclose(colour_range(u, quantity="flux"), (-1, 1), atol=1e-2)


def test_charge_on_a_cube(tmp_path):
    """It is infinite at the edges. The unit cube's capacitance is 4π·0.66068."""
    u = qbx.solve(qbx.kernel("laplace3d"), s.box((0, 0, 0), (1, 1, 1)), dirichlet=1, tol=1e-2)
    mesh = written(u, tmp_path)
    triangles, charge = mesh.cells[0].data, -mesh.point_data["flux"]
    a, b, c = mesh.points[triangles].transpose(1, 0, 2)
    areas = np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2
    assert areas @ charge[triangles].mean(axis=1) == pytest.approx(4 * np.pi * 0.66068, rel=0.05)
    low, high = colour_range(u)
    assert -6 < low < -2 < high < -0.7


def test_stress_on_surfaces_and_in_a_box(tmp_path):
    """Simple shear, whose von Mises stress is √3 times the shear stress."""
    G = qbx.kernel("elasticity3d", mu=2, nu=0.3)
    u = qbx.solve(G, s.box((0, 0, 0), (1, 1, 1)), "interior", neumann=lambda p, n: n[:, ::-1] * [1, 0, 1], tol=1e-2)
    for options in ({}, {"window": (0.2, 0.8, 0.4, 0.5, 0.4, 0.5)}):
        data = written(u, tmp_path, resolution=8, **options).point_data
        errors = np.abs(data["stress"] - [0, 0, 1, 0, 0, 0, 1, 0, 0]).max(axis=1)
        assert np.median(errors) < 1e-2
        assert errors.max() < 0.1  # on edges
        assert np.median(data["von_mises"]) == pytest.approx(np.sqrt(3), abs=1e-2)


@pytest.mark.parametrize("name", ["field.vtu", "field.vtk"])
def test_stress_in_the_plane(tmp_path, name):
    G, plate = qbx.kernel("elasticity", mu=1, nu=0.3), qbx.curves.rectangle((0, 0), (2, 1))
    u = qbx.solve(G, plate, "interior", neumann=lambda p, n: n * [0, 3], tol=1e-6)
    data = written(u, tmp_path, name, resolution=12).point_data
    assert np.allclose(data["stress"], [0, 0, 0, 0, 3, 0, 0, 0, 0], atol=1e-2)
    assert np.allclose(data["von_mises"], 3, atol=1e-2)
