"""A plane wave meets a sound-soft ring, in three dimensions."""

import qbxgen as qbx

ring = qbx.surfaces.torus(1, 0.3).moved(angle=1.2, axis=(0, 1, 0))
u = qbx.scatter(qbx.kernel("helmholtz3d", k=7), ring, qbx.plane_wave(direction=(1, 0, 0)), tol=1e-3)
print("cross-section", u.cross_section())
u.plot_surface(quantity="value", plane="z", window=(-2, 3, -2, 2)).figure.savefig("ring.png")
