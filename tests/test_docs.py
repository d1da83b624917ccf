"""The Python in the README and in every page of the manual runs, and its own assertions hold."""

import re
import runpy
from pathlib import Path

import matplotlib
import pytest

import qbxgen as qbx

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_code_runs_in_order(page, tmp_path, monkeypatch):
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    scope = {}
    for block in blocks(page):
        # A block that opens with a file's name is that file.
        if name := re.match(r"# (\w+\.py)\n", block):
            Path(name[1]).write_text(block, encoding="utf-8")
        else:
            exec(compile(block, page.name, "exec"), scope)
    assert scope["qbx"] is qbx


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+\.\w+|[^)#\s]+/)[#)]", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_reference_lists_every_public_name():
    text = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    assert [name for name in qbx.__all__ if not re.search(rf"`(qbx\.)?{name}\b", text) or not hasattr(qbx, name)] == []


def test_the_demo_reaches_its_tolerance():
    assert runpy.run_path(str(ROOT / "examples/demo.py"))["error"] < 1e-10
