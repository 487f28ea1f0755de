"""ClickHouse behind a load balancer, where no two requests need reach the same replica.

The stand-in keeps nothing of a session, so the contract in test_tracked.py holds to that too.
"""

from datetime import timedelta

import pytest
from msgspec import to_builtins

from adapters.clickhouse.events import ClickHouseEvents
from adapters.contracts.samples import NOON, at, new_id
from adapters.support.member_lines import blocks_of
from domain import ports
from domain.ports import Cap, Figure, Measure
from tests.adapters.test_tracked import flat
from tests.support.servers import clickhouse_sql

X, A = new_id(), new_id()
UNITS = [f"u{n:02}" for n in range(30)]
CAPPED = Measure((Figure("sum", "buy", cap=Cap(0.9)),))
QUANTILE = Measure((Figure("count", "buy"),), has_histogram=True)


@pytest.fixture
def url(clickhouse):
    return clickhouse.new_database()


def query(*measures):
    return ports.AggregateQuery(
        ports.ExposureScope(X, until=at(60), since=NOON), (A,), "user", measures, ("os",)
    )


def orders(id_, price, properties=None):
    return [
        ports.Event("user", unit, "buy", id_, price * n, NOON, properties)
        for n, unit in enumerate(UNITS)
    ]


async def filled(container, events):
    seen = [ports.Exposure(u, A, NOON, True, attributes={"os": u[:2]}) for u in UNITS]
    await (await container.get(ports.EventStore)).add_exposures(X, seen)
    tracked = await container.get(ports.TrackedEvents)
    await tracked.add(events)
    return tracked


async def answers(tracked, asked):
    """The sums, the units' rows, and the moments and histograms over time, as one list."""
    sums = await tracked.sums(asked)
    for each in sums:
        each.cells.sort(key=lambda cell: str((cell.attribute, cell.value)))
    rows = {row.unit_id: row async for page in tracked.units(asked) for row in page}
    [over_time] = await tracked.sums_over_time(asked, [at(30)])
    moments = [(cell.moments, cell.histogram) for each in over_time for cell in each.cells]
    return flat(to_builtins([sums, sorted(rows.items()), moments]))


@pytest.mark.parametrize("ask", ["sums", "sums_of_active"])
async def test_caps_and_sums_come_from_the_same_events_though_a_replica_lags(wire, url, ask):
    events = await filled(wire({"SORTITION_CLICKHOUSE_URL": url}), orders("early", 1))
    clickhouse_sql(url, "SYSTEM STOP FETCHES events")
    await events.add(orders("late", 9))
    found = set()
    for _ in range(2):
        [sums] = await getattr(events, ask)(query(CAPPED))
        [whole] = (cell for cell in sums.cells if cell.attribute is None)
        found.add((sums.cap, round(whole.moments.values.mean, 6), whole.units_capped))
    assert found <= {(27, 14.4, 2), (270, 144, 2)}


@pytest.mark.parametrize(("limit", "value"), [("BATCH_BYTES", 1), ("_MAX_TABLES", 2)])
async def test_units_that_are_sent_in_several_batches_sum_as_in_memory(
    wire, url, monkeypatch, limit, value
):
    async def line_by_line(*arguments):
        async for block in blocks_of(*arguments):
            for line in block.splitlines(keepends=True):
                yield line

    monkeypatch.setattr("adapters.clickhouse.members.blocks_of", line_by_line)
    monkeypatch.setattr("adapters.clickhouse.members._BYTES_TO_COMPRESS", 400)
    monkeypatch.setattr(f"adapters.clickhouse.members.{limit}", value)
    found, expected = [
        await answers(
            await filled(wire(env), orders("1", 1) + orders("2", 3)), query(CAPPED, QUANTILE)
        )
        for env in ({"SORTITION_CLICKHOUSE_URL": url}, {})
    ]
    assert found == pytest.approx(expected)


def filtered(number, keys, length):
    """A measure whose filter has texts of its own, and passes the orders of one shop."""
    own = [(f"key {key}", (f"{number} {key} ".ljust(length, "é"), "any")) for key in range(keys)]
    where = (("shop", (str(number % 2),)), *own)
    baseline = Figure("sum", "buy", where, baseline=timedelta(days=1), cap=Cap(0.9))
    return Measure((Figure("sum", "buy", where, cap=Cap(0.9)), baseline))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("measures", "keys", "length"),
    [(71, 0, 0), (71, 19, 0), (2, 19, 25_000)],
    ids=["the most metrics", "over 1,000 parameters", "over 1 MiB of parameters"],
)
async def test_a_large_query_stays_within_a_servers_limits(wire, url, measures, keys, length):
    asked = query(*(filtered(number, keys, length) for number in range(measures)))
    passing = {f"key {key}": "any" for key in range(keys)}
    events = orders("1", 1, passing | {"shop": 0}) + orders("2", 3, passing | {"shop": 1})
    found, expected = [
        await answers(await filled(wire(env), events), asked)
        for env in ({"SORTITION_CLICKHOUSE_URL": url}, {})
    ]
    assert found == pytest.approx(expected)


@pytest.mark.parametrize("deletion", ["erasure", "expiry"])
async def test_a_deletion_reaches_rows_that_a_replica_lacks(wire, url, deletion):
    events = await wire({"SORTITION_CLICKHOUSE_URL": url}).get(ClickHouseEvents)
    await events.migrate()
    clickhouse_sql(url, "SYSTEM STOP FETCHES events")
    await events.add([ports.Event("user", "leaver", "buy", "1", 1, NOON)])
    if deletion == "erasure":
        await events.erase(ports.Erasure(("leaver",), ("user",), ()))
    else:
        await events.expire(at(1))
    assert [clickhouse_sql(url, "SELECT count() FROM events") for _ in range(2)] == ["0", "0"]
