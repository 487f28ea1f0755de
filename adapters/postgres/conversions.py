"""Conversions: one set-based statement for a batch, and more only where a key is contested.

Whoever comes first with a key is stored under it, so the unique index settles every race. If that
was a device and a backend needs the key for another unit, the device's row steps aside.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from hashlib import sha256
from typing import NamedTuple

from asyncpg import Record

from adapters.postgres.arrays import array_text, columns_from, write_rows
from adapters.postgres.database import Connection, Database
from adapters.support.batching import SMALL_REQUEST, Batcher
from domain.ports import (
    AddedConversions,
    Conversion,
    KeyUse,
    check_device_metric_limit,
    check_metric_limit,
    use_key,
)

# No id or key may hold it.
_SEPARATOR = "\x1f"
# Rows arrive sorted by key, because overlapping batches in different orders would deadlock.
_ADD = f"""
    WITH added AS (
        INSERT INTO exp.conversions
            (experiment_id, user_id, metric, value, idempotency_key, occurred_at, from_device)
        SELECT $1, {columns_from(2, "text", "text", "float8", "text", "timestamptz")}, $7
        ON CONFLICT DO NOTHING
        RETURNING metric, idempotency_key
    )
    SELECT metric, count(*), array_agg(idempotency_key) FILTER (WHERE $8) AS keys
    FROM added GROUP BY metric
"""
_ADD_SETTLED = """
    INSERT INTO exp.conversions
        (experiment_id, user_id, metric, value, idempotency_key, occurred_at, from_device)
    SELECT * FROM unnest(
        $1::uuid[], $2::text[], $3::text[], $4::float8[], $5::text[], $6::timestamptz[],
        $7::boolean[]
    )
"""
# LIMIT keeps the planner from a join that would read a whole experiment.
_CONTESTED = """
    SELECT DISTINCT k
    FROM unnest($2::text::text[], $3::text::text[], $4::text::text[]) AS sent (u, m, k), LATERAL (
        SELECT * FROM exp.conversions WHERE experiment_id = $1 AND idempotency_key = k LIMIT 1
    ) AS first
    WHERE user_id <> u OR metric <> m OR (from_device AND NOT key_confirmed AND NOT $5)
"""
_USES = """
    SELECT idempotency_key, user_id, metric, key_confirmed OR NOT from_device FROM exp.conversions
    WHERE experiment_id = $1 AND idempotency_key = ANY($2)
"""
_STEP_ASIDE = """
    UPDATE exp.conversions SET idempotency_key = user_id || $3 || idempotency_key
    WHERE experiment_id = $1 AND idempotency_key = ANY($2)
"""
_CONFIRM = """
    UPDATE exp.conversions
    SET idempotency_key = split_part(idempotency_key, $3, 2), key_confirmed = true
    WHERE experiment_id = $1 AND idempotency_key = ANY($2)
"""
_ADD_CONFLICTS = (
    "INSERT INTO exp.key_conflicts SELECT $1, unnest($2::text[]) ON CONFLICT DO NOTHING"
)
_LOCK = "SELECT pg_advisory_xact_lock(hashtextextended($1, 0))"
_METRICS = """
    SELECT name, NULL FROM exp.metrics WHERE experiment_id = $1
    UNION ALL SELECT name, brought_by FROM exp.device_metrics WHERE experiment_id = $1 AND $2
"""
_ADD_METRICS = "INSERT INTO exp.metrics SELECT $1, unnest($2::text[])"
_ADD_DEVICE_METRICS = "INSERT INTO exp.device_metrics SELECT $1, unnest($2::text[]), $3"


class _Request(NamedTuple):
    """This holds the conversions of one request, which may share a commit with others."""

    experiment_id: str
    by_device: bool
    sent: Sequence[Conversion]


class PostgresConversions:
    """This stores conversions in PostgreSQL."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._small_adds = Batcher(self._add_together)

    async def add(
        self, experiment_id: str, conversions: Sequence[Conversion], by_device: bool
    ) -> AddedConversions:
        if not conversions:
            return AddedConversions(0, 0)
        request = _Request(experiment_id, by_device, conversions)
        shared = (
            await self._small_adds.submit(request) if len(conversions) <= SMALL_REQUEST else None
        )
        return shared or await self._add_alone(*request)

    async def _add_together(self, requests: list[_Request]) -> list[AddedConversions | None]:
        """None for one that brings a new name, or a key that another of them has. It goes alone."""
        groups: defaultdict[tuple[str, bool], list[int]] = defaultdict(list)
        for index, request in enumerate(requests):
            groups[request[:2]].append(index)

        async def work(connection: Connection) -> list[AddedConversions | None]:
            answers: dict[int, AddedConversions] = {}
            for group, indexes in sorted(groups.items()):
                answers |= await _add_plain(
                    connection, *group, {i: requests[i].sent for i in indexes}
                )
            return [answers.get(index) for index in range(len(requests))]

        all_keyed = all(c.idempotency_key for request in requests for c in request.sent)
        return await self._database.transaction(work, "batch", repeatable=all_keyed)

    async def _add_alone(
        self, experiment_id: str, by_device: bool, conversions: Sequence[Conversion]
    ) -> AddedConversions:
        rows = _sorted(conversions)
        device = _digest(rows[0].unit_id) if by_device else None

        async def work(connection: Connection) -> AddedConversions:
            known = await _within_metric_limit(connection, experiment_id, conversions, device)
            added, conflicts = await _add(connection, experiment_id, rows, by_device)
            if new := [metric for metric in added if metric not in known]:
                statement, *more = (_ADD_DEVICE_METRICS, device) if device else (_ADD_METRICS,)
                await connection.execute(statement, experiment_id, new, *more)
            return AddedConversions(added.total(), len(conflicts))

        all_keyed = rows[0].idempotency_key is not None
        return await self._database.transaction(work, "batch", repeatable=all_keyed)


async def _within_metric_limit(
    connection: Connection, experiment_id: str, sent: Sequence[Conversion], device: str | None
) -> set[str]:
    """The names that this sender may use already."""
    known = {name for name, _ in await connection.fetch(_METRICS, experiment_id, bool(device))}
    if {conversion.metric for conversion in sent} <= known:
        return known
    # Under a lock, so that racing batches cannot together pass the limit.
    await connection.execute(_LOCK, experiment_id)
    names = await connection.fetch(_METRICS, experiment_id, bool(device))
    of_backends = {name for name, bringer in names if bringer is None}
    if device:
        brought_by = {name: bringer for name, bringer in names if bringer}
        check_device_metric_limit(brought_by, of_backends, device, sent)
    else:
        check_metric_limit(of_backends, sent)
    return {name for name, _ in names}


async def _add_plain(
    connection: Connection,
    experiment_id: str,
    by_device: bool,
    sent: dict[int, Sequence[Conversion]],
) -> dict[int, AddedConversions]:
    known = {name for name, _ in await connection.fetch(_METRICS, experiment_id, by_device)}
    uses = Counter(c.idempotency_key for each in sent.values() for c in each if c.idempotency_key)
    plain = {
        index: each
        for index, each in sent.items()
        if all(c.metric in known and uses[c.idempotency_key or ""] < 2 for c in each)
    }
    rows = _sorted([c for each in plain.values() for c in each])
    counts = await _insert(connection, experiment_id, rows, by_device, with_keys=True)
    new_keys = {None, *(key for row in counts for key in row["keys"])}
    answers = {}
    for index, each in plain.items():
        rest = [c for c in each if c.idempotency_key not in new_keys]
        new, conflicts = await _contest(connection, experiment_id, rest, by_device)
        answers[index] = AddedConversions(len(each) - len(rest) + len(new), len(conflicts))
    return answers


async def _add(
    connection: Connection, experiment_id: str, rows: list[Conversion], by_device: bool
) -> tuple[Counter[str], list[Conversion]]:
    """How many of each metric are new, and those that were dropped for another's key."""
    counts = await _insert(connection, experiment_id, rows, by_device, with_keys=False)
    added = Counter({row["metric"]: row["count"] for row in counts})
    if added.total() == len(rows):
        return added, []
    new, conflicts = await _contest(connection, experiment_id, rows, by_device)
    return added + Counter(conversion.metric for conversion in new), conflicts


async def _insert(
    connection: Connection,
    experiment_id: str,
    rows: list[Conversion],
    by_device: bool,
    with_keys: bool,
) -> list[Record]:
    return await connection.fetch(
        _ADD,
        experiment_id,
        array_text([row.unit_id for row in rows]),
        array_text([row.metric for row in rows]),
        array_text([row.value for row in rows]),
        array_text([row.idempotency_key for row in rows]),
        array_text([row.occurred_at for row in rows]),
        by_device,
        with_keys,
    )


async def _contest(
    connection: Connection, experiment_id: str, rows: list[Conversion], by_device: bool
) -> tuple[list[Conversion], list[Conversion]]:
    """Of those whose key was taken: the ones that are new all the same, and the conflicts."""
    if not rows:
        return [], []
    columns = zip(*((row.unit_id, row.metric, row.idempotency_key) for row in rows), strict=True)
    found = await connection.fetch(_CONTESTED, experiment_id, *map(array_text, columns), by_device)
    contested = {key for (key,) in found}
    if not (rest := [row for row in rows if row.idempotency_key in contested]):
        return [], []
    new, conflicts = await _settle(connection, experiment_id, rest, by_device)
    if digests := {_digest(c.idempotency_key or "", c.unit_id, c.metric) for c in conflicts}:
        await connection.execute(_ADD_CONFLICTS, experiment_id, sorted(digests))
    return new, conflicts


async def _settle(
    connection: Connection, experiment_id: str, sent: list[Conversion], by_device: bool
) -> tuple[list[Conversion], list[Conversion]]:
    keys = {conversion.idempotency_key for conversion in sent}
    # Only those who hold this change a stored row, or write one that has stepped aside.
    await connection.execute(_LOCK, f"keys of {experiment_id}")
    stored_keys = [*keys, *(_aside(c.unit_id, c.idempotency_key) for c in sent)]
    uses: defaultdict[str | None, list[KeyUse]] = defaultdict(list)
    for stored_key, *use in await connection.fetch(_USES, experiment_id, stored_keys):
        uses[stored_key.rpartition(_SEPARATOR)[2]].append(KeyUse(*use))
    not_taken = [(key, use) for key in keys for use in uses[key] if not use.taken]

    outcomes = [(c, use_key(uses[c.idempotency_key], c, by_device)) for c in sent]
    new = [conversion for conversion, outcome in outcomes if outcome == "new"]
    confirmed = [(key, use.unit_id) for key, use in not_taken if use.taken]
    if not by_device:
        needed = [*(key for key, _ in confirmed), *(c.idempotency_key for c in new)]
        await connection.execute(_STEP_ASIDE, experiment_id, needed, _SEPARATOR)
        aside = [_aside(unit, key) for key, unit in confirmed]
        await connection.execute(_CONFIRM, experiment_id, aside, _SEPARATOR)
    rows = []
    for c in new:
        stored_key = _aside(c.unit_id, c.idempotency_key) if by_device else c.idempotency_key
        rows.append(
            (experiment_id, c.unit_id, c.metric, c.value, stored_key, c.occurred_at, by_device)
        )
    await write_rows(connection, _ADD_SETTLED, rows)
    return new, [conversion for conversion, outcome in outcomes if outcome == "conflict"]


def _sorted(conversions: Sequence[Conversion]) -> list[Conversion]:
    return sorted(conversions, key=lambda conversion: conversion.idempotency_key or "")


def _aside(unit_id: str, key: str | None) -> str:
    return f"{unit_id}{_SEPARATOR}{key}"


def _digest(*parts: str) -> str:
    return sha256(_SEPARATOR.join(parts).encode()).hexdigest()[:32]
