"""Run under mpiexec by test_mpi.py: on_ranks.py OUT.npz."""

import os
import sys

import numpy as np
from mpi4py.MPI import COMM_WORLD as comm

import qbxgen as qbx

G, curve = qbx.kernel("helmholtz", k=3.0), qbx.curves.starfish()
boundary, op = qbx.discretize(curve, panels=250), qbx.D(G) - 1j * qbx.S(G)
density, points = np.sin(10 * np.pi * boundary.t), np.random.default_rng(0).uniform(-2, 2, (3000, 2))
fast, small = (qbx.I + op).on(boundary, method="fmm", comm=comm), qbx.discretize(curve, panels=40)
applies = {
    "on": fast @ density,
    "adjoint": op.on(small, comm=comm).H @ np.cos(small.points[:, 0]),
    "dense": op.on(small, comm=comm).toarray(),
    "global": qbx.S(G).on(small, method="global", order=5, comm=comm) @ small.weights,
    "at": op.at(points, boundary, method="fmm", comm=comm) @ density,
    "idle ranks": op.at([[3.0, 0.0]], boundary, method="fmm", comm=comm) @ density,
    "point_sum": qbx.point_sum(G, points, np.ones(3000), method="fmm", comm=comm),
}
u = qbx.scatter(G, curve, qbx.plane_wave(0.3), comm=comm)
medium = qbx.discretize(curve, panels=50)
inverse = (qbx.I / 2 + op).on(medium, comm=comm).factorize(tol=1e-4)
solves = {"scatter": u([[2.0, 0.5], [1.0, 0.0]]), "inverse": inverse.solve(medium.points, tol=1e-13).unknowns}
strip = qbx.scatter(G, qbx.curves.segment((0, 0), (1, 0)), qbx.plane_wave(0.3), tol=1e-4, comm=comm)
solves["strip"] = np.append(strip([[2.0, 0.5], [0.5, 0.0]]), strip.flux())
ball = qbx.scatter(
    qbx.kernel("helmholtz3d", k=1), qbx.surfaces.sphere(), qbx.plane_wave(direction=(0, 0, 1)), tol=1e-3, comm=comm
)
solves["ball"] = ball([[0, 0, 2], [0.6, 0.8, 0]])
waves = [qbx.plane_wave(angle) for angle in np.linspace(0, 6, 25)]
sweep = qbx.scatter(G, curve, waves, solver="direct", comm=comm)
solves["sweep"] = np.array([own.far_field(0.0) for own in sweep])
solves["gmres"] = qbx.scatter(G, curve, waves[0], solver="gmres", comm=comm).far_field([0.0, 1.0])
os.environ["QBXGEN_SCHEDULE"] = "tiles"
recorded = (qbx.I + op).on(boundary, method="fmm", tol=1e-3, comm=comm)
applies["recorded"] = [recorded @ density for _ in range(3)][2]
del os.environ["QBXGEN_SCHEDULE"]


def fails_on_the_last_rank(p):
    if comm.rank == comm.size - 1:
        raise ValueError("no data here")
    return p[:, 0]


try:
    qbx.solve(G, curve, dirichlet=fails_on_the_last_rank, comm=comm)
    message = ""
except (ValueError, qbx.QbxError) as error:
    message = str(error)

reports = comm.gather((message, fast.nbytes))
if comm.rank == 0:
    messages, sizes = zip(*reports, strict=True)
    np.savez(sys.argv[1], **applies, **solves, messages=messages, sizes=sizes)
