"""MkDocs hooks: the README is the front page, the scripts that pages link to come along, and docstrings make a page."""

import inspect
import re
from pathlib import Path

from mkdocs.structure.files import File

import qbxgen as qbx

ROOT = Path(__file__).parents[1]
HEADING = """\
# Functions and classes

The examples assume `import qbxgen as qbx`, `import numpy as np` and `import sympy as sp`. They show NumPy's numbers
without their types. `qbx.I` is the identity operator.
"""


def entries():
    """The members that are shown are those that the reference lists."""
    listed = set(re.findall(r"\w+", " ".join(re.findall(r"`[^`\n]+`", (ROOT / "docs/reference.md").read_text()))))
    for name in sorted(qbx.__all__, key=str.lower):
        value = getattr(qbx, name)
        if inspect.ismodule(value) or inspect.isclass(value):
            members = [x for x in getattr(value, "__all__", dir(value)) if x in listed and not x.startswith("_")]
            yield f"::: qbxgen.{name}\n    options:\n      members: {members or 'false'}\n"
        elif inspect.isfunction(value):
            yield f"::: qbxgen.{name}\n"


def on_files(files, config):
    front = (ROOT / "README.md").read_text(encoding="utf-8").replace("](docs/", "](")
    files.append(File.generated(config, "index.md", content=front))
    files.append(File.generated(config, "api.md", content="\n".join([HEADING, *entries()])))
    for path in (x for folder in ("examples", "kernels") for x in (ROOT / folder).rglob("*.*") if x.suffix != ".pyc"):
        files.append(File.generated(config, path.relative_to(ROOT).as_posix(), abs_src_path=str(path)))
    return files


def on_page_markdown(markdown, **_):
    """A site has no page for a folder, so its name stays as plain text."""
    markdown = re.sub(r"\[([^]]+)\]\(\.\./[a-z/]+\)", r"\1", markdown)
    return re.sub(r"\]\(\.\./(examples|kernels)/", r"](\1/", markdown)
