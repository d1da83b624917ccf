"""A penetrable lens of refractive index 1.5 brings a plane wave to a focus."""

import numpy as np

import qbxgen as qbx

air, glass = qbx.kernel("helmholtz", k=14), qbx.kernel("helmholtz", k=21)
u = qbx.scatter(air, qbx.curves.ellipse(0.7, 2), qbx.plane_wave(angle=0), obstacle=glass, tol=1e-6)

x = np.linspace(1, 8, 351)
amplitude = abs(u.total(np.stack([x, 0 * x], axis=1)))
print(f"focus at x = {x[amplitude.argmax()]:.2f}, with amplitude {amplitude.max():.3f}")
u.plot(window=(-2.5, 8, -3, 3), part="abs").figure.savefig("lens.png")
