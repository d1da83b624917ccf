"""A refusal names the true cause, in the words of the user's own problem."""

import re

import numpy as np
import pytest

import qbxgen as qbx
from qbxgen.io.problems.problem_file import read_problems
from qbxgen.support.arguments import suggestion

LAPLACE, WAVES = qbx.kernel("laplace"), qbx.kernel("helmholtz", k=1)
CIRCLE, RING = qbx.curves.circle(), [qbx.curves.circle(2), qbx.curves.circle()]
BOX, CRACK = qbx.surfaces.box(), qbx.curves.segment((-1, 0), (1, 0))
CALLS = {
    "solve": lambda **more: qbx.solve(LAPLACE, CIRCLE, dirichlet=0, **more),
    "scatter": lambda **more: qbx.scatter(WAVES, CIRCLE, qbx.plane_wave(), **more),
    "capacitance": lambda **more: qbx.capacitance(RING, **more),
}


@pytest.mark.parametrize(
    ("function", "argument", "mend"),
    [
        ("scatter", "region", "always exterior"),
        ("scatter", "dirichlet", "obstacle='soft'"),
        ("scatter", "floating", "use qbx.solve"),
        ("capacitance", "dirichlet", "use qbx.solve"),
        ("capacitance", "obstacle", "for qbx.scatter"),
        ("capacitance", "kernel", "always Laplace's"),
        ("solve", "obstacle", "for qbx.scatter"),
        ("solve", "incident", "for qbx.scatter"),
    ],
)
def test_an_argument_of_another_function(function, argument, mend):
    with pytest.raises(qbx.QbxError, match=f"{function} has no argument '{argument}'; .*{mend}"):
        CALLS[function](**{argument: 0})


def test_a_suggestion_is_never_the_word_itself():
    assert suggestion("region", ["region", "tol"]) == ""
    assert suggestion("regoin", ["region", "tol"]) == "; did you mean 'region'?"
    assert suggestion("REGION", ["region", "tol"], meant="region") == "; did you mean 'region'?"


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({}, "give each face exactly one"),
        ({"dirichlet": [1, 2]}, "there is 1 surface"),
        ({"dirichlet": 0, "neumann": 0}, "both cover every face"),
        ({"dirichlet": {1.5: 0}}, "the face's name, the surface's number"),
        ({"dirichlet": {"left": 0}, "materials": [qbx.Material(BOX.moved((3, 0, 0)), 2)]}, "names the face 'left'"),
    ],
)
def test_a_solve_in_space_speaks_of_surfaces_and_faces(given, words):
    with pytest.raises(qbx.QbxError, match=words) as refusal:
        qbx.solve(qbx.kernel("laplace3d"), qbx.surfaces.sphere(), **given)
    assert not re.search("curve|edge", str(refusal.value))


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("[problem]\ndirichlet = 0\nneumann = 0", "the same faces"),
        ("[problem]\ndirichlet = [0, 1]", "for each surface its own"),
        ("dirichlet = 0\n[[surface]]\nshape = 'sphere'\nradius = 2", "every surface without one"),
        ("[output]\nfloating = 0", r"under \[\[surface\]\]"),
    ],
)
def test_a_problem_file_in_space_speaks_of_surfaces_and_faces(tmp_path, lines, words):
    (tmp_path / "p.toml").write_text(f"[kernel]\nname = 'laplace3d'\n[[surface]]\nshape = 'sphere'\n{lines}")
    with pytest.raises(qbx.QbxError, match=words) as refusal:
        next(iter(read_problems(tmp_path / "p.toml", False)))
    assert not re.search("curve|edge", str(refusal.value))


@pytest.mark.parametrize(("nu", "stiffness"), [(0.5, "infinite"), (0.5 - 1e-9, "5e.08")])
def test_a_crack_in_an_incompressible_solid(nu, stiffness):
    with pytest.raises(qbx.QbxError, match=f"which is {stiffness}.*incompressible.*Stokes"):
        qbx.solve(qbx.kernel("elasticity", mu=1, nu=nu), CRACK, neumann=lambda p, n: -n, tol=1e-4)


@pytest.mark.parametrize("G", [qbx.kernel("stokes", mu=1), qbx.kernel("elasticity", mu=1, nu=0.4999)])
def test_both_mends_open_the_crack_as_griffith_says(G):
    u = qbx.solve(G, CRACK, neumann=lambda p, n: -n, tol=1e-4)
    assert u([[0, 1e-9]])[0, 1] == pytest.approx(0.5, rel=1e-3)  # (1 − ν)·p·a/μ


def ring(size):
    def position(u, v):
        radius = size * (2 + np.cos(2 * np.pi * v))
        return radius * np.cos(2 * np.pi * u), radius * np.sin(2 * np.pi * u), size * np.sin(2 * np.pi * v)

    return qbx.Surface(position)


@pytest.mark.parametrize("size", [1e99, 1e-99])
@pytest.mark.parametrize(
    "shape",
    [
        qbx.surfaces.sphere,
        lambda size: qbx.surfaces.torus(size, size / 2),
        lambda size: qbx.surfaces.cylinder(size, size),
        lambda size: qbx.surfaces.box(high=[size] * 3),
        lambda size: BOX.moved(scale=size),
        ring,
    ],
)
def test_a_surface_beyond_double_precision(shape, size):
    with pytest.raises(qbx.QbxError, match=r"across.*other units"):
        shape(size)


@pytest.mark.parametrize("size", [1e99, 1e-99])
def test_a_mesh_beyond_double_precision(tmp_path, size):
    vertices = f"v 0 0 0\nv {size} 0 0\nv 0 {size} 0\nv 0 0 {size}\n"
    (tmp_path / "wedge.obj").write_text(vertices + "f 1 2 3\nf 1 2 4\nf 1 3 4\nf 2 3 4\n")
    with pytest.raises(qbx.QbxError, match=r"across.*other units"):
        qbx.surfaces.read(tmp_path / "wedge.obj")


@pytest.mark.parametrize("radius", [1e74, 1e-74])
def test_laplace_reaches_the_limits_of_size_and_stokes_blames_the_units(radius):
    ball = qbx.surfaces.sphere(radius)
    assert qbx.capacitance(ball, tol=1e-2)[0, 0] / radius == pytest.approx(4 * np.pi, rel=1e-2)
    with pytest.raises(qbx.QbxError, match="range of double precision; use units"):
        qbx.solve(qbx.kernel("stokes3d", mu=1), ball, dirichlet=(1, 0, 0), tol=1e-2)
