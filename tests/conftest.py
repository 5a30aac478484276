import contextlib
import itertools

import pytest
from harness import Daemon
from postgres import Postgres


def pytest_collection_modifyitems(items):
    """The C programs take long. Started last, they would keep one core busy and the other idle."""
    items.sort(key=lambda item: item.path.name != "test_units.py")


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
