"""What qbxgen raises and warns with."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from sys import _getframe

_PACKAGE = str(Path(__file__).parent)
_silent = ContextVar("silent", default=False)


class QbxError(Exception):
    """The base of every error that qbxgen raises.

    Its message names the cause, and what to change.

    Examples:
        >>> try:
        ...     qbx.curves.circle(-1)
        ... except qbx.QbxError as error:
        ...     print("radius" in str(error))
        True
    """


class SingularOperator(QbxError):
    """An operator has no inverse, as far as its tolerance can tell.

    Examples:
        >>> A = (qbx.I / 2 + qbx.D(qbx.kernel("laplace"))).on(qbx.discretize(qbx.curves.circle()))
        >>> try:
        ...     A.factorize()
        ... except qbx.SingularOperator:
        ...     print("a constant density gives zero")
        a constant density gives zero
    """

    def __init__(self, what: str = "the operator") -> None:
        super().__init__(what)

    def __str__(self) -> str:
        return (
            f"{self.args[0]} is singular on this boundary: some density gives no values. Check its side and signs; "
            "at a resonance, use a combined layer; if constants or rigid motions are free, add a term that fixes them"
        )


class NotFinite(QbxError):
    """A kernel has no usable values where a rule needs them."""


class TooLarge(QbxError):
    """Work that would not fit in memory, or is past a limit."""


class OutOfMemory(TooLarge, MemoryError):
    """An allocation that failed, though no estimate had refused it."""

    def __init__(self, message: str = "out of memory; ask for a larger tolerance or fewer points") -> None:
        super().__init__(message)


class AccuracyWarning(UserWarning):
    """A result may be less accurate than the tolerance that was asked for.

    Its message gives the error that was reached. A script that must not go on can make it an error.

    Examples:
        >>> import warnings
        >>> with warnings.catch_warnings(action="error", category=qbx.AccuracyWarning):
        ...     C = qbx.capacitance([qbx.curves.circle(2), qbx.curves.circle(1)])
    """


def require(condition: object, cause: str) -> None:
    if not condition:
        raise QbxError(cause)


@contextmanager
def accuracy_checked_elsewhere() -> Iterator[None]:
    """Silence `warn_accuracy` in this thread, for a caller that measures the error of the whole itself."""
    token = _silent.set(True)
    try:
        yield
    finally:
        _silent.reset(token)


def warn_accuracy(message: str) -> None:
    """Issue an `AccuracyWarning` that points at the user's line, however deep the call is."""
    if _silent.get():
        return
    frame, level = _getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AccuracyWarning, stacklevel=level)
