"""Averaging both limits keeps D compact; one limit does not, and GMRES stalls."""

import numpy as np
from equations import Charges, iterate
from presentation import figure, saved, table
from setting import SMOOTH, D

import qbxgen as qbx

STEPS = 80


def measure(panels):
    """For each discrete D: its eigenvalues, and GMRES's history and residual on (D − 1/2)μ = f."""
    boundary = qbx.discretize(SMOOTH["3:1 ellipse"], panels=panels)
    data, half = Charges(boundary.curves[0], "interior").values(boundary.points), np.eye(len(boundary)) / 2
    for name, side, jump in [("one-sided", "interior", half), ("averaged", None, 0)]:
        matrix = D.on(boundary, side, method="global", order=3).toarray() + jump
        yield name, np.linalg.eigvals(matrix), *iterate(matrix - half, data, boundary.weights, STEPS)[1:]


def report(images, quick):
    (drawing, (plane, sizes, steps)), rows = figure(1, 3, (11, 3.5)), []
    for name, eigenvalues, history, residual in measure(12 if quick else 25):
        plane.plot(eigenvalues.real, eigenvalues.imag, ".", markersize=5, alpha=0.7, label=name)
        sizes.semilogy(np.sort(np.abs(eigenvalues))[::-1])
        steps.semilogy(np.arange(len(history)) + 1, history)
        rows.append([name, np.median(np.abs(eigenvalues)), len(history), residual])
    plane.set(title="Eigenvalues of D", xlabel="real part", ylabel="imaginary part")
    sizes.set(title="Their sizes", xlabel="index")
    steps.set(title="GMRES residual", xlabel="step")
    plane.legend()
    return [
        saved(drawing, images / "spectra.png", "Spectra of one-sided and averaged D, and GMRES on each"),
        table(["D", "Median size of an eigenvalue", f"GMRES steps, at most {STEPS}", "Residual"], rows),
    ]
