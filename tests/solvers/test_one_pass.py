"""Blocks of one kernel share their point sums."""

import numpy as np
import pytest

import qbxgen as qbx
from qbxgen.plans.joint import JointSum


@pytest.mark.parametrize(
    ("schedule", "method", "unit"),
    [("lanes", "fmm", 1e-7), pytest.param("tiles", "auto", 1.0, marks=pytest.mark.study)],
)
def test_a_penetrable_body_is_the_same_in_one_pass(schedule, method, unit, monkeypatch):
    def far_field(**options):
        G, inside = (qbx.kernel("helmholtz", k=k / unit) for k in (2, 3))
        body = qbx.curves.ellipse(unit, 0.6 * unit)
        return qbx.scatter(G, body, qbx.plane_wave(0.3), inside, tol=1e-8, **options).far_field(np.arange(6))

    expected, passes, planned = far_field(solver="direct"), [], JointSum._joint.func
    monkeypatch.setenv("QBXGEN_SCHEDULE", schedule)
    monkeypatch.setattr("qbxgen.plans.joint._FEWEST_PAIRS", 0)
    monkeypatch.setattr(JointSum._joint, "func", lambda self: passes.append(len(self.chains)) or planned(self))
    assert np.abs(far_field(solver="gmres", method=method) - expected).max() < 1e-8 * np.abs(expected).max()
    assert passes[:2] == [4, 4]
