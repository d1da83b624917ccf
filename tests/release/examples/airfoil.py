"""Potential flow past a NACA 0012 airfoil, by its stream function and the Kutta condition."""

import numpy as np

import qbxgen as qbx


def naca(t):
    s, x = 1 - 2 * t, (1 - 2 * t) ** 2
    return x, 0.6 * (0.2969 * s - np.sign(s) * x * np.polyval([0.1036, -0.2843, 0.3516, 0.126], x))


def flow(p, speed, circulation):
    wind = p[:, 1] * np.cos(alpha) - p[:, 0] * np.sin(alpha)
    return speed * wind + circulation * np.log(np.hypot(p[:, 0] - 0.3, p[:, 1])) / (2 * np.pi)


wing, G, alpha = qbx.Curve(naca, corners=[0], breaks=[0.5]), qbx.kernel("laplace"), np.radians(10)
u, v = (qbx.solve(G, wing, dirichlet=lambda p, c=c: -flow(p, *c), tol=1e-7) for c in ((1, 0), (0, 1)))
tail = np.array([[1 + 1e-5, 0]])  # the streamline that follows the wing must leave it here
gamma = -((flow(tail, 1, 0) + u(tail)) / (flow(tail, 0, 1) + v(tail))).item()
print(f"lift coefficient {2 * gamma:.4f}")
ax = u.plot(add=lambda p: flow(p, 1, gamma) + gamma * v(p), window=(-0.4, 1.4, -0.4, 0.45), colorbar=False)
ax.figure.savefig("airfoil.png")
