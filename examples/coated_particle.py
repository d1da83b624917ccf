"""Light on a glass wire with a metal coat, whose permittivity is negative. H is along the axis."""

import numpy as np

import qbxgen as qbx


def layer(radius, permittivity):
    inside = qbx.kernel("helmholtz", k=k * np.sqrt(permittivity))
    return qbx.Material(qbx.curves.circle(radius), kernel=inside, coefficient=1 / permittivity)


k, metal, glass = 1.0, -6 + 0.3j, 2.25
layers = [layer(1, metal), layer(0.7, glass)]  # the later one covers the earlier
u = qbx.scatter(qbx.kernel("helmholtz", k=k), [], qbx.plane_wave(angle=0), materials=layers, tol=1e-8)

print(f"scattering cross-section {u.cross_section():.6f}")
u.plot(window=(-2.5, 2.5, -1.7, 1.7), part="abs").figure.savefig("coated_particle.png")
