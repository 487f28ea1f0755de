"""What ships in deploy/, held to the service that it is for."""

import json
import re
from pathlib import Path

import pytest
from ruamel.yaml import YAML

from adapters.kafka import instruments as kafka_instruments
from application import instruments
from entrypoints.bootstrap import plugins
from entrypoints.bootstrap.wiring import build_container
from entrypoints.cli.main import main
from tests.support.routes import ROUTES

DEPLOY = Path(__file__).parents[2] / "deploy"
ENDPOINTS = json.loads((DEPLOY / "krakend.json").read_text())["endpoints"]


def test_the_gateway_has_exactly_the_routes_that_it_may_call():
    ours = [route for route, roles in ROUTES.items() if "gateway" in roles]
    assert sorted((each["method"], each["endpoint"]) for each in ENDPOINTS) == sorted(ours)


@pytest.mark.parametrize("endpoint", ENDPOINTS, ids=lambda each: each["endpoint"])
def test_a_gateway_route_vouches_for_its_user_and_passes_nothing_else(endpoint):
    [backend] = endpoint["backend"]
    assert (backend["url_pattern"], backend["method"]) == (endpoint["endpoint"], endpoint["method"])
    assert endpoint["output_encoding"] == backend["encoding"] == "no-op"

    claimed = {
        header for _, header in endpoint["extra_config"]["auth/validator"]["propagate_claims"]
    }
    assert endpoint["extra_config"]["auth/validator"]["failed_jwk_key_cooldown"]
    assert claimed == {"fetch-auth-userid", "fetch-auth-role"}
    # Any other header that is let in is the client's to choose.
    assert (
        claimed
        <= set(endpoint["input_headers"])
        <= claimed | {"Content-Type", "Content-Encoding", "X-Request-ID", "If-None-Match"}
    )
    added = backend["extra_config"]["modifier/martian"]["header.Modifier"]
    assert added == {
        "scope": ["request"],
        "name": "fetch-auth-token",
        "value": "{{ env `GATEWAY_TOKEN` }}",
    }


def test_alerts_use_metrics_that_exist_and_each_is_explained():
    rules = YAML(typ="safe").load(DEPLOY / "alerts.yml")["groups"][0]["rules"]
    manual = (DEPLOY.parent / "docs/how-to/answer-an-alert.md").read_text()
    cases = Path(__file__).with_name("alerts_test.yml").read_text()
    known = {
        metric.name.replace(".", "_") for metric in [*instruments.ALL, *kafka_instruments.ALL]
    } | {
        "histogram_quantile",
        "last_over_time",
    }
    for rule in rules:
        used = re.findall(r"\w+_\w+", re.sub(r"\{.*?\}", "", rule["expr"]))
        assert {name.removesuffix("_bucket") for name in used} <= known
        assert f"`{rule['alert']}`" in manual
        assert f"- alertname: {rule['alert']}\n" in cases


async def test_compose_gives_real_commands_and_settings_for_the_whole_stack(caplog):
    services = YAML(typ="safe").load(DEPLOY / "compose.yaml")["services"]
    for name in ("api", "worker", "consumer"):
        command, *arguments = services[name]["command"]
        main.commands[command].make_context(command, arguments)
    env = {
        k: re.sub(r"\$\{(\w+):\?\}|\$\{.*?\}", r"\1", v)
        for k, v in services["api"]["environment"].items()
    }
    await build_container(env).close()
    assert caplog.messages == []
    assert {"postgres", "clickhouse", "valkey", "sqs", "neo4j", "kafka"} <= set(
        plugins.choose(env).values()
    )


def test_the_image_does_not_run_as_root():
    assert re.findall(r"^USER (.*)", (DEPLOY / "Dockerfile").read_text(), re.MULTILINE) == ["10001"]


def test_the_images_data_outlives_its_container():
    dockerfile = (DEPLOY / "Dockerfile").read_text()
    assert (
        re.findall(r"^VOLUME (.*)", dockerfile, re.MULTILINE)
        == re.findall(r"DATA_DIR=(\S+)", dockerfile)
        != []
    )


def test_every_container_comes_back_and_no_password_is_pasted_into_a_url():
    text = (DEPLOY / "compose.yaml").read_text()
    services = YAML(typ="safe").load(text)["services"]
    assert services.pop("topics")["restart"] == "on-failure"  # It runs once.
    assert {service.get("restart") for service in services.values()} == {"unless-stopped"}
    assert not re.search(r"://.*PASSWORD", text)
