import pytest

from tests.support.service import MEMORY, TOKENS, Sortition


@pytest.fixture(scope="module")
def service():
    with Sortition(TOKENS | MEMORY) as running:
        yield running
