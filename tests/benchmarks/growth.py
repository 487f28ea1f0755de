"""The same work on a store that holds ten times the units."""

from contextlib import ExitStack
from functools import partial

from tests.benchmarks import ingestion
from tests.benchmarks.rig import (
    UNITS,
    alternating,
    assignment,
    filled,
    new_prefix,
    peak_megabytes,
    timed,
)
from tests.support.servers import sql

# Every unit is assigned and exposed, and every fifth has converted. Ids are as load.lua makes them.
FILL = """
    CREATE TEMP TABLE units AS
    SELECT '{id}'::uuid AS x, lpad((n * 7654321 % 100000000)::text, 8, '0') || '{prefix}' AS id,
           (ARRAY{arms}::uuid[])[1 + n % 2] AS arm, n
    FROM generate_series(0::bigint, {units} - 1) AS n;
    INSERT INTO exp.assignments (experiment_id, unit_id, variant_id) SELECT x, id, arm FROM units;
    INSERT INTO exp.exposures (experiment_id, user_id, variant_id, occurred_at, dated)
    SELECT x, id, arm, now(), false FROM units;
    INSERT INTO exp.conversions
        (experiment_id, user_id, metric, value, idempotency_key, occurred_at)
    SELECT x, id, 'purchase', n % 97, id, now() FROM units WHERE n % 5 = 0;
"""


class Store:
    def __init__(self, rig, service, units):
        self.rig, self.service, self.prefix = rig, service, new_prefix()
        self.name = service.create()
        self.request = assignment(self.name)
        stored, url = (
            service.api("GET", f"experiments/{self.name}"),
            service.env["SORTITION_DATABASE_URL"],
        )
        arms = [variant["id"] for variant in stored["variants"]]
        sql(url, FILL.format(id=stored["id"], prefix=self.prefix, arms=arms, units=units))
        sql(url, "VACUUM ANALYZE")
        sql(url, "CHECKPOINT")
        self.visit(UNITS)

    def visit(self, units):
        self.rig.send_all(self.service, filled(self.request, self.prefix, range(units)))

    def results(self):
        return timed(self.service.api, "GET", f"experiments/{self.name}/results")

    def repeat_assignment(self):
        return self.rig.rate(self.service, self.request, self.prefix)

    def first_assignment(self):
        return self.rig.rate(self.service, self.request, new_prefix(), units=0)

    def ingestion(self):
        return ingestion.rate_over_http(
            self.service, self.name, "exposures", ingestion.bodies("exposures", 5)
        )


def measure(rig, sizes):
    with ExitStack() as stack:
        # The watch for mismatches of one would run during the other's turn, so both go without it.
        settings = [rig.settings() | {"SORTITION_MISMATCH_SECONDS": "86400"} for _ in sizes]
        services = [stack.enter_context(rig.service(env)) for env in settings]
        stores = [
            Store(rig, service, units) for service, units in zip(services, sizes, strict=True)
        ]
        sized = f"{sizes[1]:,} / {sizes[0]:,} units"

        small, large = alternating(*(store.results for store in stores))
        rig.ratio(f"Results, {sized}", large, small, at_most=12, unit="{:.2f} s")
        for work in (Store.repeat_assignment, Store.ingestion, Store.first_assignment):
            small, large = alternating(*(partial(work, store) for store in stores))
            rig.ratio(f"{work.__name__.replace('_', ' ').capitalize()}, {sized}", large, small, 0.7)

        # Enough distinct units to fill the in-process cache.
        stores[1].visit(sizes[1] // 3)
        peak = peak_megabytes(services[1])
        rig.row(f"Peak memory at {sizes[1]:,} units", f"{peak:.0f} MB", "< 250", peak < 250)
        tables = ("assignments", "exposures", "conversions")
        per_row = "SELECT pg_total_relation_size('exp.{0}') / count(*) FROM exp.{0}"
        url = settings[1]["SORTITION_DATABASE_URL"]
        rig.row(
            "Bytes a row, with its index",
            ", ".join(f"{t[:-1]} {sql(url, per_row.format(t))[0][0]}" for t in tables),
        )
