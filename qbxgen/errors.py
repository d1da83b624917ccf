"""What qbxgen raises and warns with."""

import warnings
from pathlib import Path
from sys import _getframe

_PACKAGE = str(Path(__file__).parent)


class QbxError(Exception):
    """The base of every error that qbxgen raises."""


class AccuracyWarning(UserWarning):
    """A result may be less accurate than the tolerance that was asked for."""


def warn_accuracy(message: str) -> None:
    """Issue an `AccuracyWarning` that points at the user's line, however deep the call is."""
    frame, level = _getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AccuracyWarning, stacklevel=level)
