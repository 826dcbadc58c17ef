import os
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from anyplan.service.scheduling import scheduler
from anyplan_protocol._spawn import local_server
from harness import Bench

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=25, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
DATA = Path(os.environ.get("ANYPLAN_DATA") or Path(__file__).parents[2] / "shared" / "data")


def pytest_configure(config):
    # Random problems are often doubtful. A test that is about a warning uses `pytest.warns`, which still sees it.
    config.addinivalue_line("filterwarnings", "ignore::anyplan.PlannerWarning")


@pytest.fixture(scope="session")
def address():
    """A real server, in a process of its own."""
    with local_server("--workers", "2") as server:
        yield server.address


@pytest.fixture
def short_slices(monkeypatch):
    """A slice ends at its first look at the clock, which comes after a fixed amount of work."""
    monkeypatch.setattr(scheduler, "SLICE", 1e-9)
    monkeypatch.setattr(scheduler, "CROWDED_FIRST_SLICE", 1e-9)


@pytest.fixture
def bench(nursery, short_slices):
    """Makes servers on in-memory streams, whose slices the test runs by hand. For time, add `mock_clock`."""
    return lambda **settings: Bench(nursery, **settings)


@pytest.fixture
def shared_folder():
    """The folder that holds the public benchmarks' folder, and any outside checkers. It need not exist."""
    return DATA.parent


@pytest.fixture
def public_data():
    """Finds a file of the public benchmarks, which are not part of the project."""

    def find(name):
        if not (DATA / name).exists():
            pytest.skip(f"{name} is not in {DATA}; ANYPLAN_DATA names another folder")
        return DATA / name

    return find


@pytest.fixture
def program():
    """Finds an outside program. Only CI must have it."""

    def find(name):
        path = shutil.which(name) or shutil.which(name, path="/usr/sbin:/usr/local/sbin")
        if path is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
        return path

    return find
