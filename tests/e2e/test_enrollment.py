import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.processes import eventually
from tests.support.servers import sql
from tests.support.service import TOKENS, Sortition, gateway
from tests.support.stubs import HistoryApi, receipt

QUICK = {
    "SORTITION_RECONCILE_SECONDS": "0.3",
    "SORTITION_HISTORY_BACKOFF_SECONDS": "0.01",
    "SORTITION_BACKFILL_BACKOFF_SECONDS": "0.01",
}


@pytest.fixture(scope="module")
def own(postgres, history):
    env = {
        "SORTITION_DATABASE_URL": postgres.new_database(),
        "SORTITION_HISTORY_URL": history.url,
        "SORTITION_HISTORY_RATE": "1000",
        "SORTITION_BACKFILL_DELIVERIES": "2",
        # Longer than a failing enroll call, or the reconciler would rescue the claim first.
        "SORTITION_RECONCILE_SECONDS": "3",
        "SORTITION_BACKFILL_VISIBILITY_SECONDS": "2",
    }
    with Sortition(TOKENS | QUICK | env) as running:
        yield running


def test_fifty_first_calls_give_one_enrollment_and_one_backfill(service, history):
    user = "a/b é%20?"
    history.receipts[user] = [
        receipt("r1", "p1", "p2"),
        receipt("r2", "p1"),
        receipt("old", days_ago=366),
    ]
    with ThreadPoolExecutor(50) as pool:
        bodies = [reply.json() for reply in pool.map(service.enroll, [user] * 50)]
    assert bodies.count({"status": "enrolled", "backfill_triggered": True}) == 1
    assert bodies.count({"status": "existing", "backfill_triggered": False}) == 49
    service.wait_for_state(user, "ready")
    own_view = service.http.get("/consumer-graph-worker/enrollment", headers=gateway(user)).json()
    assert (list(own_view), own_view["user_id"]) == (["user_id", "state", "enrolled_at"], user)
    found = service.user(user, "purchases")
    assert (found["receipts"], [(p["product_id"], p["times"]) for p in found["products"]]) == (
        2,
        [("p1", 2), ("p2", 1)],
    )
    assert len(history.calls_for(user)) == 1
    assert service.metric("consumer_graph_enroll_total", status="existing") >= 49


def test_a_load_can_be_asked_for_anyone(service, history):
    history.receipts["guest"] = [receipt("r1"), receipt("r2", days_ago=40)]
    assert service.user("guest", "load", "POST", body={"lookback_days": 30}, expect=202)[
        "request_id"
    ]
    eventually(lambda: service.user("guest", "purchases")["receipts"] == 1)
    service.user("guest", expect=404)


def test_a_failed_send_is_rolled_back_and_a_failed_rollback_is_reconciled(own):
    url = own.env["SORTITION_DATABASE_URL"]
    fail = "CREATE TRIGGER fail BEFORE {} EXECUTE FUNCTION fail();"
    sql(
        url,
        "CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql "
        "AS $$ BEGIN RAISE disk_full; END $$;",
    )
    sql(url, fail.format("INSERT ON exp.queue"))
    reply = own.enroll("unlucky")
    assert (reply.status_code, reply.json()["error"]) == (500, "Internal Server Error")
    assert own.metric("consumer_graph_enroll_total", status="error_sqs") == 1
    own.user("unlucky", expect=404)

    sql(url, fail.format("DELETE ON exp.enrollments"))
    assert own.enroll("unlucky").status_code == 500
    assert own.metric("consumer_graph_enroll_total", status="error_rollback_failed") == 1
    sql(url, "DROP FUNCTION fail CASCADE;")
    own.wait_for_state("unlucky", "ready")


def test_long_work_keeps_its_message_hidden(own, history):
    history.troubles["slow"] = [3.5]
    own.enroll("slow")
    own.wait_for_state("slow", "ready")
    assert len(history.calls_for("slow")) == 1


def test_an_operator_retries_revokes_and_restores_from_the_command_line(own, history):
    history.troubles["o/p"] = [(401, b"", {})] * 2
    own.enroll("o/p")
    own.wait_for_state("o/p", "failed")
    assert "answered 401" in own.cli("enrollment", "status", "o/p").stdout
    assert own.cli("enrollment", "retry").stdout == "Users changed: 1\n"
    own.wait_for_state("o/p", "ready")

    assert "--all" in own.cli("enrollment", "revoke", stdin=subprocess.DEVNULL).stderr
    assert own.cli("enrollment", "revoke", "--all").returncode == 0
    assert [own.enroll(user).json()["error"] for user in ("o/p", "newcomer")] == ["Forbidden"] * 2
    assert own.cli("enrollment", "restore", "o/p").returncode == 0
    assert "Enrollment is open." in own.cli("enrollment", "open").stdout
    own.wait_for_state("o/p", "ready")


@pytest.mark.slow
def test_a_death_between_claim_and_send_leaves_nobody_stuck(database_url, history):
    env = TOKENS | {"SORTITION_DATABASE_URL": database_url}
    with (
        Sortition(env | {"SORTITION_ENROLL_SEND_TIMEOUT_SECONDS": "60"}) as doomed,
        ThreadPoolExecutor() as pool,
    ):
        assert "wait in the queue" in doomed.output
        assert "wait in the queue" in doomed.http.get("/ready").json()["dependencies"]["history"]
        sql(
            database_url, "CREATE RULE hang AS ON INSERT TO exp.queue DO INSTEAD SELECT pg_sleep(2)"
        )
        pool.submit(doomed.enroll, "orphan")
        eventually(lambda: sql(database_url, "SELECT state FROM exp.enrollments") == [("pending",)])
        doomed.kill()
        sql(database_url, "DROP RULE hang ON exp.queue")
        assert sql(database_url, "SELECT count(*) FROM exp.queue") == [(0,)]
        with Sortition(env | QUICK | {"SORTITION_HISTORY_URL": history.url}) as successor:
            successor.wait_for_state("orphan", "ready")


@pytest.mark.slow
def test_two_workers_share_the_history_apis_rate_and_survive_its_troubles(database_url, valkey):
    users = [f"shared-rate-{n}" for n in range(12)]
    with HistoryApi(page_size=2) as api:
        api.receipts = {
            user: [receipt(f"r{n}") for n in range(i % 6)] for i, user in enumerate(users)
        }
        troubles = [(429, b"", {"Retry-After": "1"}), (500, b"", {}), 1.5, (503, b"", {})]
        api.troubles |= {user: [trouble] for user, trouble in zip(users, troubles, strict=False)}
        env = (
            TOKENS
            | QUICK
            | {"SORTITION_DATABASE_URL": database_url, "SORTITION_VALKEY_URL": valkey}
        )
        env |= {"SORTITION_HISTORY_URL": api.url, "SORTITION_HISTORY_TIMEOUT_SECONDS": "1"}
        env |= {"SORTITION_WORKER_CONCURRENCY": "3", "SORTITION_VALKEY_TIMEOUT_SECONDS": "10"}
        with Sortition(env) as first, Sortition(env, command="worker") as second:
            for user in users:
                first.enroll(user)
            for user in users:
                first.wait_for_state(user, "ready")
                assert first.user(user, "purchases")["receipts"] == len(api.receipts[user])
            assert all(
                worker.metric("backfills_total", outcome="loaded") for worker in (first, second)
            )
    # A busy machine can delay one request and so bunch it with the next, but cannot hurry any: the
    # n-th request is never earlier than n gaps after the first enrollment.
    [(began,)] = sql(database_url, "SELECT min(enrolled_at) FROM exp.enrollments")
    times = sorted(call["at"] for call in api.calls)
    assert all(at - began.timestamp() >= n / 10 for n, at in enumerate(times))
    refused, again = api.calls_for(users[0])
    assert again["at"] - refused["at"] >= 1
