"""An apply of thousands of experiments."""

from tests.support.servers import sql
from tests.support.service import Sortition, definition

SLOW_ROWS = """
    CREATE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql AS
        'BEGIN PERFORM pg_sleep(0.05); RETURN NEW; END';
    CREATE TRIGGER dawdle BEFORE INSERT ON exp.experiments FOR EACH ROW EXECUTE FUNCTION dawdle();
"""


def test_one_that_runs_out_of_time_stores_nothing_and_holds_up_no_later_edit(database_url):
    env = {"SORTITION_DATABASE_URL": database_url, "SORTITION_DATABASE_TIMEOUT_SECONDS": "3"}
    # More than the socket holds, so that time runs out while some is still to be sent.
    many = [definition(description="word " * 400) for _ in range(600)]
    with Sortition(env) as service:
        sql(database_url, SLOW_ROWS)
        service.api("POST", "apply", {"experiments": many}, 503, timeout=25)
        service.create("next")
        assert sql(database_url, "SELECT name FROM exp.experiments") == [("next",)]
