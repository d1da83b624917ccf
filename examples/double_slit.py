"""A plane wave passes two slits in a sound-soft screen of no thickness."""

import qbxgen as qbx

screen = [qbx.curves.segment((0, low), (0, high)) for low, high in [(-5, -1.2), (-0.7, 0.7), (1.2, 5)]]
u = qbx.scatter(qbx.kernel("helmholtz", k=10), screen, qbx.plane_wave(angle=0), obstacle="soft", tol=1e-6)

print(f"cross-section {u.cross_section():.5f}")
u.plot(window=(-1.5, 7, -3.5, 3.5), part="imag", vmin=-0.7, vmax=0.7).figure.savefig("double_slit.png")
