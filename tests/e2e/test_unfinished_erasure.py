"""An erasure that was cut off is finished by a worker, and until then the page says so."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import dumps
from tests.support.processes import eventually
from tests.support.servers import sql
from tests.support.service import TOKENS, Sortition

USER, VISITOR = "leaver-7", "anon_leaver-7-0123456789012"
# Each deletion of an exposure waits, so the erasure cannot end before the process is killed.
_HOLD_UP = """
    CREATE FUNCTION hold_up() RETURNS trigger LANGUAGE plpgsql AS
        'BEGIN PERFORM pg_sleep(60); RETURN NULL; END';
    CREATE TRIGGER hold_up BEFORE DELETE ON exp.exposures EXECUTE FUNCTION hold_up();
"""


def page_of(service, unit_id):
    return service.http.get("/dashboard/users", params={"id": unit_id}).text


@pytest.mark.slow
def test_a_worker_finishes_the_erasure_of_a_process_that_was_killed(database_url):
    env = TOKENS | {"SORTITION_DATABASE_URL": database_url}
    with Sortition(env, "--no-worker") as service, ThreadPoolExecutor() as pool:
        name = service.create(anonymous=True, overrides={USER: "control"})
        service.api("POST", "identify", {"anonymous_id": VISITOR, "unit_id": USER})
        service.record(name, "exposures", [{"user_id": VISITOR, "variant": "control"}])
        sql(database_url, _HOLD_UP)
        pool.submit(service.http.delete, f"/api/v1/users/{USER}")
        eventually(lambda: sql(database_url, "SELECT FROM exp.erased"))
        service.kill()
        sql(database_url, "DROP FUNCTION hold_up CASCADE")

        service.start()
        for unit_id in (USER, VISITOR):
            assert "is being erased" in page_of(service, unit_id)
            assert "was erased" not in page_of(service, unit_id)
        with Sortition(env, command="worker"):
            eventually(lambda: "was erased" in page_of(service, USER), 60)
        assert dumps.places_of("leaver", dumps.of_postgres(database_url)) == set()
