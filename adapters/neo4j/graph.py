"""The purchase graph in Neo4j."""

import asyncio
import random
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from itertools import groupby
from typing import Any, TypeVar

from dishka import Provider, Scope, provide
from neo4j import READ_ACCESS, WRITE_ACCESS, AsyncDriver, AsyncGraphDatabase, AsyncTransaction
from neo4j import exceptions as bolt

from adapters.settings import Neo4jSettings
from domain.ports import (
    BadData,
    Graph,
    Line,
    Misconfigured,
    Product,
    Purchase,
    Purchases,
    Unavailable,
    lines_of,
)

T = TypeVar("T")

LINES_PER_TRANSACTION = 1000
_WHERE = "Neo4j (SORTITION_NEO4J_URL)"
_LASTING = ("Security", "DatabaseNotFound", "ConstraintCreationFailed", "IndexAlreadyExists")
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
_PURCHASES = """
    MATCH (:User {user_id: $user_id})-[e:PURCHASED]->(p:Product)
    RETURN p.product_id AS id, p.name AS name, e.receipt_ids AS receipts, e.timestamps AS times
"""


class Neo4jGraph:
    def __init__(self, driver: AsyncDriver, settings: Neo4jSettings) -> None:
        self._driver = driver
        self._settings = settings
        self._constrained = False
        self._constraining = asyncio.Lock()

    async def add(self, purchases: Sequence[Purchase]) -> None:
        await self._constrain()
        lines = lines_of(purchases)
        for start in range(0, len(lines), LINES_PER_TRANSACTION):
            await self._write(_rows(lines[start : start + LINES_PER_TRANSACTION]))

    async def purchases(self, user_id: str) -> Purchases:
        async def read(transaction: AsyncTransaction) -> list[dict[str, Any]]:
            return await (await transaction.run(_PURCHASES, user_id=user_id)).data()

        await self._constrain()
        edges = sorted(await self._transaction(read, READ_ACCESS), key=lambda edge: edge["id"])
        return Purchases(
            user_id,
            len({receipt for edge in edges for receipt in edge["receipts"]}),
            [
                Product(e["id"], e["name"], len(e["receipts"]), max(map(_utc, e["times"])))
                for e in edges
            ],
        )

    async def _write(self, rows: dict[str, list[Any]]) -> None:
        async def write(transaction: AsyncTransaction) -> None:
            for step, cypher in _STEPS.items():
                if rows[step]:
                    result = await transaction.run(cypher, rows=rows[step], now=datetime.now(UTC))
                    await result.consume()

        await self._transaction(write)

    async def _constrain(self) -> None:
        """Concurrent MERGEs make one node only under a constraint."""

        async def create(label: str, transaction: AsyncTransaction) -> None:
            cypher = (
                f"CREATE CONSTRAINT {label.lower()}_{_KEYS[label]} IF NOT EXISTS "
                f"FOR (n:{label}) REQUIRE n.{_KEYS[label]} IS UNIQUE"
            )
            await (await transaction.run(cypher)).consume()

        if not self._constrained:
            async with self._constraining:
                for label in () if self._constrained else _KEYS:
                    await self._transaction(partial(create, label))
                self._constrained = True

    async def _transaction(
        self, work: Callable[[AsyncTransaction], Awaitable[T]], access: str = WRITE_ACCESS
    ) -> T:
        """Tried again after a lost race. The driver's own retries would outlast a message's
        visibility, and do not cover a racing MERGE that breaks a constraint."""
        seconds = self._settings.neo4j_timeout_seconds
        wait = 0.01
        try:
            async with asyncio.timeout(seconds):
                while True:
                    try:
                        return await self._attempt(work, access, seconds)
                    except (bolt.TransientError, bolt.ConstraintError):
                        await asyncio.sleep(random.uniform(0, wait := min(2 * wait, 0.5)))
        except bolt.AuthError as error:
            raise Misconfigured(f"{_WHERE} refused SORTITION_NEO4J_USER and _PASSWORD") from error
        except (bolt.ClientError, bolt.DatabaseError) as error:
            if "Statement" in error.code:
                raise BadData(f"{_WHERE} refused a statement: {error.code}") from error
            kind = Misconfigured if any(part in error.code for part in _LASTING) else Unavailable
            raise kind(
                f"{_WHERE}, database {self._settings.neo4j_database}: {error.message}"
            ) from error
        except (bolt.Neo4jError, bolt.DriverError, OSError, ValueError) as error:
            cause = str(error).partition("\n")[0] or "no answer in time"
            raise Unavailable(f"{_WHERE} is not available: {cause}") from error

    async def _attempt(
        self, work: Callable[[AsyncTransaction], Awaitable[T]], access: str, seconds: float
    ) -> T:
        database = self._settings.neo4j_database
        async with (
            self._driver.session(database=database, default_access_mode=access) as session,
            await session.begin_transaction(timeout=seconds) as transaction,
        ):
            return await work(transaction)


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
    """We write UTC, though not every Bolt server gives the zone back."""
    time: datetime = stored.to_native()
    return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)


class GraphProvider(Provider):
    settings = Neo4jSettings

    @provide(scope=Scope.APP)
    async def graph(self, settings: Neo4jSettings) -> AsyncIterator[Graph]:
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
        yield Neo4jGraph(driver, settings)
        with suppress(TimeoutError):
            await asyncio.wait_for(driver.close(), 2)
