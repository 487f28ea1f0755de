"""An analysis on PostgreSQL reads the rows of its own units, and not those of everyone."""

from datetime import timedelta

import pytest

from adapters.contracts.samples import NOON, at, new_id
from domain import ports
from entrypoints.bootstrap.wiring import build_container
from tests.support.processes import eventually
from tests.support.servers import blocking, sql
from tests.support.service import MEMORY

SMALL, LARGE, VARIANT = new_id(), new_id(), new_id()
SPENT = ports.Measure(
    (ports.Figure("sum", "buy"), ports.Figure("sum", "buy", baseline=timedelta(days=28)))
)
ROWS_READ = """
    SELECT (SELECT sum(seq_tup_read) FROM pg_stat_user_tables)
         + (SELECT sum(idx_tup_read) FROM pg_stat_user_indexes)
"""


def add_events(url, unit_id, count, days_after_noon):
    """Add a purchase of 1 for each n up to `count`, under the id that the SQL `unit_id` gives."""
    sql(
        url,
        f"""
        INSERT INTO exp.events (unit_type, name, unit_id, id, digest, value, occurred_at,
                                from_device)
        SELECT 'user', 'buy', {unit_id}, n, uuid_send(gen_random_uuid()), 1, $1, false
        FROM generate_series(1, {count}) AS n
        """,
        NOON + timedelta(days_after_noon),
    )


def add_experiment(url, experiment_id, prefix, units):
    """Each unit has a linked id, a conversion, and a purchase under each of its two ids."""
    keys, time = f"'{experiment_id}', '{VARIANT}'", f"'{NOON.isoformat()}'"
    rows = {
        "assignments": f"{keys}, {time}, u",
        "exposures": f"{keys}, {time}, NULL, true, u",
        "conversions": f"'{experiment_id}', {time}, 1, u, 'buy', u",
        "links": f"'anon_' || u, u, {time}",
    }
    ids = f"SELECT '{prefix}' || n AS u FROM generate_series(1, {units}) AS n"
    for table, row in rows.items():
        sql(url, f"INSERT INTO exp.{table} SELECT {row} FROM ({ids}) AS ids")
    add_events(url, f"'{prefix}' || n", units, 1)
    add_events(url, f"'anon_{prefix}' || n", units, 1)


def analyse(url, experiment_id):
    """Give the total that was spent, and the number of rows that every kind of report read."""
    scope = ports.ExposureScope(experiment_id, until=at(10_000))
    query = ports.AggregateQuery(scope, (VARIANT,), "user", (SPENT,))
    env = {f"SORTITION_ADAPTER_{slot}": "postgres" for slot in ("STORE", "EVENTS")}

    async def run():
        async with build_container(MEMORY | env | {"SORTITION_DATABASE_URL": url}) as container:
            store = await container.get(ports.EventStore)
            tracked = await container.get(ports.TrackedEvents)
            await store.aggregates(scope)
            await store.daily_exposures(scope)
            await store.totals(experiment_id)
            assert [page async for page in (await container.get(ports.Cohorts)).members(query)]
            assert [page async for page in tracked.units(query)]
            [sums] = await tracked.sums(query)
            return round(sums.cells[0].moments.units * sums.cells[0].moments.values.mean)

    def rows_read():
        others = "SELECT FROM pg_stat_activity WHERE datname = current_database() OFFSET 1"
        eventually(lambda: not sql(url, others))  # A session reports as it ends.
        return sql(url, ROWS_READ)[0][0]

    before = rows_read()
    return blocking(run()), rows_read() - before


@pytest.mark.parametrize("has_statistics", [False, True])
def test_a_small_experiment_does_not_read_the_rows_of_a_large_one(database_url, has_statistics):
    add_experiment(database_url, LARGE, "large", 10_000)
    add_experiment(database_url, SMALL, "small", 20)
    if has_statistics:
        sql(database_url, "ANALYZE")
    spent, rows = analyse(database_url, SMALL)
    assert spent == 60
    assert rows < 3000


def test_old_events_of_anonymous_ids_are_not_read(database_url):
    add_experiment(database_url, LARGE, "u", 300)
    add_events(database_url, "'anon_' || n", 30_000, -400)
    sql(database_url, "ANALYZE")
    spent, rows = analyse(database_url, LARGE)
    assert spent == 900
    assert rows < 20_000


def test_an_exposure_dated_1970_adds_only_the_old_events_of_its_own_unit(database_url):
    add_experiment(database_url, LARGE, "u", 300)
    add_events(database_url, "'u' || 1 + n % 300", 30_000, -400)
    sql(database_url, "ANALYZE")
    _, usual_rows = analyse(database_url, LARGE)
    sql(database_url, "UPDATE exp.exposures SET occurred_at = 'epoch' WHERE user_id = 'u7'")
    spent, rows = analyse(database_url, LARGE)
    assert spent == 900 + 100
    assert rows < usual_rows + 1000
