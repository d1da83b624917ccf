"""Machines that we do not have, played by stand-ins: several GPUs, failing drivers, jobs with a memory limit."""

import socket
from types import SimpleNamespace

import numpy as np
import pytest

import qbxgen as qbx
from qbxgen.cli.main import main
from qbxgen.codegen.request import PROBE
from qbxgen.runtime.devices import Device, choose_device
from qbxgen.runtime.drivers import cl
from qbxgen.runtime.programs import Queue
from qbxgen.support import memory
from qbxgen.support.processes import Processes


class StandIn(Device):
    def __init__(self, address, name, platform="NVIDIA CUDA", speed=1.0, trouble=None):
        kind = cl.device_type.GPU if "NVIDIA" in platform else cl.device_type.CPU
        native = SimpleNamespace(name=name, platform=SimpleNamespace(name=platform), type=kind, double_fp_config=1)
        super().__init__(native, address)
        self.speed, self.trouble, self.is_opened = speed, trouble, False

    @property
    def fault(self):
        self.is_opened = True
        return self.trouble


@pytest.fixture
def machine(monkeypatch):
    devices = [StandIn(f"0:{i}", "RTX 2080", speed=3.0) for i in range(4)] + [StandIn("1:0", "Xeon", "Intel", 2.0)]
    monkeypatch.setattr("qbxgen.runtime.devices._devices", lambda: devices)
    monkeypatch.delenv("PYOPENCL_CTX", raising=False)
    return devices


def test_a_rank_opens_only_its_own_gpu(machine):
    assert choose_device(turn=6) is machine[2]
    assert [x.is_opened for x in machine[:4]] == [False, False, True, False]


@pytest.mark.parametrize(
    ("choice", "turn", "address"),
    [
        ("nvidia:2", 0, "0:2"),
        (":2", 1, "0:2"),
        ("0:3", 0, "0:3"),
        ("0", 1, "0:0"),
        ("1:xeon", 0, "1:0"),
        ("nvidia", 1, "0:1"),
        ("nvidia:2080", 3, "0:3"),
        ("nvidia:1,3", 1, "0:3"),
        ("cpu", 2, "1:0"),
    ],
)
def test_pyopencl_ctx_means_what_it_does_in_pyopencl(machine, monkeypatch, choice, turn, address):
    monkeypatch.setenv("PYOPENCL_CTX", choice)
    assert choose_device(turn=turn).address == address


@pytest.mark.parametrize("choice", ["nvidia:7", "0:xeon", "2"])
def test_a_choice_that_matches_nothing_lists_the_devices(machine, choice):
    with pytest.raises(qbx.QbxError, match=r"matches no device.*0:3 RTX"):
        choose_device(choice)


def test_a_gpu_that_is_weak_at_doubles_is_taken_only_when_asked_for(machine):
    machine[4].speed = 4.0
    assert (choose_device(), choose_device("gpu")) == (machine[4], machine[0])


def test_a_busy_gpu_gives_way_to_another_and_the_last_to_the_cpu_with_a_warning(machine):
    machine[0].trouble = "it is busy"
    assert choose_device() is machine[1]
    for device in machine[:4]:
        device.trouble = "it is busy"
    with pytest.warns(UserWarning, match="it is busy.*Xeon"):
        assert choose_device() is machine[4]


def test_a_speed_is_measured_once(tmp_path, monkeypatch):
    monkeypatch.setenv("QBXGEN_CACHE", str(tmp_path))
    first, second = (Device(choose_device().native, "0:0") for _ in range(2))
    assert second.speed == first.speed > 0


def test_memory_that_runs_out_at_a_launch_is_explained(monkeypatch):
    def refuse(*arguments):
        return cl.Buffer(cl.Context([choose_device().native]), cl.mem_flags.READ_WRITE, 2**60)

    choose_device()
    monkeypatch.setattr(cl, "enqueue_nd_range_kernel", refuse)
    with pytest.raises(qbx.QbxError, match=r"cannot run a kernel.*fewer points"):
        qbx.point_sum(qbx.kernel("laplace"), [[0, 0]], [1], [[1, 1]])


def test_build_options_count_but_not_those_that_change_arithmetic(tmp_path, monkeypatch):
    native = choose_device().native
    monkeypatch.setenv("QBXGEN_CACHE", str(tmp_path))
    text = """__kernel void report(int tiles, __global double *results) {
    #ifdef __FAST_RELAXED_MATH__
        *results = -1;
    #else
        *results = GIVEN;
    #endif
    }"""
    monkeypatch.setattr("qbxgen.runtime.programs.text_of", lambda request: text)
    for given in (1, 2):
        monkeypatch.setenv("PYOPENCL_BUILD_OPTIONS", f"-DGIVEN={given} -cl-fast-relaxed-math")
        queue = Queue(native)
        assert queue.run(queue.program(PROBE), 1, [], (1,)) == given


@pytest.mark.parametrize(
    ("groups", "files"),
    [
        (
            "0::/slurm/job/task",
            {"slurm/job/task/memory.max": "max", "slurm/job/memory.max": "9000", "slurm/job/memory.stat": "anon 2000"},
        ),
        (
            "5:cpu,cpuacct:/other\n4:memory:/slurm/job\n0::/",
            {"memory/slurm/memory.limit_in_bytes": "8000", "memory/slurm/memory.stat": "cache 50\ntotal_rss 1000"},
        ),
        ("0::/hidden/from/a/container", {"memory.max": "7000\n"}),
    ],
)
def test_the_limit_of_a_job_is_seen(groups, files, tmp_path, monkeypatch):
    for name, text in {"own": groups, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(memory, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(memory, "_GROUPS", tmp_path)
    assert memory.available_memory() == 7000


def test_only_the_ranks_on_a_host_divide_its_memory(monkeypatch):
    processes, others = Processes(), iter([[socket.gethostname(), "b", "c"], [40.0, 90.0]])
    monkeypatch.setattr("qbxgen.support.processes.available_memory", lambda: 60.0)
    monkeypatch.setattr(processes, "gather", lambda own: [own, *next(others)])
    assert processes.memory_each() == 30


@pytest.mark.parametrize(("fault", "status"), [(0, 0), (1e-3, 1)])
def test_the_benchmark_of_devices_checks_what_it_times(monkeypatch, capsys, fault, status):
    monkeypatch.setattr("qbxgen.cli.devices.all_devices", lambda: [choose_device()])
    monkeypatch.setattr(qbx, "capacitance", lambda *arguments, **options: np.array([[4 * np.pi + fault]]))
    assert main(["devices", "--benchmark"]) == status
    out = capsys.readouterr().out
    assert (out.count("s, error"), out.count("WRONG"), out.count("Gflop/s")) == (3, status, 1)
