"""An exterior Helmholtz problem on the starfish, checked against the field of a point source inside it."""

import time

import numpy as np
from scipy.special import hankel1

import qbxgen as qbx

start = time.perf_counter()
G = qbx.kernel("helmholtz", k=0.5)
source = np.array([0.1, 0.2])


def exact(points):
    return hankel1(0, 0.5 * np.linalg.norm(points - source, axis=1))


u = qbx.solve(G, qbx.curves.starfish(), region="exterior", dirichlet=exact, tol=1e-10)

points = np.array([[3.0, 0.0], [-1.0, 2.0], [0.0, 1.25 + 1e-3], [1.0 + 1e-12, 0.0]])
error = np.abs(u(points) - exact(points)).max() / np.abs(exact(points)).max()
print(u)
print(f"error against the exact solution: {error:.1e}, in {time.perf_counter() - start:.1f} s")
