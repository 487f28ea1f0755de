"""Queries that we have given up on end on the server too, directly and behind PgBouncer."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from itertools import count

import pytest

from tests.faults.pgbouncer import MIXING_UP, WORKING, pgbouncer
from tests.support.processes import eventually
from tests.support.proxy import Proxy, socket_of, through
from tests.support.servers import locked, sql
from tests.support.service import Sortition, run

POOL = 10
OURS = """
    SELECT count(*), count(*) FILTER (WHERE wait_event_type = 'Lock') FROM pg_stat_activity
    WHERE datname = current_database() AND application_name = 'ours'
"""


@pytest.fixture
def direct_url(local_postgres):
    return local_postgres.new_database()


@pytest.fixture(params=["direct", "behind PgBouncer"])
def url(request, local_postgres, direct_url):
    if request.param == "direct":
        yield direct_url
        return
    with pgbouncer(local_postgres, direct_url, WORKING) as pooled:
        yield pooled


def service_on(url, seconds):
    named = f"{url}{'&' if '?' in url else '?'}application_name=ours"
    env = {"SORTITION_DATABASE_URL": named, "SORTITION_DATABASE_TIMEOUT_SECONDS": str(seconds)}
    return Sortition(env)


def waiting(direct_url):
    return sql(direct_url, OURS)[0][1]


@contextmanager
def callers(call):
    """Ten of them, for as long as the block lasts."""
    numbers, stopped = count(), []

    def repeat():
        while not stopped and (number := next(numbers)) < 100_000:
            call(f"u{number}")

    with ThreadPoolExecutor(10) as pool:
        running = [pool.submit(repeat) for _ in range(10)]
        try:
            yield
        finally:
            stopped.append(True)
        for each in running:
            each.result()


def most_connections(direct_url, seconds):
    deadline, counts = time.monotonic() + seconds, []
    while time.monotonic() < deadline:
        counts.append(sql(direct_url, OURS)[0][0])
        time.sleep(0.1)
    return max(counts)


def test_enrollments_locked_for_a_minute_hold_up_nothing_else_and_fill_no_more_than_the_pool(
    url, direct_url
):
    with service_on(url, 1) as service:
        name = service.create(allocations=(1,))
        with locked(direct_url, "exp.enrollments", "SHARE"), callers(service.enroll):
            assert 1 < most_connections(direct_url, 60) <= POOL
            assert service.variant(name, "meanwhile") == "control"
            assert service.http.get("/ready").json()["dependencies"]["store"] == "up"
        assert service.enroll("afterwards").json()["status"] == "enrolled"
        # What was given up on has not been waiting to land.
        assert sql(direct_url, "SELECT user_id FROM exp.enrollments") == [("afterwards",)]


@pytest.mark.parametrize("table", ["exp.definitions_version", "exp.exposures"])
def test_any_locked_table_fills_no_more_than_the_pool(url, direct_url, table):
    with service_on(url, 0.5) as service:
        name = service.create(allocations=(1,))

        def edit_and_record(unit):
            service.http.patch(f"/api/v1/experiments/{name}", json={"description": unit})
            exposures = {"exposures": [{"user_id": unit, "variant": "control"}]}
            service.http.post(f"/api/v1/experiments/{name}/exposures", json=exposures)

        with locked(direct_url, table, "ACCESS EXCLUSIVE"), callers(edit_and_record):
            assert 1 < most_connections(direct_url, 6) <= POOL
        eventually(lambda: service.http.get("/ready").status_code == 200)
        assert service.variant(name, "afterwards") == "control"


def test_the_report_of_a_process_that_was_killed_ends(url, direct_url):
    with service_on(url, 5) as service, ThreadPoolExecutor() as pool:
        name = service.create()
        with locked(direct_url, "exp.conversions", "ACCESS EXCLUSIVE"):
            pool.submit(service.http.get, f"/api/v1/experiments/{name}/results")
            eventually(lambda: waiting(direct_url))
            service.kill()
            eventually(lambda: not waiting(direct_url))


def test_a_query_ends_even_if_no_word_of_ours_reaches_the_server(local_postgres, direct_url):
    with ExitStack() as stack:
        proxy = stack.enter_context(Proxy(socket_of(local_postgres)))
        service = stack.enter_context(service_on(through(proxy, direct_url), 2))
        stack.enter_context(locked(direct_url, "exp.enrollments", "SHARE"))
        stack.enter_context(ThreadPoolExecutor()).submit(service.enroll, "u1")
        eventually(lambda: waiting(direct_url))
        proxy.stall()
        stack.callback(proxy.heal)
        eventually(lambda: not waiting(direct_url))


def test_no_setting_of_ours_passes_to_the_poolers_other_clients(local_postgres, direct_url):
    with pgbouncer(local_postgres, direct_url, WORKING) as url:
        with service_on(url, 5) as service:
            service.variant(service.create(), "u1")
        set_by_us = "SELECT name FROM pg_settings WHERE name ~ 'plan_cache|timeout|interval' "
        set_by_us += "AND source = 'session'"
        leaked = f"DO $$ BEGIN ASSERT NOT EXISTS ({set_by_us}); END $$"
        assert sql(url, leaked) == "DO"


@pytest.mark.parametrize("more", ["", "server_round_robin = 1"])
@pytest.mark.parametrize("command", [["migrate"], ["serve", "--port", "0"]])
def test_a_pooler_that_mixes_up_statements_is_named_at_start_with_the_fix(
    local_postgres, direct_url, command, more
):
    with pgbouncer(local_postgres, direct_url, MIXING_UP + more) as url:
        for _ in range(2):
            ended = run(*command, env={"SORTITION_DATABASE_URL": url})
            [line] = ended.stderr.splitlines()
            assert (ended.returncode, "PgBouncer 1.21 or newer" in line) == (1, True)
