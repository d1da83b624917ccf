"""Prints the seconds and the error of each problem as JSON: one_answer.py TESTS_FOLDER. It runs on any release."""

import json
import sys
import time
import warnings
from functools import partial

import numpy as np

import qbxgen as qbx

sys.path.append(sys.argv[1])
from in_space import CUBE, mie, relative

s = qbx.surfaces
K, INDEX = 10, 1.3


def capacitance(surfaces, exact, tol):
    return abs(qbx.capacitance(surfaces, tol=tol)[0, 0] / exact - 1)


def ball_over_plate(tol):
    """By images. The plate's finite width takes under 1e-6 of it."""
    b = np.arccosh(1.5)
    exact = 4 * np.pi * np.sinh(b) * (1 / np.sinh(b * np.arange(1, 200))).sum()
    return capacitance([s.sphere(1, (0, 0, 1.5)), s.box((-500, -500, -250), (500, 500, 0))], exact, tol)


def scattering(kind, tol):
    k = K if tol < 1e-2 else 1  # the loose solve only loads the code
    inside = qbx.kernel("helmholtz3d", k=INDEX * k)
    obstacle = inside if kind == "penetrable" else kind
    series = {"soft": {"value": 1}, "hard": {"slope": 1}, "penetrable": {"inside": INDEX * k}}[kind]
    u = qbx.scatter(qbx.kernel("helmholtz3d", k=k), s.sphere(), qbx.plane_wave(direction=(0, 0, 1)), obstacle, tol=tol)
    angles = np.linspace(0, np.pi, 9)
    directions = np.column_stack([np.sin(angles), 0 * angles, np.cos(angles)])
    return relative(u.far_field(directions), mie(k, np.cos(angles), **series))


PROBLEMS = {
    "Capacitance of the sphere": (partial(capacitance, s.sphere(), 4 * np.pi), 1e-6),
    "Capacitance of the cube": (partial(capacitance, s.box(), CUBE), 1e-4),
    "A ball over a plate 1,000 times its size": (ball_over_plate, 1e-3),
    "Soft sphere, k = 10": (partial(scattering, "soft"), 1e-6),
    "Hard sphere, k = 10": (partial(scattering, "hard"), 1e-6),
    "Penetrable sphere, k = 10 and 13": (partial(scattering, "penetrable"), 1e-3),
}

warnings.simplefilter("ignore", qbx.AccuracyWarning)
found = {}
for name, (solve, tol) in PROBLEMS.items():
    solve(1e-2)
    start = time.perf_counter()
    error = solve(tol)
    found[f"{name}, to {tol:g}"] = time.perf_counter() - start, error
print(json.dumps(found))
