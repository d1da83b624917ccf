"""The error of four boundary value problems as the panels shrink."""

from equations import DIRICHLET, NEUMANN, SIGNS, solve
from presentation import figure, saved, table
from setting import SMOOTH, TEARDROP, empirical_order

import qbxgen as qbx

ORDERS = 1, 3, 5
PANELS = {
    "circle": (30, 40, 50),
    "3:1 ellipse": (30, 45, 60),
    "6:1 ellipse": (40, 55, 70),
    "starfish": (45, 65, 85),
    "teardrop": (16, 28, 44),
}


def discretized(name, panels):
    if name in SMOOTH:
        return qbx.discretize(SMOOTH[name], panels=panels)
    return qbx.discretize(TEARDROP, tol=1e-3, min_panels=panels, corner_size=1e-8)


def measure(name, panels, orders):
    """For each (condition, region, order), the `Result` on each number of panels."""
    boundaries, results = [discretized(name, count) for count in panels], {}
    for condition, op in {"Dirichlet": DIRICHLET, "Neumann": NEUMANN}.items():
        solved = {order: [solve(op, boundary, order) for boundary in boundaries] for order in orders}
        results |= {(condition, x, p): [both[x] for both in solved[p]] for x in SIGNS for p in orders}
    return results


def _table(name, panels, results):
    rows = [
        [
            f"{condition}, {region}",
            order,
            *(f"{run.error:.1e} ({run.iterations})" for run in runs),
            f"{empirical_order(panels, [run.error for run in runs]):.1f}",
            max(run.residual for run in runs),
        ]
        for (condition, region, order), runs in results.items()
    ]
    totals = [len(discretized(name, count).panels) for count in panels]
    counts = [
        f"{n} panels" if n == total else f"{n} + {total - n} panels" for n, total in zip(panels, totals, strict=True)
    ]
    return table(["Problem", "p", *counts, "Order", "Largest residual"], rows)


def report(images, quick):
    studies = {"circle": (8, 12)} if quick else PANELS
    (drawing, axes), tables = figure(1, len(studies), (1.9 * len(studies) + 1.5, 2.2)), []
    for ax, (name, panels) in zip(axes, studies.items(), strict=True):
        discretized(name, panels[0]).plot(ax)
        ax.set(title=name, xlim=(-1.3, 1.3), ylim=(-1.3, 1.3), xticks=[], yticks=[])
        tables += [f"### {name.capitalize()}", _table(name, panels, measure(name, panels, ORDERS))]
    return [saved(drawing, images / "curves.png", "The test curves with their coarsest panels"), *tables]
