from contextlib import AsyncExitStack
from urllib.parse import urlsplit

import pytest

from entrypoints.bootstrap.wiring import build_container
from tests.support.service import MEMORY, run


@pytest.fixture
async def wire(monkeypatch):
    """Adapters as the service gets them: chosen by settings, and found by entry point."""
    async with AsyncExitStack() as stack:

        def wire(env):
            for name, value in env.items():
                if name.startswith("AWS_"):
                    monkeypatch.setenv(name, value)
            container = build_container(MEMORY | env)
            stack.push_async_callback(container.close)
            return container

        yield wire


@pytest.fixture(scope="session")
def migrated_database(postgres):
    url = postgres.new_database()
    run("migrate", env={"SORTITION_DATABASE_URL": url}, check=True)
    return urlsplit(url).path[1:]


@pytest.fixture
def database_url(postgres, migrated_database):
    """A copy is quicker than the migrations."""
    yield (url := postgres.new_database(copy_of=migrated_database))
    postgres.drop(url)


@pytest.fixture
def on_postgres(database_url):
    return {"SORTITION_ADAPTER_STORE": "postgres", "SORTITION_DATABASE_URL": database_url}
