"""A curve, as the user gives it."""

from collections.abc import Collection, Iterable

import numpy as np
from numpy.typing import ArrayLike

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.chart import BREAK, CORNER, SMOOTH, TICKS, Chart, to_ticks
from qbxgen.geometry.curves.charting import make_chart, require_clear
from qbxgen.geometry.curves.formulas import Function, UserFunction, checked, from_sympy
from qbxgen.geometry.curves.names import UNNAMED, Names, as_name
from qbxgen.support.arguments import as_positive, as_reals, listed
from qbxgen.support.display import card, sketch
from qbxgen.support.double_double import to_pairs


class Curve:
    """A curve γ(t), t in [0, 1]. A closed one may be drawn in either direction.

    `position` maps t, an array or a float, to (x, y); or it is a pair of SymPy expressions in one symbol.
    `corners` lists the t where the tangent jumps, and `breaks` those where only a higher derivative does.
    Any that are left out are found. `derivative` is dγ/dt in the same form as `position`; without it the
    curve is differentiated numerically. With `closed=False` it is a strip or a screen of no thickness,
    whose normal is to the right of its direction.

    Examples:
        >>> egg = qbx.Curve(lambda t: (2 * np.cos(2 * np.pi * t), np.sin(2 * np.pi * t)))
        >>> egg(0.25).round(8)
        array([[0., 1.]])
    """

    _position: Function | None = None
    naming: Names = UNNAMED

    def __init__(
        self,
        position: UserFunction | Iterable[object],
        corners: ArrayLike | set[float] = (),
        *,
        breaks: ArrayLike | set[float] = (),
        derivative: UserFunction | None = None,
        closed: bool = True,
    ) -> None:
        if not isinstance(closed, bool | np.bool_):
            raise QbxError(f"closed must be True or False, not {closed!r:.80}")
        if not callable(position):
            position, symbolic = from_sympy(position)
            derivative = symbolic if derivative is None else derivative
        self._position = checked(position, "the curve's position")
        self.chart = make_chart(
            self._position,
            None if derivative is None else checked(derivative, "the curve's derivative"),
            _as_parameters(corners, "corners"),
            _as_parameters(breaks, "breaks"),
            bool(closed),
        )

    @classmethod
    def from_chart(cls, chart: Chart, naming: Names = UNNAMED, position: Function | None = None) -> "Curve":
        curve = cls.__new__(cls)
        curve.chart, curve.naming, curve._position = chart, naming, position
        return curve

    def __call__(self, t: ArrayLike) -> np.ndarray:
        """The (n, 2) points at the parameters t. On a closed curve they wrap around outside [0, 1]."""
        return to_pairs((self._position or self.chart.position)(wrapped(t, self.closed)))

    @property
    def closed(self) -> bool:
        """False for a strip or a screen."""
        return self.chart.closed

    @property
    def names(self) -> tuple[str, ...]:
        """The names of its stretches, each once, in the order of t."""
        return tuple(dict.fromkeys(label for label in self.naming.labels if label))

    @property
    def corners(self) -> np.ndarray:
        """The parameters in [0, 1) of the corners, declared or found. The ends of an open curve are not listed."""
        return self._joints(CORNER)[0 if self.closed else 1 :]

    @property
    def breaks(self) -> np.ndarray:
        """The parameters in [0, 1) of the breaks, declared or found."""
        return self._joints(BREAK)

    def _joints(self, kind: int) -> np.ndarray:
        return np.sort(self.chart.edges[1:][self.chart.joints == kind] % TICKS / TICKS)

    def named(self, name: str | None, between: ArrayLike | None = None) -> "Curve":
        """The same curve with `name` on all of it, or on the stretch `between` two values of t.

        A place has one name, so this replaces any that was there. On a closed curve, (0.9, 0.1) passes t = 0.

        Examples:
            >>> qbx.curves.circle().named("wall").named("electrode", between=(0.1, 0.2)).names
            ('wall', 'electrode')
        """
        name, ends = as_name(name), _as_parameters((0, 1) if between is None else between, "between")
        # An end that only rounding keeps from a joint or another name's end would leave a sliver.
        known = np.concatenate([[TICKS], self.naming.starts, self.chart.edges[1:][self.chart.joints != SMOOTH]])
        gaps = np.abs(known - to_ticks(ends)[:, None])
        ticks = np.where(gaps.min(axis=1) < 1e-13 * TICKS, known[gaps.argmin(axis=1)], to_ticks(ends)).tolist()
        width = (ticks[1] - ticks[0]) / TICKS if len(ticks) == 2 else 0
        if (width + (width < 0 and self.closed)) < 1e-13:
            raise QbxError(f"between must be a stretch (start, stop) of t with start < stop, not {between!r:.80}")
        (start, stop), naming = ticks, self.naming
        for lower, upper in [(start, stop)] if start < stop else [(start, TICKS), (0, stop)]:
            naming = naming.painted(name, lower, upper) if lower < upper else naming
        return Curve.from_chart(self.chart, naming, self._position)

    def moved(self, shift: ArrayLike = (0, 0), angle: float = 0, scale: float = 1) -> "Curve":
        """The curve scaled and turned by `angle` radians about the origin, and then shifted. It keeps its names.

        Examples:
            >>> qbx.curves.circle().moved(shift=(1, 1), scale=2)(0)
            array([[3., 1.]])
        """
        step, factor = as_point(shift, "shift"), as_positive(scale, "scale") * np.exp(1j * as_angle(angle, "angle"))
        with np.errstate(all="ignore"):
            require_clear(step + factor * (self.chart.origin + self.chart.size * np.array([0, 1])))
        position = self._position
        moved = position and (lambda t: step + factor * position(t))
        return Curve.from_chart(self.chart.moved(step, factor), self.naming, moved)

    def __getstate__(self) -> dict[str, Chart | Names]:
        # Lambdas do not pickle, and the chart is the same curve to rounding.
        return {"chart": self.chart, "naming": self.naming}

    def outline(self) -> np.ndarray:
        """Enough (n, 2) points to sketch it."""
        return self(np.union1d(np.linspace(0, 1, 200), self.corners))

    def _repr_html_(self) -> str:
        facts = {"size": f"{self.chart.size:.3g}", "corners": len(self.corners), "names": ", ".join(self.names)}
        return card("Curve" if self.closed else "Open curve", facts, sketch([self.outline()]))

    def __repr__(self) -> str:
        names = f", named {', '.join(self.names):.60}" if self.names else ""
        kind, joints = (
            "Curve" if self.closed else "Open curve",
            f"{len(self.corners)} corners, {len(self.breaks)} breaks",
        )
        return f"<{kind} of size {self.chart.size:.3g}: {joints}{names}>"


def wrapped(t: ArrayLike, closed: bool) -> np.ndarray:
    t = np.atleast_1d(as_reals(t, "t"))
    outside = (t < 0) | (t > 1)
    if not closed and outside.any():
        raise QbxError(f"t must lie in [0, 1] on an open curve, not at {t[outside][0]:.9g}")
    return np.where(outside, t % 1, t)


def as_curves(geometry: object, name: str = "") -> list[Curve]:
    """From one curve or a list of them, in which a list may stand for its curves."""
    flat = listed(geometry)
    if not 0 < len(curves := [x for x in flat if isinstance(x, Curve)]) == len(flat):
        raise QbxError(
            f"expected a Curve or a list of them{name and ' in ' + name}, not {geometry!r:.80}; "
            "make one with Curve(function), curves.polygon(vertices) or curves.read(path)"
        )
    return curves


def as_point(value: ArrayLike, name: str) -> complex:
    if (point := as_reals(value, name)).shape != (2,):
        raise QbxError(f"{name} must be one point (x, y), not {value!r:.80}")
    return complex(*point)


def as_angle(value: float, name: str) -> float:
    if (angle := as_reals(value, name)).ndim:
        raise QbxError(f"{name} must be one number, in radians, not {value!r:.80}")
    return float(angle)


def _as_parameters(value: ArrayLike | Collection[float], name: str) -> np.ndarray:
    t = np.atleast_1d(as_reals(sorted(value) if isinstance(value, set) else value, name))
    if t.ndim != 1 or ((t < 0) | (t > 1)).any():
        raise QbxError(f"{name} must be a list of parameters t in [0, 1], not {value!r:.80}")
    return t
