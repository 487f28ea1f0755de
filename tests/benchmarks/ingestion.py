"""Batches of 10,000 over HTTP, against a plain insert of the same rows. One batch at a time."""

import asyncio
import time
from datetime import UTC, datetime

import asyncpg
import msgspec

from tests.benchmarks.rig import alternating, new_prefix, on_service_core, unit

BATCH = 10_000
PLAIN = {
    "exposures": """
        INSERT INTO exp.exposures (experiment_id, user_id, variant_id, occurred_at, dated)
        SELECT $1, * FROM unnest($2::text[], $3::uuid[], $4::timestamptz[], $5::boolean[])
    """,
    "conversions": """
        INSERT INTO exp.conversions
            (experiment_id, user_id, metric, value, idempotency_key, occurred_at)
        SELECT $1, *
        FROM unnest($2::text[], $3::text[], $4::float8[], $5::text[], $6::timestamptz[])
    """,
}


def new_units(batches):
    prefix = new_prefix()
    return [[unit(batch * BATCH + n, prefix) for n in range(BATCH)] for batch in range(batches)]


def bodies(kind, batches):
    def event(number, user_id):
        if kind == "exposures":
            return {"user_id": user_id, "variation_index": number % 2}
        return {"user_id": user_id, "metric": "purchase", "value": 12.5, "idempotency_key": user_id}

    return [
        msgspec.json.encode({kind: [event(*each) for each in enumerate(units)]})
        for units in new_units(batches)
    ]


def rate_over_http(service, name, kind, batches, recorded=BATCH):
    started = time.perf_counter()
    for body in batches:
        assert (
            service.api("POST", f"experiments/{name}/{kind}", content=body)["recorded"] == recorded
        )
    return BATCH * len(batches) / (time.perf_counter() - started)


async def _plain_rate(url, experiment, kind, batches):
    now, arms = datetime.now(UTC), [variant["id"] for variant in experiment["variants"]]
    rows = [
        (units, arms * (BATCH // 2), [now] * BATCH, [False] * BATCH)
        if kind == "exposures"
        else (units, ["purchase"] * BATCH, [12.5] * BATCH, units, [now] * BATCH)
        for units in new_units(batches)
    ]
    connection = await asyncpg.connect(url)
    started = time.perf_counter()
    for columns in rows:
        await connection.execute(PLAIN[kind], experiment["id"], *columns)
    seconds = time.perf_counter() - started
    await connection.close()
    return BATCH * batches / seconds


def measure(rig):
    with rig.service() as service:
        for kind in PLAIN:
            _measure_kind(rig, service, kind, batches=3 * rig.seconds)


def _measure_kind(rig, service, kind, batches):
    """Each run fills an experiment of its own, so that none meets a fuller index than another."""
    last = {}

    def plain():
        experiment = service.api("GET", f"experiments/{service.create()}")
        with on_service_core():
            return asyncio.run(
                _plain_rate(service.env["SORTITION_DATABASE_URL"], experiment, kind, batches)
            )

    def new():
        last.update(name=service.create(), batches=bodies(kind, batches))
        return rate_over_http(service, kind=kind, **last)

    base, fresh, replayed = alternating(
        plain, new, lambda: rate_over_http(service, kind=kind, recorded=0, **last)
    )
    rig.ratio(f"New {kind} / plain insert", fresh, base, 0.7)
    rig.ratio(f"Replayed {kind} / new", replayed, fresh, 1)
