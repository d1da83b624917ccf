"""What is past a limit is refused soon, and in little memory."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

CODE = """
import resource, numpy as np, qbxgen as qbx
from qbxgen import curves, surfaces
laplace, circle = qbx.kernel("laplace"), curves.circle()
qbx.solve(laplace, circle, dirichlet=1)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**30,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
teeth = np.exp(2j * np.pi * np.arange(30_000) / 30_000) * np.resize([1, 0.9998], 30_000)
for work in (
    lambda: qbx.solve(laplace, curves.polygon(teeth.view(float).reshape(-1, 2)), dirichlet=1),
    lambda: qbx.solve(laplace, circle, dirichlet=1, materials=[qbx.Material(circle, 2 + i) for i in range(1001)]),
    lambda: surfaces.read("many.stl"),
    lambda: qbx.scatter(qbx.kernel("helmholtz3d", k=100), surfaces.sphere(), qbx.plane_wave()),
    lambda: qbx.discretize(surfaces.sphere(), max_length=1e-3),
):
    try:
        work()
    except qbx.QbxError as error:
        print(error)
"""


@pytest.mark.skipif(not Path("/proc/self/statm").exists(), reason="needs Linux")
def test_edges_materials_triangles_wavelengths_and_patches(tmp_path):
    triangles = np.zeros(count := 200_001, [("numbers", "<f4", 12), ("spare", "<u2")])
    triangles["numbers"] = np.random.default_rng(0).random((count, 12))
    (tmp_path / "many.stl").write_bytes(bytes(80) + count.to_bytes(4, "little") + triangles.tobytes())
    lines = subprocess.check_output([sys.executable, "-c", CODE], cwd=tmp_path, text=True).splitlines()
    causes = "nodes", "different materials", "200,000", "wavelengths", "nodes"
    assert [cause for cause, line in zip(causes, lines, strict=True) if cause not in line] == []
