"""One line of a table as fields, and a field as a number."""

import csv
import re
import unicodedata
from typing import NamedTuple

from qbxgen.errors import QbxError

_MAX_LINE = 10_000
_MAX_COLUMNS = 200
_PLAIN = str.maketrans({"−": "-", "–": "-", "\u200b": None})
# Fortran writes 1.5D+00, and leaves the letter out of 1.5-100.
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d+|\.)?|[.,]\d+)([ed][-+]?\d+|(?<=\d)[-+][1-3]\d\d)?", re.I)
_GROUPED = re.compile(r"[-+]?\d{1,3}(?P<group>[.,' ])\d{3}((?P=group)\d{3})*(?!(?P=group))[.,]\d+")
# A spreadsheet's #N/A or #DIV/0! is a damaged cell, not a comment.
_COMMENT = re.compile(r"^\s*(#(?!N/A|[A-Z/0]+[!?]|#+[,;\t]\s*[-\d])|%|!|//).*|\s(#\s|#[a-z]|%\s|!|//).*|(?<=\d)#.*")


class Row(NamedTuple):
    line: int
    fields: list[str]
    layout: tuple[int, ...]  # the columns that hold numbers
    separator: str

    @property
    def spaced(self) -> bool:
        return self.separator == " "

    def number(self, column: int) -> float:
        field = self.fields[column]
        try:
            return float(field)
        except ValueError:
            field = field.lower().replace(",", ".").replace("d", "e")
            return float(re.sub(r"(?<=\d)(?=[-+])", "e", field))

    def decimal_mark(self, column: int) -> str:
        return next((mark for mark in ",." if mark in self.fields[column]), "")


def split_row(line: str, number: int, name: str) -> Row:
    if len(line) > _MAX_LINE:
        raise QbxError(f"{name}, line {number} is longer than {_MAX_LINE} characters; give one point a line")
    line = line if line.isascii() else unicodedata.normalize("NFKC", line).translate(_PLAIN)
    line = _COMMENT.sub("", line) if '"' not in line[:1] else line
    line = line.rstrip(" \t;,")
    if line.lstrip()[:1] in ("(", "[", "{"):
        line = line.strip(" \t()[]{}")
    separator = _separator(line)
    if separator == " ":
        # Fixed-width columns run together where a minus sign fills the space.
        fields = re.sub(r"(?<=\d)-(?=\d*\.\d)", " -", line).split()
    elif '"' in line:
        fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        fields = line.split(separator)
    if len(fields) > _MAX_COLUMNS:
        raise QbxError(f"{name}, line {number} has more than {_MAX_COLUMNS} columns; give one point a line")
    fields = [_ungrouped(field.strip().strip("\"'").strip()) for field in fields]
    if separator == "\t":  # tabs are also used to line columns up
        fields = [field for i, field in enumerate(fields) if field or i == 0]
    return Row(number, fields, tuple(i for i, f in enumerate(fields) if _NUMBER.fullmatch(f)), separator)


def _separator(line: str) -> str:
    bare = re.sub(r'"[^"]*"', "0", line).strip()
    for mark in ";|":
        if mark in bare:
            return mark
    words = bare.split()
    if "," in bare and (len(words) == 1 or re.search(r",\s|\s,|[^\d\s],[^\s]|,[^\d]|\.\d+,", bare)):
        tabbed = "\t" in bare and sum(bool(_NUMBER.fullmatch(f)) for f in bare.split("\t")) > 1
        return "\t" if tabbed else ","
    if "," in bare and sum(bool(_NUMBER.fullmatch(word)) for word in words) < 2 and "\t" not in bare:
        return ","
    return "\t" if "\t" in bare and not all(map(_NUMBER.fullmatch, words)) else " "


def _ungrouped(field: str) -> str:
    """Thousands separators are beyond doubt where a different decimal mark follows them."""
    match = _GROUPED.fullmatch(field)
    return field.replace(match["group"], "") if match else field
