import contextlib
import itertools
import os

import pytest
from harness import ROBUSTD, Daemon
from postgres import Postgres

os.environ["ROBUSTD_PROGRAM"] = ROBUSTD


def is_long(item):
    return item.path.name == "test_units.py" or any(map(item.get_closest_marker, ("slow", "waits")))


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """Each process is handed runs of neighbouring tests. So that all end together, the long tests are
    spread evenly over the first three quarters, starting with the C programs and the public data."""
    long = sorted(filter(is_long, items), key=lambda item: item.path, reverse=True)
    short = [item for item in items if not is_long(item)]
    place = {item: 0.75 * k / len(long) for k, item in enumerate(long)}
    place |= {item: k / len(short) for k, item in enumerate(short)}
    # The page's tests stay together, so that they share one browser.
    items.sort(key=lambda item: -1 if "browser" in item.fixturenames else place[item])


@pytest.fixture(scope="session")
def postgres():
    with contextlib.closing(Postgres()) as server:
        yield server


@pytest.fixture
def launch(tmp_path):
    """Starts daemons, and at the end requires each to stop cleanly."""
    numbers = itertools.count()
    with contextlib.ExitStack() as daemons:

        def start(*flags, **options):
            daemon = Daemon(tmp_path / f"daemon{next(numbers)}", *flags, **options)
            daemons.callback(daemon.stop)
            return daemon

        yield start


@pytest.fixture(params=["sqlite", "postgresql"])
def store(request):
    """The flags for an empty store of each kind."""
    if request.param == "sqlite":
        return []
    return ["--database", request.getfixturevalue("postgres").new_database(), "--lease", "2"]


@pytest.fixture(scope="session")
def daemon(tmp_path_factory):
    """For the tests that neither stop it nor count its jobs."""
    shared = Daemon(tmp_path_factory.mktemp("daemon"))
    yield shared
    shared.stop()


def pytest_make_parametrize_id(val, argname):
    """An archive's bytes hold the time of its making, and all workers must give a test the same name."""
    return argname if isinstance(val, bytes) and val.startswith((b"PK", b"\x1f\x8b")) else None
