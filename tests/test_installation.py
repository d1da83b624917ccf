"""The built wheel holds everything, and works away from the checkout."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[1]


def test_the_wheel_solves_a_problem_with_its_own_kernels_and_code(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    assert (tmp_path / "site/qbxgen/py.typed").exists()
    code = f"""
import sys, qbxgen.cli.main, qbxgen.support.files
status = qbxgen.cli.main.main(["solve", {str(ROOT / "examples/problems/starfish.toml")!r}, "--json"])
print(qbxgen.support.files.shipped("generated"), "loopy" in sys.modules, status, file=sys.stderr)
"""
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site"), "QBXGEN_CACHE": str(tmp_path / "cache")}
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.stderr.split() == [str(tmp_path / "site/qbxgen/generated"), "False", "0"]
    assert json.loads(done.stdout)["error_estimate"] < 1e-10
