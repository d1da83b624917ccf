"""Materials: shapes that are filled with another kernel or coefficient than the background."""

from collections.abc import Iterable

import numpy as np

from qbxgen.errors import QbxError, TooLarge
from qbxgen.geometry.curves.curve import Curve
from qbxgen.geometry.surfaces.surface import Surface
from qbxgen.support.arguments import listed
from qbxgen.support.display import card, sketch
from qbxgen.support.limits import MAX_MATERIALS
from qbxgen.symbolic.kernel import Kernel, as_factor, as_kernel, is_scalar


class Material:
    """What fills `shape`: a closed curve or a surface, or a list of them with holes by the even-odd rule.

    The field, and `coefficient` times the kernel's flux, are continuous across its boundary. The coefficient is a
    permittivity, a conductivity, one over an acoustic density, or a ratio of viscosities or of stiffnesses; it may
    be complex or negative. The background has coefficient 1, and its kernel is the default.

    Examples:
        >>> disc = qbx.Material(qbx.curves.circle(), coefficient=3)
        >>> u = qbx.scatter(qbx.kernel("laplace"), [], qbx.uniform_field((1, 0)), materials=[disc])
        >>> u.total([[0.5, 0]]).round(8)  # inside, the field is 2/(1 + 3) of the applied one
        array([0.25])
    """

    def __init__(
        self,
        shape: Curve | Surface | Iterable[Curve | Surface],
        coefficient: complex = 1.0,
        kernel: Kernel | None = None,
    ) -> None:
        parts = listed(shape)
        self.curves = tuple(part for part in parts if isinstance(part, Curve))
        self.surfaces = tuple(part for part in parts if isinstance(part, Surface))
        if not parts or len(parts) not in (len(self.curves), len(self.surfaces)):
            raise QbxError(
                f"a material's shape must be a closed curve or a list of them, or surfaces, not {shape!r:.60}"
            )
        if not all(curve.closed for curve in self.curves):
            raise QbxError("a material's shape must be closed; an open curve encloses nothing")
        if not is_scalar(coefficient) or not 1e-100 < np.abs(complex(coefficient)) < 1e100:
            raise QbxError(
                f"a material's coefficient must be a finite number other than zero, not {coefficient!r:.60}; "
                "a perfect insulator or conductor is a body, with neumann= or floating="
            )
        self.coefficient = as_factor(coefficient)
        self.kernel = None if kernel is None else as_kernel(kernel)

    def _repr_html_(self) -> str:
        lines = [*(x.outline() for x in self.curves), *(line for x in self.surfaces for line in x.patches.outlines())]
        facts = {"coefficient": f"{self.coefficient:g}", "kernel": self.kernel or "that of the background"}
        return card("Material", facts, sketch(lines))

    def __repr__(self) -> str:
        kernel = "" if self.kernel is None else f", kernel {self.kernel.name}"
        count, noun = (len(self.curves), "curve") if self.curves else (len(self.surfaces), "surface")
        return f"<Material in {count} {noun}{'s' * (count > 1)}: {self.coefficient:g}{kernel}>"


def as_materials(given: object) -> list[Material]:
    materials: list = list(given) if isinstance(given, Iterable) else [] if given is None else [given]
    if not all(isinstance(material, Material) for material in materials):
        raise QbxError(f"materials must be a list of qbx.Material(shape, coefficient, kernel), not {given!r:.60}")
    if (count := len({(x.coefficient, x.kernel and x.kernel.parts) for x in materials})) > MAX_MATERIALS:
        raise TooLarge(
            f"there are {count:,} different materials, and the limit is {MAX_MATERIALS:,}; round their coefficients to "
            "fewer values, since equal materials count as one"
        )
    return materials
