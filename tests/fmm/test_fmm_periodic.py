"""The FMM for a periodic kernel, against NumPy."""

import numpy as np
import pytest
import sympy as sp
from reference_limits import relative_error

import qbxgen as qbx
from qbxgen.fmm.plan import FastSum
from qbxgen.runtime.sums import Interaction
from qbxgen.support.points import Points
from qbxgen.symbolic.integrand import Integrand
from qbxgen.symbols import d

a, b = sp.symbols("a b", real=True)
ALONG, ACROSS = (sp.pi * x / (a**2 + b**2) for x in (a * d[0] + b * d[1], a * d[1] - b * d[0]))
ROW = qbx.Kernel("row", sp.log(sp.sin(ALONG) ** 2 + sp.sinh(ACROSS) ** 2), period=(a, b))


def planned(period, sources, targets):
    integrand = Integrand.of(qbx.S(ROW(a=period.real, b=period.imag))._terms.layers)
    return FastSum(Interaction(integrand), *(Points.at(np.c_[z.real, z.imag]) for z in (targets, sources)), 1e-10)


@pytest.mark.parametrize(
    ("period", "length", "height"), [(0.7 + 0.4j, 300, 1), (1.3 + 1e-9j, 1, 40), (0.1 + 2j, 0.8, 0.1)]
)
def test_long_rows_tall_cells_and_narrow_clouds(period, length, height, random):
    sources, targets = period * (length * random.random((2, 4000)) + 1j * height * random.random((2, 4000)))
    strengths = random.normal(size=4000)
    right = 2 * np.log(np.abs(np.sin(np.pi * (targets[::40, None] - sources) / period))) @ strengths
    assert relative_error(planned(period, sources, targets)(strengths[:, None])[::40, 0], right) < 1e-10


def test_the_work_along_a_row_is_linear(random):
    clouds = [
        (0.7 + 0.4j) * (count / 100 * random.random(count) + 1j * random.random(count)) for count in (4000, 32000)
    ]
    few, many = (sum(x.pairs for x in planned(0.7 + 0.4j, cloud, cloud).pair_sums) for cloud in clouds)
    assert many < 12 * few
