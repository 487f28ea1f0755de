import subprocess

from openapi_spec_validator import validate

from entrypoints.http.app import build_litestar
from entrypoints.http.openapi import route_table
from tests.support.servers import BIN
from tests.support.service import Sortition


def test_the_description_is_valid_and_has_every_route(service):
    description = service.http.get("/schema/openapi.json").json()
    validate(description)
    described = {
        (method.upper(), path) for path, item in description["paths"].items() for method in item
    }
    assert described == {
        (method, path) for method, path, *_ in route_table(build_litestar(api=True))
    }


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
