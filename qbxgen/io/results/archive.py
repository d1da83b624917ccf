"""Reads an .npz file that may be damaged or hostile: plain numbers only, and no more than its size allows."""

import io
import math
import os
import stat
import zipfile
from pathlib import Path

import numpy as np

from qbxgen.errors import QbxError, require
from qbxgen.support.memory import require_memory

MAX_ENTRIES = 100_000
_MAX_RATIO = 50  # densities hardly compress


def read_arrays(path: Path) -> dict[str, np.ndarray]:
    """Raises whatever zipfile or NumPy does for a damaged file."""
    status = os.stat(path)
    require(stat.S_ISREG(status.st_mode), "it is not a regular file")
    with zipfile.ZipFile(path) as archive:
        entries = archive.infolist()
        size = sum(entry.file_size for entry in entries)
        require(len(entries) <= MAX_ENTRIES, f"it has more than {MAX_ENTRIES} entries")
        require(size <= _MAX_RATIO * status.st_size + 2**20, "it unpacks to far more than any solution does")
        require_memory(3 * size, "it", "open it on a larger machine")
        return {entry.filename.removesuffix(".npy"): _array(archive, entry) for entry in entries}


def _array(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> np.ndarray:
    # Only these two methods are unpacked no further than was asked.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise QbxError("it is compressed in a way that NumPy never does")
    with archive.open(entry) as file:
        data = io.BytesIO(file.read(entry.file_size))
    require(np.lib.format.read_magic(data) == (1, 0), f"{entry.filename:.40} is not a plain array")
    shape, by_columns, dtype = np.lib.format.read_array_header_1_0(data)
    require(dtype.kind in "iufc", f"{entry.filename:.40} does not hold numbers")
    values = np.frombuffer(data.getbuffer()[data.tell() :], dtype)
    require(values.size == math.prod(shape), f"{entry.filename:.40} is cut short")
    return values.reshape(shape, order="F" if by_columns else "C")
