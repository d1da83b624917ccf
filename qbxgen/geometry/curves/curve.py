"""A closed curve, as the user gives it."""

from typing import Any

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.chart import BREAK, CORNER, TICKS, Chart
from qbxgen.geometry.curves.charting import make_chart
from qbxgen.geometry.curves.formulas import Function, checked, from_sympy
from qbxgen.support.arguments import as_reals
from qbxgen.support.double_double import to_pairs


class Curve:
    """A closed curve γ(t), t in [0, 1], drawn in either direction.

    `position` maps t, an array or a float, to (x, y); or it is a pair of SymPy expressions in one symbol.
    `corners` lists the t where the tangent jumps, and `breaks` those where only a higher derivative does.
    Any that are left out are found. `derivative` is dγ/dt in the same form as `position`; without it the
    curve is differentiated numerically.
    """

    _position: Function | None = None

    def __init__(self, position: Any, corners: Any = (), *, breaks: Any = (), derivative: Any = None) -> None:
        if not callable(position):
            position, symbolic = from_sympy(position)
            derivative = symbolic if derivative is None else derivative
        self._position = checked(position, "the curve's position")
        self.chart = make_chart(
            self._position,
            None if derivative is None else checked(derivative, "the curve's derivative"),
            _as_parameters(corners, "corners"),
            _as_parameters(breaks, "breaks"),
        )

    @classmethod
    def from_chart(cls, chart: Chart) -> "Curve":
        curve = cls.__new__(cls)
        curve.chart = chart
        return curve

    def __call__(self, t: Any) -> np.ndarray:
        """The (n, 2) points at the parameters t, which wrap around outside [0, 1]."""
        return to_pairs((self._position or self.chart.position)(wrapped(t)))

    @property
    def corners(self) -> np.ndarray:
        """The parameters in [0, 1) of the corners, declared or found."""
        return self._joints(CORNER)

    @property
    def breaks(self) -> np.ndarray:
        """The parameters in [0, 1) of the breaks, declared or found."""
        return self._joints(BREAK)

    def _joints(self, kind: int) -> np.ndarray:
        return np.sort(self.chart.edges[1:][self.chart.joints == kind] % TICKS / TICKS)

    def __getstate__(self) -> dict[str, Chart]:
        # Lambdas do not pickle, and the chart is the same curve to rounding.
        return {"chart": self.chart}

    def __repr__(self) -> str:
        return f"<Curve of size {self.chart.size:.3g}: {len(self.corners)} corners, {len(self.breaks)} breaks>"


def wrapped(t: Any) -> np.ndarray:
    t = np.atleast_1d(as_reals(t, "t"))
    return np.where((t < 0) | (t > 1), t % 1, t)


def _as_parameters(value: Any, name: str) -> np.ndarray:
    t = np.atleast_1d(as_reals(sorted(value) if isinstance(value, set) else value, name))
    if t.ndim != 1 or ((t < 0) | (t > 1)).any():
        raise QbxError(f"{name} must be a list of parameters t in [0, 1], not {value!r:.80}")
    return t
