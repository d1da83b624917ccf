"""The Stokes drag on a spheroid that moves at 45° to its axis. It does not point against the motion."""

import qbxgen as qbx

u = qbx.solve(qbx.kernel("stokes3d", mu=1), qbx.surfaces.ellipsoid(1, 0.5, 0.5), dirichlet=(1, 0, 1), tol=1e-4)
print("force", u.force()[0], "torque", u.torque()[0])
u.plot(plane="y", add=lambda p: (-1, 0, -1)).figure.savefig("drag.png")
