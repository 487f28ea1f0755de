"""What ClickHouse must do beyond the contract, which test_tracked.py holds it to."""

import asyncio
import re
from pathlib import Path

import pytest

from adapters.clickhouse import connection, table
from adapters.clickhouse.events import ClickHouseEvents
from adapters.contracts.samples import NOON, at, new_id
from adapters.support.epoch import microseconds
from domain import ports
from tests.support.processes import free_port
from tests.support.proxy import Proxy
from tests.support.servers import clickhouse_sql

X, A, DAY = new_id(), new_id(), 24 * 60
SPENT = ports.AggregateQuery(
    ports.ExposureScope(X, until=at(90 * DAY)),
    (A,),
    "user",
    (ports.Measure((ports.Figure("sum", "buy"),)),),
)


@pytest.fixture
def url(clickhouse):
    return clickhouse.new_database()


async def opened(wire, url, **env):
    container = wire({"SORTITION_CLICKHOUSE_URL": url} | env)
    seen = [ports.Exposure("u", A, NOON, True)]
    await (await container.get(ports.EventStore)).add_exposures(X, seen)
    return await container.get(ClickHouseEvents)


def buy(id_, value, minutes=0, from_device=False):
    return ports.Event("user", "u", "buy", id_, value, at(minutes), None, from_device)


async def spent(events):
    [sums] = await events.sums(SPENT)
    return sums.cells[0].moments.values.mean


async def test_repeats_count_once_before_and_after_a_merge(wire, url):
    events = await opened(wire, url)
    await events.migrate()
    clickhouse_sql(url, "SYSTEM STOP MERGES events")
    for batch in (
        [buy("resent", 1), buy("months apart", 2), buy("replaced", 100, from_device=True)],
        [buy("resent", 100), buy("months apart", 100, 70 * DAY), buy("replaced", 4, 40 * DAY)],
        [buy("resent", 100), buy("replaced", 100, from_device=True)],
    ):
        await events.add(batch)
    for rows in ("8", "5"):  # Copies in different partitions are never merged.
        assert clickhouse_sql(url, "SELECT count() FROM events") == rows
        assert await spent(events) == 7
        assert [name.count for name in await events.names(9)] == [3]
        assert sorted(event.value for event in await events.recent("user", "u", 9)) == [1, 2, 4]
        clickhouse_sql(url, "SYSTEM START MERGES events")
        clickhouse_sql(url, "OPTIMIZE TABLE events FINAL")


@pytest.fixture
async def both_databases(wire, url, on_postgres):
    """The events in PostgreSQL, and those in ClickHouse."""
    container = wire(on_postgres | {"SORTITION_ADAPTER_EVENTS": "postgres"})
    seen = [ports.Exposure("u", A, NOON, True)]
    await (await container.get(ports.EventStore)).add_exposures(X, seen)
    return await container.get(ports.TrackedEvents), await opened(wire, url)


@pytest.mark.parametrize("replaces_a_devices", [False, True])
@pytest.mark.parametrize(
    ("day", "in_clickhouse"), [(-190, 3), (-62, 3), (-31, 0), (120, 0), (151, 3)]
)
async def test_a_copy_counts_only_in_clickhouse_if_the_winner_is_dated_far_from_the_span(
    both_databases, day, in_clickhouse, replaces_a_devices
):
    """The span is from day -1 to day 90. The manual has these cases as a table."""
    copies = [buy("order", 100, day * DAY), buy("order", 3, DAY, replaces_a_devices)]
    for events in both_databases:
        for copy in reversed(copies) if replaces_a_devices else copies:
            await events.add([copy])
        assert await events.recent("user", "u", 9) == copies[:1]
    assert [await spent(events) for events in both_databases] == [0, in_clickhouse]


async def test_a_copy_counts_only_in_clickhouse_once_the_winner_has_expired(both_databases):
    for events in both_databases:
        await events.add([buy("order", 100, -31 * DAY)])
        await events.add([buy("order", 3, DAY)])
        await events.expire(at(-30 * DAY))
    assert [await spent(events) for events in both_databases] == [0, 3]


async def test_an_erased_id_is_not_in_the_record_of_its_deletion(wire, url):
    events = await opened(wire, url)
    await events.add([ports.Event("user", "leaver", "buy", "1", 1, NOON)])
    await events.erase(ports.Erasure(("leaver",), ("user",), ()))
    ours = "database = currentDatabase()"
    record = clickhouse_sql(url, f"SELECT command, is_done FROM system.mutations WHERE {ours}")
    assert ("leaver" in record, record[-1]) == (False, "1")


async def test_analyses_that_run_at_once_keep_apart(wire, url):
    events = await opened(wire, url)
    await events.add([buy("1", 3)])
    assert await asyncio.gather(*(spent(events) for _ in range(4))) == [3] * 4


async def test_an_insert_whose_answer_is_lost_can_be_repeated(wire, url):
    port = re.search(r":(\d+)/", url)[1]
    with Proxy(int(port)) as proxy:
        events = await opened(wire, url.replace(f":{port}/", f":{proxy.port}/"))
        await events.check()
        proxy.cut()
        with pytest.raises(ports.Unavailable, match="ClickHouse"):
            await events.add([buy("1", 3)])
        proxy.heal()
        proxy.lose_answer_to(b"cut-off")
        await asyncio.gather(events.add([buy("cut-off", 3)]), return_exceptions=True)
        proxy.heal()
        await events.add([buy("cut-off", 3)])
        assert (proxy.answers_lost, await spent(events)) == (1, 3)


async def test_each_wrong_setting_is_named_without_the_password(wire, url):
    for wrong, env, kind, words in (
        (url, {"SORTITION_CLICKHOUSE_PASSWORD": "guess"}, ports.Misconfigured, "AUTHENTICATION"),
        (f"{url}x", {}, ports.Misconfigured, "UNKNOWN_DATABASE"),
        (url, {"SORTITION_CLICKHOUSE_CLUSTER": "main"}, ports.Misconfigured, "UNKNOWN_TABLE"),
        (f"http://u:testpassword@127.0.0.1:{free_port()}", {}, ports.Unavailable, "not available"),
    ):
        with pytest.raises(kind, match=words) as raised:
            await (await opened(wire, wrong, **env)).check()
        assert "testpassword" not in str(raised.value)


def test_the_manuals_table_for_a_cluster_is_ours_but_for_its_engine():
    manual = (Path(__file__).parents[2] / "docs/reference/clickhouse.md").read_text()
    ours = [line for line in table.CREATE.splitlines() if not line.startswith(("CREATE", "ENGINE"))]
    assert [line for line in ours if line not in manual] == []


async def test_a_row_that_is_refused_fails_no_other_request(wire, url):
    events = await opened(wire, url)
    await events.migrate()
    clickhouse_sql(url, "ALTER TABLE events ADD CONSTRAINT small CHECK value < 9")
    adding = (events.add([buy(str(value), value)]) for value in (1, 100, 2))
    answers = await asyncio.gather(*adding, return_exceptions=True)
    assert ([answer is None for answer in answers], await spent(events)) == ([True, False, True], 3)


async def test_a_full_disk_fails_the_check_until_an_insert_works(wire, url):
    events = await opened(wire, url)
    await events.migrate()
    room = "ALTER TABLE events MODIFY SETTING min_free_disk_bytes_to_perform_insert = {}".format
    clickhouse_sql(url, room(10**18))
    with pytest.raises(ports.Unavailable):
        await events.add([buy("1", 5)])
    with pytest.raises(ports.Unusable, match="no space left"):
        await events.check()
    clickhouse_sql(url, room(0))
    await events.add([buy("1", 5)])
    await events.check()


@pytest.mark.parametrize("is_large", [False, True], ids=["a small experiment", "one dated 1970"])
async def test_the_events_of_other_ids_are_skipped(wire, url, monkeypatch, is_large):
    container = wire({"SORTITION_CLICKHOUSE_URL": url})
    seen = [ports.Exposure("u", A, NOON.replace(year=1970) if is_large else NOON, True)]
    seen += [ports.Exposure(f"u{n}", A, NOON, True) for n in range(6000 if is_large else 20)]
    await (await container.get(ports.EventStore)).add_exposures(X, seen)
    events = await container.get(ClickHouseEvents)
    await events.add([buy("1", len(seen))])
    clickhouse_sql(
        url,
        "INSERT INTO events (name, unit_type, unit_id, id, occurred_at) "
        f"SELECT 'buy', 'user', concat('anon_', number), '', "
        f"{microseconds(at(-400 * DAY if is_large else 0))} FROM numbers(300000)",
    )
    monkeypatch.setitem(connection._SETTINGS, "max_rows_to_read", 100_000)
    assert await spent(events) == pytest.approx(1)
