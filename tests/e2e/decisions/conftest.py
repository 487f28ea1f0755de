import pytest

_ON_A_DATABASE = [
    pytest.param("service", id="postgres", marks=pytest.mark.slow),
    pytest.param("on_chdb", id="clickhouse", marks=pytest.mark.slow),
]


@pytest.fixture(params=[pytest.param("on_memory", id="memory"), *_ON_A_DATABASE])
def each_adapter(request):
    """The service with each adapter of the events slot."""
    return request.getfixturevalue(request.param)
