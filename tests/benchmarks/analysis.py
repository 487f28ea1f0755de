"""A declared analysis on each database: against one plain query, and among ten times the events."""

from contextlib import ExitStack
from functools import partial
from urllib.parse import urlsplit

import pytest

from tests.benchmarks.rig import BOTH_CORES, alternating, on_cores, peak_megabytes, timed
from tests.support import servers
from tests.support.servers import clickhouse_sql, sql
from tests.support.service import TOKENS, Sortition, definition

DAY = 86_400
METRICS = [
    {"name": "revenue", "kind": "sum", "event": "purchase"},
    {"name": "orders", "kind": "count", "event": "purchase"},
    {"name": "bought", "kind": "rate", "event": "purchase"},
    {"name": "views", "kind": "count", "event": "view"},
    {"name": "crashed", "kind": "rate", "event": "crash", "better": "lower"},
]
ANALYSIS = {"primary": "revenue", "secondary": [metric["name"] for metric in METRICS[1:]]}
# Units enter in the two weeks that begin at START. The events cover four weeks before it and after.
START = 1_750_000_000
UNITS = f"""
    CREATE TEMP TABLE units AS
    SELECT '{{id}}'::uuid AS x, 'u' || n * 7654321 % 100000000 AS id,
           (ARRAY{{arms}}::uuid[])[1 + n % 2] AS arm,
           to_timestamp({START} + n * 14 * {DAY} / {{units}}) AS at
    FROM generate_series(0::bigint, {{units}} - 1) AS n;
    INSERT INTO exp.assignments (experiment_id, unit_id, variant_id, assigned_at)
    SELECT x, id, arm, at FROM units;
    INSERT INTO exp.exposures (experiment_id, user_id, variant_id, occurred_at, dated)
    SELECT x, id, arm, at, false FROM units;
"""
# In order of time. `name` and `seconds` are expressions, of the row's number n and a hash h of it.
EVENTS = {
    "postgres": """
        INSERT INTO exp.events
            (unit_type, name, unit_id, id, digest, value, occurred_at, from_device)
        SELECT 'user', {name}, 'u' || h % {units} * 7654321 % 100000000, n,
               int8send(n) || int8send(h), h / 1000 % 97, to_timestamp({seconds}), false
        FROM (SELECT generate_series({first}::bigint, {last} - 1) AS n) AS rows,
             LATERAL (SELECT hashint8extended(n, 0) & 4611686018427387903 AS h) AS hashes
    """,
    "clickhouse": """
        INSERT INTO events (unit_type, name, unit_id, id, value, occurred_at)
        SELECT 'user', {name}, concat('u', h % {units} * 7654321 % 100000000), toString(n),
               intDiv(h, 1000) % 97, toInt64({seconds}) * 1000000
        FROM (SELECT number AS n, intHash64(n) AS h FROM numbers({first}, {last} - {first}))
    """,
}
WANTED = "CASE WHEN n % 11 < 3 THEN 'purchase' WHEN n % 11 < 10 THEN 'view' ELSE 'crash' END"
# What an analyst would write: no caps, and no rule on who counts.
PLAIN = """
    SELECT variant_id, count(*), {sums} FROM (
        SELECT variant_id, {totals}
        FROM {units} AS u LEFT JOIN {events} AS e ON e.unit_id = u.user_id
        GROUP BY user_id, variant_id
    ) AS totals GROUP BY variant_id
"""


def plain_query(units, events, days_28):
    kinds = {"sum": "sum(value)", "count": "count(*)", "rate": "max(1)"}
    after = "e.occurred_at >= u.occurred_at"
    before = f"e.occurred_at < u.occurred_at AND e.occurred_at >= u.occurred_at - {days_28}"
    totals, sums = [], []
    for n, metric in enumerate(METRICS):
        for column, when in ((f"y{n}", after), (f"x{n}", before)):
            total = f"{kinds[metric['kind']]} FILTER (WHERE name = '{metric['event']}' AND {when})"
            totals.append(f"coalesce({total}, 0) AS {column}")
        sums.append(f"avg(y{n}), avg(x{n}), var_pop(y{n}), var_pop(x{n}), covar_pop(y{n}, x{n})")
    return PLAIN.format(sums=", ".join(sums), totals=", ".join(totals), units=units, events=events)


class Store:
    """With `is_crowded`, of every ten events four are long ago, and five are of another name."""

    def __init__(self, service, events, units, is_crowded):
        self.service, self.events = service, events
        self.url = service.env["SORTITION_DATABASE_URL"]
        self.run = partial(sql, self.url)
        if events == "clickhouse":
            self.run = partial(clickhouse_sql, service.env["SORTITION_CLICKHOUSE_URL"])
        defined = {"metrics": METRICS, "experiments": [definition("x", analysis=ANALYSIS)]}
        service.api("POST", "apply", defined)
        stored = service.api("GET", "experiments/x")
        self.arms = [variant["id"] for variant in stored["variants"]]
        sql(self.url, UNITS.format(id=stored["id"], arms=self.arms, units=units))
        self._fill(units, is_crowded)
        # The plain query gets as much memory as ours takes.
        sql(self.url, f"ALTER DATABASE {urlsplit(self.url).path[1:]} SET work_mem = '64MB'")
        sql(self.url, "VACUUM ANALYZE")
        sql(self.url, "CHECKPOINT")

    def _fill(self, units, is_crowded):
        wanted, insert = 10 * units, partial(EVENTS[self.events].format, units=units)
        recent, name = wanted, WANTED
        if self.events == "postgres":  # Indexes are built afterwards, which is far quicker.
            self.run("ALTER TABLE exp.events DROP CONSTRAINT events_pkey")
            self.run("DROP INDEX exp.events_name_occurred_at_idx")
        if is_crowded:
            recent, name = 6 * wanted, f"CASE WHEN n % 6 = 0 THEN {WANTED} ELSE 'scroll' END"
            long_ago = f"{START - 500 * DAY} + (n - {recent}) * {365 * DAY} / {4 * wanted}"
            self.run(insert(name=WANTED, seconds=long_ago, first=recent, last=10 * wanted))
        seconds = f"{START - 28 * DAY} + n * {56 * DAY} / {recent}"
        self.run(insert(name=name, seconds=seconds, first=0, last=recent))
        if self.events == "postgres":
            self.run(
                "SET maintenance_work_mem = '2GB'; CREATE INDEX ON exp.events (name, occurred_at);"
                "ALTER TABLE exp.events ADD PRIMARY KEY (unit_id, digest)"
            )
        else:
            self.run("OPTIMIZE TABLE events FINAL")

    def ours(self):
        found = self.service.api("GET", "experiments/x/results", timeout=600)["analysis"]
        return sorted(variant["uncapped_mean"] for variant in found["metrics"][0]["variants"])

    def plain(self):
        """The mean revenue in each variant."""
        if self.events == "postgres":
            query = plain_query("exp.exposures", "exp.events", "interval '672 hours'")
            return sorted(row[2] for row in self.run(query))
        rows = self.run(plain_query("plain_units", "events", 28 * DAY * 10**6)).splitlines()
        return sorted(float(row.split("\t")[2]) for row in rows)

    def download(self, units):
        path = "/api/v1/experiments/x/units.csv"
        with self.service.http.stream("GET", path, timeout=600) as reply:
            assert sum(chunk.count(b"\n") for chunk in reply.iter_bytes()) == units + 1

    def copy_units(self, units):
        """For the plain query in ClickHouse, which is not charged for it."""
        self.run(
            "CREATE TABLE plain_units ENGINE = Memory AS SELECT number % 2 AS variant_id, "
            "concat('u', number * 7654321 % 100000000) AS user_id, "
            f"toInt64({START} + intDiv(number * 14 * {DAY}, {units})) * 1000000 AS occurred_at "
            f"FROM numbers({units})"
        )


def measure(rig, events, units):
    """Nothing is pinned to a core here, since both databases can use two."""
    with on_cores(BOTH_CORES), ExitStack() as stack:
        postgres = stack.enter_context(servers.postgres())
        clickhouse = stack.enter_context(servers.clickhouse()) if events == "clickhouse" else None

        def store(is_crowded):
            env = TOKENS | {"SORTITION_MISMATCH_SECONDS": "86400"}
            env["SORTITION_DATABASE_URL"] = postgres.new_database()
            env |= {"SORTITION_CLICKHOUSE_URL": clickhouse.new_database()} if clickhouse else {}
            service = stack.enter_context(Sortition(env, "--no-worker"))
            return Store(service, events, units, is_crowded)

        usual, crowded = store(False), store(True)
        if clickhouse:
            usual.copy_units(units)
        assert usual.ours() == pytest.approx(usual.plain())
        plain, ours, among_more = alternating(
            *(partial(timed, work) for work in (usual.plain, usual.ours, crowded.ours))
        )
        in_seconds = {"at_most": 2, "unit": "{:.1f} s"}
        rig.ratio(f"Analysis of {units:,} units / plain, {events}", ours, plain, **in_seconds)
        rig.ratio("The same, with ten times the events", among_more, ours, **in_seconds)

        rig.row("Downloading those units", f"{timed(usual.download, units):.0f} s")
        peak = peak_megabytes(usual.service)
        rig.row("The service's peak memory in all of that", f"{peak:.0f} MB", "< 300", peak < 300)
        erasing = timed(usual.service.api, "DELETE", "users/u7654321")
        rig.row("Erasing one of those users", f"{erasing:.1f} s")
