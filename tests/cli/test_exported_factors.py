"""Exported code computes the kernel that was declared, with its factors."""

import re

import numpy as np
import pytest
from scipy import special

from qbxgen.cli import generate
from qbxgen.cli.main import main
from qbxgen.codegen.driver import generate as generate_one
from qbxgen.runtime.devices import choose_device
from qbxgen.runtime.drivers import cl

pytestmark = pytest.mark.filterwarnings("ignore::pyopencl.CompilerWarning")
TAU = 2 * np.pi


@pytest.fixture
def export(tmp_path, monkeypatch):
    """The text of one file. Generating the other seventeen would take a minute."""

    def run(kernel, wanted):
        def only_wanted(requests):
            return {name: generate_one(x) if name.endswith(wanted) else "" for name, x in requests.items()}

        monkeypatch.setattr(generate, "_generated", only_wanted)
        (tmp_path / "mine.py").write_text(f"from qbxgen import kernel\nmine = {kernel}")
        assert main(["generate", str(tmp_path / "mine.py"), "--out", str(tmp_path)]) == 0
        return next(tmp_path.glob(f"*/{wanted}")).read_text()

    return run


def at_distance_2(text, name, target, source):
    """K between one target and one source of strength 1, with the parameters that the head lists."""
    listed = re.search(r"// parameters = \{(.*)\}", text)
    parameters = [float(x) for x in listed[1].split(",")] if listed else [0.0]
    context = cl.Context([choose_device().native])
    queue, flags = cl.CommandQueue(context), cl.mem_flags.READ_WRITE | cl.mem_flags.COPY_HOST_PTR
    result = np.zeros(2)
    arrays = [parameters, np.int32([0, 1, 0, 1, 0, 1]), np.int32([0, 1, 0]), target, source, [1.0, 0], result]
    buffers = [cl.Buffer(context, flags, hostbuf=np.asarray(array)) for array in arrays]
    getattr(cl.Program(context, text).build(), name)(queue, (1,), (1,), *np.int32([1, 0, 12, 0]), *buffers)
    cl.enqueue_copy(queue, result, buffers[-1])
    return complex(*result)


def test_a_real_factor_reaches_the_declared_expansion(export):
    text = export('kernel("laplace") / 4', "S.expanded_sum.lanes.cl")
    assert "// G = -log(r)/(8*pi)" in text
    value = at_distance_2(text, "expanded_sum", [2.0, 0, 0, 0, 0.01, 0], np.zeros(5))
    assert value == pytest.approx(-np.log(2) / TAU / 4, rel=1e-14)


def test_a_sum_with_complex_factors_and_parameter_values(export):
    text = export('(0.1 + 2j) * kernel("laplace") - kernel("yukawa", lam=0.7) / 3', "D.plain_sum.lanes.cl")
    value = at_distance_2(text, "plain_sum", [2.0, 0, 0, 0], [0.0, 0, 0, 0, 1, 0, 0])
    assert value == pytest.approx(((0.1 + 2j) / 2 - 0.7 * special.k1(1.4) / 3) / TAU, rel=1e-14)


def test_a_kernel_that_cancels_is_refused(tmp_path, capsys):
    (tmp_path / "mine.py").write_text('from qbxgen import kernel\nmine = kernel("laplace") - kernel("laplace")')
    assert main(["generate", str(tmp_path / "mine.py"), "--out", str(tmp_path)]) == 1
    assert "cancel" in capsys.readouterr().err
