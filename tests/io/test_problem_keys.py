"""Problem files say what Python can: names, conditions, materials, sweeps and lift. And `qbxgen show`, and VTK."""

import json
import re

import meshio
import numpy as np
import pytest
from scipy.special import h1vp, hankel1, jv, jvp
from test_readers_support import naca, svg, table

import qbxgen as qbx
from qbxgen.cli.main import main

LAPLACE = 'tolerance = 1e-7\n[kernel]\nname = "laplace"\n'
WAVES = 'tolerance = 1e-7\n[kernel]\nname = "helmholtz"\n'
DISC = '[[curve]]\nshape = "circle"\n'
BAR = '[[curve]]\nshape = "rectangle"\ncorner = [0, 0]\nopposite = [2, 1]\n'


@pytest.fixture
def run(tmp_path, capsys):
    def solve(text, *options):
        (tmp_path / "a.toml").write_text(text, "utf-8")
        status = main(["solve", str(tmp_path / "a.toml"), "--json", *map(str, options)])
        out, err = capsys.readouterr()
        assert (status, err) == (0, "")
        return json.loads(out)

    return solve


def close(values):
    return pytest.approx(values, abs=2e-6)


def test_conditions_by_name_with_a_material_in_any_case_and_spacing(run):
    text = """Tolerance = 1e-7\n[Kernel]\nname = "Laplace"
        [[curve]]\nShape\u00a0=\u00a0"Rectangle"\ncorner = [0, 0]\nopposite = [2, 1]
        [[material]]\nshape = "rectangle"\ncorner = [1, -1]\nopposite = [3, 2]\ncoefficient = 4
        [problem]\nregion = "INTERIOR"\nsolver = "Direct"\ndirichlet.left = 0\nneumann = 0
        robin.right = { a = 2, g = "3.5\u00a0" }\n[output]\npoints = [[0.5, 0.3], [1.5, 0.6]]\nquantities = ["Flux"]"""
    found = run(text)  # u = x, and then 1 + (x − 1)/4
    assert found["values"]["u"] == close([0.5, 1.125])
    flux = dict(zip(*found["flux_by_name"].values(), strict=True))
    assert flux == close({"left": -1, "right": 1, "top": 0, "bottom": 0})


def test_the_parts_of_a_moved_drawing_get_their_own_conditions(run, tmp_path):
    rings = [("frame", 9), ("outer", 4), ("middle", 3), ("shell", 2.5), ("inner", 1)]
    body = "".join(f'<circle id="{name}" r="{r}" fill="none" stroke="red" stroke-width="0.01"/>' for name, r in rings)
    (tmp_path / "rings.svg").write_text(svg(body))
    text = """[[curve]]\nfile = "rings.svg"\ncurves = ["outer", 2, 3, -1]
        scale = 0.5\nrotate = "90*deg"\nshift = [7, 0]
        dirichlet = { outer = 0, shell = 1 }\nfloating.middle = 3\nneumann.3 = 0
        [problem]\nregion = "interior"\n[output]\npoints = [[8.75, 0], [8, 0]]"""
    assert run(LAPLACE + text)["values"]["u"] == close([3 / (2 * np.pi) * np.log(2 / 1.75), 1])


def test_two_tables_may_use_one_name(run):
    first = BAR + "dirichlet = { left = 0, right = 2 }\n"
    second = BAR + "shift = [0, 2]\ndirichlet = { left = 5, right = 1 }\n"
    found = run(
        LAPLACE
        + first
        + second
        + '[problem]\nregion = "interior"\nneumann = 0\n[output]\npoints = [[1, 0.5], [1, 2.5]]'
    )
    assert found["values"]["u"] == close([1, 3])


@pytest.mark.study
def test_tractions_and_stress(run):
    text = f"""tolerance = 1e-6\n[kernel]\nname = "elasticity"\nmu = 1\nnu = 0.25\n{BAR}
        [problem]\nregion = "interior"\ndirichlet.left = [0, "-y/8"]\ntraction = ["nx", 0]
        [output]\npoints = [[1.5, 0.5]]\nquantities = "stress" """
    values = run(text)["values"]
    assert [values[key][0] for key in ("u_x", "stress_xx", "stress_yy")] == pytest.approx([0.5625, 1, 0], abs=1e-5)


def test_a_strip_in_a_difference_of_shapes(run):
    text = """[[curve]]\ndifference = [{ shape = "ellipse", a = 1.25, b = 0.75 }, { shape = "circle", center = [9, 0] }]
        [[curve]]\nshape = "segment"\nstart = [-1, 0]\nstop = [1, 0]\n[problem]\ncapacitance = true"""
    assert run("tolerance = 1e-6\n" + text)["capacitance"][0][0] == pytest.approx(2 * np.pi / np.log(2), rel=1e-5)


def cross_section(k, radius, a, b):
    """Of a disc on which a(n)·u + b(n)·∂u/∂r vanishes for each mode of the total field."""
    n, x = np.arange(-20, 21), k * radius
    modes = (a(n) * jv(n, x) + b(n) * k * jvp(n, x)) / (a(n) * hankel1(n, x) + b(n) * k * h1vp(n, x))
    return 4 / k * (abs(modes) ** 2).sum()


def test_a_sweep_over_k_with_an_impedance(run, tmp_path):
    text = f'{WAVES}{DISC}obstacle = {{ impedance = "k/4" }}\n[problem]\nplane_wave = 0\n[sweep]\nk = [1, 2]\n'
    found = run(text + "[output]\nplot = false", "--out", tmp_path / "out")["cross_section"]
    exact = [cross_section(k, 1, lambda n, k=k: 0.25j * k * k, lambda n: 1) for k in (1, 2)]
    assert (found["k"], found["cross_section"]) == ([1, 2], close(exact))
    assert (tmp_path / "out/far_field.csv").read_text().startswith("k,angle,far_field_re")


def test_a_sweep_over_the_size_of_a_material(run):
    text = f'{WAVES}k = 2\n[[material]]\nshape = "circle"\nradius = "size"\nkernel.k = "1.5*k"\n'
    found = run(text + "[problem]\nplane_wave = 0\n[sweep]\nsize = { from = 0.5, to = 1, count = 2 }")["cross_section"]
    exact = [cross_section(2, r, lambda n, r=r: 3 * jvp(n, 3 * r), lambda n, r=r: -jv(n, 3 * r)) for r in (0.5, 1)]
    assert found["cross_section"] == close(exact)


def test_lift(run, tmp_path):
    upper = naca((1 - np.cos(np.linspace(0, np.pi, 31))) / 2)
    (tmp_path / "wing.dat").write_text("NACA 0012\n" + table([*upper[::-1], *upper[1:].conj()], "{:.6f} {:.6f}"))
    text = 'tolerance = 1e-4\n[[curve]]\nfile = "wing.dat"\n[problem]\nangle_of_attack = [0, "5*deg"]\n'
    found = run(text + "[output]\npoints = [[99, 0]]\nvtk = true", "--out", tmp_path / "out")
    # Thin-airfoil theory, with the usual correction for thickness.
    assert found["lift"]["lift"] == pytest.approx([0, 2 * np.pi * np.radians(5) * (1 + 0.77 * 0.12)], abs=0.006)
    assert found["values"]["velocity_x"] == pytest.approx([1, np.cos(np.radians(5))], abs=1e-4)
    names = {"lift.csv", "values.csv", "surface.csv", "field.png", "pressure.png", "field.vtu"}
    assert {path.name for path in (tmp_path / "out").iterdir()} == names


@pytest.mark.parametrize("name", ["a.vtu", "a.VTK"])
def test_vtk(tmp_path, name):
    shape = [qbx.curves.rectangle((-2, -1), (2, 1)), qbx.curves.circle(0.5)]
    u = qbx.solve(qbx.kernel("laplace"), shape, "interior", dirichlet=lambda p: p[:, 0] * p[:, 1], tol=1e-6)
    u.save_vtk(tmp_path / name, resolution=30)
    mesh = meshio.read(tmp_path / name, name[2:].lower())
    x, y, _ = mesh.points.T
    np.testing.assert_allclose(mesh.point_data["u"], x * y, atol=1e-5)
    a, b, c = mesh.points[mesh.cells_dict["triangle"]].transpose(1, 0, 2)
    assert abs(np.cross(b - a, c - a)).sum() / 2 == pytest.approx(8 - np.pi / 4, rel=1e-3)
    with pytest.raises(qbx.QbxError, match="vtu"):
        u.save_vtk(tmp_path / "a.png")


@pytest.fixture
def show(tmp_path, capsys, monkeypatch):
    def command(name, text, *options):
        monkeypatch.chdir(tmp_path)
        (tmp_path / name).write_text(text)
        return main(["show", name, *options]), *capsys.readouterr(), (tmp_path / f"{name}.png").exists()

    return command


def test_show_lists_curves_regions_and_what_was_left_out(show):
    body = '<rect id="plate" width="4" height="2"/><circle cx="1" cy="1" r="0.5" fill="white"/><text>A</text>'
    status, out, err, drew = show("a.svg", svg(body + '<line id="axis" x2="9" stroke="red" stroke-width="0.01"/>'))
    assert (status, drew, "warning: a.svg: left out" in err) == (0, True, True)
    assert re.search(r'0 +8 +4 +0 to 4 +-2 to 0 +plate +line 2: <rect id="plate">', out)
    assert re.search(r"interior +7.2146 +0, 1\n +exterior +0.785398 +1\n", out)
    assert re.search(r'loose stroke .*id="axis".*\n.*1 × <text>', out)


@pytest.mark.parametrize(
    ("name", "text", "message", "places"),
    [
        ("a.svg", svg('<path d="M0 0H3V3" fill="none"/>'), "open at", [3 - 3j]),
        ("a.csv", "0,0\n2,2\n2,0\n0,2\n", "crosses itself", [1 + 1j] * 2),
        ("a.toml", LAPLACE + DISC + BAR + "[problem]\ndirichlet = 0", r"curve 1 is curve\[1\]", None),
    ],
)
def test_show_marks_a_refusal(show, monkeypatch, name, text, message, places):
    from qbxgen.cli import sketch

    marked, draw = [], sketch.draw
    monkeypatch.setattr(sketch, "draw", lambda one, ax: (marked.extend(one.refused), draw(one, ax)))
    status, _, err, drew = show(name, text)
    assert (status, drew, bool(re.search(message, err))) == (1, True, True)
    assert marked == pytest.approx(places) if places else np.allclose(np.abs(marked), [1, 1])
