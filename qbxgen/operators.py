"""Layer potentials as an algebra that reads like the mathematics."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from qbxgen import symbols
from qbxgen.errors import QbxError
from qbxgen.support.arguments import as_choice, as_numbers
from qbxgen.symbolic.declaration import as_sympy, unwrapped
from qbxgen.symbolic.kernel import Kernel, as_factor, as_kernel, is_scalar, reciprocal
from qbxgen.symbolic.layers import Layer
from qbxgen.symbolic.terms import Component, Terms

if TYPE_CHECKING:
    from qbxgen.geometry.discretizations import AnyNodes
    from qbxgen.plans.plan import Plan


class Operator:
    """Made by `S`, `D`, `R`, `dipole` and `I`. Operators add, scale by numbers, and compose with `@`.

    Examples:
        >>> G = qbx.kernel("laplace")
        >>> qbx.I / 2 + qbx.D(G) - 2 * qbx.S(G)
        0.5 I + D[laplace] - 2 S[laplace]
    """

    __array_ufunc__ = None  # so that a NumPy scalar times an operator comes here

    def __init__(self, terms: Terms) -> None:
        self._terms = terms

    def __add__(self, other: object) -> "Operator":
        if isinstance(other, Operator):
            return Operator(self._terms.plus(other._terms))
        if is_scalar(other) and other == 0:
            return self
        raise QbxError(f"only an operator adds to an operator, not {other!r:.60}; write c * qbx.I for a number")

    __radd__ = __add__

    def __mul__(self, factor: complex) -> "Operator":
        if not is_scalar(factor):
            raise QbxError("only a number multiplies an operator; compose with @, apply as op.on(boundary) @ density")
        return Operator(self._terms.times(as_factor(factor)))

    __rmul__ = __mul__

    def __truediv__(self, divisor: complex) -> "Operator":
        return self * (reciprocal(divisor) if is_scalar(divisor) else divisor)

    def __neg__(self) -> "Operator":
        return self * -1

    def __sub__(self, other: "Operator") -> "Operator":
        return self + -other

    def __rsub__(self, other: object) -> "Operator":
        return -self + other

    def __matmul__(self, other: "Operator") -> "Operator":
        if not isinstance(other, Operator):
            raise QbxError("an operator needs a boundary before it applies to a density: op.on(boundary) @ density")
        return Operator(self._terms.after(other._terms))

    def diff(self, *directions: str) -> "Operator":
        """Target derivatives along "x", "y", "z", or the normal "n" or a curve's tangent "t", which are held fixed.

        Examples:
            >>> circle, G = qbx.discretize(qbx.curves.circle(2)), qbx.kernel("laplace")
            >>> ones = np.ones(len(circle))
            >>> (qbx.S(G).diff("x").at([[4, 0]], circle) @ ones).round(8)
            array([-0.5])
        """
        return Operator(self._terms.differentiated([as_choice(x, "a direction", list("xyznt")) for x in directions]))

    def traction(self, normal: str = "n") -> "Operator":
        """The flux that the kernel's `conormal=` defines, at the target; by default the derivative along `normal`.

        It is taken across the boundary; or, with `normal="x"`, `"y"` or `"z"`, across that direction at any point.

        Examples:
            >>> circle, G = qbx.discretize(qbx.curves.circle(2)), qbx.kernel("laplace")
            >>> ones = np.ones(len(circle))
            >>> (qbx.S(G).traction().on(circle, "exterior") @ ones)[0].round(8)
            -1.0
        """
        axis = as_choice(normal, "normal", ("n", "x", "y", "z"))
        return Operator(self._terms.differentiated(["traction" if axis == "n" else f"traction_{axis}"]))

    def on(
        self,
        boundary: "AnyNodes",
        side: str | None = None,
        *,
        targets: "AnyNodes | None" = None,
        comm: object = None,
        **options: object,
    ) -> "Plan":
        """Plan the operator from a density at the nodes of `boundary` to its values there.

        The plan is a SciPy `LinearOperator` of shape (n, n), or (n·rows, n·cols) for a matrix kernel.

        Args:
            side: "exterior" or "interior" for a one-sided limit; by default the principal value or finite part.
            targets: another discretization of the same curves, to take the values on.
            comm: an mpi4py communicator whose ranks share the work.
            tol: the error allowed, relative to the largest value. All else follows from it. By default it is 1e-10 on
                curves; on surfaces that of the boundary, or 1e-6 if that is less and they have no edges.
            method: "auto", "local" (direct far field), "fmm" or "global" (the paper's algorithm).
            order: the expansion order.
            oversampling: quadrature nodes on a panel for each of its own.
            center_distance: for "global", a multiple of the panel length h (0.5), or a function of h.
            principal_value: "average" of both limits, or "jump": the exterior limit minus the jump term.
            device: part of a device's name, its address in `qbxgen devices`, or a pyopencl device.

        Examples:
            >>> circle, G = qbx.discretize(qbx.curves.circle(2)), qbx.kernel("laplace")
            >>> ones = np.ones(len(circle))
            >>> [(qbx.D(G).on(circle, side) @ ones)[0].round(8) for side in ("interior", None)]
            [-1.0, -0.5]
        """
        from qbxgen.plans.assembly import plan

        return plan(
            self._terms, boundary, boundary if targets is None else targets, False, {"side": side, **options}, comm
        )

    def at(
        self,
        points: ArrayLike,
        boundary: "AnyNodes",
        side: str | None = None,
        *,
        comm: object = None,
        **options: object,
    ) -> "Plan":
        """Plan the operator from a density at the nodes of `boundary` to its values at (m, dim) `points`.

        `side` holds for the points on the curve. The options are those of `on`, and `center=`: one point
        about which "global" expands for all targets.

        Examples:
            >>> circle, G = qbx.discretize(qbx.curves.circle(2)), qbx.kernel("laplace")
            >>> ones = np.ones(len(circle))
            >>> (qbx.D(G).at([[0, 0], [2 - 1e-12, 0]], circle) @ ones).round(8)
            array([-1., -1.])
        """
        from qbxgen.plans.assembly import plan

        return plan(self._terms, boundary, points, True, {"side": side, **options}, comm)

    def __repr__(self) -> str:
        return str(self._terms)

    def _repr_latex_(self) -> str:
        return f"${self._terms.latex()}$"


I = Operator(Terms(identity=1.0))


def _layer(G: Kernel, source: str) -> Operator:
    return Operator(Terms(tuple((c, Layer(bound, source)) for c, bound in as_kernel(G).parts)))


def S(G: Kernel) -> Operator:
    """The single layer: ∫ G(x − y) σ(y) ds.

    It is the field of sources of density σ on the boundary. It is continuous there, and its flux jumps by −σ.

    Examples:
        >>> circle, G = qbx.discretize(qbx.curves.circle(2)), qbx.kernel("laplace")
        >>> ones = np.ones(len(circle))
        >>> (qbx.S(G).at([[0, 0]], circle) @ ones / np.log(2)).round(8)
        array([-2.])
    """
    return _layer(G, "S")


def D(G: Kernel) -> Operator:
    """The double layer: G differentiated along the normal at the source, or as its `conormal=` says.

    It is ∫ ∂G/∂n(y) σ(y) ds, the field of dipoles that stand on the boundary. It jumps by σ from inside to outside.

    Examples:
        >>> circle, G = qbx.discretize(qbx.curves.circle(2)), qbx.kernel("laplace")
        >>> ones = np.ones(len(circle))
        >>> (qbx.D(G).at([[0.3, 0.1]], circle) @ ones).round(8)  # Gauss's law
        array([-1.])
    """
    return _layer(G, "D")


def R(G: Kernel) -> Operator:
    """The layer of tangential dipoles: G differentiated along the tangent at the source.

    It is ∫ ∂G/∂t(y) σ(y) ds, and exists in the plane only.

    Examples:
        >>> circle, G = qbx.discretize(qbx.curves.circle(2)), qbx.kernel("laplace")
        >>> ones = np.ones(len(circle))
        >>> abs(qbx.R(G).at([[0.3, 0.1]], circle) @ ones).round(8)
        array([0.])
    """
    return _layer(G, "R")


def multipole(G: Kernel, directions: str) -> Operator:
    """G differentiated at the source along each of the `directions`, from "n", "t", "x" and "y", as in "nnt"."""
    return _layer(G, "".join(sorted(as_choice(x, "a direction", list("xynt")) for x in directions)) or "S")


def dipole(G: Kernel, v: ArrayLike | Callable[[np.ndarray], ArrayLike]) -> Operator:
    """∫ v(y)·∇_y G(x − y) σ(y) ds. `v` is one vector, (n, dim) values at the nodes, or a function of the points.

    Examples:
        >>> circle, G = qbx.discretize(qbx.curves.circle(2)), qbx.kernel("laplace")
        >>> ones = np.ones(len(circle))
        >>> (qbx.dipole(G, (1, 0)).at([[4, 0]], circle) @ ones).round(8)
        array([0.5])
    """
    slopes = [_layer(G, axis) for axis in "xyz"[: as_kernel(G).dim]]
    if not callable(v):
        v = as_numbers(v, "v").copy()
        if v.shape == (G.dim,):
            first, *rest = (x * slope for x, slope in zip(v, slopes, strict=True))
            return sum(rest, first)
        if v.ndim != 2 or v.shape[1] != G.dim:
            raise QbxError(
                f"v must have shape ({G.dim},) or (n, {G.dim}), or be a function of the points, not {v.shape}"
            )
    return Operator(Terms(products=tuple((slope._terms, Component(v, axis)) for axis, slope in enumerate(slopes))))


def jump(op: Operator, side: str = "exterior") -> sp.Expr | sp.Matrix:
    """The one-sided limit minus the principal value, in the symbols of `qbxgen.symbols`.

    It is a SymPy expression, or a column for a matrix kernel.

    Examples:
        >>> qbx.jump(qbx.D(qbx.kernel("laplace")), "interior")
        -sigma/2
    """
    if not isinstance(op, Operator):
        raise QbxError(f"op must be an operator such as qbx.D(G), not {op!r:.60}")
    sign = 1 if as_choice(side, "side", ("exterior", "interior")) == "exterior" else -1
    return unwrapped(sign * _exterior_jump(op._terms))


def _exterior_jump(terms: Terms) -> sp.ImmutableMatrix:
    from qbxgen.symbolic.jumps import bound_jump, density_symbols

    rows, cols = terms.components or (1, 1)
    total = sum((as_sympy(c) * bound_jump(layer) for c, layer in terms.layers), sp.ImmutableMatrix.zeros(rows, 1))
    for outer, inner in terms.products:
        term = _exterior_jump(outer)
        if isinstance(inner, Component):
            if outer.layers and outer.layers[0][1].kernel.declaration.dim == 3:
                raise QbxError("on a surface, the jump of a dipole is derived for one fixed vector v; give it so")
            v, v_s = symbols.v[inner.axis], symbols.v_s[inner.axis]
            for value, slope in zip(*density_symbols(cols), strict=True):
                term = term.xreplace({value: v * value, slope: v * slope + v_s * value})
        elif not term.is_zero_matrix:
            raise QbxError(f"the jump of {terms} is no local formula: it is that of {outer}, applied to {inner} σ")
        total += term
    return total
