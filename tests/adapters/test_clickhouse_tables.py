"""Which tables Sortition takes for its own, and how it writes to each kind."""

import re
from pathlib import Path

import pytest

from adapters.clickhouse import connection
from adapters.contracts.samples import NOON, at
from domain import ports
from tests.adapters import test_tracked
from tests.adapters.test_clickhouse import SPENT, buy, opened, spent
from tests.support.servers import clickhouse_sql
from tests.support.service import run

# As the first release created it.
RELEASED = """
    CREATE TABLE events (
        name LowCardinality(String), unit_type LowCardinality(String), unit_id String, id String,
        value Float64, occurred_at Int64, streamed_at Nullable(Int64), from_device Bool,
        properties String, texts Map(String, String),
        rank Int64
            DEFAULT if(from_device, 0, 9000000000000000000) - toUnixTimestamp64Nano(now64(9)),
        INDEX by_unit SHA256(unit_id) TYPE bloom_filter(0.001)
    )
    ENGINE = ReplacingMergeTree(rank)
    PARTITION BY greatest(intDiv(occurred_at, 2592000000000), 600)
    ORDER BY (name, unit_type, unit_id, id)
    SETTINGS fsync_after_insert = 1, fsync_part_directory = 1
"""
THEIRS = """
    CREATE TABLE events (name String, unit_type String, unit_id String, occurred_at DateTime)
    ENGINE = MergeTree ORDER BY occurred_at
"""
PLAIN = "ReplacingMergeTree(rank)"
REPLICATED = "ReplicatedReplacingMergeTree('/clickhouse/{shard}/events', '{replica}', rank)"
SHARED = "SharedReplacingMergeTree('/clickhouse/tables/{uuid}/{shard}', '{replica}', rank)"
MANUAL = (Path(__file__).parents[2] / "docs/reference/clickhouse.md").read_text()
LOCAL, DISTRIBUTED = re.findall(r"(?s)CREATE TABLE events.*?(?=;)", MANUAL)
ON_CLUSTER = {"SORTITION_CLICKHOUSE_CLUSTER": "main"}


def changed(sql, old, new):
    assert old in sql
    return sql.replace(old, new)


def with_engine(engine):
    return changed(RELEASED, PLAIN, engine)


def sharded(old, new):
    return [LOCAL, changed(DISTRIBUTED, old, new)]


# The statements that make the tables, the settings, and what the refusal says.
FOREIGN = {
    "someone else's": ([THEIRS], {}, "`events` has no column `name LowCardinality"),
    "times of another type": (
        [changed(RELEASED, "occurred_at Int64", "occurred_at UInt32")],
        {}, "no column `occurred_at Int64`",
    ),
    "keeps every copy": ([with_engine("MergeTree")], {}, "engine"),
    "keeps the last copy": ([with_engine("ReplacingMergeTree")], {}, "engine"),
    "keeps the latest copy": ([with_engine("ReplacingMergeTree(occurred_at)")], {}, "engine"),
    "ranks otherwise": ([changed(RELEASED, ") - toUnix", ") + toUnix")], {}, (
"default for the column `rank`"
)),
    "a longer key": ([changed(RELEASED, "_id, id)", "_id, id, occurred_at)")], {}, "sorting key"),
    "a shorter key": ([changed(RELEASED, "_id, id)", "_id)")], {}, "sorting key"),
    "other partitions": ([changed(RELEASED, "2592000000000", "86400000000")], {}, "partition key"),
    "someone else's on each shard": (
        [changed(THEIRS, "events", "events_local"), DISTRIBUTED], ON_CLUSTER, "has no column",
    ),
    "every copy on each shard": (
        [re.sub("ENGINE = .*", "ENGINE = MergeTree", LOCAL), DISTRIBUTED],
        ON_CLUSTER, "`events_local` .*engine",
    ),
    "copies on any shard": (sharded("cityHash64(unit_id)", "rand()"), ON_CLUSTER, "sharding key"),
    "not on a cluster": ([LOCAL, RELEASED], ON_CLUSTER, "Distributed"),
    "a cluster that is not named": ([LOCAL, DISTRIBUTED], {}, "SORTITION_CLICKHOUSE_CLUSTER"),
    "another cluster": (
        [LOCAL, DISTRIBUTED], {"SORTITION_CLICKHOUSE_CLUSTER": "other"}, "Distributed",
    ),
    "spread over another table": (
        [changed(RELEASED, "events", "other"), *sharded(" events_local,", " other,")],
        ON_CLUSTER, "Distributed",
    ),
}  # fmt: skip


@pytest.fixture
def url(clickhouse):
    return clickhouse.new_database()


def create(url, statements):
    """Each table that holds rows gets one. It returns a function that reads them all."""
    for statement in statements:
        clickhouse_sql(url, statement)
    where = "database = currentDatabase() AND engine != 'Distributed'"
    tables = clickhouse_sql(url, f"SELECT name FROM system.tables WHERE {where}").split()
    for table in tables:
        row = "(name, unit_type, unit_id, occurred_at) VALUES ('buy', 'user', 'u', 1700000000)"
        clickhouse_sql(url, f"INSERT INTO {table} {row}")
    return lambda: [clickhouse_sql(url, f"SELECT * FROM {table}") for table in tables]


def deletions(events):
    return [lambda: events.expire(NOON), lambda: events.erase(ports.Erasure(("u",), ("user",), ()))]


@pytest.mark.parametrize(("statements", "env", "words"), FOREIGN.values(), ids=FOREIGN)
async def test_a_table_that_is_not_ours_is_refused_and_left_alone(
    wire, url, statements, env, words
):
    rows = create(url, statements)
    before, events = rows(), await opened(wire, url, **env)
    for use in (
        events.migrate,
        events.check,
        *deletions(events),
        lambda: events.add([buy("1", 1)]),
        lambda: events.names(9),
        lambda: events.distinct_names(9),
        lambda: events.recent("user", "u", 9),
        lambda: events.sums(SPENT),
        lambda: events.sums_of_active(SPENT),
        lambda: anext(events.units(SPENT)),
    ):
        with pytest.raises(ports.Misconfigured, match=words):
            await use()
    assert rows() == before


async def test_a_table_that_took_the_place_of_ours_is_left_alone(wire, url):
    processes = [await opened(wire, url) for _ in range(3)]
    for events in processes:
        await events.migrate()
    rows = create(url, ["DROP TABLE events", THEIRS])
    before, (first, second, third) = rows(), processes
    for use in (deletions(first)[0], deletions(second)[1], third.check, lambda: third.names(9)):
        with pytest.raises(ports.Misconfigured, match="has no column"):
            await use()
    assert rows() == before


async def test_a_table_that_was_dropped_is_not_created_again_unasked(wire, url):
    events = await opened(wire, url)
    await events.check()
    clickhouse_sql(url, "DROP TABLE events")
    for _ in range(2):
        with pytest.raises(ports.Misconfigured, match="UNKNOWN_TABLE"):
            await events.check()


@pytest.mark.slow
@pytest.mark.parametrize("command", ["migrate", "copy-events"])
def test_a_command_refuses_someone_elses_table(postgres, url, command):
    rows = create(url, [THEIRS])
    before = rows()
    env = {"SORTITION_DATABASE_URL": postgres.new_database(), "SORTITION_CLICKHOUSE_URL": url}
    ended = run(command, env=env)
    assert (ended.returncode != 0, "has no column" in ended.stderr, rows()) == (True, True, before)


@pytest.mark.parametrize("engine", [PLAIN, REPLICATED, SHARED], ids=["plain", "replicas", "cloud"])
async def test_a_released_table_works_unchanged(wire, url, engine):
    clickhouse_sql(url, with_engine(engine))
    before, events = clickhouse_sql(url, "SHOW CREATE TABLE events"), await opened(wire, url)
    await events.check()
    for value in (3, 100):
        await events.add([buy("1", value)])
    await events.expire(at(-1))
    assert (await spent(events), clickhouse_sql(url, "SHOW CREATE TABLE events")) == (3, before)


@pytest.mark.parametrize(
    ("statements", "env", "profile", "is_buffered"),
    [
        ([RELEASED], {}, {}, False),
        ([with_engine(REPLICATED)], {}, {}, True),
        ([with_engine(SHARED)], {}, {"wait_for_async_insert": 0}, True),
        ([LOCAL, DISTRIBUTED], ON_CLUSTER, {}, True),
        ([with_engine(REPLICATED)], {}, {"insert_quorum_parallel": 0}, False),
    ],
    ids=["plain", "replicas", "cloud", "cluster", "quorum inserts one at a time"],
)
async def test_inserts_wait_in_the_servers_buffer_only_if_they_are_replicated(
    wire, url, monkeypatch, statements, env, profile, is_buffered
):
    for name, value in profile.items():
        monkeypatch.setitem(connection._SETTINGS, name, value)
    noted = "sent String DEFAULT concat(getSetting('async_insert'), getSetting('{}')), INDEX"
    for statement in statements:
        clickhouse_sql(url, statement.replace("INDEX", noted.format("wait_for_async_insert")))
    await (await opened(wire, url, **env)).add([buy("1", 3)])
    expected = "truetrue" if is_buffered else "falsetrue"
    assert clickhouse_sql(url, "SELECT sent FROM events") == expected


@pytest.mark.slow
class TestOnTheManualsCluster(test_tracked.TestWithEachStore):
    # That test is of PostgreSQL's two ways to find events.
    test_events_that_are_looked_up_by_id_sum_as_those_that_are_scanned = None

    @pytest.fixture
    def container(self, wire, url):
        for statement in (LOCAL, DISTRIBUTED):
            clickhouse_sql(url, statement)
        return wire({"SORTITION_CLICKHOUSE_URL": url} | ON_CLUSTER)
