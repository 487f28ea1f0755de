"""All that a store holds, as text. Each finds its tables or keys by itself."""

import neo4j
import redis

from tests.support.servers import clickhouse_sql, sql

_TABLES = """
    SELECT format('%I.%I', schemaname, tablename) FROM pg_tables
    WHERE schemaname NOT IN ('pg_catalog', 'information_schema')
"""


def of_postgres(url):
    tables = [name for (name,) in sql(url, _TABLES)]
    whole = " UNION ALL ".join(f"SELECT '{t}', string_agg(r::text, ' ') FROM {t} r" for t in tables)
    return {table: rows or "" for table, rows in sql(url, whole)}


def of_valkey(url):
    """A key that holds anything but text is an error."""
    with redis.Redis.from_url(url.replace("valkey", "redis"), decode_responses=True) as client:
        return {"valkey": repr({key: client.get(key) for key in client.scan_iter()})}


def of_clickhouse(url):
    tables = clickhouse_sql(url, "SHOW TABLES").split()
    return {f"clickhouse.{t}": clickhouse_sql(url, f"SELECT * FROM {t}") for t in tables}


def of_graph(env):
    auth = env["SORTITION_NEO4J_USER"], env["SORTITION_NEO4J_PASSWORD"]
    queries = "MATCH (n) RETURN properties(n)", "MATCH ()-[e]->() RETURN properties(e)"
    with neo4j.GraphDatabase.driver(env["SORTITION_NEO4J_URL"], auth=auth) as driver:
        return {
            "graph": repr([driver.execute_query(q, database_="neo4j").records for q in queries])
        }


def places_of(text, dumps):
    return {place for place, held in dumps.items() if text in held}
