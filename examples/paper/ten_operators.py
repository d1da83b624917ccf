"""Layer potentials and their derivatives on the curve, at order 16."""

from presentation import table
from setting import SMOOTH, G, density, l2_error, max_error
from spectral_reference import reference

import qbxgen as qbx

NAMES = ["S", "S_x", "S_y", "S_xx", "S_xy", "S_yy", "D", "D_x", "D_y", "R"]
PANELS = {"circle": 50, "3:1 ellipse": 50, "6:1 ellipse": 58, "starfish": 80}


def measure(boundary, names):
    """For each operator: L² and L∞ errors at r = h/2, then L∞ errors at r = h/4 of both principal values."""
    exact, sigma = reference(boundary.curves[0], boundary.t), density(boundary)
    closer = [{"center_distance": 0.25, "principal_value": way} for way in ("average", "jump")]
    for name in names:
        op = getattr(qbx, name[0])(G).diff(*name[2:])
        values = [op.on(boundary, method="global", order=16, **more) @ sigma for more in [{}, *closer]]
        yield l2_error(values[0], exact[name], boundary.weights), *(max_error(x, exact[name]) for x in values)


def report(images, quick):
    names = ["S", "D"] if quick else NAMES
    columns = [list(measure(qbx.discretize(SMOOTH[x], panels=count), names)) for x, count in PANELS.items()]
    curves = [f"{name}, {count} panels" for name, count in PANELS.items()]
    return [
        table(
            [title, *curves],
            [
                [name, *(f"{cell[i]:.1e} / {cell[i + 1]:.1e}" for cell in cells)]
                for name, *cells in zip(names, *columns, strict=True)
            ],
        )
        for title, i in [("r = h/2: L² / L∞", 0), ("r = h/4, L∞: average / jump", 2)]
    ]
