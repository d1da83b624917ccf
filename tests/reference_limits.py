"""The one-sided limits in reference/limits.json, and the curves, kernels and operators they belong to."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import sympy as sp

import qbxgen as qbx
from qbxgen.symbols import r

CASES = {
    (case["curve"], case["kernel"]): case["targets"]
    for case in json.loads((Path(__file__).parent / "reference" / "limits.json").read_text())
}
NAMES = ["S", "S_x", "S_y", "S_xx", "S_xy", "S_yy", "D", "D_x", "D_y", "R", "S_n", "D_n"]
BOUNDS = [1e-11, 1e-10, 1e-8]  # by the number of derivatives of G


@cache
def curve(name):
    return qbx.curves.starfish() if name == "starfish" else qbx.curves.ellipse(1, 1 / int(name[7:] or 1))


@cache
def kernel(name):
    if name == "exp(-r**2)*log(r)":
        return qbx.Kernel("damped", sp.exp(-(r**2)) * sp.log(r))
    name, *settings = name.split()
    return qbx.kernel(name, **{key: float(value) for key, value in (x.split("=") for x in settings)})


def operator(G, name):
    return getattr(qbx, name[0])(G).diff(*name[2:])


def derivatives(name):
    return len(name[2:]) + (name[0] != "S")


def density(boundary):
    return np.sin(10 * np.pi * boundary.t)


def column(case, key):
    return np.array([target[key] for target in CASES[case]])


def limit(case, name, side):
    """`side=None` is the principal value."""
    if side is None:
        return (limit(case, name, "exterior") + limit(case, name, "interior")) / 2
    return np.array([complex(*values[name]) for values in column(case, side)])


def relative_error(values, exact):
    return np.abs(values - exact).max() / np.abs(exact).max()
