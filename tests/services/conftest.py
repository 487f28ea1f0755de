"""`make test-services` runs these tests, which need Kafka, Neo4j or ElasticMQ."""

import pytest

from tests.support.stubs import HistoryApi
from tests.support.wiring import wire  # noqa: F401


@pytest.fixture(scope="session")
def history():
    with HistoryApi() as api:
        yield api
