"""The Kutta condition, against the closed forms for Kármán–Trefftz airfoils."""

import numpy as np
import pytest

import qbxgen as qbx

ANGLES = np.radians([-4, 0, 5, 12])


class KarmanTrefftz:
    """The image of a circle through ζ = 1, with the angle `wedge` at its trailing edge."""

    def __init__(self, wedge, centre=-0.1 + 0.08j):
        self.n, self.centre, self.radius = 2 - np.radians(wedge) / np.pi, centre, abs(1 - centre)
        self.circulation = 4 * np.pi * self.radius * np.sin(ANGLES - np.angle(1 - centre))

    def circle(self, t, out=1.0):
        return self.centre + out * (1 - self.centre) * np.exp(2j * np.pi * np.where(t == 1, 0, t))

    def z(self, zeta):
        w = ((zeta - 1) / (zeta + 1)) ** self.n
        return self.n * (1 + w) / (1 - w)

    def points(self, t, out=1.0):
        z = self.z(self.circle(np.asarray(t, float), out))
        return np.stack([z.real, z.imag], axis=-1)

    def velocity(self, t, out=1.0):
        zeta, wind = self.circle(t, out), np.exp(-1j * ANGLES)[:, None]
        r, slope = zeta - self.centre, (self.z(zeta) ** 2 - self.n**2) / (zeta**2 - 1)
        w = (wind - self.radius**2 / (wind * r**2) + 1j * self.circulation[:, None] / (2 * np.pi * r)) / slope
        return np.stack([w.real, -w.imag], axis=-1)

    def curve(self):
        return qbx.Curve(lambda t: self.points(t).T, corners=[0])


@pytest.mark.parametrize("wedge", [15, *(pytest.param(x, marks=pytest.mark.study) for x in (0, 60))])
def test_lift_and_flow_match_the_closed_form(wedge):
    wing = KarmanTrefftz(wedge)
    flow = qbx.potential_flow(wing.curve(), ANGLES, tol=1e-8)
    np.testing.assert_allclose(flow.circulation, wing.circulation, atol=1e-8)
    t = np.array([0.03, 0.3, 0.52, 0.9])
    for out in (1, 1.001, 2):
        np.testing.assert_allclose(flow.velocity(wing.points(t, out)), wing.velocity(t, out), atol=1e-6)
    np.testing.assert_allclose(flow.stream_function(wing.points(t)), 0, atol=1e-8)


@pytest.mark.parametrize("spacing", ["angle", pytest.param("cosine", marks=pytest.mark.study)])
def test_lift_and_moment_from_a_table_of_200_points(tmp_path, spacing):
    wing, s = KarmanTrefftz(10), np.linspace(0, 1, 200)
    t = s if spacing == "angle" else s + 0.03 * np.sin(4 * np.pi * s)
    np.savetxt(tmp_path / "wing.dat", wing.points(t), "%.7f", header="KT 10", comments="")
    flow = qbx.potential_flow(qbx.curves.read(tmp_path / "wing.dat"), ANGLES, tol=1e-5)
    np.testing.assert_allclose(flow.circulation, wing.circulation, atol=1e-4)  # it is from 0.04 to 3.9

    t = (np.arange(20000) + 0.5) / 20000
    z, steps = wing.z(wing.circle(t)), np.diff(wing.z(wing.circle(np.linspace(0, 1, 20001))))
    nose = z[abs(z - wing.n).argmax()]
    forces = 1j * steps * (1 - np.square(wing.velocity(t)).sum(axis=-1))
    moment = -((z - (0.75 * nose + 0.25 * wing.n)).conj() * forces).imag.sum(axis=1) / abs(nose - wing.n) ** 2
    np.testing.assert_allclose(flow.moment, moment, atol=2e-4)


def test_a_blunt_end_sheds_at_its_middle():
    flow = qbx.potential_flow(qbx.curves.polygon([(1, -0.02), (1, 0.02), (0.3, 0.1), (0, 0), (0.3, -0.1)]), tol=1e-6)
    np.testing.assert_allclose(flow.airfoil(flow.trailing_edge), [[1, 0]], atol=1e-12)
    assert flow.lift == pytest.approx(0, abs=1e-5)


def test_a_round_end_is_warned_of():
    with pytest.warns(UserWarning, match="no sharp end"):
        flow = qbx.potential_flow(qbx.curves.ellipse(1, 0.2), 0.1, tol=1e-6)
    assert flow.lift == pytest.approx(2 * np.pi * 1.2 * np.sin(0.1), rel=1e-5)
    assert flow.plot_pressure().lines[0].get_ydata().max() == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"airfoil": [qbx.curves.circle(), qbx.curves.circle(1, (3, 0))]}, "one closed airfoil"),
        ({"angles": [0, 5]}, "radians"),
        ({"trailing_edge": (1, 0)}, "parameter t"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(qbx.QbxError, match=message):
        qbx.potential_flow(**{"airfoil": qbx.curves.teardrop()} | arguments)
