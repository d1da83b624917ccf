"""Materials and impedances, against series, exact conductances and physical identities."""

import numpy as np
import pytest
from exact_fields import disc_scattering, layered_disc_far_field
from matplotlib.figure import Figure
from reference_limits import relative_error
from scipy import special

import qbxgen as qbx
from qbxgen.curves import circle, rectangle, segment

LAPLACE, ANGLES = qbx.kernel("laplace"), np.linspace(0, 3, 7)
RESONANCES = [special.jn_zeros(0, 1)[0], special.jnp_zeros(1, 1)[0]]  # of the unit disc


def helmholtz(k):
    return qbx.kernel("helmholtz", k=k)


def as_materials(layers):
    return [qbx.Material(circle(radius), a, helmholtz(k)) for radius, k, a in reversed(layers)]


@pytest.mark.parametrize("k", [RESONANCES[0], *(pytest.param(k, marks=pytest.mark.study) for k in (RESONANCES[1], 12))])
@pytest.mark.parametrize("coefficients", [(3, 0.2, 0.5), (-3 + 0.1j, 2, 0.5 - 0.1j)], ids=["positive", "complex"])
def test_three_concentric_layers(k, coefficients):
    # The two outer layers resonate in the holes that they surround.
    layers = list(zip((0.4, 0.7, 1), (2 * k, RESONANCES[0] / 0.4, RESONANCES[0] / 0.7), coefficients, strict=True))
    u = qbx.scatter(helmholtz(k), [], qbx.plane_wave(), materials=as_materials(layers))
    assert relative_error(u.far_field(ANGLES), layered_disc_far_field(k, layers, ANGLES)) < 1e-9
    inner, outer = u.total([[0.7 - 1e-13, 0], [0.7 + 1e-13, 0]])
    assert abs(inner - outer) < 1e-9


@pytest.mark.parametrize("k", RESONANCES)
@pytest.mark.parametrize("value", [0.5 + 0.2j, 1e3])
def test_an_impedance_disc(k, value):
    u = qbx.scatter(helmholtz(k), circle(), qbx.plane_wave(), qbx.impedance(value))
    assert relative_error(u.far_field(ANGLES), layered_disc_far_field(k, [(1, 1, 1)], ANGLES, value)) < 1e-9


@pytest.mark.parametrize("a", [0.5, -2])
def test_a_coated_obstacle(a):
    layers = [(0.5, 1, 1), (1, 4, a)]
    u = qbx.scatter(helmholtz(3), circle(0.5), qbx.plane_wave(), qbx.impedance(0.3), materials=as_materials(layers[1:]))
    assert relative_error(u.far_field(ANGLES), layered_disc_far_field(3, layers, ANGLES, 0.3)) < 1e-9
    assert np.isnan(u([[0, 0]])[0])


def test_a_small_dielectric():
    u = qbx.scatter(helmholtz(1e-4), circle(), qbx.plane_wave(0.0), helmholtz(1.5e-4), tol=1e-6)
    n, (k, inner) = np.arange(-6, 7), (1e-4, 1.5e-4)
    q = inner * special.jvp(n, inner) / special.jv(n, inner)
    T = -(k * special.jvp(n, k) - q * special.jv(n, k)) / (k * special.h1vp(n, k) - q * special.hankel1(n, k))
    assert u([[2, 0]])[0] == pytest.approx((1j**n * T * special.hankel1(n, 2 * k)).sum(), rel=1e-6)
    assert len(u.boundary) <= 128


def checkerboard(contrast, tol):
    squares = [qbx.Material(rectangle((x, x), (x + 1, x + 1)), contrast) for x in (0, 1)]
    box = rectangle((0, 0), (2, 2))
    return qbx.solve(LAPLACE, box, "interior", dirichlet={"left": 0, "right": 1}, neumann=0, materials=squares, tol=tol)


@pytest.mark.parametrize("tol", [1e-4, pytest.param(1e-9, marks=pytest.mark.study)])
def test_a_checkerboard_conducts_as_the_geometric_mean(tol):
    u = checkerboard(10, tol)
    assert u.flux("right") == pytest.approx(np.sqrt(10), rel=tol)
    assert u([[1, 1]])[0] == pytest.approx(0.5, abs=max(tol, 1e-5))


def test_two_slabs_in_series_up_to_their_junctions():
    slab = qbx.Material(rectangle((1, -1), (3, 2)).named("slab"), -3 + 1j)
    u = qbx.solve(
        LAPLACE, rectangle((0, 0), (2, 1)), "interior", dirichlet={"left": 0, "right": 1}, neumann=0, materials=[slab]
    )
    flux = 1 / (1 + 1 / slab.coefficient)
    np.testing.assert_allclose(
        u([[0.5, 0], [1, 0], [1, 0.5], [1, 1], [2, 1]]), [flux / 2, flux, flux, flux, 1], atol=1e-10
    )
    np.testing.assert_allclose(u.gradient([[0.5, 0.5], [1.5, 0.5]])[:, 0], [flux, flux / slab.coefficient], atol=1e-9)
    np.testing.assert_allclose([u.flux("right"), u.flux("slab")], [flux, -flux], atol=1e-9)


@pytest.mark.parametrize("tol", [1e-4, pytest.param(1e-9, marks=pytest.mark.study)])
def test_three_media_that_meet_at_a_point(tol):
    halves = [qbx.Material(circle(), 0.5, helmholtz(4)), qbx.Material(circle(0.6, (1, 0)), 2, helmholtz(2))]
    angles = np.array([0.3, 2.0])
    first, second = qbx.scatter(helmholtz(3), [], qbx.plane_wave(angles), materials=halves, tol=tol)
    extinction = -np.sqrt(8 * np.pi / 3) * (np.exp(0.25j * np.pi) * first.far_field(angles[0])).real
    assert first.cross_section() == pytest.approx(extinction, rel=tol)
    assert abs(first.far_field(angles[1] + np.pi) - second.far_field(angles[0] + np.pi)) < tol


def test_a_coaxial_line_with_a_sleeve():
    C = qbx.capacitance([circle(3), circle(1)], materials=[qbx.Material(circle(2), 4)])
    np.testing.assert_allclose(C, 2 * np.pi / (np.log(2) / 4 + np.log(1.5)) * np.array([[1, -1], [-1, 1]]), rtol=1e-10)


@pytest.mark.study
def test_a_drop_in_a_straining_flow():
    """In a drop of viscosity λ the strain is uniform, and 2/(1 + λ) of that far away."""
    ratio = 5.0
    b = (1 - ratio) / (1 + ratio)

    def exact(p):
        z = p @ [1, 1j]
        outer = z.conj() + b * (1 / z + z / z.conj() ** 2 - 1 / z.conj() ** 3)
        u = np.where(abs(z) < 1, (1 + b) * z.conj(), outer)
        return np.c_[u.real, u.imag]

    drop, points = qbx.Material(circle(), ratio), np.array([[0.3, 0.2], [1, 0], [1.2, -0.9]])
    u = qbx.solve(qbx.kernel("stokes", mu=2), circle(2), "interior", dirichlet=exact, materials=[drop], tol=1e-9)
    assert relative_error(u(points), exact(points)) < 1e-9


@pytest.mark.study
def test_refinement_stops_at_a_corner_that_has_no_solution(caplog):
    with caplog.at_level("INFO", "qbxgen.solvers"), pytest.warns(qbx.AccuracyWarning):
        qbx.capacitance(
            [circle(3), circle(0.3, (2, 0))], materials=[qbx.Material(rectangle((-1, -1), (1, 1)), -2)], tol=1e-4
        )
    assert len(caplog.messages) <= 5


def test_strips_and_materials_come_back_from_a_file(tmp_path):
    screen, points = segment((0.5, 0), (2, 0)).named("screen"), [[1, 0], [0.7, 1e-9], [0, 0], [2, 0], [3, 3]]
    u = qbx.scatter(
        helmholtz(2), screen, qbx.plane_wave(1), materials=[qbx.Material(circle(), 2, helmholtz(3))], tol=1e-3
    )
    u.save(tmp_path / "u.npz")
    v = qbx.load(tmp_path / "u.npz")
    np.testing.assert_allclose(v.total(points), u.total(points), atol=1e-12)
    assert np.abs(v.total(points)[[0, 1, 3]]).max() < 1e-3
    assert v.flux("screen") == u.flux()[0] != 0
    ax = v.plot(Figure().add_subplot(), resolution=12)
    assert {text.get_text().replace("\n", ", ") for text in ax.texts} == {"screen", "k = 3, coefficient 2"}


def test_a_factor_on_a_kernel_is_not_dropped_in_silence():
    with pytest.warns(UserWarning, match="coefficient="):
        u = qbx.scatter(helmholtz(2), circle(), qbx.plane_wave(), 2 * helmholtz(3), tol=1e-6)
    points = np.array([[2.0, 0], [0.1, 0.2]])
    assert relative_error(u(points), disc_scattering(2, 3, points)) < 1e-6


def test_a_material_like_the_background_scatters_nothing():
    u = qbx.scatter(helmholtz(2), [], qbx.plane_wave(), materials=[qbx.Material(circle())], tol=1e-6)
    assert np.abs(u([[2, 0], [0, 0]])).max() < 1e-6


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: qbx.Material(segment((0, 0), (1, 0))), "must be closed"),
        (lambda: qbx.Material(circle(), 0), "other than zero"),
        (lambda: qbx.Material(4.4), "closed curve or a list"),
        (lambda: qbx.impedance([1, 2]), "number or a function"),
        (lambda: qbx.capacitance([circle(2), circle()], materials=[circle(1.5)]), "list of qbx.Material"),
        (lambda: qbx.capacitance([circle(), segment((1, 0), (2, 0))]), "conductors 0 and 1 touch"),
        (lambda: qbx.solve(LAPLACE, [], dirichlet=0, materials=[qbx.Material(circle(), 2)]), "needs a curve"),
        (
            lambda: qbx.solve(LAPLACE, qbx.discretize(circle()), dirichlet=0, materials=[qbx.Material(circle(2), 2)]),
            "own panels",
        ),
        (
            lambda: qbx.solve(
                LAPLACE, circle(), dirichlet=0, materials=[qbx.Material(circle(2), kernel=qbx.kernel("stokes", mu=1))]
            ),
            "differ in shape",
        ),
        (
            lambda: qbx.solve(LAPLACE, circle(), dirichlet={"a": 0}, materials=[qbx.Material(circle(2).named("a"), 2)]),
            "belongs to a material",
        ),
        (
            lambda: qbx.scatter(helmholtz(1), [], qbx.point_source((0, 0)), materials=[qbx.Material(circle(), 2)]),
            "or material",
        ),
    ],
)
def test_refusals(call, message):
    with pytest.raises(qbx.QbxError, match=message):
        call()
