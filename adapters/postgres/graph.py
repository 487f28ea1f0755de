"""The purchase graph as two tables."""

from collections.abc import Sequence

from asyncpg import exceptions as pg

from adapters.postgres.database import Connection, Database
from domain.ports import BadData, Erasure, Product, Purchase, Purchases, lines_of

_DATA_TO_BLAME = (pg.DataError, pg.IntegrityConstraintViolationError, pg.ProgramLimitExceededError)
_ADD_PRODUCTS = """
    INSERT INTO exp.products AS known
    SELECT id, max(name), max(brand), max(category)
    FROM unnest($1::text[], $2::text[], $3::text[], $4::text[]) AS new (id, name, brand, category)
    GROUP BY id ORDER BY id COLLATE "C"
    ON CONFLICT (product_id) DO UPDATE
    SET name = coalesce(excluded.name, known.name), brand = coalesce(excluded.brand, known.brand),
        category = coalesce(excluded.category, known.category)
    WHERE excluded.name <> coalesce(known.name, '') OR excluded.brand <> coalesce(known.brand, '')
       OR excluded.category <> coalesce(known.category, '')
"""
_ADD_PURCHASES = """
    INSERT INTO exp.purchases
        (user_id, product_id, receipt_hash, receipt_id, purchased_at, retailer)
    SELECT u, p, sha256(convert_to(r, 'UTF8')), r, t, retailer
    FROM unnest($1::text[], $2::text[], $3::text[], $4::timestamptz[], $5::text[])
         AS new (u, p, r, t, retailer)
    ON CONFLICT DO NOTHING
"""
_PURCHASES = """
    SELECT product_id, name, count(*), max(purchased_at),
           (SELECT count(DISTINCT receipt_hash) FROM exp.purchases WHERE user_id = $1) AS receipts
    FROM exp.purchases JOIN exp.products USING (product_id)
    WHERE user_id = $1 GROUP BY product_id, name ORDER BY product_id
"""


class PostgresGraph:
    """This stores the purchase graph in PostgreSQL."""

    def __init__(self, database: Database) -> None:
        self._database = database

    async def add(self, purchases: Sequence[Purchase]) -> None:
        lines = lines_of(purchases)
        product_ids = [line.item.product_id for line in lines]

        async def work(connection: Connection) -> None:
            await connection.execute(
                _ADD_PRODUCTS,
                product_ids,
                [line.item.name for line in lines],
                [line.item.brand for line in lines],
                [line.item.category for line in lines],
            )
            await connection.execute(
                _ADD_PURCHASES,
                [line.user_id for line in lines],
                product_ids,
                [line.receipt_id for line in lines],
                [line.purchased_at for line in lines],
                [line.retailer for line in lines],
            )

        try:
            await self._database.run(work, "batch")
        except _DATA_TO_BLAME as error:
            cause = str(error).partition("\n")[0]
            raise BadData(f"PostgreSQL refused a purchase: {cause}") from error

    async def purchases(self, user_id: str) -> Purchases:
        rows = await self._database.fetch(_PURCHASES, user_id)
        return Purchases(
            user_id, rows[0]["receipts"] if rows else 0, [Product(*r[:4]) for r in rows]
        )

    async def erase(self, erasure: Erasure) -> None:
        sql = "DELETE FROM exp.purchases WHERE user_id = ANY($1)"
        await self._database.fetch(sql, erasure.unit_ids, lane="batch")
