"""What an operator is: a multiple of the identity, plus layers, plus compositions."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from qbxgen.errors import QbxError
from qbxgen.support.arguments import as_numbers
from qbxgen.symbolic.declaration import as_sympy, plain_number
from qbxgen.symbolic.layers import Layer


@dataclass(frozen=True, eq=False)
class Component:
    """Multiplication by one component of a dipole's direction field."""

    field: ArrayLike | Callable[[np.ndarray], ArrayLike]
    axis: int

    def values(self, points: np.ndarray) -> np.ndarray:
        vectors = as_numbers(self.field(points) if callable(self.field) else self.field, "the dipole direction v")
        if vectors.shape != points.shape:
            raise QbxError(
                f"the dipole direction v must have shape {points.shape}, one row a node, not {vectors.shape}"
            )
        return vectors[:, self.axis]


@dataclass(frozen=True, eq=False)
class Terms:
    layers: tuple[tuple[complex, Layer], ...] = ()
    identity: complex | None = None
    products: tuple[tuple["Terms", "Terms | Component"], ...] = ()

    @property
    def components(self) -> tuple[int, int] | None:
        """Of the result and of the density; None for a multiple of the identity, which fits any."""
        if self.layers:
            return self.layers[0][1].shape
        for outer, inner in self.products:
            after, before = outer.components, inner.components if isinstance(inner, Terms) else None
            return (after[0], before[1]) if after and before else after
        return None

    def plus(self, other: "Terms") -> "Terms":
        identity = None if self.identity is other.identity is None else (self.identity or 0) + (other.identity or 0)
        shapes = {x for x in (self.components, other.components) if x}
        if len(shapes) > 1 or (identity is not None and any(rows != cols for rows, cols in shapes)):
            raise QbxError(f"{self} and {other} differ in their numbers of components and cannot be added")
        identity = None if shapes and identity == 0 else identity
        return Terms(self.layers + other.layers, identity, self.products + other.products)

    def times(self, factor: complex) -> "Terms":
        return Terms(
            tuple((plain_number(factor * c), layer) for c, layer in self.layers),
            None if self.identity is None else plain_number(factor * self.identity),
            tuple((outer.times(factor), inner) for outer, inner in self.products),
        )

    def after(self, inner: "Terms") -> "Terms":
        takes, gives = self.components, inner.components
        if takes is None or gives is None:
            return inner.times(self.identity or 0) if takes is None else self.times(inner.identity or 0)
        if takes[1] != gives[0]:
            raise QbxError(f"{self} takes {takes[1]} components, but {inner} gives {gives[0]}")
        return Terms(products=((self, inner),))

    def differentiated(self, names: list[str]) -> "Terms":
        if self.identity is not None and names:
            raise QbxError(f"{self} holds the identity, which has no target derivative; add it after .diff")
        layers = tuple((c, layer.differentiated(names)) for c, layer in self.layers)
        return Terms(layers, self.identity, tuple((a.differentiated(names), b) for a, b in self.products))

    def written(self, number: Callable[[complex], str], name: Callable[[Layer], str], compose: str) -> str:
        def grouped(terms: "Terms | Component") -> str:
            if isinstance(terms, Component):
                return f"v_{terms.axis}"
            text = terms.written(number, name, compose)
            return text if len(terms.layers) == 1 and not terms.products and terms.identity is None else f"({text})"

        scaled = [(c, name(layer)) for c, layer in self.layers]
        scaled[:0] = [] if self.identity is None else [(self.identity, "I")]
        parts = [{1: "", -1: "-"}.get(c, f"{number(c)} ") + text for c, text in scaled]  # type: ignore[call-overload]
        parts += [grouped(outer) + compose + grouped(inner) for outer, inner in self.products]
        return " + ".join(parts).replace("+ -", "- ")

    def __str__(self) -> str:
        return self.written(lambda c: f"{c:g}" if not c.imag else f"({c:g})" if c.real else f"{c.imag:g}j", str, " @ ")

    def latex(self) -> str:
        def number(c: complex) -> str:
            return ("({})" if c.real and c.imag else "{}").format(sp.latex(as_sympy(c)))

        def name(layer: Layer) -> str:
            slopes = "".join(r"T\," if x.startswith("traction") else rf"\partial_{x} " for x in layer.target)
            source = layer.source if layer.source in "SDR" else rf"\partial'_{{{layer.source}}} S"
            label = "".join(c if c.isalnum() or c in "(),.=+-" else " " for c in str(layer.kernel))
            return rf"{slopes}{source}_{{\text{{{label}}}}}"

        return self.written(number, name, r" \circ ")
