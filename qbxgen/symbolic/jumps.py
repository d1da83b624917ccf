"""Jump relations, derived from the singular part of a layer's integrand."""

from random import Random

import sympy as sp

from qbxgen.errors import QbxError
from qbxgen.symbolic.bound_kernel import BoundKernel
from qbxgen.symbolic.declaration import Declaration, as_matrix, as_sympy, unwrapped
from qbxgen.symbolic.layers import Layer, labelled_layer
from qbxgen.symbolic.residues import Factors, jump_factors, poles_cancel
from qbxgen.symbolic.samples import generic_values
from qbxgen.symbolic.series import Unexpandable
from qbxgen.symbolic.singularity import Singularity, singularity_of
from qbxgen.symbolic.surface_jumps import CURVATURES, gradient_symbols, surface_jump
from qbxgen.symbolic.surface_singularity import singularity_in_space
from qbxgen.symbols import kappa, n, n3, sigma, sigma_s, source, t


class JumpUnknown(QbxError):
    """The jump term of an operator cannot be derived."""


def density_symbols(cols: int) -> tuple[tuple[sp.Symbol, ...], tuple[sp.Symbol, ...]]:
    """The components of the density, and their derivatives in arc length."""
    if cols == 1:
        return (sigma,), (sigma_s,)
    return sp.symbols(f"sigma_0:{cols}"), sp.symbols(f"sigma_s0:{cols}")


def jump_parameters(declaration: Declaration) -> dict[sp.Symbol, sp.Symbol]:
    """The symbol for each parameter in a jump: itself, or `kappa_G` if it is named like `kappa`."""
    values, slopes = density_symbols(declaration.formula.cols)
    taken = {symbol.name for symbol in (kappa, *values, *slopes)}
    return {p: sp.Symbol(f"{p}_G", **p.assumptions0) if p.name in taken else p for p in declaration.parameters}


def exterior_jump(layer: Layer) -> sp.ImmutableMatrix:
    """The exterior limit minus the principal value, as a column; the interior one is its negative.

    It is written in `n`, `t`, `kappa`, `density_symbols` and `jump_parameters`; on a surface, in the symbols of
    `surface_jump`. It is the same for all values of the parameters except those that change the kind of singularity,
    such as a = 0 in log(r² + a²).
    """
    (singularity_of if layer.kernel.declaration.dim == 2 else singularity_in_space)(layer.kernel)
    return _derived(layer)


def bound_jump(layer: Layer) -> sp.ImmutableMatrix:
    """`exterior_jump` with the values of bound parameters put in."""
    names = jump_parameters(layer.kernel.declaration)
    return exterior_jump(layer).xreplace({names[p]: as_sympy(x) for p, x in layer.kernel.named.items()})


def is_compact(layer: Layer) -> bool:
    """Whether the principal value is compact on a smooth curve: its integrand has no pole along it."""
    try:
        return poles_cancel(layer)
    except Unexpandable:
        return False


def _derived(layer: Layer) -> sp.ImmutableMatrix:
    declaration, integrand = layer.kernel.declaration, layer.expression()
    names, (values, slopes) = jump_parameters(declaration), density_symbols(integrand.cols)
    try:
        if declaration.dim == 3:
            return surface_jump(layer, values).xreplace(names)
        entries = jump_factors(layer)
    except Unexpandable as cause:
        raise JumpUnknown(
            f"the jump of {layer} cannot be derived: its integrand {cause}. "
            "Its principal value is taken by two-sided averaging, and its one-sided limits need no jump"
        ) from None
    rows = [sp.S.Zero] * integrand.rows
    for index, entry in enumerate(entries):
        i, j = divmod(index, integrand.cols)
        factors = Factors(*(factor.xreplace(names) for factor in entry))
        rows[i] += sp.Mul(factors.value, values[j]) + sp.Mul(factors.curved, kappa, values[j])
        rows[i] += _with_tangent(factors.slope, slopes[j])
    return sp.ImmutableMatrix(rows)


def _with_tangent(factor: sp.Expr, slope: sp.Symbol) -> sp.Expr:
    """dσ/ds changes sign with the direction of travel, so it reads best beside one factor t."""
    for component, tangent in ((n[1], -t[0]), (n[0], t[1])):
        if factor.as_powers_dict()[component] > 0:
            return sp.Mul(factor, 1 / component, tangent, slope)
    parts, squares = set(sp.Mul.make_args(factor)), {n[0] - n[1], n[0] + n[1]}
    if squares <= parts:
        return sp.Mul(*(parts - squares), n[0] * t[1] + n[1] * t[0], slope)
    return factor * slope


def analyse(bound: BoundKernel) -> Singularity:
    """The kernel's singularity. Raises QbxError if QBX means nothing for it, or if `jumps=` is wrong."""
    singularity = singularity_of(bound)
    check_stated_jumps(bound.declaration)
    return singularity


def check_stated_jumps(declaration: Declaration) -> None:
    """Raise QbxError unless each entry of `jumps=` equals the derived jump."""
    unbound = BoundKernel(declaration, (None,) * len(declaration.parameters))
    for label, given in declaration.jumps.items():
        where = f"jumps[{label!r}] of kernel {declaration.name!r}"
        layer = labelled_layer(unbound, label)
        stated = as_matrix(sp.sympify(given) if isinstance(given, int | float | complex) else given, where)
        try:
            derived = _derived(layer)
        except JumpUnknown as error:
            raise QbxError(f"{where} cannot be checked, so leave it out: {error}") from None
        if stated.shape != derived.shape:
            raise QbxError(f"{where} must be a column of shape {derived.shape}, not {stated.shape}")
        if not _agree(stated, derived, declaration, where):
            raise QbxError(
                f"{where} is {unwrapped(stated)}, but the formula gives {unwrapped(derived)}. It is the "
                "exterior limit minus the principal value; correct it or the formula, or leave it out"
            )


def _agree(stated: sp.MatrixBase, derived: sp.MatrixBase, declaration: Declaration, where: str) -> bool:
    """Both are analytic in their symbols, so agreeing at one generic point they agree everywhere."""
    random, names = Random(1), jump_parameters(declaration)
    values, slopes = density_symbols(declaration.formula.cols)
    generic, normal = generic_values(declaration.parameters, declaration.dim), n3[: declaration.dim]
    point = {names[p]: generic[p] for p in names} | {x: generic[x] for x in (*normal, *source)}
    point |= {t[0]: -point[n[1]], t[1]: point[n[0]]}
    point |= {x: sp.Float(random.uniform(1, 2)) for x in (kappa, *values, *slopes)}
    if declaration.dim == 3:
        flat = sp.eye(3) - sp.Matrix(normal).xreplace(point) * sp.Matrix(normal).xreplace(point).T
        point |= dict(zip(CURVATURES, flat * sp.diag(1.3, 0.4, -0.7) * flat, strict=True))
        for gradient in map(gradient_symbols, values):
            point |= dict(zip(gradient, flat * sp.Matrix([random.uniform(1, 2) for _ in gradient]), strict=True))
    if unknown := stated.free_symbols - point.keys():
        allowed = ", ".join(map(str, (kappa, *values, *slopes)))
        raise QbxError(
            f"{where} uses {min(map(str, unknown))}; it may use the kernel's parameters and, "
            f"from qbxgen.symbols, n, t, {allowed}"
        )
    ours, theirs = ([complex(x.xreplace(point)) for x in column] for column in (derived, stated))
    # A jump that is zero may be stated in a form that only rounds to zero.
    scale = max(map(abs, ours)) or 1.0
    return all(abs(x - y) <= 1e-12 * scale for x, y in zip(ours, theirs, strict=True))
