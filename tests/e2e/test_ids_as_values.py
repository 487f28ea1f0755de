"""An erased user's id goes from every place that holds it as a value."""

import pytest

from tests.support import dumps
from tests.support.servers import sql
from tests.support.service import TOKENS, VIEWER, Sortition
from tests.support.trials import Trial

USER = "leaver-7"
_KEEP = "UPDATE exp.results SET final = results ->> 'analysis'"


@pytest.mark.slow
def test_no_table_and_no_reply_holds_the_id_after_the_erasure(database_url):
    env = TOKENS | {"SORTITION_DATABASE_URL": database_url}
    with Sortition(env, "--no-worker") as service:
        metrics = {
            "bought": {"kind": "rate", "event": "buy"},
            "gifts": {"kind": "count", "event": "buy", "where": {"recipient": USER}},
        }
        analysis = {"primary": "bought", "secondary": ["gifts"], "segments": ["account"]}
        targeting = [{"attribute": "account", "op": "ne", "value": USER}]
        trial = Trial(service, metrics, analysis, targeting=targeting)
        trial.expose("a", [USER], attributes={"account": USER})
        trial.track("buy", trial.both(20)[1], properties={"recipient": USER[::-1]})
        trial.patch(status="completed")
        results = f"experiments/{trial.name}/results"
        service.http.get(f"/dashboard/experiments/{trial.name}").raise_for_status()
        sql(database_url, _KEEP)
        before = service.api("GET", results)["analysis"]
        tables = "experiments audit exposures results metric_definitions metric_audit"
        held = dumps.places_of(USER, dumps.of_postgres(database_url))
        assert held == {f"exp.{table}" for table in tables.split()}

        service.api("DELETE", f"users/{USER}")
        assert dumps.places_of(USER, dumps.of_postgres(database_url)) == set()
        gifts = f"metrics/{trial.own('gifts')}"
        for path in (f"{results}?max_age=9999", results, gifts, f"{gifts}/audit"):
            assert USER not in repr(service.api("GET", path, headers=VIEWER))
        after = service.api("GET", results)["analysis"]
        assert repr(after) == repr(before).replace(USER, "(erased)")
