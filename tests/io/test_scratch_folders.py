"""What a killed run leaves behind is removed by the next, and nothing else is."""

import os
import subprocess
import sys
from contextlib import contextmanager

import pytest

from qbxgen.io.results.output_folder import publish
from qbxgen.support import cache

PAUSED = """
import sys
from pathlib import Path
from qbxgen.io.results.output_folder import publish
from qbxgen.support.files import replacing

def write(path):
    path.write_text("slow")
    print(flush=True)
    sys.stdin.readline()

folder = Path(sys.argv[1])
"""
PUBLISHING = PAUSED + "publish(folder, {'values.csv': write})"
CACHING = PAUSED + "with replacing(folder / 'entry') as scratch: write(scratch)"


@contextmanager
def half_way(script, folder):
    """Another process, which has begun to write and goes on when its input is closed."""
    with subprocess.Popen([sys.executable, "-c", script, folder], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as run:
        run.stdout.readline()
        yield run


def kill_half_way(script, folder):
    with half_way(script, folder) as run:
        run.kill()
    (left,) = folder.iterdir()
    return left


def run_into(folder):
    publish(folder, {"values.csv": lambda path: path.write_text("quick")})


def test_the_next_run_tidies_after_a_killed_one(tmp_path):
    kill_half_way(PUBLISHING, tmp_path)
    run_into(tmp_path)
    assert os.listdir(tmp_path) == ["values.csv"]


def test_the_cache_is_tidied_too(tmp_path, monkeypatch):
    monkeypatch.setenv("QBXGEN_CACHE", str(tmp_path))
    kill_half_way(CACHING, tmp_path)
    cache.save("key", b"content")
    assert os.listdir(tmp_path) == ["key"]


def test_a_live_run_is_left_to_finish(tmp_path):
    with half_way(PUBLISHING, tmp_path) as run:
        os.utime(next(tmp_path.iterdir()), (0, 0))
        run_into(tmp_path)
    assert run.returncode == 0
    assert (tmp_path / "values.csv").read_text() == "slow"


def test_that_of_another_host_stays_until_it_is_old(tmp_path, monkeypatch):
    left = kill_half_way(PUBLISHING, tmp_path)
    monkeypatch.setattr("socket.gethostname", lambda: "another host")
    run_into(tmp_path)
    assert left.exists()
    os.utime(left, (0, 0))
    run_into(tmp_path)
    assert not left.exists()


@pytest.mark.parametrize("name", [".qbxgen-settings", ".qbxgen-", "earlier"])
def test_a_users_folder_stays(tmp_path, name):
    (tmp_path / name).mkdir()
    (tmp_path / name / "values.csv").write_text("mine")
    os.utime(tmp_path / name, (0, 0))
    (tmp_path / f".qbxgen-{'0' * 8}-{'0' * 32}").symlink_to(tmp_path / name)
    run_into(tmp_path)
    assert (tmp_path / name / "values.csv").read_text() == "mine"
