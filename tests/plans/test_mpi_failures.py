"""Two real ranks fail together, and then go on together."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from test_mpi import MPIEXEC

from qbxgen.errors import TooLarge
from qbxgen.support.fingerprints import Fingerprint
from qbxgen.support.processes import Processes

OUTCOMES = {
    **dict.fromkeys(["joined", "exchange", "gather", "receiver in turn", "sender in turn"], ("too large", "of memory")),
    "refinement": ("gave", "0.66"),
    "refusal": ("too large", "no room"),
    "both": ("too large", ""),
    "mixed": ("error", "a fault"),
    **{x: ("error", f"not given the same {x}") for x in ("density", "values", "points", "boundary", "indices")},
    "strengths": ("error", "not given the same strengths"),
    "points of a solution": ("error", "not given the same points"),
    "steps": ("error", "out of step"),
    "rounding": ("gave", "-1.0"),
    "large values": ("gave", "[1, 1000000]"),
}


@pytest.fixture(scope="module")
def endings(tmp_path_factory, require):
    require(MPIEXEC, "mpiexec")
    out = tmp_path_factory.mktemp("ranks") / "out.json"
    script = Path(__file__).with_name("failing_ranks.py")
    subprocess.run([MPIEXEC, "-n", "2", sys.executable, script, out], check=True, timeout=200)
    return json.loads(out.read_text())


@pytest.mark.parametrize("case", OUTCOMES)
@pytest.mark.parametrize("rank", [0, 1])
def test_both_ranks_end_alike_and_go_on(endings, case, rank):
    kind, words = OUTCOMES[case]
    ending = endings[case][rank]
    assert ending["outcome"].startswith(kind)
    assert words in ending["outcome"]
    assert ending["next sum"] == 3


@pytest.mark.parametrize("kind", [TooLarge, MemoryError])
def test_one_process_that_runs_out_of_memory(kind):
    with pytest.raises(kind, match="out of memory"), Processes().together():
        np.empty(2**55)


@given(st.integers(2, 100_000), st.integers(0, 2**32), st.sampled_from([1e-200, 1, 1j, 1e200]))
def test_a_fingerprint_sees_one_entry_or_a_new_order_but_not_rounding(count, seed, scale):
    random = np.random.default_rng(seed)
    array = scale * random.uniform(1, 2, count)
    own = Fingerprint.of(array)
    changed = array.copy()
    changed[random.integers(count)] *= 1.001
    assert own.differs_from(Fingerprint.of(changed))
    assert own.differs_from(Fingerprint.of(array[::-1]))
    assert not own.differs_from(Fingerprint.of(array * random.uniform(1 - 1e-14, 1 + 1e-14, count)))
