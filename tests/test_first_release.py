"""What was written for the first release still works. `release/` holds that release's own files: never renew them.

Code that today's manual or gallery still has word for word is run by their tests, and not again here.
"""

import json
import re
import runpy
from functools import partialmethod
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from exact_fields import disc_scattering

import qbxgen as qbx
from qbxgen.cli.main import main
from qbxgen.curves import circle
from qbxgen.io.problems.problem_file import read_problem

matplotlib.use("agg")
ROOT, RELEASE = Path(__file__).parents[1], Path(__file__).parent / "release"
ANSWERS = json.loads((RELEASE / "examples/problems/answers.json").read_text("utf-8"))  # first rows, as it printed them
LAPLACE, POINTS = qbx.kernel("laplace"), np.array([[1.5, 0.3], [0, 1.0], [0.3, -0.4]])


def text(path):
    return path.read_text("utf-8") if path.exists() else ""


def blocks(page, language="python"):
    return re.findall(rf"^```{language}\n(.*?)^```", text(page), re.DOTALL | re.MULTILINE)


def todays(page):
    return blocks(ROOT / page.name) + blocks(ROOT / "docs" / page.name)


PAGES = sorted((RELEASE / "manual").glob("*.md"))
CHANGED_PAGES = [page for page in PAGES if not set(blocks(page)) <= set(todays(page))]
CHANGED_EXAMPLES = [
    x for x in sorted((RELEASE / "examples").glob("*.py")) if text(x) != text(ROOT / "examples" / x.name)
]


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(qbx.Solution, "plot", partialmethod(qbx.Solution.plot, resolution=30))


@pytest.mark.parametrize("page", CHANGED_PAGES, ids=lambda page: page.name)
def test_its_manual_runs_and_its_assertions_hold(page):
    scope = {}
    for block in blocks(page):
        if name := re.match(r"# (\w+\.py)\n", block):
            Path(name[1]).write_text(block, "utf-8")
        else:
            exec(compile(block, page.name, "exec"), scope)
    assert scope["qbx"] is qbx


@pytest.mark.parametrize("path", CHANGED_EXAMPLES, ids=lambda path: path.name)
def test_its_examples_meet_their_tolerance(path):
    u = runpy.run_path(str(path))["u"]
    assert u.error_estimate <= u.tol


def test_its_problem_files_are_read():
    texts = blocks(RELEASE / "manual/problem-files.md", "toml")
    for i, block in enumerate(texts):
        Path(f"{i}.toml").write_text(block, "utf-8")
    paths = [*sorted(Path().glob("*.toml")), RELEASE / "examples/problems/obstacles.toml"]
    assert [read_problem(path).kind for path in paths] == ["data", "data", "scattering", "capacitance", "scattering"]


@pytest.mark.parametrize("name", ANSWERS)
def test_its_problem_files_give_its_answers(name, capsys):
    assert main(["solve", str(RELEASE / f"examples/problems/{name}.toml"), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    for title, table in ANSWERS[name].items():
        now = found[title] if title == "capacitance" else [found[title][column][:4] for column in table]
        then = table if title == "capacitance" else list(table.values())
        np.testing.assert_allclose(now, then, rtol=0, atol=10 * found["tolerance"] * np.abs(then).max())


def helmholtz(k):
    return qbx.kernel("helmholtz", k=k)


SAVED = {
    "flux": lambda: qbx.solve(LAPLACE, [circle(2), circle(1)], "interior", neumann=[0.5, -1], tol=1e-8),
    "small_hole": lambda: qbx.solve(LAPLACE, [circle(1), circle(0.01)], "interior", dirichlet=[0, 1], tol=1e-8),
    "flow": lambda: qbx.solve(
        qbx.kernel("stokes", mu=2), [circle(), circle(0.25)], "interior", dirichlet=[(0, 0), (1, 0)], tol=1e-8
    ),
    "hard": lambda: qbx.scatter(helmholtz(2), circle(), qbx.plane_wave(0), "hard", tol=1e-8),
    "penetrable": lambda: qbx.scatter(
        helmholtz(2), circle(), [qbx.plane_wave(0), qbx.point_source((3, 0))], helmholtz(3), tol=1e-8
    ),
}


@pytest.mark.parametrize("name", SAVED)
def test_its_result_files_agree_with_todays_solutions_down_to_the_density(name):
    saved, solved = qbx.load(RELEASE / f"results/{name}.npz"), SAVED[name]()
    qbx.save("again.npz", saved)
    for then, again, now in zip(*(np.atleast_1d(x) for x in (saved, qbx.load("again.npz"), solved)), strict=True):
        np.testing.assert_allclose(now.boundary.points, then.boundary.points, atol=1e-14)
        np.testing.assert_allclose(now.density, then.density, atol=1e-7 * np.abs(then.density).max())
        assert abs(now.iterations - then.iterations) <= 1
        for u in (then, again):
            np.testing.assert_allclose(u(POINTS), now(POINTS), atol=1e-8)
            np.testing.assert_allclose(u.flux(), now.flux(), atol=1e-7)


def test_its_penetrable_obstacle_has_the_field_of_the_series_inside_too():
    u = qbx.load(RELEASE / "results/penetrable.npz")[0]
    np.testing.assert_allclose(u(POINTS), disc_scattering(2, 3, POINTS), atol=1e-8)
