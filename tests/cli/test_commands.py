"""`qbxgen generate`, `explain` and `verify`."""

import numpy as np
import pytest
import sympy as sp

import qbxgen as qbx
from qbxgen import symbols
from qbxgen.cli import verify
from qbxgen.cli.main import main
from qbxgen.runtime.devices import choose_device
from qbxgen.runtime.drivers import cl
from qbxgen.support.files import shipped

DECLARATION = """
import sympy as sp
from qbxgen import Kernel
from qbxgen.symbols import *
mine = Kernel("mine", {})
"""


def declare(folder, arguments):
    (folder / "mine.py").write_text(DECLARATION.format(arguments))
    return str(folder / "mine.py")


def test_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert qbx.__version__ in capsys.readouterr().out


def test_shipped_code_is_small_and_headed_by_its_formula():
    assert sum(path.stat().st_size for path in shipped("generated").rglob("*") if path.is_file()) < 4e6
    assert "// G = I*hankel1(0, k*r)/4" in (shipped("generated") / "helmholtz/S.plain_sum.lanes.cl").read_text()


@pytest.mark.filterwarnings("ignore::pyopencl.CompilerWarning")
def test_exported_code_runs_in_plain_pyopencl_and_goes_stale(tmp_path, capsys):
    command = ["generate", declare(tmp_path, 'sp.exp(-sp.Symbol("a") * r**2), dim=3'), "--out", str(tmp_path)]
    assert main(command) == 0
    context = cl.Context([choose_device().native])
    queue, flags = cl.CommandQueue(context), cl.mem_flags.READ_WRITE | cl.mem_flags.COPY_HOST_PTR
    program = cl.Program(context, (tmp_path / "mine/S.plain_sum.lanes.cl").read_text()).build()
    result = np.zeros(1)
    arrays = [[0.5, 0], np.int32([0, 1, 0, 1]), np.int32([0, 1]), [1.0, 1, 1, 0, 0, 0], np.zeros(7), [2.0], result]
    buffers = [cl.Buffer(context, flags, hostbuf=np.asarray(array)) for array in arrays]
    program.plain_sum(queue, (1,), (1,), *np.int32([1, 0, 0, 0]), *buffers)
    cl.enqueue_copy(queue, result, buffers[-1])
    assert result[0] == pytest.approx(2 * np.exp(-1.5), rel=1e-15)

    assert main([*command, "--check"]) == 0
    declare(tmp_path, "r**2, dim=3")
    assert main([*command, "--check"]) == 1
    assert "stale" in capsys.readouterr().err


def test_explain(capsys):
    assert main(["explain", "yukawa"]) == 0
    text = capsys.readouterr().out
    assert "besselk(1, lam*r)" in text and "sigma/2" in text and "Operations" in text
    assert main(["explain", "laplace3d"]) == 0
    assert "D_x = sigma_x/2" in capsys.readouterr().out
    assert main(["explain", "laplace", "--latex"]) == 0
    assert r"\frac{\sigma}{2}" in capsys.readouterr().out


@pytest.mark.parametrize("arguments", [["helmholtz", "--set", "k=0.5"], ["helmholtz3d"]])
def test_verify_passes_shipped_kernels(arguments, capsys):
    assert main(["verify", *arguments]) == 0
    assert "ok      declared PDE" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("1 / (4 * sp.pi * r), dim=3, pde=lambda u: laplacian(u, 3) + u", "declared PDE"),
        ('-sp.log(r) / (2 * sp.pi), jumps={"D": -sigma / 2}', "the formula gives sigma/2"),
        ("sp.gamma(r)", "gamma, which is not supported"),
    ],
)
def test_verify_fails_a_wrong_declaration(tmp_path, capsys, arguments, message):
    assert main(["verify", declare(tmp_path, arguments)]) == 1
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("slip", [0, symbols.d[0] / 100])
def test_verify_checks_that_the_double_layer_solves_the_equation(slip):
    formula = sp.log(symbols.r)
    G = qbx.Kernel("mine", formula, conormal=symbols.traction(formula, lambda grad: grad) * (1 + slip))
    name, error, bound = next(verify._checks(G, None))
    assert name == "D solves the equation that S solves"
    assert (error <= bound) == (slip == 0)
