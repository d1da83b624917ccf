"""The columns x, y and in space z of a text table, however it was punctuated."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.io.drawings.drawing import require_finite
from qbxgen.io.drawings.fields import Row, split_row
from qbxgen.support.limits import MAX_LINES

_GROUP = re.compile(r"(curve|loop|contour|ring|part|body|shape|element|polygon|path|group)?[ _]?(id|no|name)?")
_NEARLY_A_NUMBER = re.compile(
    r"[-+]?(nan|inf\w*|n/a|#.*|[?*-]+|[\d.,]*\d[eEdD]?[-+\d]*|[-+\dOol]*[.,][-+.\dOol]+[^\s%]?)", re.I
)
_POLAR = {"theta", "θ", "phi", "φ", "angle"}
_AXES = {2: "x and y", 3: "x, y and z"}
_EXAMPLES = {2: "0.5, 1.25", 3: "0.5, 1.25, 2"}


class Point(NamedTuple):
    place: tuple[float, ...]
    line: int
    after_gap: bool  # a blank row or a title comes just before it
    group: str

    @property
    def z(self) -> complex:
        """x + iy, of a point in the plane."""
        return complex(*self.place)


class _Columns(NamedTuple):
    axes: tuple[int, ...]  # of x, y and in space z
    group: int | None  # of the curve's label
    are_named: bool  # by a header


def read_table(text: str, name: str, dim: int = 2) -> list[Point]:
    if text.count("\n") > MAX_LINES:
        raise QbxError(f"{name} has more than {MAX_LINES} lines; give fewer points")
    source = text.split("\n")
    rows = [split_row(line, number, name) for number, line in enumerate(source, 1)]
    layouts = Counter(row.layout for row in rows[::-1] if len(row.layout) >= dim)
    if not layouts:
        raise QbxError(f"{name} holds no points; give {_AXES[dim]} on each line, such as '{_EXAMPLES[dim]}'")
    layout = layouts.most_common(1)[0][0]
    typical = [row for row in rows if row.layout == layout]
    preamble = source[: typical[0].line - 1]
    axes, group, are_named = _by_header(preamble, typical, name, dim) or _by_position(typical, name, dim)
    data = [row for row in rows if row.layout == layout or (are_named and set(axes) <= set(row.layout))]
    data = _without_notes(data, rows, axes)
    points: list[Point] = []
    after_gap, is_note, taken = False, False, {row.line for row in data}
    for row in rows:
        if row.line in taken:
            place = tuple(map(row.number, axes))
            require_finite(place, f"{name}, line {row.line}")
            label = "".join(row.fields[group : group + 1]) if group is not None else ""
            points.append(Point(place, row.line, after_gap, label))
            after_gap = False
        elif is_note or (not data[0].line < row.line < data[-1].line and _is_aside(row, data[0], axes)):
            after_gap, is_note = True, row.line > data[-1].line
        elif _is_damaged(row, data[0], started=bool(points)):
            raise QbxError(
                f"{name}, line {row.line}: {source[row.line - 1].strip()[:60]!r} does not have numbers in the"
                f" same columns as line {data[0].line}; correct it, or start it with # to skip it"
            )
        else:
            after_gap = True
    _require_one_decimal_mark(data, axes, name)
    return points


def _without_notes(data: list[Row], rows: list[Row], axes: tuple[int, ...]) -> list[Row]:
    """A title or a note may start with two numbers. It has words on or beside it, and lies far from the points."""
    width = Counter(len(row.fields) for row in data).most_common(1)[0][0]

    def is_note(end: list[Row], rest: list[Row]) -> bool:
        between = rows[min(end[-1].line, rest[-1].line) : max(end[0].line, rest[0].line) - 1]
        if not all(len(row.fields) > width for row in end) and not any(_is_text(row, rest[0]) for row in between):
            return False
        own, others = (np.array([[row.number(i) for i in axes] for row in part]) for part in (end, rest))
        distances = np.hypot.reduce(own - others.mean(axis=0), axis=1)
        diameter = np.hypot.reduce(np.ptp(others, axis=0))
        return bool((distances > 1.5 * diameter).all())

    for count in (2, 1, 2, 1):
        if len(data) > 8 and is_note(data[-count:], data[:-count]):
            data = data[:-count]
        if len(data) > 8 and is_note(data[:count], data[count:]) and not _are_counts(data[count - 1], data[count:]):
            data = data[count:]
    return data


def _are_counts(row: Row, rest: list[Row]) -> bool:
    """Of the two surfaces of an airfoil."""
    return sum(row.number(i) for i in row.layout) == len(rest)


def _is_aside(row: Row, typical: Row, axes: tuple[int, ...]) -> bool:
    """Whether a line above or below the points is a title or a note. With two of x, y and z it is a damaged point."""
    if row.layout == typical.layout:
        return True
    lacks_one_of_three = len(axes) == 3 and len(set(axes) - set(row.layout)) == 1
    if lacks_one_of_three and len(row.fields) == len(typical.fields):
        return False
    return _is_text(row, typical)


def _is_text(row: Row, typical: Row) -> bool:
    """Whether a line above or below the points has words where they have numbers, and is no mistyped point."""
    is_alike = row.separator == typical.separator and len(row.fields) == len(typical.fields)
    if is_alike and row.layout and row.separator not in " \t":
        return False
    fields = [row.fields[i] for i in typical.layout if i < len(row.fields)]
    return any(field and not _NEARLY_A_NUMBER.fullmatch(field) for field in fields)


def _is_damaged(row: Row, typical: Row, started: bool) -> bool:
    """Whether a line that is not a point was meant as one; titles, counts and rows of NaN were not."""
    if not row.layout:
        return len(row.fields) > 1 and all(re.match(r"[-+.]*\d|[-+]?inf$", f, re.I) for f in row.fields[:2])
    if started:
        return bool(set(row.layout) & set(typical.layout)) and not _is_heading(row)
    if len(row.fields) == 1:
        return not row.number(0).is_integer()
    if len(row.layout) == 4 == len(row.fields) and len(typical.fields) == 2 and row.spaced:
        return False  # the grid's limits in an MSES airfoil file
    # Straight above the points, a row with all but one of their numbers is the first of them.
    if row.line == typical.line - 1 and len(row.fields) == len(typical.fields) and not row.spaced:
        decimals = any(re.search(r"\d[.,]\d", field) for field in row.fields) or row.fields[0].startswith("#")
        if decimals and len(row.layout) == len(typical.layout) - 1:
            return True
    words = [f for f in row.fields if re.search(r"[^\W\d]{3}", f) and f.lower() not in ("nan", "inf", "-inf")]
    return not words or (not row.spaced and row.layout[0] == typical.layout[0] == 0 and len(row.fields) == 2)


def _is_heading(row: Row) -> bool:
    """Such as 'Curve 2'."""
    return row.spaced and len(row.layout) == 1 and bool(re.fullmatch(r"(?!nan)[^\W\d]{4,}:?", row.fields[0]))


def _by_header(preamble: list[str], rows: list[Row], name: str, dim: int) -> _Columns | None:
    """None if none of the last lines above the points names the axes."""
    layout, first = rows[0].layout, rows[0]
    for number in range(len(preamble), max(len(preamble) - 5, 0), -1):
        bare = re.sub(r"\([^()]*\)|\[[^][]*\]", "", preamble[number - 1].lstrip("#%!/ ")).lower()
        header = split_row(bare, number, name).fields
        if len(header) <= layout[-1] or (first.spaced and len(header) != len(first.fields)):
            continue
        titled = {axis: [i for i in layout if _names_axis(header[i], axis)] for axis in "xyz"}
        found = {axis: titled[axis][0] for axis in "xyz"[:dim] if len(titled[axis]) == 1}
        axes = tuple(dict.fromkeys(found.values()))
        if len(axes) == dim:
            if dim == 2 and titled["z"] and _is_tilted(rows, found["x"], titled["z"][0]):
                raise QbxError(f"{name}, line {number}: z varies; give a curve in the x-y plane, or drop z")
            labels = (i for i, title in enumerate(header) if title and _GROUP.fullmatch(title))
            return _Columns(axes, next((i for i in labels if _groups(rows, i)), None), True)
        if _POLAR & set(header):
            raise QbxError(f"{name}, line {number}: the columns look polar; give {_AXES[dim]}")
        if len(axes) == len(found) == 2:
            (missing,) = set("xyz") - found.keys()
            raise QbxError(
                f"{name}, line {number}: the header names {' and '.join(found)}, but not one column of numbers as "
                f"{missing}; a point in space needs x, y and z"
            )
    return None


def _by_position(rows: list[Row], name: str, dim: int) -> _Columns:
    """A first column that counts the rows is left out, and in the plane so is a constant third coordinate."""
    first = rows[0]
    columns = list(first.layout)
    if len(columns) > dim and _counts(rows, columns[0]):
        del columns[0]
    if dim == 2 and len(columns) == 3:
        columns = [i for i in columns if len({row.number(i) for row in rows}) > 1]
    if len(columns) != dim:
        raise QbxError(
            f"{name}, line {first.line}: there are {len(first.layout)} columns of numbers and it is not clear which"
            f" are {_AXES[dim]}; give one point a row under a header that names {_AXES[dim]} (decimal commas need"
            " semicolons between the columns)"
        )
    return _Columns(tuple(columns), None, False)


def _names_axis(title: str, axis: str) -> bool:
    return bool(re.search(rf"(?<![a-z]){axis}(?![a-z])|^{axis}(coord|pos|val)|(coord|pos){axis}$", title))


def _is_tilted(rows: list[Row], x: int, z: int) -> bool:
    xs, zs = ([row.number(i) for row in rows] for i in (x, z))
    return max(zs) - min(zs) > 1e-6 * (max(xs) - min(xs))


def _counts(rows: list[Row], column: int) -> bool:
    if len(rows) == 1:
        return rows[0].number(column) in (0, 1)
    return all(row.number(column) == rows[0].number(column) + i for i, row in enumerate(rows))


def _groups(rows: list[Row], column: int) -> bool:
    """A column called 'id' may as well number the points."""
    return 3 * len({tuple(row.fields[column : column + 1]) for row in rows}) <= len(rows)


def _require_one_decimal_mark(rows: list[Row], columns: tuple[int, ...], name: str) -> None:
    comma = next((row for row in rows if any(row.decimal_mark(i) == "," for i in columns)), None)
    if comma is None:
        return
    for row in rows:
        if any(row.decimal_mark(i) == "." for i in columns) or row.separator != comma.separator:
            raise QbxError(
                f"{name}, line {comma.line}: a comma inside a number is ambiguous, as line {row.line} is"
                " punctuated otherwise; use one decimal mark and no thousands separators"
            )
