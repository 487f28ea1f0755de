import pytest

from tests.support.service import MEMORY, TOKENS, USER_TOKENS, Sortition


@pytest.fixture(scope="module")
def service():
    with Sortition(TOKENS | USER_TOKENS | MEMORY) as running:
        yield running
