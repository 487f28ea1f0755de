"""Large requests leave nothing behind in the process."""

import psutil
import pytest

from tests.support.large_requests import KINDS, MIB, prepare
from tests.support.service import MEMORY, TOKENS, Sortition

UNLIMITED = {"SORTITION_RATE_LIMIT_PER_MINUTE": "0"}


@pytest.mark.slow
def test_large_requests_on_any_route_leave_the_process_under_250_megabytes():
    with Sortition(TOKENS | MEMORY | UNLIMITED) as service:
        del service.http.headers["authorization"]
        for method, path, options in prepare():
            service.http.request(method, path, **options).raise_for_status()
        for kind, request in KINDS.items():
            options = request.options(service.http.cookies)
            for _ in range(200):
                reply = service.http.request(request.method, request.path, **options)
                assert reply.status_code == request.status, kind
            assert psutil.Process(service.child.pid).memory_info().rss < 250 * MIB, kind
