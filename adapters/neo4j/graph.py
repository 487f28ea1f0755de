"""The purchase graph in Neo4j."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from itertools import groupby
from typing import Any
from uuid import uuid4

from dishka import AnyOf, Provider, Scope, provide
from neo4j import AsyncGraphDatabase, AsyncTransaction
from neo4j import exceptions as bolt

from adapters.neo4j.connection import WHERE, Neo4j
from adapters.support.settings import Neo4jSettings
from domain.ports import (
    BadData,
    ErasableGraph,
    Erasure,
    Graph,
    Line,
    Misconfigured,
    Product,
    Purchase,
    Purchases,
    Unusable,
    lines_of,
)

LINES_PER_TRANSACTION = 1000
_KEYS = {"User": "user_id", "Product": "product_id", "Category": "name", "Retailer": "name"}

# In this order, each over sorted rows, so that all writers take their locks alike. The user is
# written first: under that lock, no other writer is between reading and setting receipt_ids.
_STEPS = {
    "users": "UNWIND $rows AS row MERGE (u:User {user_id: row}) SET u.updated_at = $now",
    "products": """
        UNWIND $rows AS row
        MERGE (p:Product {product_id: row.id})
        SET p.name = coalesce(row.name, p.name), p.brand = coalesce(row.brand, p.brand)
    """,
    "categories": """
        UNWIND $rows AS row
        MATCH (p:Product {product_id: row[1]})
        MERGE (c:Category {name: row[0]})
        MERGE (p)-[:IN_CATEGORY]->(c)
    """,
    "retailers": """
        UNWIND $rows AS row
        MATCH (u:User {user_id: row[1]})
        MERGE (r:Retailer {name: row[0]})
        MERGE (u)-[:SHOPS_AT]->(r)
    """,
    "purchases": """
        UNWIND $rows AS row
        MATCH (u:User {user_id: row.user})
        MATCH (p:Product {product_id: row.product})
        MERGE (u)-[e:PURCHASED]->(p)
        WITH e, row, coalesce(e.receipt_ids, []) AS known
        WITH e, known, [receipt IN row.receipts WHERE NOT receipt.id IN known] AS fresh
        WHERE size(fresh) > 0
        SET e.receipt_ids = known + [receipt IN fresh | receipt.id],
            e.timestamps = coalesce(e.timestamps, []) + [receipt IN fresh | receipt.at],
            e.times = size(known) + size(fresh)
    """,
}
_ERASE = "UNWIND $rows AS row MATCH (u:User {user_id: row}) DETACH DELETE u"
_PURCHASES = """
    MATCH (:User {user_id: $user_id})-[e:PURCHASED]->(p:Product)
    RETURN p.product_id AS id, p.name AS name, e.receipt_ids AS receipts, e.timestamps AS times
"""


class Neo4jGraph:
    def __init__(self, neo4j: Neo4j) -> None:
        self._neo4j = neo4j
        self._constraining: asyncio.Task[None] | None = None

    async def add(self, purchases: Sequence[Purchase]) -> None:
        await self._constrain()
        lines = lines_of(purchases)
        for start in range(0, len(lines), LINES_PER_TRANSACTION):
            await self._write(_rows(lines[start : start + LINES_PER_TRANSACTION]))

    async def purchases(self, user_id: str) -> Purchases:
        async def read(transaction: AsyncTransaction) -> list[dict[str, Any]]:
            return await (await transaction.run(_PURCHASES, user_id=user_id)).data()

        await self._constrain()
        edges = sorted(await self._neo4j.transaction(read), key=lambda edge: edge["id"])
        return Purchases(
            user_id,
            len({receipt for edge in edges for receipt in edge["receipts"]}),
            [
                Product(e["id"], e["name"], len(e["receipts"]), max(map(_utc, e["times"])))
                for e in edges
            ],
        )

    async def erase(self, erasure: Erasure) -> None:
        await self._constrain()
        await self._neo4j.transaction(partial(_run, _ERASE, rows=sorted(erasure.unit_ids)))

    async def migrate(self) -> None:
        """Concurrent MERGEs make one node only under a constraint."""
        for label, key in _KEYS.items():
            cypher = (
                f"CREATE CONSTRAINT {label.lower()}_{key} IF NOT EXISTS "
                f"FOR (n:{label}) REQUIRE n.{key} IS UNIQUE"
            )
            await self._neo4j.transaction(partial(_run, cypher), unlimited=True)

    async def check(self) -> None:
        async def write_nothing(transaction: AsyncTransaction) -> None:
            await _run(_STEPS["users"], transaction, rows=[str(uuid4())], now=datetime.now(UTC))
            await transaction.rollback()

        await self._neo4j.transaction(partial(_run, "RETURN 1"))
        await self._constrain()
        with suppress(BadData):  # It would write, though not this user.
            await self._neo4j.transaction(write_nothing)

    def stop(self) -> None:
        if self._constraining:
            self._constraining.cancel()

    async def _write(self, rows: dict[str, list[Any]]) -> None:
        async def write(transaction: AsyncTransaction) -> None:
            for step, cypher in _STEPS.items():
                if rows[step]:
                    await _run(cypher, transaction, rows=rows[step], now=datetime.now(UTC))

        await self._neo4j.transaction(write)

    async def _constrain(self) -> None:
        """On a large graph this takes long. So it goes on by itself, whoever gives up waiting."""
        task = self._constraining
        if task is None or (task.done() and task.exception()):
            task = self._constraining = asyncio.create_task(self.migrate())
        if not task.done():
            await asyncio.wait([task], timeout=self._neo4j.seconds / 3)
        if not task.done():
            raise Unusable(f"{WHERE} has not finished creating its constraints")
        task.result()


async def _run(cypher: str, transaction: AsyncTransaction, **parameters: Any) -> None:
    await (await transaction.run(cypher, parameters)).consume()


def _rows(lines: list[Line]) -> dict[str, list[Any]]:
    products: dict[str, dict[str, str]] = {}
    for item in (line.item for line in lines):
        described = {"id": item.product_id, "name": item.name, "brand": item.brand}
        products.setdefault(item.product_id, {}).update({k: v for k, v in described.items() if v})
    return {
        "users": sorted({line.user_id for line in lines}),
        "products": [products[product_id] for product_id in sorted(products)],
        "categories": sorted(
            {(n.item.category, n.item.product_id) for n in lines if n.item.category}
        ),
        "retailers": sorted({(line.retailer, line.user_id) for line in lines if line.retailer}),
        "purchases": [
            {
                "user": user_id,
                "product": product_id,
                "receipts": [{"id": line.receipt_id, "at": line.purchased_at} for line in group],
            }
            for (user_id, product_id), group in groupby(
                lines, lambda n: (n.user_id, n.item.product_id)
            )
        ],
    }


def _utc(stored: Any) -> datetime:
    """We write UTC, and take a time that another program wrote without a zone for UTC too."""
    time: datetime = stored.to_native()
    return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)


class GraphProvider(Provider):
    settings = Neo4jSettings
    schema = health_check = Neo4jGraph

    @provide(scope=Scope.APP, provides=AnyOf[Neo4jGraph, Graph, ErasableGraph])
    async def graph(self, settings: Neo4jSettings) -> AsyncIterator[Neo4jGraph]:
        if not settings.neo4j_url:
            raise Misconfigured("the neo4j graph adapter needs SORTITION_NEO4J_URL")
        auth = (settings.neo4j_user, settings.neo4j_password) if settings.neo4j_password else None
        try:
            driver = AsyncGraphDatabase.driver(
                settings.neo4j_url, auth=auth, telemetry_disabled=True
            )
        except (bolt.ConfigurationError, ValueError):
            raise Misconfigured(
                "SORTITION_NEO4J_URL must be only a scheme, a host and a port"
            ) from None
        yield (graph := Neo4jGraph(Neo4j(driver, settings)))
        graph.stop()
        with suppress(TimeoutError):
            await asyncio.wait_for(driver.close(), 2)
