"""`qbxgen verify`: a declaration against itself, its device code against mpmath, its jumps against limits."""

from argparse import Namespace
from collections.abc import Iterator

import numpy as np
import sympy as sp

from qbxgen import symbols
from qbxgen.cli.kernels import layers_of, named_kernel, with_sample_values
from qbxgen.errors import QbxError, accuracy_checked_elsewhere
from qbxgen.geometry.curves.shapes import ellipse
from qbxgen.geometry.discretizations import discretize
from qbxgen.geometry.surfaces.shapes import ellipsoid
from qbxgen.operators import Operator, jump
from qbxgen.runtime.sums import Interaction
from qbxgen.support.double_double import to_pairs
from qbxgen.support.points import Points
from qbxgen.symbolic.behaviour import behaviour_of
from qbxgen.symbolic.checks import SOURCE_PLACE, declared_checks, reference_values
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.jumps import JumpUnknown, check_stated_jumps, density_symbols
from qbxgen.symbolic.kernel import Kernel
from qbxgen.symbolic.layers import Layer
from qbxgen.symbolic.samples import SAMPLE_NORMALS
from qbxgen.symbolic.surface_jumps import CURVATURES, gradient_symbols
from qbxgen.symbolic.surface_singularity import singularity_in_space
from qbxgen.symbolic.terms import Terms

_OPERATORS = ("S", "D", "S_x", "S_xy", "D_x")
Layers = list[tuple[complex, Layer]]


def run(arguments: Namespace) -> int:
    G = with_sample_values(named_kernel(arguments.kernel, arguments.set))
    print(" + ".join(str(bound) for _, bound in G.parts))
    failed = []
    for name, error, bound in _checks(G, arguments.device):
        failed += [] if error <= bound else [name]
        print(f"  {'ok' if error <= bound else 'FAILED':6}  {name}: {error:.1e} (allowed {bound:.0e})", flush=True)
    if failed:
        raise QbxError(f"kernel {G.name!r} failed {len(failed)} of its checks: {', '.join(failed)}")
    return 0


def _checks(G: Kernel, device: str | None) -> Iterator[tuple[str, float, float]]:
    """Each check's name, relative error and bound."""
    labels = dict.fromkeys(_OPERATORS if G.dim == 2 else ("S", "D", "S_traction"))
    has_layers = G.dim == 2 or _has_layers_in_space(G)
    for _, bound in G.parts:
        check_stated_jumps(bound.declaration)
        labels |= dict.fromkeys(bound.declaration.jumps)
        yield from ((check.name, check.error, 1e-12) for check in declared_checks(bound))
    if G.dim == 2 and G.shape[0] == G.shape[1] and (double := layers_of(G, "D")):
        yield "D solves the equation that S solves", _equation_error(G, double, device), 1e-7
    for label in labels:
        if layers := layers_of(G, label):
            yield f"{label} on the device against mpmath", _device_error(layers, device), 1e-11
            try:
                if G.dim == 2:
                    yield f"jump of {label} against its limits", _jump_error(layers, device), 1e-7
                elif has_layers:
                    yield f"jump of {label} against its limits", _surface_jump_error(layers, device), 1e-5
            except JumpUnknown:
                print(f"  {'none':6}  jump of {label}: not derived; its principal value is the mean of its limits")


def _has_layers_in_space(G: Kernel) -> bool:
    try:
        return all(singularity_in_space(bound) for _, bound in G.parts)
    except QbxError as error:
        print(f"  {'none':6}  jumps: {error}")
        return False


def _size(layers: Layers) -> float:
    """Of a figure that keeps clear of its periodic images."""
    return min((0.3 * float(np.hypot(*x.kernel.period)) for _, x in layers if x.kernel.period), default=1.0)


def _equation_error(G: Kernel, double: Layers, device: str | None) -> float:
    """How far the field of a dipole is from that of any point sources around it, each of which solves the equation."""
    random, size = np.random.default_rng(0), _size(double) / max(1, abs(behaviour_of(G.parts).oscillation))
    around, near = (
        size * random.uniform(*radii, count) * np.exp(2j * np.pi * random.random(count))
        for radii, count in (((0.4, 1.5), 300), ((0.005, 0.02), 60))
    )
    targets, sources, dipole = (
        Points.at(np.tile(SOURCE_PLACE[:2], (len(x), 1)), to_pairs(x), np.tile([-0.28, 0.96], (len(x), 1, 1)))
        for x in (around, near, np.zeros(1))
    )
    wanted = Interaction(Integrand.of(double), device).matrix(targets, dipole)
    fields = Interaction(Integrand.of(layers_of(G, "S") or []), device).matrix(targets, sources)
    if behaviour_of(G.parts).is_incompressible:  # forces make no net flow, but the pressure of each is such a flow
        fields = np.hstack([fields, _outflow(G, targets, dipole, device)])
    fields /= np.linalg.norm(fields, axis=0)
    misfit = wanted - fields @ np.linalg.lstsq(fields, wanted, rcond=1e-14)[0]
    return float(np.linalg.norm(misfit) / (np.linalg.norm(wanted) or 1))


def _outflow(G: Kernel, targets: Points, source: Points, device: str | None) -> np.ndarray:
    """The flow out of a point, as a column: by reciprocity the pressure there of unit forces at the targets."""
    if not all(bound.declaration.pressure for _, bound in G.parts):
        return (targets.low / np.square(targets.low).sum(axis=1, keepdims=True)).reshape(-1, 1)
    return Interaction(Integrand.of(layers_of(G.pressure, "S") or []), device).matrix(source, targets).T


def _device_error(layers: Layers, device: str | None) -> float:
    random, integrand = np.random.default_rng(0), Integrand.of(layers)
    directions = random.normal(size=(8, integrand.dim))
    places = directions * (np.geomspace(1e-5, 3, 8) / np.linalg.norm(directions, axis=1))[:, None]
    at_target, at_source = (np.tile(x, (8, 1)) for x in SAMPLE_NORMALS[integrand.dim])
    exact = sum(c * reference_values(layer, places, at_target, at_source) for c, layer in layers)
    origins = np.tile(SOURCE_PLACE[: integrand.dim], (8, 1))
    source = Points.at(origins[:1], vectors=at_source[:1, None])
    values = Interaction(integrand, device).matrix(Points.at(origins, places, at_target[:, None]), source)
    sizes = np.abs(exact).max(axis=(1, 2))
    errors = np.abs(values.reshape(np.shape(exact)) - exact).max(axis=(1, 2))
    return float(np.max(errors / np.maximum(sizes, 1e-3 * sizes[-4:].max() or 1)))


def _jump_error(layers: Layers, device: str | None) -> float:
    """Half the difference of the two limits by QBX, which knows no jump relation, against the derived term."""
    op, size = Operator(Terms(tuple(layers))), _size(layers)
    boundary = discretize(ellipse(size, 0.6 * size, SOURCE_PLACE[:2]), 1e-12)
    derived, cols = sp.Matrix([jump(op)]), layers[0][1].shape[1]
    waves = np.array([[1.0, 2.0, -1.0, 0.5], [0.7, -1.0, 1.5, 2.0]])[:, :cols] / size
    density, slope = np.sin(boundary.points @ waves), np.cos(boundary.points @ waves) * (boundary.tangents @ waves)
    with accuracy_checked_elsewhere():
        outer, inner = (op.on(boundary, side, device=device) @ density.ravel() for side in ("exterior", "interior"))
    names = [
        *symbols.source[:2],
        *symbols.n,
        *symbols.t,
        symbols.kappa,
        *(x for group in density_symbols(cols) for x in group),
    ]
    table = np.column_stack([boundary.points, boundary.normals, boundary.tangents, boundary.curvature, density, slope])
    some = slice(3, None, len(boundary) // 7)
    stated = [derived.xreplace(dict(zip(names, map(sp.Float, row), strict=True))).evalf() for row in table[some]]
    measured = ((outer - inner) / 2).reshape(len(boundary), -1)[some]
    return float(np.abs(measured - np.array([list(x) for x in stated], complex)).max() / (np.abs(outer).max() or 1))


def _surface_jump_error(layers: Layers, device: str | None) -> float:
    """The same on an ellipsoid, from points just off either side, where no jump relation is used."""
    op, axes, cols = Operator(Terms(tuple(layers))), np.array([1.0, 0.8, 0.7]), layers[0][1].shape[1]
    derived, boundary = sp.Matrix([jump(op)]), discretize(ellipsoid(*axes), 1e-7)
    waves = np.array([[1.0, 0.4, -1.0, 0.5], [0.7, -1.0, 1.5, 0.2], [-0.6, 0.9, 0.3, 1.0]])[:, :cols]
    nodes, stated = boundary.take(np.arange(3, len(boundary), len(boundary) // 7)), []
    for point, normal in zip(nodes.points, nodes.normals, strict=True):
        flat, values = np.eye(3) - np.outer(normal, normal), density_symbols(cols)[0]
        bend = flat @ np.diag(axes**-2) @ flat / np.linalg.norm(point / axes**2)
        names = [*symbols.n3, *CURVATURES, *values, *(x for value in values for x in gradient_symbols(value))]
        row = [*normal, *bend.flat, *np.sin(point @ waves), *(flat @ waves * np.cos(point @ waves)).T.flat]
        stated.append(list(derived.xreplace(dict(zip(names, map(sp.Float, row), strict=True))).evalf()))
    with accuracy_checked_elsewhere():
        plans = [op.on(boundary, targets=nodes.lifted(height), device=device) for height in (1e-9, -1e-9)]
    outer, inner = (plan @ np.sin(boundary.points @ waves).ravel() for plan in plans)
    return float(np.abs((outer - inner) / 2 - np.array(stated, complex).ravel()).max() / (np.abs(outer).max() or 1))
