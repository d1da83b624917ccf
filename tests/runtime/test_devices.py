"""Every runtime and schedule gives the right numbers; finding devices; caches; limits on memory."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import qbxgen as qbx
from qbxgen.cli.main import main
from qbxgen.runtime.devices import all_devices, choose_device, schedule_for
from qbxgen.runtime.program_text import whole_text
from qbxgen.support.files import shipped

# Small enough for a simulator. It exercises all three loop kernels, with a tile that is partly empty.
CIRCLE_CHECK = """
import sys, numpy as np, qbxgen as qbx
from scipy.special import hankel1, jv
boundary = qbx.discretize(qbx.curves.circle(), panels=8)
points, S = [[1.0, 0.0], [0.0, 0.0], [0.0, -1.0]], qbx.S(qbx.kernel("helmholtz", k=1.5))
exact = 0.5j * np.pi * hankel1(0, 1.5) * jv(0, np.array([1.5, 0, 1.5]))
for options in ({}, {"method": "global", "order": 14, "oversampling": 3}):
    values = S.at(points, boundary, "interior", **options) @ np.ones(128)
    print(np.abs(values - exact).max())
print("loopy" in sys.modules)
"""
# The survey, and the weights of patches both plain and expanded.
BOX_CHECK = """
import numpy as np, qbxgen as qbx
boundary, G = qbx.discretize(qbx.surfaces.box(), 0.5, nodes=3, max_length=2, corner_size=1), qbx.kernel("laplace3d")
points = [[0.3, 0.4, 1e-3], [0.5, 0.5, 0.5], [0.0, 0.2, 0.7]]
print(np.abs(qbx.D(G).at(points, boundary, "interior", tol=1e-3) @ np.ones(len(boundary)) + 1).max())
print(np.abs(qbx.D(G).diff("n").at(points[2:], boundary, tol=1e-3) @ np.ones(len(boundary))).max())
"""
# Every loop kernel of an apply that stays on the device: real and complex, and with the sources split.
RECORDED_CHECK = """
import numpy as np, qbxgen as qbx
from qbxgen.runtime.products import Factor, Job, record_products
from qbxgen.runtime.sums import Interaction, PairSum
from qbxgen.runtime.tape import Tape
from qbxgen.support.points import Points
from qbxgen.symbolic.integrand import Integrand
interaction = Interaction(Integrand.of(qbx.S(qbx.kernel("laplace"))._terms.layers))
ring = np.exp(2j * np.pi * np.arange(600) / 600).view(float).reshape(-1, 2)
pairs = PairSum.dense(interaction, Points.at(ring[:35] / 2), Points.at(np.e * ring))
def record(tape, given):
    job = Job(Factor(np.ones((35, 37))), np.zeros(5, int), 37 * np.arange(5))
    record_products(tape, [job], pairs.record(tape, given), results := tape.vector(185, given.dtype))
    return tape.scaled(results, 1j)
print(np.abs(Tape(interaction.device, 600, np.dtype(float), record)(np.ones(600)) + 35j * 300 / np.pi).max())
"""
NEW_KERNEL = """
import qbxgen as qbx
from concurrent.futures import ThreadPoolExecutor
from qbxgen.symbols import r
G = qbx.Kernel("mine", 3 * r**4)
with ThreadPoolExecutor(3) as pool:
    print(*pool.map(lambda x: qbx.point_sum(G, [[0, 0]], [1], [[x, 0]])[0], [1, 2, 3]))
"""


def start(code, *launcher, **environment):
    command = [*launcher, sys.executable, "-c", code]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, env=os.environ | environment, text=True, **pipes)


def finish(process):
    out, errors = process.communicate(timeout=300)
    assert process.returncode == 0, errors
    assert not errors
    return out.split()


def caches(folder):
    return {"QBXGEN_CACHE": str(folder / "qbxgen"), "XDG_CACHE_HOME": str(folder)}


def test_shipped_code_runs_without_loopy_on_an_empty_cache(tmp_path):
    *errors, imported_loopy = finish(start(CIRCLE_CHECK, **caches(tmp_path)))
    assert max(map(float, errors)) < 1e-10
    assert imported_loopy == "False"


def test_pocl(require):
    require(any(device.matches("pocl") for device in all_devices()), "PoCL")
    assert max(map(float, finish(start(CIRCLE_CHECK, PYOPENCL_CTX="portable"))[:2])) < 1e-10


@pytest.mark.study
def test_a_system_on_pocl(require):
    require(any(device.matches("pocl") for device in all_devices()), "PoCL")
    stokes = qbx.S(qbx.kernel("stokes", mu=1))
    boundary = qbx.discretize(qbx.curves.circle())
    assert abs(stokes.on(boundary, device="pocl") @ boundary.normals).max() < 1e-10


@pytest.mark.parametrize("schedule", ["items", "tiles", pytest.param("wide_tiles", marks=pytest.mark.study)])
def test_work_item_schedules(schedule):
    assert max(map(float, finish(start(CIRCLE_CHECK, QBXGEN_SCHEDULE=schedule))[:2])) < 1e-10


def test_gpu_schedule_has_no_race_or_stray_access(require):
    require(shutil.which("oclgrind"), "Oclgrind")
    process = start(CIRCLE_CHECK, "oclgrind", "--data-races", "--uniform-writes", PYOPENCL_CTX="oclgrind")
    assert max(map(float, finish(process)[:2])) < 1e-10


def test_recorded_applies_have_no_race_or_stray_access(require):
    require(shutil.which("oclgrind"), "Oclgrind")
    assert float(*finish(start(RECORDED_CHECK, "oclgrind", "--data-races", PYOPENCL_CTX="oclgrind"))) < 1e-9


@pytest.mark.parametrize("target", ["nvptx64--nvidiacl", "amdgcn--amdhsa"])
@pytest.mark.parametrize("name", ["library/sparse_complex", "library/dense_products", "helmholtz/D+cS.plain_sum"])
def test_gpu_code_compiles_for_real_gpus_with_two_barriers_at_most(target, name, require):
    require(shutil.which("clang"), "clang")
    text = whole_text((shipped("generated") / f"{name}.tiles.cl").read_text())
    command = ["clang", "-target", target, "-nogpulib", "-x", "cl", "-cl-std=CL1.2", "-O2", "-S", "-", "-o", "-"]
    assert "_sum" in (code := subprocess.check_output(command, input=text, text=True)) or "_product" in code
    assert text.count("barrier(") <= 2


def test_patches_on_the_gpu_schedule_have_no_race_or_stray_access(require):
    require(shutil.which("oclgrind"), "Oclgrind")
    process = start(BOX_CHECK, "oclgrind", "--data-races", PYOPENCL_CTX="oclgrind")
    assert max(map(float, finish(process))) < 1e-3


@pytest.mark.study
def test_patches_on_pocl(require):
    require(any(device.matches("pocl") for device in all_devices()), "PoCL")
    assert max(map(float, finish(start(BOX_CHECK, PYOPENCL_CTX="pocl")))) < 1e-3


def test_each_kind_of_device_gets_its_schedule():
    chosen = [schedule_for(kind, width).name for kind, width in (("GPU", 32), ("GPU", 64), ("CPU", 1), ("CPU", 4))]
    assert chosen == ["tiles", "wide_tiles", "items", "lanes"]


def test_choosing_by_address_name_or_object():
    device = choose_device()
    assert all(choose_device(x) is device for x in (device.address, str(device), device.native))


def test_devices_lists_the_default(capsys):
    assert main(["devices"]) == 0
    assert f"* {choose_device().address}" in capsys.readouterr().out


def test_no_device_says_what_to_install(monkeypatch, capsys):
    monkeypatch.setattr("qbxgen.runtime.devices._devices", list)
    assert main(["devices"]) == 1
    assert "pocl-opencl-icd" in capsys.readouterr().err


def test_a_device_that_cannot_build_is_passed_over_with_its_reason(monkeypatch):
    from qbxgen.runtime.devices import Device

    good = choose_device()
    broken = Device(good.native, "9:0")
    broken.name = "broken"
    with monkeypatch.context() as patch:
        patch.setattr("qbxgen.runtime.programs.text_of", lambda request: "this is not OpenCL")
        assert "cannot build" in broken.fault
    monkeypatch.setattr("qbxgen.runtime.devices._devices", lambda: [broken, good])
    assert choose_device() is good


def test_processes_and_threads_share_an_empty_cache_and_survive_its_damage(tmp_path):
    for process in [start(NEW_KERNEL, **caches(tmp_path)) for _ in range(3)]:
        assert finish(process) == ["3.0", "48.0", "243.0"]
    files = [path for path in tmp_path.rglob("*") if path.is_file() and "pocl" not in path.parts]
    assert files
    for path in files:
        content = path.read_bytes()
        path.write_bytes(content.replace(b"3.0", b"4.0") if path.suffix == ".cl" else b"damaged" + content[:-99])
    assert finish(start(NEW_KERNEL, **caches(tmp_path))) == ["3.0", "48.0", "243.0"]


def test_a_cache_that_cannot_be_written_only_costs_time(tmp_path):
    (tmp_path / "file").touch()  # not even root can make a folder below a file
    assert finish(start(NEW_KERNEL, **caches(tmp_path / "file" / "cache"))) == ["3.0", "48.0", "243.0"]


@pytest.mark.skipif(not Path("/proc/self/statm").exists(), reason="needs Linux")
def test_what_would_not_fit_is_refused_before_it_is_allocated():
    code = """
import resource, qbxgen as qbx
circle, S = qbx.curves.circle(), qbx.S(qbx.kernel("laplace"))
plan = S.on(qbx.discretize(circle, panels=1500), method="local")
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**30,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
wide = qbx.discretize(circle, panels=50_000)
for work in (plan.toarray, lambda: qbx.discretize(circle, panels=10**6), lambda: S.on(wide, method="global")):
    try:
        work()
    except qbx.QbxError as error:
        print("GB" in str(error))
"""
    assert finish(start(code)) == ["True"] * 3


@pytest.mark.parametrize(
    "work",
    [
        'qbx.point_sum(G, np.random.default_rng(0).random((10**6, 2)), np.ones(10**6), method="direct")',
        "qbx.solve(G, qbx.discretize(qbx.curves.starfish(), panels=40_000), dirichlet=lambda p: p[:, 0])",
    ],
    ids=["sum", "solve"],
)
def test_ctrl_c_ends_long_work_and_leaves_the_library_usable(work):
    code = f"""
import signal, numpy as np, qbxgen as qbx
signal.signal(signal.SIGINT, signal.default_int_handler)
G = qbx.kernel("laplace")
def check():
    print(qbx.solve(G, qbx.curves.circle(), dirichlet=lambda p: p[:, 0])([[2, 0]])[0].round(9), flush=True)
check()
try:
    {work}
except KeyboardInterrupt:
    check()
"""
    process = start(code)
    assert process.stdout.readline() == "0.5\n"
    time.sleep(1)
    process.send_signal(signal.SIGINT)
    assert finish(process) == ["0.5"]


def test_numpy_runs_no_python_code_whose_ctrl_c_it_would_drop():
    probed = set()

    def watch(frame, event, _):
        if event == "call" and frame.f_code.co_name == "__getattr__":
            probed.add(frame.f_locals.get(frame.f_code.co_varnames[frame.f_code.co_argcount - 1]))

    G, box = qbx.kernel("laplace"), qbx.curves.rectangle((0, 0), (1, 1))
    sys.setprofile(watch)
    try:
        qbx.solve(G, qbx.curves.circle(), dirichlet=1)
        qbx.solve(G, box, "interior", dirichlet={"left": 0, "right": 1}, neumann=0, tol=1e-4).flux("left")
    finally:
        sys.setprofile(None)
    assert not probed & {"__array_ufunc__", "__array_function__"}
