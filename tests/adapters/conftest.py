from urllib.parse import urlsplit

import pytest

from tests.support.service import run
from tests.support.wiring import wire  # noqa: F401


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
