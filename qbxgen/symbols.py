"""The symbols that a kernel's declaration is written in.

| Symbol | Meaning | Used in |
|---|---|---|
| `r`, `d[i]` | the length and the components of target − source | the formula |
| `source[i]`, `target[i]` | the two positions, for a kernel that depends on more than `d` | the formula |
| `n[i]`, `n3[i]` | a unit normal, in the plane and in space | `conormal=`, `jumps=` |
| `rho`, `R`, `phi`, `l` | distances from a centre to target and source, their angle, the index | `expansion=` |
| `t[i]`, `kappa`, `sigma`, `sigma_s` | unit tangent, curvature, density, its arc-length derivative | `jumps=` |
| `v[i]`, `v_s[i]` | a dipole's direction and its arc-length derivative | what `jump` returns |
"""

from collections.abc import Callable
from typing import TypeVar

import sympy as sp
from sympy.printing.printer import Printer

from qbxgen.errors import QbxError

__all__ = [
    "R",
    "d",
    "gradient",
    "kappa",
    "l",
    "laplacian",
    "n",
    "n3",
    "phi",
    "r",
    "rho",
    "sigma",
    "sigma_s",
    "source",
    "t",
    "target",
    "traction",
    "v",
    "v_s",
]
_Field = TypeVar("_Field", sp.Expr, sp.MatrixBase)

d = sp.symbols("d_0:3", real=True)
source = sp.symbols("source_0:3", real=True)
target = sp.symbols("target_0:3", real=True)
n3 = sp.symbols("n_0:3", real=True)
n = n3[:2]
t = sp.symbols("t_0:2", real=True)
v = sp.symbols("v_0:2", real=True)
v_s = sp.symbols("v_s0:2", real=True)
rho, R = sp.symbols("rho R", positive=True)
phi, kappa = sp.symbols("phi kappa", real=True)
l = sp.Symbol("l", integer=True)
sigma, sigma_s = sp.symbols("sigma sigma_s")


class Distance(sp.Function):
    """|d|. A function of the components and not a bare symbol, so that `sp.diff(G, d[0])` is right."""

    is_positive = True
    _diff_wrt = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self.args[argindex - 1] / self

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        return sp.sqrt(sum(x**2 for x in self.args)).evalf(prec) if self.is_number else None

    def _sympystr(self, printer: Printer) -> str:
        return "r"

    def _pretty(self, printer: Printer) -> object:
        return printer._print(sp.Symbol("r"))

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        return "r" if exp is None else f"r^{{{exp}}}"


r = Distance(*d)


def _slope(u: _Field, axis: int) -> _Field:
    """Moving the target changes both `d` and `target`."""
    return sp.diff(u, d[axis]) + sp.diff(u, target[axis]) if sp.S(u).has(*target) else sp.diff(u, d[axis])


def laplacian(u: _Field, dim: int = 2) -> _Field:
    """Δu of an expression or a matrix, in the position of the target.

    Examples:
        >>> sp.simplify(qbx.symbols.laplacian(qbx.symbols.r**2))
        4
    """
    first, *rest = (_slope(_slope(u, axis), axis) for axis in range(dim))
    return sum(rest, first)


def gradient(u: sp.Expr | sp.MatrixBase, dim: int = 2) -> sp.Matrix:
    """∇u of an expression, as a column. Of a row or a column, the matrix whose entry (i, j) is ∂u_i/∂x_j.

    Examples:
        >>> qbx.symbols.gradient(qbx.symbols.r**2).shape
        (2, 1)
    """
    if not isinstance(u, sp.MatrixBase):
        return sp.Matrix([_slope(u, axis) for axis in range(dim)])
    if min(u.shape) != 1:
        raise QbxError(f"gradient takes an expression, a row or a column, not a matrix of shape {u.shape}")
    return sp.Matrix([[_slope(entry, axis) for axis in range(dim)] for entry in u])


def traction(
    formula: sp.Expr | sp.MatrixBase,
    stress: Callable[[sp.Matrix], sp.Matrix],
    pressure: sp.MatrixBase | None = None,
    dim: int = 2,
) -> sp.Matrix:
    """What `conormal=` takes: the traction of each column of `formula` across a line with normal `n`.

    `stress` is the material's law. It takes the matrix of ∂u_i/∂x_j, and gives the stress in the same shape, as
    `lambda g: mu * (g + g.T)` does for a fluid. `pressure` is a row with the pressure of each column, if it has one.
    For a scalar formula, the law takes and gives a row: the gradient and the flux.

    Examples:
        >>> shear = sp.Matrix([qbx.symbols.d[1], 0])
        >>> list(qbx.symbols.traction(shear, lambda grad: grad + grad.T))
        [n_1, n_0]
    """
    columns = sp.Matrix([formula])
    if pressure is not None and sp.Matrix([pressure]).shape not in ((1, columns.cols), (columns.cols, 1)):
        raise QbxError(f"pressure must be a row with an entry for each of the formula's {columns.cols} columns")
    slopes, normal = sp.Matrix(columns.rows, dim, lambda i, j: sp.Symbol(f"grad_{i}{j}")), sp.Matrix(n3[:dim])
    law = stress(slopes)
    if not isinstance(law, sp.MatrixBase) or law.shape != slopes.shape:
        raise QbxError(f"the stress law must give a matrix of the gradient's shape, {slopes.shape}")
    result = []
    for j in range(columns.cols):
        own = (law * normal).xreplace(dict(zip(slopes, gradient(columns[:, j], dim), strict=True)))
        result.append(own if pressure is None else own - pressure[j] * normal)
    return sp.Matrix.hstack(*result)
