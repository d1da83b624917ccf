"""Tables of points that a problem file names, and the tables that a run writes."""

import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qbxgen as qbx
from qbxgen.io.drawings.table import read_table
from qbxgen.io.problems.problem_file import read_problems
from qbxgen.io.problems.tables import write_csv

BALL = """
[kernel]
name = "laplace3d"
[[surface]]
shape = "sphere"
[problem]
dirichlet = 1
[output]
points = "points.csv"
"""
COORDINATES = st.floats(-1e6, 1e6)


def points_in_space(folder, text):
    (folder / "ball.toml").write_text(BALL)
    (folder / "points.csv").write_text(text)
    return next(iter(read_problems(folder / "ball.toml", False))).output.points.tolist()


@pytest.mark.parametrize(
    "text",
    [
        "z,y,x\n3,0.25,1.5\n6,5,4\n",
        "id;X [m];Y [m];Z [m];T\n7;1,5;0,25;3;20\n3;4;5;6;21\n",
        "Probes along the x axis\n\n1.5 0.25 3\n4 5 6  # the second\n",
        "1\t1,5\t0,25\t3\n2\t4\t5\t6\n",
        '"Points:0","Points:1","Points:2"\n1.5,0.25,3\n4,5,6\n',
    ],
)
def test_points_in_space(tmp_path, text):
    assert points_in_space(tmp_path, text) == [[1.5, 0.25, 3], [4, 5, 6]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,x,y\n1,0.5,0.75\n", "line 1: the header names x and y, but not one column of numbers as z"),
        ("x,y,z\n1,2,3\n#VALUE!,2,3\n", "line 3: '#VALUE!,2,3' does not have numbers"),
        ("1 2 3\n4 five 6\n", "line 2: '4 five 6' does not have numbers"),
        ("1 2 3\n4 5\n", "line 2: '4 5' does not have numbers"),
        ("r,theta,z\n1,2,3\n", "look polar"),
        ("1,2\n3,4\n", "give x, y and z"),
        ("0.5,1,2,3\n", "not clear which are x, y and z"),
    ],
)
def test_a_doubtful_table_in_space_is_refused(tmp_path, text, cause):
    with pytest.raises(qbx.QbxError, match=cause):
        points_in_space(tmp_path, text)


@given(
    st.lists(st.tuples(COORDINATES, COORDINATES, COORDINATES), min_size=1, max_size=12),
    st.permutations(range(3)),
    st.sampled_from([",", ";", "\t", " "]),
)
def test_columns_in_any_order(points, order, separator):
    rows = [separator.join(str(row[i]) for i in order) for row in ["xyz", *points]]
    assert [point.place for point in read_table("\n".join(rows), "points", 3)] == points


def written(folder, table):
    write_csv(table, folder / "table.csv")
    with (folder / "table.csv").open(newline="") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        *((name, f"'{name}") for name in ("=cmd()", "+A1", "-2+A1", "@SUM(A1)", "\tA1", " =A1")),
        *((name, name) for name in ("left", "inlet-2", "a=b", "-1", "+0.5", "top, rear", "Straße")),
        ("\r=A1", "'\n'=A1"),
        ("wall;=A1", "wall;'=A1"),
    ],
)
def test_no_text_is_written_as_a_formula(tmp_path, name, cell):
    table = {"name": np.array([name]), name: np.array([-1.5e-20])}
    assert written(tmp_path, table) == [["name", cell], [cell, "-1.5e-20"]]
