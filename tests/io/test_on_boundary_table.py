"""`on_boundary` in problem files, against exact solutions."""

import csv
import json

import numpy as np
import pytest
from scipy.special import hankel1

from qbxgen.cli.main import main
from qbxgen.io.problems.problem_file import read_problem

DISC, BALL = '[[curve]]\nshape = "circle"\n', '[[surface]]\nshape = "sphere"\n'
COAXIAL = DISC + DISC + "radius = 2\n[problem]\ncapacitance = true\n[output]\n"
BAR = """tolerance = 1e-7
[kernel]
name = "laplace"
[[curve]]
shape = "rectangle"
corner = [0, 0]
opposite = [2, 1]
[problem]
region = "interior"
dirichlet = "x*y"
[output]
plot = false
quantities = ["gradient", "flux"]
"""


@pytest.fixture
def run(tmp_path, capsys):
    def solve(text, *options, status=0):
        (tmp_path / "a.toml").write_text(text)
        assert main(["solve", str(tmp_path / "a.toml"), *map(str, options)]) == status
        printed = capsys.readouterr()
        return json.loads(printed.out)["on_boundary"] if "--json" in options else printed.out + printed.err

    return solve


def assert_columns(table, error, **exact):
    for name, column in exact.items():
        assert table[name] == pytest.approx(column, abs=error), name


def test_points_from_a_file_in_every_output(run, tmp_path):
    (tmp_path / "gauges.csv").write_text("y,x\n0.25,2.5\n0.9,0.5\n")
    text, saved = BAR + 'on_boundary = "gauges.csv"', tmp_path / "out/on_boundary.csv"
    table = run(text, "--json", "--out", saved.parent)
    assert table["name"] == ["right", "top"]
    assert_columns(table, 1e-12, x=[2.5, 0.5], y=[0.25, 0.9], nearest_x=[2, 0.5], nearest_y=[0.25, 1])
    assert_columns(table, 1e-12, distance=[0.5, 0.1], normal_x=[1, 0], normal_y=[0, 1])
    assert_columns(table, 1e-5, u=[0.5, 0.5], flux=[0.25, 0.5], du_dx=[0.25, 1], du_dy=[2, 0.5])
    assert not saved.with_name("values.csv").exists()  # at the nodes, whose gradients at corners would miss `tolerance`
    rows = list(csv.DictReader(saved.read_text().splitlines()))
    assert {key: [row[key] for row in rows] for key in rows[0]} == {k: [*map(str, x)] for k, x in table.items()}
    assert run(text).split("on boundary\n")[1].split()[: len(table)] == list(table)
    assert "on boundary" not in run(BAR + "points = [1, 0.5]", "--out", saved.parent)
    assert not saved.exists()


def test_waves_give_the_total_field_for_each_value_of_a_sweep(run):
    """On a soft circle, ∂u/∂r = −2i/π · Σ iⁿ exp(in(θ − α))/Hₙ(k)."""
    text = (
        f'tolerance = 1e-7\n[kernel]\nname = "helmholtz"\n{DISC}[problem]\nplane_wave = [0, 1]\n[sweep]\nk = [1, 2]\n'
    )
    table = run(text + '[output]\non_boundary = [3, 0]\nquantities = "gradient"', "--json")
    assert (table["k"], table["wave"], table["name"]) == ([1, 1, 2, 2], [0, 1, 0, 1], [""] * 4)
    n = np.arange(-20, 21)[:, None]
    flux = -2j / np.pi * (1j**n * np.exp(-1j * n * table["wave"]) / hankel1(n, table["k"])).sum(axis=0)
    assert_columns(table, 1e-5, total_re=[0] * 4, total_im=[0] * 4, flux_re=flux.real, flux_im=flux.imag)
    assert_columns(table, 1e-5, dtotal_dx_re=flux.real, dtotal_dy_im=[0] * 4)


def test_a_sphere_that_moves_through_a_fluid(run):
    """At unit speed the traction is −3μ/2 along the motion everywhere, and the pressure is 3μ/2 · cos θ."""
    text = f'tolerance = 1e-3\n[kernel]\nname = "stokes3d"\nmu = 2\n{BALL}name = "ball"\ndirichlet = [0, 0, 1]\n'
    text += '[output]\non_boundary = [[0, 0, 2], [1.2, 0, 1.6]]\nquantities = ["pressure", "stress", "gradient"]'
    table = run(text, "--json")
    assert table["name"] == ["ball", "ball"]
    assert_columns(table, 1e-3, z=[2, 1.6], distance=[1, 1], nearest_z=[1, 0.8], normal_x=[0, 0.6], u_z=[1, 1])
    assert_columns(table, 2e-2, flux_x=[0, 0], flux_z=[-3, -3], pressure=[3, 2.4])
    assert_columns(table, 2e-2, stress_yy=[-3, -2.4], stress_xz=[0, 0.504], du_z_dx=[0, -0.324])


def test_the_charge_density_on_each_conductor(run):
    table = run(COAXIAL + "on_boundary = [[0, 1.1], [1.9, 0]]", "--json")
    assert table["conductor"] == [0, 0, 1, 1]
    outward = np.add(table["normal_x"], table["normal_y"])
    assert_columns(table, 1e-7, u=[1, 0, 0, 1], flux=outward * [-1, -0.5, 1, 0.5] / np.log(2))


@pytest.mark.parametrize(
    ("output", "only_charges"),
    [("", True), ("points = [[1.5, 0]]", False), ("on_boundary = [[1, 0]]", False), ("vtk = true", False)],
)
def test_a_capacitance_has_its_field_checked_if_that_is_reported(tmp_path, output, only_charges):
    (tmp_path / "a.toml").write_text(COAXIAL + output)
    assert read_problem(tmp_path / "a.toml").solve.keywords["only_charges"] is only_charges


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BAR + "on_boundary = true", "must be a list of points, [[x, y], ...], or a file's path"),
        (BAR + "on_boundary = [[1, 2, 3]]", "must be a list of points"),
        (BAR + "on_boundary = [[1e200, 0]]", "beyond 1e100"),
        (BAR + 'on_boundary = "missing.csv"', "missing.csv"),
        (DISC + "[problem]\nangle_of_attack = 0\n[output]\non_boundary = [[0, 1]]", "no place in a lift problem"),
    ],
    ids=["flag", "dimension", "far", "file", "lift"],
)
def test_wrong_points_are_explained(run, text, message):
    printed = run(text, status=1)
    assert "output.on_boundary" in printed
    assert message in printed
