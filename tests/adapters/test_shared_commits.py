"""Small requests that arrive together share a commit, and each gets what it would have alone."""

import asyncio
from random import Random

import pytest

from adapters.contracts.samples import NOON, new_id
from domain import ports
from tests.support.servers import sql

X, A = new_id(), new_id()


async def writer(container, table):
    """It writes one row for a unit."""
    tracked, events = (
        await container.get(ports.TrackedEvents),
        await container.get(ports.EventStore),
    )
    return {
        "events": lambda unit: tracked.add([ports.Event("user", unit, "buy", "1", 1, NOON)]),
        "exposures": lambda unit: events.add_exposures(X, [ports.Exposure(unit, A, NOON, True)]),
        "conversions": lambda unit: events.add_conversions(
            X, [ports.Conversion(unit, "buy", 1, unit, NOON)]
        ),
    }[table]


@pytest.mark.parametrize("table", ["events", "exposures", "conversions"])
async def test_a_commit_is_shared_and_a_failure_is_not(wire, on_postgres, database_url, table):
    write = await writer(wire(on_postgres), table)
    counted = f"SELECT count(*), count(DISTINCT xmin::text) FROM exp.{table}"
    await write("first")
    await asyncio.gather(*(write(f"u{number}") for number in range(50)))
    assert sql(database_url, counted) == [(51, 2)]

    unit = "unit_id" if table == "events" else "user_id"
    sql(database_url, f"ALTER TABLE exp.{table} ADD CHECK ({unit} <> 'bad')")
    answers = await asyncio.gather(*map(write, ("a", "bad", "b")), return_exceptions=True)
    assert [isinstance(answer, Exception) for answer in answers] == [False, True, False]
    assert sql(database_url, counted)[0][0] == 53


@pytest.mark.parametrize("seed", range(3))
async def test_the_answers_add_up_to_what_is_stored(wire, on_postgres, database_url, seed):
    random, container = Random(seed), wire(on_postgres)
    events, store = (
        await container.get(ports.EventStore),
        await container.get(ports.ConversionStore),
    )

    def conversions():
        unit, keys = random.choice("mnop"), [None, *map(str, range(150))]
        return [ports.Conversion(unit, random.choice("ab"), 1, random.choice(keys), NOON)] * 2

    def exposures():
        return [ports.Exposure(str(random.randrange(200)), A, NOON, True) for _ in range(3)]

    converted = exposed = 0
    for _ in range(4):
        added = await asyncio.gather(*(store.add(X, conversions(), n % 3 == 0) for n in range(40)))
        converted += sum(each.recorded for each in added)
        exposed += sum(await asyncio.gather(*(events.add_exposures(X, exposures()) for _ in added)))
    stored = "SELECT (SELECT count(*) FROM exp.conversions), (SELECT count(*) FROM exp.exposures)"
    assert sql(database_url, stored) == [(converted, exposed)]
