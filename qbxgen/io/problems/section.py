"""One table of a problem file, read key by key. Every error names the file, the key and the mend."""

import re
import tomllib
from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from qbxgen.errors import QbxError
from qbxgen.io.problems.formula import Formula
from qbxgen.support.arguments import as_choice, as_count, suggestion
from qbxgen.support.limits import MAX_VALUES
from qbxgen.support.text import read_text

_CONDITIONS = ("dirichlet", "neumann", "traction", "robin", "floating", "obstacle")
_QUESTIONS = ("plane_wave", "point_source", "uniform_field", "capacitance", "angle_of_attack", "trailing_edge", "chord")
KEYS = {
    "": ("tolerance", "kernel", "curve", "surface", "material", "problem", "sweep", "output"),
    "kernel": ("name", "file"),
    "curve": ("shape", "file", "x", "y", *_CONDITIONS),
    "surface": ("shape", "file", "x", "y", "z", *_CONDITIONS),
    "material": ("coefficient",),
    "problem": ("region", *_CONDITIONS, *_QUESTIONS, "solver"),
    "output": ("points", "grid", "on_boundary", "angles", "directions", "quantities", "plot", "plane", "window", "vtk"),
}
_HEADERS = {
    "": "at the top of the file, above the first [table]",
    "curve": "under [[curve]]",
    "surface": "under [[surface]]",
    "material": "under [[material]]",
}
_OTHER_WORDS = {"tol": "tolerance", "incident": "plane_wave", "far_field": "angles", "wavenumber": "k"}
_OTHER_WORDS |= {"alpha": "angle_of_attack", "kutta": "angle_of_attack", "materials": "material"}
_ODD_SPACE = re.compile(r"""("(?:[^"\\\n]|\\.)*"|'[^'\n]*')|[^\S \t\n]|[\u200b\u2060]""")
_TOML_MENDS = {
    r"^```": "remove the lines of backticks",
    r"[“”‘’„]": 'use straight quotes, "',
    r'"[^"]*\\': "write paths with /",
    r"=\s*-?\d+,\d": "write decimals with a point",
    r"[=\[,]\s*-?(\.\d|\d+\.(?!\d))": "write a digit on each side of a decimal point",
    r"=\s*(True|False)": "write true and false in lower case",
    r"^\s*\[curve\]": "start each curve with [[curve]]",
    r"^\s*\[surface\]": "start each surface with [[surface]]",
    r"=\s*[^\s\"'\[{][^\"']*$": 'put names and formulas in quotes, as in "2*pi"',
}


@contextmanager
def about(path: Path, where: str | None = None) -> Iterator[None]:
    """Put the file, or a place in it, before the library's own errors."""
    try:
        yield
    except QbxError as error:
        if f"{path}: " not in str(error):
            error.args = (f"{where or path}: {error}",)  # the same object, which a Processes may have marked
        raise


def _in_lower_case(table: dict[str, object], depth: int) -> dict[str, object]:
    """The file's own keys, whatever their case. Parameters, and names in the tables further in, are the user's."""

    def inner(key: str, value: object) -> object:
        if isinstance(value, list):
            return [_in_lower_case(x, depth + 1) if isinstance(x, dict) else x for x in value]
        if isinstance(value, dict) and key == "kernel":
            return {k.lower() if k.lower() in KEYS["kernel"] else k: x for k, x in value.items()}
        is_fixed = isinstance(value, dict) and (key == "grid" or (not depth and key != "sweep"))
        return _in_lower_case(value, depth + 1) if is_fixed and isinstance(value, dict) else value

    return {key if key.lower() in table else key.lower(): inner(key.lower(), value) for key, value in table.items()}


@dataclass(frozen=True)
class Section:
    """`parameters` are the kernel's, which any formula may use.

    `inputs` collects the files referred to, and `used` the names in formulas.
    """

    path: Path
    label: str
    entries: dict[str, object]
    parameters: dict[str, complex] = field(default_factory=dict)
    inputs: list[Path] = field(default_factory=list)
    used: set[str] = field(default_factory=set)
    is_in_space: bool = False  # the file has a [[surface]]

    @classmethod
    def read(cls, path: Path) -> "Section":
        # Text from a web page or a word processor has no-break spaces, which TOML allows only in quotes.
        text = _ODD_SPACE.sub(lambda found: found[1] or " ", read_text(path))
        try:
            if re.search(r"(?:\.[^.,=\n]{1,40}){100}", text):  # such a key costs tomllib quadratic memory
                raise RecursionError
            entries = _in_lower_case(tomllib.loads(text), 0)
            return cls(path, "", entries, inputs=[path], is_in_space="surface" in entries)
        except RecursionError:
            raise QbxError(f"{path} is nested too deeply to be a problem file; flatten it") from None
        except ValueError as error:
            place = re.search(r"at line (\d+)", str(error))
            line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]
            mends = [mend for sign, mend in _TOML_MENDS.items() if re.search(sign, line[:200])]
            if "overwrite" in str(error) and "[curve]" not in line:
                mends = ["give each key once"]
            mend = mends[0] if mends else 'write each key once, as key = 1.5, key = "text" or key = [1, 2]'
            raise QbxError(f"{path} is not valid TOML: {error}, in {line.strip()[:80]!r}; {mend}") from None

    def __contains__(self, key: str) -> bool:
        return key in self.entries

    def where(self, key: str = "") -> str:
        return f"{self.path}: {'.'.join(filter(None, [self.label, key]))}"

    def error(self, key: str, complaint: str) -> QbxError:
        return QbxError(f"{self.where(key)} {complaint}")

    def wrong(self, key: str, wanted: str) -> QbxError:
        if key not in self:
            return self.error(key, f"is missing; give {wanted}")
        return self.error(key, f"must be {wanted}, not {self.entries[key]!r:.60}")

    def blame(self, key: str = "") -> AbstractContextManager[None]:
        return about(self.path, self.where(key))

    def allow(self, keys: Collection[str]) -> "Section":
        for key in (key for key in self.entries if key not in keys):
            meant = _OTHER_WORDS.get(key.lower(), key.lower())
            homes = [_HEADERS.get(home, f"under [{home}]") for home, own in KEYS.items() if meant in own]
            homes = [x for x in homes if x != _HEADERS["curve" if self.is_in_space else "surface"]] or homes
            if homes and meant not in keys and meant not in KEYS.get(self.label.partition("[")[0], ()):
                renamed = "" if meant == key else f", as {meant}"
                raise self.error(key, f"is misplaced; put it {' or '.join(homes)}{renamed}")
            listed = f"the keys here are {', '.join(keys)}" if keys else "there are none here"
            raise self.error(key[:60], f"is not a known key; {listed}{suggestion(key, keys, meant[:60])}")
        return self

    def one_of(self, *keys: str) -> str:
        given = [key for key in keys if key in self]
        if len(given) != 1:
            has = f"has both {given[0]} and {given[1]}; keep" if given else "needs"
            raise self.error("", f"{has} one of {', '.join(keys)}")
        return given[0]

    def table(self, key: str) -> "Section":
        """The table under `key`, which is empty if it is left out."""
        if not isinstance(entries := self.entries.get(key, {}), dict):
            raise self.wrong(key, "a table, { key = value }" if self.label else f"one table, headed [{key}]")
        return replace(self, label=f"{self.label}.{key}".lstrip("."), entries=entries)

    def tables(self, key: str) -> list["Section"]:
        found = self.entries.get(key)
        found = [found] if isinstance(found, dict) else found
        if not isinstance(found, list) or not found or not all(isinstance(x, dict) for x in found):
            raise self.wrong(key, "a list of tables" if self.label else f"one or more tables, each headed [[{key}]]")
        return [
            replace(self, label=f"{self.label}.{key}[{i}]".lstrip("."), entries=entries)
            for i, entries in enumerate(found)
        ]

    def choice(self, key: str, choices: Collection[str], default: str | None = None) -> str:
        word = self.entries.get(key, default)
        return as_choice(word.strip().lower() if isinstance(word, str) else word, self.where(key), choices)

    def flag(self, key: str, default: bool) -> bool:
        if not isinstance(value := self.entries.get(key, default), bool):
            raise self.wrong(key, "true or false, without quotes")
        return value

    def file(self, key: str) -> Path:
        if not isinstance(name := self.entries.get(key), str) or not name.strip() or "\0" in name:
            raise self.wrong(key, "a file's path in quotes")
        self.inputs.append(self.path.parent / name.replace("\\", "/"))
        return self.inputs[-1]

    def formula(self, key: str, variables: Collection[str], value: object) -> Formula:
        if isinstance(value, int) and abs(value) > 1e300:
            raise self.error(key, "is too large a number; use other units")
        formula = Formula(value, [*variables, *self.parameters], self.where(key))
        self.used.update(formula.names)
        return formula

    def _constant(self, key: str, value: object) -> complex:
        if isinstance(value, float) and abs(value) < np.inf:  # a list may be long
            return value
        number = self.formula(key, (), value)(**self.parameters).item()
        return number if number.imag else number.real

    def number(self, key: str) -> complex:
        """A real or complex number, given as one or as a formula."""
        if key not in self:
            raise self.wrong(key, "a number")
        return self._constant(key, self.entries[key])

    def reals(self, key: str, wanted: str, *shapes: tuple[int | None, ...]) -> np.ndarray:
        """Numbers or formulas in nested lists of one of `shapes`, where None stands for any length."""

        def walk(value: object, shape: tuple[int | None, ...]) -> object:
            if not shape and not isinstance(value, list):
                return self._constant(key, value)
            if not shape or not isinstance(value, list) or not value or shape[0] not in (None, len(value)):
                raise LookupError
            return [walk(item, shape[1:]) for item in value]

        for shape in shapes if key in self else ():
            try:
                array = np.array(walk(self.entries[key], shape))
            except LookupError:
                continue
            if array.dtype.kind == "f":
                return array
        raise self.wrong(key, wanted)

    def real(self, key: str) -> float:
        return float(self.reals(key, "a real number", ()))

    def series(self, key: str, most: int = MAX_VALUES) -> np.ndarray:
        """One real number, a list of them, or an evenly spaced range with both its ends."""
        if not isinstance(self.entries.get(key), dict):
            return self.reals(key, "a real number, a list, or { from = 0, to = 1, count = 11 }", (), (None,))
        span = self.table(key).allow(("from", "to", "count"))
        count = as_count(span.entries.get("count"), span.where("count"), 2, most)
        steps = np.linspace(0, 1, count)
        values = (1 - steps) * span.real("from") + steps * span.real("to")
        return np.where((abs(values) < 4e-16 * abs(values).max()) & (steps % 1 > 0), 0.0, values)
