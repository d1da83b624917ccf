"""The sizes past which qbxgen refuses, and the check that work fits in memory."""

import os
from contextlib import suppress
from pathlib import Path

from qbxgen.errors import TooLarge

MAX_NODES = 20_000_000
MAX_DIRECT_PAIRS = 10**12
MAX_PANEL_NODES = 32
MAX_PATCH_NODES = 12  # along each side
MAX_PATCH_TERMS = 28
MAX_TRIANGLES = 200_000
MAX_WAVELENGTHS_IN_SPACE = 30
MAX_WAVELENGTHS = 2_000
MAX_ORDER = 64
MAX_PHASE = 10  # wavenumber × distance from a centre to its target
MAX_DERIVATIVES = 4
MAX_BESSEL_ORDER = 20
MAX_COORDINATE = 1e100

# In files.
MAX_FILE_BYTES = 64 * 2**20
MAX_FORMULA_LENGTH = 10_000
MAX_FORMULA_DEPTH = 100
MAX_SEGMENTS = 200_000
MAX_ELEMENTS = 100_000
MAX_NESTING = 100
MAX_LINES = 250_000
MAX_VALUES = 10**7
MAX_WAVES = 10_000
MAX_SWEEP = 10_000


def available_memory() -> float:
    """Bytes that this process may still take: the least that the machine, its cgroup and its rlimit allow."""
    room = [float("inf")]
    with suppress(OSError, ValueError, AttributeError):
        room.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(OSError, IndexError):
        room.append(1024 * int(Path("/proc/meminfo").read_text().split("MemAvailable:")[1].split()[0]))
    with suppress(OSError, ValueError):
        room.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    with suppress(OSError, ImportError):
        import resource

        cap = resource.getrlimit(resource.RLIMIT_AS)[0]
        if cap != resource.RLIM_INFINITY:
            room.append(cap - int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize())
    return min(room)


def require_memory(size: float, what: str, mend: str) -> None:
    """Refuse `what`, which needs `size` bytes, before it is allocated."""
    if size > 2**26 and size > (room := available_memory()):
        raise TooLarge(f"{what} needs {size / 1e9:.3g} GB of memory, but {room / 1e9:.3g} GB is free; {mend}")
