"""What would hold a GPU back, counted on the GPU schedule; and the registers of its code, by clang."""

import os
import re
import shutil
import subprocess
import tempfile
from collections import Counter
from pathlib import Path
from unittest import mock

import numpy as np
import pyopencl as cl

import qbxgen as qbx
from benchmarks.harness import ROOT, Row, best, runtimes, seconds
from qbxgen.codegen.request import ROWS_AT_ONCE
from qbxgen.runtime.program_text import whole_text
from qbxgen.runtime.programs import Queue

TARGETS = {"NVIDIA": ("nvptx64--nvidiacl", "sm_80"), "AMD": ("amdgcn--amdhsa", "gfx90a")}
PROGRAMS = ["library/sparse_real", "library/sparse_complex", "library/dense_products", "laplace/D+cS.plain_sum"]
PROGRAMS += ["helmholtz/D+cS.plain_sum", "helmholtz3d/D+cS.plain_sum", "helmholtz/D+cS.panel_moments"]
PROGRAMS += ["helmholtz3d/D+cS.patch_weights"]
FLOPS_A_PAIR = 40  # few kernels take less, so the share of the small launches is not understated


def plans():
    waves, in_space = qbx.kernel("helmholtz", k=0.5), qbx.kernel("laplace3d")
    curve = qbx.discretize(qbx.curves.starfish(), panels=10_000)
    yield "Laplace D + S", lambda: (qbx.D(G := qbx.kernel("laplace")) + qbx.S(G)).on(curve)
    yield "Helmholtz D − iS", lambda: (qbx.D(waves) - 1j * qbx.S(waves)).on(curve)
    ball = qbx.discretize(qbx.surfaces.sphere(), 1e-3, nodes=6, max_length=0.059)
    yield "Laplace D on a sphere", lambda: qbx.D(in_space).on(ball, tol=1e-6)


def operations(name, groups, arguments):
    """About how many a launch makes, from its tables."""
    tables = [x.hostbuf for x in arguments if isinstance(x, cl.Buffer)]
    if name == "plain_sum":
        tiles = tables[1][arguments[0] : arguments[0] + groups]
        return FLOPS_A_PAIR * float((tiles[:, 1] - tiles[:, 0]) @ tiles[:, 5].astype(float))
    if name == "dense_products":
        return 2.0 * ROWS_AT_ONCE * tables[0][:, 1] @ tables[0][:, 3]
    return 2.0 * tables[3].nbytes / 8 * tables[0][1]


def counted(plan, density):
    """The transfers and allocations of one apply, and the work-groups and operations of each launch. None is run."""
    counts, launches, copy, buffer = Counter(), [], cl.enqueue_copy, Queue._buffer

    def copied(queue, to, origin, **options):
        counts.update(["downloads"] * isinstance(to, np.ndarray) + ["uploads"] * isinstance(origin, np.ndarray))
        return copy(queue, to, origin, **options)

    def launched(queue, kernel, size, group):
        launches.append(size[0] // group[0])

    with (
        mock.patch.multiple(cl, enqueue_copy=copied, enqueue_nd_range_kernel=launched),
        mock.patch.object(Queue, "_buffer", lambda *x: counts.update(["allocations"]) or buffer(*x)),
    ):
        plan @ density
    steps = [x.args for x in plan._recorder.ready(density.dtype)._steps if len(getattr(x, "args", ())) == 3]
    return counts, np.array(launches), np.array([operations(p.kernel.function_name, *rest) for p, *rest in steps])


def skipped(*_):
    pass


def applies():
    for label, planned in plans():
        with mock.patch.dict(os.environ, QBXGEN_STORE_GB="0"):
            plan = planned()
            density = np.cos(np.arange(plan.shape[1]) / 1e3).astype(plan.dtype)
            expected, whole = plan @ density, best(lambda: plan @ density, 3)  # noqa: B023
        # Intel's runtime may not optimize this schedule, and would take many minutes.
        with mock.patch.dict(os.environ, QBXGEN_SCHEDULE="tiles", PYOPENCL_CTX="pocl" * ("PoCL" in runtimes())):
            plan = planned()
            difference = np.abs([plan @ density for _ in range(2)][1] - expected).max() / np.abs(expected).max()
            counts, groups, work = counted(plan, density)
            with mock.patch.multiple(cl, enqueue_nd_range_kernel=skipped, enqueue_fill_buffer=skipped):
                host = best(lambda: plan @ density)  # noqa: B023
        ours = f"{dict(counts)}, {len(groups)} launches, {work[groups >= 1000].sum() / work.sum():.1%} of the work in "
        ours += f"those of 1,000 groups; {seconds(host)} without them (differs by {difference:.0e})"
        peer = f"the processor's apply: {seconds(whole)}"
        yield Row(f"{label}, {plan.shape[1]:,} nodes", ours, peer, f"{host / whole:.1%}", "≥ 95%; ≤ 3%")


def compiled(text, vendor):
    """The registers of a work-item, and its bytes of spills and of private memory."""
    (triple, processor), library = TARGETS[vendor], Path("/usr/lib/clc", f"{TARGETS[vendor][0]}.bc")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.cl").write_text(text)
        command = ["clang", "-target", triple, f"-m{'arch' if vendor == 'NVIDIA' else 'cpu'}={processor}", "-nogpulib"]
        command += ["-cl-std=CL1.2", "-O3", "-S", "-Xclang", "-mlink-builtin-bitcode", "-Xclang", library]
        subprocess.run([*command, "-w", "in.cl", "-o", "out.s"], cwd=folder, check=True)
        if vendor == "AMD":
            report = Path(folder, "out.s").read_text()
            patterns = r"\.vgpr_count: +(\d+)", r"\.vgpr_spill_count: +(\d+)", r"\.private_segment_fixed_size: +(\d+)"
        elif shutil.which("ptxas"):
            command = ["ptxas", "-v", f"-arch={processor}", "out.s", "-o", "out.cubin"]
            report = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stderr
            patterns = r"Used (\d+) registers", r"(\d+) bytes spill stores", r"(\d+) bytes stack frame"
        else:
            return "compiles"
    return "{} registers, {} spilled, {} B private".format(*(max(map(int, re.findall(x, report))) for x in patterns))


def registers():
    for name in PROGRAMS if shutil.which("clang") else ():
        text = whole_text((ROOT / "generated" / f"{name}.tiles.cl").read_text())
        yield Row(name, *(f"{vendor}: {compiled(text, vendor)}" for vendor in TARGETS))


def rows():
    yield from applies()
    yield from registers()
