"""The factorization knows no curve: it works on points in space."""

import numpy as np
from reference_limits import relative_error
from scipy import sparse
from scipy.spatial.distance import cdist

import qbxgen as qbx
from qbxgen.direct.factors import Factors
from qbxgen.direct.matrix import KernelMatrix
from qbxgen.direct.terms import Side, Term
from qbxgen.runtime.sums import Interaction
from qbxgen.support.points import Points
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbolic.layers import Layer


def test_charges_along_a_helix(random, skeletons, monkeypatch):
    monkeypatch.setattr("qbxgen.direct.factors._MORE_IN_SPACE", 1)
    count = 1500
    turn = np.linspace(0, 20, count)
    places, weights = np.c_[np.cos(turn), np.sin(turn), turn / 3], np.full(count, 20 / count)
    interaction = Interaction(Integrand.of((c, Layer(bound)) for c, bound in qbx.kernel("laplace3d").parts))
    points, one = Points.at(places), sparse.identity(count, format="csr")
    term = Term(interaction, Side(points, 1, one), Side(points, 1, one * weights[0]))
    factors, values = Factors(KernelMatrix([term], one), points, weights, 1e-8), random.normal(size=(count, 2))
    matrix = np.eye(count) + weights / (4 * np.pi * (cdist(places, places) + np.diag(np.full(count, np.inf))))
    assert relative_error(matrix @ factors.solve(values), values) < 1e-8
    assert factors.root_size < count / 4
