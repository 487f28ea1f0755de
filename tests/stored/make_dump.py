"""Keep a dump of the current schema: `python -m tests.stored.make_dump`, once for each migration.

A dump that has been released is never made again. It stands for what users have stored.
"""

import json
import re
import subprocess
from pathlib import Path

from adapters.postgres.migrate import migrations
from tests.support import servers
from tests.support.service import TOKENS, Sortition, definition
from tests.support.stubs import HistoryApi, receipt

PATHS = [
    "experiments?archived=true",
    "enrollments",
    "metrics",
    "metrics/spent/audit",
    "events",
    "flags?archived=true",
    "flags/limit/audit",
    "experiments/judged/results?max_age=999999999",
    "experiments/judged/results",
    *(
        f"experiments/{name}/{part}"
        for name in ("rules", "shipped")
        for part in ("audit", "ingestion", "results")
    ),
    *(
        f"users/{user}/{part}"
        for user in ("ready", "failed", "revoked", "queued")
        for part in ("enrollment", "purchases")
    ),
]


def judge(service):
    spent = {"name": "spent", "kind": "sum", "event": "buy", "where": {"app": [True, 2.5]}}
    crashed = {"name": "crashed", "kind": "rate", "event": "crash", "window_days": 7}
    plan = {"units": 100, "decide_at": "2026-02-01T00:00:00Z"}
    analysis = {"primary": "spent", "guardrails": [{"metric": "crashed"}], "segments": ["os"]}
    judged = definition("judged", analysis=analysis | {"plan": plan})
    service.api("POST", "apply", {"metrics": [spent, crashed], "experiments": [judged]})
    seen = {
        "experiment": "judged",
        "attributes": {"os": "é"},
        "occurred_at": "2026-01-05T00:00:00Z",
    }
    bought = {"name": "buy", "properties": {"app": True}}
    exposures = [seen | {"unit_id": n, "variation_index": n % 2} for n in range(6)]
    events = [
        bought
        | {"unit_id": n, "id": d, "value": n * n % d, "occurred_at": f"2026-01-0{d}T00:00:00Z"}
        for n in range(6)
        for d in (4, 7)
    ]
    service.api("POST", "events", {"exposures": exposures, "events": events})


def fill(service):
    legacy = {"policy_version_id": "770e8400-e29b-41d4-a716-446655440002", "params": {"t": 0.5}}
    variants = [
        {"name": "control", "allocation": 0.57},
        {"name": "é", "allocation": 0.43, "config": legacy},
    ]
    service.create(
        "rules",
        variants=variants,
        traffic=0.9,
        layer={"name": "l", "range": [0, 0.95]},
        targeting=[{"attribute": "v", "op": "version_gte", "value": "2.10"}],
        overrides={"qa": "é"},
    )
    flag = [v | {"config": {"value": bool(n)}} for n, v in enumerate(definition()["variants"])]
    service.create("shipped", config_format="plain", variants=flag)
    service.create("draft", status="draft", unit_type="household", start_at="2026-01-05T10:00:00Z")
    for number in range(16):
        if number == 8:
            service.patch("rules", variants=[v | {"allocation": 0.5} for v in variants])
        for name in ("rules", "shipped"):
            if not (variant := service.variant(name, f"u{number}", context={"v": "3"})).startswith(
                "not_"
            ):
                service.record(name, "exposures", [{"user_id": f"u{number}", "variant": variant}])
            if number % 3:
                key = f"k{number}" if number % 2 else None
                service.record(
                    name,
                    "conversions",
                    [
                        {
                            "user_id": f"u{number}",
                            "metric": "buy",
                            "value": number,
                            "idempotency_key": key,
                        }
                    ],
                )
    early = {"user_id": "early", "variant": "control"}
    service.record("rules", "exposures", [early], device="early")
    for unit in ("u2", "u4"):
        sent = {"user_id": unit, "metric": "tap", "idempotency_key": "same"}
        service.record("rules", "conversions", [sent], device=unit)
    service.record(
        "rules", "conversions", [{"user_id": "u2", "metric": "buy", "idempotency_key": "k1"}]
    )
    service.patch("rules", traffic=0, excluded=["u5"])
    judge(service)
    staff = {"attribute": "email", "op": "ends_with", "value": "@é.example", "ignore_case": True}
    rules = [{"targeting": [staff], "value": 2.5}, {"share": 0.57, "value": 2}]
    service.api("POST", "flags", {"name": "limit", "default": 1, "rules": rules}, 201)
    service.api("PATCH", "flags/limit", {"enabled": False})
    service.http.post("/ofrep/v1/evaluate/flags/limit", json={"context": {"targetingKey": "u1"}})
    visitor = "anon_0123456789012345678901"
    service.record("rules", "exposures", [{"user_id": visitor, "variant": "control"}])
    service.api("POST", "identify", {"anonymous_id": visitor, "unit_id": "u3"})
    service.variant("shipped", "erased")
    service.api("DELETE", "users/erased")
    service.create("old", status="completed", winner="control", anonymous=True, archived=True)
    service.patch("shipped", status="completed", winner="treatment")
    for user, state in (("ready", "ready"), ("failed", "failed"), ("revoked", "ready")):
        service.enroll(user)
        service.wait_for_state(user, state)
    service.user("revoked", "enrollment/revoke", "POST")


with servers.postgres() as postgres, HistoryApi() as history:
    env = TOKENS | {"SORTITION_DATABASE_URL": (url := postgres.new_database())}
    history.receipts["ready"], history.troubles["failed"] = (
        [receipt("r1", "p1", "p2")],
        [(401, b"", {})],
    )
    with Sortition(
        env | {"SORTITION_HISTORY_URL": history.url, "SORTITION_BACKFILL_DELIVERIES": "1"}
    ) as service:
        fill(service)
    with Sortition(env) as service:
        service.enroll("queued")
        answers = {path: service.api("GET", path) for path in PATHS}
        variants = {f"u{n}": service.variant("rules", f"u{n}") for n in range(16)}
        variants["erased"] = service.variant("rules", "erased", context={"v": "3"})
    command = [
        postgres.embedded.folder.binaries() / "pg_dump",
        "--inserts",
        "--no-owner",
        "--schema=exp",
        url,
    ]
    dump = subprocess.run(command, capture_output=True, text=True, check=True).stdout

stem = Path(__file__).with_name(f"{max(migrations()):04}")
with stem.with_suffix(".sql").open("x", encoding="utf-8") as file:
    # Without comments, psql's own commands, and a setting that PostgreSQL 15 does not know.
    file.write(re.sub(r"(?m)^(--.*|\\.*|SET transaction_timeout.*|)\n", "", dump))
stem.with_suffix(".json").write_text(
    json.dumps({"variants": variants, "answers": answers}, indent=1) + "\n"
)
