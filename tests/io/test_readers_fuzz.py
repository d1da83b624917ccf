"""Whatever a file holds, reading it gives finite curves or a QbxError."""

import warnings
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_readers_support import naca, save, svg, table

from qbxgen.errors import QbxError
from qbxgen.io.drawings import read

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=50)

ENTITIES = """0 SECTION 2 BLOCKS 0 BLOCK 2 b 10 0 20 0 0 CIRCLE 10 9 20 9 40 1 0 ENDBLK 0 ENDSEC
0 SECTION 2 HEADER 9 $ACADVER 1 AC1015 0 ENDSEC 0 SECTION 2 ENTITIES
0 LINE 10 -1 20 0 11 1 21 0 0 ARC 10 0 20 0 40 1 50 0 51 180 0 INSERT 2 b 10 1 20 1 41 2
0 ELLIPSE 100 AcDbEntity 100 AcDbEllipse 10 5 20 5 11 1 21 0 40 0.5 41 0 42 6.283185
0 POLYLINE 66 1 70 1 0 VERTEX 10 3 20 0 42 1 0 VERTEX 10 4 20 0 0 SEQEND
0 SPLINE 100 AcDbEntity 100 AcDbSpline 70 8 71 2 72 6 73 3 74 0 40 0 40 0 40 0 40 1 40 1 40 1
41 1 41 2 41 1 10 7 20 0 10 8 20 1 10 9 20 0 0 LINE 10 7 20 0 11 9 21 0 0 ENDSEC 0 EOF"""
SHAPES = """<path id="a" d="M 0 0 C 0 0 2 0 2 2 a 1 2 30 0 1 -2 0 q -1 -1 0 -1.5 z"/>
<use href="#a" x=" 5 " transform="rotate( 20 ) scale( 2 )"/> <circle cx=" 50 " r=" 1 "/>
<rect x=" 20 " width=" 3 " height=" 2 " rx=" 1 "/> <polyline points="30 0 33 0 33 3"/>"""
UPPER = naca(np.linspace(0, 1, 6) ** 2)
SAMPLES = {
    "a.dxf": (ENTITIES.split(), "\n"),
    "a.svg": (svg(SHAPES).split(" "), " "),
    "a.dat": (f"wing \n 6 6 \n {table([*UPPER, *UPPER.conj()], '{:.4f} {:.4f} ')}".split(" "), " "),
}
WORDS = ["", "\n", "x", "z", "nan", "1e999", *map(str, [0, 1, -1, 2, 0.5, 1e-300, 1e-12, 1e30, 1e99, 1e308])]
COORDINATES = st.integers(-3, 3) | st.floats(-3, 3) | st.floats()


def attempt(path, **options):
    with suppress(QbxError), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        for curve in read(path, **options):
            assert np.isfinite(curve(np.linspace(0, 1, 20))).all()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


@pytest.mark.parametrize("name", SAMPLES)
def test_samples_are_sound(folder, name):
    words, space = SAMPLES[name]
    assert read(save(folder, name, space.join(words)))


@pytest.mark.parametrize("name", SAMPLES)
@seeded
@given(edits=st.lists(st.tuples(st.integers(0, 250), st.sampled_from(WORDS)), min_size=1, max_size=3))
def test_damaged_files(folder, name, edits):
    words, space = list(SAMPLES[name][0]), SAMPLES[name][1]
    for place, word in edits:
        words[place % len(words)] = word
    attempt(save(folder, name, space.join(words)))


@seeded
@given(st.lists(st.builds(complex, COORDINATES, COORDINATES), min_size=3, max_size=14), st.booleans())
def test_any_points(folder, points, polygon):
    attempt(save(folder, "a.csv", table(points)), polygon=polygon)


@seeded
@given(st.sampled_from(list(SAMPLES)), st.binary(max_size=30) | st.text('012.,;-eD"xy#\t\n ', max_size=40))
def test_any_bytes(folder, name, content):
    attempt(save(folder, name, content))
