"""Calderón's identity, and the Neumann problem with and without a hypersingular operator."""

from equations import CALDERON, D0, NEUMANN, S0, SIGNS, solve
from presentation import table
from setting import SMOOTH, density, max_error

import qbxgen as qbx


def identity_error(boundary, **options):
    sigma = density(boundary)
    left = (D0.diff("n") @ S0).on(boundary, **options) @ sigma
    return max_error(left, (S0.diff("n") @ S0.diff("n") - qbx.I / 4).on(boundary, **options) @ sigma)


def report(images, quick):
    starfish = qbx.discretize(SMOOTH["starfish"], panels=80)
    identity = [
        ["global, p = 16, r = h/2", identity_error(starfish, method="global", order=16)],
        ["global, p = 16, r = h/4", identity_error(starfish, center_distance=0.25, order=16)],
        ["default", identity_error(starfish)],
    ]
    boundary, rows = qbx.discretize(SMOOTH["3:1 ellipse"], panels=16 if quick else 36), []
    for order in (1, 3, 5):
        ways = [solve(op, boundary, order) for op in (NEUMANN, CALDERON)]
        rows += [[x, order, *(f"{way[x].error:.1e} ({way[x].iterations})" for way in ways)] for x in SIGNS]
    return [
        table(["Method, on the starfish with 80 panels", "L∞ error of the identity"], identity),
        table(
            [f"Neumann, 3:1 ellipse, {len(boundary.panels)} panels", "p", "Hypersingular", "By the identity"],
            sorted(rows, key=lambda row: row[0], reverse=True),
        ),
    ]
