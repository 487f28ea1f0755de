import subprocess

import pytest
from openapi_spec_validator import validate

from tests.support.manual import DOCUMENTED_ROUTES
from tests.support.servers import BIN
from tests.support.service import Sortition


def test_the_description_is_valid_and_has_exactly_the_routes_of_the_manual(service):
    description = service.http.get("/schema/openapi.json").json()
    validate(description)
    described = {
        (method.upper(), path) for path, item in description["paths"].items() for method in item
    }
    pages = {route for route in described if route[1] == "/" or route[1].startswith("/dashboard/")}
    assert described - pages == set(DOCUMENTED_ROUTES)


@pytest.mark.slow
@pytest.mark.timeout(900)
def test_generated_requests_find_no_5xx_and_no_reply_off_its_schema(database_url, folder):
    """Open, so that every route is reached. Most paths name a real experiment and user."""
    (folder / "schemathesis.toml").write_text(
        """
        [dictionaries.experiments]
        values = ["checkout_button", "assistant_prompt", "search_ranking"]
        [dictionaries.users]
        values = ["user-123"]
        [parameters]
        "path.experiment" = { dictionary = "experiments", probability = 0.8 }
        "path.key" = { dictionary = "experiments", probability = 0.8 }
        "path.user_id" = { dictionary = "users", probability = 0.5 }
        """
    )
    checks = "not_a_server_error,status_code_conformance,"
    checks += "content_type_conformance,response_schema_conformance"
    with Sortition(
        {"SORTITION_DATABASE_URL": database_url}, "--demo", "--data-dir", folder
    ) as service:
        service.enroll("user-123")
        options = [
            "--seed",
            "2026",
            "--max-examples",
            "25",
            "--checks",
            checks,
            "--phases",
            "coverage,fuzzing",
        ]
        command = [BIN / "schemathesis", "run", f"{service.url}/schema/openapi.json", *options]
        ended = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        assert ended.returncode == 0, ended.stdout[-6000:]
        assert service.metric("http_requests_total", status="200") > 300
        assert service.metric("http_requests_total", status="500") == 0
