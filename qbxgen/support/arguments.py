"""Checks on what users pass in. Each returns the clean value or raises an error that names the argument."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches
from numbers import Integral, Real
from typing import TypeVar, cast

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.support.limits import MAX_COORDINATE

Given = TypeVar("Given")


def as_numbers(value: object, name: str) -> np.ndarray:
    """A finite float64 or complex128 array."""
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O":
            array = array.astype(complex)
            array = array if array.imag.any() else array.real
    except (TypeError, ValueError, OverflowError) as error:
        raise QbxError(f"{name} must be a regular array of numbers ({error})") from None
    if array.dtype.kind not in "biufc":
        raise QbxError(f"{name} must hold numbers, not values of type {array.dtype}")
    array = array.astype(complex if array.dtype.kind == "c" else float, copy=False)
    finite = np.isfinite(array)
    if not finite.all():
        where = f" at index {np.argwhere(~finite)[0].tolist()}" if array.ndim else ""
        raise QbxError(f"{name} holds NaN or infinity{where}; give finite values")
    return array


def as_reals(value: object, name: str) -> np.ndarray:
    """A finite float64 array."""
    array = as_numbers(value, name)
    if array.dtype.kind == "c":
        raise QbxError(f"{name} must be real, not complex")
    return array


def as_points(value: object, name: str, dim: int = 2) -> np.ndarray:
    """An (m, dim) float64 array; one bare point counts as m = 1."""
    points = as_reals(value, name)
    if points.shape in ((dim,), (0,)):
        points = points.reshape(-1, dim)
    if points.ndim != 2 or points.shape[1] != dim:
        mend = "; transpose it" if points.ndim == 2 and points.shape[0] == dim else ""
        raise QbxError(f"{name} must have shape (m, {dim}), one point a row, not {points.shape}{mend}")
    if points.size and max(points.max(), -points.min()) > MAX_COORDINATE:
        raise QbxError(f"{name} reach beyond {MAX_COORDINATE:g}; use other units")
    return points


def as_directions(value: object, name: str, dim: int) -> np.ndarray:
    """(m, dim) unit vectors, from vectors of any length."""
    vectors = as_points(value, name, dim)
    if not (peaks := np.abs(vectors).max(axis=1, keepdims=True)).all():
        raise QbxError(f"{name} has a vector that is zero; give one that points somewhere")
    return vectors / peaks / np.linalg.norm(vectors / peaks, axis=1, keepdims=True)


def listed(given: object) -> list:
    """One thing or several, as a list. A list among them stands for its entries, and a NumPy scalar counts as one."""
    entries = list(given) if isinstance(given, Iterable) and np.iterable(given) else [given]
    return [x for entry in entries for x in (entry if isinstance(entry, list | tuple) else [entry])]


def plain(value: Given) -> Given:
    """The Python number in a NumPy number or an array of no dimensions. Anything else stays as it is."""
    if isinstance(value, np.number | np.ndarray) and value.ndim == 0:
        return cast(Given, value.item())
    return value


def as_positive(value: object, name: str) -> float:
    value = plain(value)
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < np.inf:
        raise QbxError(f"{name} must be a positive number, not {value!r}")
    return float(value)


def as_tolerance(value: object, name: str = "tol") -> float:
    if (tol := as_positive(value, name)) >= 1:
        raise QbxError(f"{name} is a relative error and must be below 1, such as 1e-10, not {value!r}")
    return tol


def as_count(value: object, name: str, least: int, most: int) -> int:
    value = plain(value)
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise QbxError(f"{name} must be a whole number from {least} to {most}, not {value!r}")
    return int(value)


def as_choice(value: object, name: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise QbxError(f"{name} must be one of {listed}, not {value!r}{suggestion(value, choices)}")
    return value


def suggestion(word: object, known: Collection[str], meant: str = "") -> str:
    """'; did you mean ...?' for a near miss of the word, or of what it `meant`. It never offers the word itself."""
    others = [other for other in known if other != str(word)]
    close = get_close_matches(meant or str(word), others, n=1)
    return f"; did you mean {close[0]!r}?" if close else ""
