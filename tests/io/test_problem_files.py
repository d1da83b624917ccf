"""`qbxgen solve`: the format, the messages, the result files and the manual."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from itertools import islice
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import h1vp, hankel1, jv, jvp

import qbxgen as qbx
from qbxgen.cli.main import main
from qbxgen.io.problems.problem_file import read_problem, read_problems
from qbxgen.io.results.output_folder import publish

ROOT = Path(__file__).parents[2]
LAPLACE, WAVES = '[kernel]\nname = "laplace"\n', '[kernel]\nname = "helmholtz"\nk = 2\n'
STOKES = '[kernel]\nname = "stokes"\nmu = 1\n'
DISC, RING = '[[curve]]\nshape = "circle"\n', '[[curve]]\nshape = "circle"\nradius = 2\n'
PLAIN = LAPLACE + DISC + '[problem]\nregion = "interior"\ndirichlet = "x*y"\n'
OUTPUT = "[output]\npoints = [[0.5, 0.25], [3, 0]]\n"


@pytest.fixture
def run(tmp_path, capsys):
    """Solve `text` in a folder that is not the current one: (status, the JSON or the text, stderr)."""

    def solve(text, *options, encoding="utf-8"):
        (tmp_path / "a.toml").write_bytes(text.encode(encoding))
        status = main(["solve", str(tmp_path / "a.toml"), *map(str, options)])
        out, err = capsys.readouterr()
        return status, json.loads(out, parse_constant=pytest.fail) if "--json" in options else out, err

    return solve


def joined(table, name):
    return np.array(table[f"{name}_re"]) + 1j * np.array(table[f"{name}_im"])


def test_the_starfish_file_and_its_results(tmp_path, capsys):
    assert main(["solve", str(ROOT / "examples/problems/starfish.toml"), "--out", str(tmp_path)]) == 0
    assert re.match(r"device .*\nnodes .*\niterations .*\nerror estimate .*\ntime ", capsys.readouterr().out)
    names = {"values.csv", "far_field.csv", "solution.npz", "field.png", "far_field.png"}
    assert {path.name for path in tmp_path.iterdir()} == names
    table = np.genfromtxt(tmp_path / "values.csv", delimiter=",", names=True)
    u = qbx.load(tmp_path / "solution.npz")
    assert joined(table, "u") == pytest.approx(u((3, 0))[0], abs=1e-13)
    edge = qbx.curves.starfish()([0.123, 0.7])
    np.testing.assert_allclose(u(edge), -np.exp(20j * edge[:, 0]), atol=1e-9)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_points_outside(run, encoding):
    status, found, _ = run(("# Größe\n" + PLAIN + OUTPUT).replace("\n", "\r\n"), "--json", encoding=encoding)
    assert (status, found["tolerance_met"]) == (0, True)
    assert found["values"]["u"] == [pytest.approx(0.125), None]


def test_files_formulas_and_grids(run, tmp_path):
    (tmp_path / "mine.py").write_text('print("hello")\nimport qbxgen\nmine = qbxgen.kernel("laplace")\n')
    (tmp_path / "hole.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg"><circle r="0.5"/></svg>')
    (tmp_path / "at.csv").write_text("y;x\n0,25;1,5\n")
    text = """[kernel]\nfile = "mine.py"\n[[curve]]\nfile = "hole.svg"\nneumann = "-1 + x*nx - y*ny - 1"
        [[curve]]\nx = "2*cos(2*pi*t)"\ny = "2*sin(2*pi*t)"
        [problem]\nregion = "interior"\nneumann = "0.5 + x*nx - y*ny"
        [output]\npoints = "at.csv"\nquantities = ["gradient", "flux"]
        grid.x = { from = 1, to = "3/2", count = 3 }\ngrid.y = [0, 1]"""
    _, found, _ = run(text, "--json")  # u = log r + (x² − y²)/2
    x, y = (np.array(found["values"][key]) for key in "xy")
    assert (x.tolist(), y.tolist()) == ([1.5, *[1, 1.25, 1.5] * 2], [0.25, 0, 0, 0, 1, 1, 1])
    np.testing.assert_allclose(found["values"]["du_dy"], y / (x**2 + y**2) - y, atol=1e-8)
    np.testing.assert_allclose(found["flux"]["flux"], [-2 * np.pi, 2 * np.pi])


@pytest.mark.parametrize("obstacle", ['"soft"', '"hard"', '{ k = "2*1.5" }'])
def test_scattering_by_a_disc(run, obstacle):
    text = f"tolerance = 1e-7\n{WAVES}{DISC}[problem]\nplane_wave = [0, 1]\nobstacle = {obstacle}\n"
    _, found, _ = run(text + "[output]\nangles = 0", "--json")
    n = np.arange(-20, 21)
    a, b = {"s": (1, 0), "h": (0, 1), " ": (3 * jvp(n, 3), 2 * jv(n, 3))}[obstacle[1]]
    modes = -(a * jv(n, 2) - b * jvp(n, 2)) / (a * hankel1(n, 2) - b * h1vp(n, 2))
    exact = np.exp(-0.25j * np.pi) / np.sqrt(np.pi) * np.array([modes.sum(), modes @ np.exp(-1j * n)])
    assert found["far_field"]["wave"] == [0, 1]
    np.testing.assert_allclose(joined(found["far_field"], "far_field"), exact, atol=1e-6)
    np.testing.assert_allclose(found["cross_section"]["cross_section"], 2 * (abs(modes) ** 2).sum(), 1e-6)


def test_a_point_source_leaves_no_field_on_a_soft_obstacle(run):
    _, found, _ = run(f"{WAVES}{DISC}[problem]\npoint_source = [3, 0]\n[output]\npoints = [0.6, 0.8]", "--json")
    assert abs(joined(found["values"], "u")) > 0.05
    assert abs(joined(found["values"], "total")) < 1e-9


def test_capacitance(run):
    _, found, _ = run(RING + DISC + "[problem]\ncapacitance = true", "--json")
    np.testing.assert_allclose(found["capacitance"], 2 * np.pi / np.log(2) * np.array([[1, -1], [-1, 1]]))


def test_couette_flow(run):
    text = f'{STOKES}{RING}dirichlet = [0, 0]\n{DISC}dirichlet = ["-y", "x"]\n[problem]\nregion = "interior"\n'
    _, found, _ = run(text + '[output]\npoints = [[1.5, 0]]\nquantities = ["pressure", "force"]', "--json")
    assert list(found["values"]) == ["x", "y", "u_x", "u_y", "pressure"]
    assert found["values"]["u_y"] == [pytest.approx((4 / 1.5 - 1.5) / 3, abs=1e-9)]
    np.testing.assert_allclose(found["force"]["force_x"], 0, atol=1e-9)


def test_a_missed_tolerance_gives_status_3_after_the_results(run, tmp_path):
    text = "tolerance = 1e-17\n" + PLAIN + OUTPUT + "plot = false"
    status, found, err = run(text, "--json", "--out", tmp_path / "new" / "out")
    assert (status, found["tolerance_met"]) == (3, False)
    assert f"warning: {found['warnings'][0]}" in err
    assert [Path(name).name for name in found["files"] if Path(name).exists()] == ["values.csv", "solution.npz"]


MISTAKES = {
    "tolerence = 1\n" + PLAIN: "tolerence is not a known key.*did you mean 'tolerance'",
    PLAIN + "tol = 1e-3": "problem.tol is misplaced; put it at the top.*as tolerance",
    PLAIN + "points = [[1, 2]]": r"problem.points is misplaced; put it under \[output\]",
    "tolerance = 2\n" + PLAIN: "tolerance is a relative error",
    "tolerance = true\n" + PLAIN: "tolerance must be a number",
    PLAIN.replace('"x*y"', "x*y"): "not valid TOML.*line 7.*in quotes",
    "a = " + "[" * 5000: "nested too deeply",
    "": "problem needs|kernel needs one of name, file",
    PLAIN.replace("name", "nmae"): "kernel.nmae.*did you mean 'name'",
    PLAIN.replace("laplace", "laplase"): "kernel.name.*did you mean 'laplace'",
    PLAIN.replace("laplace", "mine.py"): "kernel.name is for shipped kernels",
    PLAIN.replace('name = "laplace', 'file = "a.toml'): "kernel.file must be a .py file",
    PLAIN.replace("laplace", "helmholtz"): "kernel.k is missing",
    PLAIN.replace("laplace", "laplace3d"): "kernel: ",
    PLAIN.replace(LAPLACE, WAVES.replace("2", '"2 - I"')): "kernel: .*negative imaginary",
    PLAIN.replace(DISC, ""): r"curve is missing.*\[\[curve\]\]",
    PLAIN.replace(DISC, DISC + "centre = [0, 0]\n"): r"curve\[0\].centre.*did you mean 'center'",
    PLAIN.replace(DISC, DISC + "radius = -1\n"): r"curve\[0\]: radius must be a positive",
    PLAIN.replace(DISC, DISC + "center = [1]\n"): r"curve\[0\].center must be a point",
    PLAIN + "neumann = 1": "problem.neumann covers the same edges as dirichlet",
    PLAIN.replace(DISC, DISC + 'name = "rim"\nneumann.rin = 1\n'): r"curve\[0\].neumann.rin names no edge.*'rim'",
    PLAIN.replace(DISC, DISC + "robin = 1\n"): r"curve\[0\].robin must be \{ a = 1",
    PLAIN.replace(DISC, DISC + DISC + "shift = [1, 0]\n"): r"cross.*curve 1 is curve\[1\]",
    PLAIN + "[sweep]\nsize = [1, 2]": "sweep.size is neither a parameter",
    PLAIN + "[sweep]\nx = [1, 2]": "sweep.x cannot be a variable",
    PLAIN + 'solver = "fast"': "problem.solver must be",
    PLAIN + '[[material]]\nshape = "circle"\ncoefficient = 0': r"material\[0\]: .*coefficient",
    DISC + "[problem]\nangle_of_attack = 5": "radians",
    PLAIN.replace(DISC, DISC + DISC): "are the same",
    PLAIN.replace('shape = "circle"', 'x = "t"\ny = "t*t"'): r"curve\[0\]: .*not closed",
    PLAIN.replace('shape = "circle"', 'file = "none.csv"'): r"curve\[0\]: .*none.csv: there is no such file",
    PLAIN.replace("x*y", "open(1)"): "problem.dirichlet: the name 'open' is unknown",
    PLAIN.replace("x*y", "log(x)"): "problem.dirichlet: the formula is not finite",
    PLAIN.replace("dirichlet", "neumann").replace("x*y", "1"): "incompatible",
    PLAIN.replace(LAPLACE, STOKES): "problem.dirichlet must be a list of 2",
    LAPLACE + DISC + "dirichlet = 1\n" + RING: r"curve\[1\].dirichlet is missing",
    LAPLACE + DISC + "[problem]\nplane_wave = 0": "problem.plane_wave needs.*helmholtz",
    WAVES + DISC + '[problem]\nplane_wave = 0\nobstacle = "rigid"': "problem.obstacle must be",
    WAVES + DISC + "[problem]\nplane_wave = 0\ndirichlet = 0": "problem.dirichlet has no place",
    DISC + "[problem]\ncapacitance = true": "two or more conductors",
    PLAIN + "[output]\nwindow = [-1e308, 1e308, 0, 1]": "output: window is too far",
    PLAIN + "[output]\nangles = [0]": "output.angles is for the far field",
    PLAIN + '[output]\nquantities = ["pressure"]': "output.quantities.*'gradient', 'flux'",
    PLAIN + "[output]\ngrid.x = { from = 0, to = 1 }\ngrid.y = 0": "output.grid.x.count",
}


@pytest.mark.parametrize("text", MISTAKES, ids=range(len(MISTAKES)))
def test_mistakes_name_the_file_and_the_key(run, text):
    status, out, err = run(text)
    assert (status, out, err.count("a.toml") >= 1) == (1, "", True)
    assert re.fullmatch(f"qbxgen: error: .*({MISTAKES[text]}).*\n", err)


SAMPLES = [path.read_text("utf-8") for path in sorted((ROOT / "examples/problems").glob("[!o]*.toml"))]
KEYS = "tolerance name file k shape x y corners radius center vertices a layers gap region dirichlet neumann"
KEYS += " name names parts shift rotate curves union robin floating material sweep solver closed angle_of_attack"
KEYS += " plane_wave point_source obstacle capacitance points grid grid.x angles quantities window curve kernel"
VALUES = ["0", "-1", "1e308", "1e-320", "nan", "9" * 400, "true", "1979-05-27", '""', '"I"', '"x"', '"1/0"', "[]"]
VALUES += ['"polygon"', '"\\u0000"', "[1, 2]", "[[1, 2], [3]]", "[{}]", "{}", "{ k = [] }", "{ count = 2 }"]


@settings(max_examples=300, derandomize=True, database=None, deadline=None)
@given(st.sampled_from(SAMPLES), st.integers(0, 999), st.sampled_from(["", *KEYS.split()] + [""] * 20), st.data())
def test_any_file_gives_a_problem_or_an_error(tmp_path_factory, sample, place, key, data):
    lines = sample.splitlines()
    place %= len(lines)
    value = data.draw(st.sampled_from(VALUES) | st.sampled_from(VALUES) | st.text(max_size=5))
    lines[place : place + (not key)] = [f"{key or lines[place].split('=')[0]} = {value}"]
    path = tmp_path_factory.getbasetemp() / "fuzz.toml"
    path.write_text("\n".join(lines), "utf-8")
    with suppress(qbx.QbxError):
        list(islice(read_problems(path), 2))


def test_a_run_replaces_all_earlier_results_and_nothing_else(run, tmp_path):
    for name in ("far_field.png", "values.csv", "notes.txt"):
        (tmp_path / name).write_text("old")
    assert run(PLAIN.replace("x*y", "log(x)"), "--out", tmp_path)[0] == 1
    assert (tmp_path / "far_field.png").read_text() == "old"
    assert run(PLAIN + "[output]\nplot = false", "--out", tmp_path)[0] == 0
    assert {path.name for path in tmp_path.iterdir()} == {"a.toml", "notes.txt", "values.csv", "solution.npz"}
    x, y, u = np.loadtxt(tmp_path / "values.csv", delimiter=",", skiprows=1).T
    np.testing.assert_allclose(u, x * y, atol=1e-9)
    assert "which the problem reads" in run(PLAIN + '[output]\npoints = "values.csv"', "--out", tmp_path)[2]
    assert "is not a folder" in run(PLAIN, "--out", tmp_path / "notes.txt" / "out")[2]


@pytest.mark.parametrize("moment", ["writing", "renaming"])
def test_ctrl_c_leaves_one_whole_set(tmp_path, monkeypatch, moment):
    def interrupt(*_):
        signal.raise_signal(signal.SIGINT)

    writers = dict.fromkeys(["values.csv", "flux.csv"], lambda path: path.write_text("new"))
    publish(tmp_path, dict.fromkeys(writers, lambda path: path.write_text("old")))
    if moment == "writing":
        writers["flux.csv"] = interrupt
    else:
        monkeypatch.setattr(os, "replace", lambda *paths: (os.rename(*paths), interrupt()))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs ignore it
    with pytest.raises(KeyboardInterrupt):
        publish(tmp_path, writers)
    signal.signal(signal.SIGINT, before)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old" if moment == "writing" else "new"] * 2


def test_a_launcher_without_mpi4py_is_explained(run, monkeypatch):
    monkeypatch.setenv("PMI_SIZE", "2")
    monkeypatch.setitem(sys.modules, "mpi4py", None)
    assert "pip install mpi4py" in run(PLAIN)[2]


def mpiexec(folder, text, *more, ranks=2):
    if not (launcher := shutil.which("mpiexec", path=Path(sys.executable).parent)):
        pytest.skip("no mpiexec in this environment")
    (folder / "a.toml").write_text(text)
    command = [launcher, "-n", str(ranks), sys.executable, "-m", "qbxgen", "solve", "a.toml", "--json", "--out", "out"]
    return subprocess.run([*command, *more], cwd=folder, capture_output=True, text=True, timeout=120)


def test_two_ranks_print_and_write_once(tmp_path):
    done = mpiexec(tmp_path, "tolerance = 1e-6\n" + PLAIN + OUTPUT)
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    assert (found["ranks"], found["values"]["u"]) == (2, [pytest.approx(0.125), None])
    assert len(list((tmp_path / "out").iterdir())) == 3


def test_ranks_with_different_files_are_refused_unless_they_run_apart(tmp_path):
    (tmp_path / "b.toml").write_text("tolerance = 1e-4\n" + PLAIN)
    other = [":", "-n", "1", sys.executable, "-m", "qbxgen", "solve", "b.toml", "--json"]
    done = mpiexec(tmp_path, "tolerance = 1e-3\n" + PLAIN, *other, ranks=1)
    assert (done.returncode, done.stdout) == (1, "")
    assert re.search("b.toml on rank 1 differs from a.toml.*--apart", done.stderr)
    done = mpiexec(tmp_path, "tolerance = 1e-3\n" + PLAIN, "--apart", *other, "--apart", ranks=1)
    assert done.returncode == 0, done.stderr
    assert sorted(map(float, re.findall(r'"tolerance": ([\d.e-]+)', done.stdout))) == [1e-4, 1e-3]


def test_an_error_on_one_rank_ends_both(tmp_path):
    code = "from mpi4py import MPI\nimport qbxgen\n1 / (1 - MPI.COMM_WORLD.rank)\nG = qbxgen.kernel('laplace')"
    (tmp_path / "mine.py").write_text(code)
    done = mpiexec(tmp_path, PLAIN.replace('name = "laplace"', 'file = "mine.py"'), "--run-kernel-file")
    assert (done.returncode, done.stdout, done.stderr.count("ZeroDivisionError")) == (1, "", 1)
    assert "rank 1" in done.stderr


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)


def test_the_manual_runs(tmp_path, monkeypatch):
    import matplotlib.pyplot as plt

    plt.switch_backend("Agg")
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples/problems", tmp_path, dirs_exist_ok=True)
    for block in blocks("problem-files.md", "toml"):
        Path("a.toml").write_text(block, "utf-8")
        read_problem(Path("a.toml"))
    exec("\n".join(blocks("problem-files.md", "python")), {})
    plt.close("all")


@pytest.mark.parametrize("path", sorted((ROOT / "examples/problems").glob("[!o]*.toml")), ids=lambda p: p.stem)
def test_example_files_are_valid(path):
    read_problem(path)
