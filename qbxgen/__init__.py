"""Boundary integral equations from one SymPy formula, by QBX on generated OpenCL."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from qbxgen.errors import AccuracyWarning, QbxError, SingularOperator
from qbxgen.support.startup import collection_paused
from qbxgen.support.version import __version__

if TYPE_CHECKING:
    from qbxgen import curves, surfaces, symbols
    from qbxgen.geometry.curves.boundary import Boundary
    from qbxgen.geometry.curves.curve import Curve
    from qbxgen.geometry.discretizations import discretize
    from qbxgen.geometry.surfaces.surface import Surface
    from qbxgen.lift import PotentialFlow, potential_flow
    from qbxgen.operators import D, I, Operator, R, S, dipole, jump
    from qbxgen.plans.point_sums import point_sum
    from qbxgen.problems import capacitance, scatter, solve
    from qbxgen.solution import Solution, load, save
    from qbxgen.solvers.boundary_values import BoundaryValues
    from qbxgen.solvers.conditions import impedance
    from qbxgen.solvers.incident import plane_wave, point_source, uniform_field
    from qbxgen.solvers.materials import Material
    from qbxgen.symbolic.catalog import kernel
    from qbxgen.symbolic.kernel import Kernel

__all__ = [
    "AccuracyWarning",
    "Boundary",
    "BoundaryValues",
    "Curve",
    "D",
    "I",
    "Kernel",
    "Material",
    "Operator",
    "PotentialFlow",
    "QbxError",
    "R",
    "S",
    "SingularOperator",
    "Solution",
    "Surface",
    "__version__",
    "capacitance",
    "curves",
    "dipole",
    "discretize",
    "impedance",
    "jump",
    "kernel",
    "load",
    "plane_wave",
    "point_source",
    "point_sum",
    "potential_flow",
    "save",
    "scatter",
    "solve",
    "surfaces",
    "symbols",
    "uniform_field",
]

# Names load on first use, so that a script or command pays only for the libraries it needs.
_HOMES = {
    "geometry.curves.boundary": ["Boundary"],
    "geometry.curves.curve": ["Curve"],
    "geometry.discretizations": ["discretize"],
    "geometry.surfaces.surface": ["Surface"],
    "operators": ["D", "I", "Operator", "R", "S", "dipole", "jump"],
    "plans.point_sums": ["point_sum"],
    "solvers.incident": ["plane_wave", "point_source", "uniform_field"],
    "solvers.boundary_values": ["BoundaryValues"],
    "solvers.conditions": ["impedance"],
    "solvers.materials": ["Material"],
    "lift": ["PotentialFlow", "potential_flow"],
    "problems": ["capacitance", "scatter", "solve"],
    "solution": ["Solution", "load", "save"],
    "symbolic.catalog": ["kernel"],
    "symbolic.kernel": ["Kernel"],
}


def __getattr__(name: str) -> Any:
    if name in ("curves", "surfaces", "symbols"):
        return import_module(f"qbxgen.{name}")
    for module, names in _HOMES.items():
        if name in names:
            with collection_paused():
                return globals().setdefault(name, getattr(import_module(f"qbxgen.{module}"), name))
    raise AttributeError(f"module 'qbxgen' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
