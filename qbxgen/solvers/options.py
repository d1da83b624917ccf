"""How a problem is to be solved: the tolerance, the linear solver, and where and how operators are planned."""

from collections.abc import Mapping
from dataclasses import dataclass

from qbxgen.errors import QbxError
from qbxgen.geometry.curves.graded import GradedBoundary
from qbxgen.geometry.discretizations import AnyBoundary, AnyNodes
from qbxgen.operators import Operator
from qbxgen.plans.blocks import BlockOperator
from qbxgen.plans.plan import Planned
from qbxgen.quadrature.options import Options
from qbxgen.quadrature.rule import for_each_component
from qbxgen.runtime.devices import Device, choose_device
from qbxgen.support.arguments import as_choice, as_tolerance, suggestion
from qbxgen.support.processes import Processes

ROUNDING = 1e-14
_EXPERT = ("method", "order", "oversampling", "center_distance", "principal_value", "device")
_KEYWORDS = ("dirichlet", "neumann", "robin", "floating", "materials", "obstacle", "solver", "region", "tol")


@dataclass(frozen=True)
class Planner:
    tol: float
    processes: Processes
    expert: Mapping[str, object]
    is_check: bool = False  # then it integrates over the fine panels of a graded boundary, as the solution will

    def __call__(self, op: Operator, sources: AnyBoundary, targets: AnyNodes, side: int = 0) -> Planned:
        """The principal value, or the limit from the side of the normal times `side`."""
        if self.is_check and isinstance(sources, GradedBoundary):
            plan = self(op, sources.fine, targets, side)
            expansion = for_each_component(sources.expansion, plan.shape[1] // len(sources.fine))
            return BlockOperator([[plan, expansion]], self.processes)
        name, tol = {1: "exterior", -1: "interior"}.get(side), max(self.tol, ROUNDING)
        return op.on(sources, name, targets=targets, comm=self.processes.comm, tol=tol, **self.expert)


@dataclass(frozen=True)
class SolveOptions:
    tol: float
    solver: str
    processes: Processes
    expert: Mapping[str, object]  # options of `Operator.on`, among them the device
    only_integrals: bool = False  # are wanted of the solution, so that in space its field is not checked

    def __post_init__(self) -> None:
        for name in self.expert.keys() - _EXPERT:
            raise QbxError(f"there is no argument {name!r}{suggestion(name, _EXPERT + _KEYWORDS)}")
        Options.of(**self.expert)
        object.__setattr__(self, "tol", as_tolerance(self.tol))
        as_choice(self.solver, "solver", ("auto", "gmres", "direct"))

    @property
    def has_default_quadrature(self) -> bool:
        return self.expert.keys() == {"device"}

    @property
    def device(self) -> Device:
        return choose_device(self.expert["device"])

    @property
    def placement(self) -> dict[str, object]:
        return {"device": self.expert["device"], "comm": self.processes.comm}

    def planner(self, tol: float) -> Planner:
        return Planner(tol, self.processes, self.expert)

    def checker(self, tol: float) -> Planner:
        """With the default quadrature, whatever the expert options say."""
        return Planner(tol, self.processes, {"device": self.expert["device"]}, is_check=True)
