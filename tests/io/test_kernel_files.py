"""A kernel's file that a problem file names is read, and never run."""

from contextlib import suppress
from pathlib import Path

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import qbxgen as qbx
from qbxgen.cli.main import main
from qbxgen.io.kernels.kernel_file import read_kernel

SHIPPED = sorted((Path(__file__).parents[2] / "kernels").glob("*.py"))
HEAD = "import sympy as sp\nimport qbxgen as qbx\nfrom qbxgen import Kernel\nfrom qbxgen.symbols import *\n"


def saved(folder, body):
    (folder / "mine.py").write_text(HEAD + body, encoding="utf-8")
    return folder / "mine.py"


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_reading_gives_what_running_gives(path):
    assert read_kernel(path).parts == qbx.kernel(path).parts


@pytest.mark.parametrize(
    "body",
    [
        'a, b = sp.symbols("a b", positive=True)\nG = Kernel("x", -sp.log(sp.sqrt(d[0]**2/a + d[1]**2/b)) / 2)',
        'import numpy as np\nimport os\nG = Kernel("x", -sp.log(r) / (2 * np.pi), jumps={"D": sigma / 2})',
        'from sympy import *\nmine = Kernel("x", diff(r**4 * log(r), d[0], 2, d[1]) * Rational(1, 3) + S(1) / 2)',
        'mine = 2j * qbx.kernel("yukawa", lam=2) - qbx.kernel("laplace")\nif __name__ == "__main__":\n    exit()',
        "from sympy.abc import k\nimport math\ndef g(x):\n    y = sp.ln(x)\n    y /= math.sqrt(2)\n    return y\n"
        'G = mine = Kernel("x", sp.simplify(sp.S.Half * k * g(r)) * sp.Rational("1/3"))',
        'mine = Kernel("x", sp.Matrix(2, 2, lambda i, j: d[i] * d[j] / r**2) + sp.diag(1, 2) * sp.log(r))',
    ],
)
def test_other_ways_to_write_a_declaration(tmp_path, body):
    difference = read_kernel(saved(tmp_path, body)).formula - qbx.kernel(tmp_path / "mine.py").formula
    assert sp.Matrix([difference]).expand().is_zero_matrix


@pytest.mark.parametrize(
    "body",
    [
        "{call}",
        "x = {call}",
        "print({call})",
        "def f(x={call}): pass",
        "f = lambda: {call}\nx = f()",
        "import os\nos.mkdir('ran')",
        "from os import mkdir\nx = mkdir('ran')",
        "x = sp.sympify({text})",
        "x = sp.sin({text})",
        "x = sp.S({text})",
        "x = sp.Matrix([[{text}]])",
        "x = sp.Matrix([{{{text}: 1}}])",
        "x = r + {text}",
        "x = r ** {text}",
        "x = r.diff({text})",
        "x = r.subs(r, {text})",
        "x = sp.Matrix(1, 1, lambda i, j: {text})",
        "x = sp.Rational({text})",
        "x = sp.simplify({text})",
        "x = sp.eye(2)[{text}]",
        "x = sp.eye(2)[{text}:]",
        "x = sp.eye(2).det({text})",
        "x = sp.sin.__globals__",
        "x = Kernel('x', {text})",
        "x = Kernel('x', sp.log(r), conormal={text}, jumps={{'D': {text}}})",
        "x = qbx.kernel('yukawa', lam={text})",
        "x = qbx.kernel('other.py')",
    ],
)
def test_nothing_in_it_runs(tmp_path, monkeypatch, body):
    monkeypatch.chdir(tmp_path)
    call = "__import__('os').mkdir('ran')"
    Path("other.py").write_text(call)
    with pytest.raises(qbx.QbxError, match=r"mine\.py"):
        read_kernel(saved(tmp_path, body.format(call=call, text=repr(call))))
    assert not Path("ran").exists()


@pytest.mark.parametrize(
    "body",
    [
        "x = 9**9**9",
        "x = sp.exp(10**50 * sp.log(2))",
        "x = 3\n" + "x = x * x\n" * 60,
        "x = r\n" + "x = sp.sin(x) + sp.cos(x)\n" * 60,
        "x = [1]\n" + "x = [x, x]\n" * 60,
        "x = qbx.kernel('laplace')\n" + "x = x + x\n" * 60,
        "def f(x):\n    return f(x)\nx = f(1)",
        "f = lambda x: x\n"
        + "".join(f"f{'_' * (i + 1)} = lambda x: f{'_' * i}(f{'_' * i}(x))\n" for i in range(40))
        + f"f{'_' * 40}(1)",
        "x = sp.eye(10**6)",
        "x = sp.diff(sp.tan(r), r, 10**6)",
        "x = " + "(" * 500 + ")" * 500,
        "x = 1" + " + r" * 20_000,
    ],
    ids=lambda body: body[:24],
)
def test_what_would_grow_without_end_is_refused(tmp_path, body):
    with pytest.raises(qbx.QbxError, match=r"mine\.py, line"):
        read_kernel(saved(tmp_path, body))


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (
            'lam = sp.Symbol("lam")\nG = Kernel("x", sp.log(lamb * r))',
            "line 6: 'lamb' is not defined.*did you mean 'lam'",
        ),
        ('G = Kernel("x", sp.besselK(0, r))', "'sp.besselK' is not among.*did you mean 'bessel[k]'"),
        ('G = Kernel("x", r^2)', r"\*\*, not \^"),
        ('Kernel("x", r**2)', "declares no kernel"),
        ("x, y = d", "2 names are given for 3 values"),
        ('G = Kernel("x", sum(x**2 for x in d))', "'sum' is not among"),
    ],
)
def test_a_mistake_is_named(tmp_path, body, message):
    with pytest.raises(qbx.QbxError, match=message):
        read_kernel(saved(tmp_path, body))


@settings(max_examples=60)
@given(path=st.sampled_from(SHIPPED), start=st.integers(0, 999), length=st.integers(0, 4), new=st.text("r019*-/.,([' "))
def test_a_damaged_file_gives_a_kernel_or_an_error(tmp_path_factory, path, start, length, new):
    text = path.read_text(encoding="utf-8")
    start = len(text) * start // 1000
    with suppress(qbx.QbxError):
        G = read_kernel(saved(tmp_path_factory.getbasetemp(), text[:start] + new + text[start + length :]))
        assert G.shape in ((1, 1), (1, 2), (2, 2), (3, 3))


def test_a_file_that_needs_python_runs_only_on_request(tmp_path, capsys):
    saved(tmp_path, "for name in ['laplace']:\n    mine = qbx.kernel(name)")
    problem = tmp_path / "a.toml"
    problem.write_text('[kernel]\nfile = "mine.py"\n[[curve]]\nshape = "circle"\n[problem]\ndirichlet = "x"\n')
    assert main(["solve", str(problem)]) == 1
    assert 'line 5: "for name' in (message := capsys.readouterr().err) and "--run-kernel-file" in message
    assert main(["solve", str(problem), "--run-kernel-file"]) == 0
