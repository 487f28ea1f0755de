"""A queue in a table, shared among workers with SKIP LOCKED."""

import json
from collections.abc import Sequence
from functools import partial

from adapters.postgres.database import Database
from adapters.postgres.indexes import USER_OF_BODY
from adapters.support.batching import Batcher
from domain.ports import Delivery, Depth, Erasure

_RECEIVE = """
    WITH due AS MATERIALIZED (
        SELECT id FROM exp.queue WHERE visible_at <= now()
        ORDER BY visible_at, id LIMIT $1 FOR UPDATE SKIP LOCKED
    )
    UPDATE exp.queue SET visible_at = now() + make_interval(secs => $2), attempts = attempts + 1
    WHERE id IN (SELECT id FROM due)
    RETURNING id::text, body, attempts
"""
_DEAD_LETTER = """
    WITH dead AS (DELETE FROM exp.queue WHERE id = $1 RETURNING id, body)
    INSERT INTO exp.dead_letters (id, body, reason) SELECT id, body, $2 FROM dead
"""
_DEPTH = """
    SELECT count(*) FILTER (WHERE visible_at <= now()), count(*) FILTER (WHERE visible_at > now()),
           (SELECT count(*) FROM exp.dead_letters)
    FROM exp.queue
"""


class PostgresQueue:
    """This stores queued messages and dead letters in PostgreSQL."""

    def __init__(self, database: Database) -> None:
        self._fetch = partial(database.fetch, lane="enrollment")
        self._sends = Batcher(self._send_all)

    async def send(self, bodies: Sequence[str]) -> None:
        await self._sends.submit(bodies)

    async def receive(self, limit: int, hide_seconds: int) -> list[Delivery]:
        return [Delivery(*row) for row in await self._fetch(_RECEIVE, limit, hide_seconds)]

    async def hide(self, delivery: Delivery, seconds: int) -> None:
        await self._fetch(
            "UPDATE exp.queue SET visible_at = now() + make_interval(secs => $3) "
            "WHERE id = $1 AND attempts = $2",
            int(delivery.handle),
            delivery.attempt,
            seconds,
        )

    async def delete(self, delivery: Delivery) -> None:
        await self._fetch("DELETE FROM exp.queue WHERE id = $1", int(delivery.handle))

    async def dead_letter(self, delivery: Delivery, reason: str) -> None:
        await self._fetch(_DEAD_LETTER, int(delivery.handle), reason.replace("\0", ""))

    async def depth(self) -> Depth:
        [row] = await self._fetch(_DEPTH)
        return Depth(*row)

    async def erase(self, erasure: Erasure) -> None:
        written = [form for unit_id in erasure.unit_ids for form in _in_json(unit_id)]
        # In this order, since a message may move from the one to the other meanwhile.
        for table in ("queue", "dead_letters"):
            sql = f"DELETE FROM exp.{table} WHERE {USER_OF_BODY} = ANY($1::text[])"
            await self._fetch(sql, written, lane="batch")

    async def _send_all(self, requests: list[Sequence[str]]) -> list[None]:
        bodies = [body for request in requests for body in request]
        await self._fetch("INSERT INTO exp.queue (body) SELECT unnest($1::text[])", bodies)
        return [None] * len(requests)


def _in_json(unit_id: str) -> set[str]:
    """As the usual encoders write it, and as a bare number."""
    texts = {json.dumps(unit_id), json.dumps(unit_id, ensure_ascii=False)}
    html_safe = {ord(char): f"\\u{ord(char):04x}" for char in "<>&"}
    escaped = (form for t in texts for form in (t.replace("/", "\\/"), t.translate(html_safe)))
    return {*texts, *escaped, *([unit_id] if unit_id.lstrip("-").isdigit() else [])}
