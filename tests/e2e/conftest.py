import pytest

from tests.support.processes import scratch_folder
from tests.support.service import MEMORY, TOKENS, Sortition
from tests.support.stubs import HistoryApi


@pytest.fixture(scope="session")
def history():
    with HistoryApi() as api:
        yield api


@pytest.fixture(scope="session")
def service(postgres, history):
    """One instance on PostgreSQL, with credentials on, for the tests that can share it."""
    env = {
        "SORTITION_DATABASE_URL": postgres.new_database(),
        "SORTITION_HISTORY_URL": history.url,
        "SORTITION_HISTORY_RATE": "1000",
        "SORTITION_MISMATCH_SECONDS": "0.5",
    }
    with Sortition(TOKENS | env) as running:
        yield running
        assert '"status":500' not in running.output


@pytest.fixture(scope="session")
def on_memory():
    with Sortition(TOKENS | MEMORY) as running:
        yield running


@pytest.fixture(scope="session", params=["service", "on_memory"], ids=["postgres", "memory"])
def either_store(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="session")
def on_chdb(postgres):
    with scratch_folder() as folder:
        env = {
            "SORTITION_DATABASE_URL": postgres.new_database(),
            "SORTITION_CLICKHOUSE_URL": f"chdb://{folder}",
        }
        with Sortition(TOKENS | env) as running:
            yield running


@pytest.fixture(
    scope="session",
    params=["service", "on_chdb", "on_memory"],
    ids=["postgres", "clickhouse", "memory"],
)
def any_events(request):
    """With each adapter of the events slot."""
    return request.getfixturevalue(request.param)
