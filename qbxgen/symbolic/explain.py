"""What qbxgen makes of a declaration, as text or as a LaTeX document."""

from collections.abc import Iterator
from itertools import combinations_with_replacement
from typing import NamedTuple

import sympy as sp

from qbxgen.errors import QbxError
from qbxgen.symbolic.bound_kernel import BoundKernel
from qbxgen.symbolic.declaration import as_sympy
from qbxgen.symbolic.functions import RADIUS, familiar
from qbxgen.symbolic.jumps import JumpUnknown, analyse, exterior_jump, is_compact
from qbxgen.symbolic.kernel import Kernel
from qbxgen.symbolic.layers import Layer, labelled_layer
from qbxgen.symbolic.surface_singularity import poles_of, singularity_in_space
from qbxgen.symbols import R, d, phi, r, rho, source

OPERATORS = ("S", "S_x", "S_y", "S_xx", "S_xy", "S_yy", "D", "D_x", "D_y", "R", "S_n", "D_n")

_ON_SURFACES = ("S", "S_x", "D", "S_n", "S_xy", "D_x", "D_n")  # a system has long formulas for the last three
_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "_%&#${}"}
    | {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", "|": "$|$", "<": "$<$", ">": "$>$"}
    | {"²": "$^2$", "·": r"$\cdot$"}
)


class Equation(NamedTuple):
    """`name` is such as "G" or "S_xy"; `place` is the index in a matrix or column."""

    name: str
    value: sp.Expr
    place: tuple[int, ...] = ()


Section = tuple[str, list[str | Equation]]


def explain(G: Kernel, latex: bool = False, operations: dict[str, int] | None = None) -> str:
    """The formula, derivatives, expansion and jumps of `G`, and the labelled counts in `operations`."""
    sections: list[Section] = []
    for coefficient, bound in G.parts:
        suffix = f" of {bound}" if len(G.parts) > 1 else ""
        factor = as_sympy(coefficient)
        sections += [
            (title + suffix, list(lines(bound, factor)))
            for title, lines in (
                ("Formula", _formula),
                ("Derivatives", _derivatives),
                ("Expansion", _expansion),
                ("Jumps", _jumps),
            )
        ]
    if operations:
        sections.append(
            ("Operations for each pair of points", [f"{label}: {number}" for label, number in operations.items()])
        )
    return (_as_latex if latex else _as_text)(f"Kernel {G.name}", sections)


def _formula(bound: BoundKernel, factor: sp.Expr) -> Iterator[str | Equation]:
    declaration = bound.declaration
    yield f"In {declaration.dim} dimensions, with d = target - source and r = |d|:"
    yield from _equations("G", factor * declaration.formula)
    if declaration.conormal is not None:
        yield "Its flux or traction across the normal n, from which D is derived:"
        yield from _equations("T", factor * familiar(declaration.internal_conormal).xreplace({RADIUS: r}))
    if declaration.pressure is not None:
        yield "Its pressure:"
        yield from _equations("P", factor * declaration.pressure.formula)
    if declaration.period is not None:
        yield f"It repeats when the target moves by {declaration.period}."
    if declaration.depends_on_position:
        yield "It depends on position, so large sums are compressed from its values, and not done by the FMM."
    values = [
        f"{symbol} (not bound)" if value is None else f"{symbol} = {value:g}"
        for symbol, value in zip(declaration.parameters, bound.values, strict=True)
    ]
    yield f"Parameters: {', '.join(values) or 'none'}"


def _derivatives(bound: BoundKernel, factor: sp.Expr) -> Iterator[str | Equation]:
    yield "In the position of the target:"
    for order in (1, 2):
        for axes in combinations_with_replacement(range(bound.declaration.dim), order):
            matrix = factor * Layer(bound).expression()
            for axis in axes:
                matrix = matrix.diff(d[axis]) + matrix.diff(RADIUS) * d[axis] / RADIUS
            readable = familiar(matrix) if matrix.has(*source) else familiar(matrix).applyfunc(sp.expand_mul)
            yield from _equations("G_" + "".join("xyz"[axis] for axis in axes), readable.xreplace({RADIUS: r}))


def _expansion(bound: BoundKernel, factor: sp.Expr) -> Iterator[str | Equation]:
    declaration = bound.declaration
    where = "The target and the source are rho and R from the centre, and phi is the angle between them."
    if declaration.expansion is not None:
        yield "Declared."
        yield where
        yield Equation("G", factor * declaration.expansion)
    else:
        yield "Derived: the Taylor series of each operator's integrand, along the line from centre to target."
        radial = factor * Layer(bound).expression()
        if radial.has(*d, *source):
            yield "With z = target - centre, term j is (z . grad)^j G / j! at d = centre - source:"
            along, axes = sp.symbols(f"z_0:{declaration.dim}"), "xyz"[: declaration.dim]
            slope = sp.Add(*(z * sp.Symbol(f"G_{a}") for z, a in zip(along, axes, strict=True)))
            second = sp.Matrix([[sp.Symbol(f"G_{min(a, b)}{max(a, b)}") for a in axes] for b in axes])
            terms = [sp.Symbol("G"), slope, sp.expand((second * sp.Matrix(along)).dot(along) / 2)]
            yield from (Equation(f"term_{j}", term) for j, term in enumerate(terms))
            return
        yield where
        slope = radial.diff(RADIUS)
        curved = sp.cos(phi) ** 2 * slope.diff(RADIUS) + sp.sin(phi) ** 2 * slope / RADIUS
        for j, term in enumerate((radial, -rho * sp.cos(phi) * slope, rho**2 / 2 * curved)):
            yield from _equations(f"term_{j}", familiar(term).applyfunc(sp.expand_mul).xreplace({RADIUS: R}))


def _jumps(bound: BoundKernel, factor: sp.Expr) -> Iterator[str | Equation]:
    declaration = bound.declaration
    try:
        (analyse if declaration.dim == 2 else singularity_in_space)(bound)
    except QbxError as error:
        yield f"None. {error}."
        return
    yield "The exterior limit minus the principal value; the interior one has the other sign."
    if declaration.dim == 2:
        yield "sigma is the density, sigma_s its derivative in arc length, kappa the curvature and t the tangent."
    else:
        yield "sigma is the density, sigma_x its gradient along the surface, and kappa_xy that of the normal."
    has_double_layer = declaration.conormal is not None or declaration.formula.shape == (1, 1)
    operators = OPERATORS if declaration.dim == 2 else _ON_SURFACES[: None if declaration.formula.cols == 1 else 4]
    labels = [label for label in operators if has_double_layer or label[0] != "D"]
    layers = [labelled_layer(bound, label) for label in labels]
    if declaration.conormal is not None:
        layers.append(Layer(bound, "S", ("traction",)))
    for layer in layers:
        try:
            yield from _equations(layer.label, factor * exterior_jump(layer))
        except JumpUnknown:
            yield f"{layer.label}: too singular to derive; two-sided averaging is used."
    if declaration.dim == 3:
        weak = [x.label for x in layers if poles_of(list(x.expression()), bound.sample_values).is_weak]
        yield f"Weakly singular along a smooth surface, so that they need no expansion: {', '.join(weak) or 'none'}"
        return
    yield f"Compact on a smooth curve: {', '.join(x.label for x in layers if is_compact(x)) or 'none'}"


def _equations(name: str, matrix: sp.MatrixBase) -> Iterator[Equation]:
    for i in range(matrix.rows):
        for j in range(matrix.cols):
            yield Equation(name, matrix[i, j], (i, j) if matrix.cols > 1 else (i,) if matrix.rows > 1 else ())


def _as_text(title: str, sections: list[Section]) -> str:
    out = [title]
    for heading, lines in sections:
        out += ["", heading]
        for line in lines:
            if isinstance(line, Equation):
                out.append(f"    {line.name}{list(line.place) or ''} = {sp.sstr(line.value, full_prec=False)}")
            else:
                out.append(f"  {line}")
    return "\n".join(out) + "\n"


def _as_latex(title: str, sections: list[Section]) -> str:
    out = [r"\documentclass{article}", r"\usepackage{amsmath,amssymb}", r"\begin{document}", r"\raggedright"]
    out.append(rf"\section*{{{_escaped(title)}}}")
    for heading, lines in sections:
        out.append(rf"\subsection*{{{_escaped(heading)}}}")
        for line in lines:
            if isinstance(line, Equation):
                # Inline mathematics, since TeX breaks that across lines and does not break a display.
                left = sp.latex(sp.Symbol(line.name)) + str(list(line.place) or "")
                out.append(rf"\par\medskip\quad $\displaystyle {left} = {sp.latex(line.value)}$\par\medskip")
            else:
                out.append(_escaped(line) + r"\par")
    return "\n".join([*out, r"\end{document}", ""])


def _escaped(text: str) -> str:
    return text.translate(_ESCAPES).encode("ascii", "replace").decode()
