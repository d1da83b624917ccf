"""Times one problem from the call to its return: one_solve.py NAME. Most run in the first release too.

A loose solve of a problem like it comes first, to load the libraries and the compiled programs.
"""

import json
import resource
import sys
import time
import warnings

import numpy as np
import scipy.spatial  # noqa: F401  (a loose solve does not load it)
from scipy.optimize import minimize_scalar
from scipy.special import h1vp, hankel1, jv, jvp

import qbxgen as qbx

L_SHAPE = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]
L_VALUE = 1.0267919261073  # u(0.99, 0.99)
L_EIGENVALUE = 9.6397238440219
CAVITY_STREAM = 0.11790231118443
DROP_MOMENT = 1.1300163213105365
ANGLE = 0.3


def box(left, bottom, right, top):
    return qbx.curves.polygon([(left, bottom), (right, bottom), (right, top), (left, top)])


def star(count, inner):
    turns = np.exp(2j * np.pi * np.arange(count) / count) * np.resize([1, inner], count)
    return np.column_stack([turns.real, turns.imag])


# Each problem takes a factor for its wavenumbers and a tolerance. It gives the call to time, and a function of its
# result that returns a value to compare between versions and the error by an independent test, if there is one.


def potential(vertices, point=(0.1, 0.2), exact=None):
    def problem(_, tol):
        def judged(u):
            value = u([point])[0]
            return value, exact and abs(value - exact)

        G, curve = qbx.kernel("laplace"), qbx.curves.polygon(vertices)
        return lambda: qbx.solve(G, curve, "interior", dirichlet=lambda p: p[:, 0] ** 2, tol=tol), judged

    return problem


def scattering(shape, k, obstacle, waves=None):
    def problem(factor, tol):
        def call():
            if waves is None:
                return qbx.scatter(G, curve, qbx.plane_wave(ANGLE), inside, tol=tol)
            incident = [qbx.plane_wave(x) for x in ANGLE + np.linspace(0, 6, waves if factor == 1 else 8)]
            solutions = qbx.scatter(G, curve, incident, inside, tol=tol)
            for u in solutions:
                u.far_field(np.linspace(0, 2 * np.pi, 360))
            return solutions[0]

        def judged(u):
            """By the optical theorem."""
            forward = u.far_field([ANGLE])[0] * np.exp(0.25j * np.pi)
            return u.cross_section(), abs(np.sqrt(8 * np.pi / k) * forward.real / u.cross_section() + 1)

        G, curve = qbx.kernel("helmholtz", k=factor * k), shape()
        inside = obstacle if isinstance(obstacle, str) else qbx.kernel("helmholtz", k=factor * obstacle)
        return call, judged

    return problem


def flow(shapes, velocity, judged):
    def problem(_, tol):
        G, curves = qbx.kernel("stokes", mu=1), shapes()
        return lambda: qbx.solve(G, curves, "interior", dirichlet=velocity, tol=tol), judged

    return problem


def lid(p):
    return np.column_stack([p[:, 1] >= np.abs(p[:, 0]), 0 * p[:, 0]])


def stream_at_centre(u):
    x, w = np.polynomial.legendre.leggauss(40)
    value = abs(w @ u(np.column_stack([0 * x, (x - 1) / 2]))[:, 0] / 2)
    return value, abs(value - CAVITY_STREAM)


def poiseuille(p):
    return np.column_stack([4 * p[:, 1] * (1 - p[:, 1]), 0 * p[:, 0]])


def whispering_wavenumber(m=30, index=2):
    """Of the first mode of order m in the unit disc."""

    def mismatch(k):
        return abs(index * jvp(m, index * k) - jv(m, index * k) * h1vp(m, k) / hankel1(m, k))

    ks = np.linspace(1.05 * m / index, 1.2 * m / index, 2001)
    best = ks[np.argmin([mismatch(k) for k in ks])]
    return best + minimize_scalar(lambda x: mismatch(best + x) ** 2, (-1e-3, 1e-3), tol=1e-12).x


def membrane(k):
    def problem(factor, tol):
        G, curve = qbx.kernel("helmholtz", k=factor * k), qbx.curves.polygon(L_SHAPE)
        return lambda: qbx.solve(G, curve, "interior", dirichlet=1, tol=tol), lambda u: (0, None)

    return problem


def drop(_, tol):
    """Helsing's, with its dipole moment on the scale where a unit disc's is 2πλ."""

    def judged(u):
        turns = np.exp(2j * np.pi * np.arange(128) / 128)
        value = -8 * np.pi * np.mean(u(np.column_stack([0.5 + 2 * turns.real, 2 * turns.imag])) * turns.real)
        return value, abs(value - DROP_MOMENT)

    shape = qbx.Curve(lambda t: [np.sin(np.pi * t) * f(np.pi * (t - 0.5) / 2) for f in (np.cos, np.sin)])
    G, materials = qbx.kernel("laplace"), [qbx.Material(shape, 1999)]
    return lambda: qbx.scatter(G, [], qbx.uniform_field(), materials=materials, tol=tol), judged


def checkerboard(factor, tol):
    def square(low, high):
        return qbx.curves.rectangle((low, low), (high, high))

    materials = [qbx.Material(square(x, x + 0.5), 100 if factor == 1 else 2) for x in (0, 0.5)]
    given = {"dirichlet": {"left": 0, "right": 1}, "neumann": 0, "materials": materials, "tol": tol}
    return (
        lambda: qbx.solve(qbx.kernel("laplace"), square(0, 1), "interior", **given),
        lambda u: (x := u.flux("right"), abs(x / 10 - 1)),
    )


def problems():
    def square():
        return box(0, 0, 1, 1)

    def bearing():
        return [qbx.curves.circle(1.1), qbx.curves.circle(1, (0.09, 0))]

    turning, k = [(0, 0), lambda p: np.column_stack([-p[:, 1], p[:, 0] - 0.09])], whispering_wavenumber()
    return {
        "l_shape": (potential(L_SHAPE, (0.99, 0.99), L_VALUE), 1e-10),
        "soft_square": (scattering(square, 10, "soft"), 1e-10),
        "hard_square": (scattering(square, 10, "hard"), 1e-10),
        "clear_square": (scattering(square, 10, 15), 1e-10),
        "clear_starfish": (scattering(qbx.curves.starfish, 20, 30), 1e-10),
        "cavity": (flow(lambda: box(-1, -1, 1, 1), lid, stream_at_centre), 1e-8),
        "star": (potential(star(64, 0.7)), 1e-10),
        "l_shape_9": (potential(L_SHAPE, (0.99, 0.99), L_VALUE), 1e-9),
        "bearing": (flow(bearing, turning, lambda u: (u.force()[1, 1], None)), 1e-6),
        "channel": (
            flow(lambda: box(0, 0, 20, 1), poiseuille, lambda u: (x := u([[7, 0.5]])[0, 0], abs(x - 1))),
            1e-10,
        ),
        "whispering": (scattering(qbx.curves.circle, k, 2 * k), 1e-10),
        "drop": (drop, 1e-10),
        "checkerboard": (checkerboard, 1e-9),
        "at_eigenvalue": (membrane(L_EIGENVALUE**0.5), 1e-10),
        "beside_eigenvalue": (membrane(3.0), 1e-10),
        "one_wave": (scattering(qbx.curves.starfish, 30, "soft", 1), 1e-10),
        "many_waves": (scattering(qbx.curves.starfish, 30, "soft", 1000), 1e-10),
        **{f"regular_{n}": (potential(star(n, 1)), 1e-9) for n in (100, 1000)},
        **{f"toothed_{n}": (potential(star(n, 1 - 2 * np.pi / n)), 1e-9) for n in (100, 1000)},
    }


def measured(name):
    problem, tol = problems()[name]
    like_it = potential(L_SHAPE) if name.startswith(("star", "regular", "toothed")) else problem
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        like_it(0.9, 1e-3)[0]()
        (call, judged), report = problem(1, tol), {}
        caught.clear()
        start, processor = time.perf_counter(), time.process_time()
        try:
            u = call()
        except qbx.QbxError as error:
            u, report["complaint"] = None, str(error)
        report |= {"seconds": time.perf_counter() - start, "processor": time.process_time() - processor}
        if warned := [x for x in caught if issubclass(x.category, qbx.AccuracyWarning)]:
            report["complaint"] = str(warned[0].message)
        report["peak"] = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        if u is not None:
            value, error = judged(u)
            report |= {"nodes": len(u.boundary), "estimate": u.error_estimate, "value": float(value), "error": error}
    return report


if __name__ == "__main__":
    print(json.dumps(measured(sys.argv[1])))
