"""The vectors of `pyopencl.array`, which is loaded only by those who use it."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeGuard

import numpy as np

from qbxgen.errors import QbxError

if TYPE_CHECKING:
    from pyopencl.array import Array


def is_device_array(value: object) -> "TypeGuard[Array]":
    return "pyopencl.array" in sys.modules and isinstance(value, sys.modules["pyopencl.array"].Array)


def through_host(apply: Callable[[np.ndarray], np.ndarray], values: "Array") -> "Array":
    if values.queue is None or not values.flags.forc:
        raise QbxError("a device array must be contiguous and have a queue; pass a copy, or array.with_queue(queue)")
    return sys.modules["pyopencl.array"].to_device(values.queue, np.ascontiguousarray(apply(values.get())))
