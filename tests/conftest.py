"""Settings and fixtures for the whole suite."""

from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from kernelkit.cuda.backend import unavailable

# An example may compile a kernel, so it has no deadline. `--hypothesis-profile explore` draws
# ten times as many examples, and others on each run.
_PATIENT = {"deadline": None, "suppress_health_check": [HealthCheck.too_slow]}
settings.register_profile("repeatable", derandomize=True, database=None, **_PATIENT)
settings.register_profile("explore", derandomize=False, max_examples=1000, **_PATIENT)
settings.load_profile("repeatable")


@pytest.fixture(scope="session")
def shared():
    """`shared("reference/curves.json")` is that file of ../shared, or skips the test without it."""

    def find(name):
        path = Path(__file__).parents[2] / "shared" / name
        if not path.exists():
            pytest.skip(f"needs {path}")
        return path

    return find


def pytest_runtest_setup(item):
    if item.get_closest_marker("gpu") and (reason := unavailable()):
        pytest.skip(reason)
