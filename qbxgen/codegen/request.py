"""Names one piece of device code, without loading the generator."""

from dataclasses import dataclass

from qbxgen.codegen.schedules import Schedule
from qbxgen.support.cache import digest
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.remembered import generator_version


@dataclass(frozen=True)
class Request:
    """`name` is one of `OF_AN_INTEGRAND`; or, with no integrand, a stored sum, `SURVEY`, `ALGEBRA` or a routine."""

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
SPEED_PROBE, CHAINS = "speed_probe", 8  # enough independent chains to fill a pipeline
SEPARATE, ROUNDED, ROUGH, PARTIAL = 1, 2, 4, 8  # the parts of a pair loop's `mode`
OF_AN_INTEGRAND = {
    2: ("plain_sum", "panel_moments", "expanded_sum"),
    3: ("plain_sum", "patch_weights", "patch_expansions"),
}
SURVEY = "patch_survey"
STORED_SUMS = ("stored_real", "stored_complex")
SPARSE_PRODUCTS = ("sparse_real", "sparse_complex")
DENSE_PRODUCTS, ROWS_AT_ONCE = "dense_products", 4
ALGEBRA = (*SPARSE_PRODUCTS, DENSE_PRODUCTS)
