"""A database that is unreachable or frozen, too much load, and senders that stall."""

import asyncio
import json
import signal
import socket
import time
from contextlib import suppress

import psutil
import pytest

from tests.support.processes import eventually
from tests.support.proxy import Proxy, socket_of, through
from tests.support.service import CLIENT, MEMORY, TOKENS, Sortition

pytestmark = pytest.mark.slow
HEAD = "POST /api/v1/assignments HTTP/1.1\r\nX-API-Key: client-secret\r\n"


@pytest.fixture(scope="module")
def proxied(local_postgres):
    with Proxy(socket_of(local_postgres)) as proxy:
        env = {
            "SORTITION_DATABASE_URL": through(proxy, local_postgres.new_database()),
            "SORTITION_DATABASE_TIMEOUT_SECONDS": "2",
            "SORTITION_REQUEST_READ_TIMEOUT_SECONDS": "1",
            "SORTITION_MAX_REQUESTS_IN_FLIGHT": "20",
            "SORTITION_GAUGE_SECONDS": "3600",
        }
        with Sortition(TOKENS | env) as running:
            running.proxy = proxy
            yield running


@pytest.fixture
def service(proxied):
    yield proxied
    proxied.proxy.heal()
    eventually(lambda: proxied.http.get("/ready").status_code == 200)


@pytest.mark.parametrize("fault", ["cut", "stall"])
def test_a_database_that_is_unreachable_gives_503_and_the_service_recovers(service, fault):
    name = service.create()
    known = service.variant(name, "known")
    getattr(service.proxy, fault)()
    request = {"unit_id": "new", "requested_experiments": [name]}
    reply = service.http.post("/api/v1/assignments", json=request, headers=CLIENT)
    assert (reply.status_code, reply.json()["error"]) == (503, "service_unavailable")
    assert reply.json()["retry_after"] == int(reply.headers["retry-after"])
    assert "127.0.0.1" not in reply.text
    assert [service.http.get(path).status_code for path in ("/health", "/ready")] == [200, 503]
    assert service.variant(name, "known") == known
    service.proxy.heal()
    eventually(lambda: service.http.post("/api/v1/assignments", json=request).status_code == 200)


def test_a_segment_batch_gets_503_in_an_outage_and_counts_once_when_sent_again(service):
    batch = {"batch": [{"type": "track", "event": "in outage", "userId": "u1", "messageId": "1"}]}
    service.proxy.cut()
    reply = service.http.post("/v1/batch", json=batch, auth=("client-secret", ""))
    assert (reply.status_code, reply.json()["code"]) == (503, "service_unavailable")
    assert int(reply.headers["retry-after"]) >= 1
    service.proxy.heal()
    for _ in range(2):
        eventually(lambda: service.http.post("/v1/batch", json=batch).status_code == 200)
    names = service.api("GET", "events")["events"]
    assert [each["count"] for each in names if each["name"] == "in outage"] == [1]


def test_a_commit_whose_answer_is_lost_is_repeated_only_where_it_cannot_count_twice(service):
    name = service.create()
    for key, status in (("k", 200), (None, 503)):
        # No other transaction is under way, so this COMMIT is the batch's.
        service.api("GET", f"experiments/{name}")
        lost = service.proxy.answers_lost
        service.proxy.lose_answer_to(b"COMMIT")
        service.record(
            name, "conversions", [{"user_id": "u", "metric": "m", "idempotency_key": key}], status
        )
        assert service.proxy.answers_lost == lost + 1
    assert service.api("GET", f"experiments/{name}/ingestion")["conversions_total"] == 2


def test_the_winner_of_a_claim_whose_answer_is_lost_is_still_told_so(service):
    service.enroll("warms-the-statement")
    lost = service.proxy.answers_lost
    service.proxy.lose_answer_to(b"enroll-")
    assert service.enroll("winner").json()["status"] == "enrolled"
    assert service.proxy.answers_lost == lost + 1


async def test_beyond_the_limit_requests_are_refused_without_waiting(service):
    name = service.create()
    service.proxy.stall()

    async def ask(number):
        reader, writer = await asyncio.open_connection("127.0.0.1", service.port)
        body = json.dumps({"unit_id": f"crowd{number}", "requested_experiments": [name]})
        head = f"{HEAD}Content-Length: {len(body)}"
        writer.write(f"{head}\r\nConnection: close\r\n\r\n{body}".encode())
        reply = await reader.read()
        writer.close()
        return "refused" if b"overloaded" in reply else "admitted"

    # The database is frozen until the excess is refused, so refusing cannot have waited for it.
    order = []
    for finished in asyncio.as_completed([ask(number) for number in range(200)]):
        order.append(await finished)
        if len(order) == 180:
            assert service.http.get("/health").status_code == 200
            service.proxy.heal()
    assert order == ["refused"] * 180 + ["admitted"] * 20


@pytest.mark.parametrize(
    "sent",
    [
        b"",
        b"POST /api/v1/assignments HTTP/1.1\r\nHost: x",
        HEAD.encode() + b"Content-Length: 99\r\n\r\n{",
        b"POST /api/v1/assignments HTTP/1.1\r\nContent-Length: 99\r\n\r\n{",
        b"GET /health HTTP/1.1\r\n\r\nGET /hea",
    ],
)
def test_half_sent_requests_hold_no_place_and_are_dropped(service, sent):
    connections = [socket.create_connection(("127.0.0.1", service.port), 30) for _ in range(40)]
    for connection in connections:
        connection.sendall(sent)
    assert service.variant("x", "meanwhile") == "not_found"
    for connection in connections:
        with connection, suppress(ConnectionResetError):
            while connection.recv(65536):
                pass


def test_a_caller_that_has_stopped_sending_still_gets_its_reply(service):
    for _ in range(10):
        with socket.create_connection(("127.0.0.1", service.port), 30) as connection:
            service.child.send_signal(signal.SIGSTOP)
            connection.sendall(b"GET /health HTTP/1.1\r\n\r\n")
            connection.shutdown(socket.SHUT_WR)
            service.child.send_signal(signal.SIGCONT)
            assert connection.recv(65536).startswith(b"HTTP/1.1 200")


def test_an_offer_to_upgrade_is_answered(service):
    with socket.create_connection(("127.0.0.1", service.port), 30) as connection:
        offer = "Connection: Upgrade\r\nUpgrade: h2c\r\nContent-Length: 2\r\n\r\n{}"
        connection.sendall(f"{HEAD}{offer}".encode())
        assert connection.recv(65536).startswith(b"HTTP/1.1 400")


def test_a_connection_whose_body_came_after_its_refusal_is_closed_when_idle():
    env = TOKENS | MEMORY | {"SORTITION_KEEP_ALIVE_SECONDS": "1"}
    with Sortition(env) as service, socket.create_connection(("127.0.0.1", service.port), 30) as c:
        c.sendall(b"POST /api/v1/assignments HTTP/1.1\r\nContent-Length: 2\r\n\r\n")
        assert c.recv(65536).startswith(b"HTTP/1.1 401")
        c.sendall(b"{}")
        with suppress(ConnectionResetError):
            assert c.recv(65536) == b""


def test_a_caller_that_never_reads_its_replies_is_dropped(service):
    with socket.socket() as connection:
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        connection.connect(("127.0.0.1", service.port))
        connection.sendall(b"GET /schema/openapi.json HTTP/1.1\r\n\r\n" * 300)
        process, ours = psutil.Process(service.child.pid), connection.getsockname()
        for is_open in (True, False):
            eventually(
                lambda o=is_open: any(c.raddr == ours for c in process.net_connections()) is o
            )


def test_neither_an_idle_connection_nor_a_slow_reply_counts_as_a_slow_sender(service):
    name = service.create()
    with socket.create_connection(("127.0.0.1", service.port), 30) as connection:
        connection.sendall(b"HEAD /health HTTP/1.1\r\n\r\n")
        assert connection.recv(65536).endswith(b"\r\n\r\n")
        time.sleep(2)
        service.proxy.stall()
        body = json.dumps({"unit_id": "patient", "requested_experiments": [name]})
        connection.sendall(f"{HEAD}Content-Length: {len(body)}\r\n\r\n{body}".encode())
        assert connection.recv(65536).startswith(b"HTTP/1.1 503")
