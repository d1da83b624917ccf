"""From what a user wrote for a curve to a checked function of an array of t, with complex values."""

from collections.abc import Callable, Iterable

import numpy as np

from qbxgen.errors import QbxError

Function = Callable[[np.ndarray], np.ndarray]
UserFunction = Callable[..., object]


def checked(function: object, name: str) -> Function:
    if not callable(function):
        raise QbxError(f"{name} must be a function t -> (x, y), not {type(function).__name__}")

    def values(t: np.ndarray) -> np.ndarray:
        # Never one or two parameters: (x, y) could not be told from two points, nor an array from a scalar.
        flat = np.resize(t.ravel(), max(t.size, 3))
        with np.errstate(all="ignore"):
            try:
                result = _as_complex(function(flat.copy()), flat.shape, name)
            except Exception:
                result = np.array([_at_scalar(function, one, name) for one in flat.tolist()])
        if not np.isfinite(result).all():
            bad = flat[~np.isfinite(result)].min()
            raise QbxError(f"{name} is NaN or infinite at t = {bad:.9g}; it must be finite on all of [0, 1]")
        return result[: t.size].reshape(t.shape)

    return values


def _at_scalar(function: UserFunction, t: float, name: str) -> np.ndarray:
    try:
        result = function(t)
    except Exception as error:
        raise QbxError(f"{name} failed at t = {t:.9g} with {type(error).__name__}: {error}") from error
    return _as_complex(result, (), name)


def _as_complex(result: object, shape: tuple[int, ...], name: str) -> np.ndarray:
    if isinstance(result, np.ndarray) and result.shape == (*shape, 2):
        result = result.T
    try:
        if not isinstance(result, Iterable):
            raise TypeError
        x, y = (np.broadcast_to(part, shape) for part in result)
        if np.iscomplexobj(x) or np.iscomplexobj(y):
            raise TypeError
        return x.astype(float) + 1j * y.astype(float)
    except (TypeError, ValueError):
        raise QbxError(
            f"{name} must return a pair (x, y) of real numbers or arrays shaped like t, not {result!r:.80}"
        ) from None


def from_sympy(pair: object) -> tuple[UserFunction, UserFunction | None]:
    """Functions for the position and, where SymPy finds one that NumPy can evaluate, its derivative."""
    import sympy as sp

    try:
        if not isinstance(pair, Iterable):
            raise TypeError
        x, y = (sp.sympify(part, strict=True) for part in pair)
        if not (isinstance(x, sp.Expr) and isinstance(y, sp.Expr)):
            raise TypeError
    except (TypeError, ValueError):
        raise QbxError(
            f"position must be a function t -> (x, y) or a pair of SymPy expressions, not {pair!r:.80}"
        ) from None
    symbols = x.free_symbols | y.free_symbols
    if len(symbols) != 1:
        names = ", ".join(sorted(map(str, symbols))) or "none"
        raise QbxError(f"a SymPy curve needs exactly one free symbol, its parameter, but has {names}")
    t = sp.Dummy("t", real=True)
    position = sp.Tuple(x, y).subs(symbols.pop(), t)
    velocity = sp.Tuple(*(part.diff(t) for part in position))
    # Importing SciPy's special functions takes longer than all the rest.
    plain = all(".elementary." in str(type(f).__module__) for f in position.atoms(sp.Function))
    modules = ["numpy"] if plain else ["scipy", "numpy"]
    exact = not velocity.has(sp.Derivative, sp.DiracDelta, sp.Subs, sp.sign)
    try:
        return sp.lambdify(t, position, modules), sp.lambdify(t, velocity, modules) if exact else None
    except NotImplementedError as error:
        raise QbxError(f"NumPy cannot evaluate the curve {pair!r:.80}; give it as a function") from error
