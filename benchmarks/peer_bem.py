"""A capacitance by ngsolve.bem. It runs in the peers' environment, and prints the time and C/4π.

Usage: peer_bem.py SHAPE ORDER MAXH LEVELS BONUS
"""

import json
import sys
import time

import ngsolve as ng
from netgen import occ
from ngsolve.bem import LaplaceSL


def capacitance(shape, order, maxh, levels, bonus):
    body = occ.Sphere((0, 0, 0), 1) if shape == "sphere" else occ.Box((0, 0, 0), (1, 1, 1))
    body.edges.hpref = body.vertices.hpref = int(levels > 0)
    faces = occ.Glue(body.faces)
    mesh = ng.Mesh(occ.OCCGeometry(faces).GenerateMesh(maxh=maxh, curvaturesafety=0.3, quad_dominated=shape == "cube"))
    if levels:
        mesh.RefineHP(levels, 0.15)
    if shape == "sphere":
        mesh.Curve(order + 4)
    space = ng.SurfaceL2(mesh, order=order, dual_mapping=False)
    u, v = space.TnT()
    ds = ng.ds(bonus_intorder=bonus)
    single, right = (LaplaceSL(u * ds) * v * ds).mat, ng.LinearForm(v * ds).Assemble().vec
    mass = ng.BilinearForm(u * v * ds, diagonal=True).Assemble().mat.Inverse()
    density = ng.solvers.CG(single, right, mass, tol=1e-4, maxsteps=500, printrates=False)
    return ng.InnerProduct(density, right) / (4 * ng.pi)


with ng.TaskManager():
    runs = []
    for _ in range(3):
        start = time.perf_counter()
        value = capacitance(sys.argv[1], int(sys.argv[2]), float(sys.argv[3]), *map(int, sys.argv[4:]))
        runs.append(time.perf_counter() - start)
print(json.dumps({"seconds": min(runs), "value": value}))
