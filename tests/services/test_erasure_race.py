"""After an erasure, no store holds a trace, whatever other processes were doing meanwhile."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import count

import pytest

from tests.support import dumps, servers
from tests.support.brokers import Topics
from tests.support.processes import eventually
from tests.support.servers import sql
from tests.support.service import TOKENS, Sortition, gateway
from tests.support.stubs import HistoryApi, receipt

USER, VISITOR = "leaver-7", "anon_leaver-7-0123456789012"


def send_everything(service, names, number):
    device = {"authorization": ""} | gateway(USER)
    for unit in (VISITOR, USER):
        service.api("POST", "assignments", {"unit_id": unit, "requested_experiments": names})
        seen = [{"unit_id": unit, "experiment": name, "variant": "control"} for name in names]
        events = [{"unit_id": unit, "name": "buy", "id": id_} for id_ in ("resent", number)]
        sent = service.api("POST", "events", {"exposures": seen, "events": events}, headers=device)
        assert sent["rejected"] == []
    keyed = {"unit_id": USER, "metric": "m", "idempotency_key": f"{USER}-{number}"}
    service.record(names[0], "conversions", [keyed], device=USER)
    service.enroll(USER)


@pytest.mark.parametrize(("graph", "events"), [("postgres", "postgres"), ("neo4j", "clickhouse")])
def test_an_erasure_that_races_everything_leaves_no_trace(
    request, database_url, kafka, graph, events
):
    with ExitStack() as exits:
        valkey = exits.enter_context(servers.valkey())
        history, topics = exits.enter_context(HistoryApi(page_size=1)), Topics(kafka)
        env = TOKENS | topics.env | (request.getfixturevalue("neo4j") if graph == "neo4j" else {})
        env |= {
            "SORTITION_DATABASE_URL": database_url,
            "SORTITION_VALKEY_URL": valkey,
            "SORTITION_HISTORY_URL": history.url,
            "SORTITION_FLAG_PERCENTAGE": "100",
            "SORTITION_RATE_LIMIT_PER_MINUTE": "100000",
            "SORTITION_DEVICE_EVENT_REQUESTS_PER_MINUTE": "100000",
        }
        if events == "clickhouse":
            env["SORTITION_CLICKHOUSE_URL"] = request.getfixturevalue("clickhouse").new_database()
        processes = Sortition(env), Sortition(env, "--no-worker"), Sortition(env, command="consume")
        with ThreadPoolExecutor() as pool:
            one, other, consumer = pool.map(exits.enter_context, processes)

        def places(text):
            held = dumps.of_postgres(database_url) | dumps.of_valkey(valkey)
            if events == "clickhouse":
                held |= dumps.of_clickhouse(env["SORTITION_CLICKHOUSE_URL"])
            return dumps.places_of(text, held | (dumps.of_graph(env) if graph == "neo4j" else {}))

        listed = {"overrides": {USER: "control"}, "excluded": [VISITOR, "stayer"]}
        listed["targeting"] = [{"attribute": "unit_id", "op": "ne", "value": USER}]
        names = [one.create(anonymous=True), one.create(**listed)]
        one.api("POST", "identify", {"anonymous_id": VISITOR, "unit_id": USER})
        history.receipts[USER] = [receipt(f"old-{n}") for n in range(500)]
        sql(
            database_url,
            "INSERT INTO exp.dead_letters VALUES (0, $1, '')",
            f'{{"user_id": "{USER}"}}',
        )
        stop, rounds = threading.Event(), count()

        def keep_sending():
            while not stop.wait(0.02) and (number := next(rounds)) < 2000:
                send_everything(one, names, number)
                topics.send(
                    "receipts", *(receipt(f"r{number}") | {"user_id": u} for u in (USER, "stayer"))
                )

        tables = "experiments audit links assignments exposures conversions enrollments queue"
        everywhere = {f"exp.{table}" for table in (*tables.split(), "dead_letters")}
        everywhere |= {"valkey", "graph" if graph == "neo4j" else "exp.purchases"}
        everywhere.add("exp.events" if events == "postgres" else "clickhouse.events")
        with ThreadPoolExecutor() as pool:
            sending = pool.submit(keep_sending)
            try:
                eventually(
                    lambda: consumer.metric("graph_writes_total") and places(USER) == everywhere
                )
                assert other.api("DELETE", f"users/{USER}") == {"linked_ids": 1}
                assert places("leaver") == set()
                taken = consumer.metric("stream_events_total")
                eventually(lambda: consumer.metric("stream_events_total") > taken + 10)
            finally:
                stop.set()
            sending.result()

        assert places("leaver") == set()
        assert 0 < len(history.calls) < 500
        assert (one.variant(names[0], USER), one.enroll(USER).status_code) == ("not_targeted", 403)
        assert one.api("GET", f"experiments/{names[1]}")["excluded"] == ["stayer"]
        assert one.user("stayer", "purchases")["receipts"] > 0
        assert one.cli("erase", USER, "stranger").stdout == "Users erased: 2 of 2\n"
