"""A reader with nothing but an exported file can call it: every argument here is built from the file's own head."""

import re

import numpy as np
import pytest
from scipy import integrate

import qbxgen as qbx
from qbxgen.codegen.request import Request
from qbxgen.codegen.schedules import SCHEDULES
from qbxgen.runtime.devices import choose_device
from qbxgen.runtime.drivers import cl
from qbxgen.runtime.program_text import text_of, whole_text
from qbxgen.symbolic.integrand import Integrand

pytestmark = pytest.mark.filterwarnings("ignore::pyopencl.CompilerWarning")
SOURCES, NORMALS = np.array([[0.0, 0.1], [0.3, -0.2], [-0.4, 0.0]]), np.array([[0.6, 0.8], [0, 1], [-1, 0]])
TARGETS, MU, C = np.array([[2.0, 1.0], [-1.5, 2.5]]), 1.5, 0.25


def stokes(x, normal):
    """D + c·S of Stokes flow at the displacement x."""
    square, outer = x @ x, np.outer(x, x)
    return outer * (x @ normal) / (np.pi * square**2) + C * (outer / square - np.log(square) / 2 * np.eye(2)) / (
        4 * np.pi * MU
    )


class Exported:
    def __init__(self, name, schedule):
        G = qbx.kernel("stokes", mu=MU)
        request = Request(name, SCHEDULES[schedule], Integrand.of((qbx.D(G) + C * qbx.S(G))._terms.layers))
        self.name, self.text = name, whole_text(text_of(request))
        head = self.text[: self.text.index("#pragma")]
        entries = re.findall(r"^// (\w+) {2,}(.*(?:\n// {13,}.*)*)", head, re.MULTILINE)
        self.described = {name: re.sub(r"\n// +", " ", words) for name, words in entries}
        self.items = int(re.search(r"work-groups of (\d+)", head)[1])

    def shape(self, name, **sizes):
        axes = re.match(r"(?:int|double)((?:\[\w*\])+)", self.described[name])[1][1:-1].split("][")
        return tuple(int(axis) if axis.isdigit() else sizes[axis] for axis in axes)

    def rows(self, name, count, **fields):
        """Each field goes where the head lists it. A keyword is a word of its description; the rest are zero."""
        columns = []
        for words, width in re.findall(r"(.+?) \((\d)\)(?:, |$)", self.described[name].split(": ", 1)[1]):
            value = next((x for word, x in fields.items() if word in words), 0.0)
            columns.append(np.broadcast_to(value, (count, int(width))))
        array = np.hstack(columns)
        assert array.shape[1] == self.shape(name, **dict.fromkeys([name, "task_count"], count))[-1]
        return array

    def run(self, shape, **given):
        """The arguments go in the order of the head."""
        context = cl.Context([choose_device().native])
        queue, flags = cl.CommandQueue(context), cl.mem_flags.READ_WRITE | cl.mem_flags.COPY_HOST_PTR
        given |= {"tile_count": 1, "results": np.zeros(shape)}
        given["parameters"] = self.rows("parameters", 1, mu=[MU, 0], c1=[C, 0])
        arguments = []
        for name, words in self.described.items():
            array = np.ascontiguousarray(given[name], float if words.startswith("double") else np.int32)
            is_array = re.match(r"(int|double)\[", words)
            arguments.append(cl.Buffer(context, flags, hostbuf=array) if is_array else np.int32(given[name]))
        getattr(cl.Program(context, self.text).build(), self.name)(queue, (self.items,), (self.items,), *arguments)
        cl.enqueue_copy(queue, given["results"], arguments[-1])
        return given["results"]


@pytest.mark.parametrize(
    ("name", "schedule"), [("plain_sum", "lanes"), ("plain_sum", "tiles"), ("expanded_sum", "lanes")]
)
def test_sums(name, schedule, random):
    code = Exported(name, schedule)
    strengths = random.normal(size=code.shape("strengths", sources=3))
    assert code.shape("tiles", tile_count=1) == (1, 6)
    results = code.run(
        code.shape("results", targets=2),
        first_tile=0,
        order=12,
        mode=0,
        tiles=[0, 2, 0, 1, 0, 3],
        ranges=[0, 3, 0],
        targets=code.rows("targets", 2, position=TARGETS, centre=[0.05, -0.02]),
        sources=code.rows("sources", 3, position=SOURCES, normal=NORMALS),
        strengths=strengths,
    )
    right = [sum(stokes(x - y, m) @ f for y, m, f in zip(SOURCES, NORMALS, strengths, strict=True)) for x in TARGETS]
    np.testing.assert_allclose(results, right, rtol=1e-13)


def test_moments_against_chebyshev_polynomials_under_the_sinh_map():
    code, s0, scale, gap = Exported("panel_moments", "lanes"), 0.3, 0.02, np.array([0.004, -0.02])
    assert "s = s0 + scale*sinh(extent*v)" in code.described["results"]

    def place(s):  # T₁ and T₂/10
        return np.array([s, (2 * s * s - 1) / 10])

    def integrand(s):
        velocity = np.array([1, 0.4 * s])
        entries = stokes(place(s0) + gap - place(s), np.array([velocity[1], -velocity[0]]) / np.hypot(*velocity))
        return np.cos(np.arange(4) * np.arccos(s))[:, None, None] * entries * np.hypot(*velocity)

    shapes = np.zeros(code.shape("shapes", panels=1, terms=3))
    shapes[0, 1, 0], shapes[0, 2, 1], shapes[0, 0, 2], shapes[0, 1, 3] = 1, 0.1, 1, 0.4
    nodes, weights = np.polynomial.legendre.leggauss(40)
    extents = [np.arcsinh((1 - s0) / scale), -np.arcsinh((1 + s0) / scale)]
    results = code.run(
        code.shape("results", task_count=1, moments=4),
        **{"task_count": 1, "order": 14, "sides": 1, "halves": 2, "nodes": 40, "terms": 3, "moments": 4},
        rule=np.c_[(nodes + 1) / 2, weights / 2].reshape(code.shape("rule", nodes=40)),
        shapes=shapes,
        panels=[0],
        tasks=code.rows("tasks", 1, point=gap, s0=s0, scale=scale, extents=extents, centre=[0, 0.002]),
    )
    right = integrate.quad_vec(integrand, -1, 1, epsabs=1e-13, points=[s0])[0]
    np.testing.assert_allclose(results[0, ..., 0], right, atol=1e-12)
