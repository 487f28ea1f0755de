"""An erasure costs what the user has stored, and not what everyone has."""

import re

from application.erasure.erase import Erase
from entrypoints.bootstrap.wiring import build_container
from tests.stored.test_safe_migrations import FIRST_RELEASE
from tests.support import dumps
from tests.support.processes import eventually
from tests.support.servers import blocking, sql
from tests.support.service import TOKENS, run


def test_an_erasure_reads_only_its_own_rows_also_after_an_upgrade(database_url):
    sql(database_url, FIRST_RELEASE)
    [(experiment,)] = sql(database_url, "SELECT id FROM exp.experiments WHERE name = 'rules'")
    env = TOKENS | {"SORTITION_DATABASE_URL": database_url, "SORTITION_GAUGE_SECONDS": "999"}
    assert run("migrate", env=env).returncode == 0
    rows = {
        "assignments": f"'{experiment}', '{experiment}', now(), u",
        "exposures": f"'{experiment}', '{experiment}', now(), NULL, true, u",
        "conversions": f"'{experiment}', now(), 1, u, 'm', u",
        "events": "now(), NULL, 1, false, u, '', 'user', 'buy', '1'",
        "purchases": "u, 'p1', '', 'r', now()",
        "enrollments": "u, 'ready', u, now(), now(), now(), true",
        "links": "'anon_' || u, u, now()",
        "queue (body)": "json_build_object('user_id', u)",
    }
    for table, row in rows.items():
        users = "SELECT 'many-' || n AS u FROM generate_series(1, 20000) AS n"
        sql(database_url, f"INSERT INTO exp.{table} SELECT {row} FROM ({users}) AS users")

    async def erase():
        async with build_container(env) as container:
            await (await container.get(Erase))("ada", "many-77")

    def rows_read():
        others = "SELECT FROM pg_stat_activity WHERE datname = current_database() OFFSET 1"
        eventually(lambda: not sql(database_url, others))  # A session reports as it ends.
        return sql(database_url, _READ)[0][0]

    before = rows_read()
    blocking(erase())
    assert 0 < rows_read() - before < 5000
    assert [
        place
        for place, held in dumps.of_postgres(database_url).items()
        if re.search(r"many-77\b", held)
    ] == []


_READ = """
    SELECT (SELECT sum(seq_tup_read) FROM pg_stat_user_tables)
         + (SELECT sum(idx_tup_read) FROM pg_stat_user_indexes)
"""
