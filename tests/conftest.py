"""Servers start on first use, and their modules load only then: the domain tests need none."""

import gc
from importlib import import_module

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=50)
settings.load_profile("seeded")
pytest.register_assert_rewrite("tests.support")


def pytest_addoption(parser):
    parser.addoption(
        "--containers",
        action="store_true",
        help="Use real images in Docker, not servers from PyPI.",
    )
    parser.addoption("--fault-seeds", default="1,2,3,4,5", help="For tests/faults.")
    parser.addoption("--fault-rounds", default=2, type=int, help="How often each fault strikes.")


def pytest_collection_finish():
    """Walking what collection made, again and again, would take a fifth of the tests' time."""
    gc.freeze()
    gc.set_threshold(50_000)


def _server(name):
    @pytest.fixture(scope="session", name=name)
    def fixture(request):
        source = "containers" if request.config.getoption("containers") else "servers"
        with getattr(import_module(f"tests.support.{source}"), name)() as server:
            yield server

    return fixture


_postgres, _clickhouse, _valkey, _sqs, _bolt, _kafka = map(
    _server, ("postgres", "clickhouse", "valkey", "sqs", "bolt", "kafka")
)


@pytest.fixture(scope="session")
def local_postgres(request):
    """For tests that reach for the server's socket or files, which a container does not offer."""
    if not request.config.getoption("containers"):
        yield request.getfixturevalue("postgres")
        return
    with import_module("tests.support.servers").postgres() as server:
        yield server


@pytest.fixture
def database_url(postgres):
    """Dropped at once, before its files reach the disk, which saves minutes at the end."""
    yield (url := postgres.new_database())
    postgres.drop(url)


@pytest.fixture
def folder():
    with import_module("tests.support.processes").scratch_folder() as path:
        yield path
