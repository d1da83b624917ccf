"""Point lists and airfoil tables, and the decoding that every text file goes through."""

import os

import numpy as np
import pytest
import shapely
from test_readers_support import measure, naca, points_of, save, star, table

from qbxgen.errors import QbxError
from qbxgen.io.drawings import read
from qbxgen.support.limits import MAX_FILE_BYTES
from qbxgen.support.text import read_text

KITE = np.array([0.5, 2.5 - 1.25j, 4, 2.5 + 1.25j])
CIRCLE = np.exp(2j * np.pi * np.arange(24) / 24)
CLEAN = table(KITE)


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(tmp_path, codec):
    assert read_text(save(tmp_path, "a", "Flügel – 5°\r\n1,2\r3".encode(codec))) == "Flügel – 5°\n1,2\n3"


def test_unreadable_files(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    os.truncate(save(tmp_path, "huge", ""), MAX_FILE_BYTES + 1)
    save(tmp_path, "binary", bytes(range(256)))
    causes = {"pipe": "a pipe", "huge": "larger", "binary": "binary data", "none": "no such", "": "a folder"}
    for name, cause in causes.items():
        with pytest.raises(QbxError, match=cause):
            read_text(tmp_path / name)
    path = save(tmp_path, "a", "крыло".encode("cp1251"))
    assert read_text(path, "cp1251") == "крыло"
    for codec in ("utf-8", "klingon", "zip"):
        with pytest.raises(QbxError):
            read_text(path, codec)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "Kite no. 3, 2024\n\nx (mm),y (mm)\n" + CLEAN + "\n,,\n",
        "# a comment\n" + table(KITE, "{} {}  # note"),
        "x;y\n" + table(KITE, "{};{};").replace(".", ","),
        table(KITE, "{}\t{}").replace(".", ","),
        table(KITE, "{} {}").replace(".", ","),
        table(KITE, '"{}","{}"').replace(".", ","),
        table(KITE, "{:.4E}{: .4E}").replace("E", "D"),
        table(KITE, "({}, {}),").replace("-", "−"),
        "y,x\n" + table(KITE, "{1},{0}"),
        "4\n" + table(KITE, "{} {} 0.0"),
        "".join(f"{i},{line}\n" for i, line in enumerate(CLEAN.split())),
        "name,X,Y,note\n" + table(KITE, "p,{},{},").replace(",\n", ",tip\n", 1),
        table(KITE[[0, 0, 1, 2, 2, 3, 0, 0]]),
        table(KITE[::-1], "{}, {}\n"),
    ],
)
def test_messy_tables_read_the_same(tmp_path, text):
    (curve,) = read(save(tmp_path, "KITE.CSV", text))
    assert len(curve.corners) == 4
    np.testing.assert_allclose(measure(curve), [4.375, abs(KITE - np.roll(KITE, 1)).sum(), 7 / 3], atol=1e-11)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("x,y\n", "no points"),
        ("x,y\n#N/A,0\n" + CLEAN, "line 2"),
        ("x,y\nabout 1.5,0.5\n" + CLEAN, "line 2"),
        ("x,y\nabout 1.5,0\n" + CLEAN, "line 2"),
        ("0,0\n1,1\n", "line 1: .*3 different points"),
        ("0,0\n1,1\n2,2\n", "no area"),
        (CLEAN + "1,O.5\n", "line 5"),
        (CLEAN + "1\n", "line 5"),
        (CLEAN + "1,nan\n", "line 5"),
        ("1,O.5\n" + CLEAN, "line 1"),
        (CLEAN + "1e999,1\n", "line 5"),
        (CLEAN.replace(".", ","), "line 1: .*decimal commas"),
        ("1,234;5.5\n0;0\n0;9\n", "line 1: .*ambiguous"),
        ("r,theta\n" + CLEAN, "polar"),
        ("x,y,z\n0,0,0\n1,0,1\n0,1,2\n", "z varies"),
        ("0,0\n2,0\n2,1\n\n1,1\n1,2\n0,2\n", "line 5: .*new curve"),
        ("wing\n4. 4.\n" + table(naca(np.linspace(0, 1, 7))), "line 2: .*counts"),
    ],
)
def test_ambiguous_tables_name_the_line(tmp_path, text, message):
    with pytest.raises(QbxError, match=f"a.csv.*{message}"):
        read(save(tmp_path, "a.csv", text))


@pytest.mark.parametrize(
    "text",
    [
        table(2 * CIRCLE) + "\n" + table(CIRCLE),
        table(2 * CIRCLE) + "NaN,NaN\n" + table(CIRCLE),
        "Curve 1\n" + table(2 * CIRCLE) + "Curve 2\n" + table(CIRCLE),
        table([*2 * CIRCLE, 2, *CIRCLE, 1]),
        "part,x,y\n" + table(2 * CIRCLE, "a,{},{}") + table(CIRCLE, "b,{},{}"),
    ],
    ids=["blank", "nan", "titles", "closed", "column"],
)
def test_several_curves(tmp_path, text):
    areas = [measure(curve)[0] for curve in read(save(tmp_path, "a.csv", text))]
    assert areas == pytest.approx([4 * np.pi, np.pi], rel=1e-9)


def test_a_stray_blank_row_does_not_part_a_curve(tmp_path):
    for cut in (1, 3, 12, 20):
        assert len(read(save(tmp_path, "a.csv", table(CIRCLE[:cut]) + "\n" + table(CIRCLE[cut:])))) == 1


@pytest.mark.parametrize(
    ("count", "digits", "error", "panels"),
    [(40, 15, 2e-4, 40), (400, 15, 1e-13, 400), (2000, 8, 5e-8, 150), (100, 4, 2e-4, 100), (3000, 4, 5e-4, 100)],
)
def test_smooth_shapes_keep_the_accuracy_of_the_file(tmp_path, count, digits, error, panels):
    (curve,) = read(save(tmp_path, "a.txt", table(star(np.arange(count) / count).round(digits))))
    z = points_of(curve, np.linspace(0, 1, 5000))
    assert abs(z - star(np.angle(z) / (2 * np.pi))).max() < error
    assert not len(curve.corners) and len(curve.breaks) <= panels


def test_uneven_sampling(tmp_path):
    t = np.sort(np.random.default_rng(0).random(150))
    (curve,) = read(save(tmp_path, "a.csv", table(np.exp(2j * np.pi * t))))
    assert not len(curve.corners) and measure(curve)[0] == pytest.approx(np.pi, rel=1e-8)


SIDE = np.arange(10) / 10
HALF = np.exp(1j * np.linspace(0, np.pi, 40))


@pytest.mark.parametrize(
    ("points", "corners", "area"),
    [
        (np.concatenate([SIDE, 1 + 1j * SIDE, 1 + 1j - SIDE, 1j - 1j * SIDE]), 4, 1),
        (CIRCLE[::4], 6, 1.5 * 3**0.5),
        (HALF, 2, np.pi / 2),
        (np.append(HALF, [-1 - 1j, 1 - 1j]), 2, np.pi / 2 + 2),
        (np.append(HALF, -HALF - 3j), 0, np.pi + 6),
        (np.append(HALF, [-1 - 1j, -0.5 - 1.2j, 1 - 1j]), 3, np.pi / 2 + 2.2),
    ],
    ids=["square", "hexagon", "half disc", "arch", "stadium", "shield"],
)
def test_corners_and_straight_sides(tmp_path, points, corners, area):
    (curve,) = read(save(tmp_path, "a.csv", table(points.round(8))))
    assert len(curve.corners) == corners and measure(curve)[0] == pytest.approx(area, rel=1e-6)


def test_polygon_on_request(tmp_path):
    (curve,) = read(save(tmp_path, "a.csv", table(CIRCLE)), polygon=True)
    assert len(curve.corners) == 24 and measure(curve)[0] == pytest.approx(12 * np.sin(np.pi / 12))


COSINE = (1 - np.cos(np.linspace(0, np.pi, 61))) / 2
STATIONS = np.array([0, 1.25, 2.5, 5, 7.5, 10, 15, 20, 25, 30, 40, 50, 60, 70, 80, 90, 95, 100]) / 100


@pytest.mark.parametrize("blunt", [False, True])
@pytest.mark.parametrize(("x", "digits", "error"), [(COSINE, 7, 2e-6), (COSINE, 4, 5e-4), (STATIONS, 4, 1e-3)])
def test_airfoils(tmp_path, blunt, x, digits, error):
    upper, form = naca(x, blunt).round(digits), "  {:.7f} {: .7f}"
    selig = "NACA 0012\n" + table([*upper[::-1], *upper[1:].conj()], form)
    lednicer = f"NACA 0012\n {len(x)}. {len(x)}.\n\n{table(upper, form)}\n{table(upper.conj(), form)}"
    area = 1.2 * (0.2969 / 1.5 - 0.063 - 0.3516 / 3 + 0.2843 / 4 - (0.1015 if blunt else 0.1036) / 5)
    for text in (selig, lednicer, lednicer.split("\n", 2)[2]):
        (curve,) = read(save(tmp_path, "wing.dat", text))
        assert points_of(curve, curve.corners).real == pytest.approx([1] * (1 + blunt))
        assert measure(curve)[0] == pytest.approx(area, rel=error)


@pytest.mark.parametrize("options", [{"polygon": "yes"}, {"gap": -1}, {"layers": 3}, {"layers": "a"}])
def test_bad_options(tmp_path, options):
    with pytest.raises(QbxError, match=next(iter(options))):
        read(save(tmp_path, "a.csv", CLEAN), **options)


def test_map_coordinates_add_no_corners(tmp_path):
    (curve,) = read(save(tmp_path, "a.csv", table(CIRCLE + 4e6 + 5e6j, "{:.6f},{:.6f}")))
    assert not len(curve.corners)
    assert np.abs(np.abs(points_of(curve, np.linspace(0, 1, 99)) - 4e6 - 5e6j) - 1).max() < 1e-5


@pytest.mark.parametrize(
    ("title", "notes"),
    [
        ("AG 34", ""),
        ("MH 201  12.0%", ""),
        ("63-412 A 2", ""),
        ("23012 12 modified", ""),
        ("Oval", "\nDicke:\t12,0\t%\nMoment(cm0): -0,05\n12\n"),
        ("Oval", "20 nov 2005\np= 10.5 a0= -2.1\n"),
        ("Oval", "400 000 and more\n"),
        ("Oval", "\nBest at Re and Cl of\n200000 0.8\n"),
    ],
)
def test_titles_and_notes_may_hold_numbers(tmp_path, title, notes):
    (curve,) = read(save(tmp_path, "a.dat", f"{title}\n{table(CIRCLE, ' {:.9f} {:.9f}')}{notes}"))
    assert measure(curve)[0] == pytest.approx(np.pi, rel=1e-7)


@pytest.mark.parametrize("power", [2.5, 3, 4])
def test_a_spline_does_not_cross_at_a_thin_trailing_edge(tmp_path, power):
    x = STATIONS
    half, camber = 0.3 * np.sqrt(x) * (1 - x) ** power, 0.15 * x * (1 - x**3)
    z = np.append((x + 1j * (camber + half))[::-1], (x + 1j * (camber - half))[1:]).round(7)
    (curve,) = read(save(tmp_path, "a.dat", table(z)))
    assert shapely.LinearRing(curve(np.linspace(0, 1, 20000))).is_simple
    assert shapely.LinearRing(curve(np.linspace(0, 1, 20000))).distance(shapely.Point(1, 0)) < 1e-12


def test_an_open_list_of_points(tmp_path):
    (curve,) = read(save(tmp_path, "a.csv", table(HALF)), open_curves=True)
    assert not curve.closed and abs(abs(points_of(curve, np.linspace(0, 1, 99))) - 1).max() < 1e-9
