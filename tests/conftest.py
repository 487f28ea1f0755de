"""Servers start on first use, and their modules load only then: the domain tests need none."""

import gc
import re
from importlib import import_module
from pkgutil import resolve_name

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=50)
settings.load_profile("seeded")
pytest.register_assert_rewrite("tests.support")


def pytest_addoption(parser):
    parser.addoption(
        "--containers",
        action="store_true",
        help="Use images in Docker, not servers from PyPI and Maven.",
    )
    parser.addoption("--fault-seeds", default="1,2,3,4,5", help="For tests/faults.")
    parser.addoption("--fault-rounds", default=2, type=int, help="How often each fault strikes.")
    parser.addoption(
        "--fault-requests", default=0, type=int, help="Repeat the faults until so many requests."
    )


# `make test` must take under three minutes, so it leaves these to `make test-slow`, along with the
# tests that are marked `slow` one by one.
_SLOW = re.compile(
    r"tests/(stored|golden)/"
    r"|tests/e2e/(?!test_(assignment|events|experiments|bad_input|api_description)\.py)"
    r"|tests/cli/test_(commands|printed_text)\.py"
    r"|tests/adapters/(test_lanes\.py|.*clickhouse)"
    r"|tests/application/enrollment/test_enrollment_promises\.py"
    r"|tests/http/test_large_documents\.py"
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if _SLOW.match(item.nodeid):
            item.add_marker(pytest.mark.slow)


def pytest_collection_finish():
    """Walking what collection made, again and again, would take a fifth of the tests' time."""
    gc.freeze()
    gc.set_threshold(50_000)


def _server(name, local, image=None):
    """A fixture that starts the server `local`, or under --containers `image` if there is one."""

    @pytest.fixture(scope="session", name=name)
    def fixture(request):
        in_docker = image and request.config.getoption("containers")
        with resolve_name(f"tests.support.{image if in_docker else local}")() as server:
            yield server

    return fixture


_postgres = _server("postgres", "servers:postgres", "containers:postgres")
_clickhouse = _server("clickhouse", "servers:clickhouse", "containers:clickhouse")
_valkey = _server("valkey", "servers:valkey", "containers:valkey")
_moto = _server("moto", "servers:moto")
_elasticmq = _server("elasticmq", "java:elasticmq", "containers:elasticmq")
# A test that stops one of these two, or reads its files, needs the process and not a container.
_kafka_server = _server("kafka_server", "kafka_server:kafka_process")
_neo4j_server = _server("neo4j_server", "java:neo4j_process")
_kafka_image = _server("kafka_image", "containers:kafka")
_neo4j_image = _server("neo4j_image", "containers:neo4j")


@pytest.fixture(scope="session")
def kafka(request):
    """The address of the brokers."""
    if request.config.getoption("containers"):
        return request.getfixturevalue("kafka_image")
    return request.getfixturevalue("kafka_server").brokers


@pytest.fixture(scope="session")
def neo4j(request):
    """The settings that lead to Neo4j."""
    if request.config.getoption("containers"):
        return request.getfixturevalue("neo4j_image")
    return request.getfixturevalue("neo4j_server").settings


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
