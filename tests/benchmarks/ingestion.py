"""Batches of 10,000 over HTTP, against a plain insert of the same rows. One batch at a time."""

import asyncio
import time
import uuid
from datetime import UTC, datetime
from functools import partial

import asyncpg
import msgspec

from tests.benchmarks.rig import SERVICE_CORE, alternating, new_prefix, on_cores, timed, unit

BATCH = 10_000
EVENTS = 5000  # With random ids, 10,000 would be over the body limit.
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
PLAIN_EVENTS = """
    INSERT INTO exp.events (unit_type, name, value, occurred_at, from_device, unit_id, id, digest)
    SELECT 'user', 'purchase', 12.5, now(), false, *
    FROM unnest($1::text[], $2::text[], $3::bytea[])
"""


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
            _measure_kind(rig, service, kind, batches=2 * rig.seconds)
    with rig.service() as service:
        _measure_events(rig, service, batches=4 * rig.seconds)


def _measure_kind(rig, service, kind, batches):
    """Each run fills an experiment of its own, so that none meets a fuller index than another."""
    last = {}

    def plain():
        experiment = service.api("GET", f"experiments/{service.create()}")
        with on_cores({SERVICE_CORE}):
            return asyncio.run(
                _plain_rate(service.env["SORTITION_DATABASE_URL"], experiment, kind, batches)
            )

    def new():
        last.update(name=service.create(), batches=bodies(kind, batches))
        return rate_over_http(service, kind=kind, **last)

    new()
    base, fresh, replayed = alternating(
        plain, new, lambda: rate_over_http(service, kind=kind, recorded=0, **last)
    )
    rig.ratio(f"New {kind} / plain insert", fresh, base, 0.7)
    rig.ratio(f"Replayed {kind} / new", replayed, fresh, 1)


def random_ids(batches):
    return [[str(uuid.uuid4()) for _ in range(EVENTS)] for _ in range(batches)]


def rate_of_events(service, batches):
    def send(sent):
        for body in sent:
            assert service.api("POST", "events", content=body)["accepted"] == EVENTS

    events = [
        {"unit_id": unit_id, "name": "purchase", "id": id_, "value": 12.5}
        for units, ids in zip(random_ids(batches), random_ids(batches), strict=True)
        for unit_id, id_ in zip(units, ids, strict=True)
    ]
    parts = [events[n : n + EVENTS] for n in range(0, len(events), EVENTS)]
    return len(events) / timed(send, [msgspec.json.encode({"events": p}) for p in parts])


def _measure_events(rig, service, batches):
    """Units and ids are random. Both sides fill one table, by turns."""

    async def insert(rows):
        connection = await asyncpg.connect(service.env["SORTITION_DATABASE_URL"])
        started = time.perf_counter()
        for columns in rows:
            await connection.execute(PLAIN_EVENTS, *columns)
        seconds = time.perf_counter() - started
        await connection.close()
        return seconds

    def plain():
        digests = [[uuid.uuid4().bytes for _ in range(EVENTS)] for _ in range(batches)]
        rows = list(zip(random_ids(batches), random_ids(batches), digests, strict=True))
        with on_cores({SERVICE_CORE}):
            return EVENTS * batches / asyncio.run(insert(rows))

    ours = partial(rate_of_events, service, batches)
    rig.ratio("Tracked events / plain insert", *alternating(ours, plain), 0.7)
