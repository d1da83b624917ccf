"""Stokes flow round three obstacles. In the plane it needs a wall, on which the stream is given."""

import qbxgen as qbx

wall = qbx.curves.ellipse(5, 3)
bodies = [
    qbx.curves.circle(0.5, center=(-2, -0.5)),
    qbx.curves.starfish(center=(0, 0.9), scale=0.6),
    qbx.curves.ellipse(0.8, 0.3, center=(2, -0.7), angle=0.8),
]
velocities = [(1, 0), (0, 0), (0, 0), (0, 0)]
u = qbx.solve(qbx.kernel("stokes", mu=1), [wall, *bodies], region="interior", dirichlet=velocities, tol=1e-8)
forces = u.force()
print("drag and lift on each body", forces[1:], sep="\n")
u.plot().figure.savefig("stokes.png")
