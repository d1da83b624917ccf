"""Loads pyopencl, and shows it the Intel runtime from PyPI beside the user's own drivers."""

import os
import sys
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

from qbxgen.support.startup import environment, scratch_folder

# pyopencl fails if its own cache is damaged or read-only, and qbxgen caches programs itself.
with environment(PYOPENCL_NO_CACHE="1"):
    import pyopencl as cl

__all__ = ["cl", "platforms"]


def _intel_library() -> Path | None:
    """pip puts it in lib/ of the prefix that holds site-packages; the wheel's own .icd file points nowhere."""
    prefixes = [Path(sys.prefix), *(p for entry in sys.path for p in Path(entry).absolute().parents[2:3])]
    return next((path for p in prefixes if (path := p / "lib" / "libintelocl.so").is_file()), None)


def _own_drivers() -> list[str]:
    """The libraries that the loader would have found by itself."""
    default = os.environ.get("OPENCL_VENDOR_PATH") or "/etc/OpenCL/vendors"
    chosen = os.environ.get("OCL_ICD_VENDORS") or default
    if os.path.isdir(chosen) or chosen == default:
        folders = [Path(chosen), *([Path(sys.prefix, "etc/OpenCL/vendors")] if chosen == default else [])]
        files = [path for folder in folders for path in sorted(folder.glob("*.icd"))]
    elif chosen.endswith(".icd"):
        files = [Path(default, chosen)]
    else:
        return [chosen]
    libraries = []
    for path in files:
        with suppress(OSError, ValueError):
            libraries.append(path.read_text().strip())
    return libraries


def _settings_for_pocl() -> dict[str, str]:
    """PoCL cannot build without a cache that it may write to."""
    home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "pocl")
    try:
        home.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=home).close()
    except OSError:
        return {"POCL_CACHE_DIR": os.environ.get("POCL_CACHE_DIR") or scratch_folder()}
    return {}


@cache
def platforms() -> list[tuple[cl.Platform, list[cl.Device]]]:
    """Each OpenCL platform with its devices."""
    settings = _settings_for_pocl()
    with tempfile.TemporaryDirectory() as vendors:
        if intel := _intel_library():
            # The variable replaces the system's folder, so that folder's drivers are listed too.
            for i, library in enumerate(dict.fromkeys([*_own_drivers(), str(intel)])):
                Path(vendors, f"{i:03}.icd").write_text(library + "\n")
            settings["OCL_ICD_VENDORS"] = vendors
        with environment(**settings):
            try:
                return [(platform, _devices(platform)) for platform in cl.get_platforms()]
            except cl.Error:
                return []


def _devices(platform: cl.Platform) -> list[cl.Device]:
    try:
        return platform.get_devices()
    except cl.Error:
        return []
