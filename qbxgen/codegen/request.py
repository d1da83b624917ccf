"""Names one piece of device code, without loading the generator."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from qbxgen.codegen.schedules import Schedule
from qbxgen.support import limits
from qbxgen.support.cache import digest

if TYPE_CHECKING:
    from qbxgen.symbolic.integrand import Integrand

_NO_BEARING_ON_CODE = ("explain.py", "checks.py", "catalog.py", "terms.py", "counting.py", "kernel.py")


@cache
def generator_version() -> str:
    """A hash of the generator's own source, so that a change to it can never run stale code."""
    package = Path(__file__).parents[1]
    files = sorted([*package.glob("codegen/*.py"), *package.glob("symbolic/*.py"), package / "symbols.py"])
    sizes = limits.MAX_ORDER, limits.MAX_PHASE, limits.MAX_DERIVATIVES, limits.MAX_PANEL_NODES
    return digest(repr(sizes), *(x.read_text(encoding="utf-8") for x in files if x.name not in _NO_BEARING_ON_CODE))


@dataclass(frozen=True)
class Request:
    """`name` is "plain_sum", "expanded_sum" or "panel_moments" of an integrand; a stored sum, "probe" or a routine."""

    name: str
    schedule: Schedule
    integrand: "Integrand | None" = None

    @classmethod
    def routine(cls, name: str, lanes: int) -> "Request":
        return cls(name, Schedule(f"x{lanes}", lanes=lanes))

    @property
    def file_name(self) -> str:
        return f"{self.name}.{self.schedule.name}.cl"

    @property
    def signature(self) -> str:
        description = "" if self.integrand is None else self.integrand.description
        return digest(generator_version(), self.name, repr(self.schedule), description)


PROBE = Request("probe", Schedule("single"))
STORED_SUMS = ("stored_real", "stored_complex")
