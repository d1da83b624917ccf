"""A refusal names the true cause, in the words of the user's own problem."""

import pytest

import qbxgen as qbx
from qbxgen.support.arguments import suggestion

LAPLACE, WAVES = qbx.kernel("laplace"), qbx.kernel("helmholtz", k=1)
CIRCLE, RING = qbx.curves.circle(), [qbx.curves.circle(2), qbx.curves.circle()]
CALLS = {
    "solve": lambda **more: qbx.solve(LAPLACE, CIRCLE, dirichlet=0, **more),
    "scatter": lambda **more: qbx.scatter(WAVES, CIRCLE, qbx.plane_wave(), **more),
    "capacitance": lambda **more: qbx.capacitance(RING, **more),
}


@pytest.mark.parametrize(
    ("function", "argument", "mend"),
    [
        ("scatter", "region", "always exterior"),
        ("scatter", "dirichlet", "obstacle='soft'"),
        ("scatter", "floating", "use qbx.solve"),
        ("capacitance", "dirichlet", "use qbx.solve"),
        ("capacitance", "obstacle", "for qbx.scatter"),
        ("capacitance", "kernel", "always Laplace's"),
        ("solve", "obstacle", "for qbx.scatter"),
        ("solve", "incident", "for qbx.scatter"),
    ],
)
def test_an_argument_of_another_function(function, argument, mend):
    with pytest.raises(qbx.QbxError, match=f"{function} has no argument '{argument}'; .*{mend}"):
        CALLS[function](**{argument: 0})


def test_a_suggestion_is_never_the_word_itself():
    assert suggestion("region", ["region", "tol"]) == ""
    assert suggestion("regoin", ["region", "tol"]) == "; did you mean 'region'?"
    assert suggestion("REGION", ["region", "tol"], meant="region") == "; did you mean 'region'?"
