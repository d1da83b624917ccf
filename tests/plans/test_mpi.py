"""One, two and three real ranks give the same results."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from reference_limits import relative_error

MPIEXEC = shutil.which("mpiexec", path=str(Path(sys.executable).parent)) or shutil.which("mpiexec")
APPLIES = "on", "adjoint", "dense", "global", "at", "idle ranks", "point_sum", "inverse", "recorded"
SOLVES = "scatter", "strip", "sweep", "gmres"


@pytest.fixture(scope="module")
def results(tmp_path_factory, require):
    require(MPIEXEC, "mpiexec")
    folder, found = tmp_path_factory.mktemp("ranks"), {}
    for ranks in (1, 2, 3):
        command = [MPIEXEC, "-n", str(ranks), sys.executable, Path(__file__).with_name("on_ranks.py"), folder / "out"]
        with pytest.MonkeyPatch.context() as patch:
            if ranks == 2:  # these start together on an empty cache
                patch.setenv("QBXGEN_CACHE", str(folder / "cache"))
            subprocess.run(command, check=True, timeout=400)
        found[ranks] = dict(np.load(folder / "out.npz"))
    return found


@pytest.mark.parametrize("ranks", [2, 3])
@pytest.mark.parametrize("name", [*APPLIES, *SOLVES])
def test_results_do_not_depend_on_the_number_of_ranks(results, ranks, name):
    assert relative_error(results[ranks][name], results[1][name]) < (1e-10 if name in SOLVES else 1e-12)


@pytest.mark.parametrize("ranks", [2, 3])
def test_an_error_on_one_rank_reaches_all(results, ranks):
    assert ["no data here" in message for message in results[ranks]["messages"]] == [True] * ranks


@pytest.mark.parametrize("ranks", [2, 3])
def test_a_surface_gives_the_same_within_its_tolerance(results, ranks):
    assert relative_error(results[ranks]["ball"], results[1]["ball"]) < 1e-4


def test_each_rank_keeps_only_its_share(results):
    assert results[3]["sizes"].max() < 0.8 * results[1]["sizes"][0]
