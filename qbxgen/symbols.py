"""The symbols that a kernel's declaration is written in.

| Symbol | Meaning | Used in |
|---|---|---|
| `r`, `d[i]` | the length and the components of target − source | the formula |
| `n[i]` | a unit normal | `conormal=`, `jumps=` |
| `rho`, `R`, `phi`, `l` | distances from a centre to target and source, their angle, the index | `expansion=` |
| `t[i]`, `kappa`, `sigma`, `sigma_s` | unit tangent, curvature, density, its arc-length derivative | `jumps=` |
| `v[i]`, `v_s[i]` | a dipole's direction and its arc-length derivative | what `jump` returns |
"""

from typing import Any

import sympy as sp

__all__ = ["R", "d", "kappa", "l", "laplacian", "n", "phi", "r", "rho", "sigma", "sigma_s", "t", "v", "v_s"]

d = sp.symbols("d_0:3", real=True)
n = sp.symbols("n_0:2", real=True)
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

    def _sympystr(self, printer: Any) -> str:
        return "r"

    def _pretty(self, printer: Any) -> Any:
        return printer._print(sp.Symbol("r"))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return "r" if exp is None else f"r^{{{exp}}}"


r = Distance(*d)


def laplacian(u: Any, dim: int = 2) -> Any:
    """Δu of an expression or a matrix."""
    return sum((sp.diff(u, x, 2) for x in d[1:dim]), sp.diff(u, d[0], 2))
