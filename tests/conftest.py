import gc
import os

import numpy as np
import pytest
from hypothesis import settings

import qbxgen as qbx

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # the collector need not walk through the libraries again and again


@pytest.fixture(scope="session")
def starfish():
    return qbx.discretize(qbx.curves.starfish())


@pytest.fixture(scope="session")
def circle():
    return qbx.discretize(qbx.curves.circle())


@pytest.fixture
def skeletons(monkeypatch):
    """Small matrices are factorized as large ones are."""
    monkeypatch.setattr("qbxgen.direct.factors.MOST_DENSE", 600)


@pytest.fixture
def random():
    return np.random.default_rng(0)


@pytest.fixture(scope="session")
def require():
    """Skips a test whose tool is missing, except in CI, which installs them all."""

    def check(present, what):
        if not present:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed")

    return check
