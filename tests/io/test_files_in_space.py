"""Problem files with surfaces, and their results."""

import json

import meshio
import numpy as np
import pytest
from in_space import CORNERS, CUBE, TRIANGLES, mie, relative, stl
from matplotlib.image import imread

import qbxgen as qbx
from qbxgen.cli.main import main


def run(tmp_path, capsys, text, *more):
    (tmp_path / "problem.toml").write_text(text)
    status, printed = main(["solve", str(tmp_path / "problem.toml"), "--json", *map(str, more)]), capsys.readouterr()
    return json.loads(printed.out) if status == 0 else printed.err


def test_a_capacitance_from_a_file_with_its_pictures(tmp_path, capsys):
    (tmp_path / "cube.stl").write_text(stl(CORNERS[TRIANGLES]))
    text = '[[surface]]\nfile = "cube.stl"\nscale = 2\n[problem]\ncapacitance = true\n[output]\nvtk = true\nplane = "z"'
    found = run(tmp_path, capsys, text, "--out", tmp_path / "out")
    assert (found["tolerance"], found["capacitance"]) == (1e-3, [[pytest.approx(2 * CUBE, rel=1e-3)]])
    assert all(imread(tmp_path / "out" / name).std() > 0.1 for name in ("field.png", "surface.png"))
    skin = meshio.read(tmp_path / "out/field.vtu").point_data
    assert np.median(skin["u"]) == pytest.approx(1, abs=1e-2) and skin["flux"].max() < 0
    assert -qbx.load(tmp_path / "out/solution.npz")[0].flux()[0] == pytest.approx(2 * CUBE, rel=1e-3)


SCATTERING = """
tolerance = 1e-3
[kernel]
name = "helmholtz3d"
k = 1
[[surface]]
shape = "sphere"
[problem]
plane_wave = [0, 0, 1]
[output]
directions = [[0, 0, 1], [2, 0, 0]]
points = "points.csv"
"""


def test_scattering_from_a_problem_file(tmp_path, capsys):
    (tmp_path / "points.csv").write_text("x;y;z\n0,6;0;0,8\n0;0;0\n")
    found = run(tmp_path, capsys, SCATTERING)
    far = np.array(found["far_field"]["far_field_re"]) + 1j * np.array(found["far_field"]["far_field_im"])
    assert relative(far, mie(1, np.array([1, 0]), value=1)) < 1e-3
    assert found["values"]["total_re"] == [pytest.approx(0, abs=1e-3), None]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[[surface]]", "[[curve]]", "needs [[surface]]"),
        ('"sphere"', '"circle"', "surface[0].shape must be one of"),
        ("plane_wave = [0, 0, 1]", "plane_wave = 0", "a direction [x, y, z]"),
        ("directions", "angles", "in space give directions"),
        ('"points.csv"', "[[1, 2]]", "[[x, y, z], ...]"),
        ('shape = "sphere"', 'x = "u"\ny = "v"\nz = 0', "does not close"),
    ],
)
def test_a_wrong_problem_file_is_explained(old, new, message, tmp_path, capsys):
    (tmp_path / "points.csv").write_text("1 2 3")
    assert message in run(tmp_path, capsys, SCATTERING.replace(old, new))


def test_show_lists_a_solid_and_marks_a_hole(tmp_path, capsys):
    for status, triangles in enumerate((TRIANGLES, TRIANGLES[1:])):
        (tmp_path / "brick.stl").write_text(stl(3 * CORNERS[triangles]))
        assert main(["show", str(tmp_path / "brick.stl"), "--out", str(tmp_path / "brick.png")]) == status
        assert ("it is open" if status else "0 to 3") in capsys.readouterr()[status]
        assert (imread(tmp_path / "brick.png")[..., :3] == (1, 0, 0)).all(axis=2).any() == status


def test_a_solution_with_materials_reopens_and_damage_is_refused(tmp_path):
    G, core, shell = qbx.kernel("laplace3d"), qbx.surfaces.sphere().named("core"), qbx.surfaces.sphere(2)
    u = qbx.scatter(G, core, qbx.uniform_field((0, 0, 1)), materials=[qbx.Material(shell, 3)], tol=1e-2)
    u.save(tmp_path / "u.npz")
    again, points = qbx.load(tmp_path / "u.npz"), [[0, 0, 1.5], [3, 0, 1], [0, 0, 2], [0, 0, 0]]
    np.testing.assert_allclose(again.total(points), u.total(points), rtol=1e-12)
    assert again.flux("core") == u.flux("core")
    u.save_vtk(tmp_path / "box.vtu", window=(1.1, 3, 0, 1, 0, 1), resolution=8)
    assert set(meshio.read(tmp_path / "box.vtu").cell_data["material"][0]) == {0, 1}
    arrays = dict(np.load(tmp_path / "u.npz"))
    for key in (key for key in arrays if key.startswith("boundary_")):
        np.savez(tmp_path / "bad.npz", **arrays | {key: arrays[key].ravel()[1:]})
        with pytest.raises(qbx.QbxError, match="not a whole saved solution"):
            qbx.load(tmp_path / "bad.npz")
