"""The capacitance of a part from a mesh file, and the charge on its surface."""

from pathlib import Path

import numpy as np

import qbxgen as qbx

part = qbx.surfaces.read(Path(__file__).parent / "problems" / "bracket.stl")  # in millimetres
u = qbx.solve(qbx.kernel("laplace3d"), part, dirichlet=-1, tol=3e-3)
C = u.flux()[0]
print(f"{8.8541878e-3 * C:.3f} pF, as a sphere of radius {C / (4 * np.pi):.2f} mm")
u.plot_surface(cmap="inferno", vmin=0).figure.savefig("bracket.png")
