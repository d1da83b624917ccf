"""Saved solutions and plots."""

import copy
import io
import json
import time
import zipfile
from contextlib import suppress
from pathlib import Path

import matplotlib
import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import hankel1, jv

import qbxgen as qbx
from qbxgen.io.kernels.kernel_records import from_record, to_record
from qbxgen.plotting.picture import sample
from qbxgen.symbols import d, r

matplotlib.use("Agg")
# scatter(helmholtz(k=2), circle(), plane_wave(0.5), tol=1e-10). It stands for old files: never renew it.
REFERENCE = Path(__file__).parents[1] / "reference" / "solution-1.npz"
POINTS = np.array([(2.0, 0.5), (-1.01, 0.1), (0.2, 0.1)])
fuzz = settings(max_examples=100, derandomize=True, database=None, deadline=5000)
with np.load(REFERENCE, allow_pickle=False) as file:
    ARRAYS = dict(file)
HEADER = json.loads(ARRAYS["header"].tobytes())


def rewritten(path, header=HEADER, **changes):
    np.savez(path, **ARRAYS | {"header": np.frombuffer(json.dumps(header).encode(), np.uint8)} | changes)
    return path


def with_formula(tree):
    header = copy.deepcopy(HEADER)
    header["kernels"][0][0]["formula"] = [[["Mul", "r", tree]]]
    return header


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("results") / "u.npz"


def test_a_format_1_file_still_opens():
    u, n, z = qbx.load(REFERENCE), np.arange(-30, 31)[:, None], POINTS[:2] @ [1, 1j]
    modes = -jv(n, 2) / hankel1(n, 2) * np.exp(1j * n * (np.angle(z) - 0.5))
    scattered = (1j**n * modes * hankel1(n, 2 * abs(z))).sum(axis=0)
    incident = np.exp(2j * (z * np.exp(-0.5j)).real)
    np.testing.assert_allclose(u.total(POINTS), [*(incident + scattered), np.nan], atol=1e-9)
    far = np.exp(-0.25j * np.pi) / np.sqrt(np.pi) * modes.sum(axis=0)
    np.testing.assert_allclose(u.far_field(np.angle(z)), far, atol=1e-9)
    assert (u.region, u.tol, u.kernel.parameters) == ("exterior", 1e-10, {"k": 2})


@pytest.mark.parametrize("name", ["laplace", "helmholtz", "yukawa", "biharmonic", "stokes", "elasticity"])
def test_shipped_kernels_keep_their_fingerprints(name):
    G = qbx.kernel(name)
    G = -2 * G(**dict.fromkeys(G.parameters, 0.3))
    back = from_record(json.loads(json.dumps(to_record(G))))
    for old, new in [(G, back), *([(G.pressure, back.pressure)] if name == "stokes" else [])]:
        assert old.parts == new.parts
        assert old.parts[0][1].declaration.fingerprint == new.parts[0][1].declaration.fingerprint


def test_a_users_kernel_comes_back():
    a, b = sp.Symbol("α", positive=True), sp.Symbol("b")
    formula = sp.gamma(sp.Rational(1, 4)) * sp.exp(0.1 * b * d[0]) * sp.besselk(0, sp.sqrt(2 * a) * r) + r**-a
    G = qbx.Kernel("mine", formula)(α=0.3, b=1 + 2j) + 1j * qbx.kernel("laplace")
    back, place = from_record(json.loads(json.dumps(to_record(G)))), {r: sp.Float(0.7), d[0]: sp.Float(0.2)}
    assert complex(back.formula.xreplace(place)) == pytest.approx(complex(G.formula.xreplace(place)), rel=1e-15)


def test_many_waves_on_a_penetrable_obstacle_come_back(scratch):
    waves = [qbx.plane_wave(1.0, 2j), qbx.point_source((3, 0))]
    outer, inner = qbx.kernel("helmholtz", k=1), qbx.kernel("helmholtz", k=2)
    solutions = qbx.scatter(outer, qbx.curves.circle(), waves, inner, tol=1e-6)
    qbx.save(scratch, solutions)
    for u, v in zip(solutions, qbx.load(scratch), strict=True):
        np.testing.assert_allclose(v.total(POINTS), u.total(POINTS), atol=1e-12)
        assert repr(u) == repr(v)
    assert np.isfinite(sample(v, resolution=12).values).all()


def test_a_flow_comes_back_and_plots(scratch):
    import matplotlib.pyplot as plt

    curves = [qbx.curves.circle(3), qbx.curves.circle(0.5)]
    u = qbx.solve(qbx.kernel("stokes", mu=2), curves, "interior", dirichlet=[(1, 0), (0, 0)], tol=1e-6)
    u.save(scratch)
    v = qbx.load(scratch)
    for method in ("__call__", "gradient", "pressure"):
        np.testing.assert_allclose(getattr(v, method)(POINTS), getattr(u, method)(POINTS), atol=1e-12)
    np.testing.assert_allclose(v.force(), u.force(), atol=1e-12)
    ax = plt.figure().add_subplot()
    assert v.plot(ax, resolution=16, cmap="gray", vmax=3) is ax
    assert ax.images[0].get_clim() == (0, 3)
    v.plot(window=(5, 6, 5, 6), resolution=8)  # wholly outside the region
    with pytest.raises(qbx.QbxError, match="far field"):
        v.plot_far_field()
    plt.close("all")


def test_a_picture_holds_the_total_field():
    u = qbx.load(REFERENCE)
    picture = sample(u, (0, 4, -1, 1), "imag", 16)
    assert picture.values[2, 9] == pytest.approx(u.total((picture.x[9], picture.y[2]))[0].imag, abs=1e-3)
    assert np.isnan(picture.values[4, 0])
    for wrong in ({"window": (1, 0, 0, 1)}, {"part": "phase"}, {"resolution": 0}, {"add": 1, "resolution": 8}):
        with pytest.raises(qbx.QbxError, match=next(iter(wrong))):
            u.plot(**wrong)


def test_what_cannot_be_saved_is_refused(tmp_path):
    u = qbx.load(REFERENCE)
    for path, what, message in [
        (tmp_path / "no" / "u.npz", u, "cannot be written"),
        (tmp_path / "u.npz", [u, qbx.load(REFERENCE)], "share a boundary"),
        (tmp_path / "u.npz", [], "only a solution"),
    ]:
        with pytest.raises(qbx.QbxError, match=message):
            qbx.save(path, what)
    assert not list(tmp_path.iterdir())


def bomb(path):
    np.savez_compressed(path, **ARRAYS, extra=np.zeros(2**22))


def false_shape(path):
    data = io.BytesIO()
    np.lib.format.write_array_header_1_0(data, {"descr": "<f8", "fortran_order": False, "shape": (2**40,)})
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("header.npy", data.getvalue())


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (lambda path: None, "no such file"),
        (lambda path: path.mkdir(), "not a regular file"),
        (lambda path: path.write_bytes(REFERENCE.read_bytes()[:-40]), "not a whole saved solution"),
        (lambda path: np.savez(path, a=np.ones(3)), "qbxgen did not write it"),
        (lambda path: rewritten(path, qbxgen_format=4), "format 4.*upgrade"),
        (lambda path: rewritten(path, density_0=np.array([print])), "does not hold numbers"),
        (lambda path: rewritten(path, double_0_0=np.ones((3, 1))), "wrong shape"),
        (lambda path: rewritten(path, double_0_0=np.nan * ARRAYS["double_0_0"]), "NaN"),
        (bomb, "unpacks"),
        (false_shape, "cut short"),
    ],
)
def test_bad_files_are_refused(tmp_path, write, message):
    write(tmp_path / "u.npz")
    with pytest.raises(qbx.QbxError, match=message):
        qbx.load(tmp_path / "u.npz")


@pytest.mark.parametrize(
    "tree",
    [
        "print(1)",
        ["sympify", "1"],
        ["Pow", 10, 10**10],
        ["Pow", ["Pow", ["Pow", ["Mul", 9, "r"], 99], 99], 99],
        ["Pow", 12, ["Rational", 10**9 - 1, 10**9]],
        ["Pow", 10**290 + 1, ["Rational", 1, 2]],
        ["exp", ["Mul", 10**12, ["log", ["Mul", 3, "r"]]]],
        ["exp", ["exp", ["exp", 100]]],
        ["besselj", 10**9, 10**9],
        ["Sum", "1", ["Pow", "l", -1]],
        ["Add", *["r"] * 6000],
        json.loads('["sin",' * 100 + '"r"' + "]" * 100),
    ],
    ids=lambda tree: str(tree)[:30],
)
def test_costly_or_foreign_formulas_are_refused_at_once(scratch, tree):
    start = time.process_time()
    with pytest.raises(qbx.QbxError, match=r"formula|exponent|order|terms"):
        qbx.load(rewritten(scratch, with_formula(tree)))
    assert time.process_time() - start < 3


def loads_or_refuses(path):
    with suppress(qbx.QbxError):
        found = qbx.load(path)
        assert repr(found).count("<Solution")


@fuzz
@given(st.integers(0, REFERENCE.stat().st_size), st.integers(0, 8), st.binary(max_size=8))
def test_damaged_bytes(scratch, place, cut, insert):
    data = REFERENCE.read_bytes()
    scratch.write_bytes(data[:place] + insert + data[place + cut :])
    loads_or_refuses(scratch)


LEAVES = st.sampled_from(["r", "d_0", "pi", "I", "l", ["Parameter", "k"]]) | st.integers() | st.floats()
HEADS = st.sampled_from(["Add", "Mul", "Pow", "Rational", "exp", "log", "cosh", "besselk"])
TREES = st.recursive(LEAVES, lambda x: st.builds(lambda a, b: [a, *b], HEADS, st.lists(x, max_size=2)))


@fuzz
@given(TREES)
def test_random_formulas(scratch, tree):
    loads_or_refuses(rewritten(scratch, with_formula(tree)))


def places(node, path=()):
    items = node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
    for key, child in items:
        yield (*path, key)
        yield from places(child, (*path, key))


@fuzz
@given(st.sampled_from(list(places(HEADER))), LEAVES | st.sampled_from([None, True, [], {}, "density_0"]))
def test_damaged_headers(scratch, place, value):
    node = header = copy.deepcopy(HEADER)
    for key in place[:-1]:
        node = node[key]
    node[place[-1]] = value
    loads_or_refuses(rewritten(scratch, header))


@pytest.fixture(scope="module")
def with_options(tmp_path_factory):
    """The header and arrays of a file with every optional entry. Its field is 1000 + log r."""
    path, ring = tmp_path_factory.mktemp("options") / "u.npz", [qbx.curves.circle(2), qbx.curves.circle().named("core")]
    qbx.solve(qbx.kernel("laplace"), ring, "interior", dirichlet=[1000 + np.log(2), 1000], tol=1e-8).save(path)
    with np.load(path) as file:
        arrays = dict(file)
    header = json.loads(arrays.pop("header").tobytes())
    assert header["solutions"][0]["fields"][0]["offset"] == "offset_0_0"
    return header, arrays


def load_changed(path, original, change=lambda record: None, **arrays):
    header = copy.deepcopy(original[0])
    change(header["solutions"][0])
    np.savez(path, header=np.frombuffer(json.dumps(header).encode(), np.uint8), **original[1] | arrays)
    return qbx.load(path)


def test_a_file_opens_with_and_without_its_optional_entries(scratch, with_options):
    def strip(record):
        del record["totals"], record["far_error"], record["fields"][0]["offset"], record["fields"][0]["cancellation"]

    for u in (load_changed(scratch, with_options), load_changed(scratch, with_options, strip)):
        assert u([[1.5, 0]]) == pytest.approx(1000 + np.log(1.5), abs=1e-5)
        assert u.flux("core") == pytest.approx(-2 * np.pi, rel=1e-5)


@pytest.mark.parametrize(
    ("name", "array", "cause"),
    [
        ("totals_values_0_0", np.ones((3, 1, 1)), "wrong shape"),
        ("totals_values_0_1", np.full((1, 1, 1), np.nan), "NaN"),
        ("totals_middles_0_0", np.ones((2, 3)), "wrong shape"),
        ("totals_middles_0_0", np.full((2, 2), 1j), "real"),
        ("totals_scales_0_0", np.ones(2), "wrong shape"),
        ("totals_scales_0_0", -np.ones((2, 1)), "negative"),
        ("totals_errors_0_1", np.ones((2, 1)), "wrong shape"),
        ("totals_errors_0_0", [[0], [-1e-9]], "negative"),
        ("totals_errors_0_0", [[0], [np.nan]], "NaN"),
        ("totals_errors_0_0", [[0], [np.inf]], "infinity"),
        ("totals_errors_0_0", [[0], [1j]], "real"),
        ("offset_0_0", np.ones(2), "wrong shape"),
        ("offset_0_0", [np.inf], "infinity"),
    ],
)
def test_damaged_optional_arrays_are_refused(scratch, with_options, name, array, cause):
    with pytest.raises(qbx.QbxError, match=rf"not a whole saved solution \({name} .*{cause}.*solve again"):
        load_changed(scratch, with_options, **{name: array})


@pytest.mark.parametrize("key", ["far_error", "stress_error", "error_estimate", "residual", "cancellation"])
@pytest.mark.parametrize("value", [-1e-9, np.nan, np.inf, "1", [1], None], ids=str)
def test_damaged_errors_are_refused(scratch, with_options, key, value):
    def damage(record):
        (record["fields"][0] if key == "cancellation" else record)[key] = value

    with pytest.raises(qbx.QbxError, match=rf"not a whole saved solution \(its {key} is .*solve again"):
        load_changed(scratch, with_options, damage)


@pytest.mark.parametrize(
    "damage", [{"by_name": "no"}, {"by_name": True}, {"errors": None}, {"values": "lost"}], ids=str
)
def test_damaged_records_of_totals_are_refused(scratch, with_options, damage):
    def change(record):
        next(x for x in record["totals"] if not x["by_name"]).update(damage)

    with pytest.raises(qbx.QbxError, match=r"not a whole saved solution \((by_name|totals_values|it lacks)"):
        load_changed(scratch, with_options, change)
