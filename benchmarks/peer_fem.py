"""The L-shape by NGSolve at order 12 with 14 levels toward every corner. Prints seconds and u(0.99, 0.99)."""

import time

import ngsolve
from netgen.geom2d import SplineGeometry

VERTICES = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]


def solved():
    geometry = SplineGeometry()
    points = [geometry.AppendPoint(*vertex, hpref=1) for vertex in VERTICES]
    for first, second in zip(points, points[1:] + points[:1], strict=True):
        geometry.Append(["line", first, second], bc="wall")
    mesh = ngsolve.Mesh(geometry.GenerateMesh(maxh=0.5))
    mesh.RefineHP(14, factor=0.25)
    space = ngsolve.H1(mesh, order=12, dirichlet="wall")
    (trial, test), u = space.TnT(), ngsolve.GridFunction(space)
    matrix = ngsolve.BilinearForm(ngsolve.grad(trial) * ngsolve.grad(test) * ngsolve.dx, symmetric=True).Assemble().mat
    u.Set(ngsolve.x**2, ngsolve.BND)
    u.vec.data -= matrix.Inverse(space.FreeDofs(), inverse="sparsecholesky") @ matrix * u.vec
    return u(mesh(0.99, 0.99))


times = []
with ngsolve.TaskManager():
    for _ in range(3):
        start, value = time.perf_counter(), solved()
        times.append(time.perf_counter() - start)
print(min(times), value)
