"""What is derived from a declaration is kept on disk, until the generator changes."""

import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TypeVar

from qbxgen.support import limits
from qbxgen.support.cache import cached_text, digest

Plain = TypeVar("Plain")
_NO_BEARING_ON_CODE = ("explain.py", "checks.py", "catalog.py", "terms.py", "counting.py", "kernel.py", "loci.py")


@cache
def generator_version() -> str:
    """A hash of the generator's own source, so that a change to it can never run stale code."""
    package = Path(__file__).parents[1]
    files = sorted([*package.glob("codegen/*.py"), *package.glob("symbolic/*.py"), package / "symbols.py"])
    sizes: tuple[int, ...] = limits.MAX_ORDER, limits.MAX_PHASE, limits.MAX_DERIVATIVES, limits.MAX_PANEL_NODES
    sizes += limits.MAX_PATCH_NODES, limits.MAX_PATCH_TERMS
    return digest(repr(sizes), *(x.read_text(encoding="utf-8") for x in files if x.name not in _NO_BEARING_ON_CODE))


def remembered(compute: Callable[[], Plain], *key: str) -> Plain:
    """What `compute` gives, as JSON returns it. `key` holds all that it depends on."""
    return json.loads(cached_text(digest(generator_version(), *key) + ".json", lambda: json.dumps(compute())))
