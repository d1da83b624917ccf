"""Every public name has an example, and it prints what it says."""

import doctest
import inspect
from functools import reduce

import matplotlib
import numpy as np
import pytest
import sympy as sp

import qbxgen as qbx

METHODS = {
    "Boundary": "contains interpolate plot",
    "Curve": "named moved",
    "Surface": "named moved",
    "Operator": "diff traction on at",
    "Solution": " ".join(x for x, _ in inspect.getmembers(qbx.Solution, inspect.isfunction) if not x.startswith("_")),
    "curves": " ".join(qbx.curves.__all__),
    "surfaces": " ".join(qbx.surfaces.__all__),
    "symbols": "gradient laplacian traction",
}
NAMES = [name for name in qbx.__all__ if inspect.isclass(x := getattr(qbx, name)) or inspect.isfunction(x)]
NAMES += [f"{owner}.{name}" for owner, names in METHODS.items() for name in names.split()]


@pytest.mark.parametrize("name", NAMES)
def test_example(name, tmp_path, monkeypatch):
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    text, report = inspect.getdoc(reduce(getattr, name.split("."), qbx)), []
    example = doctest.DocTestParser().get_doctest(text, {"qbx": qbx, "np": np, "sp": sp}, name, None, None)
    with np.printoptions(legacy="1.25"):  # numbers print without their types
        result = doctest.DocTestRunner().run(example, out=report.append)
    assert result.attempted
    assert not result.failed, "".join(report)
