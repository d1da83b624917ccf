"""Builds programs for one device and launches them."""

import logging
import threading
import warnings
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from qbxgen import cache
from qbxgen.codegen.request import Request
from qbxgen.errors import QbxError
from qbxgen.runtime.drivers import cl
from qbxgen.runtime.sources import text_of, whole_text

log = logging.getLogger(__name__)


class Compiled(NamedTuple):
    kernel: Any
    items: int
    dtype: np.dtype


class Queue:
    """One context and one in-order queue, safe to share between threads."""

    def __init__(self, device: Any) -> None:
        self._device = device
        self._context = cl.Context([device])
        self._queue = cl.CommandQueue(self._context)
        self._programs: dict[str, Compiled] = {}
        self._building, self._launching = threading.Lock(), threading.Lock()

    def program(self, request: Request) -> Compiled:
        signature = request.signature
        with self._building:
            if signature not in self._programs:
                text = whole_text(text_of(request))
                dtype = np.dtype(complex if "\n// K is complex" in text else float)
                kernel = self._build(text).all_kernels()[0]
                self._programs[signature] = Compiled(kernel, request.schedule.items, dtype)
            return self._programs[signature]

    def _build(self, text: str) -> Any:
        device = self._device
        key = cache.digest(text, device.name, device.driver_version, device.platform.version) + ".bin"
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", cl.CompilerWarning)  # Intel's compiler always has remarks
            if binary := cache.load(key):
                with suppress(cl.Error):
                    return cl.Program(self._context, [device], [binary]).build()
            log.info("compiling for %s", device.name)
            try:
                program = cl.Program(self._context, text).build(["-w"], cache_dir=False)
            except cl.Error as error:
                raise QbxError(f"{device.name} cannot build a kernel; try another device=. {error}") from None
        # PoCL has a cache of its own, and compiles a second time if it is asked for the binary.
        if "Portable" not in device.platform.name:
            cache.save(key, bytes(program.binaries[0]))
        return program

    def upload(self, array: np.ndarray, dtype: Any = None) -> Any:
        array = np.ascontiguousarray(array if array.size else np.zeros(1), dtype)
        return self._buffer(cl.mem_flags.READ_ONLY | cl.mem_flags.COPY_HOST_PTR, array.nbytes, array)

    def allocate(self, size: int) -> Any:
        return self._buffer(cl.mem_flags.READ_WRITE, max(size, 8))

    def _buffer(self, flags: int, size: int, content: np.ndarray | None = None) -> Any:
        try:
            return cl.Buffer(self._context, flags, size, hostbuf=content)
        except cl.Error as error:
            raise QbxError(
                f"{self._device.name} cannot hold {size / 1e9:.3g} GB ({error}); use fewer points or another device="
            ) from None

    def launch(self, program: Compiled, tiles: int, arguments: list[Any]) -> None:
        """Run `tiles` work-groups and wait. Python integers are passed as `int`."""
        with self._launching:
            for i, value in enumerate([tiles, *arguments]):
                program.kernel.set_arg(i, np.int32(value) if isinstance(value, int | np.integer) else value)
            event = cl.enqueue_nd_range_kernel(self._queue, program.kernel, (tiles * program.items,), (program.items,))
        event.wait()

    def download(self, buffer: Any, result: np.ndarray) -> None:
        if result.size:
            cl.enqueue_copy(self._queue, result, buffer)

    def run(self, program: Compiled, tiles: int, arguments: list[Any], result: np.ndarray) -> None:
        """One launch whose last argument is the results, which it leaves in `result`."""
        buffer = self.allocate(result.nbytes)
        self.launch(program, tiles, [*arguments, buffer])
        self.download(buffer, result)
