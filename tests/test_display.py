"""What Jupyter shows is well formed, holds a sketch that fits, and keeps users' names as text."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest

import qbxgen as qbx

NAME = "<b>&"
SQUARE, BALL = qbx.curves.rectangle((1e6, 0), (1e6 + 1, 1)).named(NAME), qbx.surfaces.sphere(1e-9).named(NAME)
MAKERS = {
    "curve": lambda: SQUARE,
    "surface": lambda: BALL,
    "boundary": lambda: qbx.discretize(SQUARE),
    "solution": lambda: qbx.solve(qbx.kernel("laplace"), SQUARE, "interior", dirichlet=1),
    "patches": lambda: qbx.discretize(BALL),
    "material": lambda: qbx.Material(BALL, 2j, qbx.kernel("laplace3d")),
    "flow": lambda: qbx.potential_flow(qbx.curves.circle(), [0, 0.1], trailing_edge=0),
}


@pytest.mark.parametrize("kind", MAKERS)
def test_card(kind):
    card = ElementTree.fromstring(MAKERS[kind]()._repr_html_())
    places = np.array(re.findall(r"[-\d.]+", card[0][0].get("d")), float)
    assert places.min() == pytest.approx(4, abs=0.1)
    assert places.max() == pytest.approx(146, abs=0.1)
    assert (NAME in card.itertext()) == (kind in ("curve", "surface", "boundary", "solution"))
