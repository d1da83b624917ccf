"""A plane wave meets a ring of sound-soft starfish."""

import numpy as np

import qbxgen as qbx

angles = np.linspace(0, 2 * np.pi, 5, endpoint=False)
stars = [qbx.curves.starfish(center=(2 * np.cos(a), 2 * np.sin(a)), scale=0.5) for a in angles]
u = qbx.scatter(qbx.kernel("helmholtz", k=11), stars, qbx.plane_wave(angle=0), tol=1e-6)
print("cross-section", u.cross_section())
u.plot(window=(-6, 6, -3.3, 3.3)).figure.savefig("scattering.png")
