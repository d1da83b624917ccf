"""The same problems through `qbx.solve`: at order 1 on fixed panels, and on the teardrop with the defaults."""

import warnings

from equations import SIGNS, Charges, Result
from presentation import table
from setting import SMOOTH, TEARDROP, G

import qbxgen as qbx

PROBLEMS = [(condition, region) for condition in ("dirichlet", "neumann") for region in SIGNS]


def solved(curve, geometry, condition, region, **options):
    field = Charges(curve, region)
    data = field.values if condition == "dirichlet" else field.slopes
    u = qbx.solve(G, geometry, region, **{condition: data}, **options)
    return Result(field.error(u(field.observers)), u.iterations, u.residual)


def first_order(curve, panels, condition, region):
    boundary = qbx.discretize(curve, panels=panels)
    with warnings.catch_warnings():
        # The tolerance is meant for GMRES; order 1 cannot give it to the solution, and `solve` says so.
        warnings.simplefilter("ignore", qbx.AccuracyWarning)
        return solved(curve, boundary, condition, region, method="global", order=1, tol=1e-14)


def report(images, quick):
    rows = []
    for condition, region in PROBLEMS[1:2] if quick else PROBLEMS:
        low = first_order(SMOOTH["starfish"], 30, condition, region)
        corner = solved(TEARDROP, TEARDROP, condition, region)
        cells = f"{low.error:.1e} ({low.iterations})", low.residual, f"{corner.error:.1e} ({corner.iterations})"
        rows.append([f"{condition.capitalize()}, {region}", *cells])
    return [table(["Problem", "Starfish, 30 panels, p = 1", "Its residual", "Teardrop, defaults"], rows)]
