"""Principal values and finite parts without QBX, to check it against.

S, D and S′ come from product quadrature for the logarithm on a trapezoidal grid. The rest follow by
differentiating along the curve and using the Helmholtz equation.
"""

import numpy as np
from scipy.linalg import circulant
from scipy.special import j0, j1, y0, y1
from setting import K, density

import qbxgen as qbx


def _matrices(grid):
    n, w = len(grid), grid.weights
    gap = (grid.points[:, None] - grid.points) + (grid.low[:, None] - grid.low)
    r = np.linalg.norm(gap, axis=2) + np.eye(n)
    # What the trapezoidal rule lacks for log(4 sin²(π(t − t′))), whose Fourier coefficients are −1/|m|.
    lack = -n * np.fft.irfft(np.r_[0, 1 / np.arange(1, n // 2 + 1)])
    lack[1:] -= 2 * np.log(2 * np.sin(np.pi * np.minimum(np.arange(1, n), np.arange(n - 1, 0, -1)) / n))
    correction = circulant(lack) / (4 * np.pi)

    single = (0.25j - correction) * j0(K * r) - y0(K * r) / 4
    diagonal = 0.25j - (np.euler_gamma + np.log(K * w * n / (4 * np.pi))) / (2 * np.pi)
    np.fill_diagonal(single, diagonal - correction[0, 0])
    double = ((0.25j - correction) * j1(K * r) - y1(K * r) / 4) * K * (gap * grid.normals).sum(axis=2) / r
    np.fill_diagonal(double, -grid.curvature / (4 * np.pi))
    return single * w, double * w, double.T * w


def reference(curve, t, nodes=768):
    """The ten operators, applied to `density`, at the parameters t of a counter-clockwise curve."""
    grid = qbx.discretize(curve, rule="trapezoid", nodes=nodes, tol=1e-14)
    (single, double, adjoint), sigma = _matrices(grid), density(grid)
    n, tangent, kappa = grid.normals.T, grid.tangents.T, grid.curvature

    def along(values):
        modes = np.fft.fft(values)
        modes[np.abs(modes) < 2e-16 * np.abs(modes).max()] = 0  # rounding, which differentiation magnifies
        return np.fft.ifft(2j * np.pi * np.fft.fftfreq(nodes) * modes) / grid.weights

    u, u_n, v = single @ sigma, adjoint @ sigma, double @ sigma
    u_t, riesz = along(u), -single @ along(sigma)
    u_tt, u_nt = along(u_t) + kappa * u_n, along(u_n) - kappa * u_t
    u_nn = -(K**2) * u - u_tt
    v_n = -along(riesz) + K**2 * sum(x * (single @ (x * sigma)) for x in n)  # Maue's identity

    def second(i, j):
        mixed = n[i] * tangent[j] + tangent[i] * n[j]
        return u_nn * n[i] * n[j] + u_nt * mixed + u_tt * tangent[i] * tangent[j]

    values = {"S": u, "S_xx": second(0, 0), "S_xy": second(0, 1), "S_yy": second(1, 1), "D": v, "R": riesz}
    values["S_x"], values["S_y"] = u_n * n + u_t * tangent
    values["D_x"], values["D_y"] = v_n * n + along(v) * tangent
    return dict(zip(values, grid.interpolate(np.column_stack(list(values.values())), t).T, strict=True))
