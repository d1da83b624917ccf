"""Names one piece of device code, without loading the generator."""

from dataclasses import dataclass

from qbxgen.codegen.schedules import Schedule
from qbxgen.support.cache import digest
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.remembered import generator_version


@dataclass(frozen=True)
class Request:
    """`name` is "plain_sum", "expanded_sum" or "panel_moments" of an integrand; a stored sum, "probe" or a routine."""

    name: str
    schedule: Schedule
    integrand: Integrand | None = None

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
SEPARATE, ROUNDED, ROUGH = 1, 2, 4  # the parts of a pair loop's `mode`
STORED_SUMS = ("stored_real", "stored_complex")
