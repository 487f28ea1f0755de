"""Large arrays as parameters."""

from collections.abc import Sequence

import msgspec

from adapters.postgres.database import Connection

_encode = msgspec.json.Encoder().encode


def array_text(values: Sequence[object]) -> str:
    """For a parameter such as `$1::text::uuid[]`. The driver takes far longer over each item.

    Inside its brackets a JSON array is a PostgreSQL one, but for control characters, which no id,
    key or name may hold.
    """
    return f"{{{_encode(values)[1:-1].decode()}}}"


def json_array_text(documents: Sequence[object]) -> str:
    """For `$1::text::jsonb[]`. If all are empty it is too, and `unnest` pads it with nulls."""
    if not any(documents):
        return "{}"
    return array_text([_encode(each).decode() if each else None for each in documents])


def columns_from(first: int, *types: str) -> str:
    """A column from each such parameter, beginning with number `first`.

    Without the subquery the planner would parse each array too, only to count its items."""
    arrays = (f"(SELECT ${number}::text::{kind}[])" for number, kind in enumerate(types, first))
    return ", ".join(f"unnest({array})" for array in arrays)


async def write_rows(connection: Connection, sql: str, rows: Sequence[Sequence[object]]) -> None:
    """One statement, whose parameters are the columns of these rows.

    The driver's `executemany` is no substitute: if it is cancelled while it sends, it never ends,
    and its transaction keeps its locks.
    """
    if rows:
        await connection.execute(sql, *zip(*rows, strict=True))
