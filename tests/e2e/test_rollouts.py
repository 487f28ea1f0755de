"""Roll-outs on PostgreSQL, through the API and with two workers."""

import json
from contextlib import ExitStack

import asyncpg
import pytest

from tests.support.processes import eventually
from tests.support.servers import sql
from tests.support.service import Sortition

pytestmark = pytest.mark.slow

CRASHED = {"name": "crashed", "kind": "rate", "event": "crash", "better": "lower"}
ROLLOUT = {"steps": [0.02, 0.1, 0.5, 1], "hold_hours": 0.0002, "finish": True}
ANALYSIS = {"guardrails": [{"metric": "crashed", "margin": 0.5}]}
WAITING_FOR_THE_AUDIT_LOG = """
    SELECT application_name FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE NOT granted AND relation = 'exp.audit'::regclass AND datname = current_database()
"""


def units(name, counts):
    return [(arm, f"{name}-{arm}-{n}") for arm, count in enumerate(counts) for n in range(count)]


def begin(service, name, *counts):
    service.create(name, rollout=ROLLOUT, analysis=ANALYSIS)
    exposures = [
        {"experiment": name, "variation_index": arm, "unit_id": unit}
        for arm, unit in units(name, counts)
    ]
    assert service.api("POST", "events", {"exposures": exposures})["rejected"] == []


def crash(service, name, *counts):
    events = [{"name": "crash", "id": "1", "unit_id": unit} for _, unit in units(name, counts)]
    assert service.api("POST", "events", {"events": events})["rejected"] == []


def edits(service, name):
    entries = service.api("GET", f"experiments/{name}/audit")["entries"][1:]
    assert all(entry["why"] for entry in entries)
    return [(e["actor"], {c["field"]: c["after"] for c in e["changes"]}) for e in entries]


async def test_each_move_happens_once_although_a_worker_is_killed_in_the_middle_of_one(
    database_url,
):
    env = {"SORTITION_DATABASE_URL": database_url, "SORTITION_ANALYSIS_SECONDS": "0.2"}
    with ExitStack() as running:
        service = running.enter_context(Sortition(env, "--no-worker"))
        workers = {}
        for name in ("first", "second"):
            url = f"{database_url}{'&' if '?' in database_url else '?'}application_name={name}"
            worker = Sortition(env | {"SORTITION_DATABASE_URL": url}, command="worker")
            workers[name] = running.enter_context(worker)
        service.api("POST", "metrics", CRASHED, 201)
        begin(service, "safe", 400, 400)

        # The first step's transaction writes the traffic, and then waits here to write its entry.
        connection = await asyncpg.connect(database_url)
        try:
            await connection.execute("BEGIN; LOCK exp.audit IN EXCLUSIVE MODE")
            crash(service, "safe", 160, 160)
            [(stepping,)] = eventually(lambda: sql(database_url, WAITING_FOR_THE_AUDIT_LOG))
            workers[stepping].kill()
        finally:
            await connection.close()
        assert service.api("GET", "experiments/safe")["traffic"] == 0.02
        # This saves waiting half a minute for the dead worker's lease to run out.
        sql(database_url, "UPDATE exp.analysis_turn SET held_until = now()")

        begin(service, "lopsided", 600, 300)
        crash(service, "lopsided", 240, 120)
        begin(service, "harmful", 400, 400)
        crash(service, "harmful", 20, 200)
        eventually(lambda: service.api("GET", "experiments/safe")["winner"], 60)
        eventually(lambda: edits(service, "harmful"))

        def has_judged_lopsided():
            """Whether a worker has analysed all its data after its hold, and found no move."""
            return sql(
                database_url,
                "SELECT 1 FROM exp.results JOIN exp.experiments e ON e.id = experiment_id "
                "WHERE name = 'lopsided' AND due_at > now() AND tried_at > inputs_changed_at "
                "AND tried_at > e.created_at + interval '1 second'",
            )

        eventually(has_judged_lopsided)
        assert edits(service, "safe") == [
            *(("rollout", {"traffic": step}) for step in ROLLOUT["steps"][1:]),
            ("rollout", {"status": "completed", "winner": "treatment"}),
        ]
        assert edits(service, "harmful") == [("guardrail:crashed", {"status": "paused"})]
        assert edits(service, "lopsided") == []
        for name, decision, state, traffic in (
            ("safe", "ship", "ended", 1),
            ("harmful", "stop", "paused", 0.02),
            ("lopsided", "invalid", "blocked", 0.02),
        ):
            results = service.api("GET", f"experiments/{name}/results")
            assert results["analysis"]["decisions"][0]["decision"] == decision
            assert (results["rollout"]["state"], results["rollout"]["traffic"]) == (state, traffic)
        analysis = service.api("GET", "experiments/safe/results")["analysis"]
        assert (analysis["at_completion"], analysis["checks"]) == (analysis["decisions"], [])
        assert service.variant("safe", "a newcomer") == "treatment"

        # An earlier release reads `analysis`, and refuses every definition if that has no primary.
        for (rules,) in sql(database_url, "SELECT entry_rules::text FROM exp.experiments"):
            assert json.loads(rules)["analysis"] is None


def test_the_api_names_the_faulty_field_and_shows_a_rollout_only_where_there_is_one(service):
    service.api("POST", "apply", {"metrics": [CRASHED | {"name": "crashed_in_a_rollout"}]})
    analysis = {"guardrails": [{"metric": "crashed_in_a_rollout"}]}
    name = service.create(status="draft")
    for path in (f"experiments/{name}", f"experiments/{name}/results"):
        assert "rollout" not in service.api("GET", path)

    refused = service.patch(name, 400, analysis=analysis, rollout={"steps": [0.5, 0.1]})
    assert "rollout.steps[1]" in json.dumps(refused)
    service.patch(name, analysis=analysis, rollout=ROLLOUT)
    stored = service.api("GET", f"experiments/{name}")
    assert (stored["rollout"], stored["analysis"]["primary"]) == (ROLLOUT, None)
    assert "analysis.primary" in json.dumps(service.patch(name, 400, rollout=None))
